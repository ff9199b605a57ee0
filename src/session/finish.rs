//! What a stream leaves open at the end of the capture.

use super::context::Context;
use super::event::{Fact, Open};
use super::excuses::{self, QuietPeer};
use super::rfc1582::Received;
use super::stats::SessionState;
use super::stream::{Procedure, Stream};
use crate::capture::FrameId;

impl Stream {
    /// States what is still open at the end of the capture. `peer_shutdown` is the peer's [`Stream::shutdown`].
    pub(super) fn finish(
        &mut self,
        peer_shutdown: Option<FrameId>,
        quiet_peer: Option<QuietPeer>,
        cx: &mut Context<'_>,
    ) {
        let mut open = self.open_at_end(peer_shutdown, cx);
        if let Some(order) = &mut self.order {
            open.extend(order.finish(&self.table, cx));
        }
        if let Some(transit) = &self.transit {
            open.extend(transit.order.open_at_end(&self.table, cx));
        }
        let (open, excused) = excuses::sort_out(open, quiet_peer, cx);
        let is_all_discarded = self.first_heard.is_none() && self.stats.discarded > 0;
        self.state = if is_all_discarded || open.iter().any(|open| open.is_overdue) {
            SessionState::Stalled
        } else if open.is_empty() && excused.is_empty() {
            SessionState::Settled
        } else {
            SessionState::Pending
        };
        open.into_iter().for_each(|open| cx.emit(Fact::Open(open)));
        for (awaited, excuse) in excused {
            cx.emit(Fact::Excused(awaited, excuse));
        }
        self.table.run_all_timers(cx);
        cx.emit(Fact::Ended);
    }

    fn open_at_end(&self, peer_shutdown: Option<FrameId>, cx: &Context<'_>) -> Vec<Open> {
        let mut open = Vec::from_iter(self.requester.open_at_end(cx));
        match &self.procedure {
            Procedure::Plain(_) => {}
            Procedure::Demand(sender, reassembly) => {
                let received = if reassembly.has_had_newest_update() {
                    Received::Whole
                } else {
                    Received::InPart
                };
                open.extend(sender.open_at_end(received, cx));
            }
            Procedure::Triggered(sender) => {
                let is_last = |&own: &FrameId| peer_shutdown.is_some_and(|peers| peers < own);
                open.extend(sender.open_at_end(self.shutdown().filter(is_last), cx));
            }
        }
        open
    }
}
