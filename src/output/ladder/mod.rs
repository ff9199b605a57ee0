//! A session as rows of arrows, with its quiet stretches folded. `flow` and the HTML report draw it.

mod arrow;
mod builder;
mod call;
mod fold;
#[cfg(test)]
mod tests;
pub(crate) mod text;

pub(crate) use arrow::{Arrow, Arrows};
pub(crate) use builder::{AckTimes, Ladder, Ladders, PERIODS};
pub(crate) use call::CallEdge;
pub(crate) use fold::{Detail, Row};
