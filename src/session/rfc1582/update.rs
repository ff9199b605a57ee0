//! One RFC 1582 update, and the fragments of it that were sent.

use std::collections::BTreeMap;

use crate::capture::{FrameId, Timestamp};
use crate::session::content::{Content, DestinationId};
use crate::session::context::Context;
use crate::session::event::{FragmentNumber, GiveUp, Resent, ResponseKind, Sendings, Update};
use crate::session::load::Load;
use crate::session::packet::Stamp;
use crate::wire::Sequence;

#[derive(Clone)]
enum State {
    Unacknowledged(Sendings),
    Acknowledged(FrameId),
    /// Its update was replaced, so the sender wants no ack for it (section 2.5).
    Replaced,
}

#[derive(Clone)]
pub(super) struct Fragment {
    pub content: Content,
    pub first: FrameId,
    pub latest_frame: FrameId,
    pub latest_time: Timestamp,
    state: State,
    resends_after_ack: u32,
}

#[derive(Clone)]
pub(super) struct SentUpdate {
    pub sequence: Sequence,
    pub count: u8,
    pub first: Stamp,
    /// Its other fragments may have been sent before the capture began.
    pub may_predate_capture: bool,
    /// It was sent at power-on, before there was a peer to answer.
    pub predates_peer: bool,
    fragments: BTreeMap<u8, Fragment>,
    routes: usize,
}

impl Fragment {
    /// A fragment whose content has not been seen yet.
    fn new(state: State, now: Stamp) -> Self {
        Self {
            content: Content::unknown(),
            first: now.frame,
            latest_frame: now.frame,
            latest_time: now.steady,
            state,
            resends_after_ack: 0,
        }
    }

    pub(super) fn is_acknowledged(&self) -> bool {
        matches!(self.state, State::Acknowledged(_))
    }

    pub(super) fn is_acknowledged_since_sent(&self) -> bool {
        matches!(self.state, State::Acknowledged(ack) if ack > self.latest_frame)
    }

    pub(super) fn give_up_at(&self) -> Option<Timestamp> {
        match &self.state {
            State::Unacknowledged(sendings) => sendings.give_up_at(),
            State::Acknowledged(_) | State::Replaced => None,
        }
    }

    pub(super) fn resent(&self, cx: &Context<'_>) -> Resent {
        Resent {
            first: self.first,
            interval: cx.since(self.latest_time),
        }
    }

    /// Takes another sending. `request` is the peer's latest. What was asked for is no resend.
    pub(super) fn on_sent_again(
        &mut self,
        request: Option<Stamp>,
        cx: &Context<'_>,
    ) -> (ResponseKind, Option<Resent>) {
        // Two requests in a row bring two rounds of fragments.
        let is_recent = |request: &Stamp| cx.is_of_this_round(request.steady);
        let request =
            request.filter(|request| request.frame > self.latest_frame || is_recent(request));
        match (&mut self.state, request) {
            (State::Unacknowledged(sendings), Some(_)) => sendings.on_requested(cx.now),
            (State::Unacknowledged(sendings), None) => {
                sendings.on_resend(cx.now, &cx.timers);
                return (ResponseKind::Resend, Some(self.resent(cx)));
            }
            // Section 2.8: after a request, every fragment needs a new ack.
            (State::Acknowledged(ack), Some(request)) if *ack < request.frame => {
                self.state = awaiting_ack(cx)
            }
            (&mut State::Acknowledged(ack), None) => {
                self.resends_after_ack += 1;
                let kind = ResponseKind::ResendAfterAck {
                    first: self.first,
                    ack,
                    times: self.resends_after_ack,
                };
                return (kind, Some(self.resent(cx)));
            }
            (State::Acknowledged(_) | State::Replaced, _) => {}
        }
        (ResponseKind::Resend, None)
    }
}

fn awaiting_ack(cx: &Context<'_>) -> State {
    State::Unacknowledged(Sendings::new(cx.now, GiveUp::ByCount, &cx.timers))
}

impl SentUpdate {
    pub(super) fn new(sequence: Sequence, count: u8, first: Stamp) -> Self {
        Self {
            sequence,
            count,
            first,
            may_predate_capture: false,
            predates_peer: false,
            fragments: BTreeMap::new(),
            routes: 0,
        }
    }

    pub(super) fn fragment(&self, number: u8) -> Option<&Fragment> {
        self.fragments.get(&number)
    }

    pub(super) fn fragment_mut(&mut self, number: u8) -> Option<&mut Fragment> {
        self.fragments.get_mut(&number)
    }

    pub(super) fn fragments_seen(&self) -> usize {
        self.fragments.len()
    }

    pub(super) fn fragments_sent_after(&self, time: Timestamp) -> usize {
        self.fragments
            .values()
            .filter(|fragment| fragment.latest_time > time)
            .count()
    }

    pub(super) fn destinations(&self) -> impl Iterator<Item = DestinationId> {
        let routes = self
            .fragments
            .values()
            .flat_map(|fragment| fragment.content.routes.iter());
        routes.map(|route| route.destination)
    }

