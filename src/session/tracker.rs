//! Takes each message to its stream, and runs the timers on the way.

use super::duplicates::Duplicates;
use super::event::Context;
use super::identities::Identities;
use super::links::Links;
use super::responses::Content;
use super::roster::{Awaits, Roster, Speaker};
use super::stream::Load;
use super::table::Carried;
use super::{Analysis, Config, Discard, Event, Incident, LinkId, Packet, SessionState, Stamp, Stream, StreamId, admission};
use crate::limits::{self, Exceeded};
use crate::link::Address;
use crate::wire::{Advert, Dialect, Role};

#[derive(Default)]
pub struct Tracker {
    config: Config,
    pub(super) roster: Roster,
    pub(super) streams: Vec<Stream>,
    pub(super) links: Links,
    identities: Identities,
    duplicates: Duplicates,
    load: Load,
    /// For the caller to take after each message.
    pub events: Vec<Event>,
    // Kept from one message to the next only for their allocations.
    adverts: Vec<Advert>,
    carried: Vec<Carried>,
    placed: Vec<StreamId>,
}

/// A stream and its partner, with one context that can speak for either.
struct Ends<'a> {
    ours: &'a mut Stream,
    theirs: Option<(StreamId, &'a mut Stream)>,
    cx: Context<'a>,
}

impl Tracker {
    pub fn new(config: Config) -> Self {
        Self { config, ..Self::default() }
    }

    /// After an error, only [`Tracker::finish`] may follow.
    pub fn observe(&mut self, packet: &Packet<'_>) -> Result<Analysis, Exceeded> {
        let inspection = admission::inspect(packet, &self.config.ports, &mut self.adverts);
        let mut analysis = Analysis { inspection, ..Analysis::default() };
        let link = self.links.id(packet.datagram.link);
        let is_parallel = |other| other != link && self.links.get(other).is_parallel_to(packet.datagram.link);
        if let Some(original) = self.duplicates.check(packet, link, is_parallel) {
            self.join_links(original.link, link);
            analysis.duplicate_of = Some(original.frame);
        } else if let Some(dialect) = packet.message.dialect()
            && !matches!(inspection.discard, Some(Discard::PollEntry | Discard::Snapped))
        {
            self.place(packet, dialect, self.links.home(link))?;
            // In reverse, so that the analysis is the first peer's.
            for index in (0..self.placed.len()).rev() {
                analysis = self.deliver(self.placed[index], packet, Analysis { inspection, ..Analysis::default() });
            }
        }
        self.check_limits(packet.stamp)?;
        Ok(analysis)
    }

    fn join_links(&mut self, a: LinkId, b: LinkId) {
        let (a, b) = (self.links.home(a), self.links.home(b));
        if a != b {
            let (from, into) = if self.roster.streams_on(a) < self.roster.streams_on(b) { (a, b) } else { (b, a) };
            self.links.join(from, into);
            self.roster.relink(from, into);
        }
    }

    /// Finds the streams that a message belongs to, and leaves them in `self.placed`.
    #[inline]
    fn place(&mut self, packet: &Packet<'_>, dialect: Dialect, link: LinkId) -> Result<(), Exceeded> {
        let (message, envelope) = (&packet.message, &packet.datagram.envelope);
        let (address, dst) = match dialect {
            Dialect::Plain => (envelope.src, envelope.dst),
            _ => self.identities.resolve(envelope.src, envelope.dst),
        };
        let speaker = Speaker { protocol: message.protocol, dialect, address, link };
        let is_awaiting = |id: StreamId| self.streams.get(id.index()).is_some_and(|stream| stream.awaits(message));
        let awaits: Awaits<'_> = (message.role() == Some(Role::Acknowledge)).then_some(&is_awaiting);
        self.placed.clear();
        if dialect != Dialect::Plain && is_unicast(&self.roster, speaker, dst, envelope.link_broadcast) {
            self.placed.push(self.roster.place_unicast(speaker, dst, envelope.direction, awaits));
        } else if self.roster.peers_of(&speaker) > limits::MULTICAST_PEERS {
            return Err(Exceeded::MulticastPeers);
        } else {
            self.roster.place_multicast(speaker, envelope.direction, awaits, &mut self.placed);
        }
        self.streams.resize_with(self.roster.streams(), || Stream::new(packet.stamp, dialect));
        Ok(())
    }

