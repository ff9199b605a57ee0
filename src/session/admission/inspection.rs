//! One pass over a message's entries, so that no rule needs a pass of its own.

use super::authentication::CounterFall;
use super::discard::{self, Discard};
use crate::session::content::{Content, Destinations, RouteEntry};
use crate::session::packet::Packet;
use crate::wire::{Entry, RipPorts, Role};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Inspection {
    pub discard: Option<Discard>,
    /// The entries that the receiver must ignore.
    pub bad_routes: u16,
    /// The valid routes at metric 16.
    pub unreachable: u16,
    pub has_next_hop: bool,
    /// It answers a host's query, so it changes no router's table.
    pub is_for_a_host: bool,
    pub counter_fall: Option<CounterFall>,
}

/// Checks a message, and gathers the valid routes of a response.
#[inline(never)]
pub(crate) fn inspect(
    packet: &Packet<'_>,
    ports: &RipPorts,
    destinations: &mut Destinations,
) -> (Inspection, Content) {
    let message = &packet.message;
    let mut inspection = Inspection {
        discard: discard::check(packet, ports),
        is_for_a_host: discard::is_for_a_host(packet, ports),
        ..Inspection::default()
    };
    if inspection.discard.is_some() {
        return (inspection, Content::default());
    }
    let version = message.version.unwrap_or_default();
    let is_response = message.role() == Some(Role::Response);
    let mut routes = Vec::with_capacity(message.entry_count());
    for entry in message.entries() {
        if let Entry::Rip(entry) = entry {
            inspection.has_next_hop |= !entry.next_hop.is_unspecified();
        }
        match entry.advert(version).filter(|_| is_response) {
            Some(Ok(advert)) => routes.push(RouteEntry {
                destination: destinations.id(advert.destination),
                attributes: advert.attributes,
            }),
            Some(Err(_)) => inspection.bad_routes += 1,
            None => {}
        }
    }
    inspection.unreachable = routes
        .iter()
        .filter(|route| !route.attributes.metric().is_reachable())
        .count() as u16;
    (
        inspection,
        Content {
            // An empty one needs no allocation.
            routes: if routes.is_empty() {
                Default::default()
            } else {
                routes.into()
            },
            is_truncated: message.is_truncated(),
        },
    )
}