    pub(super) fn load(&self) -> Load {
        Load {
            updates: self.fragments.len(),
            copies: self.routes,
            routes: 0,
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.fragments.len() == usize::from(self.count)
    }

    pub(super) fn is_settled(&self) -> bool {
        self.is_complete() && self.fragments.values().all(Fragment::is_acknowledged)
    }

    /// Whether a fragment differs from what was sent under its numbers before. To leave a route
    /// out is to withdraw it, so a subset differs too.
    pub(super) fn differs(&self, fragment: FragmentNumber, content: &Content) -> bool {
        let has_other_routes = |earlier: &Fragment| {
            !content.absent_from(&earlier.content).is_empty()
                || !earlier.content.absent_from(content).is_empty()
        };
        fragment.count != self.count || self.fragment(fragment.number).is_some_and(has_other_routes)
    }

    /// Where a number is used again, the fragments before the first that differs were taken for
    /// resends of the update before. They belong to this one.
    pub(super) fn take_over(&mut self, before: &Self, first_to_differ: u8, cx: &Context<'_>) {
        if (before.sequence, before.count) != (self.sequence, self.count) {
            return;
        }
        for (&number, fragment) in before.fragments.range(..first_to_differ) {
            if fragment.latest_frame == fragment.first || !cx.is_of_this_round(fragment.latest_time)
            {
                continue;
            }
            let state = if fragment.is_acknowledged_since_sent() {
                fragment.state.clone()
            } else {
                awaiting_ack(cx)
            };
            self.routes += fragment.content.routes.len();
            self.fragments.insert(
                number,
                Fragment {
                    state,
                    first: fragment.latest_frame,
                    resends_after_ack: 0,
                    ..fragment.clone()
                },
            );
        }
    }

    /// Records a sending while this is the current update.
    pub(super) fn on_sent(&mut self, number: u8, content: &Content, cx: &Context<'_>) {
        self.record(number, content, awaiting_ack(cx), cx);
    }

    pub(super) fn on_sent_after_replacement(
        &mut self,
        number: u8,
        content: &Content,
        cx: &Context<'_>,
    ) {
        self.record(number, content, State::Replaced, cx);
    }

    /// Returns what the ack settles. It shows that the fragment was sent, even if the capture missed that.
    pub(super) fn on_ack(&mut self, number: u8, cx: &Context<'_>) -> Option<Update> {
        let settled = self.unacknowledged_fragment(number);
        let acknowledged = State::Acknowledged(cx.now.frame);
        let fragment = self
            .fragments
            .entry(number)
            .or_insert_with(|| Fragment::new(acknowledged.clone(), cx.now));
        fragment.state = acknowledged;
        settled
    }

    /// Returns what was still unacknowledged.
    pub(super) fn on_replaced(&mut self) -> Option<Update> {
        let unacknowledged = self.unacknowledged();
        for fragment in self
            .fragments
            .values_mut()
            .filter(|fragment| !fragment.is_acknowledged())
        {
            fragment.state = State::Replaced;
        }
        unacknowledged
    }

    pub(super) fn unacknowledged_destinations(&self) -> Vec<DestinationId> {
        let unacknowledged = self
            .fragments
            .values()
            .filter(|fragment| matches!(fragment.state, State::Unacknowledged(_)));
        unacknowledged
            .flat_map(|fragment| fragment.content.routes.iter())
            .map(|route| route.destination)
            .collect()
    }

    /// The oldest unacknowledged fragment, with the routes of them all.
    pub(super) fn unacknowledged(&self) -> Option<Update> {
        let all: Vec<_> = self
            .fragments
            .keys()
            .filter_map(|&number| self.unacknowledged_fragment(number))
            .collect();
        let routes = all.iter().map(|fragment| fragment.routes).sum();
        let oldest = all
            .into_iter()
            .min_by_key(|fragment| fragment.sendings.first.frame)?;
        Some(Update { routes, ..oldest })
    }

    fn unacknowledged_fragment(&self, number: u8) -> Option<Update> {
        let fragment = self.fragment(number)?;
        let State::Unacknowledged(sendings) = &fragment.state else {
            return None;
        };
        Some(Update {
            sequence: self.sequence,
            fragment: Some(FragmentNumber {
                number,
                count: self.count,
            }),
            flush: false,
            routes: fragment.content.routes.len(),
            destinations: Vec::new(),
            sendings: sendings.clone(),
            ack_without_them: None,
            predates_peer: self.predates_peer,
        })
    }

    fn record(&mut self, number: u8, content: &Content, state_if_new: State, cx: &Context<'_>) {
        let fragment = self
            .fragments
            .entry(number)
            .or_insert_with(|| Fragment::new(state_if_new, cx.now));
        if fragment.content.is_truncated {
            self.routes = self.routes - fragment.content.routes.len() + content.routes.len();
            fragment.content = content.clone();
        }
        fragment.latest_frame = cx.now.frame;
        fragment.latest_time = cx.now.steady;
    }
}
