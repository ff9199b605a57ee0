//! Numbers the links, and knows which are two views of one.

use foldhash::HashSet;
use indexmap::IndexSet;

use crate::link::{Circuit, Link};

/// Links among which the members of a bundle are looked for.
const MOST_MEMBERS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LinkId(u32);

#[derive(Default)]
pub(crate) struct Links {
    links: IndexSet<Link, foldhash::fast::RandomState>,
    /// The link that each was joined to, or itself.
    joined_to: Vec<LinkId>,
    /// The main views of the multilink bundles.
    bundles: HashSet<LinkId>,
}

impl Links {
    pub(crate) fn id(&mut self, link: &Link) -> LinkId {
        self.find(link).unwrap_or_else(|| {
            let id = LinkId(self.links.len() as u32);
            self.links.insert(link.clone());
            self.joined_to.push(id);
            if link.circuits.contains(&Circuit::Bundle) {
                self.bundles.insert(id);
            }
            id
        })
    }

    pub(crate) fn find(&self, link: &Link) -> Option<LinkId> {
        self.links
            .get_index_of(link)
            .map(|index| LinkId(index as u32))
    }

    pub(crate) fn get(&self, id: LinkId) -> &Link {
        &self.links[id.0 as usize]
    }

    pub(crate) fn len(&self) -> usize {
        self.links.len()
    }

    /// The one view that stands for all the views of this link.
    pub(crate) fn main_view(&self, mut id: LinkId) -> LinkId {
        while self.joined_to[id.0 as usize] != id {
            id = self.joined_to[id.0 as usize];
        }
        id
    }

    /// Both must be main views.
    pub(crate) fn join(&mut self, from: LinkId, into: LinkId) {
        self.joined_to[from.0 as usize] = into;
        if self.bundles.remove(&from) {
            self.bundles.insert(into);
        }
    }

    pub(super) fn has_bundles(&self) -> bool {
        !self.bundles.is_empty()
    }

    /// For a bundle, the links that may be its members. For another link, the bundles that it may be in.
    pub(super) fn may_share_bundle_with(&self, own: LinkId) -> impl Iterator<Item = LinkId> {
        let views = self.joined_to.iter().take(MOST_MEMBERS);
        views
            .map(|&view| self.main_view(view))
            .filter(move |other| {
                self.bundles.contains(&own) != self.bundles.contains(other)
                    && !self.get(own).is_parallel_to(self.get(*other))
            })
    }
}
