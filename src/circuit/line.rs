//! The state machine of one circuit, whichever protocols control it.

use super::call::{Call, CallEvent, CallOutcome, LineId, Moment};
use super::keepalives::{Keepalives, Numbers};
use super::key::Kind;
use super::outage::{Failure, Outage, Outages, Symptom};
use super::setup::{LONGEST_STEP, Setup, Step};
use crate::capture::{End, Span};
use crate::link::{
    Address, Control, ControlProtocol, DownCause, Link, Mac, Options, Party, Signal, Transport,
};

/// Packets that were on their way when a call ended still come for this long.
const LAST_PACKETS: Span = Span::seconds(3);
/// A lone request that was this long ago is not counted with the next.
const LONGEST_REDIAL: Span = Span::seconds(300);

/// One circuit, through all its calls.
#[derive(Clone)]
pub(crate) struct Line {
    pub id: LineId,
    /// The link of its latest call.
    pub link: Link,
    /// The PPPoE host that dials it.
    pub host: Option<Mac>,
    /// Which of two captures shows it.
    pub end: Option<End>,
    /// The last sign that the circuit worked.
    pub last_up: Option<Moment>,
    pub(super) kind: Kind,
    /// Its latest control packet.
    pub(super) latest: Moment,
    /// The capture has had both its directions.
    pub(super) is_two_way: bool,
    first_sender: Option<Party>,
    state: State,
    keepalives: Keepalives,
    outages: Outages,
    /// The observers have been told that the present call began.
    is_announced: bool,
    /// It has had a packet other than a broadcast PADI, which every port of a switch gets.
    is_in_view: bool,
    /// The network protocols whose routing it has carried.
    routed: Vec<Transport>,
    /// The network protocols that the peer has rejected in this call.
    rejected: Vec<(Transport, Failure)>,
    /// The source of a datagram that none from the other end has yet followed.
    speaker: Option<Address>,
}

#[derive(Clone)]
enum State {
    /// The capture has shown no call yet, and one may have begun before it.
    Unknown,
    Idle {
        since: Moment,
    },
    Calling(Call, Box<Setup>),
    Connected(Call),
}

/// A routing datagram on a line.
#[derive(Clone, Copy)]
pub(crate) struct Carried {
    pub src: Address,
    /// Its sender, if it answers a datagram from the other end.
    pub answer_from: Option<Party>,
}

/// The present frame, and where the events of calls go.
pub(super) struct Context<'a> {
    pub now: Moment,
    pub events: &'a mut Vec<CallEvent>,
}

impl Line {
    pub(super) fn new(id: LineId, kind: Kind, link: &Link, now: Moment) -> Self {
        Self {
            id,
            link: link.clone(),
            host: None,
            end: now.frame.end,
            last_up: None,
            kind,
            latest: now,
            is_two_way: false,
            first_sender: None,
            state: State::Unknown,
            keepalives: Keepalives::default(),
            outages: Outages::default(),
            is_announced: false,
            is_in_view: false,
            routed: Vec::new(),
            rejected: Vec::new(),
            speaker: None,
        }
    }

    /// The call that is connected or being set up.
    pub(crate) fn call(&self) -> Option<&Call> {
        match &self.state {
            State::Calling(call, _) | State::Connected(call) => Some(call),
            State::Unknown | State::Idle { .. } => None,
        }
    }

    /// An LMI has no calls of its own.
    pub(crate) fn has_had_call(&self) -> bool {
        self.kind != Kind::Lmi && !matches!(self.state, State::Unknown)
    }

    /// Its latest outages, oldest first.
    pub(crate) fn outages(&self) -> impl DoubleEndedIterator<Item = &Outage> {
        self.outages.iter()
    }

    /// How many outages came before those that are kept.
    pub(crate) fn earlier_outages(&self) -> u64 {
        self.outages.forgotten
    }

    /// Whether anything shows it to be in use. A switch floods strangers' PADIs, and lists spare PVCs.
    pub(crate) fn is_in_use(&self) -> bool {
        self.last_up.is_some() || (self.is_in_view && self.kind != Kind::Pvc)
    }

