//! What a test is applied to: a field, part of one, or a function of one.

use std::net::IpAddr;

use super::field::Kind;
use super::literal::Literal;
use super::{Name, View};

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Field(Name),
    /// How many values the field has.
    Count(Name),
    /// The length of each value, in octets.
    Len(Box<Term>),
    Slice(Box<Term>, Vec<Range>),
    Masked(Box<Term>, Literal),
}

/// A range of octets in a slice. A negative position counts from the end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub start: i32,
    pub end: RangeEnd,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum RangeEnd {
    Length(u16),
    Inclusive(i32),
}

impl Term {
    /// `None` for a protocol whose octets are not kept.
    pub(super) fn kind(&self) -> Option<Kind> {
        match self {
            Self::Field(name) => name
                .field
                .map(|field| field.kind)
                .or(name.layer.has_octets().then_some(Kind::Octets)),
            Self::Count(_) | Self::Len(_) => Some(Kind::Number),
            Self::Slice(..) => Some(Kind::Octets),
            Self::Masked(term, _) => term.kind(),
        }
    }

    pub(super) fn values(&self, view: &View<'_>) -> Vec<Literal> {
        let inner = |term: &Self| term.values(view).into_iter();
        match self {
            Self::Field(name) => values_of(*name, view),
            // As in Wireshark, a field that is absent has no count.
            Self::Count(name) => {
                let count = values_of(*name, view).len();
                Vec::from_iter((count > 0).then_some(Literal::Integer(count as i128)))
            }
            Self::Len(term) => inner(term)
                .filter_map(octets)
                .map(|octets| Literal::Integer(octets.len() as i128))
                .collect(),
            Self::Slice(term, ranges) => inner(term)
                .filter_map(|value| slice(&octets(value)?, ranges))
                .collect(),
            Self::Masked(term, mask) => {
                inner(term).filter_map(|value| value.masked(mask)).collect()
            }
        }
    }
}

fn values_of(name: Name, view: &View<'_>) -> Vec<Literal> {
    let observation = view.observation;
    let mut values = Vec::new();
    if name.field.is_some() || !name.layer.has_octets() {
        name.visit(view, &mut |value| values.push(value.into()));
    } else if (name.layer.is_present)(view) {
        let octets = name.layer.protocol().map_or(observation.frame.data, |_| {
            observation.packet.datagram.payload
        });
        values.push(Literal::Octets(octets.into()));
    }
    values
}

fn octets(value: Literal) -> Option<Vec<u8>> {
    match value {
        Literal::Octets(octets) => Some(octets),
        Literal::Prefix(prefix) => Some(match prefix.addr() {
            IpAddr::V4(address) => address.octets().into(),
            IpAddr::V6(address) => address.octets().into(),
        }),
        Literal::Integer(_) => None,
    }
}

/// Joins the octets of the ranges. `None` if a range reaches outside the value.
fn slice(octets: &[u8], ranges: &[Range]) -> Option<Literal> {
    let place = |place: i32| {
        usize::try_from(place)
            .ok()
            .or(octets.len().checked_sub(place.unsigned_abs() as usize))
    };
    let mut parts = Vec::new();
    for range in ranges {
        let start = place(range.start)?;
        let end = match range.end {
            RangeEnd::Length(length) => start + usize::from(length),
            RangeEnd::Inclusive(last) => place(last)? + 1,
        };
        parts.extend(octets.get(start..end)?);
    }
    Some(Literal::Octets(parts))
}
