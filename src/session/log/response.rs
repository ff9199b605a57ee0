//! All that is known of one response: its sendings, its ack, and what of it is still unacknowledged.

use std::collections::VecDeque;

use super::sending::{ResponseId, Sending};
use crate::capture::{FrameId, Timestamp};
use crate::limits;
use crate::session::{
    Acked, Content, Context, Fate, GiveUp, OutstandingResponse, Resent, Sendings, Stamp, Timers,
};

/// An RFC 2091 response, or an RFC 1582 fragment.
#[derive(Clone)]
pub(crate) struct SentResponse {
    pub first: Sending,
    /// The latest few sendings under the same number, oldest first.
    pub(super) resends: VecDeque<Sending>,
    /// The first frame of the RFC 1582 update that it is part of. For an RFC 2091 response, its own first frame.
    pub began_in: FrameId,
    pub ack: Option<FrameId>,
    pub resends_after_ack: u32,

    pub unacknowledged: Option<Unacknowledged>,
    /// What became of the response, if there is a capture at each end.
    pub delivery: Option<Box<Delivery>>,
}

/// The routes and flush flag that a response was the first to carry, while any of them awaits an ack.
#[derive(Clone, Default)]
pub(crate) struct Unacknowledged {
    /// Every sending that has carried any of this content, under any number. `None` stands for the first sending alone.
    pub sendings: Option<Box<Sendings>>,
    /// How many of the routes are still unacknowledged.
    pub routes: usize,
    /// The ack of a resend that had left those routes out.
    pub ack_without_them: Option<Box<Stamp>>,
    /// An older response whose routes this one resent. While both are unacknowledged, they count as one.
    pub resent_with: Option<ResponseId>,
}

/// What the receiver's capture shows of a response.
#[derive(Clone, Default)]
pub(crate) struct Delivery {
    pub missed: Option<Missed>,
    pub last_arrival: Option<(FrameId, Timestamp)>,
    pub ack: Option<AckSent>,
}

/// Why a receiver seems not to have taken a response.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Missed {
    /// No sending of it is in the receiver's capture.
    Lost,
    /// A packet with a higher authentication counter had overtaken it.
    Overtaken,
}

/// An ack as it left the receiver.
#[derive(Clone, Copy)]
pub(crate) struct AckSent {
    /// The frame in which the response had arrived.
    pub arrival: FrameId,
    pub frame: FrameId,
    pub fate: Fate,
}

impl SentResponse {
    pub(super) fn new(first: Sending) -> Self {
        let missed = (first.fate == Some(Fate::Lost)).then_some(Missed::Lost);
        Self {
            resends: VecDeque::new(),
            began_in: first.stamp.frame,
            ack: None,
            resends_after_ack: 0,

            unacknowledged: None,
            delivery: first.fate.map(|_| {
                Box::new(Delivery {
                    missed,
                    ..Delivery::default()
                })
            }),
            first,
        }
    }

    pub(crate) fn id(&self) -> ResponseId {
        self.first.response
    }

    pub(crate) fn latest(&self) -> &Sending {
        self.resends.back().unwrap_or(&self.first)
    }

    /// The sendings that are remembered, oldest first.
    pub(crate) fn sendings(&self) -> impl DoubleEndedIterator<Item = &Sending> {
        std::iter::once(&self.first).chain(&self.resends)
    }

    /// The routes that an ack is for. A resend may leave routes out, and its ack then says nothing of those.
    pub(crate) fn latest_content(&self) -> &Content {
        // A flush with fewer routes may be that of a restart, and not a resend.
        let is_whole = |resend: &&Sending| !resend.content.is_truncated && !resend.flush;
        let whole = self.resends.iter().rfind(is_whole);
        &whole.unwrap_or(&self.first).content
    }

    /// Records a sending under the same number, and gives it this response's id.
    pub(crate) fn add_resend(&mut self, sending: &mut Sending) -> Resent {
        let resent = Resent {
            first: self.first.stamp.frame,
            interval: sending.stamp.steady - self.latest().stamp.steady,
        };
        sending.response = self.id();
        if self.resends.len() == limits::RESENDS {
            self.resends.pop_front();
        }
        limits::push_sparingly(&mut self.resends, sending.clone());
        if let Some(delivery) = &mut self.delivery {
            delivery.missed = delivery
                .missed
                .and((sending.fate == Some(Fate::Lost)).then_some(Missed::Lost));
        }
        resent
    }

    /// Describes this response for an ack that arrives now.
    pub(crate) fn as_acked(&self, cx: &Context<'_>) -> Acked {
        let latest = self.latest();
        Acked {
            frame: latest.stamp.frame,
            after: cx.since(latest.stamp.steady),
            size: latest.size,
            flush: latest.flush,
            was_awaited: self.ack.is_none(),
            is_repeat: self.ack > Some(latest.stamp.frame),
        }
    }

    /// The sending since which part of the response has awaited an ack, if any part does.
    pub(crate) fn unacknowledged_since(&self) -> Option<Stamp> {
        let sendings = &self.unacknowledged.as_ref()?.sendings;
        Some(match sendings {
            Some(sendings) => sendings.first,
            None => self.first.stamp,
        })
    }

    /// The sendings of the unacknowledged content, so that a resend can be added.
    pub(crate) fn unacknowledged_sendings(&mut self, timers: &Timers) -> Option<&mut Sendings> {
        let sendings = &mut self.unacknowledged.as_mut()?.sendings;
        Some(sendings.get_or_insert_with(|| single_sending(&self.first, timers).into()))
    }

    /// Starts a new wait for an ack of this many routes, counted from the latest sending.
    pub(crate) fn await_ack(&mut self, routes: usize, timers: &Timers) {
        let resend = self.resends.back();
        let sendings = resend.map(|resend| single_sending(resend, timers).into());
        self.unacknowledged = Some(Unacknowledged {
            sendings,
            routes,
            ..Unacknowledged::default()
        });
    }

    /// Ends the wait for an ack. Returns what was outstanding, unless it was sent once and acknowledged within a retransmit timer.
    pub(crate) fn settle(&mut self, cx: &Context<'_>) -> Option<OutstandingResponse> {
        let settled = self.unacknowledged.take()?;
        let was_prompt =
            settled.sendings.is_none() && cx.since(self.first.stamp.steady) < cx.timers.retransmit;
        (!was_prompt).then(|| self.as_outstanding(settled, cx.timers))
    }

    /// Describes the response's unacknowledged content for an event.
    pub(crate) fn as_outstanding(
        &self,
        unacknowledged: Unacknowledged,
        timers: &Timers,
    ) -> OutstandingResponse {
        OutstandingResponse {
            sequence: self.first.sequence,
            fragment: self.first.fragment,
            flush: self.first.flush,
            routes: unacknowledged.routes,
            destinations: Vec::new(),
            sendings: unacknowledged
                .sendings
                .map_or_else(|| single_sending(&self.first, timers), |sendings| *sendings),
            ack_without_them: unacknowledged.ack_without_them,
            predates_peer: false,
        }
    }
}

fn single_sending(sending: &Sending, timers: &Timers) -> Sendings {
    let give_up = match sending.fragment {
        Some(_) => GiveUp::ByCount,
        None => GiveUp::ByTime,
    };
    Sendings::new(sending.transmission(), give_up, timers)
}
