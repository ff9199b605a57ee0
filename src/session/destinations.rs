//! Numbers every destination once, so that the tables of all sessions can be small and close together.

use std::num::NonZeroU32;

use foldhash::HashMap;
use ipnet::Ipv4Net;

use crate::wire::Destination;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DestinationId(u32);

#[derive(Default)]
pub(crate) struct Destinations {
    all: Vec<Destination>,
    /// By address and prefix length. Every route that is sent is looked up, and most are these.
    ipv4: HashMap<u64, DestinationId>,
    others: HashMap<Destination, DestinationId>,
}

fn key(net: Ipv4Net) -> u64 {
    u64::from(net.addr().to_bits()) << 8 | u64::from(net.prefix_len())
}

impl Destinations {
    pub(crate) fn id(&mut self, destination: Destination) -> DestinationId {
        let known = match &destination {
            Destination::V4(net) => self.ipv4.get(&key(*net)),
            other => self.others.get(other),
        };
        known.copied().unwrap_or_else(|| self.add(destination))
    }

    fn add(&mut self, destination: Destination) -> DestinationId {
        let id = DestinationId(self.all.len() as u32);
        match &destination {
            Destination::V4(net) => self.ipv4.insert(key(*net), id),
            other => self.others.insert(other.clone(), id),
        };
        self.all.push(destination);
        id
    }

    pub(crate) fn get(&self, id: DestinationId) -> &Destination {
        &self.all[id.0 as usize]
    }
}

const PAGE: usize = 16;

/// A number for each of some destinations. Those that were first seen together share a page.
#[derive(Clone, Default)]
pub(crate) struct Index(HashMap<u32, [Option<NonZeroU32>; PAGE]>);

impl Index {
    pub(crate) fn get(&self, id: DestinationId) -> Option<NonZeroU32> {
        self.0.get(&(id.0 / PAGE as u32))?[id.0 as usize % PAGE]
    }

    pub(crate) fn set(&mut self, id: DestinationId, number: NonZeroU32) {
        self.0.entry(id.0 / PAGE as u32).or_default()[id.0 as usize % PAGE] = Some(number);
    }
}
