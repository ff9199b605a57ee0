//! A response as its sender's side gets it.

use crate::session::content::Content;
use crate::session::event::{Response, ResponseKind};
use crate::session::order::Arrived;
use crate::wire::Sequence;

#[derive(Clone, Copy)]
pub(crate) struct Sent<'a> {
    pub sequence: Sequence,
    /// RFC 2091 only.
    pub flush: bool,
    pub content: &'a Content,
    /// The peer has a request waiting.
    pub answers_request: bool,
    /// Its sender has sent a request since its last response, as one that restarts does.
    pub follows_own_request: bool,
    pub follows_peers_change: bool,
    pub arrived: Arrived,
    pub is_doubled: bool,
    pub may_follow_restart: bool,
}

impl Sent<'_> {
    /// The event for it, before either dialect adds what only it knows.
    pub(crate) fn as_response(&self, kind: ResponseKind) -> Response {
        Response {
            sequence: self.sequence,
            flush: self.flush,
            fragment: None,
            content: self.content.clone(),
            kind,
            resent: None,
            outdated: None,
            is_doubled: self.is_doubled,
            may_follow_restart: self.may_follow_restart,
            unacknowledged_flush: None,
            answers_request: self.answers_request,
            follows_own_request: self.follows_own_request,
            unchanged: 0,
            follows_peers_change: self.follows_peers_change,
        }
    }
}
