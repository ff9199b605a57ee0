//! When the capture itself is known to have missed something. No router is blamed for what may have happened then.

use foldhash::HashMap;

use crate::capture::{FrameId, Timestamp};
use crate::limits;
use crate::session::{Excuse, Forgotten, LinkId, Sendings, Stamp, StreamId, Timers};
use crate::wire::Sequence;

#[derive(Clone, Copy)]
struct Period {
    from: Timestamp,
    to: Timestamp,
}

/// The ack of a response that the capture does not have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnseenResponse {
    pub stream: StreamId,
    pub sequence: Sequence,
    pub ack: Stamp,
}

/// What one of pcapng's counters says was dropped.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dropped {
    pub packets: u64,
    /// The first loss came before `first_before`, and the last before `last_before`.
    pub first_before: FrameId,
    pub last_before: FrameId,
}

#[derive(Clone, Default)]
pub(crate) struct Losses {
    /// The periods in which something was missed, in order of time.
    periods: Vec<Period>,
    /// For each LAN, the latest sign of a response between two other routers that the capture does not have.
    behind_switch: HashMap<LinkId, Timestamp>,
    pub first_unseen: Option<UnseenResponse>,
    pub unseen_responses: u64,
    /// With two captures, the first frame of one whose packet the other has missed.
    pub first_missed_by_other: Option<FrameId>,
    pub missed_by_other: u64,
    /// The drops that are counted in frames, whose time is therefore known.
    pub between_frames: Option<Dropped>,
    /// The drops that are counted in interface statistics, and may have happened at any time before them.
    pub by_statistics: Option<Dropped>,
}

impl Losses {
    pub(in crate::session) fn forget(&mut self, gone: &Forgotten) {
        self.behind_switch.retain(|&link, _| !gone.has_link(link));
        self.first_unseen
            .take_if(|unseen| !gone.keeps(&mut unseen.stream));
    }

    pub(crate) fn on_unseen_response(&mut self, unseen: UnseenResponse) {
        self.first_unseen.get_or_insert(unseen);
        self.unseen_responses += 1;
        self.add_period(unseen.ack.steady, unseen.ack.steady);
    }

    pub(crate) fn on_hidden_unicast(&mut self, lan: LinkId, now: Timestamp) {
        self.behind_switch.insert(lan, now);
    }

    pub(crate) fn latest_hidden_unicast(&self, lan: LinkId) -> Option<Timestamp> {
        self.behind_switch.get(&lan).copied()
    }

    pub(crate) fn on_missed_by_other_capture(&mut self, frame: FrameId, now: Timestamp) {
        self.first_missed_by_other.get_or_insert(frame);
        self.missed_by_other += 1;
        self.add_period(now, now);
    }

    /// The snap length cut a header, so the message may be any response or ack.
    pub(crate) fn on_cut_header(&mut self, now: Timestamp) {
        self.add_period(now, now);
    }

    /// `from` and `to` are the times of the frame before, and of this one.
    pub(crate) fn on_dropped_before(
        &mut self,
        frame: FrameId,
        packets: u64,
        from: Timestamp,
        to: Timestamp,
    ) {
        count(&mut self.between_frames, frame, packets);
        self.add_period(from, to);
    }

    pub(crate) fn on_statistics(&mut self, before: FrameId, packets: u64) {
        count(&mut self.by_statistics, before, packets);
    }

    pub(crate) fn has_any(&self) -> bool {
        self.unseen_responses + self.missed_by_other > 0
            || self.between_frames.or(self.by_statistics).is_some()
    }

    /// Whether something was missed within a retransmit timer of this time.
    pub(crate) fn is_near(&self, time: Timestamp, timers: &Timers) -> bool {
        let next = self
            .periods
            .partition_point(|period| period.to + timers.retransmit < time);
        self.periods
            .get(next)
            .is_some_and(|period| period.from - timers.retransmit <= time)
    }

    pub(crate) fn may_include(&self, frame: FrameId, time: Timestamp, timers: &Timers) -> bool {
        self.is_near(time, timers)
            || self
                .by_statistics
                .is_some_and(|dropped| frame < dropped.last_before)
    }

    /// Why the capture may lack the answer, if it may. A sender that goes on resending shows that it had none.
    pub(crate) fn excuse_for(
        &self,
        sendings: &Sendings,
        lan: Option<LinkId>,
        now: Timestamp,
        timers: &Timers,
    ) -> Option<Excuse> {
        let latest = sendings.latest_time();
        let has_stopped = now - latest >= timers.silence()
            && sendings
                .limit()
                .is_none_or(|limit| latest + timers.silence() < limit);
        // The same routes may be sent anew much later, which shows nothing about the first ack.
        let first = sendings.first;
        let was_resent = sendings
            .first_resend
            .as_ref()
            .is_some_and(|resend| resend.steady - first.steady < timers.silence());
        let may_lack_first = !was_resent && self.may_include(first.frame, first.steady, timers);
        let may_lack_last =
            has_stopped && self.may_include(sendings.latest_frame(), latest, timers);
        if may_lack_last || (may_lack_first && (sendings.count == 1 || has_stopped)) {
            return Some(Excuse::CaptureLoss);
        }
        let is_behind_switch = lan.is_some_and(|lan| self.behind_switch.contains_key(&lan));
        (is_behind_switch && (has_stopped || !was_resent)).then_some(Excuse::Switch)
    }

    fn add_period(&mut self, from: Timestamp, to: Timestamp) {
        let is_full = self.periods.len() >= limits::LOSS_PERIODS;
        match self.periods.last_mut() {
            Some(last) if is_full || from <= last.to => last.to = last.to.max(to),
            _ => self.periods.push(Period { from, to }),
        }
    }
}

fn count(dropped: &mut Option<Dropped>, before: FrameId, packets: u64) {
    let dropped = dropped.get_or_insert(Dropped {
        packets: 0,
        first_before: before,
        last_before: before,
    });
    dropped.packets = dropped.packets.saturating_add(packets);
    dropped.last_before = dropped.last_before.max(before);
}
