//! What can be told of a message by itself. It needs no stream, so it can be done on the reading thread.

use super::authentication::CounterFall;
use super::discard::{self, Discard};
use super::duplicates::{DatagramHash, Duplicates, PayloadHash, hash};
use crate::capture::FrameId;
use crate::link::Link;
use crate::session::{
    Config, Content, DestinationId, Destinations, Forgotten, Packet, RouteEntry, Sighting,
};
use crate::wire::{Destination, Entry, Message, Protocol, RipPorts, Role};

const KEPT_PAYLOADS: usize = 2048;
/// The entries that fit in an Ethernet frame.
const MOST_ENTRIES_KEPT: usize = 73;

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

/// What a message's entries say. It depends only on the payload, so it can be cached.
#[derive(Clone, Default)]
struct Entries {
    inspection: Inspection,
    content: Content,
}

/// A hash of the link, addresses and command, which together select a message's stream.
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
        let link = packet.datagram.link;
        Self(hash((envelope.src, envelope.dst, kind, link)))
    }
}

/// Checks the messages of one capture, and numbers their destinations.
#[derive(Clone)]
pub(crate) struct Inspector {
    ports: RipPorts,
    max_routes: usize,
    duplicates: Duplicates<FrameId>,
    ids: Destinations,
    next_id: usize,
    /// The routes of the present message. The buffer is kept, to spare an allocation.
    routes: Vec<RouteEntry>,
    /// A cache of the entries of recent payloads, indexed by the payload's hash.
    kept: Vec<Option<((Protocol, PayloadHash), Entries)>>,
}

impl Inspector {
    pub(crate) fn new(config: &Config) -> Self {
        Self {
            ports: config.ports.clone(),
            max_routes: config.max_routes,
            duplicates: Duplicates::default(),
            ids: Destinations::default(),
            next_id: 0,
            routes: Vec::new(),
            kept: vec![None; KEPT_PAYLOADS],
        }
    }

    /// The tracker must get every result, in order.
    pub(crate) fn inspect(&mut self, packet: &Packet<'_>) -> Inspected {
        let payload = PayloadHash::of(&packet.datagram);
        let discard = discard::check(packet, &self.ports);
        let mut new_destinations = Vec::new();
        // Past the limit the tracker has stopped, while `dump` reads on.
        let is_read = discard.is_none()
            && packet.message.role() == Some(Role::Response)
            && self.ids.in_use() <= self.max_routes;
        let entries = if is_read {
            self.entries(packet, payload, &mut new_destinations)
        } else {
            Entries::default()
        };
        Inspected {
            inspection: Inspection {
                discard,
                is_for_a_host: discard::is_for_a_host(packet, &self.ports),
                ..entries.inspection
            },
            content: entries.content,
            flow: FlowHash::of(packet),
            earlier: self.earlier_sighting(packet, payload),
            new_destinations,
        }
    }

    /// A plain router repeats its updates, and so does one that gets no ack. Their entries are read only once.
    fn entries(
        &mut self,
        packet: &Packet<'_>,
        payload: PayloadHash,
        new: &mut Vec<Destination>,
    ) -> Entries {
        let message = &packet.message;
        if message.is_truncated() || !(1..=MOST_ENTRIES_KEPT).contains(&message.entry_count()) {
            return self.read_entries(packet, new);
        }
        let slot = payload.slot(KEPT_PAYLOADS);
        if let Some((key, entries)) = &self.kept[slot]
            && *key == (message.protocol, payload)
        {
            return entries.clone();
        }
        let entries = self.read_entries(packet, new);
        self.kept[slot] = Some(((message.protocol, payload), entries.clone()));
        entries
    }

    fn earlier_sighting(
        &mut self,
        packet: &Packet<'_>,
        payload: PayloadHash,
    ) -> Option<Box<Earlier>> {
        // Without times, a duplicate cannot be told from a resend. With two captures, each has been searched by itself.
        let time = packet
            .stamp
            .time
            .filter(|_| packet.sighting == Sighting::Only)?;
        let datagram = &packet.datagram;
        let hash = DatagramHash::with_payload(datagram, payload);
        let original = self.duplicates.equal_to(hash, datagram, time);
        let earlier = original.map(|original| {
            Box::new(Earlier {
                frame: original.about,
                link: original.link.clone(),
                needs_same_link: original.may_be_sent_apart_from(datagram),
            })
        });
        if earlier.as_ref().is_none_or(|seen| seen.needs_same_link) {
            self.duplicates
                .remember(hash, datagram, time, packet.stamp.frame);
        }
        earlier
    }

    fn read_entries(&mut self, packet: &Packet<'_>, new: &mut Vec<Destination>) -> Entries {
        // The loop is compiled apart for RIP, so that it need not ask each entry for its protocol.
        match packet.message.protocol {
            Protocol::Rip => self.read_entries_as(Protocol::Rip, &packet.message, new),
            other => self.read_entries_as(other, &packet.message, new),
        }
    }

    #[inline(always)]
    fn read_entries_as(
        &mut self,
        protocol: Protocol,
        message: &Message<'_>,
        new: &mut Vec<Destination>,
    ) -> Entries {
        let version = message.version.unwrap_or_default();
        let mut inspection = Inspection::default();
        self.routes.clear();
        for entry in message.entries_as(protocol) {
            if let Entry::Rip(entry) = entry {
                inspection.has_next_hop |= !entry.next_hop.is_unspecified();
            }
            match entry.advert(version) {
                Some(Ok(advert)) => {
                    inspection.unreachable += u16::from(!advert.attributes.metric().is_reachable());
                    let destination = self.id(advert.destination, new);
                    self.routes.push(RouteEntry {
                        destination,
                        attributes: advert.attributes,
                    });
                }
                Some(Err(_)) => inspection.bad_routes += 1,
                None => {}
            }
        }
        // An empty response needs no allocation.
        let routes = if self.routes.is_empty() {
            Default::default()
        } else {
            self.routes[..].into()
        };
        Entries {
            inspection,
            content: Content {
                routes,
                is_truncated: message.is_truncated(),
            },
        }
    }

    #[inline(always)]
    fn id(&mut self, destination: Destination, new: &mut Vec<Destination>) -> DestinationId {
        // A router gives its routes in the same order each time, so the next id is nearly always the one.
        let id = if self.ids.has_at(self.next_id, &destination) {
            DestinationId::after(self.next_id)
        } else {
            self.ids.find(&destination).unwrap_or_else(|| {
                new.push(destination.clone());
                self.ids.add(destination)
            })
        };
        self.next_id = id.index() + 1;
        id
    }

    /// It must be called whenever the tracker forgets, so that the two give the same ids.
    pub(crate) fn forget(&mut self, gone: &Forgotten) {
        self.ids.forget(&gone.destinations);
        self.kept.fill(None);
    }
}
