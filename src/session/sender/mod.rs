//! What senders of every dialect do alike.

mod activity;
mod occasion;
mod repeats;
mod request;
mod setup;

pub(crate) use activity::{Activity, Pause};
pub(crate) use occasion::{Classified, Occasion};
pub(crate) use repeats::Repeats;
pub(crate) use request::Requester;
pub(crate) use setup::{Setup, SetupUse, Setups};
