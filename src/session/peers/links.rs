//! Numbers the links, and knows which are two views of one.

use indexmap::IndexSet;

use crate::link::Link;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LinkId(u32);

#[derive(Default)]
pub(crate) struct Links {
    links: IndexSet<Link, foldhash::fast::RandomState>,
    /// The link that each was joined to, or itself.
    joined_to: Vec<LinkId>,
}

impl Links {
    pub(crate) fn id(&mut self, link: &Link) -> LinkId {
        self.find(link).unwrap_or_else(|| {
            let id = LinkId(self.links.len() as u32);
            self.links.insert(link.clone());
            self.joined_to.push(id);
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
    }
}
