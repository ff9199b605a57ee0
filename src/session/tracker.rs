//! Takes each message to its stream, and runs the timers on the way.

use super::destinations::DestinationId;
use super::duplicates::Duplicates;
use super::ends::{Ends, Shared};
use super::identities::Identities;
use super::links::Links;
use super::responses::Content;
use super::roster::{Awaits, Roster, Speaker};
use super::stream::Load;
use super::table::Carried;
use super::{Analysis, Config, Discard, Event, LinkId, Packet, Stamp, Stream, StreamId, admission};
use crate::limits::{self, Exceeded};
use crate::link::Address;
use crate::wire::{Attributes, Dialect, Role};

#[derive(Default)]
pub(crate) struct Tracker {
    config: Config,
    pub(super) roster: Roster,
    pub(super) streams: Vec<Stream>,
    pub(super) links: Links,
    identities: Identities,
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
            self.place(packet, dialect, self.links.home(link))?;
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
        let (a, b) = (self.links.home(a), self.links.home(b));
        if a != b {
            let (from, into) = if self.roster.streams_on(a) < self.roster.streams_on(b) {
                (a, b)
            } else {
                (b, a)
            };
            self.links.join(from, into);
            self.roster
                .relink(from, into, |id| self.streams[id.index()].stats.messages());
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
        let (message, envelope) = (&packet.message, &packet.datagram.envelope);
        let (address, dst) = match dialect {
            Dialect::Plain => (envelope.src, envelope.dst),
            _ => self.identities.resolve(envelope.src, envelope.dst),
        };
        let speaker = Speaker {
            protocol: message.protocol,
            dialect,
            address,
            link,
        };
        let is_awaiting = |id: StreamId| {
            self.streams
                .get(id.index())
                .is_some_and(|stream| stream.awaits(message))
        };
        let awaits: Awaits<'_> =
            (message.role() == Some(Role::Acknowledge)).then_some(&is_awaiting);
        self.placed.clear();
        if dialect != Dialect::Plain
            && is_unicast(&self.roster, speaker, dst, envelope.link_broadcast)
        {
            self.placed.push(
                self.roster
                    .place_unicast(speaker, dst, envelope.direction, awaits),
            );
        } else if self.roster.peers_of(&speaker) > limits::MULTICAST_PEERS {
            return Err(Exceeded::MulticastPeers);
        } else {
            self.roster
                .place_multicast(speaker, envelope.direction, awaits, &mut self.placed);
        }
        self.streams
            .resize_with(self.roster.streams(), || Stream::new(packet.stamp, dialect));
        if let ([id], Some(Role::Acknowledge)) = (&self.placed[..], message.role())
            && self.roster.partner(*id).is_none()
        {
            self.share_multicast(*id, packet);
        }
        Ok(())
    }

    /// A second router that acknowledges a multicast has heard what the first has.
    fn share_multicast(&mut self, id: StreamId, ack: &Packet<'_>) {
        let is_source = |&other: &StreamId| {
            let stream = &self.streams[other.index()];
            let is_recent = |sent| ack.stamp.steady - sent < self.config.timers.retransmit;
            stream.latest_dst.is_group() && stream.time_of(&ack.message).is_some_and(is_recent)
        };
        // One that sends responses is paired by the acks that it gets, which is surer.
        let is_listener =
            !ack.stamp.dst.is_group() || self.streams[id.index()].stats.responses == 0;
        let source = is_listener.then(|| self.roster.busy_neighbours(id).find(is_source));
        if let Some(source) = source.flatten() {
            let fork = self.streams[source.index()].fork();
            self.load = self.load + fork.load();
            self.streams.push(fork);
            self.roster.fork(source, id);
        }
    }

    fn deliver(&mut self, id: StreamId, packet: &Packet<'_>, mut analysis: Analysis) -> Analysis {
        let message = &packet.message;
        (analysis.stream, analysis.session) = (Some(id), Some(self.roster.session(id)));
        // An ack that does not fit a mere guess speaks against the guess, not against its sender.
        let is_wrong_guess = |partner: StreamId| {
            message.role() == Some(Role::Acknowledge)
                && self.roster.is_guess(id)
                && !self.streams[partner.index()].awaits(message)
        };
        let partner = self
            .roster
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
        if self.roster.sessions() > max_sessions || self.links.len() / 4 > max_sessions {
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
            self.roster.partner(id),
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

/// A subnet's broadcast address looks like any other, so the link layer or its silence must tell.
fn is_unicast(
    roster: &Roster,
    speaker: Speaker,
    dst: Address,
    link_broadcast: Option<bool>,
) -> bool {
    !dst.is_group()
        && match link_broadcast {
            Some(is_broadcast) => !is_broadcast,
            None => {
                !dst.could_be_broadcast_for(speaker.address)
                    || roster.knows(&Speaker {
                        address: dst,
                        ..speaker
                    })
            }
        }
}
