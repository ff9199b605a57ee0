//! What a stream is made of, and what it does for a message of any kind.

use super::session_state::SessionState;
use super::station::Station;
use super::stats::Stats;
use super::transit::Transit;
use crate::capture::{FrameId, Span, Timestamp};
use crate::session::sender::{plain, rfc1582, rfc2091};
use crate::session::{
    Activity, Asked, AuthCounter, Context, GiveUp, LateResponses, Lifetime, Log, Order, Packet,
    Reassembly, Repeats, Requester, Setups, Stamp, StreamId, Table, Timers, Transmission,
};
use crate::wire::{Dialect, Protocol, Sequence};

/// The part of a stream that depends on its dialect.
#[derive(Clone)]
pub(super) enum Procedure {
    Plain(Box<plain::Sender>),
    Demand(Box<rfc1582::Sender>, Box<Reassembly>),
    Triggered(rfc2091::Sender),
}

#[derive(Clone)]
pub(crate) struct Stream {
    pub id: StreamId,
    pub first: Stamp,
    pub station: Station,
    /// Its first message that was not discarded.
    pub first_heard: Option<FrameId>,
    /// Its first response that had a route for other routers.
    pub first_update: Option<Stamp>,
    /// It has advertised one of its peer's routes as unreachable, so it applies split horizon.
    pub has_poisoned: bool,
    pub activity: Activity,
    pub setups: Setups,
    pub repeats: Repeats,
    pub stats: Stats,
    /// A plain speaker's responses are not numbered, so its log stays empty.
    pub log: Log,
    pub(in crate::session) requester: Requester,
    pub(in crate::session) counter: AuthCounter,
    pub(in crate::session) table: Table,
    /// What became of the stream's packets, if there is a capture at each end.
    pub(in crate::session) transit: Option<Box<Transit>>,
    pub(super) procedure: Procedure,
    pub(super) order: Order,
    pub(super) late: LateResponses,
    /// The peer's [`Stream::route_changes`], as of this stream's last response.
    pub(super) peers_route_changes: u64,
    pub(in crate::session) last_request: Option<Timestamp>,
    pub(super) asked: Asked,
    /// The sender has been found to have restarted, and so to have lost what it was told before this frame.
    pub(super) forgot_before: Option<FrameId>,
    /// The number of its latest discarded response. The peer is not to blame for acknowledging it.
    pub(super) discarded: Option<Sequence>,
    /// How things stood at the end of the capture, leaving aside whether the sender was stuck.
    pub(super) state: SessionState,
    /// The frame from which the sender got no further, if it was stuck at the end of the capture.
    pub stuck_since: Option<FrameId>,
    /// When the link went down, if it was down at the end of the capture.
    pub down_since: Option<Timestamp>,
    /// At the end of the capture, the sender was resending one response again and again.
    pub(in crate::session) is_resending: bool,
}

impl Stream {
    pub(in crate::session) fn new(
        id: StreamId,
        first: Stamp,
        station: Station,
        protocol: Protocol,
        dialect: Dialect,
    ) -> Self {
        let procedure = match dialect {
            Dialect::Plain => Procedure::Plain(plain::Sender::new(first).into()),
            Dialect::Demand => Procedure::Demand(Box::default(), Box::default()),
            Dialect::Triggered => Procedure::Triggered(rfc2091::Sender::default()),
        };
        let lifetime = match dialect {
            Dialect::Plain => Lifetime::Temporary,
            Dialect::Demand | Dialect::Triggered => Lifetime::Permanent,
        };
        Self {
            id,
            first,
            station,
            first_heard: None,
            first_update: None,
            has_poisoned: false,
            activity: Activity::new(first),
            setups: Setups::default(),
            repeats: Repeats::default(),
            stats: Stats::default(),
            log: Log::default(),
            requester: Requester::default(),
            counter: AuthCounter::default(),
            table: Table::new(protocol, lifetime),
            transit: None,
            procedure,
            order: Order::default(),
            late: LateResponses::default(),
            peers_route_changes: 0,
            last_request: None,
            asked: Asked::No,
            forgot_before: None,
            discarded: None,
            state: SessionState::Settled,
            stuck_since: None,
            down_since: None,
            is_resending: false,
        }
    }

