//! A router for the probe to meet: our own speaker, correct or with one flaw.

use std::collections::BTreeSet;

use crate::speaker::{Codec, Mark, Millis, Pdu, Route, SECOND, Settings, Speaker, Target};
use crate::wire::{Header, Message, Metric, Sequence};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    IgnoresRequests,
    IgnoresEmptyRequests,
    SendsBeforeFlushAck,
    SendsNoAcks,
    ClearsFlushInAcks,
    AcksOnce,
    RefusesWrap,
    TakesAnyUpdateVersion,
    TakesAnyFlush,
    TakesAnyKey,
    TakesReplays,
    AppliesEachFragment,
    NeverAsksAgain,
    JoinsUpdates,
    NeedsFragmentsInOrder,
    NeverResends,
    IgnoresAcksAfterResend,
    ResendsStaleRoutes,
    OffersRoutesBack,
    DoesNotPoison,
    SendsTableOnce,
    RepeatsItself,
    IgnoresWithdrawals,
    IgnoresFlushes,
}

const PLAIN_INTERVAL: Millis = 30 * SECOND;

pub(super) struct Router {
    pub speaker: Speaker,
    flaw: Option<Flaw>,
    heard: Vec<Pdu>,
    /// What the router has sent since the latest request.
    sent: Vec<Pdu>,
    requests: usize,
    latest_response: Option<Pdu>,
    /// Every route that the router was ever offered.
    learned: BTreeSet<Route>,
    next_repeat: Millis,
}

impl Router {
    pub(super) fn new(
        settings: Settings,
        codec: Codec,
        routes: &[Route],
        flaw: Option<Flaw>,
    ) -> Self {
        let mut speaker = Speaker::new(settings, codec, Sequence(7));
        speaker.power_on(routes, 0);
        Self {
            speaker,
            flaw,
            heard: Vec::new(),
            sent: Vec::new(),
            requests: 0,
            latest_response: None,
            learned: BTreeSet::new(),
            next_repeat: PLAIN_INTERVAL,
        }
    }

    pub(super) fn deadline(&self) -> Millis {
        self.speaker
            .poll_timeout()
            .map_or(self.next_repeat, |due| due.min(self.next_repeat))
    }

    pub(super) fn receive(&mut self, payload: &[u8], now: Millis) {
        let Some(flaw) = self.flaw else {
            let _ = self.speaker.handle_datagram(payload, now);
            return;
        };
        let Some(pdu) = self.decode(flaw, payload) else {
            return;
        };
        let taken = self.distort_heard(flaw, pdu.clone());
        self.learned
            .extend(pdu.routes().iter().filter(|route| route.1.is_reachable()));
        if pdu == Pdu::Request {
            self.sent.clear();
            self.requests += 1;
        }
        if flaw == Flaw::AppliesEachFragment {
            pdu.routes()
                .iter()
                .for_each(|&route| self.speaker.core.database.learn(route, now));
        }
        self.heard.push(pdu);
        if let Some(pdu) = taken {
            // The message is signed afresh, so that a router with any flaw also takes replays.
            let payload = self.speaker.codec.encode(&pdu, now);
            self.speaker.handle_datagram(&payload, now).unwrap();
        }
    }

    /// Skips one of the codec's tests, by making the message again without what it would catch.
    fn decode(&mut self, flaw: Flaw, payload: &[u8]) -> Option<Pdu> {
        let codec = &self.speaker.codec;
        let message = Message::decode(codec.encoding.protocol(), payload);
        let is_signed = codec
            .signer
            .as_ref()
            .is_none_or(|signer| signer.has_signed(&message));
        let mut draft = codec.draft(&Pdu::Request);
        draft.command = message.command?;
        draft.header = message.header;
        draft.entries = message.entries().collect();
        match (flaw, &mut draft.header) {
            (Flaw::TakesAnyUpdateVersion, Some(Header::Update(header))) => header.version = 1,
            (Flaw::TakesAnyFlush, Some(Header::Update(header))) => header.flush &= 1,
            (Flaw::IgnoresEmptyRequests, _)
                if message.sequence().is_none() && draft.entries.is_empty() =>
            {
                return None;
            }
            _ => {}
        }
        let mut unsigned = Codec::new(codec.encoding, codec.dialect);
        unsigned
            .decode(&draft.emit())
            .ok()
            .filter(|_| is_signed || flaw == Flaw::TakesAnyKey)
    }