    pub(crate) fn has_connected(&self) -> bool {
        self.last_up.is_some() && !self.is_lmi()
    }

    pub(crate) fn is_lmi(&self) -> bool {
        self.kind == Kind::Lmi
    }

    /// Whether it is a PVC, a PPPoE host's or in a tunnel, and so shares its capture interface.
    pub(crate) fn is_one_of_many(&self) -> bool {
        self.host.is_some() || !self.link.circuits.is_empty()
    }

    /// Whether it was one X.25 call, whose addresses the capture lacks. The next call is on another line.
    pub(crate) fn is_spent(&self) -> bool {
        let is_permanent = |outage: &Outage| outage.first.cause == DownCause::PvcInactive;
        self.link.is_x25_without_addresses()
            && self.call().is_none()
            && !self.outages().any(is_permanent)
    }

    /// Its routers have spoken in a later call, on another line.
    pub(super) fn on_redial(&mut self, now: Moment) {
        self.outages.end(None, now);
    }

    /// Whether this line was up during another's outage and could carry its datagrams, as a member of a bundle can.
    pub(crate) fn stands_in_for(&self, other: &Self, outage: &Outage) -> bool {
        let is_alternative = self.id != other.id
            && !other.is_spent()
            && (self.kind, self.end) == (other.kind, other.end)
            && self.link.circuits.len() == other.link.circuits.len();
        let was_down_too = self.outages().any(|own| match outage.end {
            None => own.end.is_none(),
            Some(_) => own.overlaps(outage),
        });
        let has_been_up_since = self
            .last_up
            .is_some_and(|last_up| last_up.frame > outage.start().frame);
        is_alternative && has_been_up_since && !was_down_too
    }

    pub(super) fn is_routed(&self) -> bool {
        !self.routed.is_empty()
    }

    pub(super) fn is_in_discovery(&self) -> bool {
        matches!(&self.state, State::Calling(_, setup) if setup.step <= Step::Session)
    }

    pub(super) fn note_sender(&mut self, sender: Party) {
        self.is_two_way |= self.first_sender.get_or_insert(sender).is_opposite(sender);
    }

    pub(super) fn move_to(&mut self, link: &Link) {
        self.link.clone_from(link);
        if let State::Calling(call, _) = &mut self.state {
            call.link.clone_from(link);
        }
    }

    /// It has carried the routing of this protocol, before its first control packet or since.
    pub(super) fn note_routed(&mut self, transport: Transport) {
        if !self.routed.contains(&transport) {
            self.routed.push(transport);
            self.check_rejections();
        }
    }

    /// The capture has lost frames, which may have been the answers.
    pub(super) fn forget_unanswered(&mut self) {
        self.keepalives.forget_unanswered();
        if let State::Calling(_, setup) = &mut self.state {
            setup.forget_unanswered();
        }
    }

    pub(super) fn on_control(&mut self, control: &Control, cx: &mut Context<'_>) {
        let now = cx.now;
        let is_answer = matches!(control.signal, Signal::EchoReply { .. });
        if !is_answer && !matches!(control.signal, Signal::Keepalive { .. }) {
            self.check_keepalives(now);
        }
        match control.signal {
            Signal::Request(_) => self.on_request(control, cx),
            Signal::Offer => self.on_offer(control),
            Signal::Accept(options) => self.on_accept(control, options, cx),
            Signal::Refuse => {
                let cause = Step::of(control.protocol).cause();
                self.fail(Failure::stated(cause, control.name, now), cx);
            }
            Signal::RejectProtocol(transport) => self.on_reject(control, transport, now),
            Signal::Terminate(cause) => self.on_terminate(control, cause, cx),
            Signal::TerminateAck => self.on_terminate_ack(control, cx),
            Signal::EchoRequest { .. } => self.on_echo_request(control, now),
            Signal::EchoReply { .. } => self.on_echo_reply(control, cx),
            Signal::Keepalive { sent, heard } => {
                self.on_keepalive(control, Numbers { sent, heard }, cx);
            }
            Signal::Connected | Signal::PvcActive => self.connect(now, cx),
            Signal::PvcInactive => {
                let failure = Failure::stated(DownCause::PvcInactive, control.name, now);
                self.fail(failure, cx);
            }
            Signal::FullStatus | Signal::Other => {}
        }
        let is_padi = control.protocol == ControlProtocol::PppoeDiscovery
            && matches!(control.signal, Signal::Request(_));
        self.is_in_view |= !is_padi;
        self.latest = now;
        // Until LCP opens, the two sides of a tap may still turn out to be one line.
        if matches!(&self.state, State::Calling(_, setup) if setup.step > Step::Establish) {
            self.announce(cx);
        }
    }

