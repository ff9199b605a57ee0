//! The links between routers. A session on a demand circuit is one, and so are all the plain speakers of a segment.

use foldhash::HashMap;

use super::routers::{RouterId, Routers, segment_of};
use crate::link::Address;
use crate::session::{Session, SessionId, StreamId, Tracker};

pub(crate) struct RouterLink<'s> {
    /// One, if the capture does not show who the peer is.
    pub ends: Vec<LinkEnd<'s>>,
}

#[derive(Clone, Copy)]
pub(crate) struct LinkEnd<'s> {
    pub router: RouterId,
    pub address: Address,
    pub session: &'s Session,
}

impl Routers {
    /// The links that these sessions are on. The router with the most links comes first in each.
    pub(crate) fn links<'s>(
        &self,
        sessions: &[&'s Session],
        tracker: &Tracker,
    ) -> Vec<RouterLink<'s>> {
        let mut streams: HashMap<SessionId, StreamId> = HashMap::default();
        for id in tracker.ids() {
            streams.entry(tracker.session_of(id)).or_insert(id);
        }
        let mut links: Vec<RouterLink<'_>> = Vec::new();
        let mut segments = HashMap::default();
        for &session in sessions {
            let Some(&id) = streams.get(&session.id) else {
                continue;
            };
            let end = |router: Option<RouterId>, address| {
                Some(LinkEnd {
                    router: router?,
                    address,
                    session,
                })
            };
            let Some(own) = end(self.sender(id), tracker.sender(id)) else {
                continue;
            };
            if tracker.stream(id).plain().is_some() {
                let index = *segments.entry(segment_of(id, tracker)).or_insert_with(|| {
                    links.push(RouterLink { ends: Vec::new() });
                    links.len() - 1
                });
                links[index].ends.push(own);
                continue;
            }
            // Two routers that speak different dialects have no session, but they do have a link.
            let peer = end(self.receiver(id), tracker.audience(id)).or_else(|| {
                let likely = tracker.likely_peer(id)?;
                end(self.sender(likely), tracker.sender(likely))
            });
            let ends = [own].into_iter().chain(peer).collect();
            links.push(RouterLink { ends });
        }
        for link in &mut links {
            link.ends.sort_by_key(|end| {
                let links = self[end.router].sent.len();
                (std::cmp::Reverse(links), end.address)
            });
            link.ends.dedup_by_key(|end| (end.router, end.address));
        }
        links
    }
}
