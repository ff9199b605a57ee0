//! All that one router sends to one peer. It hands each message to the sender's side, and then to the receiver's.

use super::admission::Authentication;
use super::config::Timers;
use super::content::Content;
use super::context::Context;
use super::event::{Ack, AckMatch, Fact, FragmentNumber, GiveUp, Response};
use super::id::StreamId;
use super::load::Load;
use super::order::{Arrival, Asked, Order};
use super::packet::{Packet, Stamp};
use super::plain;
use super::rfc1582::{self, Place};
use super::rfc2091::{self, Captured};
use super::routes::{Lifetime, Reassembly, Table};
use super::sender::{Requester, Sent};
use super::stats::{SessionState, Stats};
use super::transit::Transit;
use crate::capture::{FrameId, Timestamp};
use crate::link::Address;
use crate::wire::{AuthKind, Dialect, Message, Protocol, Role, Sequence};

/// The part of a stream that depends on its dialect.
#[derive(Clone)]
pub(super) enum Procedure {
    Plain(Box<plain::Sender>),
    Demand(Box<rfc1582::Sender>, Box<Reassembly>),
    Triggered(Box<rfc2091::Sender>),
}

/// What a response may be in answer to.
#[derive(Clone, Copy, Default)]
pub(super) struct PeerState {
    pub has_request_waiting: bool,
    pub route_changes: u64,
}

#[derive(Clone)]
pub(crate) struct Stream {
    pub id: StreamId,
    pub first: Stamp,
    /// Where its latest message went, which may be a group.
    pub latest_dst: Address,
    pub latest_frame: FrameId,
    pub latest_time: Timestamp,
    /// Its first response that had a route for other routers.
    pub first_update: Option<Stamp>,
    pub version: Option<u8>,
    pub stats: Stats,
    /// Its first message that was not discarded.
    pub first_heard: Option<FrameId>,
    pub(super) requester: Requester,
    /// How things stood at the end of the capture.
    pub(super) state: SessionState,
    pub(super) authentication: Authentication,
    pub(super) procedure: Procedure,
    pub(super) table: Table,
    /// Of its responses. A plain speaker's are not numbered.
    pub(super) order: Option<Box<Order>>,
    /// Only with a capture at each end.
    pub(super) transit: Option<Box<Transit>>,
    /// The peer's [`Stream::route_changes`], as of this stream's last response.
    peers_route_changes: u64,
    last_ack: Option<FrameId>,
    last_request: Option<Timestamp>,
    /// Whether it has sent a request since its last response.
    asked: Asked,
    /// Its latest response, if that was an empty flush that nobody asked for. BIRD shuts down with one.
    empty_flush: Option<FrameId>,
    /// The number of its latest discarded response. The peer is not to blame for acknowledging it.
    discarded: Option<Sequence>,
}

impl Stream {
    pub(super) fn new(id: StreamId, first: Stamp, protocol: Protocol, dialect: Dialect) -> Self {
        let (procedure, lifetime) = match dialect {
            Dialect::Plain => (
                Procedure::Plain(plain::Sender::new(first).into()),
                Lifetime::Temporary,
            ),
            Dialect::Demand => (
                Procedure::Demand(Box::default(), Box::default()),
                Lifetime::Permanent,
            ),
            Dialect::Triggered => (Procedure::Triggered(Box::default()), Lifetime::Permanent),
        };
        Self {
            id,
            first,
            latest_dst: first.dst,
            latest_frame: first.frame,
            latest_time: first.steady,
            first_update: None,
            version: None,
            stats: Stats::default(),
            first_heard: None,
            requester: Requester::default(),
            state: SessionState::Settled,
            authentication: Authentication::default(),
            procedure,
            table: Table::new(protocol, lifetime),
            order: (dialect != Dialect::Plain).then(Box::default),
            transit: None,
            peers_route_changes: 0,
            last_ack: None,
            last_request: None,
            asked: Asked::No,
            empty_flush: None,
            discarded: None,
        }
    }

