//! The tracker's streams and sessions, for those who read its results.

use std::iter::once;

use super::direction::Direction;
use super::observe::Tracker;
use crate::capture::{End, FrameId, Span, Timestamp};
use crate::link::{Address, Link, Names};
use crate::session::{
    DestinationId, HeldRoute, LinkId, Losses, Samples, SessionId, SessionState, Spread, Stats,
    Stream, StreamId, Timers,
};
use crate::wire::{Destination, Dialect, Protocol};

#[derive(Clone, Debug)]
pub(crate) struct Session {
    pub id: SessionId,
    pub protocol: Protocol,
    pub dialect: Dialect,
    pub version: Option<u8>,
    /// The routers, with the first to speak first. A peer that was only spoken to is here too.
    pub peers: Vec<Address>,
    pub link: Link,
    pub frames: (FrameId, FrameId),
    /// The times of `frames`.
    pub times: (Option<Timestamp>, Option<Timestamp>),
    pub requests: u64,
    pub responses: u64,
    pub acks: u64,
    pub resends: u64,
    pub discarded: u64,
    pub resend_interval: Option<Spread>,
    pub ack_time: Option<Spread>,
    pub state: SessionState,
    /// How often a plain speaker sends its table.
    pub update_interval: Option<Span>,
    /// The time of a plain speaker's latest message.
    pub last_heard: Option<Timestamp>,
    /// The figures of each peer that spoke, in the order of `peers`.
    pub directions: Vec<Direction>,
}

impl Session {
    /// Whether the speaker only sends requests, as a plain client or a monitoring tool does.
    pub(crate) fn only_asks(&self) -> bool {
        self.dialect == Dialect::Plain && self.responses == 0 && self.discarded == 0
    }
}

impl Tracker {
    pub(crate) fn ids(&self) -> impl Iterator<Item = StreamId> {
        self.peers.directory().ids()
    }

    /// The stream itself, or if it is retired, the one that it turned out to be part of.
    pub(crate) fn successor(&self, id: StreamId) -> StreamId {
        self.peers.directory().successor(id)
    }

    pub(crate) fn timers(&self) -> &Timers {
        &self.config.timers
    }

    /// The routers that the user has named.
    pub(crate) fn names(&self) -> &Names {
        &self.config.names
    }

    /// The steady time of the capture's first message.
    pub(crate) fn first_message(&self) -> Option<Timestamp> {
        self.shared.first_message
    }

    pub(crate) fn losses(&self) -> &Losses {
        &self.shared.losses
    }

    /// The id of a retired stream stands for the stream that it turned out to be part of.
    pub(crate) fn stream(&self, id: StreamId) -> &Stream {
        &self.streams[self.successor(id)]
    }

    /// What the stream's receiver holds.
    pub(crate) fn routes(&self, id: StreamId) -> impl Iterator<Item = HeldRoute<&Destination>> {
        self.stream(id).routes().map(|route| HeldRoute {
            destination: self.destination(route.destination),
            metric: route.metric,
            state: route.state,
            frame: route.frame,
        })
    }

    /// Whether the capture has only the changes to some sender's table.
    pub(crate) fn has_partial_table(&self) -> bool {
        let mut streams = self.ids().map(|id| self.stream(id));
        streams.any(|stream| stream.stats.responses > 0 && !stream.has_shown_table())
    }

    /// A destination as text, in the form in which this stream's sender gave it.
    pub(crate) fn name_of(&self, destination: DestinationId, stream: StreamId) -> String {
        self.destination(destination)
            .as_sent_in(self.stream(stream).version())
    }

    /// Ids count from 0 up to this.
    pub(crate) fn destination_count(&self) -> usize {
        self.destinations.len()
    }

    pub(crate) fn destination_id(&self, destination: &Destination) -> Option<DestinationId> {
        self.destinations.find(destination)
    }

    pub(crate) fn destination(&self, id: DestinationId) -> &Destination {
        self.destinations.get(id)
    }

