//! A plain speaker repeats its table, and awaits nothing. What matters is how it is set up, and that it goes on.

mod interval;
mod sender;
mod setup;

pub(crate) use sender::Sender;
pub(crate) use setup::{Setup, SetupUse};
