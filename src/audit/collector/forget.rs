//! Drops findings, so that `watch` can run for months.

use super::active_rule::Listing;
use super::collected::Collected;
use super::gather::Collector;

use foldhash::HashMap;

use crate::audit::verdict::Location;
use crate::limits;
use crate::session::Forgotten;

impl Collector<'_> {
    pub(in crate::audit) fn drop_repeats(&mut self) {
        // Warnings must not crowd out an error of the same rule.
        let key = |finding: &Collected| {
            (
                finding.rule.0,
                finding.location.stream(),
                finding.text.is_mild,
            )
        };
        let mut counts: HashMap<_, [usize; 2]> = HashMap::default();
        for finding in &self.collected {
            let [_, all] = counts.entry(key(finding)).or_default();
            *all += 1;
        }
        self.retain(|finding| {
            let [seen, all] = counts.entry(key(finding)).or_default();
            *seen += 1;
            *seen == 1 || *all - *seen < limits::REPEATS_OF_A_FINDING
        });
    }

    pub(in crate::audit) fn forget(&mut self, gone: &Forgotten) {
        self.retain(|finding| {
            let destinations = &mut finding.text.destinations;
            let before = destinations.len();
            destinations.retain(|&route| !gone.has_destination(route));
            finding.has_lost_destinations |= destinations.len() < before;
            match &mut finding.location {
                Location::Message(_, Some(stream)) | Location::Circuit(_, stream) => {
                    gone.keeps(stream)
                }
                _ => true,
            }
        });
        for active in &mut self.rules {
            active
                .latest_packet
                .retain(|&stream, _| !gone.has_stream(stream));
        }
    }

    /// Drops findings as if they had never been found.
    pub(super) fn retain(&mut self, mut keep: impl FnMut(&mut Collected) -> bool) {
        let mut positions = 0..;
        let mut moved_to = Vec::new();
        self.collected.retain_mut(|finding| {
            let is_kept = keep(finding);
            moved_to.push(is_kept.then(|| positions.next()).flatten());
            self.rules[finding.rule.0].found -= usize::from(!is_kept);
            is_kept
        });
        let follow = |listing: &mut Listing| match *listing {
            Listing::At(before) => moved_to[before]
                .map(|after| *listing = Listing::At(after))
                .is_some(),
            Listing::NotListed => false,
        };
        for active in &mut self.rules {
            active.reported_once.retain(|_, listing| follow(listing));
            active
                .latest_packet
                .retain(|_, packet| follow(&mut packet.listing));
        }
    }
}
