//! What a response does to its stream. The sender's side takes it as it is sent, and the receiver's as it is received.

use super::state::{Procedure, Stream};
use crate::capture::FrameId;
use crate::session::sender::rfc1582::WhichUpdate;
use crate::session::{
    Asked, Classified, Content, Context, Estimate, Fact, Occasion, Packet, Position, Response,
    ResponseKind, SHORTEST_TIMER, Sending, SentResponse,
};
use crate::wire::Message;

/// What a response may be in answer to.
#[derive(Clone, Copy, Default)]
pub(crate) struct PeerState {
    pub has_request_waiting: bool,
    pub route_changes: u64,
}

impl Stream {
    /// Returns the first sending of what the response sends again, if it does.
    pub(in crate::session) fn on_response(
        &mut self,
        packet: &Packet<'_>,
        content: &Content,
        peer: PeerState,
        cx: &mut Context<'_>,
    ) -> Option<FrameId> {
        if !content.routes.is_empty() {
            self.first_update.get_or_insert(packet.stamp);
        }
        if let Procedure::Plain(sender) = &mut self.procedure {
            sender.on_response(packet, content, &mut self.table, cx);
            if !packet.sighting.is_in_transit() {
                self.table.on_response(content, cx);
            }
            return None;
        }
        let mut sending = Sending::new(packet, content)?;
        sending.asked = std::mem::replace(&mut self.asked, Asked::No);
        sending.since_request = self.last_request.map(|when| cx.since(when));
        self.on_sent(&mut sending, peer, cx)
    }

    /// Takes a response as it is sent. With only one capture, it is also taken to be received at once.
    pub(in crate::session) fn on_sent(
        &mut self,
        sending: &mut Sending,
        peer: PeerState,
        cx: &mut Context<'_>,
    ) -> Option<FrameId> {
        self.log.run_timers(self.order.newest(), cx);
        let estimate = self.order.estimate(sending, &self.log, cx.timers);
        sending.position = estimate.position;
        let occasion = Occasion {
            answers_request: peer.has_request_waiting,
            follows_peers_change: peer.route_changes != self.peers_route_changes,
            arrived: estimate.arrived,
            is_doubled: estimate.is_doubled,
        };
        self.peers_route_changes = peer.route_changes;
        let unacknowledged_flush = self.unacknowledged_flush();
        let (classified, update) = self.classify(sending, occasion, cx)?;
        if classified.kind != ResponseKind::New || sending.flush || unacknowledged_flush.is_some() {
            cx.emit(Fact::Response(Response {
                sequence: sending.sequence,
                flush: sending.flush,
                fragment: sending.fragment,
                routes: sending.content.routes.len(),
                kind: classified.kind,
                unacknowledged_flush: unacknowledged_flush.and(self.unacknowledged_flush()),
            }));
        }
        if update == Some(WhichUpdate::None) {
            return None;
        }
        self.note_resend(sending, classified, &estimate, cx);
        self.repeats
            .on_response(sending, occasion, classified, &self.log, &self.table, cx);
        let is_prompted = classified.resent.is_some()
            || occasion.answers_request
            || sending.follows_own_request();
        let may_be_shutdown = sending.is_empty_flush() && !is_prompted;
        self.activity.empty_flush = may_be_shutdown.then_some(cx.now.frame);

        self.follow_order(sending, estimate, cx);
        let begins_update = update == Some(WhichUpdate::New);
        if let (true, Procedure::Demand(_, reassembly)) = (begins_update, &mut self.procedure) {
            reassembly.on_new_update_sent(sending.sequence);
        }
        if !sending.is_in_transit() {
            if begins_update {
                self.on_new_update_received(sending, cx);
            }
            self.on_received(sending, cx);
        }
        self.follow_missed_response(cx);
        classified.resent.map(|resent| resent.first)
    }

    /// Applies a response to the receiver's table.
    pub(super) fn on_received(&mut self, response: &Sending, cx: &mut Context<'_>) {
        if let (Procedure::Demand(_, reassembly), Some(fragment)) =
            (&mut self.procedure, response.fragment)
        {
            reassembly.on_fragment(response.sequence, fragment, &response.content, cx);
            if let Some(fragments) = reassembly.take_whole(response.sequence, cx) {
                self.table.on_whole_update(&fragments, cx);
            }
            return;
        }
        if response.flush {
            self.table.on_flush(cx);
        }
        if response.content.is_truncated {
            self.table.on_unknown_routes(cx);
        }
        self.table.on_response(&response.content, cx);
    }

