//! All that one router sends to one peer. Each message goes to the sender's side, and then to the receiver's.

mod acks;
mod both_ends;
mod excuses;
mod held;
mod lost_routes;
mod open;
mod responses;
mod session_state;
mod state;
mod station;
mod stats;
mod streams;
mod transit;

pub(super) use excuses::QuietPeer;

pub(crate) use lost_routes::{LostRoutes, LostUpdates};
pub(super) use responses::PeerState;
pub(crate) use session_state::SessionState;
pub(crate) use state::Stream;
pub(super) use station::Station;
pub(super) use stats::Stats;
pub(super) use streams::Streams;
