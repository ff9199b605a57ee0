//! Messages, findings, tables and counters into text, JSON, JUnit and HTML. Nothing here knows an argument.

pub(crate) mod both_ends;
pub(crate) mod extract;
pub(crate) mod json;
pub(crate) mod ladder;
pub(crate) mod listing;
pub(crate) mod network;
pub(crate) mod probe;
pub(crate) mod reference;
pub(crate) mod report;
pub(crate) mod summaries;
mod terminal;
pub(crate) mod values;
pub(crate) mod watch;

pub(crate) use terminal::style::{Format, Styling};

#[cfg(test)]
mod tests;
