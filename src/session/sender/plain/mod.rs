//! A plain speaker repeats its table, and awaits nothing.  What matters is that it goes on.

mod interval;
mod sender;

pub(crate) use sender::Sender;
