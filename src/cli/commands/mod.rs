//! Each command has a file or a folder here, with its arguments and its `run`.

pub(crate) mod audit;
pub(crate) mod calls;
pub(crate) mod dump;
pub(crate) mod extract;
pub(super) mod flow;
pub(crate) mod mib;
pub(crate) mod network;
pub(super) mod probe;
pub(super) mod reach;
pub(crate) mod reference;
pub(crate) mod routes;
pub(crate) mod sessions;
pub(crate) mod simulate;
pub(crate) mod watch;
