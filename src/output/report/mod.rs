//! The report of `audit`. `results.rs` holds what it says, and each format has a file or a folder.

pub(crate) mod diagnoses;
pub(crate) mod github;
pub(crate) mod html;
pub(crate) mod junit;
mod link_names;
mod repeats;
pub(crate) mod results;
pub(crate) mod text;
