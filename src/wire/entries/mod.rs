//! The route or service entry of each protocol.

pub(crate) mod entry;
pub(crate) mod ipx_rip;
pub(crate) mod rip;
pub(crate) mod ripng;
pub(crate) mod sap;
pub(crate) mod service;