    /// The stream that runs the other way.
    pub(crate) fn reverse(&self, id: StreamId) -> Option<&Stream> {
        self.partner(id).map(|partner| self.stream(partner))
    }

    /// Of two captures, the one that has all of a stream's session, if the other has none of it.
    pub(crate) fn only_capture_of(&self, id: StreamId) -> Option<End> {
        let own = self.stream(id);
        let end = own.latest().frame.end;
        let is_in_one =
            |stream: &Stream| !stream.is_seen_at_both_ends() && stream.latest().frame.end == end;
        end.filter(|_| once(own).chain(self.reverse(id)).all(is_in_one))
    }

    pub(crate) fn protocol(&self, id: StreamId) -> Protocol {
        self.peers.directory().speaker(id).protocol
    }

    pub(crate) fn sender(&self, id: StreamId) -> Address {
        self.peers.directory().speaker(id).address
    }

    /// The router that the stream is for, if that is known.
    pub(crate) fn receiver(&self, id: StreamId) -> Option<Address> {
        self.peers.directory().receiver(self.successor(id))
    }

    /// The receiver, or failing that the group that was addressed.
    pub(crate) fn audience(&self, id: StreamId) -> Address {
        self.receiver(id).unwrap_or(self.stream(id).latest().dst)
    }

    pub(crate) fn partner(&self, id: StreamId) -> Option<StreamId> {
        self.peers.directory().partner(self.successor(id))
    }

    pub(crate) fn session_of(&self, id: StreamId) -> SessionId {
        self.peers.directory().session(self.successor(id))
    }

    pub(crate) fn link_of(&self, id: StreamId) -> LinkId {
        self.peers.directory().speaker(id).link
    }

    /// The streams on the same link, this one among them.
    pub(crate) fn on_same_link(&self, id: StreamId) -> &[StreamId] {
        self.peers.directory().streams_on(self.link_of(id))
    }

    pub(crate) fn link(&self, id: LinkId) -> &Link {
        self.links.get(id)
    }

    /// The number of a link that a message has been seen on.
    pub(crate) fn link_id(&self, link: &Link) -> Option<LinkId> {
        self.links.find(link)
    }

    /// The one number for all the views of a link.
    pub(crate) fn main_view(&self, id: LinkId) -> LinkId {
        self.links.main_view(id)
    }

    /// The router that an unpaired stream is most likely meant for, whichever dialect it speaks.
    pub(crate) fn likely_peer(&self, id: StreamId) -> Option<StreamId> {
        self.peers.directory().likely_peer(id)
    }

    /// The stream's partner, or else its likely peer if that speaks the same dialect.
    pub(crate) fn peer_in_same_dialect(&self, id: StreamId) -> Option<StreamId> {
        let is_alike =
            |&other: &StreamId| self.stream(id).dialect() == self.stream(other).dialect();
        self.partner(id)
            .or_else(|| self.likely_peer(id).filter(is_alike))
    }

    /// The streams that this one's sender has on the same link, in other dialects.
    pub(crate) fn in_other_dialects(&self, id: StreamId) -> impl Iterator<Item = StreamId> {
        self.peers.directory().in_other_dialects(id)
    }

    /// Whether the stream's session has one of these routers in it. An empty list stands for all.
    pub(crate) fn involves(&self, id: StreamId, routers: &[Address]) -> bool {
        routers.is_empty()
            || routers
                .iter()
                .any(|&router| router == self.sender(id) || Some(router) == self.receiver(id))
    }

    /// Whether any session has one of these routers in it.
    pub(crate) fn has_session_of(&self, routers: &[Address]) -> bool {
        self.ids().any(|id| self.involves(id, routers))
    }

    /// Whether the sender acknowledges a peer that the capture never shows. One that keeps resending shows by itself that it gets no ack.
    pub(crate) fn is_one_way(&self, id: StreamId) -> bool {
        let stream = self.stream(id);
        stream.stats.acks > 0
            && self.partner(id).map_or(!stream.is_resending, |partner| {
                self.are_strangers(id, partner)
            })
    }

