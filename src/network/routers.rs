//! The routers of a capture, and the streams that each sends and hears.

use std::ops::Index;

use foldhash::HashMap;

use super::grouping::{Evidence, Grouping, is_link_local};
use crate::link::{Address, Direction};
use crate::session::{LinkId, StreamId, Tracker};
use crate::wire::Protocol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RouterId(u32);

/// A link on which plain RIP is spoken. Each router there hears all the others.
pub(crate) type Segment = (LinkId, Protocol);

#[derive(Default)]
pub(crate) struct Router {
    /// What `--name` calls it.
    pub name: Option<String>,
    /// In ascending order. There is at least one.
    pub addresses: Vec<Address>,
    pub evidence: Vec<Evidence>,
    pub is_capturing_host: bool,
    pub sent: Vec<StreamId>,
    /// The streams that are for it alone.
    pub received: Vec<StreamId>,
    pub segments: Vec<Segment>,
}

#[derive(Clone, Copy)]
struct Ends {
    sender: RouterId,
    receiver: Option<RouterId>,
}

#[derive(Default)]
pub(crate) struct Routers {
    all: Vec<Router>,
    /// By the stream's index. A client that only asks is no router, and has none.
    ends: Vec<Option<Ends>>,
    segments: HashMap<Segment, Vec<StreamId>>,
}

impl RouterId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Routers {
    pub(crate) fn of(tracker: &Tracker) -> Self {
        let is_of_router = |&id: &StreamId| {
            let stream = tracker.stream(id);
            stream.plain().is_none() || stream.stats.responses + stream.stats.discarded > 0
        };
        let streams: Vec<_> = tracker.ids().filter(is_of_router).collect();
        let mut routers = Self::default();
        routers.add_senders(&streams, tracker);
        routers.add_receivers(&streams, tracker);
        for router in &mut routers.all {
            sort_uniquely(&mut router.addresses);
            sort_uniquely(&mut router.evidence);
        }
        routers
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = RouterId> + Clone + use<> {
        (0..self.all.len() as u32).map(RouterId)
    }

    /// The stream must not be retired.
    pub(crate) fn sender(&self, id: StreamId) -> Option<RouterId> {
        Some(self.ends.get(id.index())?.as_ref()?.sender)
    }

    /// The one router that a stream is for, if that is known.
    pub(crate) fn receiver(&self, id: StreamId) -> Option<RouterId> {
        self.ends.get(id.index())?.as_ref()?.receiver
    }

    /// The segment that hears a stream, if it is plain and not for one router.
    pub(crate) fn segment(&self, id: StreamId, tracker: &Tracker) -> Option<Segment> {
        let is_for_all = tracker.stream(id).plain().is_some() && self.receiver(id).is_none();
        is_for_all.then(|| segment_of(id, tracker))
    }

    /// The streams that all the routers of a segment hear.
    pub(crate) fn streams_on(&self, segment: Segment) -> &[StreamId] {
        self.segments.get(&segment).map_or(&[], Vec::as_slice)
    }

    /// The streams of other routers that a router hears.
    pub(crate) fn heard_by(&self, id: RouterId) -> impl Iterator<Item = StreamId> {
        let router = &self[id];
        let segments = router.segments.iter();
        let to_all = segments.flat_map(|&segment| self.streams_on(segment));
        let streams = router.received.iter().chain(to_all).copied();
        streams.filter(move |&stream| self.sender(stream) != Some(id))
    }

    fn add_senders(&mut self, streams: &[StreamId], tracker: &Tracker) {
        let grouping = Grouping::new(tracker, streams);
        let count = streams.iter().map(|id| id.index() + 1).max().unwrap_or(0);
        let mut by_group = vec![None; count];
        self.ends.resize(count, None);
        for &id in streams {
            let group = &mut by_group[grouping.router(id) as usize];
            let sender = *group.get_or_insert_with(|| self.add(grouping.name(id)));
            let router = &mut self.all[sender.index()];
            let direction = tracker.stream(id).station.direction;
            router.is_capturing_host |= direction == Some(Direction::Outbound);
            push_sparingly(&mut router.addresses, tracker.sender(id));
            push_sparingly(&mut router.sent, id);
            let receiver = None;
            self.ends[id.index()] = Some(Ends { sender, receiver });
        }
        for &(id, evidence) in &grouping.joins {
            if let Some(router) = self.sender(id) {
                self.all[router.index()].evidence.push(evidence);
            }
        }
    }

    /// A peer that is only spoken to is a router too, unless the stream is plain: that may be the answer to a client.
    fn add_receivers(&mut self, streams: &[StreamId], tracker: &Tracker) {
        let place = |address, id| {
            let link = tracker.main_view(tracker.link_of(id));
            match tracker.names().name_of(address) {
                Some(name) => Place::Name(name),
                None if is_link_local(address) => Place::OnLink(address, link),
                None => Place::Anywhere(address),
            }
        };
        let mut known = HashMap::default();
        for &id in streams {
            known.extend(
                self.sender(id)
                    .map(|own| (place(tracker.sender(id), id), own)),
            );
        }
        let mut on_segment = foldhash::HashSet::default();
        for &id in streams {
            let is_plain = tracker.stream(id).plain().is_some();
            let partner = tracker.partner(id).and_then(|partner| self.sender(partner));
            let receiver = partner.or_else(|| {
                let address = tracker.receiver(id)?;
                if is_plain {
                    return known.get(&place(address, id)).copied();
                }
                let name = tracker.names().name_of(address);
                let router = *known
                    .entry(place(address, id))
                    .or_insert_with(|| self.add(name));
                push_sparingly(&mut self.all[router.index()].addresses, address);
                Some(router)
            });
            let Some(ends) = &mut self.ends[id.index()] else {
                continue;
            };
            ends.receiver = receiver;
            if let Some(receiver) = receiver {
                push_sparingly(&mut self.all[receiver.index()].received, id);
            }
            if is_plain {
                let segment = segment_of(id, tracker);
                let to_all = self.segments.entry(segment).or_default();
                to_all.extend(receiver.is_none().then_some(id));
                if on_segment.insert((ends.sender, segment)) {
                    push_sparingly(&mut self.all[ends.sender.index()].segments, segment);
                }
            }
        }
    }

    fn add(&mut self, name: Option<&str>) -> RouterId {
        self.all.push(Router {
            name: name.map(String::from),
            ..Router::default()
        });
        RouterId(self.all.len() as u32 - 1)
    }
}

/// What a peer that has no stream in the session is known by.
#[derive(PartialEq, Eq, Hash)]
enum Place<'a> {
    Name(&'a str),
    OnLink(Address, LinkId),
    Anywhere(Address),
}

impl Index<RouterId> for Routers {
    type Output = Router;

    fn index(&self, id: RouterId) -> &Router {
        &self.all[id.index()]
    }
}

pub(super) fn segment_of(id: StreamId, tracker: &Tracker) -> Segment {
    (tracker.main_view(tracker.link_of(id)), tracker.protocol(id))
}

fn sort_uniquely<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}

/// Most routers have one of everything, and a first push would make room for four.
fn push_sparingly<T>(items: &mut Vec<T>, item: T) {
    if items.is_empty() {
        items.reserve_exact(1);
    }
    items.push(item);
}
