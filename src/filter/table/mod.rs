//! The one table of fields, behind `-V`, `-Y`, `-e` and `fields`. The names are Wireshark's where it has them.
//!
//! To add a field, add a line to its layer's list.

mod analysis;
mod encapsulation;
mod layers;
mod names;
mod routing;
mod values;

pub(crate) use layers::LAYERS;
