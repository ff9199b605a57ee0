//! The fields of the frame, the link, and the innermost IP, UDP or IPX header.

use super::values::{number, text};
use crate::capture::Timestamp;
use crate::filter::field::Kind::{Ipv4, Ipv6, IpxNetwork, Number, Octets, Seconds, Text, Time};
use crate::filter::field::Read::{Circuit as OfCircuit, Either, Message};
use crate::filter::{Field, Value, View};
use crate::link::{Address, Circuit, Envelope, IpxAddress, Nflog, Node};

pub(crate) static FRAME: &[Field] = &[
    Field::hidden(
        "number",
        "Frame Number",
        Number,
        Message(|view| number(view.observation.frame.number.0)),
    ),
    Field::new(
        "source_file",
        "File",
        Text,
        Message(|view| text(view.observation.packet.stamp.frame.source()?.file)),
    ),
    Field::new(
        "source_frame",
        "Frame in That File",
        Number,
        Message(|view| number(view.observation.packet.stamp.frame.source()?.number.0)),
    ),
    Field::new(
        "time",
        "Arrival Time",
        Time,
        Message(|view| view.observation.frame.time.map(Value::Time)),
    ),
    Field::hidden(
        "time_epoch",
        "Epoch Time",
        Seconds,
        Message(|view| Some(Value::Seconds(view.observation.frame.time? - Timestamp(0)))),
    ),
    Field::new(
        "time_relative",
        "Time Since First Frame",
        Seconds,
        Message(|view| view.observation.relative_time().map(Value::Seconds)),
    ),
    Field::hidden(
        "time_delta",
        "Time Since Previous Frame",
        Seconds,
        Message(|view| {
            let time = view.observation.frame.time?;
            Some(Value::Seconds(
                time - view.observation.previous_frame.unwrap_or(time),
            ))
        }),
    ),
    Field::new(
        "len",
        "Frame Length",
        Number,
        Message(|view| number(view.observation.frame.original_len)),
    ),
    Field::hidden(
        "cap_len",
        "Capture Length",
        Number,
        Message(|view| number(view.observation.frame.data.len() as u64)),
    ),
    Field::hidden(
        "interface_id",
        "Interface Id",
        Number,
        Message(|view| number(view.observation.frame.interface.index)),
    ),
    Field::new(
        "interface_name",
        "Interface Name",
        Text,
        Message(|view| {
            Some(Value::Text(
                view.observation.frame.interface.name.as_deref()?.into(),
            ))
        }),
    ),
    Field::new(
        "link",
        "Link",
        Text,
        Message(|view| text(view.observation.packet.datagram.link)),
    ),
];

pub(crate) static ETHERNET: &[Field] = &[
    Field::new(
        "src",
        "Source",
        Octets,
        Message(|view| Some(Value::Node(Node(envelope(view).src_mac?.0)))),
    ),
    Field::new(
        "dst",
        "Destination",
        Octets,
        Message(|view| Some(Value::Node(Node(envelope(view).dst_mac?.0)))),
    ),
    Field::hidden(
        "addr",
        "Source or Destination",
        Octets,
        Either("dst", "src"),
    ),
];

/// Wireshark 4.0 writes the columns' names with a capital, and later versions without.
pub(crate) static COLUMNS: &[Field] = &[
    Field::hidden(
        "col.Info",
        "Info Column",
        Text,
        Message(|view| text((view.info)(&view.observation))),
    ),
    Field::hidden(
        "col.info",
        "Info Column",
        Text,
        Message(|view| text((view.info)(&view.observation))),
    ),
];

pub(crate) static SLL: &[Field] = &[Field::hidden(
    "ifindex",
    "Interface Index",
    Number,
    OfCircuit(|circuit| {
        if let Circuit::Device(id) = *circuit {
            Some(id)
        } else {
            None
        }
    }),
)];

