//! How far the set-up of a call has got, and whether it has failed.
//!
//! A packet of a later step shows that the earlier ones were completed, so one direction is enough to follow it.

use super::call::Moment;
use super::outage::{Failure, Symptom};
use super::tries::Tries;
use crate::capture::{Span, Timestamp};
use crate::link::{Control, ControlProtocol, DownCause, Options, Party, Transport};

/// A healthy peer may miss two requests while it picks up the line.
const TRIES_TO_BE_SURE: u32 = 3;
/// A healthy step of a set-up is over within this time.
pub(super) const SLOW_STEP: Span = Span::seconds(8);
/// A caller gives up after Max-Configure requests, which take this long (RFC 1661 section 4.6).
const MAX_CONFIGURE: u32 = 10;
pub(super) const LONGEST_STEP: Span = Span::seconds(30);
/// X.25 sends a Call Request only once. A network that must dial the called end answers within this time.
const SLOW_X25_CALL: Span = Span::seconds(60);

/// The steps of a set-up, in order. The last three are PPP's phases (RFC 1661 section 3.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Step {
    Discovery,
    Session,
    Establish,
    Authenticate,
    Network,
}

#[derive(Clone)]
pub(super) struct Setup {
    pub step: Step,
    /// When it reached this step.
    since: Timestamp,
    requests: Option<Tries>,
    is_answered: bool,
    /// Its request is not repeated, so only time shows that there is no answer.
    asks_once: bool,
    /// This step's latest Configure-Ack.
    ack: Option<Ack>,
    /// The network protocols that have been asked for, and not rejected.
    wanted: Vec<Transport>,
    /// The Protocol-Reject that left none.
    rejection: Option<Failure>,
}

#[derive(Clone, Copy)]
struct Ack {
    protocol: ControlProtocol,
    sender: Party,
    options: u32,
    at: Moment,
}

impl Step {
    pub(super) fn of(protocol: ControlProtocol) -> Self {
        match protocol {
            ControlProtocol::PppoeDiscovery => Self::Discovery,
            ControlProtocol::PppoeSession => Self::Session,
            ControlProtocol::Pap | ControlProtocol::Chap => Self::Authenticate,
            ControlProtocol::Ncp(_) => Self::Network,
            _ => Self::Establish,
        }
    }

    pub(super) fn cause(self) -> DownCause {
        match self {
            Self::Discovery | Self::Session | Self::Establish => DownCause::NoAnswer,
            Self::Authenticate => DownCause::PppAuth,
            Self::Network => DownCause::ProtocolRejected,
        }
    }
}

impl Setup {
    pub(super) fn new(step: Step, now: Timestamp) -> Self {
        Self {
            step,
            since: now,
            requests: None,
            is_answered: false,
            asks_once: false,
            ack: None,
            wanted: Vec::new(),
            rejection: None,
        }
    }

    pub(super) fn reach(&mut self, step: Step, now: Timestamp) {
        if step > self.step {
            *self = Self::new(step, now);
        }
    }

    pub(super) fn on_request(&mut self, control: &Control, now: Moment) {
        let step = Step::of(control.protocol);
        self.reach(step, now.steady);
        if step != self.step {
            return;
        }
        Tries::add(&mut self.requests, control.name, now);
        self.asks_once = control.protocol == ControlProtocol::X25;
        if let ControlProtocol::Ncp(transport) = control.protocol
            && !self.wanted.contains(&transport)
        {
            self.wanted.push(transport);
        }
    }

    pub(super) fn on_offer(&mut self, control: &Control) {
        self.is_answered |= Step::of(control.protocol) == self.step;
    }

    /// Returns whether each end has now had its Configure-Ack.
    pub(super) fn on_ack(&mut self, control: &Control, options: Options, now: Moment) -> bool {
        self.reach(Step::of(control.protocol), now.steady);
        if Step::of(control.protocol) != self.step {
            return false;
        }
        self.is_answered = true;
        let ack = Ack {
            protocol: control.protocol,
            sender: control.sender,
            options: options.hash,
            at: now,
        };
        // Where no header tells the ends apart, their magic numbers or addresses do.
        let is_untold = matches!(ack.sender, Party::Interface(_));
        self.ack.replace(ack).is_some_and(|earlier| {
            earlier.protocol == ack.protocol
                && (earlier.sender.is_opposite(ack.sender)
                    || (is_untold && earlier.options != ack.options))
        })
    }

