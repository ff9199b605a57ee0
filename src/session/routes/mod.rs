//! What does the receiver hold?

mod reassembly;
mod receiver;
mod route;
mod table;

pub(crate) use reassembly::Reassembly;
pub(crate) use route::{HeldRoute, Lifetime, Removal};
pub(crate) use table::Table;
