//! Messages, findings, tables and counters into text, JSON, JUnit and HTML. Nothing here knows an argument.

pub(crate) mod audit;
pub(crate) mod diagnoses;
pub(crate) mod digest;
pub(crate) mod ends;
pub(crate) mod flow;
pub(crate) mod github;
pub(crate) mod history;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod junit;
pub(crate) mod ladder;
mod line_builder;
pub(crate) mod listing;
pub(crate) mod mib;
pub(crate) mod probe;
pub(crate) mod reference;
pub(crate) mod report;
pub(crate) mod routes;
pub(crate) mod sessions;
pub(crate) mod states;
mod style;
mod table;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod time;

pub(crate) use style::{Format, Look};
