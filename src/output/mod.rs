//! Messages, findings, tables and counters into text, JSON, JUnit and HTML. Nothing here knows an argument.

pub mod flow;
pub mod github;
pub mod html;
pub mod json;
pub mod junit;
pub mod ladder;
pub mod listing;
pub mod mib;
pub mod reference;
pub mod report;
pub mod routes;
pub mod sessions;
mod style;
mod table;
pub mod text;

pub use style::Look;
