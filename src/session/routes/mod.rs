//! What the sender has advertised for each destination, and what the receiver holds.

mod late;
mod offer;
mod reassembly;
mod receiver;
mod route;
mod rows;
mod said;
mod start;
mod table;

pub(crate) use late::LateResponses;
pub(crate) use offer::Offer;
pub(crate) use reassembly::Reassembly;
pub(crate) use route::{HeldRoute, Lifetime, Removal, RouteRow};
pub(crate) use table::Table;
