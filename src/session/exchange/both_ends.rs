//! The steps of an exchange that come apart when a packet is seen to leave, and later to arrive.
//!
//! What a packet says of its sender is settled when it leaves. What it does to its receiver waits until it arrives.

use super::message::Exchange;
use crate::session::admission::{Discard, Inspection, check_ack};
use crate::session::analysis::Analysis;
use crate::session::content::Content;
use crate::session::log::Sending;
use crate::session::packet::Packet;
use crate::session::sighting::{Fate, Receipt};
use crate::wire::Role;

impl Exchange<'_> {
    pub(crate) fn on_sent(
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
        {
            reverse.on_ack_sent(&packet.message, fate, &mut cx);
        }
        analysis
    }

    pub(crate) fn on_received(
        &mut self,
        packet: &Packet<'_>,
        receipt: Receipt,
        inspection: Inspection,
        content: &Content,
    ) -> Analysis {
        self.run_timers();
        let is_overtaken = self.own.transit().on_received(receipt);
        let discard = inspection.discard.or_else(|| self.check_on_arrival(packet));
        let response = Sending::new(packet, content);
        let analysis = match (packet.message.role(), discard, response) {
            (Some(Role::Response), Some(Discard::Replay), Some(response)) => {
                self.own.on_overtaken(response.number(), receipt.sent_in);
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
                    Some(response) => own.on_arrival(response, receipt.sent_in, &mut cx),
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
        if self
            .reverse()
            .is_some_and(|(reverse, cx)| reverse.is_for_earlier_response(&packet.message, &cx))
        {
            return Analysis::default();
        }
        Analysis::of_ack(self.match_ack(&packet.message))
    }

    /// The link may have reordered the counters, which is not the sender's fault.
    fn check_on_arrival(&mut self, packet: &Packet<'_>) -> Option<Discard> {
        match self.own.transit().counter.check(packet, self.timers) {
            Some((_, discard)) => discard,
            None => check_ack(
                &packet.message,
                [self.own.setups.auth(), self.reverse.as_ref()?.setups.auth()],
            ),
        }
    }
}
