//! Takes each message to its stream, and runs the timers on the way.

use super::destinations::DestinationId;
use super::duplicates::Duplicates;
use super::ends::{Ends, Shared};
use super::peers::{Fork, Links, Peers, Traffic};
use super::responses::Content;
use super::stream::Load;
use super::table::Carried;
use super::{
    Analysis, Config, Discard, Event, LinkId, Packet, Stamp, Stream, StreamId, Timers, admission,
};
use crate::limits::{self, Exceeded};
use crate::wire::{Attributes, Dialect, Role};

#[derive(Default)]
pub(crate) struct Tracker {
    config: Config,
    pub(super) peers: Peers,
    pub(super) streams: Vec<Stream>,
    pub(super) links: Links,
    duplicates: Duplicates,
    load: Load,
    pub(super) shared: Shared,
    // Kept from one message to the next only for their allocations.
    adverts: Vec<(DestinationId, Attributes)>,
    carried: Vec<Carried>,
    placed: Vec<StreamId>,
}

impl Tracker {
    pub(crate) fn new(config: Config) -> Self {
        let mut shared = Shared {
            timers: config.timers,
            ..Shared::default()
        };
        shared.watch = config
            .watch
            .clone()
            .map(|destination| shared.destinations.id(destination));
        Self {
            config,
            shared,
            ..Self::default()
        }
    }

    /// After an error, only [`Tracker::finish`] may follow.
    pub(crate) fn observe(&mut self, packet: &Packet<'_>) -> Result<Analysis, Exceeded> {
        let inspection = admission::inspect(
            packet,
            &self.config.ports,
            &mut self.shared.destinations,
            &mut self.adverts,
        );
        let mut analysis = Analysis {
            inspection,
            ..Analysis::default()
        };
        let link = self.links.id(packet.datagram.link);
        let is_parallel =
            |other| other != link && self.links.get(other).is_parallel_to(packet.datagram.link);
        let original = self.duplicates.check(packet, link, is_parallel);
        // A join may retire the stream that had the original, and then the copy must stand in for it.
        let is_needed = original.is_none_or(|original| self.join_links(original.link, link));
        if is_needed
            && let Some(dialect) = packet.message.dialect()
            && inspection.discard != Some(Discard::PollEntry)
        {
            self.place(packet, dialect, self.links.main_view(link))?;
            if let Some(original) = original {
                self.placed
                    .retain(|id| self.streams[id.index()].latest_frame < original.frame);
            }
            // In reverse, so that the analysis is the first peer's.
            for index in (0..self.placed.len()).rev() {
                analysis = self.deliver(
                    self.placed[index],
                    packet,
                    Analysis {
                        inspection,
                        ..Analysis::default()
                    },
                );
            }
        }
        self.check_limits(packet.stamp)?;
        Ok(Analysis {
            duplicate_of: original.map(|original| original.frame),
            ..analysis
        })
    }

    /// Gives true if the links were two until now.
    fn join_links(&mut self, a: LinkId, b: LinkId) -> bool {
        let (a, b) = (self.links.main_view(a), self.links.main_view(b));
        if a != b {
            let (from, into) = if self.peers.streams_on(a) < self.peers.streams_on(b) {
                (a, b)
            } else {
                (b, a)
            };
            self.links.join(from, into);
            let traffic = Streams(&self.streams, &self.config.timers);
            self.peers.move_streams(from, into, &traffic);
        }
        a != b
    }

    /// Finds the streams that a message belongs to, and leaves them in `self.placed`.
    fn place(
        &mut self,
        packet: &Packet<'_>,
        dialect: Dialect,
        link: LinkId,
    ) -> Result<(), Exceeded> {
        let traffic = Streams(&self.streams, &self.config.timers);
        let placement = self.peers.place(packet, dialect, link, &traffic)?;
        let known = placement
            .fork
            .map_or(self.peers.directory().streams(), |fork| fork.copy.index());
        self.streams
            .resize_with(known, || Stream::new(packet.stamp, dialect));
        if let Some(Fork { original, .. }) = placement.fork {
            let copy = self.streams[original.index()].fork();
            self.load = self.load + copy.load();
            self.streams.push(copy);
        }
        self.placed = placement.streams;
        Ok(())
    }

