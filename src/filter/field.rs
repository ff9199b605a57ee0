//! What a field is, and how its values are read from a message.

use std::borrow::Cow;
use std::net::IpAddr;

use super::LAYERS;
use crate::capture::{Span, Timestamp};
use crate::link::{Circuit, Node};
use crate::replay::Observation;
use crate::wire::Entry;
use crate::words::nearest_name;

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub observation: Observation<'a>,
    pub show_secrets: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    Number(u64),
    /// With the number of digits to show.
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
    /// Once for each entry. The number is the message's version.
    Entry(fn(&Entry, u8) -> Option<Value<'static>>),
    Circuit(fn(&Circuit) -> Option<u32>),
    /// Two other fields of the layer.
    Either(&'static str, &'static str),
}

#[derive(Debug)]
pub(crate) struct Field {
    /// What follows the layer's name and a dot.
    pub name: &'static str,
    pub label: &'static str,
    pub kind: Kind,
    pub read: Read,
    /// False where the tree says the same in another line.
    pub is_in_tree: bool,
}

#[derive(Debug)]
pub(crate) struct Layer {
    pub name: &'static str,
    pub title: &'static str,
    pub is_present: fn(&View<'_>) -> bool,
    pub fields: &'static [&'static [Field]],
}

/// A layer, or one of its fields.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    pub layer: &'static Layer,
    pub field: Option<&'static Field>,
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
        }
    }
}

impl Layer {
    /// Whether its octets are kept, for `contains`: the frame's, and the message's.
    pub(crate) fn has_octets(&self) -> bool {
        matches!(self.name, "frame" | "rip" | "ripng" | "ipxrip" | "ipxsap")
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &'static Field> + Clone + use<> {
        self.fields.iter().copied().flatten()
    }
}

impl Name {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        LAYERS.iter().flat_map(|layer| {
            std::iter::once(None)
                .chain(layer.fields().map(Some))
                .map(move |field| Self { layer, field })
        })
    }

    pub(crate) fn find(text: &str) -> Option<Self> {
        let (layer, field) = text
            .split_once('.')
            .map_or((text, None), |(layer, field)| (layer, Some(field)));
        let layer = LAYERS.iter().find(|candidate| candidate.name == layer)?;
        match field {
            None => Some(Self { layer, field: None }),
            Some(name) => layer
                .fields()
                .find(|field| field.name == name)
                .map(|field| Self {
                    layer,
                    field: Some(field),
                }),
        }
    }

    /// The error names the nearest field.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        Self::find(text).ok_or_else(|| {
            let names: Vec<_> = Self::all().map(|name| name.to_string()).collect();
            match nearest_name(text, names.iter().map(String::as_str)) {
                _ if text.contains(',') => "name one field at a time".into(),
                Some(nearest) => format!("there is no such field; did you mean `{nearest}`?"),
                None => "there is no such field; `trig-rip fields` lists them".into(),
            }
        })
    }

    /// Visits each of its values in order. A layer's one value is its name.
    pub(crate) fn visit<'a>(self, view: &View<'a>, visit: &mut dyn FnMut(Value<'a>)) {
        if !(self.layer.is_present)(view) {
            return;
        }
        let packet = view.observation.packet;
        match self.field.map(|field| &field.read) {
            None => visit(Value::Text(self.layer.name.into())),
            Some(Read::Message(read)) => read(view).into_iter().for_each(visit),
            Some(Read::Entry(read)) => {
                let version = packet.message.version.unwrap_or_default();
                packet
                    .message
                    .entries()
                    .filter_map(|entry| read(&entry, version))
                    .for_each(visit);
            }
            Some(Read::Circuit(read)) => {
                packet
                    .datagram
                    .link
                    .circuits
                    .iter()
                    .filter_map(read)
                    .for_each(|id| visit(Value::Number(id.into())));
            }
            Some(&Read::Either(first, second)) => {
                for name in [first, second] {
                    Self {
                        field: self.layer.fields().find(|field| field.name == name),
                        ..self
                    }
                    .visit(view, visit);
                }
            }
        }
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.layer.name)?;
        self.field
            .map_or(Ok(()), |field| write!(f, ".{}", field.name))
    }
}
