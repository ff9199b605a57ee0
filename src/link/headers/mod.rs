//! A parser for each header that can wrap a datagram, and the walk from one header to the next.

pub(crate) mod control;
pub(crate) mod data_link;
pub(crate) mod ether_type;
pub(crate) mod foreign;
pub(crate) mod layer;
pub(crate) mod network;
pub(crate) mod path;
pub(crate) mod walk;
