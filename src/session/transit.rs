//! What became of a stream's packets on the link. It takes a capture at each end to know.

use std::collections::VecDeque;

use super::admission::Authentication;
use super::context::Context;
use super::event::Response;
use super::order::{Arrival, KnownOrder};
use super::sighting::{Fate, Receipt};
use super::stats::Samples;
use crate::capture::FrameId;
use crate::wire::{Message, Sequence};

/// The length of each of the two lists below.
const MOST_REMEMBERED: usize = 64;

/// Of requests, responses and acks alike.
#[derive(Clone, Default)]
pub(crate) struct Counts {
    pub sent: u64,
    pub lost: u64,
    pub doubled: u64,
    pub reordered: u64,
    pub delays: Samples,
}

/// A response that the receiver is not known to have taken.
#[derive(Clone)]
pub(super) struct Untaken {
    pub response: Arrival,
    pub sent_in: FrameId,
    pub reason: Untaking,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Untaking {
    /// No sending of it is in the receiver's capture.
    Lost,
    /// A packet with a higher authentication counter had overtaken it.
    Overtaken,
}

#[derive(Clone, Default)]
pub(super) struct Transit {
    pub counts: Counts,
    pub order: KnownOrder,
    /// The sender's counter, in the order in which the receiver heard it.
    pub authentication: Authentication,
    /// A request has reached the sender, which has not answered it yet.
    pub has_request_waiting: bool,
    /// The receiver's latest ack, whether or not it got through.
    pub latest_ack: FrameId,
    /// The last to be sent, of all that have arrived.
    newest_received: FrameId,
    /// Newest first, as is the next.
    untaken: VecDeque<Untaken>,
    /// Each RFC 1582 update, and the frame that began it.
    updates: VecDeque<(Sequence, FrameId)>,
}

/// What an ack echoes.
fn number_of(response: &Arrival) -> (Option<Sequence>, Option<u8>) {
    (
        Some(response.sequence),
        response.fragment.map(|fragment| fragment.number),
    )
}

fn is_named_by(response: &Arrival, ack: &Message<'_>) -> bool {
    number_of(response) == (ack.sequence(), ack.fragment().map(|(number, _)| number))
}

impl Transit {
    pub(super) fn on_sent(&mut self, fate: Fate) {
        self.counts.sent += 1;
        match fate {
            Fate::Lost => self.counts.lost += 1,
            Fate::Arrives {
                delay: Some(delay), ..
            } => self.counts.delays.add(delay),
            Fate::Arrives { delay: None, .. } => {}
        }
    }

    /// Returns whether a packet that was sent later has overtaken it.
    pub(super) fn on_received(&mut self, receipt: Receipt) -> bool {
        let is_overtaken = !receipt.is_copy && receipt.sent_in < self.newest_received;
        self.newest_received = self.newest_received.max(receipt.sent_in);
        self.counts.doubled += u64::from(receipt.is_copy);
        self.counts.reordered += u64::from(is_overtaken);
        is_overtaken
    }

    pub(super) fn on_response_sent(&mut self, sent: Arrival, response: &Response, fate: Fate) {
        self.has_request_waiting &= !sent.flush && sent.fragment.is_none();
        let remembered = self.untaken.len();
        self.untaken
            .retain(|untaken| number_of(&untaken.response) != number_of(&sent));
        let has_got_through_before = response.kind.is_resend() && self.untaken.len() == remembered;
        if fate == Fate::Lost && !has_got_through_before {
            self.add_untaken(Untaken {
                sent_in: sent.stamp.frame,
                response: sent,
                reason: Untaking::Lost,
            });
        }
    }

    pub(super) fn on_update_began(&mut self, sequence: Sequence, frame: FrameId) {
        self.updates.truncate(MOST_REMEMBERED - 1);
        self.updates.push_front((sequence, frame));
    }

    /// The frame that stands for a response in its sender's order. All fragments of an update have the same.
    pub(super) fn place_of(&self, sequence: Sequence, sent_in: FrameId) -> FrameId {
        let own = self
            .updates
            .iter()
            .find(|&&(number, began)| number == sequence && began <= sent_in);
        own.map_or(sent_in, |&(_, began)| began)
    }

    pub(super) fn add_untaken(&mut self, untaken: Untaken) {
        self.untaken.truncate(MOST_REMEMBERED - 1);
        self.untaken.push_front(untaken);
    }

    /// For an ack that leaves the receiver. Returns the response that it shows to be taken after all.
    pub(super) fn on_ack_sent(&mut self, ack: &Message<'_>, cx: &Context<'_>) -> Option<Untaken> {
        self.latest_ack = cx.now.frame;
        let index = self
            .untaken
            .iter()
            .position(|untaken| is_named_by(&untaken.response, ack))?;
        // A response from before a restart may have had the same number.
        let is_for_another = self
            .order
            .arrivals()
            .take_while(|arrival| cx.since(arrival.stamp.steady) < cx.timers.retransmit)
            .any(|arrival| is_named_by(arrival, ack));
        let untaken = &self.untaken[index];
        if is_for_another || cx.since(untaken.response.stamp.steady) > cx.timers.reassembly() {
            return None;
        }
        self.counts.lost = self
            .counts
            .lost
            .saturating_sub((untaken.reason == Untaking::Lost).into());
        self.untaken.remove(index)
    }

    /// Whether a response that the ack names has lately arrived.
    pub(super) fn has_seen_arrive(&self, ack: &Message<'_>) -> bool {
        self.order
            .arrivals()
            .any(|arrival| is_named_by(arrival, ack))
    }

    /// Whether the ack has the number of a response that never arrived. It is then for an earlier one.
    pub(super) fn is_for_another_response(&self, ack: &Message<'_>) -> bool {
        self.untaken
            .iter()
            .any(|untaken| untaken.reason == Untaking::Lost && is_named_by(&untaken.response, ack))
    }
}
