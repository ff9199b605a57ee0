//! `dump --json`.

use serde::{Serialize, Serializer};
use serde_with::skip_serializing_none;

use super::{Shown, Text, seconds, shown};
use crate::capture::{FrameNumber, Timestamp};
use crate::filter::{Value, View};
use crate::link::{Address, Link, Network, Node};
use crate::output::text::Dotted;
use crate::session::SessionId;
use crate::wire::{self, Dialect, Malformed, Protocol, Sequence, ServiceName};

/// One line of `trig-rip dump --json`. A key that does not apply is left out.
#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Message<'a> {
    file: &'a str,
    /// A reassembled message has its last frame's number.
    frame: FrameNumber,
    /// RFC 3339, in UTC.
    time: Option<Text<Timestamp>>,
    /// Seconds since the capture's first frame.
    time_relative: Option<f64>,
    protocol: Protocol,
    /// The innermost source address.
    src: Text<Address>,
    /// The innermost destination address.
    dst: Text<Address>,
    /// The interface, VLAN, DLCI or tunnel, in words; left out for a bare first interface.
    link: Option<Text<Shown<&'a Link>>>,
    /// RIP's command or IPX's operation.
    command: Option<u16>,
    command_name: Option<&'static str>,
    /// Of RIP or RIPng.
    version: Option<u8>,
    dialect: Option<Dialect>,
    update_version: Option<u8>,
    /// Left out if the octet is above 1; `malformed` then names it.
    flush: Option<bool>,
    sequence: Option<Sequence>,
    fragment: Option<u8>,
    fragments: Option<u8>,
    auth: Option<Auth>,
    /// The service type that a plain SAP query asks for.
    service_type: Option<u16>,
    /// Present once the headers are read. Authentication is not an entry.
    entries: Option<Entries<'a>>,
    analysis: Option<Analysis>,
    malformed: Option<&'a Malformed>,
    /// True where the capture cut the message.
    truncated: Option<bool>,
    /// With `-x`: the frame's octets, or the message's if it was reassembled.
    hex: Option<String>,
}

#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Auth {
    /// `password`, `cryptographic` or `unknown`.
    r#type: &'static str,
    /// Only with `--show-secrets`.
    password: Option<String>,
    key_id: Option<u8>,
    sequence: Option<u32>,
    /// In hex.
    digest: Option<String>,
    /// Only where a key was given.
    verified: Option<bool>,
}

/// What the tracker made of the message.
#[skip_serializing_none]
#[derive(Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Analysis {
    /// As far as the pairing was known at this frame.
    session: Option<SessionId>,
    /// The latest sending of the response that this acknowledges.
    acks: Option<FrameNumber>,
    /// Seconds since that sending.
    ack_time: Option<f64>,
    /// The first sending of what this sends again.
    resends: Option<FrameNumber>,
    /// The request that this answers.
    answers: Option<FrameNumber>,
    duplicate_of: Option<FrameNumber>,
    /// Why it changes no state, in words.
    discarded: Option<&'static str>,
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
    address: Text<Dotted>,
    metric: u32,
    /// With no mask, it follows the address class, or is /32 if host bits are set. Left out if the mask has holes.
    prefix: Option<Text<Dotted>>,
    tag: Option<u16>,
    mask: Option<Text<Dotted>>,
    next_hop: Option<Text<Dotted>>,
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

#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
struct Entries<'a>(#[cfg_attr(test, schemars(with = "Vec<Entry>"))] &'a wire::Message<'a>);

impl Serialize for Entries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.entries().map(|entry| Entry::new(entry, self.0.version.unwrap_or_default())))
    }
}

