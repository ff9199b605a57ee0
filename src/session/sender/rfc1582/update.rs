//! The RFC 1582 update that a sender is giving now. Its fragments are in the log.

use std::collections::BTreeMap;

use crate::capture::Timestamp;
use crate::session::{
    Classified, Content, Context, FragmentNumber, Log, OutstandingResponse, ResponseId,
    ResponseKind, Sending, SentResponse, Stamp, Timers,
};
use crate::wire::Sequence;

#[derive(Clone)]
pub(super) struct CurrentUpdate {
    pub sequence: Sequence,
    pub count: u8,
    pub first: Stamp,
    /// Its other fragments may have been sent before the capture began.
    pub may_predate_capture: bool,
    /// It was sent at power-on, before there was a peer to answer.
    pub predates_peer: bool,
    /// The fragments by number. `None` is a fragment that only its ack has shown.
    fragments: BTreeMap<u8, Option<ResponseId>>,
    /// How many of the fragments await an ack.
    unacknowledged: usize,
}

/// Whether a fragment differs from an earlier one with its number. To leave a route out is to withdraw it, so a subset differs too.
pub(super) fn has_other_routes(earlier: &SentResponse, content: &Content) -> bool {
    let whole = earlier
        .sendings()
        .find(|sending| !sending.content.is_truncated);
    let earlier = &whole.unwrap_or(&earlier.first).content;
    !content.absent_from(earlier).is_empty() || !earlier.absent_from(content).is_empty()
}

impl CurrentUpdate {
    pub(super) fn new(sequence: Sequence, count: u8, first: Stamp) -> Self {
        Self {
            sequence,
            count,
            first,
            may_predate_capture: false,
            predates_peer: false,
            fragments: BTreeMap::new(),
            unacknowledged: 0,
        }
    }

