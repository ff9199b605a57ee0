//! The `entries` of `dump --json`.

use std::cell::RefCell;
use std::net::Ipv4Addr;

use foldhash::HashMap;
use ipnet::Ipv4Net;
use serde::ser::{Error, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::value::{RawValue, to_raw_value};
use serde_with::skip_serializing_none;

use super::Text;
use crate::link::{Network, Node};
use crate::wire::{self, Protocol, ServiceName};

/// [`WRITTEN`] is emptied when it has this many entries.
const MOST_WRITTEN: usize = 14_000;

thread_local! {
    /// The JSON of recent entries, by their octets. A long capture repeats the same routes.
    static WRITTEN: RefCell<HashMap<Box<[u8]>, Written>> = RefCell::default();
}

struct Written {
    format: Format,
    json: Box<RawValue>,
}

/// What gives an entry's octets their meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Format {
    protocol: Protocol,
    version: u8,
}

#[cfg_attr(
    test,
    derive(schemars::JsonSchema),
    schemars(inline, with = "Vec<Entry>")
)]
pub(super) struct Entries {
    format: Format,
    entry_len: usize,
    octets: Vec<u8>,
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
    address: Text<Ipv4Addr>,
    metric: u32,
    /// With no mask, it follows the address class, or is /32 if host bits are set. Left out if the mask has holes.
    prefix: Option<Text<Ipv4Net>>,
    tag: Option<u16>,
    mask: Option<Text<Ipv4Addr>>,
    next_hop: Option<Text<Ipv4Addr>>,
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

impl Entries {
    /// `None` if the message's headers could not be read.
    pub(super) fn of(message: &wire::Message<'_>) -> Option<Self> {
        let slots = message.entries.as_ref()?.slots.clone();
        let entry_len = slots.clone().next().map_or(1, <[u8]>::len);
        let mut octets = Vec::with_capacity(slots.len() * entry_len);
        slots.for_each(|slot| octets.extend_from_slice(slot));
        Some(Self {
            format: Format {
                protocol: message.protocol,
                version: message.version.unwrap_or_default(),
            },
            entry_len,
            octets,
        })
    }
}

impl Serialize for Entries {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let format = self.format;
        let mut list = serializer.serialize_seq(None)?;
        WRITTEN.with_borrow_mut(|written| {
            for slot in self.octets.chunks_exact(self.entry_len) {
                if let Some(same) = written.get(slot).filter(|same| same.format == format) {
                    list.serialize_element(&same.json)?;
                } else if let Some(entry) = wire::Entry::parse(format.protocol, slot) {
                    let entry = Entry::new(entry, format.version);
                    let json = to_raw_value(&entry).map_err(Error::custom)?;
                    list.serialize_element(&json)?;
                    if written.len() == MOST_WRITTEN {
                        written.clear();
                    }
                    written.insert(slot.into(), Written { format, json });
                }
            }
            list.end()
        })
    }
}

impl RipEntry {
    fn new(entry: &wire::RipEntry, version: u8) -> Self {
        // In RIPv1 the tag, mask and next hop are must-be-zero fields.
        let is_ripv2 = version > 1;
        Self {
            family: entry.family,
            address: Text(entry.address),
            metric: entry.metric,
            prefix: entry.prefix(version).map(Text),
            tag: is_ripv2.then_some(entry.tag),
            mask: is_ripv2.then_some(Text(entry.mask)),
            next_hop: is_ripv2.then_some(Text(entry.next_hop)),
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

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// A response with one entry, whose mask is zero and whose metric is 1.
    fn only_entry(protocol: Protocol, version: u8, address: u32) -> Value {
        let words = [2 << 16, address, 0, 0, 1].map(u32::to_be_bytes);
        let octets = [&[2, version, 0, 0], words.as_flattened()].concat();
        let entries = Entries::of(&wire::Message::decode(protocol, &octets));
        serde_json::to_value(entries).unwrap()[0].take()
    }

    #[test]
    fn the_same_octets_are_written_as_each_protocol_and_version_reads_them() {
        for _ in 0..2 {
            let [v1, v2, ripng] = [(Protocol::Rip, 1), (Protocol::Rip, 2), (Protocol::Ripng, 2)]
                .map(|(protocol, version)| only_entry(protocol, version, 0x0a00_0000));
            assert_eq!(
                v1,
                json!({"family": 2, "address": "10.0.0.0", "metric": 1, "prefix": "10.0.0.0/8"})
            );
            assert_eq!(v2["mask"], "0.0.0.0");
            assert_eq!(ripng["prefix"], "2:0:a00::/0");
        }
    }

    #[test]
    fn ever_new_entries_are_written_in_bounded_memory() {
        for address in 0..MOST_WRITTEN as u32 + 2 {
            let entry = only_entry(Protocol::Rip, 2, address);
            assert_eq!(entry["address"], Ipv4Addr::from(address).to_string());
            assert!(WRITTEN.with_borrow(HashMap::len) <= MOST_WRITTEN);
        }
    }
}