pub(crate) static NFLOG: &[Field] = &[
    Field::hidden(
        "family",
        "Family",
        Number,
        Message(|view| number(nflog(view)?.family)),
    ),
    Field::hidden(
        "res_id",
        "Group",
        Number,
        Message(|view| number(nflog(view)?.group)),
    ),
    Field::hidden(
        "hook",
        "Netfilter Hook",
        Number,
        Message(|view| number(nflog(view)?.hook?)),
    ),
    Field::hidden(
        "ifindex_indev",
        "Input Interface Index",
        Number,
        Message(|view| number(nflog(view)?.input_device?)),
    ),
    Field::hidden(
        "ifindex_outdev",
        "Output Interface Index",
        Number,
        Message(|view| number(nflog(view)?.output_device?)),
    ),
    Field::hidden(
        "prefix",
        "Prefix",
        Text,
        Message(|view| text(nflog(view)?.prefix?.escape_ascii())),
    ),
];

pub(crate) static VLAN: &[Field] = &[Field::hidden(
    "id",
    "VLAN Id",
    Number,
    OfCircuit(|circuit| {
        if let Circuit::Vlan(id) = *circuit {
            Some(id.into())
        } else {
            None
        }
    }),
)];

pub(crate) static FRAME_RELAY: &[Field] = &[Field::hidden(
    "dlci",
    "DLCI",
    Number,
    OfCircuit(|circuit| {
        if let Circuit::Dlci(id) = *circuit {
            Some(id)
        } else {
            None
        }
    }),
)];

pub(crate) static PPPOE: &[Field] = &[Field::hidden(
    "session_id",
    "Session Id",
    Number,
    OfCircuit(|circuit| {
        if let Circuit::Pppoe(id) = *circuit {
            Some(id.into())
        } else {
            None
        }
    }),
)];

pub(crate) static GRE: &[Field] = &[Field::hidden(
    "key",
    "Key",
    Number,
    OfCircuit(|circuit| {
        if let Circuit::GreKey(id) = *circuit {
            Some(id)
        } else {
            None
        }
    }),
)];

pub(crate) static VXLAN: &[Field] = &[Field::hidden(
    "vni",
    "Network Identifier",
    Number,
    OfCircuit(|circuit| {
        if let Circuit::Vxlan(id) = *circuit {
            Some(id)
        } else {
            None
        }
    }),
)];

pub(crate) static X25: &[Field] = &[
    Field::new(
        "lcn",
        "Logical Channel",
        Number,
        Message(|view| number(envelope(view).channel?.number)),
    ),
    Field::new(
        "modulo",
        "Modulo",
        Number,
        Message(|view| number(envelope(view).channel?.modulo.count())),
    ),
];

pub(crate) static TZSP: &[Field] = &[Field::hidden(
    "encap",
    "Encapsulation",
    Number,
    OfCircuit(|circuit| {
        if let Circuit::Tzsp { encapsulation, .. } = *circuit {
            Some(encapsulation.into())
        } else {
            None
        }
    }),
)];

pub(crate) static IPV4: &[Field] = &[
    Field::new(
        "src",
        "Source Address",
        Ipv4,
        Message(|view| ip(envelope(view).src)),
    ),
    Field::new(
        "dst",
        "Destination Address",
        Ipv4,
        Message(|view| ip(envelope(view).dst)),
    ),
    Field::hidden(
        "addr",
        "Source or Destination Address",
        Ipv4,
        Either("src", "dst"),
    ),
    Field::hidden(
        "id",
        "Identification",
        Number,
        Message(|view| Some(Value::Hex(envelope(view).id.into(), 4))),
    ),
    Field::hidden(
        "len",
        "Total Length",
        Number,
        Message(|view| number(envelope(view).ip_len?)),
    ),
    Field::new(
        "ttl",
        "Time to Live",
        Number,
        Message(|view| number(envelope(view).hops)),
    ),
];

pub(crate) static IPV6: &[Field] = &[
    Field::new(
        "src",
        "Source Address",
        Ipv6,
        Message(|view| ip(envelope(view).src)),
    ),
    Field::new(
        "dst",
        "Destination Address",
        Ipv6,
        Message(|view| ip(envelope(view).dst)),
    ),
    Field::hidden(
        "addr",
        "Source or Destination Address",
        Ipv6,
        Either("src", "dst"),
    ),
    Field::new(
        "hlim",
        "Hop Limit",
        Number,
        Message(|view| number(envelope(view).hops)),
    ),
];

