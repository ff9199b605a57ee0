//! What the dissector could not look into.

use std::fmt;

use crate::capture::{FrameId, LinkType, Timestamp};
use crate::limits::Exceeded;

/// Why a frame that might hold a wanted datagram was not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Skipped {
    Unreadable(Unreadable),
    Limit(Exceeded),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unreadable {
    LinkType(LinkType),
    Scrambled,
    FragmentedFrameRelay,
    JunosLinkHeader,
    TzspEncapsulation,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LinkType(link_type) => link_type.fmt(f),
            Self::Scrambled => f.write_str("compressed or encrypted PPP or Frame Relay"),
            Self::FragmentedFrameRelay => f.write_str("FRF.12 Frame Relay fragments"),
            Self::TzspEncapsulation => f.write_str("802.11 or SLIP in TZSP"),
            Self::JunosLinkHeader => {
                f.write_str("a Junos multilink, ATM or services link with its link header")
            }
        }
    }
}

/// Frames that went unread for one reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unread {
    pub first: FrameId,
    pub time: Option<Timestamp>,
    pub count: u64,
}

impl Unread {
    pub(crate) fn one(first: FrameId, time: Option<Timestamp>) -> Self {
        Self {
            first,
            time,
            count: 1,
        }
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            ..if self.first <= other.first {
                self
            } else {
                other
            }
        }
    }
}
