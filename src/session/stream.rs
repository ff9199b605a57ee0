//! All that one router has told one peer, and what has come of it.

use std::ops::{Add, Sub};

use super::auth::AuthHistory;
use super::demand::Demand;
use super::event::Context;
use super::request::Request;
use super::responses::Content;
use super::stats::Stats;
use super::table::Table;
use super::triggered::Triggered;
use super::{Change, Discard, Incident, SessionState, Stamp};
use crate::capture::{FrameNumber, Span, Timestamp};
use crate::link::Address;
use crate::wire::{AuthKind, Dialect, Message, Sequence};

/// A response on its way to a ledger.
#[derive(Clone, Copy)]
pub(crate) struct Sent<'a> {
    pub sequence: Sequence,
    pub content: Content<'a>,
    /// The peer has a request waiting.
    pub answers_request: bool,
    /// Its sender has sent a request since its last response, as one that restarts does.
    pub follows_own_request: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Resent {
    pub first: FrameNumber,
    pub interval: Span,
}

/// The response that an ack matched.
#[derive(Clone, Copy)]
pub(crate) struct Acked {
    pub frame: FrameNumber,
    pub after: Span,
    pub flush: bool,
    /// Its sender was still waiting for an ack.
    pub was_awaited: bool,
}

/// What is held in memory, in the units of the limits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Load {
    pub routes: usize,
    pub updates: usize,
    /// Routes in those updates.
    pub copies: usize,
}

impl Add for Load {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            routes: self.routes + other.routes,
            updates: self.updates + other.updates,
            copies: self.copies + other.copies,
        }
    }
}

impl Sub for Load {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            routes: self.routes - other.routes,
            updates: self.updates - other.updates,
            copies: self.copies - other.copies,
        }
    }
}

/// There is one ledger for each dialect, whatever the carrier.
#[derive(Clone)]
enum Ledger {
    Plain,
    Demand(Box<Demand>),
    Triggered(Box<Triggered>),
}

#[derive(Clone)]
pub(crate) struct Stream {
    pub first: Stamp,
    /// Where its latest message went, which may be a group.
    pub latest_dst: Address,
    pub latest_frame: FrameNumber,
    pub version: Option<u8>,
    pub stats: Stats,
    /// How things stood at the end. Set by [`Tracker::finish`](super::Tracker::finish).
    pub(super) state: SessionState,
    /// Its first message that was not discarded.
    pub(super) heard: Option<FrameNumber>,
    pub(super) auth: AuthHistory,
    pub(super) request: Request,
    pub(super) table: Table,
    ledger: Ledger,
    has_requested: bool,
    /// Its latest response, if that was a lone empty flush, such as BIRD sends when it shuts down.
    empty_flush: Option<FrameNumber>,
    /// The number of its latest discarded response. An ack for it is not the peer's fault.
    discarded: Option<Sequence>,
}

impl Stream {
    pub(super) fn new(first: Stamp, dialect: Dialect) -> Self {
        Self {
            first,
            latest_dst: first.dst,
            latest_frame: first.frame,
            version: None,
            stats: Stats::default(),
            state: SessionState::Settled,
            heard: None,
            auth: AuthHistory::default(),
            request: Request::default(),
            table: Table::default(),
            ledger: match dialect {
                Dialect::Plain => Ledger::Plain,
                Dialect::Demand => Ledger::Demand(Box::default()),
                Dialect::Triggered => Ledger::Triggered(Box::default()),
            },
            has_requested: false,
            empty_flush: None,
            discarded: None,
        }
    }

    pub(crate) fn dialect(&self) -> Dialect {
        match self.ledger {
            Ledger::Plain => Dialect::Plain,
            Ledger::Demand(_) => Dialect::Demand,
            Ledger::Triggered(_) => Dialect::Triggered,
        }
    }

    pub(crate) fn auth_kind(&self) -> AuthKind {
        self.auth.kind
    }

    /// Its first message with its present kind of authentication.
    pub(crate) fn auth_since(&self) -> Stamp {
        self.auth.changed.as_deref().copied().unwrap_or(self.first)
    }

    /// Whether the capture ended with something overdue.
    pub(crate) fn is_stalled(&self) -> bool {
        self.state == SessionState::Stalled
    }

    pub(crate) fn route_changes(&self) -> u64 {
        self.table.changes
    }

    pub(super) fn load(&self) -> Load {
        let ledger = match &self.ledger {
            Ledger::Plain => Load::default(),
            Ledger::Demand(demand) => demand.load(),
            Ledger::Triggered(triggered) => triggered.load(),
        };
        Load {
            routes: self.table.len(),
            ..ledger
        }
    }

    pub(super) fn awaits(&self, ack: &Message<'_>) -> bool {
        match (&self.ledger, ack.sequence(), ack.fragment()) {
            (Ledger::Triggered(triggered), Some(sequence), _) => triggered.awaits(sequence),
            (Ledger::Demand(demand), Some(sequence), Some((number, _))) => {
                demand.awaits(sequence, number)
            }
            _ => false,
        }
    }

    /// When the response that an ack names was last sent.
    pub(super) fn time_of(&self, ack: &Message<'_>) -> Option<Timestamp> {
        match &self.ledger {
            Ledger::Triggered(triggered) => triggered.time_of(ack.sequence()?),
            Ledger::Demand(demand) => demand.time_of(ack.sequence()?, ack.fragment()?.0),
            Ledger::Plain => None,
        }
    }

