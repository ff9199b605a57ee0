//! Field names and an expression into a test on a message.

mod expression;
mod field;
mod literal;
mod name;
mod operands;
mod parser;
mod table;
mod term;
#[cfg(test)]
mod tests;
mod tokens;

pub(crate) use expression::Filter;
pub(crate) use field::{Field, Layer, Read, Value, View};
pub(crate) use name::Name;
pub(crate) use table::LAYERS;
