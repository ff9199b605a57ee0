//! What can be told of a message by itself. It needs no stream, so it can be done on the reading thread.

use foldhash::HashMap;

use super::authentication::CounterFall;
use super::discard::{self, Discard};
use super::duplicates::DatagramHash;
use crate::session::config::Config;
use crate::session::content::{Content, DestinationId, RouteEntry};
use crate::session::packet::Packet;
use crate::wire::{Destination, Entry, RipPorts, Role};

/// What one pass over a message's entries has found, so that no rule needs a pass of its own.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Inspection {
    pub discard: Option<Discard>,
    /// The entries that the receiver must ignore.
    pub bad_routes: u16,
    /// The valid routes at metric 16.
    pub unreachable: u16,
    pub has_next_hop: bool,
    /// The message answers a host's query, so it changes no router's table.
    pub is_for_a_host: bool,
    pub counter_fall: Option<CounterFall>,
}

/// All that the tracker needs of a message's entries.
pub(crate) struct Inspected {
    pub(in crate::session) inspection: Inspection,
    pub(in crate::session) content: Content,
    pub(in crate::session) hash: DatagramHash,
    /// The destinations that no earlier message has named, in the order of their ids.
    pub(in crate::session) new_destinations: Vec<Destination>,
}

/// Checks the messages of one capture, and numbers their destinations.
#[derive(Clone)]
pub(crate) struct Inspector {
    ports: RipPorts,
    max_routes: usize,
    ids: HashMap<Destination, DestinationId>,
    /// The routes of the present message. The buffer is kept, to spare an allocation.
    routes: Vec<RouteEntry>,
}

impl Inspector {
    pub(crate) fn new(config: &Config) -> Self {
        Self {
            ports: config.ports.clone(),
            max_routes: config.max_routes,
            ids: HashMap::default(),
            routes: Vec::new(),
        }
    }

    /// The tracker must get every result, in order.
    pub(crate) fn inspect(&mut self, packet: &Packet<'_>) -> Inspected {
        let mut inspected = Inspected {
            inspection: Inspection {
                discard: discard::check(packet, &self.ports),
                is_for_a_host: discard::is_for_a_host(packet, &self.ports),
                ..Inspection::default()
            },
            content: Content::default(),
            hash: DatagramHash::of(&packet.datagram),
            new_destinations: Vec::new(),
        };
        // Past the limit the tracker has stopped, while `dump` reads on.
        if inspected.inspection.discard.is_none() && self.ids.len() <= self.max_routes {
            self.read_entries(packet, &mut inspected);
        }
        inspected
    }

    fn read_entries(&mut self, packet: &Packet<'_>, inspected: &mut Inspected) {
        let message = &packet.message;
        let version = message.version.unwrap_or_default();
        let is_response = message.role() == Some(Role::Response);
        let inspection = &mut inspected.inspection;
        self.routes.clear();
        for entry in message.entries() {
            if let Entry::Rip(entry) = entry {
                inspection.has_next_hop |= !entry.next_hop.is_unspecified();
            }
            match entry.advert(version).filter(|_| is_response) {
                Some(Ok(advert)) => {
                    inspection.unreachable += u16::from(!advert.attributes.metric().is_reachable());
                    let destination = self.id(advert.destination, &mut inspected.new_destinations);
                    self.routes.push(RouteEntry {
                        destination,
                        attributes: advert.attributes,
                    });
                }
                Some(Err(_)) => inspection.bad_routes += 1,
                None => {}
            }
        }
        // An ack has no routes, and needs no allocation.
        if !self.routes.is_empty() {
            inspected.content.routes = self.routes[..].into();
        }
        inspected.content.is_truncated = message.is_truncated();
    }

    fn id(&mut self, destination: Destination, new: &mut Vec<Destination>) -> DestinationId {
        if let Some(&id) = self.ids.get(&destination) {
            return id;
        }
        let id = DestinationId::after(self.ids.len());
        new.push(destination.clone());
        self.ids.insert(destination, id);
        id
    }
}
