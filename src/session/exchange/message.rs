//! A response belongs to its sender's stream. An ack, or a request, also acts on the stream that runs the other way.

use crate::capture::FrameId;
use crate::session::{
    AckMatch, Content, Context, Discard, Fact, Packet, PeerState, QuietPeer, Shared, Sighting,
    Stamp, Stream, Timers, Transmission, check_ack,
};

use crate::wire::{AuthKind, Message, Role};

pub(crate) struct Exchange<'a> {
    /// The stream of the message's sender.
    pub own: &'a mut Stream,
    pub reverse: Option<&'a mut Stream>,
    pub shared: &'a mut Shared,
    pub timers: &'a Timers,
    pub now: Stamp,
}

impl Exchange<'_> {
    pub(crate) fn on_packet(&mut self, packet: &Packet<'_>, content: &Content) {
        self.run_timers();
        self.own.on_message(packet, self.timers);
        if self.discard().is_none() {
            self.check_authentication(packet);
        }
        match self.discard() {
            Some(discard) => self.on_discarded(&packet.message, discard),
            None if self.shared.analysis.inspection.is_for_a_host => {
                self.on_accepted(packet, &Content::default())
            }
            None => self.on_accepted(packet, content),
        }
    }

    /// Why the receiver must discard the present message, as far as is known.
    pub(super) fn discard(&self) -> Option<Discard> {
        self.shared.analysis.inspection.discard
    }

    /// States what the sender's stream leaves open at the end of the capture.
    pub(crate) fn finish(&mut self, quiet: Option<QuietPeer>) {
        self.run_timers();
        let reverse = self.reverse.as_ref();
        let peer = reverse
            .map(|reverse| reverse.as_peer(quiet))
            .unwrap_or_default();
        let (own, mut cx) = self.own();
        own.finish(&peer, &mut cx);
        self.follow_restart();
    }

    /// Replays into this stream what its sender has sent on a new call, before the call was recognized as a redial.
    pub(crate) fn continue_with(&mut self, begun: Stream) {
        let mut sendings: Vec<_> = begun.log.sendings().cloned().collect();
        sendings.sort_by_key(|sending| sending.stamp.frame);
        for mut sending in sendings {
            self.now = sending.stamp;
            self.run_timers();
            let peer = self.peer_state();
            let (own, mut cx) = self.own();
            own.on_sent(&mut sending, peer, &mut cx);
            self.follow_restart();
        }
        self.own.continue_with(begun);
    }

    /// A router that gives up on its peer puts that peer's routes in hold-down (RFC 2091 section 6.3).
    pub(super) fn run_timers(&mut self) {
        let (own, cx) = self.own();
        let sender_gave_up = own.run_give_up_timers(&cx);
        let mut receiver_gave_up = None;
        if let Some((reverse, mut cx)) = self.reverse() {
            reverse.run_receiver_timers(sender_gave_up, &mut cx);
            receiver_gave_up = reverse.run_give_up_timers(&cx);
        }
        let (own, mut cx) = self.own();
        own.run_receiver_timers(receiver_gave_up, &mut cx);
    }

    /// The part of admission that needs the sender's earlier messages, and its peer's.
    fn check_authentication(&mut self, packet: &Packet<'_>) {
        if let Some((fall, discard)) = self.own.counter.check(packet, self.timers) {
            let inspection = &mut self.shared.analysis.inspection;
            inspection.counter_fall = Some(fall);
            inspection.discard = discard;
        } else if let Some(kinds) = self.auth_kinds() {
            self.shared.analysis.inspection.discard = check_ack(&packet.message, kinds);
        }
    }

    /// How the sender and its peer authenticate, if the peer is known.
    #[inline]
    pub(super) fn auth_kinds(&self) -> Option<[AuthKind; 2]> {
        Some([self.own.setups.auth(), self.reverse.as_ref()?.setups.auth()])
    }

    fn on_accepted(&mut self, packet: &Packet<'_>, content: &Content) {
        let message = &packet.message;
        self.own.first_heard.get_or_insert(self.now.frame);
        match message.role() {
            Some(Role::Request) => self.on_request(packet),
            Some(Role::Response) => self.on_response(packet, content),
            Some(Role::Acknowledge) => self.on_ack(message, packet.sighting),
            Some(Role::Obsolete) | None => {}
        }
    }

    fn on_request(&mut self, packet: &Packet<'_>) {
        let (own, cx) = self.own();
        own.stats.requests += 1;
        let resends = own.on_request(Transmission::of(packet), &cx);
        if let Some((reverse, cx)) = self.reverse() {
            reverse.on_request_sent(&cx);
            if !packet.sighting.is_in_transit() {
                reverse.on_request_received(&cx);
            }
        }
        self.shared.analysis.resends = resends;
    }

    fn on_response(&mut self, packet: &Packet<'_>, content: &Content) {
        let mut peer = self.peer_state();
        if packet.sighting.is_in_transit() {
            let transit = self.own.transit();
            peer.has_request_waiting = transit.has_request_waiting;
            // RFC 2091 wants a flush for an answer.
            transit.has_request_waiting &= packet.message.flush() == Some(false);
        }
        let poisoning = self
            .reverse
            .as_deref()
            .filter(|reverse| reverse.first_update.is_some())
            .and_then(|reverse| self.own.note_poisoned(content, reverse, self.now.frame));
        if let Some(poisoning) = poisoning
            && let Some((_, mut cx)) = self.reverse()
        {
            cx.emit(Fact::Poisoned(poisoning));
        }
        let (own, mut cx) = self.own();
        own.stats.responses += 1;
        self.shared.analysis.resends = own.on_response(packet, content, peer, &mut cx);
        if !packet.sighting.is_in_transit() {
            self.shared.analysis.answers = self.answer_request(&packet.message);
        }
        self.follow_restart();
    }

    /// Returns the request that a response answers. RFC 2091 wants a flush for that; RFC 1582 takes any response.
    pub(super) fn answer_request(&mut self, response: &Message<'_>) -> Option<FrameId> {
        let (reverse, mut cx) = self.reverse()?;
        if response.flush() == Some(false) {
            reverse.requester.on_response_without_flush(&cx);
            return None;
        }
        reverse.requester.on_answer(&mut cx)
    }

    /// A router that restarts has lost its peer's routes.
    fn follow_restart(&mut self) {
        if let Some(before) = self.own.take_restart()
            && let Some((reverse, mut cx)) = self.reverse()
        {
            reverse.table.on_restart(before, &mut cx);
        }
    }

    fn on_ack(&mut self, ack: &Message<'_>, sighting: Sighting) {
        let matched = if sighting.is_in_transit() {
            AckMatch::Nothing
        } else {
            self.match_ack(ack)
        };
        let (own, mut cx) = self.own();
        own.stats.acks += 1;
        // The ack shows that the requester got an answer, even one that crossed its request or was not captured.
        let is_of_an_answer = match (ack.flush(), matched) {
            (Some(flush), _) => flush || matched.response().is_some_and(|acked| acked.flush),
            (None, AckMatch::Response(acked)) => !acked.is_repeat,
            (None, AckMatch::Nothing) => false,
            (None, AckMatch::Unknown) => true,
        };
        if is_of_an_answer {
            own.requester.on_answer(&mut cx);
        }
        // In RFC 1582, every update is a whole table.
        if is_of_an_answer || ack.flush().is_none() {
            own.repeats.on_ack_of_table();
        }
        if ack.flush() == Some(true) {
            own.requester.on_ack_of_flush(&cx);
        }
    }

    /// Hands an ack to the stream that sent its response.
    pub(super) fn match_ack(&mut self, ack: &Message<'_>) -> AckMatch {
        let matched = self
            .reverse()
            .and_then(|(reverse, mut cx)| reverse.on_ack(ack, &mut cx))
            .unwrap_or(AckMatch::Unknown);

        if let Some(acked) = matched.response() {
            self.own.stats.fitting_acks +=
                u64::from(acked.was_awaited && acked.after < self.timers.retransmit);
            self.shared.analysis.acks = Some(acked.frame);
            self.shared.analysis.ack_time = Some(acked.after);
        }
        matched
    }

    fn on_discarded(&mut self, message: &Message<'_>, discard: Discard) {
        let (own, mut cx) = self.own();
        match (discard, message.role()) {
            // The capture cut the header, so this may be just what a request is waiting for.
            (Discard::Snapped, Some(Role::Acknowledge)) => {
                own.stats.acks += 1;
                own.requester.on_answer(&mut cx);
            }
            (Discard::Snapped, _) => {
                own.stats.responses += 1;
                if let Some((reverse, mut cx)) = self.reverse() {
                    reverse.requester.on_answer(&mut cx);
                }
            }
            (_, Some(Role::Response)) => {
                own.stats.discarded += 1;
                own.on_discarded_response(message, &mut cx);
            }
            _ => own.stats.discarded += 1,
        }
    }

    fn peer_state(&self) -> PeerState {
        self.reverse
            .as_ref()
            .map_or_else(PeerState::default, |reverse| PeerState {
                has_request_waiting: reverse.requester.unanswered_since().is_some(),
                route_changes: reverse.route_changes(),
            })
    }

    #[inline(always)]
    pub(super) fn own(&mut self) -> (&mut Stream, Context<'_>) {
        let peer_first_heard = self.reverse.as_ref().and_then(|peer| peer.first_heard);
        let cx = self
            .shared
            .context(self.own.id, peer_first_heard, &self.now, self.timers);
        (self.own, cx)
    }

    #[inline(always)]
    pub(super) fn reverse(&mut self) -> Option<(&mut Stream, Context<'_>)> {
        let reverse = self.reverse.as_deref_mut()?;
        let cx = self
            .shared
            .context(reverse.id, self.own.first_heard, &self.now, self.timers);
        Some((reverse, cx))
    }
}