    /// A full status has left out this PVC.
    pub(super) fn on_unlisted(&mut self, control: &Control, cx: &mut Context<'_>) {
        if self.outages.present(None).is_none() {
            let failure = Failure {
                symptom: Symptom::Unlisted,
                ..Failure::stated(DownCause::PvcInactive, control.name, cx.now)
            };
            self.fail(failure, cx);
        }
    }

    pub(super) fn on_datagram(&mut self, carried: Carried, cx: &mut Context<'_>) {
        let transport = Transport::of(carried.src);
        self.note_routed(transport);
        if self.is_just_cleared(cx.now) || self.kind == Kind::Lmi {
            return;
        }
        // A router may go on sending into a circuit that is down, so it takes both to show that it is up.
        let earlier = self.speaker.replace(carried.src);
        let is_exchange =
            earlier.is_some_and(|src| src != carried.src && Transport::of(src) == transport);
        if is_exchange {
            self.speaker = None;
        }
        match &self.state {
            State::Connected(_) => {}
            State::Calling(_, setup) if setup.rejected().is_some() => return,
            State::Calling(_, setup) if setup.network_ack().is_some() => self.connect(cx.now, cx),
            _ if is_exchange => self.connect(cx.now, cx),
            _ => {}
        }
        if is_exchange {
            self.keepalives.on_two_way();
        }
        if let Some(from) = carried.answer_from {
            self.keepalives.on_round_trip(from);
            self.check_recovery(cx.now);
        } else if is_exchange && self.outages.present(None).is_none() {
            self.check_recovery(cx.now);
        }
    }

    /// Ends the present call as the capture, or the following of this line, ends.
    pub(super) fn finish(&mut self, cx: &mut Context<'_>) {
        let now = cx.now;
        self.check_keepalives(now);
        if let State::Calling(_, setup) = &self.state {
            // Until it is overdue, another NCP may yet follow one that was rejected.
            let is_needed = |(transport, _): &(Transport, _)| self.routed.contains(transport);
            let rejected = setup
                .rejected()
                .filter(|_| self.rejected.iter().any(is_needed));
            if let Some(failure) = rejected.or(setup.overdue(now.steady)) {
                return self.fail_at(failure, self.latest, cx);
            }
            self.connect_if_acknowledged(cx);
        }
        match self.state {
            State::Connected(_) if self.outages.present(None).is_some() => {
                self.end_call(CallOutcome::Lost, self.latest, cx);
            }
            State::Calling(..) if !self.is_announced => {}
            _ => self.end_call(CallOutcome::Up, now, cx),
        }
    }

    /// A line that carries this one is down.
    pub(super) fn lose_call(&mut self, cx: &mut Context<'_>) {
        if matches!(self.state, State::Connected(_)) {
            self.end_call(CallOutcome::Lost, cx.now, cx);
        }
    }

    /// The line has turned out to be one direction of another.
    pub(super) fn abandon(mut self, cx: &mut Context<'_>) {
        if self.is_announced {
            self.end_call(CallOutcome::HungUp, cx.now, cx);
        }
    }

