//! A field's value as text.

use crate::filter::Value;
use crate::output::values::strings::printable;
use crate::output::values::time::{decimal_seconds, rfc3339};

/// Writes a value as tshark's `-e` prints it.
pub(crate) fn plain(value: &Value<'_>) -> String {
    match *value {
        Value::Number(number) | Value::Named(number, _) => number.to_string(),
        Value::Hex(number, digits) => format!("0x{number:0width$x}", width = digits.into()),
        Value::NamedHex(number, _) => format!("0x{number:04x}"),
        Value::Flag(flag) => u8::from(flag).to_string(),
        Value::Seconds(span) => decimal_seconds(span, 9),
        Value::Time(time) => rfc3339(time),
        Value::Ip(address) => address.to_string(),
        Value::Node(node) => node.0.map(|octet| hex::encode([octet])).join(":"),
        Value::Octets(octets) => hex::encode(octets),
        Value::Text(ref text) => printable(text).into_owned(),
    }
}

/// Writes a value as the field tree shows it.
pub(crate) fn explained(value: &Value<'_>) -> String {
    match *value {
        Value::Named(_, name) | Value::NamedHex(_, name) => format!("{name} ({})", plain(value)),
        Value::Flag(true) => "yes".into(),
        Value::Flag(false) => "no".into(),
        Value::Seconds(_) => format!("{} s", plain(value)),
        _ => plain(value),
    }
}
