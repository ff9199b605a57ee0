//! The transmissions of one request or response, and when its sender should give up.

use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::session::{Fate, Packet, Stamp, Timers};

/// RFC 1582 section 7.2.
pub(crate) const DEMAND_RESENDS: u32 = 10;

/// When a sender stops resending, and takes its peer to be down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GiveUp {
    /// After the give-up time (RFC 2091 section 6.3).
    ByTime,
    /// After ten resends (RFC 1582 section 7.2).
    ByCount,
}

/// One request or response, as a packet on the link.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transmission {
    pub stamp: Stamp,
    /// The length of the IP or IPX packet.
    pub size: usize,
    pub fate: Option<Fate>,
}

/// How many sendings arrived, and how many were lost. Only a capture at each end can show that.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fates {
    pub lost: u32,
    pub arrived: u32,
    pub first_lost: Option<FrameId>,
    /// The first sending that arrived, in the sender's capture and in the receiver's.
    pub first_arrived: Option<(FrameId, FrameId)>,
}

impl Transmission {
    pub(crate) fn of(packet: &Packet<'_>) -> Self {
        Self {
            stamp: packet.stamp,
            size: packet.datagram.packet_len(),
            fate: packet.sighting.fate(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sendings {
    pub first: Stamp,
    pub count: u32,
    /// The first resend is boxed, since nearly everything is sent only once.
    pub first_resend: Option<Box<Stamp>>,
    /// The frames of the later sendings. Past the limit, the last entry is the latest sending.
    pub later: Vec<FrameId>,
    /// The first of the smallest sendings, and its size.
    pub smallest: (FrameId, usize),
    pub fates: Option<Box<Fates>>,
    latest: Timestamp,
    resends: u32,
    give_up: GiveUp,
    /// When the sender should give up. In RFC 1582 this is known only after the tenth resend.
    limit: Option<Timestamp>,
    /// When the sender is taken to have given up: at `limit`, or when it stops resending if that is later.
    give_up_at: Option<Timestamp>,
}

impl Sendings {
    pub(crate) fn new(packet: Transmission, give_up: GiveUp, timers: &Timers) -> Self {
        let first = packet.stamp;
        let limit = (give_up == GiveUp::ByTime).then(|| first.steady + timers.give_up);
        let mut sendings = Self {
            first,
            count: 1,
            first_resend: None,
            later: Vec::new(),
            smallest: (first.frame, packet.size),
            fates: None,
            latest: first.steady,
            resends: 0,
            give_up,
            limit,
            give_up_at: None,
        };
        sendings.count_fate(packet);
        sendings.set_give_up_time(timers);
        sendings
    }

    /// Records a resend by the retransmit timer, and returns the time since the previous sending.
    pub(crate) fn on_resend(&mut self, packet: Transmission, timers: &Timers) -> Span {
        let now = packet.stamp;
        let interval = now.steady - self.latest;
        self.record(packet);
        self.first_resend.get_or_insert_with(|| now.into());
        self.resends += 1;
        if self.give_up == GiveUp::ByCount && self.resends == DEMAND_RESENDS {
            self.limit.get_or_insert(now.steady + timers.retransmit);
        }
        if !self.is_given_up(now.steady) {
            self.set_give_up_time(timers);
        }
        interval
    }

    /// Records an RFC 1582 sending that the peer asked for. The peer is alive, so the count starts again.
    pub(crate) fn on_requested(&mut self, packet: Transmission) {
        let now = packet.stamp;
        self.record(packet);
        self.resends = 0;
        if !self.is_given_up(now.steady) {
            self.limit = None;
            self.give_up_at = None;
        }
    }

    fn set_give_up_time(&mut self, timers: &Timers) {
        // The last resend may fall on the limit itself, give or take the timer's jitter.
        let is_firm = timers.is_give_up_stated
            && self.give_up == GiveUp::ByTime
            && self.duration() * 4 > timers.give_up * 5;
        let stopped = self.latest + timers.silence();
        self.give_up_at = self
            .limit
            .map(|limit| if is_firm { limit } else { limit.max(stopped) });
    }

    fn count_fate(&mut self, packet: Transmission) {
        let Some(fate) = packet.fate else { return };
        let fates = self.fates.get_or_insert_default();
        match fate {
            Fate::Lost => {
                fates.lost = fates.lost.saturating_add(1);
                fates.first_lost.get_or_insert(packet.stamp.frame);
            }
            Fate::Arrives { frame, .. } => {
                fates.arrived = fates.arrived.saturating_add(1);
                fates
                    .first_arrived
                    .get_or_insert((packet.stamp.frame, frame));
            }
        }
    }

    fn record(&mut self, packet: Transmission) {
        let now = packet.stamp;
        self.count_fate(packet);
        if packet.size < self.smallest.1 {
            self.smallest = (now.frame, packet.size);
        }
        self.count = self.count.saturating_add(1);
        self.later.truncate(limits::RELATED_FRAMES - 1);
        self.later.push(now.frame);
        self.latest = now.steady;
    }

    pub(crate) fn latest_frame(&self) -> FrameId {
        self.later.last().copied().unwrap_or(self.first.frame)
    }

    pub(crate) fn latest_time(&self) -> Timestamp {
        self.latest
    }

    pub(crate) fn duration(&self) -> Span {
        self.latest - self.first.steady
    }

    pub(crate) fn mean_interval(&self) -> Option<Span> {
        (self.count > 1).then(|| Span(self.duration().0 / i64::from(self.count - 1)))
    }

    /// The frames that are listed, oldest first.
    pub(crate) fn frames(&self) -> impl DoubleEndedIterator<Item = FrameId> {
        std::iter::once(self.first.frame).chain(self.later.iter().copied())
    }

    pub(crate) fn limit(&self) -> Option<Timestamp> {
        self.limit
    }

    pub(crate) fn give_up_at(&self) -> Option<Timestamp> {
        self.give_up_at
    }

    pub(crate) fn is_given_up(&self, now: Timestamp) -> bool {
        self.give_up_at.is_some_and(|deadline| deadline <= now)
    }

    /// Whether an answer should have come by now.
    pub(crate) fn is_overdue(&self, now: Timestamp, timers: &Timers) -> bool {
        now - self.first.steady >= timers.retransmit || self.is_given_up(now)
    }
}
