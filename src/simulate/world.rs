//! The two routers, the line and the clock.

use super::ending::{AckWatch, Ending, LastSent, Table};
use super::injector::Injector;
use super::line::{Datagram, Fate, Lateness, Line, Stamping, Transit};
use super::recorder::Recorder;
use super::scenario::Scenario;
use super::side::Side;
use crate::capture::{Span, Timestamp};
use crate::speaker::{Millis, Pdu, Route, SECOND, Settings, Speaker, Timers};
use crate::wire::{Dialect, Metric, Sequence};

/// 2026-01-01T00:00:00Z, so that a seed gives the same bytes on any day.
const EPOCH: Timestamp = Timestamp(1_767_225_600_000_000_000);
/// Once the routers have been busy for this long, the line pauses its losses and impairments so that neither gives up.
const LONGEST_BUSY: Millis = 30 * SECOND;
/// The length of that pause.
pub(super) const LOSS_FREE_TIME: Millis = 3 * Timers::SUGGESTED.retransmit;

pub(crate) struct World<'a> {
    pub scenario: &'a Scenario,
    pub now: Millis,
    /// `None` while it is off.
    pub routers: [Option<Speaker>; 2],
    pub rng: fastrand::Rng,
    /// The line has stopped losing and impairing packets for good.
    pub is_calm: bool,
    pub injector: Injector,
    pub has_restarted: bool,
    /// For how long the line holds back the first router's next response, whatever the seed says.
    pub hold_next_response: Option<Millis>,
    line: Line,
    is_circuit_up: bool,
    busy_since: Option<Millis>,
    loss_free_until: Millis,
    frames: u64,
    /// The packets that each host has sent. A restart of its router does not reset it.
    sent: [u64; 2],
    last_sent: [LastSent; 2],
    ack_watches: [AckWatch; 2],
    recorder: &'a mut dyn Recorder,
}

impl<'a> World<'a> {
    pub(crate) fn new(scenario: &'a Scenario, recorder: &'a mut dyn Recorder) -> Self {
        let mut rng = fastrand::Rng::with_seed(scenario.seed);
        let by_seed = 2 * rng.u64(5..=40);
        let delay = scenario.delay.unwrap_or(by_seed);
        let stamping = if scenario.is_adverse() {
            Stamping::AtHost
        } else {
            Stamping::AtLine
        };
        Self {
            scenario,
            now: 0,
            routers: [None, None],
            line: Line::new(delay, scenario.capture_point, stamping),
            rng,
            is_calm: false,
            injector: Injector::default(),
            has_restarted: false,
            hold_next_response: None,
            is_circuit_up: true,
            busy_since: None,
            // The capture must see the counter's first value to see it wrap.
            loss_free_until: if scenario.fault.is_some_and(|fault| fault.sets_counter()) {
                SECOND
            } else {
                0
            },
            frames: 0,
            sent: [0; 2],
            last_sent: Default::default(),
            ack_watches: Default::default(),
            recorder,
        }
    }

    pub(crate) fn power_on(&mut self, side: Side, routes: &[Route], first: Sequence) {
        let scenario = self.scenario;
        let settings = Settings {
            implementation: scenario.implementation,
            resend_style: scenario.resend_style,
            in_flight: scenario.in_flight,
            ..Settings::SUGGESTED
        };
        let mut router = Speaker::new(settings, scenario.codec(), first);
        router.power_on(routes, self.now);
        self.ack_watches[side] = AckWatch::default();
        self.routers[side] = Some(router);
    }

    /// The router comes back after some seconds, without its last route.
    pub(crate) fn restart(&mut self, side: Side) {
        self.recorder.on_restart(side);
        if let Some(router) = &mut self.routers[side] {
            router.shut_down();
        }
        self.transmit(side);
        let Some(router) = self.routers[side].take() else {
            return;
        };
        let mut routes: Vec<_> = router.core.database.local().collect();
        routes.pop();
        self.has_restarted = true;
        let downtime = self.rng.u64(SECOND..8 * SECOND);
        self.run_for(downtime);
        // An RFC 1582 receiver would mistake the number that it saw last for a resend, so skip well past it.
        let first = match self.scenario.dialect {
            Dialect::Demand => router.core.counter.0.plus(self.rng.u16(1000..20_000)),
            _ => Sequence(0),
        };
        self.power_on(side, &routes, first);
    }

    pub(crate) fn circuit_down(&mut self) {
        self.is_circuit_up = false;
        self.line.cut();
        for router in self.routers.iter_mut().flatten() {
            router.circuit_down(self.now);
        }
    }

    pub(crate) fn circuit_up(&mut self) {
        self.is_circuit_up = true;
        for router in self.routers.iter_mut().flatten() {
            router.circuit_up(self.now);
        }
    }

    pub(crate) fn set_route(&mut self, side: Side, index: u32, metric: Option<Metric>) {
        let target = self.scenario.encoding.target(index);
        if let Some(router) = &mut self.routers[side] {
            router.core.database.set_local(target, metric, self.now);
        }
    }

    pub(crate) fn run_for(&mut self, time: Millis) {
        let end = self.now + time;
        self.turn();
        while let Some(next) = self.next_event().filter(|&next| next <= end) {
            self.now = next;
            self.turn();
        }
        self.now = end;
    }

    /// Runs until neither router has anything to say. The line must be losing nothing.
    pub(crate) fn settle(&mut self) {
        self.settle_within(Millis::MAX);
    }