    /// The same stream, for a further receiver.
    pub(super) fn fork(&self, id: StreamId) -> Self {
        let stats = Stats {
            responses: self.stats.responses,
            ..Stats::default()
        };
        Self {
            id,
            stats,
            requester: Requester::default(),
            ..self.clone()
        }
    }

    pub(super) fn transit(&mut self) -> &mut Transit {
        self.transit.get_or_insert_default()
    }

    /// The responses that are remembered, in order of arrival.
    pub(super) fn arrivals(&self) -> impl Iterator<Item = &Arrival> {
        self.order.iter().flat_map(|order| order.arrivals())
    }

    /// Takes over all but the responses of a stream that its sender began on a new call.
    pub(super) fn continue_with(&mut self, begun: Self) {
        self.latest_dst = begun.latest_dst;
        self.latest_frame = begun.latest_frame;
        self.latest_time = begun.latest_time;
        self.stats.requests += begun.stats.requests;
        self.stats.responses += begun.stats.responses;
        self.stats.acks += begun.stats.acks;
        self.stats.discarded += begun.stats.discarded;
        if let Some(begun) = &begun.transit {
            self.transit().counts.sent += begun.counts.sent;
            self.transit().counts.lost += begun.counts.lost;
        }
        self.authentication = begun.authentication;
        if begun.last_request.is_some() {
            self.requester = begun.requester;
            self.last_request = begun.last_request;
            self.asked = begun.asked;
        }
    }

    /// For every message of the sender, whether or not it is discarded.
    pub(super) fn on_message(&mut self, packet: &Packet<'_>, timers: &Timers) {
        self.latest_dst = packet.stamp.dst;
        self.latest_frame = packet.stamp.frame;
        self.latest_time = packet.stamp.steady;
        self.version = packet.message.version;
        self.authentication.on_message(packet);
        if let Procedure::Plain(sender) = &mut self.procedure {
            sender.on_message(packet);
        }
        if let Some(order) = &mut self.order {
            order.on_message(packet, timers);
        }
        if packet.message.role() == Some(Role::Acknowledge) {
            self.last_ack = Some(packet.stamp.frame);
        }
    }

    /// Returns the first sending, if this is a repeat.
    pub(super) fn on_request(&mut self, cx: &mut Context<'_>) -> Option<FrameId> {
        cx.emit(Fact::Request);
        if self.asked == Asked::No {
            self.asked = Asked::JustBefore {
                last_ack: self.last_ack,
            };
        }
        self.last_request = Some(cx.now.steady);
        if let Some(order) = &mut self.order {
            order.on_request(cx);
        }
        match self.procedure {
            Procedure::Plain(_) => None,
            Procedure::Demand(..) => self.requester.on_request(GiveUp::ByCount, cx),
            Procedure::Triggered(_) => self.requester.on_request(GiveUp::ByTime, cx),
        }
    }

    /// The stream's receiver asks for the table.
    pub(super) fn on_request_sent(&mut self, cx: &Context<'_>) {
        if let Procedure::Demand(_, reassembly) = &mut self.procedure {
            reassembly.on_request(cx);
        }
    }

    /// That request reaches the stream's sender.
    pub(super) fn on_request_received(&mut self, cx: &Context<'_>) {
        if let Procedure::Demand(sender, _) = &mut self.procedure {
            sender.on_peer_request(cx);
        }
    }

    /// Returns the event, unless this is plain RIP.
    pub(super) fn on_response(
        &mut self,
        packet: &Packet<'_>,
        content: &Content,
        peer: PeerState,
        cx: &mut Context<'_>,
    ) -> Option<Response> {
        if !content.routes.is_empty() {
            self.first_update.get_or_insert(packet.stamp);
        }
        let asked = std::mem::replace(&mut self.asked, Asked::No);
        let Some(arrival) = Arrival::new(packet, content, asked, self.last_request) else {
            if let Procedure::Plain(sender) = &mut self.procedure {
                sender.on_response(content, cx);
            }
            if !packet.sighting.is_in_transit() {
                self.table.on_response(content, cx);
            }
            return None;
        };
        let arrival = Arrival {
            is_awaited: self.awaits(&packet.message),
            ..arrival
        };
        let response = self.on_numbered_response(&arrival, peer, cx)?;
        if let Some(fate) = packet.sighting.fate() {
            self.transit().on_response_sent(arrival, &response, fate);
        }
        Some(response)
    }

