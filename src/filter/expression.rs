//! A display filter, and what it means. `docs/filters.md` lists where it differs from Wireshark's.

use std::cmp::Ordering;

use regex_lite::Regex;

use super::View;
use super::literal::Literal;
use super::term::Term;

#[derive(Clone, Debug)]
pub(crate) enum Filter {
    Any(Vec<Filter>),
    All(Vec<Filter>),
    Not(Box<Filter>),
    /// A single entry of the message must pass the whole inner filter.
    OneEntry(Box<Filter>),
    Exists(Term),
    Test(Term, Quantifier, Test),
}

/// A test on one value.
#[derive(Clone, Debug)]
pub(crate) enum Test {
    Compare(Holds, Operand),
    /// Each member is a range, and a single value is its own two ends.
    In(Vec<(Literal, Literal)>),
    NotIn(Vec<(Literal, Literal)>),
    Contains(Literal),
    Matches(Regex),
    NotZero,
}

#[derive(Clone, Debug)]
pub(crate) enum Operand {
    Literal(Literal),
    Term(Term),
}

pub(crate) type Holds = fn(Ordering) -> bool;

/// How many values of a repeated field must pass.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Quantifier {
    Any,
    All,
}

impl Quantifier {
    /// Whether enough of the results are true. It is false if there are no results.
    fn holds(self, results: impl Iterator<Item = bool>) -> bool {
        let mut results = results.peekable();
        match self {
            Self::Any => results.any(|holds| holds),
            Self::All => results.peek().is_some() && results.all(|holds| holds),
        }
    }
}

impl Filter {
    pub(crate) fn matches(&self, view: &View<'_>) -> bool {
        match self {
            Self::Any(filters) => filters.iter().any(|filter| filter.matches(view)),
            Self::All(filters) => filters.iter().all(|filter| filter.matches(view)),
            Self::Not(filter) => !filter.matches(view),
            Self::OneEntry(filter) if view.entry.is_some() => filter.matches(view),
            Self::OneEntry(filter) => {
                let mut entries = 0..view.observation.packet.message.entry_count();
                entries.any(|index| {
                    filter.matches(&View {
                        entry: Some(index),
                        ..*view
                    })
                })
            }
            Self::Exists(term) => !term.values(view).is_empty(),
            Self::Test(term, quantifier, test) => quantifier.holds(
                term.values(view)
                    .iter()
                    .map(|value| test.passes(value, *quantifier, view)),
            ),
        }
    }
}

impl Test {
    fn passes(&self, value: &Literal, quantifier: Quantifier, view: &View<'_>) -> bool {
        let is = |other: &Literal, holds: Holds| value.compare(other).is_some_and(holds);
        let is_in = |ranges: &[(Literal, Literal)]| {
            ranges
                .iter()
                .any(|(low, high)| is(low, Ordering::is_ge) && is(high, Ordering::is_le))
        };
        match (self, value) {
            (Self::Compare(holds, Operand::Literal(other)), _) => is(other, *holds),
            (Self::Compare(holds, Operand::Term(term)), _) => {
                quantifier.holds(term.values(view).iter().map(|other| is(other, *holds)))
            }
            (Self::In(ranges), _) => is_in(ranges),
            (Self::NotIn(ranges), _) => !is_in(ranges),
            (Self::Contains(part), _) => value.contains(part),
            // Each octet is taken for one character, so that `\xNN` matches it.
            (Self::Matches(pattern), Literal::Octets(octets)) => {
                pattern.is_match(&String::from_iter(octets.iter().copied().map(char::from)))
            }
            (Self::Matches(_), _) => false,
            (Self::NotZero, _) => !value.is_zero(),
        }
    }
}