    /// Copies the stream for a further receiver of its multicasts.
    pub(in crate::session) fn fork(&self, id: StreamId) -> Self {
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

    /// Takes over all but the responses of a stream that its sender began on a new call.
    pub(in crate::session) fn continue_with(&mut self, begun: Self) {
        self.activity.continue_with(&begun.activity);
        self.stats.requests += begun.stats.requests;
        self.stats.responses += begun.stats.responses;
        self.stats.acks += begun.stats.acks;
        self.stats.discarded += begun.stats.discarded;
        if let Some(begun) = &begun.transit {
            self.transit().counts.sent += begun.counts.sent;
            self.transit().counts.lost += begun.counts.lost;
            self.transit().counts.unknown += begun.counts.unknown;
        }
        self.first_update = self.first_update.or(begun.first_update);
        self.setups = begun.setups;
        self.counter = begun.counter;
        if begun.last_request.is_some() {
            self.requester = begun.requester;
            self.last_request = begun.last_request;
            self.asked = begun.asked;
        }
    }

    /// Takes every message of the sender, even one that is discarded.
    pub(in crate::session) fn on_message(&mut self, packet: &Packet<'_>, timers: &Timers) {
        self.activity.on_message(packet, timers);
        self.setups.on_message(packet);
        if self.dialect() != Dialect::Plain {
            self.order.on_message(packet, timers);
        }
    }

    /// Returns the first sending, if this is a repeat.
    pub(in crate::session) fn on_request(
        &mut self,
        request: Transmission,
        cx: &Context<'_>,
    ) -> Option<FrameId> {
        let is_first_request = self.last_request.replace(cx.now.steady).is_none();
        if is_first_request && self.first.frame < cx.now.frame {
            self.requester.allow_earlier_answer(cx);
        }
        let give_up = match self.procedure {
            Procedure::Plain(_) => return None,
            Procedure::Demand(..) => GiveUp::ByCount,
            Procedure::Triggered(_) => GiveUp::ByTime,
        };
        if self.asked == Asked::No {
            self.asked = Asked::JustBefore {
                last_ack: self.activity.last_ack(),
            };
        }
        self.order.on_request(cx);
        self.repeats.on_request(request, cx.timers);
        self.requester.on_request(request, give_up, cx)
    }

    /// The stream's receiver asks for the table.
    pub(in crate::session) fn on_request_sent(&mut self, cx: &Context<'_>) {
        if let Procedure::Demand(_, reassembly) = &mut self.procedure {
            reassembly.on_request(cx);
        }
    }

    /// A request from the stream's receiver reaches the stream's sender.
    pub(in crate::session) fn on_request_received(&mut self, cx: &Context<'_>) {
        if let Procedure::Demand(sender, _) = &mut self.procedure {
            sender.on_peer_request(cx);
        }
    }

    /// If the sender has been found to have restarted, the frame before which it has lost what it was told.
    pub(in crate::session) fn take_restart(&mut self) -> Option<FrameId> {
        self.forgot_before.take()
    }

    /// If it is time for the sender to give up on its peer, returns when that fell due.
    #[inline]
    pub(in crate::session) fn run_give_up_timers(&mut self, cx: &Context<'_>) -> Option<Timestamp> {
        let over_request = self.requester.run_timer(cx);
        let over_update = match &mut self.procedure {
            Procedure::Plain(_) => None,
            Procedure::Demand(sender, _) => sender.run_timer(cx),
            Procedure::Triggered(sender) => sender.run_timer(cx),
        };
        over_update.or(over_request)
    }

    /// Runs the timers on the receiver's routes. `given_up` is when the receiver gave up on the sender, if it just has.
    #[inline]
    pub(in crate::session) fn run_receiver_timers(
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
    }

    pub(in crate::session) fn forget_old(&mut self, cx: &Context<'_>) {
        self.log.forget_old(self.order.newest(), cx);
    }

    pub(in crate::session) fn transit(&mut self) -> &mut Transit {
        self.transit.get_or_insert_default()
    }

    /// Its latest message of any kind.
    pub(crate) fn latest(&self) -> Stamp {
        self.activity.latest
    }

    pub(crate) fn version(&self) -> Option<u8> {
        self.activity.version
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

    /// How often a plain speaker usually sends its table.
    pub(crate) fn usual_interval(&self) -> Option<Span> {
        self.plain()?.usual_interval()
    }

    /// Whether a capture at each end shows what became of its packets.
    pub(crate) fn is_seen_at_both_ends(&self) -> bool {
        self.transit.is_some()
    }

    /// How things stood at the end of the capture.
    pub(crate) fn state(&self) -> SessionState {
        match (self.down_since, self.stuck_since) {
            (Some(_), _) => SessionState::Down,
            (None, Some(_)) => SessionState::Stalled,
            (None, None) => self.state,
        }
    }

    pub(crate) fn is_down(&self) -> bool {
        self.down_since.is_some()
    }

    /// Whether the sender's changes no longer reach the receiver.
    pub(crate) fn is_broken(&self) -> bool {
        matches!(self.state(), SessionState::Down | SessionState::Stalled)
    }

    /// Whether the capture ended with something overdue.
    pub(crate) fn has_overdue(&self) -> bool {
        self.state == SessionState::Stalled
    }
}
