//! Numbers the links. A link that the capture sees in several places, such as a bridge and its port, has a view for each.

use foldhash::HashSet;
use indexmap::IndexSet;

use crate::disjoint_sets::DisjointSets;
use crate::limits;
use crate::link::{Circuit, Link};
use crate::session::id::put_at;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LinkId(u32);

#[derive(Clone, Default)]
pub(crate) struct Links {
    links: IndexSet<Link, foldhash::fast::RandomState>,
    /// The views of each link, led by its main view.
    views: DisjointSets,
    /// The main views of the multilink bundles.
    bundles: HashSet<LinkId>,
    /// The ids of forgotten links, which are used again.
    free: Vec<LinkId>,
    /// For each link, how many the capture had shown before it.
    ordinals: Vec<u64>,
    shown: u64,
}

impl Links {
    pub(crate) fn id(&mut self, link: &Link) -> LinkId {
        self.find(link).unwrap_or_else(|| {
            let id = self.free.pop().unwrap_or_else(|| LinkId(self.views.push()));
            put_at(&mut self.links, id.0 as usize, link.clone());
            self.ordinals.resize(self.links.len(), 0);
            self.ordinals[id.0 as usize] = self.shown;
            self.shown += 1;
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

    /// This link, and those that it carries.
    pub(crate) fn on(&self, carrier: &Link) -> impl Iterator<Item = LinkId> {
        let is_carried = move |&id: &LinkId| {
            let link = self.get(id);
            link.interface == carrier.interface
                && link.circuits.len() > carrier.circuits.len()
                && link.circuits.starts_with(&carrier.circuits)
        };
        let ids = (0..self.len() as u32).take(limits::LINKS_SEARCHED);
        self.find(carrier)
            .into_iter()
            .chain(ids.map(LinkId).filter(is_carried))
    }

    pub(crate) fn get(&self, id: LinkId) -> &Link {
        &self.links[id.0 as usize]
    }

    pub(crate) fn len(&self) -> usize {
        self.links.len()
    }

    /// Whether the capture showed one link before the other.
    pub(crate) fn is_older(&self, one: LinkId, other: LinkId) -> bool {
        self.ordinals[one.0 as usize] < self.ordinals[other.0 as usize]
    }

    pub(crate) fn in_use(&self) -> usize {
        self.len() - self.free.len()
    }

    /// Every link that is no view of one of these.
    pub(crate) fn all_but(&self, kept: impl Iterator<Item = LinkId>) -> HashSet<LinkId> {
        let kept = kept.chain(self.free.iter().copied());
        let kept: HashSet<_> = kept.map(|id| self.main_view(id)).collect();
        let ids = (0..self.len() as u32).map(LinkId);
        ids.filter(|&id| !kept.contains(&self.main_view(id)))
            .collect()
    }

    /// `gone` must have all the views of each of its links.
    pub(crate) fn forget(&mut self, gone: &HashSet<LinkId>) {
        for &id in gone {
            // No capture has this interface, so nothing finds a free id.
            let vacant = Link {
                interface: u32::MAX,
                circuits: vec![Circuit::Device(id.0)],
            };
            put_at(&mut self.links, id.0 as usize, vacant);
            self.views.separate(id.0);
            self.bundles.remove(&id);
            self.free.push(id);
        }
    }

    /// The one view that stands for all the views of this link.
    pub(crate) fn main_view(&self, id: LinkId) -> LinkId {
        LinkId(self.views.leader(id.0))
    }

    /// Makes two links one. Both ids must be main views.
    pub(crate) fn join(&mut self, from: LinkId, into: LinkId) {
        self.views.join(from.0, into.0);
        if self.bundles.remove(&from) {
            self.bundles.insert(into);
        }
    }

    pub(crate) fn has_bundles(&self) -> bool {
        !self.bundles.is_empty()
    }

    /// For a bundle, the links that may be its members. For another link, the bundles that it may be in.
    pub(super) fn may_share_bundle_with(&self, own: LinkId) -> impl Iterator<Item = LinkId> {
        let views = (0..self.len() as u32).take(limits::BUNDLE_MEMBERS);
        views
            .map(|view| self.main_view(LinkId(view)))
            .filter(move |other| {
                self.bundles.contains(&own) != self.bundles.contains(other)
                    && !self.get(own).is_parallel_to(self.get(*other))
            })
    }
}