    pub(super) fn on_numbered_response(
        &mut self,
        arrival: &Arrival,
        peer: PeerState,
        cx: &mut Context<'_>,
    ) -> Option<Response> {
        let order = self.order.as_mut()?;
        let content = &arrival.content;
        let sent = Sent {
            sequence: arrival.sequence,
            flush: arrival.flush,
            content,
            answers_request: peer.has_request_waiting,
            follows_peers_change: peer.route_changes != self.peers_route_changes,
            follows_own_request: matches!(arrival.asked, Asked::JustBefore { .. }),
            is_doubled: order.is_doubled(arrival, cx),
            arrived: order.on_response(arrival, cx),
            may_follow_restart: order.may_follow_restart(),
        };
        self.peers_route_changes = peer.route_changes;
        let response = match arrival.fragment {
            Some(fragment) => self.on_fragment(arrival, sent, fragment, cx)?,
            None => self.on_update_response(arrival, sent, cx)?,
        };
        let is_unprompted = response.resent.is_none() && !response.follows_request();
        self.empty_flush =
            (sent.flush && content.routes.is_empty() && is_unprompted).then_some(cx.now.frame);
        if let Some(resent) = response.resent {
            self.stats.resends += 1;
            self.stats.resend_intervals.add(resent.interval);
        }
        Some(response)
    }

    /// RFC 2091 section 4.2.
    fn on_update_response(
        &mut self,
        arrival: &Arrival,
        sent: Sent<'_>,
        cx: &mut Context<'_>,
    ) -> Option<Response> {
        let Procedure::Triggered(sender) = &mut self.procedure else {
            return None;
        };
        let (response, captured) = sender.on_response(sent, cx);
        cx.emit(Fact::Response(response.clone()));
        if !arrival.is_in_transit {
            self.receive(arrival, cx);
        }
        if captured == Captured::MissedResponse {
            self.on_missed_response();
        }
        Some(response)
    }

    /// RFC 1582 section 2.8.
    fn on_fragment(
        &mut self,
        arrival: &Arrival,
        sent: Sent<'_>,
        fragment: FragmentNumber,
        cx: &mut Context<'_>,
    ) -> Option<Response> {
        let Procedure::Demand(sender, reassembly) = &mut self.procedure else {
            return None;
        };
        let (response, place) = sender.on_response(sent, fragment, cx);
        cx.emit(Fact::Response(response.clone()));
        if place == Place::NewUpdate {
            reassembly.on_new_update_sent(sent.sequence);
            if arrival.is_in_transit {
                self.transit().on_update_began(sent.sequence, cx.now.frame);
            } else {
                reassembly.on_new_update_received(sent.sequence, fragment, cx);
            }
        }
        if place != Place::Nowhere && !arrival.is_in_transit {
            self.receive(arrival, cx);
        }
        Some(response)
    }

    /// The receiver takes a numbered response.
    pub(super) fn receive(&mut self, response: &Arrival, cx: &mut Context<'_>) {
        if let (Procedure::Demand(_, reassembly), Some(fragment)) =
            (&mut self.procedure, response.fragment)
        {
            reassembly.on_fragment(response.sequence, fragment, &response.content, cx);
            if let Some(fragments) = reassembly.take_whole(response.sequence, cx) {
                self.table.on_whole_update(&fragments, cx);
            }
            return;
        }
        if response.flush {
            self.table.on_flush(cx);
        }
        if response.content.is_truncated {
            self.table.on_unknown_routes();
        }
        self.table.on_response(&response.content, cx);
    }

