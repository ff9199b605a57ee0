//! Where on its way a packet was captured.

use serde::{Deserialize, Serialize};

use crate::capture::{FrameId, Span};

/// With a capture at each end, the tracker gets a packet when it leaves, and again when it arrives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Sighting {
    /// There is only one capture, so the packet is taken to be sent and received at once.
    #[default]
    Only,
    Sent(Fate),
    /// It is seen to leave while the other capture is not running, and is taken to be received at once.
    Unchecked,
    Received(Receipt),
    /// One of the two captures saw it twice, first in this frame.
    Duplicate(FrameId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Fate {
    Lost,
    Arrives {
        frame: FrameId,
        /// Unknown if packets got through in one direction only: it cannot be told from the clocks' offset.
        delay: Option<Span>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Receipt {
    pub sent_in: FrameId,
    /// The link has doubled the packet, and it has arrived before.
    pub is_copy: bool,
}

impl Sighting {
    /// The packet's fate, which is known only when it is seen to leave.
    pub(crate) fn fate(self) -> Option<Fate> {
        match self {
            Self::Sent(fate) => Some(fate),
            _ => None,
        }
    }

    pub(crate) fn is_in_transit(self) -> bool {
        self.fate().is_some()
    }

    pub(crate) fn is_receipt(self) -> bool {
        matches!(self, Self::Received(_))
    }
}
