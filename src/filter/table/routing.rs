//! The fields of RIP, RIPng, IPX RIP and SAP.

use super::names::{auth_names, command_names, family_names, service_names, version_names};
use super::values::{number, text};
use crate::filter::field::Kind::{Flag, Ipv4, Ipv6, IpxNetwork, Number, Octets, Text};
use crate::filter::field::Read::{Either, Entry as OfEntry, Message as OfMessage};
use crate::filter::{Field, Value, View};
use crate::wire::{
    Cryptographic, Entry, Header, IpxRipEntry, Message, RipEntry, RipngEntry, Role, SapEntry,
    ServiceType,
};

/// The family of the entry that asks for the whole table. It has no address (RFC 2453 section 3.9.1).
const FAMILY_UNSPECIFIED: u16 = 0;

pub(crate) static RIP: &[Field] = &[
    Field::new("command", "Command", Number, OfMessage(command)).with_names(command_names),
    Field::new(
        "version",
        "Version",
        Number,
        OfMessage(|view| number(message(view).version?)),
    )
    .with_names(version_names),
];

pub(crate) static RIPNG: &[Field] = &[
    Field::new("cmd", "Command", Number, OfMessage(command)).with_names(command_names),
    Field::new(
        "version",
        "Version",
        Number,
        OfMessage(|view| number(message(view).version?)),
    ),
];

pub(crate) static OPERATION: &[Field] = &[
    Field::new("packet_type", "Operation", Number, OfMessage(command)).with_names(command_names),
    Field::hidden(
        "request",
        "Request",
        Flag,
        OfMessage(|view| (message(view).role()? == Role::Request).then_some(Value::Flag(true))),
    ),
    Field::hidden(
        "response",
        "Response",
        Flag,
        OfMessage(|view| (message(view).role()? == Role::Response).then_some(Value::Flag(true))),
    ),
];

/// Wireshark's `rip.seq_num` is the authentication counter, so the demand headers have names of their own.
pub(crate) static UPDATE: &[Field] = &[
    Field::new(
        "update.version",
        "Update Version",
        Number,
        OfMessage(|view| number(message(view).update_version()?)),
    ),
    Field::new("update.flush", "Flush", Flag, OfMessage(flush)),
    Field::new(
        "update.seq",
        "Sequence Number",
        Number,
        OfMessage(|view| number(message(view).sequence()?.0)),
    ),
    Field::new(
        "update.fragment",
        "Fragment Number",
        Number,
        OfMessage(|view| number(message(view).fragment()?.0)),
    ),
    Field::new(
        "update.fragments",
        "Number of Fragments",
        Number,
        OfMessage(|view| number(message(view).fragment()?.1)),
    ),
];

pub(crate) static AUTH: &[Field] = &[
    Field::new(
        "auth.type",
        "Authentication Type",
        Number,
        OfMessage(auth_type),
    )
    .with_names(auth_names),
    Field::new(
        "auth.passwd",
        "Password",
        Text,
        OfMessage(|view| {
            let auth = message(view).auth?;
            text(if view.show_secrets {
                auth.password()?
            } else {
                auth.masked_password()?
            })
        }),
    ),
    Field::new(
        "digest_offset",
        "Digest Offset",
        Number,
        OfMessage(|view| number(signed(view)?.packet_len)),
    ),
    Field::new(
        "key_id",
        "Key Id",
        Number,
        OfMessage(|view| number(signed(view)?.key_id)),
    ),
    Field::new(
        "auth_data_len",
        "Authentication Data Length",
        Number,
        OfMessage(|view| number(signed(view)?.data_len)),
    ),
    Field::new(
        "seq_num",
        "Authentication Counter",
        Number,
        OfMessage(|view| number(signed(view)?.sequence)),
    ),
    Field::new(
        "authentication_data",
        "Digest",
        Octets,
        OfMessage(|view| signed(view)?.digest.map(Value::Octets)),
    ),
    Field::new(
        "auth.verified",
        "Fits the Key",
        Flag,
        OfMessage(|view| view.observation.packet.verified.map(Value::Flag)),
    ),
];

pub(crate) static RIP_ENTRY: &[Field] = &[
    Field::new(
        "family",
        "Address Family",
        Number,
        OfEntry(|entry, _| number(rip(entry)?.family)),
    )
    .with_names(family_names),
    Field::new(
        "route_tag",
        "Route Tag",
        Number,
        OfEntry(|entry, version| number(ripv2(entry, version)?.tag)),
    ),
    Field::new(
        "ip",
        "IP Address",
        Ipv4,
        OfEntry(|entry, _| {
            Some(Value::Ip(
                rip(entry)
                    .filter(|entry| entry.family != FAMILY_UNSPECIFIED)?
                    .address
                    .into(),
            ))
        }),
    ),
    Field::new(
        "netmask",
        "Netmask",
        Ipv4,
        OfEntry(|entry, version| Some(Value::Ip(ripv2(entry, version)?.mask.into()))),
    ),
    Field::new(
        "next_hop",
        "Next Hop",
        Ipv4,
        OfEntry(|entry, version| Some(Value::Ip(ripv2(entry, version)?.next_hop.into()))),
    ),
    Field::new(
        "metric",
        "Metric",
        Number,
        OfEntry(|entry, _| number(rip(entry)?.metric)),
    ),
];