    /// To be called before [`Stream::on_received`], for the first fragment of an RFC 1582 update.
    pub(super) fn on_new_update_received(&mut self, first: &Sending, cx: &Context<'_>) {
        if let (Procedure::Demand(_, reassembly), Some(fragment)) =
            (&mut self.procedure, first.fragment)
        {
            reassembly.on_new_update_received(first.sequence, fragment, cx);
        }
    }

    pub(in crate::session) fn on_discarded_response(
        &mut self,
        message: &Message<'_>,
        cx: &mut Context<'_>,
    ) {
        if let Procedure::Plain(sender) = &mut self.procedure {
            sender.on_discarded_response(*cx.now);
        }
        self.discarded = message.sequence();
        if let Some(sequence) = self.discarded {
            self.log.numbering.on_discarded(sequence, cx);
        }
    }

    /// The receiver may have got a response that the capture lacks, and any route may have been in it.
    pub(super) fn follow_missed_response(&mut self, cx: &mut Context<'_>) {
        if let Procedure::Triggered(sender) = &mut self.procedure
            && sender.take_missed_response()
        {
            self.table.on_unknown_routes(cx);
            self.late.on_missed_response(cx.now.frame);
        }
    }

    /// Takes a response whose position in the sender's order is final.
    pub(super) fn on_decided(&mut self, sending: &Sending, cx: &mut Context<'_>) {
        self.forgot_before = self.order.on_decided(sending, cx).or(self.forgot_before);
        self.table.on_sent(sending);
        if !sending.is_in_transit() {
            self.late.on_received(sending, &self.table);
        }
    }

    /// Whether a flush that passed for the resend of an acknowledged one has turned out to follow a restart.
    pub(super) fn is_unnoticed_restart(&self, decided: &Sending, newest: Position) -> bool {
        let has_passed_for_resend = |response: &SentResponse| {
            response.first.stamp.frame < decided.stamp.frame && response.ack.is_some()
        };
        let response = self.log.get(decided.response);
        decided.flush
            && decided.position.incarnation > newest.incarnation
            && response.is_some_and(has_passed_for_resend)
    }

    /// Forgets the late responses whose routes have been corrected, once there are many.
    pub(super) fn forget_corrected(&mut self, cx: &mut Context<'_>) {
        if self.late.are_many(&self.table) {
            let kept = self.late.latest_table_start();
            for harm in self.late.take_set_right(&self.table, kept) {
                cx.emit(Fact::SetRight(harm));
            }
        }
    }

    /// Has the dialect's sender classify the response and log it (RFC 2091 section 4.2, RFC 1582 section 2.8).
    fn classify(
        &mut self,
        sending: &mut Sending,
        occasion: Occasion,
        cx: &mut Context<'_>,
    ) -> Option<(Classified, Option<WhichUpdate>)> {
        let (log, table) = (&mut self.log, &mut self.table);
        match (&mut self.procedure, sending.fragment) {
            (Procedure::Triggered(sender), None) => {
                Some((sender.on_response(sending, occasion, log, table, cx), None))
            }
            (Procedure::Demand(sender, _), Some(fragment)) => {
                let (classified, update) = sender.on_response(sending, fragment, occasion, log, cx);
                Some((classified, Some(update)))
            }
            _ => None,
        }
    }

    fn note_resend(
        &mut self,
        sending: &mut Sending,
        classified: Classified,
        estimate: &Estimate,
        cx: &mut Context<'_>,
    ) {
        let Some(resent) = classified.resent else {
            return;
        };
        self.stats.resends += 1;
        self.stats.resend_intervals.add(resent.interval);
        let is_by_timer =
            resent.interval >= SHORTEST_TIMER && !estimate.is_doubled && !estimate.is_copy_of_acked;
        if let Some(stale) = classified.stale
            && is_by_timer
            && !estimate.may_follow_restart
        {
            sending.is_stale_resend = true;
            self.log.revise(sending);
            cx.emit(Fact::ResentStale {
                number: sending.number(),
                stale,
            });
        }
    }

    /// Records the response's routes in the sender's order. While that is in doubt, the likeliest order is used.
    fn follow_order(&mut self, sending: &Sending, estimate: Estimate, cx: &mut Context<'_>) {
        self.forget_corrected(cx);
        if estimate.is_sure() {
            return self.on_decided(sending, cx);
        }
        self.order.add(sending.clone(), estimate);
        self.table.take_back_doubtful();
        while let Some(decided) = self.order.take_decided() {
            self.log.revise(&decided);
            if self.is_unnoticed_restart(&decided, self.order.newest())
                && let Procedure::Triggered(sender) = &mut self.procedure
            {
                sender.on_restart(decided.stamp.frame, &mut self.log, cx);
            }
            self.on_decided(&decided, cx);
        }
        for undecided in self.order.undecided() {
            self.table.on_sent_in_doubt(&undecided);
        }
    }
}