    #[inline]
    fn deliver(&mut self, id: StreamId, packet: &Packet<'_>, mut analysis: Analysis) -> Analysis {
        let message = &packet.message;
        (analysis.stream, analysis.session) = (Some(id), Some(self.roster.session(id)));
        let before = self.streams[id.index()].load();
        let mut ends = Ends::new(id, packet.stamp, &mut self.streams, &self.roster, &self.config, &mut self.events);
        ends.advance();
        ends.ours.table.place(&self.adverts, &mut self.carried);
        let content = Content { routes: &self.carried, is_truncated: message.is_truncated() };
        let before = before + ends.theirs.as_ref().map_or_else(Load::default, |(_, theirs)| theirs.load());
        ends.hear(packet, content, &mut analysis);
        let after = ends.ours.load() + ends.theirs.as_ref().map_or_else(Load::default, |(_, theirs)| theirs.load());
        self.load = self.load + after - before;
        analysis
    }

    #[inline]
    fn check_limits(&mut self, now: Stamp) -> Result<(), Exceeded> {
        let Config { max_sessions, max_routes, .. } = self.config;
        let max_copies = max_routes.saturating_mul(limits::COPIES_OF_A_ROUTE);
        // Idle streams forget nothing by themselves. The margin keeps sweeps far apart.
        let is_well_over = |count: usize, limit: usize| count > limit.saturating_add(limit / 8);
        let is_crowded = is_well_over(self.load.updates, limits::OUTSTANDING_UPDATES) || is_well_over(self.load.copies, max_copies);
        if is_crowded {
            self.for_each_stream(now, |ends| ends.ours.forget_old(&ends.cx));
            self.load = self.streams.iter().map(Stream::load).fold(Load::default(), |sum, load| sum + load);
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

    fn for_each_stream(&mut self, now: Stamp, mut visit: impl FnMut(&mut Ends<'_>)) {
        for id in self.ids() {
            visit(&mut Ends::new(id, now, &mut self.streams, &self.roster, &self.config, &mut self.events));
        }
    }

    /// Runs one stream's timers to the end of the capture, and reports what is still open in it.
    pub fn finish(&mut self, id: StreamId, end: Stamp) {
        let mut ends = Ends::new(id, end, &mut self.streams, &self.roster, &self.config, &mut self.events);
        ends.advance();
        let (reported, peer_farewell) = (ends.cx.events.len(), ends.theirs.and_then(|(_, theirs)| theirs.farewell()));
        ends.ours.finish(peer_farewell, &mut ends.cx);
        let state = |event: &Event| match event.incident {
            Incident::Undelivered { .. } | Incident::Unanswered { .. } | Incident::Incomplete { .. } => SessionState::Stalled,
            Incident::Pending(_) => SessionState::Pending,
            _ => SessionState::Settled,
        };
        ends.ours.state = ends.cx.events[reported..].iter().map(state).max().unwrap_or(SessionState::Settled);
    }
}

/// A subnet's broadcast address looks like any other, so the link layer or its silence must tell.
#[inline]
fn is_unicast(roster: &Roster, speaker: Speaker, dst: Address, link_broadcast: Option<bool>) -> bool {
    !dst.is_group()
        && match link_broadcast {
            Some(is_broadcast) => !is_broadcast,
            None => !dst.could_be_broadcast_for(speaker.address) || roster.knows(&Speaker { address: dst, ..speaker }),
        }
}

impl<'a> Ends<'a> {
    #[inline]
    fn new(id: StreamId, now: Stamp, streams: &'a mut [Stream], roster: &Roster, config: &'a Config, events: &'a mut Vec<Event>) -> Self {
        let (ours, theirs) = match roster.partner(id) {
            None => (&mut streams[id.index()], None),
            Some(partner) => {
                let [ours, theirs] = streams.get_disjoint_mut([id.index(), partner.index()]).expect("two streams");
                (ours, Some((partner, theirs)))
            }
        };
        let peer_heard = theirs.as_ref().and_then(|(_, theirs)| theirs.heard);
        Self { cx: Context { now, stream: id, dialect: ours.dialect(), peer_heard, config, events }, ours, theirs }
    }

    /// Does something to the partner, in the partner's name.
    #[inline]
    fn with_theirs<T>(&mut self, action: impl FnOnce(&mut Stream, &mut Context<'_>) -> T) -> Option<T> {
        let (id, theirs) = self.theirs.as_mut()?;
        let own = (self.cx.stream, self.cx.peer_heard);
        (self.cx.stream, self.cx.peer_heard) = (*id, self.ours.heard);
        let result = action(theirs, &mut self.cx);
        (self.cx.stream, self.cx.peer_heard) = own;
        Some(result)
    }

    /// Giving up on a peer puts that peer's routes in hold-down (RFC 2091 section 6.3).
    #[inline]
    fn advance(&mut self) {
        let now = self.cx.now.steady;
        let we_gave_up = self.ours.give_up(&self.cx);
        let they_gave_up = self.with_theirs(|theirs, cx| {
            if let Some(when) = we_gave_up {
                theirs.be_abandoned(when, cx);
            }
            theirs.table.advance(now, cx);
            theirs.give_up(cx)
        });
        if let Some(when) = they_gave_up.flatten() {
            self.ours.be_abandoned(when, &mut self.cx);
        }
        self.ours.table.advance(now, &mut self.cx);
    }

    #[inline]
    fn hear(&mut self, packet: &Packet<'_>, content: Content<'_>, analysis: &mut Analysis) {
        let (message, ours) = (&packet.message, &mut *self.ours);
        (ours.latest_dst, ours.latest_frame, ours.version) = (packet.stamp.dst, packet.stamp.frame, message.version);
        if message.malformed.is_none() {
            ours.auth.observe_kind(message, &mut self.cx);
        }
        if let Some(why) = analysis.inspection.discard {
            ours.stats.discarded += 1;
            if message.role() == Some(Role::Response) {
                ours.send_discarded_response(message, why, &mut self.cx);
            }
            return;
        }
        ours.heard.get_or_insert(packet.stamp.frame);
        let reported = self.cx.events.len();
        match message.role() {
            Some(Role::Request) => self.hear_request(analysis),
            Some(Role::Response) => self.hear_response(packet, content, analysis),
            Some(Role::Acknowledge) => self.hear_ack(packet, analysis),
            Some(Role::Obsolete) | None => {}
        }
        let has_restarted = self.cx.events[reported..].iter().any(|event| matches!(event.incident, Incident::Restarted { .. }));
        self.ours.auth.observe_counter(message, has_restarted, &mut self.cx);
    }

    fn hear_request(&mut self, analysis: &mut Analysis) {
        self.ours.stats.requests += 1;
        analysis.resends = self.ours.send_request(&self.cx);
        self.with_theirs(|theirs, cx| theirs.hear_request(cx));
    }

    #[inline]
    fn hear_response(&mut self, packet: &Packet<'_>, content: Content<'_>, analysis: &mut Analysis) {
        self.ours.stats.responses += 1;
        let peer = self.theirs.as_mut().map(|(_, theirs)| &mut **theirs);
        analysis.resends = self.ours.send_response(&packet.message, content, peer, &mut self.cx);
        // RFC 2091 wants a flush for an answer; RFC 1582 takes any response.
        let answers = self.with_theirs(|theirs, cx| {
            let request = theirs.request.first_frame()?;
            if packet.message.flush() == Some(false) {
                theirs.request.hear_unflushed(cx.now.frame);
                return None;
            }
            theirs.request.answer(cx);
            Some(request)
        });
        analysis.answers = answers.flatten();
    }

    #[inline]
    fn hear_ack(&mut self, packet: &Packet<'_>, analysis: &mut Analysis) {
        self.ours.stats.acks += 1;
        let acked = self.with_theirs(|theirs, cx| theirs.hear_ack(&packet.message, cx)).flatten();
        (analysis.acks, analysis.ack_time) = acked.map(|acked| (acked.frame, acked.after)).unzip();
        // The ack shows that the requester got an answer, even one that crossed its request or was not captured.
        if packet.message.flush() != Some(false) || acked.is_some_and(|acked| acked.flush) {
            self.ours.request.answer(&mut self.cx);
        }
    }
}