    fn distort_heard(&self, flaw: Flaw, mut pdu: Pdu) -> Option<Pdu> {
        let previous = self.heard.iter().rfind(|heard| heard.is_response());
        let is_repeat = pdu.is_response() && previous == Some(&pdu);
        let was_resent = |ack: &Pdu| {
            self.sent
                .iter()
                .filter(|sent| sent.ack().as_ref() == Some(ack))
                .count()
                > 1
        };
        match (flaw, &mut pdu) {
            (Flaw::IgnoresRequests, Pdu::Request) => return None,
            (Flaw::AcksOnce, _) if is_repeat => return None,
            (
                Flaw::RefusesWrap,
                Pdu::Response {
                    sequence: Sequence(0),
                    ..
                },
            ) => return None,
            (Flaw::IgnoresAcksAfterResend, ack) if was_resent(ack) => return None,
            (
                Flaw::NeedsFragmentsInOrder,
                Pdu::Response {
                    mark: Mark::Fragment(2, _),
                    routes,
                    ..
                },
            ) => routes.clear(),
            (
                Flaw::JoinsUpdates,
                Pdu::Response {
                    mark: mark @ Mark::Fragment(1, 2),
                    routes,
                    ..
                },
            ) => {
                *mark = Mark::Fragment(1, 1);
                routes.extend(previous?.routes());
            }
            (Flaw::IgnoresWithdrawals, Pdu::Response { routes, .. }) => {
                routes.extend(&self.learned)
            }
            (Flaw::IgnoresFlushes, Pdu::Response { mark, .. }) if previous.is_some() => {
                *mark = Mark::Flush(false)
            }
            _ => {}
        }
        Some(pdu)
    }

    /// The datagrams that the router sends now.
    pub(super) fn transmit(&mut self, now: Millis) -> Vec<Vec<u8>> {
        self.speaker.handle_timeout(now);
        let mut pdus = Vec::new();
        while let Some(transmit) = self.speaker.poll_transmit(now) {
            pdus.extend(self.distort_sent(transmit.pdu.clone()));
            self.sent.push(transmit.pdu);
        }
        if now >= self.next_repeat {
            self.next_repeat = now + PLAIN_INTERVAL;
            let repeat = self.latest_response.clone();
            pdus.extend(repeat.filter(|_| self.flaw == Some(Flaw::RepeatsItself)));
        }
        self.latest_response = pdus
            .iter()
            .rfind(|pdu| pdu.is_response())
            .cloned()
            .or(self.latest_response.take());
        pdus.iter()
            .map(|pdu| self.speaker.codec.encode(pdu, now))
            .collect()
    }

    fn distort_sent(&mut self, mut pdu: Pdu) -> Vec<Pdu> {
        let Some(flaw) = self.flaw else {
            return vec![pdu];
        };
        let is_resend = pdu.is_response() && self.sent.iter().any(|sent| sent.ack() == pdu.ack());
        let is_ours = |target: Target| self.learned.iter().any(|route| route.0 == target);
        let undone = |sent: &&Pdu| {
            let mut routes = sent.routes().iter();
            routes.any(|&(target, metric)| {
                metric.is_reachable() && pdu.metric_of(target) == Some(Metric::INFINITY)
            })
        };
        let stale = self.sent.iter().rfind(undone).cloned();
        match (flaw, &mut pdu) {
            (Flaw::SendsNoAcks, Pdu::Ack { .. }) | (Flaw::NeverAsksAgain, Pdu::Request) => {
                return Vec::new();
            }
            (Flaw::NeverResends, _) if is_resend => return Vec::new(),
            (Flaw::ClearsFlushInAcks, Pdu::Ack { mark, .. }) => *mark = Mark::Flush(false),
            (
                Flaw::SendsBeforeFlushAck,
                Pdu::Response {
                    mark: Mark::Flush(true),
                    ..
                },
            ) => {
                let sequence = self.speaker.core.counter.take();
                return vec![
                    pdu,
                    Pdu::Response {
                        sequence,
                        mark: Mark::Flush(false),
                        routes: Vec::new(),
                    },
                ];
            }
            (Flaw::ResendsStaleRoutes, _) => {
                return [Some(pdu), stale].into_iter().flatten().collect();
            }
            (Flaw::OffersRoutesBack, Pdu::Response { routes, .. }) => {
                routes
                    .iter_mut()
                    .filter(|route| is_ours(route.0))
                    .for_each(|route| route.1 = Metric(13));
            }
            (Flaw::DoesNotPoison, Pdu::Response { routes, .. }) => {
                routes.retain(|route| !is_ours(route.0))
            }
            (Flaw::SendsTableOnce, Pdu::Response { routes, .. }) if self.requests > 1 => {
                routes.retain(|route| is_ours(route.0))
            }
            _ => {}
        }
        vec![pdu]
    }
}
