//! A display filter, and what it means. `docs/filters.md` lists where it differs from Wireshark's.

use std::cmp::Ordering;

use super::literal::Literal;
use super::{Name, View};

#[derive(Clone, Debug)]
pub(crate) enum Filter {
    Any(Vec<Filter>),
    All(Vec<Filter>),
    Not(Box<Filter>),
    Exists(Name),
    Compare(Name, Relation, Operand),
    /// Each member is a range, and a single value is its own two ends.
    In(Name, Vec<(Literal, Literal)>),
    Contains(Name, Literal),
}

#[derive(Clone, Debug)]
pub(crate) enum Operand {
    Literal(Literal),
    Field(Name),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Relation {
    pub holds: fn(Ordering) -> bool,
    pub quantifier: Quantifier,
}

/// How many values of a repeated field must pass.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Quantifier {
    Any,
    All,
}

fn values(name: Name, view: &View<'_>) -> Vec<Literal> {
    let mut values = Vec::new();
    name.visit(view, &mut |value| values.push(value.into()));
    values
}

impl Filter {
    pub(crate) fn matches(&self, view: &View<'_>) -> bool {
        match self {
            Self::Any(filters) => filters.iter().any(|filter| filter.matches(view)),
            Self::All(filters) => filters.iter().all(|filter| filter.matches(view)),
            Self::Not(filter) => !filter.matches(view),
            Self::Exists(name) => !values(*name, view).is_empty(),
            Self::Compare(name, relation, Operand::Literal(literal)) => {
                relation.test(&values(*name, view), std::slice::from_ref(literal))
            }
            Self::Compare(name, relation, Operand::Field(other)) => {
                relation.test(&values(*name, view), &values(*other, view))
            }
            Self::In(name, ranges) => values(*name, view).iter().any(|value| {
                let is = |end, test: fn(Ordering) -> bool| value.compare(end).is_some_and(test);
                ranges
                    .iter()
                    .any(|(low, high)| is(low, Ordering::is_ge) && is(high, Ordering::is_le))
            }),
            Self::Contains(name @ Name { field: Some(_), .. }, part) => {
                values(*name, view).iter().any(|value| value.contains(part))
            }
            Self::Contains(Name { layer, .. }, part) => {
                let observation = view.observation;
                let octets = if layer.name == "frame" {
                    observation.frame.data
                } else {
                    observation.packet.datagram.payload
                };
                (layer.is_present)(view) && Literal::Octets(octets.into()).contains(part)
            }
        }
    }
}

impl Relation {
    fn test(self, left: &[Literal], right: &[Literal]) -> bool {
        let mut results = left.iter().flat_map(|left| {
            right
                .iter()
                .map(|right| left.compare(right).is_some_and(self.holds))
        });
        let has_both = !left.is_empty() && !right.is_empty();
        has_both
            && match self.quantifier {
                Quantifier::Any => results.any(|holds| holds),
                Quantifier::All => results.all(|holds| holds),
            }
    }
}
