//! A plain speaker repeats its table and awaits no ack, so only its updates and silences are followed.

mod interval;
mod sender;
mod whole_updates;

pub(crate) use sender::Sender;
