//! `dump --json`.

use std::io;

use serde::{Serialize, Serializer};
use serde_with::skip_serializing_none;

use super::entries::Entries;
use super::{Source, Text, seconds};
use crate::capture::FrameId;
use crate::filter::{Value, View};
use crate::link::{Address, Link};
use crate::output::values::time::rfc3339;
use crate::session::{self, SessionId};
use crate::wire::{Dialect, Malformed, Protocol, Sequence};

/// One line of `trig-rip dump --json`. A key that does not apply is left out.
#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Message<'a> {
    file: &'a str,
    /// A reassembled message has its last frame's number.
    frame: FrameId,
    #[serde(flatten)]
    source: Option<Source>,
    /// RFC 3339, in UTC.
    time: Option<String>,
    /// Seconds since the capture's first frame.
    time_relative: Option<f64>,
    protocol: Protocol,
    /// The innermost source address.
    src: Text<Address>,
    /// What `--name` calls `src`.
    src_name: Option<&'static str>,
    /// The innermost destination address.
    dst: Text<Address>,
    /// What `--name` calls `dst`.
    dst_name: Option<&'static str>,
    /// The interface, VLAN, DLCI or tunnel, in words; left out for the first interface with no VLAN, DLCI or tunnel.
    link: Option<Text<Link>>,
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
    entries: Option<Entries>,
    analysis: Option<Analysis>,
    malformed: Option<Malformed>,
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
    acks: Option<FrameId>,
    /// Seconds since that sending.
    ack_time: Option<f64>,
    /// The first sending of what this sends again.
    resends: Option<FrameId>,
    /// The request that this answers.
    answers: Option<FrameId>,
    duplicate_of: Option<FrameId>,
    /// Why it changes no state, in words.
    discarded: Option<&'static str>,
}

impl Analysis {
    fn new(analysis: &session::Analysis) -> Self {
        Self {
            session: analysis.session,
            acks: analysis.acks,
            ack_time: seconds(analysis.ack_time),
            resends: analysis.resends,
            answers: analysis.answers,
            duplicate_of: analysis.duplicate_of,
            discarded: analysis.inspection.discard.map(|discard| discard.reason()),
        }
    }
}

fn auth(view: &View<'_>) -> Option<Auth> {
    let packet = view.observation.packet;
    let auth = packet.message.auth.as_ref()?;
    let signed = auth.cryptographic();
    Some(Auth {
        r#type: auth.type_name(),
        password: auth.password().filter(|_| view.show_secrets),
        key_id: signed.map(|signed| signed.key_id),
        sequence: signed.map(|signed| signed.sequence),
        digest: signed.and_then(|signed| signed.digest).map(hex::encode),
        verified: packet.verified,
    })
}

/// Describes a message. The result borrows nothing from the packet, so another thread can write it.
pub(crate) fn describe<'a>(file: &'a str, view: &View<'_>, octets: Option<Vec<u8>>) -> Message<'a> {
    let packet = view.observation.packet;
    let message = &packet.message;
    let stamp = &packet.stamp;
    let link = packet.datagram.link;
    let analysis = Analysis::new(view.observation.analysis);
    Message {
        file,
        frame: stamp.frame,
        source: Source::of(stamp.frame),
        time: stamp.time.map(rfc3339),
        time_relative: seconds(view.observation.relative_time()),
        protocol: message.protocol,
        src: Text(stamp.src),
        src_name: stamp.src.name(),
        dst: Text(stamp.dst),
        dst_name: stamp.dst.name(),
        link: (!link.is_default()).then(|| Text(link.clone())),
        command: message.command(),
        command_name: message
            .command
            .map(|command| command.name(message.protocol)),
        version: message.version,
        dialect: message.dialect(),
        update_version: message.update_version(),
        flush: message.flush(),
        sequence: message.sequence(),
        fragment: message.fragment().map(|(number, _)| number),
        fragments: message.fragment().map(|(_, count)| count),
        auth: auth(view),
        service_type: message.query.map(|service_type| service_type.0),
        entries: Entries::of(message),
        analysis: (analysis != Analysis::default()).then_some(analysis),
        malformed: message.malformed().cloned(),
        truncated: message.is_truncated().then_some(true),
        hex: octets.map(hex::encode),
    }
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
pub(crate) fn write_fields<'a>(
    out: &mut Vec<u8>,
    fields: impl Iterator<Item = (String, Vec<Value<'a>>)>,
    text: impl Fn(&Value<'a>) -> String,
) -> io::Result<()> {
    let typed = |value: Value<'a>| match value {
        Value::Number(number) | Value::Hex(number, _) | Value::Named(number, _) => {
            FieldValue::Number(number)
        }
        Value::NamedHex(number, _) => FieldValue::Number(number.into()),
        Value::Seconds(span) => FieldValue::Seconds(span.as_seconds()),
        Value::Flag(flag) => FieldValue::Flag(flag),
        other => FieldValue::Text(text(&other)),
    };
    let fields = fields.filter(|(_, values)| !values.is_empty());
    let fields =
        fields.map(|(name, values)| (name, values.into_iter().map(typed).collect::<Vec<_>>()));
    serde_json::Serializer::new(&mut *out).collect_map(fields)?;
    out.push(b'\n');
    Ok(())
}
