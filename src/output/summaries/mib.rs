//! RFC 1724's objects as tables, JSON, and the lines of `snmpwalk -On`.

use std::io::{self, Write};
use std::net::Ipv4Addr;

use serde::{Serialize, Serializer};

use crate::capture::Timestamp;
use crate::link::Address;
use crate::mib::{Object, Router, Syntax};
use crate::output::terminal::style;
use crate::output::terminal::table::{self, Column};
use crate::output::values::time::{TimeFormat, rfc3339};
use crate::output::{Styling, json};

pub(crate) fn write_walk(out: &mut dyn Write, router: &Router) -> io::Result<()> {
    router
        .objects()
        .into_iter()
        .try_for_each(|Object { oid, value, .. }| {
            oid.iter().try_for_each(|arc| write!(out, ".{arc}"))?;
            match value {
                Syntax::Counter(count) => writeln!(out, " = Counter32: {count}"),
                Syntax::Integer(number) => writeln!(out, " = INTEGER: {number}"),
                Syntax::Enumerated((number, _)) => writeln!(out, " = INTEGER: {number}"),
                Syntax::IpAddress(address) => writeln!(out, " = IpAddress: {address}"),
                Syntax::RouteTag(tag) => {
                    writeln!(out, " = Hex-STRING: {:02X} {:02X} ", tag >> 8, tag & 0xff)
                }
                Syntax::EmptyString => writeln!(out, " = \"\""),
            }
        })
}

fn text(value: Syntax) -> String {
    match value {
        Syntax::Counter(count) => count.to_string(),
        Syntax::Integer(number) => number.to_string(),
        Syntax::Enumerated((number, label)) => format!("{label}({number})"),
        Syntax::IpAddress(address) => address.to_string(),
        Syntax::RouteTag(tag) => format!("{tag:04x}"),
        Syntax::EmptyString => "\"\"".into(),
    }
}

pub(crate) fn write_text(out: &mut dyn Write, router: &Router, styling: Styling) -> io::Result<()> {
    writeln!(
        out,
        "{}",
        styling.paint(
            style::STRONG,
            format_args!("Router {}", Address::V4(router.address).with_number())
        )
    )?;
    router
        .globals()
        .iter()
        .try_for_each(|object| writeln!(out, "{}: {}", object.name, text(object.value)))?;
    let interfaces = router.interfaces.iter();
    let status = [
        "Address",
        "RcvBadPackets",
        "RcvBadRoutes",
        "SentUpdates",
        "Status",
    ];
    write_table(
        out,
        "rip2IfStat",
        &status,
        interfaces.clone().map(|interface| router.status(interface)),
        styling,
    )?;
    let configuration = ["Address", "Domain", "AuthType", "AuthKey", "Send"];
    write_table(
        out,
        "rip2IfConf",
        &configuration,
        interfaces.map(|interface| router.configuration(interface)),
        styling,
    )?;
    let peers = [
        "Address",
        "Domain",
        "Version",
        "RcvBadPackets",
        "RcvBadRoutes",
    ];
    write_table(
        out,
        "rip2Peer",
        &peers,
        router.peers.iter().map(|peer| peer.objects()),
        styling,
    )
}

/// rip2PeerLastUpdate counts from the router's start, which no capture shows, so the capture's time stands in for it.
pub(crate) fn write_last_updates(
    out: &mut dyn Write,
    router: &Router,
    format: TimeFormat,
    start: Option<Timestamp>,
) -> io::Result<()> {
    router.peers.iter().try_for_each(|peer| {
        let time = format.in_report(peer.last_update, start);
        writeln!(
            out,
            "Last update from {}: {time}",
            Address::V4(peer.address)
        )
    })
}

/// The columns are the objects' names without `prefix`. A dash stands for what the capture cannot show.
fn write_table(
    out: &mut dyn Write,
    prefix: &str,
    columns: &[&'static str],
    rows: impl ExactSizeIterator<Item = Vec<Object>>,
    styling: Styling,
) -> io::Result<()> {
    writeln!(
        out,
        "\n{prefix}Table{}",
        if rows.len() == 0 { ": no rows" } else { "" }
    )?;
    let cell = |row: &[Object], column| {
        row.iter()
            .find(|object| object.name.strip_prefix(prefix) == Some(column))
            .map_or("-".into(), |object| text(object.value))
    };
    let mut rows = rows
        .map(|row| columns.iter().map(|column| cell(&row, *column)).collect())
        .peekable();
    match rows.peek() {
        Some(_) => table::write(
            out,
            &columns
                .iter()
                .map(|title| Column::Left(title))
                .collect::<Vec<_>>(),
            rows,
            styling,
        ),
        None => Ok(()),
    }
}

#[derive(Serialize)]
struct RouterJson<'a> {
    file: &'a str,
    router: Ipv4Addr,
    #[serde(skip_serializing_if = "Option::is_none")]
    router_name: Option<&'static str>,
    globals: Row,
    if_stat: Vec<Row>,
    if_conf: Vec<Row>,
    peers: Vec<PeerJson>,
}

#[derive(Serialize)]
struct PeerJson {
    #[serde(flatten)]
    objects: Row,
    #[serde(skip_serializing_if = "Option::is_none")]
    last_update_time: Option<String>,
    /// The same, under the key that every record has for its time.
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<String>,
}

/// Keys are the objects' names in snake case, without their table's prefix.
struct Row(Vec<Object>);

#[derive(Serialize)]
#[serde(untagged)]
enum Value {
    Number(u32),
    Text(String),
}

impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|Object { name, value, .. }| {
            let column = ["rip2Global", "rip2IfStat", "rip2IfConf", "rip2Peer"]
                .iter()
                .find_map(|prefix| name.strip_prefix(prefix));
            let letters = column
                .unwrap_or(name)
                .char_indices()
                .flat_map(|(index, letter)| {
                    [
                        (index > 0 && letter.is_ascii_uppercase()).then_some('_'),
                        Some(letter.to_ascii_lowercase()),
                    ]
                });
            let value = match *value {
                Syntax::Counter(count) => Value::Number(count),
                Syntax::Integer(number) => Value::Number(number.into()),
                Syntax::RouteTag(tag) => Value::Number(tag.into()),
                Syntax::Enumerated((_, label)) => Value::Text(label.into()),
                Syntax::IpAddress(address) => Value::Text(address.to_string()),
                Syntax::EmptyString => Value::Text(String::new()),
            };
            (letters.flatten().collect::<String>(), value)
        }))
    }
}

pub(crate) fn write_json(out: &mut dyn Write, file: &str, router: &Router) -> io::Result<()> {
    let interfaces = router.interfaces.iter();
    let router = RouterJson {
        file,
        router: router.address,
        router_name: Address::V4(router.address).name(),
        globals: Row(router.globals()),
        if_stat: interfaces
            .clone()
            .map(|interface| Row(router.status(interface)))
            .collect(),
        if_conf: interfaces
            .map(|interface| Row(router.configuration(interface)))
            .collect(),
        peers: router
            .peers
            .iter()
            .map(|peer| PeerJson {
                objects: Row(peer.objects()),
                last_update_time: peer.last_update.map(rfc3339),
                time: peer.last_update.map(rfc3339),
            })
            .collect(),
    };
    json::line(out, &router)
}
