//! The routers and links of a capture, and who has each route.

pub(crate) mod graphs;
pub(crate) mod labels;
pub(crate) mod overview;
pub(crate) mod picture;
pub(crate) mod reach;
pub(crate) mod survey;
pub(crate) mod text;
mod trouble;