    pub(super) fn on_discarded_response(&mut self, message: &Message<'_>, cx: &mut Context<'_>) {
        self.discarded = message.sequence();
        let Some(sequence) = self.discarded else {
            return;
        };
        match &mut self.procedure {
            Procedure::Plain(_) => {}
            Procedure::Demand(sender, _) => sender.on_discarded_response(sequence, cx),
            Procedure::Triggered(sender) => sender.on_discarded_response(sequence, cx),
        }
    }

    /// Takes an ack from the stream's receiver, and returns what it matches.
    pub(super) fn on_ack(&mut self, ack: &Message<'_>, cx: &mut Context<'_>) -> Option<AckMatch> {
        let sequence = ack.sequence()?;
        let fragment = ack.fragment().map(|(number, _)| number);
        if self.discarded == Some(sequence) && !self.awaits(ack) {
            self.authentication.forget_counter();
            return None;
        }
        let matched = match fragment {
            Some(number) => self.on_fragment_ack(sequence, number, cx)?,
            None => self.on_update_ack(sequence, cx)?,
        };
        let flush = ack.flush() == Some(true);
        let fits = |arrival: &Arrival| {
            arrival.sequence == sequence
                && arrival.flush == flush
                && cx.since(arrival.stamp.steady) < cx.timers.reassembly()
        };
        let fits_earlier_response = matched.response().is_some_and(|acked| acked.flush != flush)
            && self.arrivals().any(fits);
        cx.emit(Fact::Ack(Ack {
            sequence,
            flush,
            fragment,
            matched,
            fits_earlier_response,
        }));
        if let Some(acked) = matched.response() {
            self.stats.ack_times.add(acked.after);
        }
        Some(matched)
    }

    /// RFC 2091 section 4.3.
    fn on_update_ack(&mut self, sequence: Sequence, cx: &mut Context<'_>) -> Option<AckMatch> {
        let Procedure::Triggered(sender) = &mut self.procedure else {
            return None;
        };
        let (matched, captured) = sender.on_ack(sequence, cx);
        if captured == Captured::MissedResponse {
            self.on_missed_response();
        }
        Some(matched)
    }

    fn on_missed_response(&mut self) {
        self.table.on_unknown_routes();
        if let Some(order) = &mut self.order {
            order.on_missed_response();
        }
    }

    /// If the sender has been found to have restarted, the frame before which it has lost what it was told.
    pub(super) fn take_restart(&mut self) -> Option<FrameId> {
        self.order.as_mut()?.take_restart()
    }

    pub(super) fn on_receiver_restart(&mut self, before: FrameId, cx: &mut Context<'_>) {
        self.table.on_restart(before, cx);
    }

    /// RFC 1582 section 2.5.
    fn on_fragment_ack(
        &mut self,
        sequence: Sequence,
        number: u8,
        cx: &mut Context<'_>,
    ) -> Option<AckMatch> {
        let Procedure::Demand(sender, reassembly) = &mut self.procedure else {
            return None;
        };
        let matched = sender.on_ack(sequence, number, cx);
        reassembly.on_ack(sequence, cx);
        if matched.response().is_none() {
            reassembly.on_unseen_fragment(sequence, number, cx);
        }
        if let Some(fragments) = reassembly.take_whole(sequence, cx) {
            self.table.on_whole_update(&fragments, cx);
        }
        Some(matched)
    }

    /// If it is time for the sender to give up on its peer, returns when that fell due.
    pub(super) fn run_give_up_timers(&mut self, cx: &Context<'_>) -> Option<Timestamp> {
        let over_request = self.requester.run_timer(cx);
        let over_update = match &mut self.procedure {
            Procedure::Plain(_) => None,
            Procedure::Demand(sender, _) => sender.run_timer(cx),
            Procedure::Triggered(sender) => sender.run_timer(cx),
        };
        over_update.or(over_request)
    }

