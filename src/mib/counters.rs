//! Counts what each sender sent to each audience. Who heard it is worked out at the end.

use std::net::Ipv4Addr;
use std::ops::ControlFlow;

use foldhash::HashMap;

use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::link::Address;
use crate::replay::{Observation, Observer};
use crate::session::{Analysis, Event, Fact, LinkId, StreamId, Tracker};
use crate::wire::{AuthKind, Dialect, Protocol, Role};

/// The table that follows a flush goes out without a pause, but for the wait for each ack. Changes come seconds later (RFC 2453 section 3.10.1).
const END_OF_TABLE: Span = Span::seconds(1);
/// A response with this many routes is full: authentication takes the place of the 25th.
const FULL_RESPONSE: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Audience {
    /// The peer of a demand circuit's stream.
    Peer(StreamId),
    Router(Ipv4Addr),
    Everyone,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Flow {
    pub sender: Ipv4Addr,
    pub link: LinkId,
    pub audience: Audience,
}

/// What is kept of a message that its receiver would take.
#[derive(Clone, Copy)]
pub(crate) struct ValidMessage {
    pub frame: FrameId,
    pub time: Option<Timestamp>,
    pub steady: Timestamp,
    pub stream: StreamId,
    pub version: u8,
    pub domain: u16,
}

#[derive(Default)]
pub(crate) struct Count {
    pub bad_packets: u32,
    pub bad_routes: u32,
    pub answers: u32,
    pub triggered_updates: u32,
    pub latest: Option<ValidMessage>,
    pub latest_update: Option<ValidMessage>,
    /// The frame and RIP version of the latest packet, valid or not.
    pub version: Option<(FrameId, u8)>,
    pub was_multicast: bool,
    /// The valid plain RIPv2 packets, counted by kind of authentication. A receiver takes only its
    /// own kind.
    pub by_authentication: Vec<(AuthKind, u32)>,
    answered: Option<FrameId>,
    /// While the whole table is being sent, when a packet last passed.
    sending_table: Option<Timestamp>,
    /// The latest response was a flush with no routes, or was full. More of the table is then likely to follow.
    is_table_unfinished: bool,
}

pub(crate) struct Counters {
    pub(super) flows: HashMap<Flow, Count>,
    /// Each plain speaker's latest request.
    requests: HashMap<Ipv4Addr, FrameId>,
    /// When each stream last had the first ack of a response.
    acknowledged: HashMap<StreamId, Timestamp>,
    max_flows: usize,
    /// The frame at which there were too many senders and audiences to count.
    pub overflow: Option<FrameId>,
}

impl Audience {
    fn of(observation: &Observation<'_>, dst: Ipv4Addr) -> Self {
        let packet = observation.packet;
        let stamp = packet.stamp;
        let is_broadcast = packet
            .datagram
            .envelope
            .link_broadcast
            .unwrap_or(stamp.dst.could_be_broadcast_for(stamp.src));
        match observation.analysis.stream {
            Some(stream) if packet.message.dialect() != Some(Dialect::Plain) => Self::Peer(stream),
            _ if stamp.dst.is_group() || is_broadcast => Self::Everyone,
            _ => Self::Router(dst),
        }
    }
}

impl Counters {
    pub(crate) fn new(max_sessions: usize) -> Self {
        Self {
            flows: HashMap::default(),
            requests: HashMap::default(),
            acknowledged: HashMap::default(),
            max_flows: max_sessions.saturating_mul(limits::MIB_FLOWS_PER_SESSION),
            overflow: None,
        }
    }

    fn count(&mut self, observation: &Observation<'_>, tracker: &Tracker) -> Option<()> {
        let packet = observation.packet;
        let analysis = observation.analysis;
        let message = &packet.message;
        let stamp = packet.stamp;
        let (Address::V4(sender), Address::V4(dst)) = (stamp.src, stamp.dst) else {
            return None;
        };
        let audience = Audience::of(observation, dst);
        let link = tracker.link_id(packet.datagram.link)?;
        let flow = Flow {
            sender,
            link,
            audience,
        };
        let count = self.flows.entry(flow).or_default();
        count.version = Some((stamp.frame, message.version?));
        count.count_invalid(analysis);
        if analysis.inspection.discard.is_some() {
            return None;
        }
        let valid = ValidMessage {
            frame: stamp.frame,
            time: stamp.time,
            steady: stamp.steady,
            stream: analysis.stream?,
            version: message.version?,
            domain: message.reserved?,
        };
        count.latest = Some(valid);
        if message.dialect() == Some(Dialect::Plain) && valid.version > 1 && !message.is_truncated()
        {
            count.count_authentication(message.auth.map_or(AuthKind::None, |auth| auth.kind()));
        }
        count.was_multicast |= dst.is_multicast();
        match message.meaning? {
            (Dialect::Plain, Role::Request) => drop(self.requests.insert(sender, stamp.frame)),
            (dialect, Role::Response) => {
                let plain_request = self
                    .requests
                    .get(&dst)
                    .filter(|_| dialect == Dialect::Plain);
                count.count_answer(analysis.answers.or(plain_request.copied()));
                let acknowledged = analysis
                    .stream
                    .and_then(|stream| self.acknowledged.get(&stream));
                count.count_update(
                    observation,
                    acknowledged.copied(),
                    tracker.timers().retransmit,
                );
                count.latest_update = Some(valid);
            }
            _ => {}
        }
        Some(())
    }
}

impl Count {
    fn count_authentication(&mut self, kind: AuthKind) {
        let has_room = self.by_authentication.len() < limits::MIB_AUTHENTICATION_KINDS;
        match self
            .by_authentication
            .iter_mut()
            .find(|(known, _)| *known == kind)
        {
            Some((_, packets)) => *packets = packets.wrapping_add(1),
            None if has_room => self.by_authentication.push((kind, 1)),
            None => {}
        }
    }

    fn count_invalid(&mut self, analysis: &Analysis) {
        let inspection = &analysis.inspection;
        self.bad_routes = self.bad_routes.wrapping_add(inspection.bad_routes.into());
        if inspection
            .discard
            .is_some_and(|discard| discard.is_senders_fault())
        {
            self.bad_packets = self.bad_packets.wrapping_add(1);
        }
    }

    fn count_answer(&mut self, request: Option<FrameId>) {
        // An answer may take several packets.
        if request > self.answered {
            self.answers = self.answers.wrapping_add(1);
            self.answered = request;
        }
    }

    /// `acknowledged` is when the sender's latest response got its ack, or an earlier one did.
    fn count_update(
        &mut self,
        observation: &Observation<'_>,
        acknowledged: Option<Timestamp>,
        retransmit: Span,
    ) {
        let message = &observation.packet.message;
        let now = observation.packet.stamp.steady;
        let is_resend = observation.analysis.resends.is_some();
        // Where the capture is far from the sender, the next response follows the ack by a round trip.
        let longest_pause = if self.is_table_unfinished {
            retransmit
        } else {
            END_OF_TABLE
        };
        let is_in_table = self.sending_table.is_some_and(|latest| {
            is_resend || now - latest.max(acknowledged.unwrap_or(latest)) < longest_pause
        });
        let is_flush = message.flush() == Some(true);
        self.sending_table = (is_in_table || is_flush).then_some(now);
        self.is_table_unfinished =
            message.entry_count() >= FULL_RESPONSE || (is_flush && message.entry_count() == 0);
        if self.sending_table.is_none() && !is_resend {
            self.triggered_updates = self.triggered_updates.wrapping_add(1);
        }
    }
}

impl Observer for Counters {
    fn event(&mut self, event: &Event, _: &Tracker) {
        if let Fact::Ack(ack) = event.fact
            && ack
                .matched
                .response()
                .is_some_and(|acked| acked.was_awaited)
        {
            self.acknowledged.insert(event.stream, event.at.steady);
        }
    }

    fn message(&mut self, observation: &Observation<'_>, tracker: &Tracker) -> ControlFlow<()> {
        if observation.packet.message.protocol == Protocol::Rip
            && observation.analysis.duplicate_of.is_none()
        {
            self.count(observation, tracker);
        }
        if self.flows.len() > self.max_flows {
            self.overflow = Some(observation.packet.stamp.frame);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}
