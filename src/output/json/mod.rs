//! The JSON that users' scripts depend on. Keys may be added; none is renamed or removed.
//!
//! The doc comments here are the descriptions in `docs/schema/`.

mod both_ends;
pub(crate) mod call;
mod entries;
pub(crate) mod flow;
pub(crate) mod message;
pub(crate) mod network;
pub(crate) mod probe;
pub(crate) mod report;
pub(crate) mod routes;
pub(crate) mod session;
mod source;
#[cfg(test)]
mod tests;
mod value;
pub(crate) mod watch;

pub(crate) use source::Source;
pub(crate) use value::{Text, line, names, seconds};