    /// The same stream, for a further receiver.
    pub(super) fn fork(&self) -> Self {
        let stats = Stats {
            responses: self.stats.responses,
            ..Stats::default()
        };
        Self {
            stats,
            request: Request::default(),
            ..self.clone()
        }
    }

    /// Gives the first sending, if this is a repeat.
    pub(super) fn send_request(&mut self, cx: &Context<'_>) -> Option<FrameNumber> {
        self.has_requested = true;
        (cx.dialect != Dialect::Plain)
            .then(|| self.request.send(cx))
            .flatten()
    }

    pub(super) fn hear_request(&mut self, cx: &Context<'_>) {
        if let Ledger::Demand(demand) = &mut self.ledger {
            demand.hear_request(cx);
        }
    }

    /// Gives the first sending, if this is a resend.
    pub(super) fn send_response(
        &mut self,
        message: &Message<'_>,
        content: Content<'_>,
        peer: Option<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Option<FrameNumber> {
        let sent = Sent {
            sequence: message.sequence().unwrap_or(Sequence(0)),
            content,
            answers_request: peer
                .as_ref()
                .is_some_and(|peer| peer.request.first_frame().is_some()),
            follows_own_request: std::mem::take(&mut self.has_requested),
        };
        let (table, peer, flush) = (
            &mut self.table,
            peer.map(|peer| &mut peer.table),
            message.flush() == Some(true),
        );
        let resent = match &mut self.ledger {
            Ledger::Triggered(triggered) => triggered.send(sent, flush, table, peer, cx),
            Ledger::Demand(demand) => demand.send(sent, message.fragment()?, table, peer, cx),
            Ledger::Plain => {
                content
                    .routes
                    .iter()
                    .for_each(|&carried| table.announce(carried, cx));
                None
            }
        };
        let is_unprompted = resent.is_none() && !sent.answers_request && !sent.follows_own_request;
        self.empty_flush =
            (flush && content.routes.is_empty() && is_unprompted).then_some(cx.now.frame);
        let Resent { first, interval } = resent?;
        self.stats.resends += 1;
        self.stats.resend_intervals.add(interval);
        Some(first)
    }

    pub(super) fn send_discarded_response(
        &mut self,
        message: &Message<'_>,
        why: Discard,
        cx: &mut Context<'_>,
    ) {
        self.discarded = message.sequence();
        if let (Discard::BadFragment, Some(sequence), Some((fragment, fragments))) =
            (why, self.discarded, message.fragment())
        {
            cx.emit(Incident::BadFragment {
                sequence,
                fragment,
                fragments,
                earlier: None,
            });
        }
        match (&mut self.ledger, self.discarded) {
            (Ledger::Triggered(triggered), Some(sequence)) => triggered.pass_over(sequence, cx),
            (Ledger::Demand(demand), Some(sequence)) => demand.pass_over(sequence, cx),
            _ => {}
        }
    }

    /// Takes an ack from the stream's receiver.
    pub(super) fn hear_ack(&mut self, ack: &Message<'_>, cx: &mut Context<'_>) -> Option<Acked> {
        let sequence = ack.sequence()?;
        if self.discarded == Some(sequence) && !self.awaits(ack) {
            return None;
        }
        let acked = match &mut self.ledger {
            Ledger::Triggered(triggered) => {
                triggered.acknowledge(sequence, ack.flush()?, &mut self.table, cx)
            }
            Ledger::Demand(demand) => {
                demand.acknowledge(sequence, ack.fragment()?.0, &mut self.table, cx)
            }
            Ledger::Plain => None,
        }?;
        self.stats.ack_times.add(acked.after);
        Some(acked)
    }

    /// Gives the time at which the sender gave up on its peer, if it has since last asked.
    pub(super) fn give_up(&mut self, cx: &Context<'_>) -> Option<Timestamp> {
        let over_update = match &mut self.ledger {
            Ledger::Triggered(triggered) => triggered.give_up(cx),
            Ledger::Demand(demand) => demand.give_up(cx),
            Ledger::Plain => None,
        };
        over_update.or(self.request.give_up(cx.now.steady))
    }

    /// The receiver has given up on the sender, and so on its routes.
    pub(super) fn be_abandoned(&mut self, when: Timestamp, cx: &mut Context<'_>) {
        self.table.advance(when, cx);
        self.table
            .hold_down_before(FrameNumber(u64::MAX), Change::Abandoned, when, cx);
        if let Ledger::Demand(demand) = &mut self.ledger {
            demand.forget_applied();
        }
    }

    pub(super) fn forget_old(&mut self, cx: &Context<'_>) {
        match &mut self.ledger {
            Ledger::Triggered(triggered) => triggered.forget_old(cx),
            Ledger::Demand(demand) => demand.forget_old(cx),
            Ledger::Plain => {}
        }
    }

    /// `peer_farewell` is the empty flush with which the peer fell silent, if it did.
    pub(super) fn finish(&mut self, peer_farewell: Option<FrameNumber>, cx: &mut Context<'_>) {
        let farewell = self
            .farewell()
            .filter(|&ours| peer_farewell.is_some_and(|theirs| theirs < ours));
        self.request.finish(cx);
        match &mut self.ledger {
            Ledger::Triggered(triggered) => triggered.finish(farewell, cx),
            Ledger::Demand(demand) => demand.finish(cx),
            Ledger::Plain => {}
        }
        self.table.finish(cx);
    }

    pub(super) fn farewell(&self) -> Option<FrameNumber> {
        self.empty_flush.filter(|&frame| frame == self.latest_frame)
    }
}
