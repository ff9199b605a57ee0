//! Damages packets between a router and the line, as a fault's script says.

use super::encoding::Encoding;
use super::fault::Damage;
use super::line::Packet;
use super::scenario::Scenario;
use super::side::Side;
use crate::speaker::{Core, Mark, Millis, Pdu, Route, SECOND};
use crate::wire::{Metric, Sequence, UpdateHeader};

#[derive(Default)]
pub(crate) struct Injector {
    damage: Option<Damage>,
    since: Millis,
    pub recorded: Option<Pdu>,
}

impl Injector {
    pub(super) fn start(&mut self, damage: Damage, now: Millis) {
        self.damage = Some(damage);
        self.since = now;
    }

    /// Empties a router's outbox.
    pub(super) fn intercept(
        &mut self,
        side: Side,
        core: &mut Core,
        scenario: &Scenario,
        now: Millis,
    ) -> Vec<Packet> {
        let mut sent = Vec::new();
        for pdu in std::mem::take(&mut core.outbox) {
            let is_response = side == Side::First && matches!(pdu, Pdu::Response { .. });
            let pdus = match pdu {
                Pdu::Ack { sequence, mark } if side == Side::Second => {
                    self.damage_ack(sequence, mark)
                }
                Pdu::Response {
                    sequence,
                    mark,
                    routes,
                } if is_response => self.damage_response(sequence, mark, routes, core, now),
                _ => vec![pdu],
            };
            for pdu in pdus {
                let mut packet = Packet {
                    payload: scenario.encoding.payload(
                        scenario.dialect,
                        scenario.implementation,
                        &pdu,
                    ),
                    pdu: Some(pdu),
                };
                if is_response {
                    self.damage_octets(&mut packet, scenario.encoding);
                }
                sent.push(packet);
            }
        }
        sent
    }

    fn damage_ack(&mut self, sequence: Sequence, mark: Mark) -> Vec<Pdu> {
        let ack = |sequence, mark| Pdu::Ack { sequence, mark };
        match self.damage {
            Some(Damage::DropAcks) => Vec::new(),
            Some(Damage::ClearFlushInAcks) => vec![ack(sequence, Mark::Flush(false))],
            Some(Damage::DropOneAck) => {
                self.damage = None;
                Vec::new()
            }
            Some(Damage::AddAck) => {
                self.damage = None;
                vec![ack(sequence, mark), ack(sequence.plus(500), mark)]
            }
            _ => vec![ack(sequence, mark)],
        }
    }

    fn damage_response(
        &mut self,
        sequence: Sequence,
        mark: Mark,
        routes: Vec<Route>,
        core: &mut Core,
        now: Millis,
    ) -> Vec<Pdu> {
        let response = |mark, routes| Pdu::Response {
            sequence,
            mark,
            routes,
        };
        match (self.damage, mark) {
            (Some(Damage::DropResponses), _) => Vec::new(),
            (Some(Damage::DropLastFragment(seconds)), Mark::Fragment(number, count))
                if number == count && now < self.since + seconds * SECOND =>
            {
                Vec::new()
            }
            (Some(Damage::ClearFlushInResponses), _) => vec![response(Mark::Flush(false), routes)],
            (Some(Damage::FollowFlush), Mark::Flush(true)) => {
                // Otherwise a capture at the receiver would show the flush's ack before the early update.
                self.damage = Some(Damage::DropOneAck);
                let early = Pdu::Response {
                    sequence: core.counter.take(),
                    mark: Mark::Flush(false),
                    routes: one_own_route(core),
                };
                vec![response(mark, routes), early]
            }
            _ => {
                let mut pdu = response(mark, routes);
                self.damage_once(&mut pdu, core);
                vec![pdu]
            }
        }
    }

    /// The kinds of damage that end with the first response that they fit.
    fn damage_once(&mut self, pdu: &mut Pdu, core: &Core) {
        let Pdu::Response { mark, routes, .. } = pdu else {
            return;
        };
        match (self.damage, *mark) {
            (Some(Damage::FillFlush), Mark::Flush(true)) => *routes = one_own_route(core),
            (Some(Damage::ZeroFragment), Mark::Fragment(_, count)) => {
                *mark = Mark::Fragment(0, count)
            }
            (Some(Damage::Overfill), _) => routes.push(routes[0]),
            (Some(Damage::Metric17), _) => {
                if let Some((_, metric)) = routes.first_mut() {
                    *metric = Metric(Metric::INFINITY.0 + 1);
                }
            }
            (Some(Damage::Record), _) => self.recorded = Some(pdu.clone()),
            _ => return,
        }
        self.damage = None;
    }

    /// The kinds that leave one response unreadable.
    fn damage_octets(&mut self, packet: &mut Packet, encoding: Encoding) {
        match self.damage {
            Some(Damage::CutShort) => packet.payload.truncate(packet.payload.len() - 1),
            Some(Damage::UpdateVersion2) => {
                packet.payload[encoding.header_offset()] = UpdateHeader::VERSION + 1
            }
            _ => return,
        }
        packet.pdu = None;
        self.damage = None;
    }
}

fn one_own_route(core: &Core) -> Vec<Route> {
    core.database.local().last().into_iter().collect()
}
