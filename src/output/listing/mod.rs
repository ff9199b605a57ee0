//! `dump`'s output: each message as a line, a tree, chosen fields, or JSON.

mod columns;
mod form;
mod hex;
mod line;
mod tree;
mod value;

pub(crate) use columns::{Columns, Occurrence};
pub(crate) use form::{Form, Listing};
pub(crate) use line::{EarlierRows, summary};
