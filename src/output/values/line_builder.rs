//! Builds a line piece by piece. `dump` writes one for each message, and `format!` would allocate for each piece.

use std::fmt::{Display, Write};
use std::iter::repeat_n;

use unicode_width::UnicodeWidthStr;

use crate::capture::{FrameId, SourceFrames, Span};
use crate::link::Address;

const NANOS_PER_SECOND: u64 = Span::seconds(1).0.unsigned_abs();

/// A line that is being built. Widths are counted in octets, so what is aligned must be ASCII.
pub(crate) struct LineBuilder(String);

impl LineBuilder {
    /// This many octets are enough for nearly every line of `dump`.
    const CAPACITY: usize = 160;

    pub(crate) fn build(fill: impl FnOnce(&mut Self) -> &mut Self) -> String {
        let mut line = Self(String::with_capacity(Self::CAPACITY));
        fill(&mut line);
        line.0
    }

    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        self.0.push_str(text);
        self
    }

    pub(crate) fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(number))
    }

    pub(crate) fn display(&mut self, value: impl Display) -> &mut Self {
        write!(self.0, "{value}").expect("a string takes every write");
        self
    }

    pub(crate) fn frame(&mut self, frame: FrameId) -> &mut Self {
        if frame.end.is_none() && SourceFrames::cited().is_none() {
            self.number(frame.number.0)
        } else {
            self.display(frame)
        }
    }

    /// Appends an address or its name, and pads it to a width in columns.
    pub(crate) fn address(&mut self, width: usize, address: Address) -> &mut Self {
        let Some(name) = address.name() else {
            return self.left_aligned(width, |line| line.address_number(address));
        };
        self.0.push_str(name);
        self.0
            .extend(repeat_n(' ', width.saturating_sub(name.width())));
        self
    }

    fn address_number(&mut self, address: Address) -> &mut Self {
        let Address::V4(address) = address else {
            return self.display(format_args!("{address:#}"));
        };
        let [first, rest @ ..] = address.octets();
        rest.into_iter().fold(self.number(first), |line, octet| {
            line.text(".").number(octet)
        })
    }

    /// Appends seconds, cut off after `digits` decimals. A float cannot hold an epoch time to the
    /// nanosecond.
    pub(crate) fn seconds(&mut self, span: Span, digits: u32) -> &mut Self {
        let nanos = span.0.unsigned_abs();
        // The leading 1 keeps the fraction's zeros.
        let mut buffer = itoa::Buffer::new();
        let fraction = buffer.format(NANOS_PER_SECOND + nanos % NANOS_PER_SECOND);
        self.text(if span < Span::ZERO { "-" } else { "" })
            .number(nanos / NANOS_PER_SECOND)
            .text(".")
            .text(&fraction[1..=digits as usize])
    }

    /// Appends a span in the unit that suits it. A half rounds up, which `Span`'s `Display` does
    /// not promise.
    pub(crate) fn duration(&mut self, span: Span) -> &mut Self {
        let (scaled, digits, unit) = span.in_unit();
        let half_a_digit = Span(500_000_000 / 10_i64.pow(digits));
        self.seconds(scaled + half_a_digit, digits)
            .text(" ")
            .text(unit)
    }

    pub(crate) fn left_aligned(
        &mut self,
        width: usize,
        fill: impl FnOnce(&mut Self) -> &mut Self,
    ) -> &mut Self {
        let end = self.0.len() + width;
        let spaces = end.saturating_sub(fill(self).0.len());
        self.0.extend(repeat_n(' ', spaces));
        self
    }

    pub(crate) fn right_aligned(
        &mut self,
        width: usize,
        fill: impl FnOnce(&mut Self) -> &mut Self,
    ) -> &mut Self {
        let start = self.0.len();
        fill(self);
        while self.0.len() < start + width {
            self.0.insert(start, ' ');
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use std::net::Ipv4Addr;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn it_writes_what_format_would(number: u32, nanos in 0..i64::MAX, width in 0..20_usize) {
            let address = Address::V4(Ipv4Addr::from_bits(number));
            let built = LineBuilder::build(|line| {
                line.right_aligned(width, |line| line.number(number))
                    .address(width, address)
                    .seconds(Span(nanos), 6)
            });
            let (whole, micros) = (nanos / 1_000_000_000, nanos / 1000 % 1_000_000);
            prop_assert_eq!(built, format!("{number:>width$}{address:width$}{whole}.{micros:06}"));
        }
    }
}
