//! What a field is, and how its values are read from a message.

use std::borrow::Cow;
use std::net::IpAddr;

use crate::capture::{Span, Timestamp};
use crate::link::{Circuit, Node};
use crate::replay::Observation;
use crate::wire::{Entry, Protocol};

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub observation: Observation<'a>,
    pub show_secrets: bool,
    /// Gives the text of the listing's Info column.
    pub info: fn(&Observation<'_>) -> String,
    /// Within `entry(...)`, the one entry whose fields are read.
    pub entry: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    Number(u64),
    /// A number in hex, with the number of digits to show.
    Hex(u64, u8),
    /// A number that the field tree explains.
    Named(u64, &'static str),
    NamedHex(u16, &'static str),
    Flag(bool),
    Seconds(Span),
    Time(Timestamp),
    Ip(IpAddr),
    Node(Node),
    Octets(&'a [u8]),
    Text(Cow<'a, str>),
}

/// What a field can be compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    IpxNetwork,
    Flag,
    Seconds,
    Time,
    Ipv4,
    Ipv6,
    Octets,
    Text,
}

#[derive(Debug)]
pub(crate) enum Read {
    Message(for<'a> fn(&View<'a>) -> Option<Value<'a>>),
    /// The field is read once for each entry. The `u8` is the message's version.
    Entry(fn(&Entry, u8) -> Option<Value<'static>>),
    Circuit(fn(&Circuit) -> Option<u32>),
    /// The field has the values of two other fields of the layer, as `ip.addr` does.
    Either(&'static str, &'static str),
}

/// The names that a value has in a protocol.
pub(crate) type Names = fn(u16, Protocol) -> Vec<&'static str>;

#[derive(Debug)]
pub(crate) struct Field {
    /// What follows the layer's name and a dot.
    pub name: &'static str,
    pub label: &'static str,
    pub kind: Kind,
    pub read: Read,
    /// False where the tree says the same in another line.
    pub is_in_tree: bool,
    pub names: Option<Names>,
}

#[derive(Debug)]
pub(crate) struct Layer {
    pub name: &'static str,
    pub title: &'static str,
    pub is_present: fn(&View<'_>) -> bool,
    pub fields: &'static [&'static [Field]],
}

impl<'a> View<'a> {
    pub(crate) fn new(
        observation: Observation<'a>,
        show_secrets: bool,
        info: fn(&Observation<'_>) -> String,
    ) -> Self {
        Self {
            observation,
            show_secrets,
            info,
            entry: None,
        }
    }
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::IpxNetwork => "IPX network",
            Self::Flag => "flag",
            Self::Seconds => "seconds",
            Self::Time => "time",
            Self::Ipv4 => "IPv4 address",
            Self::Ipv6 => "IPv6 address",
            Self::Octets => "octets",
            Self::Text => "text",
        }
    }
}

impl Field {
    pub(super) const fn new(
        name: &'static str,
        label: &'static str,
        kind: Kind,
        read: Read,
    ) -> Self {
        Self {
            name,
            label,
            kind,
            read,
            is_in_tree: true,
            names: None,
        }
    }

    pub(super) const fn with_names(self, names: Names) -> Self {
        Self {
            names: Some(names),
            ..self
        }
    }

    pub(super) const fn hidden(
        name: &'static str,
        label: &'static str,
        kind: Kind,
        read: Read,
    ) -> Self {
        Self {
            name,
            label,
            kind,
            read,
            is_in_tree: false,
            names: None,
        }
    }
}

impl Layer {
    pub(super) fn protocol(&self) -> Option<Protocol> {
        match self.name {
            "rip" => Some(Protocol::Rip),
            "ripng" => Some(Protocol::Ripng),
            "ipxrip" => Some(Protocol::IpxRip),
            "ipxsap" => Some(Protocol::IpxSap),
            _ => None,
        }
    }

    /// Whether the layer's octets can be filtered on. Only the frame's and the message's are kept.
    pub(super) fn has_octets(&self) -> bool {
        self.name == "frame" || self.protocol().is_some()
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &'static Field> + Clone + use<> {
        self.fields.iter().copied().flatten()
    }
}
