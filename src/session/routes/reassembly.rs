//! The fragments that an RFC 1582 receiver has collected. It applies an update only when it has them all.

use std::collections::BTreeMap;

use crate::capture::Timestamp;
use crate::session::{Content, Context, Fact, FragmentNumber};
use crate::wire::Sequence;

#[derive(Clone)]
struct Fragment {
    content: Content,
    received: Timestamp,
    has_come_again: bool,
}

#[derive(Clone)]
struct Collection {
    sequence: Sequence,
    count: u8,
    fragments: BTreeMap<u8, Fragment>,
    /// The reassembly timer started at some time between `first_fragment` and `first_ack`.
    first_fragment: Option<Timestamp>,
    first_ack: Option<Timestamp>,
    is_applied: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Reassembly {
    /// The update being collected. After a stale fragment, it is not the sender's newest.
    collection: Option<Collection>,
    /// The sender's newest update, for as long as it has never been whole.
    never_whole: Option<Sequence>,
}

impl Reassembly {
    pub(crate) fn on_new_update_sent(&mut self, sequence: Sequence) {
        self.never_whole = Some(sequence);
    }

    /// Begins a new update. If it reuses the last one's number, the lower fragments that have just
    /// arrived looked like resends, and are kept as part of the new update.
    pub(crate) fn on_new_update_received(
        &mut self,
        sequence: Sequence,
        first: FragmentNumber,
        cx: &Context<'_>,
    ) {
        self.collection = self.collection.take().and_then(|mut before| {
            before.fragments.retain(|&number, fragment| {
                number < first.number
                    && fragment.has_come_again
                    && cx.is_of_this_round(fragment.received)
            });
            let goes_on = (before.sequence, before.count) == (sequence, first.count)
                && !before.fragments.is_empty();
            goes_on.then_some(Collection {
                first_fragment: None,
                first_ack: None,
                is_applied: false,
                ..before
            })
        });
    }

    pub(crate) fn on_fragment(
        &mut self,
        sequence: Sequence,
        fragment: FragmentNumber,
        content: &Content,
        cx: &Context<'_>,
    ) {
        // Section 2.8: a fragment with another number makes the receiver drop those that it has.
        self.collection
            .take_if(|collection| collection.sequence != sequence);
        let collection = self.collection.get_or_insert(Collection {
            sequence,
            count: fragment.count,
            fragments: BTreeMap::new(),
            first_fragment: None,
            first_ack: None,
            is_applied: false,
        });
        if fragment.number > collection.count {
            return;
        }
        collection.first_fragment.get_or_insert(cx.now.steady);
        let held = collection
            .fragments
            .entry(fragment.number)
            .or_insert_with(|| Fragment::unseen(cx));
        held.received = cx.now.steady;
        held.has_come_again = !held.content.is_truncated;
        if held.content.is_truncated {
            held.content = content.clone();
            collection.is_applied = false;
        }
    }

    /// The receiver has acknowledged a fragment, so its reassembly timer is running.
    pub(crate) fn on_ack(&mut self, sequence: Sequence, cx: &Context<'_>) {
        if let Some(collection) = self.collecting(sequence) {
            collection.first_ack.get_or_insert(cx.now.steady);
        }
    }

    /// The receiver has acknowledged a fragment that the capture missed.
    pub(crate) fn on_unseen_fragment(&mut self, sequence: Sequence, number: u8, cx: &Context<'_>) {
        if let Some(collection) = self.collecting(sequence)
            && (1..=collection.count).contains(&number)
        {
            collection
                .fragments
                .entry(number)
                .or_insert_with(|| Fragment::unseen(cx));
        }
    }

    /// A receiver whose timer runs out drops its fragments and asks again (section 7.3). Timers
    /// vary, so only that request shows that it has.
    pub(crate) fn on_request(&mut self, cx: &Context<'_>) {
        let Some(collection) = &mut self.collection else {
            return;
        };
        let first_fragment = collection.first_fragment.take();
        let first_ack = collection.first_ack.take();
        if let Some((first_fragment, first_ack)) = first_fragment.zip(first_ack)
            && !collection.is_applied
            && cx.since(first_ack) >= cx.timers.reassembly()
        {
            // A later fragment may have crossed the request, and started a new round.
            let surely_dropped = first_fragment + cx.timers.retransmit * 3;
            collection
                .fragments
                .retain(|_, fragment| fragment.received > surely_dropped);
        }
    }

    /// The receiver has dropped the sender's routes, so the same update again must be applied again.
    pub(crate) fn on_routes_dropped(&mut self) {
        if let Some(collection) = &mut self.collection {
            collection.is_applied = false;
        }
    }

    /// The fragments of an update that is whole, and has not been applied yet.
    pub(crate) fn take_whole(
        &mut self,
        sequence: Sequence,
        cx: &mut Context<'_>,
    ) -> Option<Vec<Content>> {
        let collection = self.collecting(sequence)?;
        if collection.is_applied || collection.fragments.len() < collection.count.into() {
            return None;
        }
        collection.is_applied = true;
        let contents = collection
            .fragments
            .values()
            .map(|fragment| fragment.content.clone())
            .collect();
        self.never_whole.take_if(|newest| *newest == sequence);
        cx.emit(Fact::Reassembled(sequence));
        Some(contents)
    }

    pub(crate) fn has_had_newest_update(&self) -> bool {
        self.never_whole.is_none()
    }

    fn collecting(&mut self, sequence: Sequence) -> Option<&mut Collection> {
        self.collection
            .as_mut()
            .filter(|collection| collection.sequence == sequence)
    }
}

impl Fragment {
    fn unseen(cx: &Context<'_>) -> Self {
        Self {
            content: Content::unknown(),
            received: cx.now.steady,
            has_come_again: false,
        }
    }
}
