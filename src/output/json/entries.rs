//! The `entries` of `dump --json`.

use std::net::Ipv4Addr;

use ipnet::Ipv4Net;
use serde::{Serialize, Serializer};
use serde_with::skip_serializing_none;

use super::Text;
use crate::link::{Network, Node};
use crate::wire::{self, ServiceName};

#[cfg_attr(
    test,
    derive(schemars::JsonSchema),
    schemars(inline, with = "Vec<Entry>")
)]
pub(super) struct Entries {
    version: u8,
    entries: Vec<wire::Entry>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
enum Entry {
    Rip(RipEntry),
    Ripng(RipngEntry),
    IpxRip(IpxRipEntry),
    IpxSap(SapEntry),
}

#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct RipEntry {
    family: u16,
    address: Address,
    metric: u32,
    /// With no mask, it follows the address class, or is /32 if host bits are set. Left out if the mask has holes.
    prefix: Option<Prefix>,
    tag: Option<u16>,
    mask: Option<Address>,
    next_hop: Option<Address>,
}

#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct RipngEntry {
    prefix: String,
    tag: u16,
    /// 255 in a next-hop entry.
    metric: u8,
    next_hop: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct IpxRipEntry {
    /// Eight hex digits.
    network: Text<Network>,
    hops: u16,
    ticks: u16,
}

#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct SapEntry {
    r#type: u16,
    type_name: &'static str,
    /// Octets outside printable ASCII are written `\xNN`.
    name: Text<ServiceName>,
    network: Text<Network>,
    /// Twelve hex digits.
    node: Text<Node>,
    socket: u16,
    hops: u16,
}

// `Text` goes through `Display`, which for these two takes most of the time of `dump --json`.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
struct Address(#[cfg_attr(test, schemars(with = "String"))] Ipv4Addr);

#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
struct Prefix(#[cfg_attr(test, schemars(with = "String"))] Ipv4Net);

impl Serialize for Prefix {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut text = String::with_capacity("255.255.255.255/32".len());
        let mut digits = itoa::Buffer::new();
        for (octet, after) in self.0.addr().octets().into_iter().zip(['.', '.', '.', '/']) {
            text.push_str(digits.format(octet));
            text.push(after);
        }
        text.push_str(digits.format(self.0.prefix_len()));
        serializer.serialize_str(&text)
    }
}

impl Entries {
    /// `None` if the message's headers could not be read.
    pub(super) fn of(message: &wire::Message<'_>) -> Option<Self> {
        message.entries.as_ref()?;
        let mut entries = Vec::with_capacity(message.entry_count());
        entries.extend(message.entries());
        Some(Self {
            version: message.version.unwrap_or_default(),
            entries,
        })
    }
}

impl Serialize for Entries {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entries = self.entries.iter();
        serializer.collect_seq(entries.map(|&entry| Entry::new(entry, self.version)))
    }
}

impl RipEntry {
    fn new(entry: &wire::RipEntry, version: u8) -> Self {
        // In RIPv1 the tag, mask and next hop are must-be-zero fields.
        let is_ripv2 = version > 1;
        Self {
            family: entry.family,
            address: Address(entry.address),
            metric: entry.metric,
            prefix: entry.prefix(version).map(Prefix),
            tag: is_ripv2.then_some(entry.tag),
            mask: is_ripv2.then_some(Address(entry.mask)),
            next_hop: is_ripv2.then_some(Address(entry.next_hop)),
        }
    }
}

impl Entry {
    fn new(entry: wire::Entry, version: u8) -> Self {
        match entry {
            wire::Entry::Rip(entry) => Self::Rip(RipEntry::new(&entry, version)),
            wire::Entry::Ripng(entry) => Self::Ripng(RipngEntry {
                prefix: format!("{}/{}", entry.address, entry.prefix_len),
                tag: entry.tag,
                metric: entry.metric,
                next_hop: entry.is_next_hop().then(|| entry.address.to_string()),
            }),
            wire::Entry::IpxRip(entry) => Self::IpxRip(IpxRipEntry {
                network: Text(entry.network),
                hops: entry.hops,
                ticks: entry.ticks,
            }),
            wire::Entry::IpxSap(entry) => Self::IpxSap(SapEntry {
                r#type: entry.service_type.0,
                type_name: entry.service_type.name().unwrap_or("Unknown"),
                name: Text(entry.name),
                network: Text(entry.network),
                node: Text(entry.node),
                socket: entry.socket,
                hops: entry.hops,
            }),
        }
    }
}
