//! The result of a replay.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::both_ends::{BothEnds, Unmatched};
use super::keys::KeyUse;
use super::times::steps_back::StepsBack;
use crate::capture::{FrameId, ReadError, Timestamp};
use crate::limits::Exceeded;
use crate::link::{Unread, Unreadable, WrongLinkType};
use crate::network::{LostPeer, Origins, Routers};
use crate::session::Tracker;

/// Why a capture was not read to its end.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("cannot be followed past frame {0}: {1}")]
    Limit(FrameId, Exceeded),
    #[error("has no packet that fits {0}")]
    Key(String),
    /// It is the first of two captures that were given as the ends of one link.
    #[error("cannot be lined up with {0}, so each is read by itself: {1}")]
    Unmatched(String, Unmatched),
    /// It is the second of those.
    #[error("is read by itself, and does not show what reached the other end")]
    OtherUnmatched,
}

/// The tracker and the counts at the end of a replay, however it ended.
#[derive(Default)]
pub(crate) struct Outcome {
    pub tracker: Tracker,
    pub routers: Routers,
    pub lost_peers: Vec<LostPeer>,
    pub(super) origins: OnceLock<Origins>,
    pub frames: u64,
    pub messages: u64,
    /// The messages that the snap length cut.
    pub truncated: u64,
    pub start: Option<Timestamp>,
    /// The capture's start. Both `steady_start` and `end` are on the clock that the timers ran on.
    pub steady_start: Option<Timestamp>,
    pub end: Timestamp,
    /// `end`, on the capture's own clock.
    pub end_time: Option<Timestamp>,
    pub ends_in_mid_frame: bool,
    /// The observer, or `Settings::as_of`, wanted no more.
    pub was_stopped: bool,
    pub unread: BTreeMap<Unreadable, Unread>,
    /// The first fragments of messages that never became whole.
    pub incomplete: Option<Unread>,
    /// The link type that the frames fit, if the capture has no RIP and names another.
    pub wrong_link_type: Option<WrongLinkType>,
    pub steps_back: Option<StepsBack>,
    /// The names of the interfaces that had messages, by their numbers.
    pub interface_names: BTreeMap<u32, String>,
    pub key_use: KeyUse,
    /// How the two captures compare, if there is one from each end.
    pub both_ends: Option<BothEnds>,
    pub failure: Option<Failure>,
}

impl Outcome {
    /// They are worked out when they are first asked for, since most commands have no need of them.
    pub(crate) fn origins(&self) -> &Origins {
        self.origins
            .get_or_init(|| Origins::of(&self.routers, &self.tracker))
    }

    /// The times of the first frame and the last, as if the capture's clock had never stepped back.
    pub(crate) fn period(&self) -> Option<(Timestamp, Timestamp)> {
        let start = self.start?;
        Some((start, start + (self.end - self.steady_start?)))
    }
}

impl Outcome {
    /// Whether the capture was given as one end of a link, and could not be lined up with the other.
    pub(crate) fn is_end_alone(&self) -> bool {
        matches!(
            self.failure,
            Some(Failure::Unmatched(..) | Failure::OtherUnmatched)
        )
    }
}
