//! Numbers, addresses and times as text, without `fmt`'s cost: a listing has millions of them.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::Write;
use std::net::{IpAddr, Ipv4Addr};

use crate::capture::{Span, Timestamp};
use crate::link::Address;

/// Text from outside, with whatever could steer a terminal or break XML spelled out.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let spell = |c: char| match c {
        _ if !is_unsafe(c) => c.to_string(),
        ..='\x7f' => format!("\\x{:02x}", u32::from(c)),
        _ => c.escape_unicode().to_string(),
    };
    text.chars().map(spell).collect()
}

/// RFC 3339 in UTC, to the microsecond unless the capture has more.
pub(crate) fn rfc3339(time: Timestamp) -> String {
    let (seconds, nanos) = time.split();
    let digits = if nanos % 1000 == 0 { 6 } else { 9 };
    let time = jiff::Timestamp::new(seconds, nanos as i32)
        .expect("64 bits of nanoseconds are within jiff's range");
    jiff::fmt::temporal::DateTimePrinter::new()
        .precision(Some(digits))
        .timestamp_to_string(&time)
}

/// Each octet's digits and a dot, then their number.
static DOTTED: [([u8; 4], u8); 256] = {
    let mut table = [([0; 4], 0); 256];
    let mut octet = 0;
    while octet < 256 {
        let [hundreds, tens, ones] = [
            b'0' + (octet / 100) as u8,
            b'0' + (octet / 10 % 10) as u8,
            b'0' + (octet % 10) as u8,
        ];
        table[octet] = match octet {
            0..10 => ([ones, b'.', 0, 0], 2),
            10..100 => ([tens, ones, b'.', 0], 3),
            _ => ([hundreds, tens, ones, b'.'], 4),
        };
        octet += 1;
    }
    table
};

/// An IPv4 address or prefix, written on the stack.
#[derive(Clone, Copy)]
pub(crate) struct Dotted {
    text: [u8; 20],
    len: usize,
}

impl Dotted {
    pub(crate) fn new(address: Ipv4Addr, prefix_len: Option<u8>) -> Self {
        let mut dotted = Self {
            text: [0; 20],
            len: 0,
        };
        address
            .octets()
            .into_iter()
            .for_each(|octet| dotted.push(octet));
        if let Some(prefix_len) = prefix_len {
            dotted.text[dotted.len - 1] = b'/';
            dotted.push(prefix_len);
        }
        dotted.len -= 1;
        dotted
    }

    fn push(&mut self, octet: u8) {
        let (digits, len) = DOTTED[usize::from(octet)];
        self.text[self.len..self.len + 4].copy_from_slice(&digits);
        self.len += usize::from(len);
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.text[..self.len]
    }
}

/// Appends to a line that is being built.
pub(crate) trait Put {
    fn text(&mut self, text: &str) -> &mut Self;
    fn shown(&mut self, value: impl Display) -> &mut Self;
    fn number(&mut self, number: impl itoa::Integer) -> &mut Self;
    fn dotted(&mut self, dotted: Dotted) -> &mut Self;
    fn seconds(&mut self, span: Span, digits: u32) -> &mut Self;
    /// Writes a cell, and pads it on the right or, for a negative width, on the left.
    fn cell(&mut self, width: isize, write: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self;

    /// As `Span`'s `Display`.
    fn duration(&mut self, span: Span) -> &mut Self {
        let (scaled, digits, unit) = span.in_unit();
        let half_a_digit = Span(500_000_000 / 10_i64.pow(digits));
        self.seconds(scaled + half_a_digit, digits)
            .text(" ")
            .text(unit)
    }

    fn ip(&mut self, address: IpAddr) -> &mut Self {
        match address {
            IpAddr::V4(address) => self.dotted(Dotted::new(address, None)),
            IpAddr::V6(address) => self.shown(address),
        }
    }

    fn address(&mut self, address: Address) -> &mut Self {
        match address {
            Address::V4(address) => self.ip(address.into()),
            _ => self.shown(address),
        }
    }
}

impl Put for Vec<u8> {
    fn text(&mut self, text: &str) -> &mut Self {
        self.extend_from_slice(text.as_bytes());
        self
    }

    fn shown(&mut self, value: impl Display) -> &mut Self {
        write!(self, "{value}").expect("a vector takes every write");
        self
    }

    fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(number))
    }

    fn dotted(&mut self, dotted: Dotted) -> &mut Self {
        // A copy of fixed size is a few moves; one of variable size is a call.
        self.extend_from_slice(&dotted.text);
        self.truncate(self.len() - dotted.text.len() + dotted.len);
        self
    }

    fn seconds(&mut self, span: Span, digits: u32) -> &mut Self {
        const NANOS: u64 = 1_000_000_000;
        let nanos = span.0.unsigned_abs();
        let point = self
            .text(if span.0 < 0 { "-" } else { "" })
            .number(nanos / NANOS)
            .len();
        // The leading 1 keeps the fraction's zeros, and makes room for the point.
        self.number(NANOS + nanos % NANOS)[point] = b'.';
        self.truncate(point + 1 + digits as usize);
        self
    }

    fn cell(&mut self, width: isize, write: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        let start = self.len();
        write(self);
        let (end, padding) = (
            self.len(),
            width.unsigned_abs().saturating_sub(self.len() - start),
        );
        self.resize(end + padding, b' ');
        if width < 0 && padding > 0 {
            self.copy_within(start..end, start + padding);
            self[start..start + padding].fill(b' ');
        }
        self
    }
}

/// Seconds since the capture's first frame, or a dash.
pub(crate) fn relative(span: Option<Span>) -> String {
    span.map_or("-".into(), |span| {
        String::from_utf8_lossy(Vec::new().seconds(span, 6)).into_owned()
    })
}
