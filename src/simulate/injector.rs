//! Damages packets between a router and the line, as a fault's script says.

use super::fault::Damage;
use super::side::Side;
use crate::speaker::{Core, Mark, Millis, Pdu, Route, SECOND, Speaker, Transmit};
use crate::wire::{Header, Metric, Sequence};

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

    /// Takes all that a router has to send.
    pub(super) fn intercept(
        &mut self,
        side: Side,
        speaker: &mut Speaker,
        now: Millis,
    ) -> Vec<Transmit> {
        let mut sent = Vec::new();
        while let Some(transmit) = speaker.poll_transmit(now) {
            let pdus = match (side, transmit.pdu) {
                (Side::Second, Pdu::Ack { sequence, mark }) if self.damage.is_some() => {
                    self.damage_ack(sequence, mark)
                }
                (
                    Side::First,
                    Pdu::Response {
                        sequence,
                        mark,
                        routes,
                    },
                ) if self.damage.is_some() => {
                    self.damage_response(sequence, mark, routes, &mut speaker.core, now)
                }
                (_, pdu) => {
                    sent.push(Transmit { pdu, ..transmit });
                    continue;
                }
            };
            sent.extend(pdus.into_iter().map(|pdu| Transmit {
                payload: self.encode(&pdu, speaker),
                pdu,
                is_multicast: transmit.is_multicast,
            }));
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

    /// With the kinds of damage that leave one response unreadable.
    fn encode(&mut self, pdu: &Pdu, speaker: &Speaker) -> Vec<u8> {
        let mut draft = speaker.codec.draft(pdu);
        let is_response = matches!(pdu, Pdu::Response { .. });
        let damage = self.damage.take_if(|damage| {
            is_response && matches!(damage, Damage::CutShort | Damage::UpdateVersion2)
        });
        if let (Some(Damage::UpdateVersion2), Some(Header::Update(header))) =
            (damage, &mut draft.header)
        {
            header.version += 1;
        }
        let mut payload = draft.emit();
        if damage == Some(Damage::CutShort) {
            payload.pop();
        }
        payload
    }
}

fn one_own_route(core: &Core) -> Vec<Route> {
    core.database.local().last().into_iter().collect()
}
