//! The `entries` of `dump --json`.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_with::skip_serializing_none;

use super::{Shown, Text, shown};
use crate::link::{Network, Node};
use crate::output::text::{Dotted, Put};
use crate::wire::{self, Protocol, ServiceName};

/// Lets a serializer pass ready-made JSON through, as a byte array.
///
/// RIP's entries are most of the output, and have nothing to escape. Written directly, they take
/// a tenth of the time.
pub(crate) struct Verbatim;

impl serde_json::ser::Formatter for Verbatim {
    fn write_byte_array<W: Write + ?Sized>(&mut self, out: &mut W, json: &[u8]) -> io::Result<()> {
        out.write_all(json)
    }
}

/// Needs the [`Verbatim`] formatter.
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub(crate) struct Entries<'a>(
    #[cfg_attr(test, schemars(with = "Vec<Entry>"))] pub &'a wire::Message<'a>,
);

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
enum Entry {
    #[cfg(test)]
    #[expect(dead_code, reason = "it describes what `write_rip` writes")]
    Rip(RipEntry),
    Ripng(RipngEntry),
    IpxRip(IpxRipEntry),
    IpxSap(SapEntry),
}

#[cfg(test)]
#[skip_serializing_none]
#[derive(Serialize, schemars::JsonSchema)]
struct RipEntry {
    family: u16,
    address: String,
    metric: u32,
    /// With no mask, it follows the address class, or is /32 if host bits are set. Left out if the mask has holes.
    prefix: Option<String>,
    tag: Option<u16>,
    mask: Option<String>,
    next_hop: Option<String>,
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
    network: Text<Shown<Network>>,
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
    name: Text<Shown<ServiceName>>,
    network: Text<Shown<Network>>,
    /// Twelve hex digits.
    node: Text<Shown<Node>>,
    socket: u16,
    hops: u16,
}

impl Serialize for Entries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let message = self.0;
        if message.protocol != Protocol::Rip || message.entry_count() == 0 {
            return serializer.collect_seq(message.entries().filter_map(Entry::new));
        }
        let mut json = Vec::with_capacity(message.entry_count() * 160);
        message.entries().for_each(|entry| {
            if let wire::Entry::Rip(entry) = entry {
                let separator = if json.is_empty() { "[" } else { "," };
                write_rip(
                    json.text(separator),
                    &entry,
                    message.version.unwrap_or_default(),
                );
            }
        });
        serializer.serialize_bytes(json.text("]"))
    }
}

fn write_rip(json: &mut Vec<u8>, entry: &wire::RipEntry, version: u8) {
    json.text(r#"{"family":"#).number(entry.family);
    json.text(r#","address":""#)
        .ip(entry.address.into())
        .text(r#"","metric":"#)
        .number(entry.metric);
    if let Some(prefix) = entry.prefix(version) {
        json.text(r#","prefix":""#)
            .dotted(Dotted::new(prefix.addr(), Some(prefix.prefix_len())))
            .text("\"");
    }
    if version > 1 {
        json.text(r#","tag":"#)
            .number(entry.tag)
            .text(r#","mask":""#)
            .ip(entry.mask.into());
        json.text(r#"","next_hop":""#)
            .ip(entry.next_hop.into())
            .text("\"");
    }
    json.text("}");
}

impl Entry {
    fn new(entry: wire::Entry) -> Option<Self> {
        Some(match entry {
            wire::Entry::Rip(_) => return None,
            wire::Entry::Ripng(entry) => Self::Ripng(RipngEntry {
                prefix: format!("{}/{}", entry.address, entry.prefix_len),
                tag: entry.tag,
                metric: entry.metric,
                next_hop: entry.is_next_hop().then(|| entry.address.to_string()),
            }),
            wire::Entry::IpxRip(entry) => Self::IpxRip(IpxRipEntry {
                network: shown(entry.network),
                hops: entry.hops,
                ticks: entry.ticks,
            }),
            wire::Entry::IpxSap(entry) => Self::IpxSap(SapEntry {
                r#type: entry.service_type.0,
                type_name: entry.service_type.name().unwrap_or("Unknown"),
                name: shown(entry.name),
                network: shown(entry.network),
                node: shown(entry.node),
                socket: entry.socket,
                hops: entry.hops,
            }),
        })
    }
}
