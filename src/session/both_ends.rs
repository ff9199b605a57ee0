//! The steps of an exchange that come apart when a packet is seen to leave, and later to arrive.
//!
//! What a packet says of its sender is settled when it leaves. What it does to its receiver waits until it arrives.

use super::admission::{Discard, Inspection};
use super::analysis::Analysis;
use super::content::Content;
use super::context::Context;
use super::exchange::Exchange;
use super::order::{Arrival, Asked};
use super::packet::Packet;
use super::sighting::{Fate, Receipt};
use super::stream::{Procedure, Stream};
use super::transit::{Untaken, Untaking};
use crate::capture::FrameId;
use crate::wire::Role;

impl Exchange<'_> {
    pub(super) fn on_sent(
        &mut self,
        packet: &Packet<'_>,
        fate: Fate,
        inspection: Inspection,
        content: &Content,
    ) -> Analysis {
        self.own.transit().on_sent(fate);
        let analysis = self.on_packet(packet, inspection, content);
        if packet.message.role() == Some(Role::Acknowledge)
            && analysis.inspection.discard.is_none()
            && let Some((reverse, mut cx)) = self.reverse()
            && let Some(untaken) = reverse.transit().on_ack_sent(&packet.message, &cx)
        {
            if untaken.reason == Untaking::Lost {
                cx.note_missed_arrival(untaken.response.stamp);
            }
            reverse.on_arrival(
                &Arrival {
                    stamp: cx.now,
                    ..untaken.response
                },
                untaken.sent_in,
                &mut cx,
            );
        }
        analysis
    }

    pub(super) fn on_received(
        &mut self,
        packet: &Packet<'_>,
        receipt: Receipt,
        inspection: Inspection,
        content: &Content,
    ) -> Analysis {
        self.run_timers();
        let is_overtaken = self.own.transit().on_received(receipt);
        let discard = inspection.discard.or_else(|| self.check_on_arrival(packet));
        let response = Arrival::new(packet, content, Asked::No, None);
        let analysis = match (packet.message.role(), discard, response) {
            (Some(Role::Response), Some(Discard::Replay), Some(response)) => {
                self.own.transit().add_untaken(Untaken {
                    response,
                    sent_in: receipt.sent_in,
                    reason: Untaking::Overtaken,
                });
                Analysis::default()
            }
            (_, Some(_), _) | (Some(Role::Obsolete) | None, ..) => Analysis::default(),
            _ if inspection.is_for_a_host => Analysis::default(),
            (Some(Role::Request), ..) => {
                if let Some((reverse, cx)) = self.reverse() {
                    reverse.transit().has_request_waiting = true;
                    reverse.on_request_received(&cx);
                }
                Analysis::default()
            }
            (Some(Role::Response), _, response) => {
                let (own, mut cx) = self.own();
                match response {
                    Some(response) => own.on_arrival(&response, receipt.sent_in, &mut cx),
                    None => own.table.on_response(content, &mut cx),
                }
                Analysis {
                    answers: self.answer_request(&packet.message),
                    ..Analysis::default()
                }
            }
            (Some(Role::Acknowledge), ..) => self.on_ack_received(packet),
        };
        Analysis {
            is_overtaken,
            inspection: Inspection {
                discard,
                ..inspection
            },
            ..analysis
        }
    }

    fn on_ack_received(&mut self, packet: &Packet<'_>) -> Analysis {
        let is_for_nothing_in_flight = |reverse: &Stream| {
            let ack = &packet.message;
            reverse.transit.as_ref().is_some_and(|transit| {
                // Its response is from before a restart, and the capture has not missed it.
                let is_forgotten = reverse.last_sent(ack).is_none() && transit.has_seen_arrive(ack);
                is_forgotten || transit.is_for_another_response(ack)
            })
        };
        if self
            .reverse
            .as_deref()
            .is_some_and(is_for_nothing_in_flight)
        {
            return Analysis::default();
        }
        Analysis::of_ack(self.match_ack(&packet.message))
    }

    /// The link may have reordered the counters, which is not the sender's fault.
    fn check_on_arrival(&mut self, packet: &Packet<'_>) -> Option<Discard> {
        match self
            .own
            .transit()
            .authentication
            .check_counter(packet, &self.shared.timers)
        {
            Some((_, discard)) => discard,
            None => self
                .own
                .authentication
                .check_ack(packet, &self.reverse.as_ref()?.authentication),
        }
    }
}

impl Stream {
    fn on_arrival(&mut self, response: &Arrival, sent_in: FrameId, cx: &mut Context<'_>) {
        let transit = self.transit();
        let place = transit.place_of(response.sequence, sent_in);
        let is_newest = transit.order.on_arrival(response, place, cx);
        if let (Some(fragment), Procedure::Demand(_, reassembly)) =
            (response.fragment.filter(|_| is_newest), &mut self.procedure)
        {
            reassembly.on_new_update_received(response.sequence, fragment, cx);
        }
        self.receive(response, cx);
    }
}
