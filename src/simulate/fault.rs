//! Ways for a router to misbehave. Each is a short script, played once the link is quiet.
//!
//! The speakers stay correct. A saboteur between them and the line does the damage.

use super::pdu::{Mark, Pdu, Target};
use super::router::Core;
use super::scenario::wind_down;
use super::world::World;
use super::{Millis, SECOND, Scenario};
use crate::wire::{Dialect, Metric, Sequence};
use Act::{Ask, Grow, Offer, Persist, Renumber, Replay, Restart, Return, Settle, Start, Wait};

#[derive(Debug)]
pub(crate) struct Fault {
    /// The finding that it earns.
    pub rule: &'static str,
    /// `None` if both dialects can have it.
    pub dialect: Option<Dialect>,
    pub(super) first_sequence: Option<Sequence>,
    script: &'static [Act],
}

/// The first router acts, unless it says otherwise.
#[derive(Debug)]
enum Act {
    /// Offers a new route with this metric, or changes it.
    Offer(u8),
    /// Adds more routes than one packet holds.
    Grow,
    /// Offers one of the peer's own routes back.
    Return,
    /// The second router asks for the table.
    Ask,
    Restart,
    /// Moves the sequence counter.
    Renumber(i16),
    /// Never gives up.
    Persist,
    Start(Sabotage),
    /// Sends again the response that `Sabotage::Record` kept.
    Replay,
    Settle,
    /// In seconds.
    Wait(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sabotage {
    DropAcks,
    DropOneAck,
    AddAck,
    ClearFlushInAcks,
    DropResponses,
    ClearFlushInResponses,
    FollowFlush,
    FillFlush,
    Record,
    ZeroFragment,
    /// For this many seconds.
    DropLastFragment(u64),
    Overfill,
    Metric17,
    CutShort,
    UpdateVersion2,
}

const TRIGGERED: Option<Dialect> = Some(Dialect::Triggered);
const DEMAND: Option<Dialect> = Some(Dialect::Demand);

const fn fault(rule: &'static str, dialect: Option<Dialect>, script: &'static [Act]) -> Fault {
    Fault {
        rule,
        dialect,
        first_sequence: None,
        script,
    }
}

pub(crate) static FAULTS: &[Fault] = &[
    fault(
        "missing-ack",
        None,
        &[Start(Sabotage::DropAcks), Offer(1), Wait(30)],
    ),
    fault(
        "stale-retransmission",
        None,
        &[
            Offer(1),
            Settle,
            Start(Sabotage::Record),
            Offer(3),
            Settle,
            Offer(5),
            Settle,
            Replay,
            Wait(1),
            Offer(7),
            Settle,
        ],
    ),
    fault(
        "retransmission",
        None,
        &[Start(Sabotage::DropOneAck), Offer(1), Settle],
    ),
    fault(
        "spurious-retransmission",
        None,
        &[
            Start(Sabotage::Record),
            Offer(1),
            Settle,
            Wait(5),
            Replay,
            Settle,
        ],
    ),
    fault(
        "pending-at-end",
        None,
        &[Start(Sabotage::DropAcks), Offer(1), Wait(3)],
    ),
    fault(
        "unanswered-request",
        None,
        &[Start(Sabotage::DropResponses), Ask, Wait(30)],
    ),
    fault(
        "unexpected-ack",
        None,
        &[Start(Sabotage::AddAck), Offer(1), Settle],
    ),
    fault(
        "endless-retransmission",
        None,
        &[Persist, Start(Sabotage::DropAcks), Offer(1), Wait(200)],
    ),
    fault(
        "flush-mismatch",
        TRIGGERED,
        &[Start(Sabotage::ClearFlushInAcks), Ask, Settle],
    ),
    fault(
        "missing-flush",
        TRIGGERED,
        &[Start(Sabotage::ClearFlushInResponses), Ask, Wait(18)],
    ),
    fault(
        "early-update",
        TRIGGERED,
        &[Offer(1), Settle, Start(Sabotage::FollowFlush), Ask, Settle],
    ),
    fault(
        "flush-with-routes",
        TRIGGERED,
        &[
            Offer(1),
            Settle,
            Grow,
            Settle,
            Start(Sabotage::FillFlush),
            Restart,
            Settle,
        ],
    ),
    Fault {
        first_sequence: Some(Sequence(u16::MAX - 2)),
        ..fault(
            "sequence-wrap",
            None,
            &[Offer(1), Settle, Offer(3), Settle, Offer(5), Settle],
        )
    },
    fault(
        "sequence-reuse",
        None,
        &[Offer(1), Settle, Wait(5), Renumber(-1), Offer(3), Settle],
    ),
    fault(
        "sequence-gap",
        None,
        &[Offer(1), Settle, Renumber(3), Offer(3), Settle],
    ),
    fault(
        "sequence-regression",
        TRIGGERED,
        &[Wait(200), Renumber(-200), Offer(1), Settle],
    ),
    fault(
        "peer-restart",
        TRIGGERED,
        &[Offer(1), Settle, Restart, Settle],
    ),
    fault(
        "bad-fragment",
        DEMAND,
        &[Start(Sabotage::ZeroFragment), Offer(1), Settle],
    ),
    fault(
        "reassembly-timeout",
        DEMAND,
        &[Start(Sabotage::DropLastFragment(24)), Grow, Settle],
    ),
    fault(
        "incomplete-update",
        DEMAND,
        &[Start(Sabotage::DropLastFragment(60)), Grow, Wait(45)],
    ),
    fault(
        "malformed-packet",
        None,
        &[Start(Sabotage::CutShort), Offer(1), Settle],
    ),
    fault(
        "bad-update-header",
        TRIGGERED,
        &[Start(Sabotage::UpdateVersion2), Offer(1), Settle],
    ),
    fault(
        "too-many-entries",
        None,
        &[Start(Sabotage::Overfill), Grow, Settle],
    ),
    fault(
        "bad-route",
        None,
        &[Start(Sabotage::Metric17), Offer(1), Settle],
    ),
    fault("split-horizon", None, &[Return, Settle]),
    fault(
        "route-expired",
        TRIGGERED,
        &[Offer(1), Settle, Restart, Settle],
    ),
];

impl Fault {
    pub(crate) fn sets_counter(&self) -> bool {
        self.first_sequence.is_some()
    }

    pub(super) fn play(&self, world: &mut World<'_>) {
        let Target(unused) = world.scenario.first_unused();
        for act in self.script {
            let now = world.now;
            let [Some(first), Some(second)] = &mut world.routers else {
                return;
            };
            match *act {
                Offer(metric) => world.set_route(0, Target(unused + 1), Some(Metric(metric))),
                Grow => (0..=first.core.routes_a_packet as u32).for_each(|more| {
                    world.set_route(0, Target(unused + 2 + more), Some(Metric(1)))
                }),
                Return => {
                    world.set_route(1, Target(unused + 1), Some(Metric(1)));
                    world.settle();
                    world.set_route(0, Target(unused + 1), Some(Metric(2)));
                }
                Ask => second.core.ask(now),
                Restart => {
                    world.restart(0);
                    wind_down(world);
                }
                Renumber(steps) => first.core.counter.0 = first.core.counter.0.plus(steps as u16),
                Persist => first.core.patience = u32::MAX,
                Start(sabotage) => {
                    (world.saboteur.sabotage, world.saboteur.since) = (Some(sabotage), now)
                }
                Replay => first.core.outbox.extend(world.saboteur.recorded.clone()),
                Settle => world.settle(),
                Wait(seconds) => world.run_for(seconds * SECOND),
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Saboteur {
    sabotage: Option<Sabotage>,
    since: Millis,
    recorded: Option<Pdu>,
}

impl Saboteur {
    /// Empties a router's outbox. Gives each packet as its receiver reads it, if it can, and as octets.
    pub(super) fn intercept(
        &mut self,
        side: usize,
        core: &mut Core,
        scenario: &Scenario,
        now: Millis,
    ) -> Vec<(Option<Pdu>, Vec<u8>)> {
        let mut sent = Vec::new();
        for pdu in std::mem::take(&mut core.outbox) {
            let is_response = side == 0 && matches!(pdu, Pdu::Response { .. });
            let pdus = match pdu {
                Pdu::Ack { sequence, mark } if side == 1 => self.spoil_ack(sequence, mark),
                _ if is_response => self.spoil_response(pdu, core, now),
                _ => vec![pdu],
            };
            for pdu in pdus {
                let mut payload = scenario.carrier.payload(scenario.dialect, &pdu);
                let is_garbled = is_response && self.garble(&mut payload);
                sent.push(((!is_garbled).then_some(pdu), payload));
            }
        }
        sent
    }

    fn once(&mut self, sabotage: Sabotage) -> bool {
        self.sabotage
            .take_if(|active| *active == sabotage)
            .is_some()
    }

    fn spoil_ack(&mut self, sequence: Sequence, mark: Mark) -> Vec<Pdu> {
        let sabotage = self.sabotage;
        match sabotage {
            Some(Sabotage::DropAcks) => Vec::new(),
            Some(Sabotage::ClearFlushInAcks) => vec![Pdu::Ack {
                sequence,
                mark: Mark::Flush(false),
            }],
            _ if self.once(Sabotage::DropOneAck) => Vec::new(),
            _ if self.once(Sabotage::AddAck) => [sequence, sequence.plus(500)]
                .map(|sequence| Pdu::Ack { sequence, mark })
                .into(),
            _ => vec![Pdu::Ack { sequence, mark }],
        }
    }

    fn spoil_response(&mut self, pdu: Pdu, core: &mut Core, now: Millis) -> Vec<Pdu> {
        let Pdu::Response {
            sequence,
            mut mark,
            mut routes,
        } = pdu
        else {
            return vec![pdu];
        };
        let own_route = || core.database.local().last().into_iter().collect();
        match (self.sabotage, mark) {
            (Some(Sabotage::DropResponses), _) => return Vec::new(),
            (Some(Sabotage::DropLastFragment(seconds)), Mark::Fragment(number, count))
                if number == count && now < self.since + seconds * SECOND =>
            {
                return Vec::new();
            }
            (Some(Sabotage::ClearFlushInResponses), _) => mark = Mark::Flush(false),
            (_, Mark::Flush(true)) if self.once(Sabotage::FillFlush) => routes = own_route(),
            (_, Mark::Flush(true)) if self.once(Sabotage::FollowFlush) => {
                // Or a capture at the receiver would see the ack come first.
                self.sabotage = Some(Sabotage::DropOneAck);
                let early = Pdu::Response {
                    routes: own_route(),
                    sequence: core.counter.take(),
                    mark: Mark::Flush(false),
                };
                return vec![
                    Pdu::Response {
                        sequence,
                        mark,
                        routes,
                    },
                    early,
                ];
            }
            (_, Mark::Fragment(_, count)) if self.once(Sabotage::ZeroFragment) => {
                mark = Mark::Fragment(0, count)
            }
            _ if self.once(Sabotage::Overfill) => routes.push(routes[0]),
            _ if self.once(Sabotage::Metric17) => routes
                .iter_mut()
                .take(1)
                .for_each(|route| route.1 = Metric(17)),
            _ if self.once(Sabotage::Record) => {
                self.recorded = Some(Pdu::Response {
                    sequence,
                    mark,
                    routes: routes.clone(),
                })
            }
            _ => {}
        }
        vec![Pdu::Response {
            sequence,
            mark,
            routes,
        }]
    }

    fn garble(&mut self, payload: &mut Vec<u8>) -> bool {
        if self.once(Sabotage::CutShort) {
            payload.pop();
        } else if self.once(Sabotage::UpdateVersion2) {
            // IPX's operation is two octets and starts with a zero; RIP's header is four.
            let update_version = if payload[0] == 0 { 2 } else { 4 };
            payload[update_version] = 2;
        } else {
            return false;
        }
        true
    }
}
