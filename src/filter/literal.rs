//! The constants in a filter, read as their field's kind, and compared with its values.

use std::cmp::Ordering;
use std::net::IpAddr;

use ipnet::IpNet;

use super::Value;
use super::field::Kind;
use crate::words::unescape;

/// A value or a constant, reduced to what a comparison needs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    /// Numbers, flags, and times in nanoseconds.
    Integer(i128),
    Prefix(IpNet),
    Octets(Vec<u8>),
}

/// Octets are text in quotes, and hex digits without them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quoting {
    Quoted,
    Unquoted,
}

impl Literal {
    /// Reads a constant as a value of this kind. The error says what was expected.
    pub(crate) fn parse(text: &str, quoting: Quoting, kind: Kind) -> Result<Self, &'static str> {
        let prefix = |is_of_family: fn(&IpAddr) -> bool| {
            let prefix = text
                .parse()
                .or_else(|_| text.parse::<IpAddr>().map(IpNet::from))
                .ok();
            prefix
                .filter(|prefix: &IpNet| is_of_family(&prefix.addr()))
                .map(Self::Prefix)
        };
        match kind {
            Kind::Number => integer(text).ok_or("a number, such as 10 or 0x0a"),
            Kind::IpxNetwork => {
                let digits = text.trim_start_matches("0x").replace([':', '-', '.'], "");
                u32::from_str_radix(&digits, 16)
                    .map(|network| Self::Integer(network.into()))
                    .or(Err("an IPX network, such as 0x0000a44c"))
            }
            Kind::Flag => match text.to_lowercase().as_str() {
                "true" => Ok(Self::Integer(1)),
                "false" => Ok(Self::Integer(0)),
                _ => integer(text).ok_or("1, 0, true or false"),
            },
            Kind::Seconds => seconds(text).ok_or("seconds, such as 0.25"),
            Kind::Time => {
                let time = text
                    .parse::<jiff::Timestamp>()
                    .or_else(|_| format!("{text}Z").parse());
                time.map(|time| Self::Integer(time.as_nanosecond()))
                    .or(Err("a time, such as \"2026-01-31T12:00:00Z\""))
            }
            Kind::Ipv4 => {
                prefix(IpAddr::is_ipv4).ok_or("an IPv4 address or prefix, such as 192.0.2.0/24")
            }
            Kind::Ipv6 => {
                prefix(IpAddr::is_ipv6).ok_or("an IPv6 address or prefix, such as 2001:db8::/32")
            }
            Kind::Octets if quoting == Quoting::Quoted => unescape(text)
                .map(Self::Octets)
                .ok_or("two hex digits after each \\x"),
            Kind::Octets => {
                let groups: Result<Vec<_>, _> = text
                    .trim_start_matches("0x")
                    .split([':', '-', '.'])
                    .map(|group| hex::decode(format!("{group:0>2}")))
                    .collect();
                groups
                    .map(|groups| Self::Octets(groups.concat()))
                    .or(Err("octets, such as 02:00:5e, or text in quotes"))
            }
            Kind::Text => Ok(Self::Octets(text.into())),
        }
    }

    /// An address is equal to every prefix that holds it.
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Integer(ours), Self::Integer(theirs)) => Some(ours.cmp(theirs)),
            (Self::Prefix(ours), Self::Prefix(theirs)) if theirs.contains(ours) => {
                Some(Ordering::Equal)
            }
            (Self::Prefix(ours), Self::Prefix(theirs)) => Some(ours.addr().cmp(&theirs.addr())),
            (Self::Octets(ours), Self::Octets(theirs)) => Some(ours.cmp(theirs)),
            _ => None,
        }
    }

    /// The bitwise and of a value and a mask.
    pub(crate) fn masked(&self, mask: &Self) -> Option<Self> {
        match (self, mask) {
            (Self::Integer(value), Self::Integer(mask)) => Some(Self::Integer(value & mask)),
            (Self::Octets(value), Self::Octets(mask)) => Some(Self::Octets(
                value
                    .iter()
                    .zip(mask)
                    .map(|(value, mask)| value & mask)
                    .collect(),
            )),
            (Self::Prefix(IpNet::V4(value)), Self::Prefix(IpNet::V4(mask))) => Some(Self::Prefix(
                IpAddr::from(value.addr() & mask.addr()).into(),
            )),
            (Self::Prefix(IpNet::V6(value)), Self::Prefix(IpNet::V6(mask))) => Some(Self::Prefix(
                IpAddr::from(value.addr() & mask.addr()).into(),
            )),
            _ => None,
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        match self {
            Self::Integer(value) => *value == 0,
            Self::Octets(octets) => octets.iter().all(|&octet| octet == 0),
            Self::Prefix(prefix) => prefix.addr().is_unspecified(),
        }
    }

    pub(crate) fn contains(&self, part: &Self) -> bool {
        match (self, part) {
            (Self::Octets(whole), Self::Octets(part)) => {
                (0..=whole.len()).any(|start| whole[start..].starts_with(part))
            }
            _ => false,
        }
    }
}

impl From<Value<'_>> for Literal {
    fn from(value: Value<'_>) -> Self {
        match value {
            Value::Number(number) | Value::Hex(number, _) | Value::Named(number, _) => {
                Self::Integer(number.into())
            }
            Value::NamedHex(number, _) => Self::Integer(number.into()),
            Value::Flag(flag) => Self::Integer(flag.into()),
            Value::Seconds(span) => Self::Integer(span.0.into()),
            Value::Time(time) => Self::Integer(time.0.into()),
            Value::Ip(address) => Self::Prefix(address.into()),
            Value::Node(node) => Self::Octets(node.0.into()),
            Value::Octets(octets) => Self::Octets(octets.into()),
            Value::Text(text) => Self::Octets(text.into_owned().into()),
        }
    }
}

/// As in Wireshark, a leading 0 means octal.
fn integer(text: &str) -> Option<Literal> {
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&text[2..], 16),
        [b'0', b'b' | b'B', ..] => (&text[2..], 2),
        [b'0', _, ..] => (&text[1..], 8),
        _ => (text, 10),
    };
    u64::from_str_radix(digits, radix)
        .ok()
        .map(|number| Literal::Integer(number.into()))
}

/// Reads seconds in decimal, since a float cannot hold an epoch time to the nanosecond.
fn seconds(text: &str) -> Option<Literal> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let has_digits = text.bytes().any(|octet| octet.is_ascii_digit());
    format!("{whole}{fraction:0<9.9}")
        .parse()
        .ok()
        .filter(|_| has_digits)
        .map(Literal::Integer)
}