impl Entry {
    #[inline]
    fn new(entry: wire::Entry, version: u8) -> Self {
        let (is_v2, dotted) = (version > 1, |address| Text(Dotted::new(address, None)));
        match entry {
            wire::Entry::Rip(entry) => Self::Rip(RipEntry {
                family: entry.family,
                address: dotted(entry.address),
                metric: entry.metric,
                prefix: entry.prefix(version).map(|prefix| Text(Dotted::new(prefix.addr(), Some(prefix.prefix_len())))),
                tag: is_v2.then_some(entry.tag),
                mask: is_v2.then(|| dotted(entry.mask)),
                next_hop: is_v2.then(|| dotted(entry.next_hop)),
            }),
            wire::Entry::Ripng(entry) => Self::Ripng(RipngEntry {
                prefix: format!("{}/{}", entry.address, entry.prefix_len),
                tag: entry.tag,
                metric: entry.metric,
                next_hop: entry.is_next_hop().then(|| entry.address.to_string()),
            }),
            wire::Entry::IpxRip(entry) => Self::IpxRip(IpxRipEntry { network: shown(entry.network), hops: entry.hops, ticks: entry.ticks }),
            wire::Entry::IpxSap(entry) => Self::IpxSap(SapEntry {
                r#type: entry.service_type.0,
                type_name: entry.service_type.name().unwrap_or("Unknown"),
                name: shown(entry.name),
                network: shown(entry.network),
                node: shown(entry.node),
                socket: entry.socket,
                hops: entry.hops,
            }),
        }
    }
}

fn auth(view: &View<'_>) -> Option<Auth> {
    let packet = view.observation.packet;
    let auth = packet.message.auth.as_ref()?;
    let signed = auth.cryptographic();
    Some(Auth {
        r#type: auth.type_name(),
        password: view.show_secrets.then(|| auth.password(true)).flatten(),
        key_id: signed.map(|signed| signed.key_id),
        sequence: signed.map(|signed| signed.sequence),
        digest: signed.and_then(|signed| signed.digest).map(hex::encode),
        verified: packet.verified,
    })
}

pub fn write(out: &mut Vec<u8>, file: &str, view: &View<'_>, octets: Option<Vec<u8>>) {
    let (packet, analysis) = (view.observation.packet, view.observation.analysis);
    let (message, stamp, link) = (&packet.message, &packet.stamp, packet.datagram.link);
    let analysis = Analysis {
        session: analysis.session,
        acks: analysis.acks,
        ack_time: seconds(analysis.ack_time),
        resends: analysis.resends,
        answers: analysis.answers,
        duplicate_of: analysis.duplicate_of,
        discarded: analysis.inspection.discard.map(|discard| discard.reason()),
    };
    let line = Message {
        file,
        frame: stamp.frame,
        time: stamp.time.map(Text),
        time_relative: seconds(view.observation.relative_time()),
        protocol: message.protocol,
        src: Text(stamp.src),
        dst: Text(stamp.dst),
        link: (!link.is_bare()).then(|| shown(link)),
        command: message.command(),
        command_name: message.command.map(|command| command.name(message.protocol)),
        version: message.version,
        dialect: message.dialect(),
        update_version: message.update_version(),
        flush: message.flush(),
        sequence: message.sequence(),
        fragment: message.fragment().map(|(number, _)| number),
        fragments: message.fragment().map(|(_, count)| count),
        auth: auth(view),
        service_type: message.query.map(|service_type| service_type.0),
        entries: message.entries.is_some().then_some(Entries(message)),
        analysis: (analysis != Analysis::default()).then_some(analysis),
        malformed: message.malformed(),
        truncated: message.is_truncated().then_some(true),
        hex: octets.map(hex::encode),
    };
    serde_json::to_writer(&mut *out, &line).expect("a vector takes every write");
    out.push(b'\n');
}

#[derive(Serialize)]
#[serde(untagged)]
enum FieldValue {
    Number(u64),
    Seconds(f64),
    Flag(bool),
    Text(String),
}

/// `dump --json -e FIELD`: a list of values under each name that has any.
pub fn write_fields<'a>(out: &mut Vec<u8>, fields: impl Iterator<Item = (String, Vec<Value<'a>>)>, text: impl Fn(&Value<'a>) -> String) {
    let typed = |value: Value<'a>| match value {
        Value::Number(number) | Value::Hex(number, _) | Value::Named(number, _) => FieldValue::Number(number),
        Value::NamedHex(number, _) => FieldValue::Number(number.into()),
        Value::Seconds(span) => FieldValue::Seconds(span.as_seconds()),
        Value::Flag(flag) => FieldValue::Flag(flag),
        other => FieldValue::Text(text(&other)),
    };
    let fields = fields.filter(|(_, values)| !values.is_empty());
    let fields = fields.map(|(name, values)| (name, values.into_iter().map(typed).collect::<Vec<_>>()));
    serde_json::Serializer::new(&mut *out).collect_map(fields).expect("a vector takes every write");
    out.push(b'\n');
}
