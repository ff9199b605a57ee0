//! Damages packets between a router and the line, as a fault's script says.

use super::fault::Damage;
use super::pdu::{Mark, Pdu};
use super::scenario::Scenario;
use super::speaker::Core;
use super::timer::{Millis, SECOND};
use crate::wire::{Metric, Sequence};

#[derive(Default)]
pub(crate) struct Injector {
    pub damage: Option<Damage>,
    pub since: Millis,
    pub recorded: Option<Pdu>,
}

impl Injector {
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
                Pdu::Ack { sequence, mark } if side == 1 => self.damage_ack(sequence, mark),
                _ if is_response => self.damage_response(pdu, core, now),
                _ => vec![pdu],
            };
            for pdu in pdus {
                let mut payload = scenario.encoding.payload(scenario.dialect, &pdu);
                let is_garbled = is_response && self.garble(&mut payload);
                sent.push(((!is_garbled).then_some(pdu), payload));
            }
        }
        sent
    }

    fn once(&mut self, damage: Damage) -> bool {
        self.damage.take_if(|active| *active == damage).is_some()
    }

    fn damage_ack(&mut self, sequence: Sequence, mark: Mark) -> Vec<Pdu> {
        let damage = self.damage;
        match damage {
            Some(Damage::DropAcks) => Vec::new(),
            Some(Damage::ClearFlushInAcks) => vec![Pdu::Ack {
                sequence,
                mark: Mark::Flush(false),
            }],
            _ if self.once(Damage::DropOneAck) => Vec::new(),
            _ if self.once(Damage::AddAck) => [sequence, sequence.plus(500)]
                .map(|sequence| Pdu::Ack { sequence, mark })
                .into(),
            _ => vec![Pdu::Ack { sequence, mark }],
        }
    }

    fn damage_response(&mut self, pdu: Pdu, core: &mut Core, now: Millis) -> Vec<Pdu> {
        let Pdu::Response {
            sequence,
            mut mark,
            mut routes,
        } = pdu
        else {
            return vec![pdu];
        };
        let own_route = || core.database.local().last().into_iter().collect();
        match (self.damage, mark) {
            (Some(Damage::DropResponses), _) => return Vec::new(),
            (Some(Damage::DropLastFragment(seconds)), Mark::Fragment(number, count))
                if number == count && now < self.since + seconds * SECOND =>
            {
                return Vec::new();
            }
            (Some(Damage::ClearFlushInResponses), _) => mark = Mark::Flush(false),
            (_, Mark::Flush(true)) if self.once(Damage::FillFlush) => routes = own_route(),
            (_, Mark::Flush(true)) if self.once(Damage::FollowFlush) => {
                // Otherwise a capture at the receiver would show the flush's ack before the early update.
                self.damage = Some(Damage::DropOneAck);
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
            (_, Mark::Fragment(_, count)) if self.once(Damage::ZeroFragment) => {
                mark = Mark::Fragment(0, count)
            }
            _ if self.once(Damage::Overfill) => routes.push(routes[0]),
            _ if self.once(Damage::Metric17) => routes
                .iter_mut()
                .take(1)
                .for_each(|route| route.1 = Metric(17)),
            _ if self.once(Damage::Record) => {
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
        if self.once(Damage::CutShort) {
            payload.pop();
        } else if self.once(Damage::UpdateVersion2) {
            // IPX's operation is two octets and starts with a zero; RIP's header is four.
            let update_version = if payload[0] == 0 { 2 } else { 4 };
            payload[update_version] = 2;
        } else {
            return false;
        }
        true
    }
}
