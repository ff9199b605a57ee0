use crate::link::Address;
use crate::session::{LinkId, StreamId, Tracker};
use crate::wire::{Dialect, Protocol};
use foldhash::HashSet;
use std::collections::BTreeMap;

pub(super) fn stalled(tracker: &Tracker) -> impl Iterator<Item = StreamId> {
    tracker.ids().filter(|&id| tracker.stream(id).is_stalled())
}

/// Both ends may be stalled, and that is still one cause.
pub(super) fn once_a_pair(
    pairs: impl Iterator<Item = (StreamId, StreamId)>,
) -> impl Iterator<Item = (StreamId, StreamId)> {
    let mut seen = HashSet::default();
    pairs.filter(move |&(id, other)| seen.insert((id.min(other), id.max(other))))
}

/// The streams that have no partner, by address: under their link, and under none.
pub(super) struct Neighbours<'a> {
    tracker: &'a Tracker,
    lone: BTreeMap<(Protocol, Option<LinkId>, Address), StreamId>,
}

impl<'a> Neighbours<'a> {
    pub(super) fn new(tracker: &'a Tracker) -> Self {
        let key = |id| {
            (
                tracker.protocol(id),
                tracker.link_of(id),
                tracker.sender(id),
            )
        };
        let busy: HashSet<_> = tracker
            .ids()
            .filter(|&id| tracker.partner(id).is_some())
            .map(key)
            .collect();
        let mut lone = BTreeMap::new();
        for id in tracker.ids().filter(|&id| !busy.contains(&key(id))) {
            let (protocol, link, sender) = key(id);
            // A router that speaks plain RIP and a demand dialect is known by the second.
            for key in [(protocol, Some(link), sender), (protocol, None, sender)] {
                if tracker.stream(id).dialect() != Dialect::Plain || !lone.contains_key(&key) {
                    lone.insert(key, id);
                }
            }
        }
        Self { tracker, lone }
    }

    /// The one it addresses; or the nearest on its link; or, across a tap, the other half of its subnet.
    pub(super) fn likely_peer(&self, id: StreamId) -> Option<StreamId> {
        let (protocol, link, sender) = (
            self.tracker.protocol(id),
            self.tracker.link_of(id),
            self.tracker.sender(id),
        );
        if let Some(receiver) = self.tracker.receiver(id) {
            return [Some(link), None]
                .into_iter()
                .find_map(|link| self.lone.get(&(protocol, link, receiver)).copied());
        }
        let nearest = |link| {
            let below = self.lone.range(..(protocol, link, sender)).next_back();
            let above = self
                .lone
                .range((protocol, link, sender)..)
                .find(|(key, _)| key.2 != sender);
            let on_shelf = [below, above]
                .into_iter()
                .flatten()
                .filter(|(key, _)| (key.0, key.1) == (protocol, link));
            on_shelf
                .max_by_key(|(key, _)| key.2.common_prefix(sender))
                .map(|(_, &other)| other)
        };
        nearest(Some(link))
            .filter(|&other| !self.tracker.are_on_one_host(id, other))
            .or_else(|| {
                nearest(None).filter(|&other| self.tracker.sender(other).is_next_to(sender))
            })
    }
}
