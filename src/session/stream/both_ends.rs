//! What a stream's responses do as they arrive, where the receiver's capture shows that.

use super::lost_routes::LostRoutes;
use super::state::Stream;
use crate::capture::{FrameId, Timestamp};
use crate::session::{
    AckSent, Context, Fate, Missed, Position, ResponseNumber, Sending, SentResponse, Stuck,
};
use crate::wire::Message;

impl Stream {
    /// Takes the arrival of a response that was sent in the frame `sent_in`.
    pub(in crate::session) fn on_arrival(
        &mut self,
        mut arrived: Sending,
        sent_in: FrameId,
        cx: &mut Context<'_>,
    ) {
        let is_overtaken = sent_in < self.transit().newest_received;
        let mut position = is_overtaken.then_some(Position::EARLIEST);
        let mut began_in = sent_in;
        if let Some(response) = self.response_sent_in(arrived.number(), sent_in) {
            let sent = response
                .sendings()
                .find(|sent| sent.stamp.frame >= sent_in)
                .unwrap_or(response.latest());
            position = Some(sent.position);
            arrived.is_stale_resend = sent.is_stale_resend;
            began_in = response.began_in;
            response.delivery.get_or_insert_default().last_arrival =
                Some((cx.now.frame, cx.now.steady));
        }
        if let Some(position) = position {
            self.forget_corrected(cx);
            arrived.position = position;
            self.late.on_received(&arrived, &self.table);
        }
        if began_in > self.transit().newest_update {
            self.transit().newest_update = began_in;
            self.on_new_update_received(&arrived, cx);
        }
        self.on_received(&arrived, cx);
    }

    /// A response arrives after one with a higher authentication counter, so its receiver should discard it.
    pub(in crate::session) fn on_overtaken(&mut self, number: ResponseNumber, sent_in: FrameId) {
        if let Some(response) = self.response_sent_in(number, sent_in) {
            response.delivery.get_or_insert_default().missed = Some(Missed::Overtaken);
        }
    }

    /// An ack leaves the receiver. It may show that a response was taken after all.
    pub(in crate::session) fn on_ack_sent(
        &mut self,
        ack: &Message<'_>,
        fate: Fate,
        cx: &mut Context<'_>,
    ) {
        let transit = self.transit();
        transit.latest_ack = cx.now.frame;
        transit.lost_ack = (fate == Fate::Lost).then_some(*cx.now);
        transit.is_ack_unchecked = false;
        let Some(number) = ResponseNumber::of(ack) else {
            return;
        };
        let Some(response) = self.response_sent_in(number, cx.now.frame) else {
            return;
        };
        let sent = response.latest().clone();
        let delivery = response.delivery.get_or_insert_default();
        if let Some((arrival, _)) = delivery.last_arrival
            && delivery
                .ack
                .is_none_or(|earlier| earlier.fate != Fate::Lost)
        {
            delivery.ack = Some(AckSent {
                arrival,
                frame: cx.now.frame,
                fate,
            });
        }
        let Some(missed) = delivery.missed else {
            return;
        };
        // A response from before a restart may have had the same number.
        let is_for_another = self
            .last_arrival(number, cx)
            .is_some_and(|time| cx.since(time) < cx.timers.retransmit);
        if is_for_another || cx.since(sent.stamp.steady) > cx.timers.in_flight() {
            return;
        }
        if let Some(response) = self.log.get_mut(sent.response) {
            response.delivery.get_or_insert_default().missed = None;
        }
        if missed == Missed::Lost {
            let counts = &mut self.transit().counts;
            counts.lost = counts.lost.saturating_sub(1);
            cx.note_missed_arrival(sent.stamp);
        }
        let sent_in = sent.stamp.frame;
        let stamp = *cx.now;
        self.on_arrival(Sending { stamp, ..sent }, sent_in, cx);
    }

    /// Whether an ack that arrives is for a response from before a restart, and so for nothing that is in flight.
    pub(in crate::session) fn is_for_earlier_response(
        &self,
        ack: &Message<'_>,
        cx: &Context<'_>,
    ) -> bool {
        match self.named_by(ack) {
            // The response that has its number now never arrived.
            Some(response) => response
                .delivery
                .as_ref()
                .is_some_and(|delivery| delivery.missed == Some(Missed::Lost)),
            None => ResponseNumber::of(ack)
                .is_some_and(|number| self.last_arrival(number, cx).is_some()),
        }
    }

    /// The sender's capture has ended, so its receiver's acks are taken to arrive. They do not, if the
    /// last that both captures cover was lost, and the sender has been resending ever since.
    pub(super) fn stuck_since_lost_ack(&self, cx: &Context<'_>) -> Option<Stuck> {
        let transit = self
            .transit
            .as_ref()
            .filter(|transit| transit.is_ack_unchecked)?;
        let lost_ack = transit.lost_ack?;
        let stuck = self.repeats.going_on(cx)?;
        (stuck.sendings.first.steady - lost_ack.steady <= cx.timers.silence()).then_some(stuck)
    }

    /// Of the receiver's acks whose fate is known, the latest, if it was lost.
    pub(crate) fn lost_ack(&self) -> Option<FrameId> {
        Some(self.transit.as_ref()?.lost_ack?.frame)
    }

    /// Whether the two captures show what became of the receiver's latest ack.
    pub(crate) fn is_ack_checked(&self) -> bool {
        self.transit
            .as_ref()
            .is_some_and(|transit| !transit.is_ack_unchecked)
    }

    pub(crate) fn lost_routes(&self) -> Option<&LostRoutes> {
        Some(&self.transit.as_ref()?.lost_routes)
    }

    /// When a response with this number last arrived.
    fn last_arrival(&self, number: ResponseNumber, cx: &Context<'_>) -> Option<Timestamp> {
        let responses = self.log.all_numbered(number, cx.now.frame);
        responses
            .filter_map(|response| response.delivery.as_ref()?.last_arrival)
            .map(|(_, time)| time)
            .max()
    }

    fn response_sent_in(
        &mut self,
        number: ResponseNumber,
        frame: FrameId,
    ) -> Option<&mut SentResponse> {
        let id = self.log.all_numbered(number, frame).next()?.id();
        self.log.get_mut(id)
    }
}