    /// `given_up` is when the receiver gave up on the sender, if it just has.
    pub(super) fn run_receiver_timers(
        &mut self,
        given_up: Option<Timestamp>,
        cx: &mut Context<'_>,
    ) {
        if let Some(when) = given_up {
            self.table.on_give_up(when, cx);
            if let Procedure::Demand(_, reassembly) = &mut self.procedure {
                reassembly.on_routes_dropped();
            }
        }
        self.table.run_database_timer(cx.now.steady, cx);
        if let Procedure::Plain(sender) = &mut self.procedure {
            sender.run_timers(&mut self.table, cx);
        }
    }

    pub(super) fn forget_old(&mut self, cx: &Context<'_>) {
        if let Some(order) = &mut self.order {
            order.forget_old(cx);
        }
        if let Some(transit) = &mut self.transit {
            transit.order.forget_old(cx);
        }
        match &mut self.procedure {
            Procedure::Plain(_) => {}
            Procedure::Demand(sender, _) => sender.forget_old(cx),
            Procedure::Triggered(sender) => sender.forget_old(cx),
        }
    }

    /// The empty flush with which the sender fell silent, if it did.
    pub(crate) fn shutdown(&self) -> Option<FrameId> {
        self.empty_flush.filter(|&frame| frame == self.latest_frame)
    }

    pub(crate) fn dialect(&self) -> Dialect {
        match self.procedure {
            Procedure::Plain(_) => Dialect::Plain,
            Procedure::Demand(..) => Dialect::Demand,
            Procedure::Triggered(_) => Dialect::Triggered,
        }
    }

    pub(crate) fn plain(&self) -> Option<&plain::Sender> {
        match &self.procedure {
            Procedure::Plain(sender) => Some(sender),
            _ => None,
        }
    }

    pub(crate) fn auth_kind(&self) -> AuthKind {
        self.authentication.kind
    }

    /// Its first message with its present kind of authentication.
    pub(crate) fn auth_since(&self) -> Stamp {
        self.authentication
            .changed
            .as_deref()
            .copied()
            .unwrap_or(self.first)
    }

    /// Its last message before it changed its kind of authentication, if it has.
    pub(crate) fn last_with_other_auth(&self) -> Option<FrameId> {
        self.authentication.last_before_change
    }

    pub(super) fn state(&self) -> SessionState {
        self.state
    }

    /// Whether the capture ended with something overdue.
    pub(crate) fn is_stalled(&self) -> bool {
        self.state == SessionState::Stalled
    }

    pub(super) fn load(&self) -> Load {
        let of_sender = match &self.procedure {
            Procedure::Plain(_) => Load::default(),
            Procedure::Demand(sender, _) => sender.load(),
            Procedure::Triggered(sender) => sender.load(),
        };
        // The two remember the same responses, and share their routes.
        let of_order = self
            .order
            .as_ref()
            .map_or_else(Load::default, |order| order.load());
        let of_arrivals = self
            .transit
            .as_ref()
            .map_or_else(Load::default, |transit| transit.order.load());
        of_arrivals
            + Load {
                routes: self.table.len(),
                updates: of_sender.updates.max(of_order.updates),
                copies: of_sender.copies.max(of_order.copies),
            }
    }

    pub(super) fn awaits(&self, ack: &Message<'_>) -> bool {
        match (&self.procedure, ack.sequence(), ack.fragment()) {
            (Procedure::Triggered(sender), Some(sequence), _) => sender.awaits(sequence),
            (Procedure::Demand(sender, _), Some(sequence), Some((number, _))) => {
                sender.awaits(sequence, number)
            }
            _ => false,
        }
    }

    /// When the response that an ack names was last sent.
    pub(super) fn last_sent(&self, ack: &Message<'_>) -> Option<Timestamp> {
        match &self.procedure {
            Procedure::Plain(_) => None,
            Procedure::Demand(sender, _) => sender.last_sent(ack.sequence()?, ack.fragment()?.0),
            Procedure::Triggered(sender) => sender.last_sent(ack.sequence()?),
        }
    }
}