pub(crate) static UDP: &[Field] = &[
    Field::new(
        "srcport",
        "Source Port",
        Number,
        Message(|view| number(envelope(view).ports.src)),
    ),
    Field::new(
        "dstport",
        "Destination Port",
        Number,
        Message(|view| number(envelope(view).ports.dst)),
    ),
    Field::hidden(
        "port",
        "Source or Destination Port",
        Number,
        Either("srcport", "dstport"),
    ),
    Field::hidden(
        "length",
        "Length",
        Number,
        Message(|view| number(view.observation.packet.datagram.declared_len())),
    ),
];

pub(crate) static IPX: &[Field] = &[
    Field::new(
        "src",
        "Source Address",
        Text,
        Message(|view| text(envelope(view).src)),
    ),
    Field::new(
        "dst",
        "Destination Address",
        Text,
        Message(|view| text(envelope(view).dst)),
    ),
    Field::hidden(
        "addr",
        "Source or Destination Address",
        Text,
        Either("src", "dst"),
    ),
    Field::hidden(
        "src.net",
        "Source Network",
        IpxNetwork,
        Message(|view| network(envelope(view).src)),
    ),
    Field::hidden(
        "dst.net",
        "Destination Network",
        IpxNetwork,
        Message(|view| network(envelope(view).dst)),
    ),
    Field::hidden(
        "net",
        "Source or Destination Network",
        IpxNetwork,
        Either("dst.net", "src.net"),
    ),
    Field::hidden(
        "src.node",
        "Source Node",
        Octets,
        Message(|view| Some(Value::Node(ipx(envelope(view).src)?.node))),
    ),
    Field::hidden(
        "dst.node",
        "Destination Node",
        Octets,
        Message(|view| Some(Value::Node(ipx(envelope(view).dst)?.node))),
    ),
    Field::hidden(
        "node",
        "Source or Destination Node",
        Octets,
        Either("dst.node", "src.node"),
    ),
    Field::new(
        "src.socket",
        "Source Socket",
        Number,
        Message(|view| Some(Value::Hex(envelope(view).ports.src.into(), 4))),
    ),
    Field::new(
        "dst.socket",
        "Destination Socket",
        Number,
        Message(|view| Some(Value::Hex(envelope(view).ports.dst.into(), 4))),
    ),
    Field::hidden(
        "socket",
        "Source or Destination Socket",
        Number,
        Either("dst.socket", "src.socket"),
    ),
    Field::hidden(
        "len",
        "Length",
        Number,
        Message(|view| number(view.observation.packet.datagram.declared_len())),
    ),
    Field::new(
        "framing",
        "Framing",
        Text,
        Message(|view| text(envelope(view).ipx_framing?)),
    ),
    Field::new(
        "hops",
        "Transport Control",
        Number,
        Message(|view| number(envelope(view).hops)),
    ),
    Field::new(
        "packet_type",
        "Packet Type",
        Number,
        Message(|view| Some(Value::Hex(envelope(view).id.into(), 2))),
    ),
];

fn envelope<'a>(view: &View<'a>) -> &'a Envelope {
    &view.observation.packet.datagram.envelope
}

fn nflog<'a>(view: &View<'a>) -> Option<Nflog<'a>> {
    Nflog::parse(view.observation.frame.data).ok()
}

fn ip(address: Address) -> Option<Value<'static>> {
    match address {
        Address::V4(address) => Some(Value::Ip(address.into())),
        Address::V6(address) => Some(Value::Ip(address.into())),
        Address::Ipx(_) => None,
    }
}

fn ipx(address: Address) -> Option<IpxAddress> {
    if let Address::Ipx(address) = address {
        Some(address)
    } else {
        None
    }
}

fn network(address: Address) -> Option<Value<'static>> {
    Some(Value::Hex(ipx(address)?.network.0.into(), 8))
}
