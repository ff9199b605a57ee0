//! With a capture at each end, a packet is handled twice: when it leaves, and when it arrives.
//!
//! What a packet says of its sender is settled when it leaves. What it does to its receiver waits until it arrives.

use super::message::Exchange;
use crate::session::{Content, Discard, Fate, Packet, Receipt, Sending, check_ack};

use crate::wire::{Dialect, Role};

impl Exchange<'_> {
    pub(crate) fn on_sent(&mut self, packet: &Packet<'_>, fate: Fate, content: &Content) {
        self.on_leaving(packet, Some(fate), content);
        if self.is_valid(packet, Role::Acknowledge)
            && let Some((reverse, mut cx)) = self.reverse()
        {
            reverse.on_ack_sent(&packet.message, fate, &mut cx);
        }
    }

    /// Takes a packet that leaves while the other capture is not running.
    pub(crate) fn on_unchecked(&mut self, packet: &Packet<'_>, content: &Content) {
        self.on_leaving(packet, None, content);
        if self.is_valid(packet, Role::Acknowledge)
            && let Some((reverse, _)) = self.reverse()
        {
            reverse.transit().is_ack_unchecked = true;
            reverse.repeats.on_unchecked_ack();
        }
    }

    fn on_leaving(&mut self, packet: &Packet<'_>, fate: Option<Fate>, content: &Content) {
        self.own.transit().on_sent(fate);
        self.on_packet(packet, content);
        if self.own.dialect() == Dialect::Plain
            && self.is_valid(packet, Role::Response)
            && !self.shared.analysis.inspection.is_for_a_host
        {
            let size = packet.datagram.packet_len();
            let routes = &mut self.own.transit().lost_routes;
            routes.on_update(content, size, fate, self.now);
        }
    }

    fn is_valid(&self, packet: &Packet<'_>, role: Role) -> bool {
        packet.message.role() == Some(role) && self.discard().is_none()
    }

    pub(crate) fn on_received(&mut self, packet: &Packet<'_>, receipt: Receipt, content: &Content) {
        self.run_timers();
        let discard = self.discard().or_else(|| self.check_on_arrival(packet));
        let analysis = &mut self.shared.analysis;
        analysis.is_overtaken = self.own.transit().on_received(receipt);
        analysis.inspection.discard = discard;
        let response = Sending::new(packet, content);
        match (packet.message.role(), discard, response) {
            (Some(Role::Response), Some(Discard::Replay), Some(response)) => {
                self.own.on_overtaken(response.number(), receipt.sent_in)
            }
            (_, Some(_), _) | (Some(Role::Obsolete) | None, ..) => {}
            _ if analysis.inspection.is_for_a_host => {}
            (Some(Role::Request), ..) => {
                if let Some((reverse, cx)) = self.reverse() {
                    reverse.transit().has_request_waiting = true;
                    reverse.on_request_received(&cx);
                }
            }
            (Some(Role::Response), _, response) => {
                let (own, mut cx) = self.own();
                match response {
                    Some(response) => own.on_arrival(response, receipt.sent_in, &mut cx),
                    None => own.table.on_response(content, &mut cx),
                }
                self.shared.analysis.answers = self.answer_request(&packet.message);
            }
            (Some(Role::Acknowledge), ..) => {
                if self.reverse().is_none_or(|(reverse, cx)| {
                    !reverse.is_for_earlier_response(&packet.message, &cx)
                }) {
                    self.match_ack(&packet.message);
                }
            }
        }
    }

    /// The link may have reordered the counters, which is not the sender's fault.
    fn check_on_arrival(&mut self, packet: &Packet<'_>) -> Option<Discard> {
        match self.own.transit().counter.check(packet, self.timers) {
            Some((_, discard)) => discard,
            None => check_ack(&packet.message, self.auth_kinds()?),
        }
    }
}
