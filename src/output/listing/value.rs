//! A field's value as text.

use crate::filter::Value;
use crate::output::text::{Put, printable, rfc3339};

/// As tshark's `-e` prints it.
pub(crate) fn plain<'o>(out: &'o mut Vec<u8>, value: &Value<'_>) -> &'o mut Vec<u8> {
    match *value {
        Value::Number(number) | Value::Named(number, _) => out.number(number),
        Value::Hex(number, digits) => {
            out.shown(format_args!("0x{number:0width$x}", width = digits.into()))
        }
        Value::NamedHex(number, _) => out.shown(format_args!("0x{number:04x}")),
        Value::Flag(flag) => out.number(u8::from(flag)),
        Value::Seconds(span) => out.seconds(span, 9),
        Value::Time(time) => out.text(&rfc3339(time)),
        Value::Ip(address) => out.ip(address),
        Value::Node(node) => out.text(&node.0.map(|octet| hex::encode([octet])).join(":")),
        Value::Octets(octets) => out.text(&hex::encode(octets)),
        Value::Text(ref text) => out.text(&printable(text)),
    }
}

/// As the field tree shows it.
pub(crate) fn explained<'o>(out: &'o mut Vec<u8>, value: &Value<'_>) -> &'o mut Vec<u8> {
    match *value {
        Value::Named(_, name) | Value::NamedHex(_, name) => {
            plain(out.text(name).text(" ("), value).text(")")
        }
        Value::Flag(flag) => out.text(if flag { "yes" } else { "no" }),
        Value::Seconds(span) => out.seconds(span, 9).text(" s"),
        _ => plain(out, value),
    }
}
