//! Makes untrusted strings safe to print.

use std::borrow::Cow;

use super::line_builder::LineBuilder;
use crate::capture::{Span, Timestamp};

/// Text from outside, with whatever could steer a terminal or break XML spelled out.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
            || matches!(c, '\u{fffe}' | '\u{ffff}')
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

/// Writes a time as RFC 3339 in UTC, to the microsecond unless the capture has more.
pub(crate) fn rfc3339(time: Timestamp) -> String {
    let (seconds, nanos) = time.split();
    let digits = if nanos % 1000 == 0 { 6 } else { 9 };
    let time = jiff::Timestamp::new(seconds, nanos as i32)
        .expect("64 bits of nanoseconds are within jiff's range");
    jiff::fmt::temporal::DateTimePrinter::new()
        .precision(Some(digits))
        .timestamp_to_string(&time)
}

/// Seconds, cut off after `digits` decimals.
pub(crate) fn decimal_seconds(span: Span, digits: u32) -> String {
    LineBuilder::build(|line| line.seconds(span, digits))
}

/// Seconds since the capture's first frame, or a dash.
pub(crate) fn relative(span: Option<Span>) -> String {
    span.map_or("-".into(), |span| decimal_seconds(span, 6))
}
