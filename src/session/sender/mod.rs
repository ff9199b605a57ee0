//! The sender's side of a stream. Each dialect has a folder, and the files beside them serve all dialects.

mod activity;
mod occasion;
pub(super) mod plain;
mod repeats;
mod request;
pub(super) mod rfc1582;
pub(super) mod rfc2091;
mod setup;

pub(crate) use activity::{Activity, Pause};
pub(crate) use occasion::{Classified, Occasion};
pub(crate) use repeats::Repeats;
pub(crate) use request::Requester;
pub(crate) use setup::{Setup, SetupUse, Setups};