pub(crate) static RIPNG_ENTRY: &[Field] = &[
    Field::new(
        "rte.ipv6_prefix",
        "IPv6 Prefix",
        Ipv6,
        OfEntry(|entry, _| Some(Value::Ip(ripng(entry)?.address.into()))),
    ),
    Field::new(
        "rte.route_tag",
        "Route Tag",
        Number,
        OfEntry(|entry, _| Some(Value::Hex(ripng(entry)?.tag.into(), 4))),
    ),
    Field::new(
        "rte.prefix_length",
        "Prefix Length",
        Number,
        OfEntry(|entry, _| number(ripng(entry)?.prefix_len)),
    ),
    Field::new(
        "rte.metric",
        "Metric",
        Number,
        OfEntry(|entry, _| number(ripng(entry)?.metric)),
    ),
];

pub(crate) static IPX_RIP_ENTRY: &[Field] = &[
    Field::new(
        "route_vector",
        "Network",
        IpxNetwork,
        OfEntry(|entry, _| Some(Value::Hex(ipx_rip(entry)?.network.0.into(), 8))),
    ),
    Field::new(
        "hops",
        "Hops",
        Number,
        OfEntry(|entry, _| number(ipx_rip(entry)?.hops)),
    ),
    Field::new(
        "ticks",
        "Ticks",
        Number,
        OfEntry(|entry, _| number(ipx_rip(entry)?.ticks)),
    ),
];

pub(crate) static SAP_ENTRY: &[Field] = &[
    Field::new(
        "query.type",
        "Service Type Asked For",
        Number,
        OfMessage(|view| service_type(message(view).query?)),
    )
    .with_names(service_names),
    Field::new(
        "entry.type",
        "Service Type",
        Number,
        OfEntry(|entry, _| service_type(sap(entry)?.service_type)),
    )
    .with_names(service_names),
    Field::hidden(
        "server.type",
        "Service Type Asked For or Offered",
        Number,
        Either("query.type", "entry.type"),
    )
    .with_names(service_names),
    Field::new(
        "server.name",
        "Server Name",
        Text,
        OfEntry(|entry, _| text(sap(entry)?.name)),
    ),
    // Wireshark lets no Lua plugin add to its own `ipxsap.server.name`.
    Field::hidden(
        "entry.name",
        "Server Name",
        Text,
        OfEntry(|entry, _| text(sap(entry)?.name)),
    ),
    Field::new(
        "server.network",
        "Network",
        IpxNetwork,
        OfEntry(|entry, _| Some(Value::Hex(sap(entry)?.network.0.into(), 8))),
    ),
    Field::new(
        "server.node",
        "Node",
        Octets,
        OfEntry(|entry, _| Some(Value::Node(sap(entry)?.node))),
    ),
    Field::new(
        "server.socket",
        "Socket",
        Number,
        OfEntry(|entry, _| Some(Value::Hex(sap(entry)?.socket.into(), 4))),
    ),
    Field::new(
        "server.intermediate_networks",
        "Hops",
        Number,
        OfEntry(|entry, _| number(sap(entry)?.hops)),
    ),
];

fn message<'a>(view: &View<'a>) -> &'a Message<'a> {
    &view.observation.packet.message
}

fn command<'a>(view: &View<'a>) -> Option<Value<'a>> {
    message(view)
        .command
        .map(|command| Value::Named(command.0.into(), command.name(message(view).protocol)))
}

fn flush<'a>(view: &View<'a>) -> Option<Value<'a>> {
    match (message(view).flush(), message(view).header?) {
        (Some(flush), _) => Some(Value::Flag(flush)),
        (None, Header::Update(header)) if message(view).sequence().is_some() => {
            number(header.flush)
        }
        _ => None,
    }
}

fn auth_type<'a>(view: &View<'a>) -> Option<Value<'a>> {
    message(view)
        .auth
        .map(|auth| Value::Named(auth.code().into(), auth.type_name()))
}

fn signed<'a>(view: &View<'a>) -> Option<&'a Cryptographic<'a>> {
    message(view).auth.as_ref()?.cryptographic()
}

fn service_type(kind: ServiceType) -> Option<Value<'static>> {
    Some(kind.name().map_or(Value::Hex(kind.0.into(), 4), |name| {
        Value::NamedHex(kind.0, name)
    }))
}

fn rip(entry: &Entry) -> Option<&RipEntry> {
    if let Entry::Rip(entry) = entry {
        Some(entry)
    } else {
        None
    }
}

/// RIPv1 has no tag, mask or next hop.
fn ripv2(entry: &Entry, version: u8) -> Option<&RipEntry> {
    rip(entry).filter(|_| version > 1)
}

fn ripng(entry: &Entry) -> Option<&RipngEntry> {
    if let Entry::Ripng(entry) = entry {
        Some(entry)
    } else {
        None
    }
}

fn ipx_rip(entry: &Entry) -> Option<&IpxRipEntry> {
    if let Entry::IpxRip(entry) = entry {
        Some(entry)
    } else {
        None
    }
}

fn sap(entry: &Entry) -> Option<&SapEntry> {
    if let Entry::IpxSap(entry) = entry {
        Some(entry)
    } else {
        None
    }
}
