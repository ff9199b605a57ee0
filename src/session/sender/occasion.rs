//! What a dialect's sender is told about a response, and what it makes of it.

use crate::session::{Arrived, Resent, ResponseKind, Stale};

/// What was going on when a response was sent.
#[derive(Clone, Copy)]
pub(crate) struct Occasion {
    /// The peer has a request waiting.
    pub answers_request: bool,
    /// The peer has changed a route since the sender's last response, so the sender may be answering that.
    pub follows_peers_change: bool,
    pub arrived: Arrived,
    /// The link has doubled the response.
    pub is_doubled: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Classified {
    pub kind: ResponseKind,
    /// What the response sends again, under its own number or another.
    pub resent: Option<Resent>,
    /// What the sender has advertised since, if the response is a resend that contradicts it.
    pub stale: Option<Stale>,
}

impl From<ResponseKind> for Classified {
    fn from(kind: ResponseKind) -> Self {
        Self {
            kind,
            resent: None,
            stale: None,
        }
    }
}