    fn deliver(&mut self, id: StreamId, packet: &Packet<'_>, mut analysis: Analysis) -> Analysis {
        let message = &packet.message;
        (analysis.stream, analysis.session) = (Some(id), Some(self.peers.directory().session(id)));
        // An ack that does not fit a mere guess speaks against the guess, not against its sender.
        let is_wrong_guess = |partner: StreamId| {
            message.role() == Some(Role::Acknowledge)
                && self.peers.directory().is_guess(id)
                && !self.streams[partner.index()].awaits(message)
        };
        let partner = self
            .peers
            .directory()
            .partner(id)
            .filter(|&partner| !is_wrong_guess(partner));
        let mut ends = Ends::new(
            id,
            partner,
            packet.stamp,
            &mut self.streams,
            &mut self.shared,
        );
        let before = ends.load();
        ends.advance();
        ends.ours.table.place(&self.adverts, &mut self.carried);
        ends.hear(
            packet,
            Content {
                routes: &self.carried,
                is_truncated: message.is_truncated(),
            },
            &mut analysis,
        );
        self.load = self.load + ends.load() - before;
        analysis
    }

    fn check_limits(&mut self, now: Stamp) -> Result<(), Exceeded> {
        let Config {
            max_sessions,
            max_routes,
            ..
        } = self.config;
        let max_copies = max_routes.saturating_mul(limits::COPIES_OF_A_ROUTE);
        // Idle streams forget nothing by themselves. The margin keeps sweeps far apart.
        let is_well_over = |count: usize, limit: usize| count > limit.saturating_add(limit / 8);
        let is_crowded = is_well_over(self.load.updates, limits::OUTSTANDING_UPDATES)
            || is_well_over(self.load.copies, max_copies);
        if is_crowded {
            self.forget_old(now);
        }
        // A session may be seen on several links, so links get more room.
        if self.peers.directory().sessions() > max_sessions || self.links.len() / 4 > max_sessions {
            Err(Exceeded::Sessions(max_sessions))
        } else if self.load.routes > max_routes || is_crowded && self.load.copies > max_copies {
            Err(Exceeded::Routes(max_routes))
        } else if is_crowded && self.load.updates > limits::OUTSTANDING_UPDATES {
            Err(Exceeded::OutstandingUpdates)
        } else {
            Ok(())
        }
    }

    fn forget_old(&mut self, now: Stamp) {
        for id in (0..self.streams.len() as u32).map(StreamId) {
            let ends = Ends::new(id, None, now, &mut self.streams, &mut self.shared);
            ends.ours.forget_old(&ends.cx);
        }
        self.load = self
            .streams
            .iter()
            .map(Stream::load)
            .fold(Load::default(), |sum, load| sum + load);
    }

    /// Runs one stream's timers to the end of the capture, and reports what is still open in it.
    pub(crate) fn finish(&mut self, id: StreamId, end: Stamp) {
        let mut ends = Ends::new(
            id,
            self.peers.directory().partner(id),
            end,
            &mut self.streams,
            &mut self.shared,
        );
        ends.advance();
        ends.finish();
    }

    /// What has happened since they were last cleared.
    pub(crate) fn events(&self) -> &[Event] {
        &self.shared.events
    }

    pub(crate) fn clear_events(&mut self) {
        self.shared.events.clear();
    }
}

struct Streams<'a>(&'a [Stream], &'a Timers);

impl Traffic for Streams<'_> {
    fn messages(&self, stream: StreamId) -> u64 {
        self.0[stream.index()].stats.messages()
    }

    fn has_responses(&self, stream: StreamId) -> bool {
        self.0
            .get(stream.index())
            .is_some_and(|stream| stream.stats.responses > 0)
    }

    fn awaits(&self, stream: StreamId, ack: &Packet<'_>) -> bool {
        self.0
            .get(stream.index())
            .is_some_and(|stream| stream.awaits(&ack.message))
    }

    fn has_just_multicast(&self, stream: StreamId, ack: &Packet<'_>) -> bool {
        let stream = &self.0[stream.index()];
        let is_recent = |sent| ack.stamp.steady - sent < self.1.retransmit;
        stream.latest_dst.is_group() && stream.time_of(&ack.message).is_some_and(is_recent)
    }
}
