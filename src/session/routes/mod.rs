//! What does the receiver hold?

mod reassembly;
mod table;

pub(crate) use reassembly::Reassembly;
pub(crate) use table::{HeldRoute, Lifetime, Removal, Table};