    /// The same, with a time limit for routers that may be stuck.
    pub(crate) fn settle_within(&mut self, time: Millis) {
        let end = self.now.saturating_add(time);
        self.turn();
        while let Some(next) = self
            .next_event()
            .filter(|&next| next <= end && !self.is_idle())
        {
            self.now = next;
            self.turn();
        }
    }

    pub(crate) fn round_trip(&self) -> Millis {
        self.line.round_trip()
    }

    /// A capture ends at its last frame, so this one shows for how long the link was watched.
    pub(crate) fn mark_end(&mut self) {
        let frame = self.scenario.encoding.other_frame(self.sent[Side::First]);
        self.write_frame(&frame, None);
    }

    pub(crate) fn into_ending(self) -> Ending {
        let held = |router: Option<Speaker>| match router {
            Some(router) => router.core.database.permanent().collect(),
            None => Table::new(),
        };
        Ending {
            is_settled: self.is_idle(),
            heard_false_ack: self.ack_watches.map(|watch| watch.has_seen_false_ack),
            held: self.routers.map(held),
            last_sent: self.last_sent.map(|last_sent| last_sent.table),
        }
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.line.next_time().is_none()
            && self
                .routers
                .iter()
                .all(|router| router.as_ref().is_some_and(Speaker::is_idle))
    }

    pub(super) fn next_event(&self) -> Option<Millis> {
        let timers = self
            .routers
            .iter()
            .flatten()
            .filter_map(Speaker::poll_timeout);
        timers
            .chain(self.line.next_time())
            .min()
            .map(|next| next.max(self.now))
    }

    /// All that happens in one millisecond.
    fn turn(&mut self) {
        while let Some(transit) = self.line.take_due(self.now) {
            match transit {
                Transit::AtTap(datagram) => self.record(&datagram),
                Transit::AtReceiver { to, payload } => {
                    let heard = self.routers[to]
                        .as_mut()
                        .map(|router| router.handle_datagram(&payload, self.now));
                    if let Some(Ok(pdu)) = heard {
                        self.note_heard(to, &pdu);
                    }
                    // A host answers one packet before it reads the next.
                    if self.scenario.is_adverse() {
                        self.transmit(to);
                    }
                }
            }
        }
        self.pause_loss_if_busy();
        for side in Side::BOTH {
            if let Some(router) = &mut self.routers[side] {
                router.handle_timeout(self.now);
            }
            self.transmit(side);
        }
    }

    fn note_heard(&mut self, side: Side, pdu: &Pdu) {
        let false_ack = self.ack_watches[side].note_heard(pdu);
        if let Some(sequence) = false_ack {
            self.recorder.on_false_ack(side, sequence);
        }
    }

    fn record(&mut self, datagram: &Datagram) {
        let encoding = self.scenario.encoding;
        let src = encoding.address(datagram.from);
        let dst = if datagram.is_multicast {
            encoding.group()
        } else {
            encoding.address(datagram.from.peer())
        };
        let frame = encoding.frame(src, dst, datagram.serial, &datagram.payload);
        self.write_frame(&frame, Some(datagram));
    }

    fn write_frame(&mut self, frame: &[u8], datagram: Option<&Datagram>) {
        let time = EPOCH + Span::millis(self.now as i64);
        self.recorder.on_frame(time, frame, datagram);
        self.frames += 1;
    }

    /// Puts a router's outbox on the line.
    fn transmit(&mut self, side: Side) {
        let Some(router) = &mut self.routers[side] else {
            return;
        };
        for transmit in self.injector.intercept(side, router, self.now) {
            let datagram = Datagram {
                from: side,
                is_multicast: self.scenario.multicast || transmit.is_multicast,
                serial: self.sent[side],
                payload: transmit.payload,
            };
            self.sent[side] += 1;
            let may_be_held = side == Side::First && transmit.pdu.is_response();
            let hold = self.hold_next_response.take_if(|_| may_be_held);
            let fate = hold.map_or_else(|| self.draw_fate(), Fate::held_back);
            self.recorder.on_sent(side, &transmit.pdu, self.now);
            self.last_sent[side].note(&transmit.pdu);
            self.ack_watches[side].note_sent(&transmit.pdu, fate);
            self.line.send(datagram, fate, self.now);
        }
    }

    fn draw_fate(&mut self) -> Fate {
        let on_time = Fate::Delivered(Lateness::default());
        if !self.is_circuit_up {
            return Fate::LostAt(0.0);
        }
        if self.now < self.loss_free_until {
            return on_time;
        }
        let is_lost = self.rng.f64() < self.scenario.loss;
        if self.is_calm {
            on_time
        } else if is_lost {
            Fate::LostAt(self.rng.f64())
        } else {
            self.scenario.impairments.draw(&mut self.rng)
        }
    }

    fn pause_loss_if_busy(&mut self) {
        if self.is_idle() {
            self.busy_since = None;
            return;
        }
        let busy_since = *self.busy_since.get_or_insert(self.now);
        let are_all_up = self.is_circuit_up && self.routers.iter().all(Option::is_some);
        // On a long line, the pause starts sooner by the time that an ack takes to come back.
        let lead = self.scenario.delay.map_or(0, |delay| 2 * delay);
        if self.scenario.recovers && self.now + lead >= busy_since + LONGEST_BUSY {
            self.loss_free_until = self.now + lead + LOSS_FREE_TIME;
            if are_all_up {
                self.busy_since = Some(self.loss_free_until);
            }
        } else if !are_all_up && busy_since > self.now {
            // An outage or a restart has wasted the pause, so another one starts at once.
            self.busy_since = Some(0);
        }
    }
}
