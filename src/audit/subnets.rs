//! Whether two plain RIP routers on one link are in one subnet. No packet gives its sender's mask.

use std::ops::RangeInclusive;

use ipnet::Ipv4Net;

use crate::link::Address;
use crate::session::{SetupUse, StreamId, Tracker};
use crate::wire::{Destination, Metric};

/// A shorter prefix that holds a router's own address is more likely a summary, and a longer one the address itself.
const SUBNET_LENGTHS: RangeInclusive<u8> = 17..=30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subnets {
    Same,
    Different,
    Unknown,
}

/// What the routers' addresses and responses show. Each is given by its stream and a setup that it responds with.
pub(super) fn compare(routers: [(StreamId, &SetupUse); 2], tracker: &Tracker) -> Subnets {
    let [one, other] = routers;
    let views = [(one, other.1.first.src), (other, one.1.first.src)]
        .map(|((stream, using), neighbour)| as_seen_by(stream, using, neighbour, tracker));
    match views {
        _ if views.contains(&Subnets::Same) => Subnets::Same,
        [Subnets::Unknown, Subnets::Unknown] => Subnets::Unknown,
        _ => Subnets::Different,
    }
}

fn as_seen_by(
    stream: StreamId,
    using: &SetupUse,
    neighbour: Address,
    tracker: &Tracker,
) -> Subnets {
    let (own, dst) = (using.first.src, using.first.dst);
    let is_broadcast_to_both = !dst.is_group()
        && dst.could_be_broadcast_for(own)
        && dst.common_prefix(neighbour) >= dst.common_prefix(own);
    if dst == neighbour || is_broadcast_to_both || cannot_be_apart(own, neighbour) {
        return Subnets::Same;
    }
    match advertised_length(stream, own, tracker) {
        Some(length) if own.common_prefix(neighbour) >= length.into() => Subnets::Same,
        Some(_) => Subnets::Different,
        None => Subnets::Unknown,
    }
}

/// Whether `own` would be the first or the last address of every subnet that leaves the neighbour out. No host has those.
fn cannot_be_apart(own: Address, neighbour: Address) -> bool {
    let Address::V4(address) = own else {
        return false;
    };
    let host_bits = (u32::BITS - 1).saturating_sub(own.common_prefix(neighbour));
    let bits = address.to_bits();
    bits.trailing_zeros().max(bits.trailing_ones()) >= host_bits
}

/// The prefix length of the router's own subnet, if it advertises that as directly connected.
fn advertised_length(stream: StreamId, own: Address, tracker: &Tracker) -> Option<u8> {
    let sender = tracker.stream(stream);
    // RIPv1 sends no mask.
    let (Address::V4(address), Some(2..)) = (own, sender.version()) else {
        return None;
    };
    let metric = |length| {
        let subnet = Destination::V4(Ipv4Net::new(address, length).ok()?.trunc());
        sender.last_advertised(tracker.destination_id(&subnet)?)
    };
    SUBNET_LENGTHS
        .rev()
        .find(|&length| metric(length) == Some(Metric(1)))
}
