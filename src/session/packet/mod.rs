//! What goes into the tracker.

mod content;
mod sighting;
mod stamp;

pub(crate) use content::{Content, DestinationId, Destinations, RouteEntry};
pub(crate) use sighting::{Fate, Receipt, Sighting};
pub(crate) use stamp::{Packet, Stamp};
