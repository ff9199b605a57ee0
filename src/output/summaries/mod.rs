//! The commands that sum a capture up in tables: its sessions, its routes and their history, and its MIB.

pub(crate) mod calls;
pub(crate) mod history;
pub(crate) mod mib;
pub(crate) mod routes;
pub(crate) mod sessions;