    pub(super) fn on_protocol_reject(&mut self, rejected: Transport, failure: Failure) {
        self.reach(Step::Network, failure.packets.first.steady);
        self.wanted.retain(|&wanted| wanted != rejected);
        // Most peers reject IPv6 or IPX, so a rejection of IP says more.
        if self.rejection.is_none() || rejected == Transport::UdpV4 {
            self.rejection = Some(failure);
        }
    }

    /// The capture has lost frames, which may have been the answers.
    pub(super) fn forget_unanswered(&mut self) {
        self.requests = None;
    }

    /// The Configure-Ack of an NCP, which is all that one direction shows of a call that has connected.
    pub(super) fn network_ack(&self) -> Option<Moment> {
        let ack = self.ack.filter(|_| self.step == Step::Network)?;
        self.unfinished().is_none().then_some(ack.at)
    }

    /// Whether LCP has long been open with nothing left to ask, as on the second member of a bundle.
    pub(super) fn is_at_rest(&self, now: Timestamp) -> bool {
        let is_complete =
            self.network_ack().is_some() || (self.requests.is_none() && self.rejection.is_none());
        self.step >= Step::Authenticate && is_complete && now - self.since >= SLOW_STEP
    }

    pub(super) fn has_ack(&self) -> bool {
        self.ack.is_some()
    }

    pub(super) fn is_asking(&self) -> bool {
        self.requests.is_some()
    }

    pub(super) fn last_request(&self) -> Option<Moment> {
        Some(self.requests?.last)
    }

    /// The failure, if the caller must by now have given up.
    pub(super) fn given_up(&self, now: Timestamp) -> Option<Failure> {
        let requests = self.requests?;
        let is_over =
            requests.count >= MAX_CONFIGURE || now - requests.first.steady >= LONGEST_STEP;
        self.overdue(now).filter(|_| is_over)
    }

    /// The failure, if this step has taken longer than a healthy one does.
    pub(super) fn overdue(&self, now: Timestamp) -> Option<Failure> {
        let since = self
            .requests
            .map_or(self.since, |requests| requests.first.steady);
        let has_waited = self.asks_once && now - since >= SLOW_X25_CALL;
        self.rejected()
            .or(self.unfinished())
            .or(self.failure().filter(|_| has_waited))
            .filter(|_| now - since >= SLOW_STEP)
    }

    /// The failure, if the call is cleared now.
    pub(super) fn cleared(&self, now: Timestamp) -> Option<Failure> {
        let is_refused = self.step >= Step::Authenticate && self.ack.is_none();
        self.rejected()
            .or(self.failure().filter(|_| is_refused))
            .or(self.overdue(now))
    }

    /// Dates a caller's giving up from the request that had no answer.
    pub(super) fn unanswered_before(&self, stated: Failure) -> Failure {
        let unanswered = self
            .failure()
            .filter(|_| stated.cause == DownCause::NoAnswer);
        unanswered.unwrap_or(stated)
    }

    pub(super) fn rejected(&self) -> Option<Failure> {
        self.rejection
            .filter(|_| self.wanted.is_empty() && self.ack.is_none())
    }

    /// The failure, if the requests have been repeated too often.
    fn unfinished(&self) -> Option<Failure> {
        let tries = match self.ack.filter(|_| self.step == Step::Network) {
            None => TRIES_TO_BE_SURE,
            // An NCP that the peer ignores is repeated although another has opened.
            Some(_) if self.wanted.len() > 1 => return None,
            // The other ack may be in a direction that the capture does not have.
            Some(_) => MAX_CONFIGURE,
        };
        self.failure()
            .filter(|failure| failure.packets.count >= tries)
    }

    fn failure(&self) -> Option<Failure> {
        let is_unanswered = !self.is_answered && self.step != Step::Authenticate;
        Some(Failure {
            cause: self.step.cause(),
            symptom: if is_unanswered {
                Symptom::Unanswered
            } else {
                Symptom::Unfinished
            },
            packets: self.requests?,
        })
    }
}