    pub(super) fn fragment<'a>(&self, number: u8, log: &'a Log) -> Option<&'a SentResponse> {
        log.get((*self.fragments.get(&number)?)?)
    }

    pub(super) fn has_seen(&self, number: u8) -> bool {
        self.fragments.contains_key(&number)
    }

    pub(super) fn fragments_seen(&self) -> usize {
        self.fragments.len()
    }

    pub(super) fn fragments_sent_after(&self, time: Timestamp, log: &Log) -> usize {
        let is_later = |fragment: &&SentResponse| fragment.latest().stamp.steady > time;
        let unseen = self.fragments.values().filter(|id| id.is_none());
        self.sent(log).filter(is_later).count()
            + unseen.filter(|_| self.first.steady > time).count()
    }

    pub(super) fn is_settled(&self) -> bool {
        self.fragments.len() == usize::from(self.count) && self.unacknowledged == 0
    }

    pub(super) fn differs(&self, fragment: FragmentNumber, content: &Content, log: &Log) -> bool {
        fragment.count != self.count
            || self
                .fragment(fragment.number, log)
                .is_some_and(|earlier| has_other_routes(earlier, content))
    }

    /// Where a number is used again, the fragments before the first that differs were taken for
    /// resends of the update before. They belong to this one.
    pub(super) fn take_over(
        &mut self,
        before: &Self,
        first_to_differ: u8,
        log: &mut Log,
        cx: &Context<'_>,
    ) {
        if (before.sequence, before.count) != (self.sequence, self.count) {
            return;
        }
        for number in 1..first_to_differ {
            let Some(fragment) = before.fragment(number, log) else {
                continue;
            };
            let mut latest = fragment.latest().clone();
            if latest.stamp.frame > fragment.first.stamp.frame
                && cx.is_of_this_round(latest.stamp.steady)
            {
                let ack = fragment.ack.filter(|&ack| ack > latest.stamp.frame);
                self.add(&mut latest, number, log, cx);
                if ack.is_some() {
                    self.on_ack(number, log, cx);
                }
            }
        }
    }

    /// Puts a fragment in the log. `request` is the peer's latest, and what it asked for is no resend.
    pub(super) fn on_sent(
        &mut self,
        sending: &mut Sending,
        number: u8,
        request: Option<Stamp>,
        log: &mut Log,
        cx: &Context<'_>,
    ) -> Classified {
        let known = self.fragments.get(&number).copied();
        let Some(fragment) = known.flatten().and_then(|id| log.get_mut(id)) else {
            self.add(sending, number, log, cx);
            return ResponseKind::New.into();
        };
        // Two requests in a row bring two rounds of fragments.
        let last_sent = fragment.latest().stamp.frame;
        let request = request
            .filter(|request| request.frame > last_sent || cx.is_of_this_round(request.steady));
        let resent = fragment.add_resend(sending);
        let mut classified = Classified::from(ResponseKind::Resend);
        let ack = fragment.ack;
        match (fragment.unacknowledged_sendings(cx.timers), ack, request) {
            (Some(sendings), _, Some(_)) => sendings.on_requested(sending.transmission()),
            (Some(sendings), _, None) => {
                sendings.on_resend(sending.transmission(), cx.timers);
                classified.resent = Some(resent);
            }
            // Section 2.8: after a request, every fragment needs a new ack.
            (None, Some(ack), Some(request)) if ack < request.frame => self.await_ack(fragment, cx),
            (None, Some(ack), None) => {
                fragment.resends_after_ack += 1;
                classified.kind = ResponseKind::ResendAfterAck {
                    first: resent.first,
                    ack,
                    times: fragment.resends_after_ack,
                };
                classified.resent = Some(resent);
            }
            (None, ..) => {}
        }
        classified
    }

    /// Returns the fragment that the ack settles, unless the ack was prompt. An ack also proves a fragment that the capture missed.
    pub(super) fn on_ack(
        &mut self,
        number: u8,
        log: &mut Log,
        cx: &Context<'_>,
    ) -> Option<OutstandingResponse> {
        let fragment = log.get_mut((*self.fragments.entry(number).or_default())?)?;
        fragment.ack = Some(cx.now.frame);
        self.unacknowledged -= usize::from(fragment.unacknowledged.is_some());
        Some(OutstandingResponse {
            predates_peer: self.predates_peer,
            ..fragment.settle(cx)?
        })
    }

    /// The sender wants no more acks for this update (section 2.5). Returns what was still unacknowledged.
    pub(super) fn on_replaced(
        &self,
        log: &mut Log,
        timers: &Timers,
    ) -> Option<OutstandingResponse> {
        let unacknowledged = self.unacknowledged(log, timers);
        for &id in self.fragments.values().flatten() {
            if let Some(fragment) = log.get_mut(id) {
                fragment.unacknowledged = None;
            }
        }
        unacknowledged
    }

    /// The oldest unacknowledged fragment, with the routes of them all.
    pub(super) fn unacknowledged(&self, log: &Log, timers: &Timers) -> Option<OutstandingResponse> {
        let all = || {
            self.sent(log)
                .filter_map(|fragment| Some((fragment, fragment.unacknowledged.as_ref()?)))
        };
        let (oldest, awaited) = all()
            .min_by_key(|(fragment, _)| fragment.unacknowledged_since().map(|since| since.frame))?;
        let routes = all().flat_map(|(fragment, _)| fragment.latest_content().routes.iter());
        let destinations: Vec<_> = routes.map(|route| route.destination).collect();
        Some(OutstandingResponse {
            routes: destinations.len(),
            destinations,
            predates_peer: self.predates_peer,
            ..oldest.as_outstanding(awaited.clone(), timers)
        })
    }

    fn sent<'a>(&self, log: &'a Log) -> impl Iterator<Item = &'a SentResponse> {
        self.fragments.values().filter_map(|&id| log.get(id?))
    }

    fn add(&mut self, sending: &mut Sending, number: u8, log: &mut Log, cx: &Context<'_>) {
        let fragment = log.add(sending);
        fragment.began_in = self.first.frame;
        match self.fragments.insert(number, Some(fragment.id())) {
            // The capture saw the fragment's ack before the fragment.
            Some(None) => fragment.ack = Some(cx.now.frame),
            _ => self.await_ack(fragment, cx),
        }
    }

    fn await_ack(&mut self, fragment: &mut SentResponse, cx: &Context<'_>) {
        fragment.await_ack(fragment.latest().content.routes.len(), cx.timers);
        fragment.ack = None;
        self.unacknowledged += 1;
    }
}