    /// The stream's link, if three or more routers are known to share it.
    pub(crate) fn lan_of(&self, id: StreamId) -> Option<LinkId> {
        self.peers.directory().lan_of(id)
    }

    /// Whether the acks that did not fit this stream's responses may have been for another router's.
    pub(crate) fn may_have_others_acks(&self, id: StreamId) -> bool {
        self.lan_of(id).is_some() && !self.stream(id).stats.flush_echoes.are_always_wrong()
    }

    /// Whether two streams were paired by chance. In one direction of a hub's links, two spokes' numbers
    /// coincide now and then, but most acks fit nothing.
    fn are_strangers(&self, id: StreamId, partner: StreamId) -> bool {
        let stats = [id, partner].map(|id| &self.stream(id).stats);
        let acks: u64 = stats.iter().map(|stats| stats.acks).sum();
        let fitting: u64 = stats.iter().map(|stats| stats.fitting_acks).sum();
        // The two halves of a subnet are peers, unless each gets by on acks that the capture does not have.
        let directory = self.peers.directory();
        let may_be_strangers =
            !directory.share_a_subnet(id, partner) || stats.iter().all(|stats| stats.resends == 0);
        may_be_strangers
            && self.stream(id).transit.is_none()
            && directory.is_paired_by_numbers(id)
            && stats.iter().all(|stats| stats.acks > 0)
            && fitting * 2 < acks
    }

    /// The sessions that have one of these routers in them, by number.
    pub(crate) fn sessions(&self, routers: &[Address]) -> Vec<Session> {
        let leaders = self.ids().filter(|&id| {
            self.peers.directory().first_of_session(id) == id && self.involves(id, routers)
        });
        let mut sessions: Vec<_> = leaders.map(|id| self.session(id)).collect();
        sessions.sort_by_key(|session| session.id);
        sessions
    }

    fn session(&self, id: StreamId) -> Session {
        let leader = self.stream(id);
        let streams = once(id).chain(self.partner(id)).map(|id| self.stream(id));
        let last = streams
            .clone()
            .map(Stream::latest)
            .max_by_key(|stamp| stamp.frame)
            .unwrap_or(leader.latest());
        let state = streams.clone().map(Stream::state).max();
        let total =
            |count: fn(&Stats) -> u64| streams.clone().map(|stream| count(&stream.stats)).sum();
        Session {
            id: self.session_of(id),
            protocol: self.protocol(id),
            dialect: leader.dialect(),
            version: leader.version(),
            peers: once(self.sender(id)).chain(self.receiver(id)).collect(),
            link: self.link(self.link_of(id)).clone(),
            frames: (leader.first.frame, last.frame),
            times: (leader.first.time, last.time),
            requests: total(|stats| stats.requests),
            responses: total(|stats| stats.responses),
            acks: total(|stats| stats.acks),
            resends: total(|stats| stats.resends),
            discarded: total(|stats| stats.discarded),
            resend_interval: Samples::spread(
                streams.clone().map(|stream| &stream.stats.resend_intervals),
            ),
            ack_time: Samples::spread(streams.clone().map(|stream| &stream.stats.ack_times)),
            directions: streams
                .clone()
                .map(|stream| Direction::new(self.sender(stream.id), stream))
                .collect(),
            update_interval: leader.usual_interval(),
            last_heard: leader.plain().and(leader.latest().time),
            state: match leader.dialect() {
                Dialect::Plain if self.is_silent(id) => SessionState::Silent,
                _ if state == Some(SessionState::Down) => SessionState::Down,
                Dialect::Plain => SessionState::Periodic,
                _ if self.is_one_way(id) => SessionState::OneWay,
                _ => state.unwrap_or(SessionState::Settled),
            },
        }
    }
}