    fn on_request(&mut self, control: &Control, cx: &mut Context<'_>) {
        let now = cx.now;
        let step = Step::of(control.protocol);
        match &mut self.state {
            // CHAP challenges again during a call, and a further NCP may open at any time.
            State::Connected(_) if step > Step::Establish => return,
            State::Unknown if control.protocol == ControlProtocol::Chap => return,
            State::Idle { .. } if step > Step::Establish => return,
            State::Connected(_) => self.hang_up(self.latest, cx),
            State::Calling(..) if step <= Step::Establish => self.on_new_try(step, cx),
            _ => {}
        }
        self.begin_call(step, now);
        if let State::Calling(_, setup) = &mut self.state {
            setup.on_request(control, now);
        }
    }

    /// Ends the set-up that is under way, if a request for `step` belongs to another call.
    fn on_new_try(&mut self, step: Step, cx: &mut Context<'_>) {
        let now = cx.now;
        let State::Calling(call, setup) = &mut self.state else {
            return;
        };
        let goes_back = step < setup.step;
        let failure = if goes_back {
            setup.overdue(now.steady)
        } else {
            setup.given_up(now.steady).filter(|_| step == setup.step)
        };
        let pause = now.steady - setup.last_request().unwrap_or(self.latest).steady;
        if let Some(failure) = failure {
            self.fail_at(failure, self.latest, cx);
        } else if goes_back && (setup.network_ack().is_some() || pause >= LAST_PACKETS) {
            self.clear(self.latest, cx);
        } else if goes_back || pause >= LONGEST_REDIAL {
            call.start = if goes_back { call.start } else { now };
            **setup = Setup::new(step, now.steady);
        } else if pause >= LONGEST_STEP {
            call.start = now;
        }
    }

    fn on_offer(&mut self, control: &Control) {
        if let State::Calling(_, setup) = &mut self.state {
            setup.on_offer(control);
        }
    }

    fn on_accept(&mut self, control: &Control, options: Options, cx: &mut Context<'_>) {
        let now = cx.now;
        let step = Step::of(control.protocol);
        if let ControlProtocol::Ncp(transport) = control.protocol {
            self.rejected.retain(|&(rejected, _)| rejected != transport);
            self.outages.end(Some(transport), now);
        }
        match self.state {
            State::Connected(_) if step == Step::Session => self.hang_up(self.latest, cx),
            State::Idle { .. } if step > Step::Session && self.is_just_cleared(now) => return,
            _ => {}
        }
        self.begin_call(step, now);
        let State::Calling(_, setup) = &mut self.state else {
            return;
        };
        match step {
            Step::Discovery | Step::Session => setup.reach(Step::Establish, now.steady),
            Step::Authenticate => setup.reach(Step::Network, now.steady),
            Step::Establish | Step::Network => {
                let is_open = setup.on_ack(control, options, now);
                if is_open {
                    setup.reach(Step::Authenticate, now.steady);
                    self.is_two_way = true;
                    self.keepalives.on_two_way();
                }
                if is_open && step == Step::Network {
                    self.connect(now, cx);
                }
            }
        }
    }

    fn on_reject(&mut self, control: &Control, transport: Transport, now: Moment) {
        let failure = Failure::stated(DownCause::ProtocolRejected, control.name, now);
        if let State::Calling(_, setup) = &mut self.state {
            setup.on_protocol_reject(transport, failure);
        }
        if self.rejected.iter().all(|&(known, _)| known != transport) {
            self.rejected.push((transport, failure));
        }
        self.check_rejections();
    }

    /// A rejected protocol matters only if the routers use it.
    fn check_rejections(&mut self) {
        if matches!(self.state, State::Calling(..) | State::Idle { .. }) {
            return;
        }
        for &(transport, failure) in &self.rejected {
            if self.routed.contains(&transport) && self.outages.present(Some(transport)).is_none() {
                self.outages.add(failure, Some(transport), None);
            }
        }
    }

