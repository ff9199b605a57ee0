//! One RFC 1582 update: the fragments that were sent, and those that the receiver holds.

use super::event::Context;
use super::responses::Content;
use super::stream::Load;
use super::table::Carried;
use super::{Incident, Owed, Sendings, Stamp};
use crate::capture::{FrameNumber, Timestamp};
use crate::wire::Sequence;

#[derive(Clone)]
pub(crate) struct Fragment {
    number: u8,
    routes: Vec<Carried>,
    /// The capture cut it, or saw only its ack.
    is_truncated: bool,
    is_held: bool,
    pub first: FrameNumber,
    pub latest: (FrameNumber, Timestamp),
    pub owed: Option<Sendings>,
    pub ack: Option<FrameNumber>,
    pub was_resent_after_ack: bool,
}

impl Fragment {
    pub(crate) fn content(&self) -> Content<'_> {
        Content {
            routes: &self.routes,
            is_truncated: self.is_truncated,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Update {
    pub sequence: Sequence,
    pub count: u8,
    pub first: Stamp,
    /// Its other fragments may have been sent before the capture began.
    pub may_predate_capture: bool,
    /// It was sent at power-on, before there was a peer to answer.
    pub is_before_peer: bool,
    pub was_whole: bool,
    pub is_applied: bool,
    fragments: Vec<Fragment>,
    routes: usize,
    /// The receiver's timer started between the first sending of this round and the first ack.
    round: (Option<Timestamp>, Option<Timestamp>),
}

impl Update {
    pub(crate) fn new(sequence: Sequence, count: u8, first: Stamp) -> Self {
        Self {
            sequence,
            count,
            first,
            may_predate_capture: false,
            is_before_peer: false,
            was_whole: false,
            is_applied: false,
            fragments: Vec::new(),
            routes: 0,
            round: (None, None),
        }
    }

    pub(crate) fn fragment(&self, number: u8) -> Option<&Fragment> {
        self.fragments
            .iter()
            .rfind(|fragment| fragment.number == number)
    }

    pub(crate) fn fragment_mut(&mut self, number: u8) -> Option<&mut Fragment> {
        self.fragments
            .iter_mut()
            .rfind(|fragment| fragment.number == number)
    }

    pub(crate) fn fragments_seen(&self) -> usize {
        self.fragments.len()
    }

    pub(crate) fn fragments_sent_after(&self, time: Timestamp) -> usize {
        self.fragments
            .iter()
            .filter(|fragment| fragment.latest.1 > time)
            .count()
    }

    pub(crate) fn contents(&self) -> impl Iterator<Item = Content<'_>> {
        self.fragments.iter().map(Fragment::content)
    }

    pub(crate) fn load(&self) -> Load {
        Load {
            updates: self.fragments.len(),
            copies: self.routes,
            routes: 0,
        }
    }

    pub(crate) fn is_held_whole(&self) -> bool {
        self.fragments.len() == usize::from(self.count)
            && self.fragments.iter().all(|fragment| fragment.is_held)
    }

    pub(crate) fn is_acknowledged(&self) -> bool {
        self.fragments
            .iter()
            .rev()
            .all(|fragment| fragment.ack.is_some())
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.was_whole && self.is_acknowledged()
    }

    fn place(&mut self, number: u8, cx: &Context<'_>) -> usize {
        self.fragments
            .iter()
            .rposition(|fragment| fragment.number == number)
            .unwrap_or_else(|| {
                self.fragments.push(Fragment {
                    number,
                    routes: Vec::new(),
                    is_truncated: true,
                    is_held: true,
                    first: cx.now.frame,
                    latest: (cx.now.frame, cx.now.steady),
                    owed: None,
                    ack: None,
                    was_resent_after_ack: false,
                });
                self.fragments.len() - 1
            })
    }

    /// Records a sending, and takes it that the receiver got it.
    pub(crate) fn hold(
        &mut self,
        number: u8,
        content: Content<'_>,
        is_current: bool,
        cx: &Context<'_>,
    ) -> &Fragment {
        let index = self.place(number, cx);
        let fragment = &mut self.fragments[index];
        if fragment.first == cx.now.frame && is_current {
            fragment.owed = Some(Sendings::new(cx.now, cx));
        }
        if fragment.is_truncated {
            self.routes = self.routes - fragment.routes.len() + content.routes.len();
            (fragment.routes, fragment.is_truncated) =
                (content.routes.to_vec(), content.is_truncated);
            self.is_applied = false;
        }
        (fragment.is_held, fragment.latest) = (true, (cx.now.frame, cx.now.steady));
        self.round.0.get_or_insert(cx.now.steady);
        fragment
    }

    /// An ack shows that the receiver has the fragment, even if the capture missed it.
    pub(crate) fn acknowledge(&mut self, number: u8, cx: &Context<'_>) -> Option<Owed> {
        let index = self.place(number, cx);
        self.round.1.get_or_insert(cx.now.steady);
        self.fragments[index].ack = Some(cx.now.frame);
        self.take_debt(index)
    }

    fn take_debt(&mut self, index: usize) -> Option<Owed> {
        let Fragment {
            number,
            routes,
            owed,
            ..
        } = &mut self.fragments[index];
        let fragment = Some((*number, self.count));
        Some(Owed {
            sequence: self.sequence,
            fragment,
            flush: false,
            routes: routes.len(),
            sendings: owed.take()?,
        })
    }

    /// All that is owed, as one debt that dates from the oldest.
    pub(crate) fn take_owed(&mut self) -> Option<Owed> {
        let debts: Vec<_> = (0..self.fragments.len())
            .filter_map(|index| self.take_debt(index))
            .collect();
        let routes = debts.iter().map(|owed| owed.routes).sum();
        debts
            .into_iter()
            .min_by_key(|owed| owed.sendings.first.frame)
            .map(|oldest| Owed { routes, ..oldest })
    }

    /// The receiver has been collecting another update (RFC 1582 section 2.8).
    pub(crate) fn drop_fragments(&mut self) {
        self.fragments
            .iter_mut()
            .for_each(|fragment| fragment.is_held = false);
        (self.round, self.is_applied) = ((None, None), false);
    }

    /// A receiver whose timer runs out drops its fragments and asks again (RFC 1582 section 7.3).
    ///
    /// Timers vary, so only that request shows that it has.
    pub(crate) fn restart_reassembly(&mut self, cx: &Context<'_>) {
        if let (Some(first_sent), Some(first_ack)) = std::mem::take(&mut self.round)
            && !self.is_applied
            && cx.since(first_ack) >= cx.timers.reassembly()
        {
            // A later fragment may have crossed the request, and started a new round.
            let surely_before = first_sent + cx.timers.retransmit * 3;
            self.fragments
                .iter_mut()
                .for_each(|fragment| fragment.is_held &= fragment.latest.1 > surely_before);
        }
    }

    /// Called when the update is made whole or replaced.
    pub(crate) fn check_slow(&self, cx: &mut Context<'_>) {
        let took = cx.since(self.first.steady);
        if !self.was_whole && !self.may_predate_capture && took > cx.timers.reassembly() {
            cx.emit_at(
                self.first,
                Incident::SlowReassembly {
                    sequence: self.sequence,
                    took,
                    made_up_by: cx.now.frame,
                },
            );
        }
    }
}
