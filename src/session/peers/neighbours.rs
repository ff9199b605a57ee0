//! The streams that may yet get another partner, in address order, so that the nearest are quick to find.

use std::collections::BTreeSet;

use super::links::LinkId;
use super::speaker::Speaker;
use crate::limits;
use crate::link::Address;
use crate::session::StreamId;
use crate::wire::{Dialect, Protocol};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scope {
    AllLinks,
    Link(LinkId),
}

/// The streams that one search looks through.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Group {
    pub protocol: Protocol,
    pub dialect: Dialect,
    /// The router that they have sent a unicast to, if any.
    pub addressee: Option<Address>,
    pub scope: Scope,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    group: Group,
    sender: Address,
    stream: StreamId,
}

#[derive(Clone, Default)]
pub(crate) struct Neighbours(BTreeSet<Key>);

impl Group {
    pub(super) fn new(speaker: Speaker, addressee: Option<Address>, scope: Scope) -> Self {
        Self {
            protocol: speaker.protocol,
            dialect: speaker.dialect,
            addressee,
            scope,
        }
    }
}

/// Each stream is listed twice: for a search of its link, and for a search of all links.
fn keys(stream: StreamId, speaker: Speaker, addressee: Option<Address>) -> [Key; 2] {
    [Scope::Link(speaker.link), Scope::AllLinks].map(|scope| Key {
        group: Group::new(speaker, addressee, scope),
        sender: speaker.address,
        stream,
    })
}

impl Neighbours {
    pub(super) fn insert(
        &mut self,
        stream: StreamId,
        speaker: Speaker,
        addressee: Option<Address>,
    ) {
        self.0.extend(keys(stream, speaker, addressee));
    }

    pub(super) fn remove(
        &mut self,
        stream: StreamId,
        speaker: Speaker,
        addressee: Option<Address>,
    ) {
        for key in keys(stream, speaker, addressee) {
            self.0.remove(&key);
        }
    }

    /// The streams of a group whose senders are nearest to `centre`, other than the seeker's own.
    pub(super) fn near(
        &self,
        group: Group,
        centre: Address,
        seeker: Address,
    ) -> impl Iterator<Item = StreamId> {
        let at_centre = |stream| Key {
            group,
            sender: centre,
            stream,
        };
        // The seeker's own streams may be many, and must not use up the search.
        let start = StreamId(if centre == seeker { u32::MAX } else { 0 });
        let is_in_group = move |key: &&Key| key.group == group;
        let most = limits::NEAREST_STREAMS;
        let above = self.0.range(at_centre(start)..).take(most);
        let below = self.0.range(..at_centre(StreamId(0))).rev().take(most);
        above
            .take_while(is_in_group)
            .chain(below.take_while(is_in_group))
            .filter(move |key| key.sender != seeker)
            .map(|key| key.stream)
    }
}