    fn on_terminate(&mut self, control: &Control, cause: Option<DownCause>, cx: &mut Context<'_>) {
        let now = cx.now;
        match &self.state {
            State::Idle { .. } => return,
            State::Unknown if cause != Some(DownCause::PppAuth) => self.connect(now, cx),
            State::Calling(_, setup) if setup.is_at_rest(now.steady) => self.connect(now, cx),
            _ => {}
        }
        let stated = cause.map(|cause| Failure::stated(cause, control.name, now));
        let failure = match &self.state {
            State::Calling(_, setup) => {
                let stated = stated.map(|stated| setup.unanswered_before(stated));
                setup.rejected().or(stated).or(setup.cleared(now.steady))
            }
            // pppd also has no network protocol left when its peer has closed them in good order.
            _ if cause == Some(DownCause::ProtocolRejected) => None,
            _ if self.outages.present(None).is_some() => None,
            _ => stated.map(|stated| self.keepalives.unanswered_before(stated)),
        };
        match failure {
            Some(failure) => self.fail(failure, cx),
            None => self.clear(now, cx),
        }
    }

    fn on_terminate_ack(&mut self, control: &Control, cx: &mut Context<'_>) {
        match &mut self.state {
            // A peer whose LCP is closed answers a Configure-Request so (RFC 1661 section 4.1).
            State::Calling(_, setup) if setup.step <= Step::Establish => setup.on_offer(control),
            _ => self.on_terminate(control, None, cx),
        }
    }

    fn on_echo_request(&mut self, control: &Control, now: Moment) {
        match &mut self.state {
            State::Idle { .. } => return,
            // Only an open LCP sends echoes (RFC 1661 section 5.8).
            State::Calling(_, setup) if setup.has_ack() => {
                setup.reach(Step::Authenticate, now.steady);
            }
            _ => {}
        }
        self.keepalives.on_echo_request(control, now);
    }

    fn on_echo_reply(&mut self, control: &Control, cx: &mut Context<'_>) {
        let now = cx.now;
        if let State::Calling(_, setup) = &mut self.state
            && setup.step == Step::Establish
        {
            setup.reach(Step::Authenticate, now.steady);
        }
        match &self.state {
            State::Calling(_, setup) if !setup.is_at_rest(now.steady) => {}
            State::Idle { .. } if self.is_just_cleared(now) => {}
            _ => self.connect_quietly(now, cx),
        }
        if control.protocol == ControlProtocol::Lmi {
            self.keepalives.forget_unanswered();
        }
        self.keepalives.on_answer(control.sender);
        self.check_recovery(now);
    }

    fn on_keepalive(&mut self, control: &Control, numbers: Numbers, cx: &mut Context<'_>) {
        self.connect_quietly(cx.now, cx);
        if self.keepalives.on_numbered(control, numbers, cx.now) {
            self.check_recovery(cx.now);
        }
        self.check_keepalives(cx.now);
    }

    pub(super) fn check_keepalives(&mut self, now: Moment) {
        let is_watched = match &self.state {
            State::Unknown | State::Connected(_) => true,
            State::Calling(..) | State::Idle { .. } => false,
        };
        let Some(failure) = self.keepalives.failure(now.steady).filter(|_| is_watched) else {
            return;
        };
        match self.outages.present(None) {
            Some(outage) if outage.first.packets.first == failure.packets.first => {
                outage.first = failure;
            }
            Some(_) => {}
            None => self.outages.add(failure, None, self.last_up),
        }
    }

    /// A keepalive has been answered.
    fn check_recovery(&mut self, now: Moment) {
        if !matches!(self.state, State::Connected(_))
            || self.keepalives.failure(now.steady).is_some()
        {
            return;
        }
        if let Some(outage) = self.outages.present(None) {
            outage.may_be_unnoticed = !self.keepalives.are_numbered();
            outage.end = Some(now);
        }
        if !self.keepalives.is_in_doubt() {
            self.last_up = Some(now);
        }
    }

    fn is_just_cleared(&self, now: Moment) -> bool {
        matches!(self.state, State::Idle { since } if now.steady - since.steady < LAST_PACKETS)
    }

