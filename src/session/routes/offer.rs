//! What a sender says of one destination, for those who compare its links.

use super::route::RouteRow;
use super::table::Table;
use crate::capture::{FrameId, Timestamp};
use crate::session::DestinationId;
use crate::wire::Metric;

/// A sender's latest advertisement of a destination, whether or not it arrived.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offer {
    pub destination: DestinationId,
    /// 16 if it is withdrawn, poisoned, left out of a new table, or a plain route that has expired.
    pub metric: Metric,
    /// The lowest metric that the sender has ever given it.
    pub lowest: Metric,
    /// The frame that last had it, or that left it out.
    pub frame: FrameId,
    /// When it was last advertised as reachable, or else when the receiver lost it.
    pub since: Timestamp,
    /// The response that took it away, unless it has come back.
    pub withdrawn_in: Option<FrameId>,
}

impl Offer {
    pub(crate) fn is_reachable(&self) -> bool {
        self.metric.is_reachable()
    }
}

impl Table {
    #[inline(always)]
    pub(crate) fn offer(&self, row: &RouteRow) -> Offer {
        let held = &row.held;
        let (metric, frame) = match self.last_word(row) {
            Some(word) => (word.attributes.metric(), word.frame),
            None => (held.metric(), held.frame),
        };
        Offer {
            destination: row.destination,
            metric,
            lowest: held.lowest.min(metric),
            frame,
            since: held.since(),
            withdrawn_in: held.withdrawn_in(),
        }
    }

    /// When the sender last began to send its whole table.
    pub(crate) fn began_at(&self) -> Option<Timestamp> {
        self.said.start.map(|start| start.steady)
    }
}
