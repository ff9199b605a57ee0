//! What became of a stream's packets on the link. Only a capture at each end can show that.

use super::lost_routes::LostRoutes;
use crate::capture::FrameId;
use crate::session::{AuthCounter, Fate, Receipt, Samples, Stamp};

/// Counts requests, responses and acks alike.
#[derive(Clone, Default)]
pub(crate) struct Counts {
    pub sent: u64,
    pub lost: u64,
    /// Those that were sent while the other capture was not running.
    pub unknown: u64,
    pub doubled: u64,
    pub reordered: u64,
    pub delays: Samples,
}

#[derive(Clone, Default)]
pub(crate) struct Transit {
    pub counts: Counts,
    /// A plain speaker's routes that do not get through.
    pub lost_routes: LostRoutes,
    /// The sender's counter, in the order in which the receiver heard it.
    pub counter: AuthCounter,
    /// A request has reached the sender, which has not answered it yet.
    pub has_request_waiting: bool,
    /// The receiver's latest ack, whether or not it got through.
    pub latest_ack: FrameId,
    /// Of the receiver's acks whose fate is known, the latest, if it was lost.
    pub lost_ack: Option<Stamp>,
    /// The receiver's latest ack left when the sender's capture was not running.
    pub is_ack_unchecked: bool,
    /// The frame in which the newest of the packets that have arrived was sent.
    pub(super) newest_received: FrameId,
    /// The first frame of the newest RFC 1582 update of which a fragment has arrived.
    pub(super) newest_update: FrameId,
}

impl Transit {
    /// A packet has no fate if the other capture was not running.
    pub(crate) fn on_sent(&mut self, fate: Option<Fate>) {
        self.counts.sent += 1;
        match fate {
            None => self.counts.unknown += 1,
            Some(Fate::Lost) => self.counts.lost += 1,
            Some(Fate::Arrives {
                delay: Some(delay), ..
            }) => self.counts.delays.add(delay),
            Some(Fate::Arrives { delay: None, .. }) => {}
        }
    }

    /// Returns whether a packet that was sent later has overtaken it.
    pub(crate) fn on_received(&mut self, receipt: Receipt) -> bool {
        let is_overtaken = !receipt.is_copy && receipt.sent_in < self.newest_received;
        self.newest_received = self.newest_received.max(receipt.sent_in);
        self.counts.doubled += u64::from(receipt.is_copy);
        self.counts.reordered += u64::from(is_overtaken);
        is_overtaken
    }
}