    fn new_call(&self, start: Moment) -> Call {
        Call {
            line: self.id,
            link: self.link.clone(),
            start,
            has_setup: false,
            connected: None,
        }
    }

    /// Begins a call's set-up at `step`, unless there is a call.
    fn begin_call(&mut self, step: Step, now: Moment) {
        if self.call().is_none() {
            let call = Call {
                has_setup: true,
                ..self.new_call(now)
            };
            self.keepalives = Keepalives::default();
            self.speaker = None;
            self.state = State::Calling(call, Box::new(Setup::new(step, now.steady)));
        }
    }

    /// Connects a call that is not connected yet, and leaves one that is as it stands.
    fn connect_quietly(&mut self, at: Moment, cx: &mut Context<'_>) {
        if !matches!(self.state, State::Connected(_)) {
            self.connect(at, cx);
        }
    }

    fn connect(&mut self, at: Moment, cx: &mut Context<'_>) {
        let mut call = match std::mem::replace(&mut self.state, State::Unknown) {
            State::Calling(call, _) | State::Connected(call) => call,
            State::Unknown | State::Idle { .. } => self.new_call(at),
        };
        call.connected.get_or_insert(at);
        self.state = State::Connected(call);
        self.outages.end(None, at);
        self.last_up = Some(at);
        self.check_rejections();
        self.announce(cx);
    }

    fn connect_if_acknowledged(&mut self, cx: &mut Context<'_>) {
        if let State::Calling(_, setup) = &self.state
            && let Some(ack) = setup.network_ack()
        {
            self.connect(ack, cx);
        }
    }

    fn announce(&mut self, cx: &mut Context<'_>) {
        // An LMI watches the way to the switch. The calls are its PVCs'.
        if let Some(call) = self
            .call()
            .filter(|_| !self.is_announced && self.kind != Kind::Lmi)
        {
            cx.events.push(CallEvent::Began(call.clone()));
            self.is_announced = true;
        }
    }

    /// Ends a call whose set-up has not been seen to fail.
    fn clear(&mut self, end: Moment, cx: &mut Context<'_>) {
        self.connect_if_acknowledged(cx);
        match &self.state {
            State::Calling(_, setup) if setup.step <= Step::Establish && setup.is_asking() => {
                self.end_call(CallOutcome::Failed, end, cx);
            }
            // The capture's filter may have left out the rest of the set-up.
            State::Calling(..) => self.end_call(CallOutcome::HungUp, end, cx),
            _ => self.hang_up(end, cx),
        }
    }

    fn hang_up(&mut self, end: Moment, cx: &mut Context<'_>) {
        if self.outages.present(None).is_some() {
            self.end_call(CallOutcome::Lost, end, cx);
        } else {
            self.last_up = Some(end);
            self.end_call(CallOutcome::HungUp, end, cx);
        }
    }

    fn fail(&mut self, failure: Failure, cx: &mut Context<'_>) {
        self.fail_at(failure, cx.now, cx);
    }

    fn fail_at(&mut self, failure: Failure, end: Moment, cx: &mut Context<'_>) {
        self.outages.add(failure, None, self.last_up);
        let outcome = match (&self.state, self.outages.present(None)) {
            (State::Calling(..), Some(outage)) => {
                outage.failed_calls += 1;
                CallOutcome::Failed
            }
            _ => CallOutcome::Lost,
        };
        self.end_call(outcome, end, cx);
    }

    fn end_call(&mut self, outcome: CallOutcome, end: Moment, cx: &mut Context<'_>) {
        self.announce(cx);
        let ended = std::mem::replace(&mut self.state, State::Idle { since: end });
        if let State::Calling(call, _) | State::Connected(call) = ended
            && self.is_announced
        {
            cx.events.push(CallEvent::Ended { call, end, outcome });
        }
        self.is_announced = false;
        self.keepalives = Keepalives::default();
        self.rejected.clear();
        self.speaker = None;
    }
}
