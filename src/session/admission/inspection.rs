//! What can be told of a message by itself. It needs no stream, so it can be done on the reading thread.

use foldhash::HashMap;

use super::authentication::CounterFall;
use super::discard::{self, Discard};
use super::duplicates::{DatagramHash, Duplicates, hash};
use crate::capture::FrameId;
use crate::link::Link;
use crate::session::config::Config;
use crate::session::content::{Content, DestinationId, RouteEntry};
use crate::session::packet::Packet;
use crate::session::sighting::Sighting;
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
    pub inspection: Inspection,
    pub(in crate::session) content: Content,
    pub(in crate::session) flow: FlowHash,
    pub(in crate::session) earlier: Option<Box<Earlier>>,
    /// The destinations that no earlier message has named, in the order of their ids.
    pub(in crate::session) new_destinations: Vec<Destination>,
}

/// A hash of all in a message that says which stream it is in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FlowHash(u64);

/// An equal packet that the capture has only just seen.
pub(crate) struct Earlier {
    pub frame: FrameId,
    pub link: Link,
    /// A router may send equal packets on two links, so this is a duplicate only if they are two views of one.
    pub needs_same_link: bool,
}

impl FlowHash {
    fn of(packet: &Packet<'_>) -> Self {
        let envelope = &packet.datagram.envelope;
        let kind = (
            packet.message.protocol as u8,
            packet.message.command.map(|command| command.0),
            envelope.link_broadcast,
        );
        Self(hash((
            envelope.src,
            envelope.dst,
            kind,
            packet.datagram.link,
        )))
    }
}

/// Checks the messages of one capture, and numbers their destinations.
#[derive(Clone)]
pub(crate) struct Inspector {
    ports: RipPorts,
    max_routes: usize,
    duplicates: Duplicates<FrameId>,
    ids: HashMap<Destination, DestinationId>,
    /// The routes of the present message. The buffer is kept, to spare an allocation.
    routes: Vec<RouteEntry>,
}

impl Inspector {
    pub(crate) fn new(config: &Config) -> Self {
        Self {
            ports: config.ports.clone(),
            max_routes: config.max_routes,
            duplicates: Duplicates::default(),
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
            flow: FlowHash::of(packet),
            earlier: self.earlier_sighting(packet),
            new_destinations: Vec::new(),
        };
        // Past the limit the tracker has stopped, while `dump` reads on.
        if inspected.inspection.discard.is_none() && self.ids.len() <= self.max_routes {
            self.read_entries(packet, &mut inspected);
        }
        inspected
    }

    fn earlier_sighting(&mut self, packet: &Packet<'_>) -> Option<Box<Earlier>> {
        // Without times, a duplicate cannot be told from a resend. With two captures, each has been searched by itself.
        let time = packet
            .stamp
            .time
            .filter(|_| packet.sighting == Sighting::Only)?;
        let datagram = &packet.datagram;
        let hash = DatagramHash::of(datagram);
        let earlier = self
            .duplicates
            .equal_to(hash, datagram, time)
            .map(|original| {
                Box::new(Earlier {
                    frame: original.about,
                    link: original.link.clone(),
                    needs_same_link: original.may_be_sent_apart_from(datagram),
                })
            });
        if earlier
            .as_ref()
            .is_none_or(|earlier| earlier.needs_same_link)
        {
            self.duplicates
                .remember(hash, datagram, time, packet.stamp.frame);
        }
        earlier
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
