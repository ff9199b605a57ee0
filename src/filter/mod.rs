//! Field names and an expression into a test on a message.

mod expression;
mod field;
mod literal;
mod name;
mod parser;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use expression::Filter;
pub(crate) use field::{Field, Layer, Read, Value, View};
pub(crate) use name::Name;
pub(crate) use table::LAYERS;
