//! When the capture was seeing each link. A router's silence means nothing at other times.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use foldhash::{HashMap, HashSet};

use crate::capture::{DISORDER, FrameId, Span, Timestamp};
use crate::limits;
use crate::link::Link;
use crate::session::{Forgotten, LinkId, Stamp, Timers};

/// A shorter gap between frames hides no silence.
const SHORTEST_GAP: Span = Span::seconds(1);

/// A run of frames on one link or its trunk, with no long gap and no step back in time.
#[derive(Clone, Copy)]
pub(crate) struct Period {
    pub first_frame: FrameId,
    /// The capture's own time for the period's latest frame.
    until: Timestamp,
}

/// When the frames of one link, or of one trunk, came.
#[derive(Clone, Default)]
struct Timeline {
    /// The newest is first.
    periods: VecDeque<Period>,
    /// Each gap that is longer than all later ones, with the frame that ended it. The newest is last.
    gaps: VecDeque<(FrameId, Span)>,
    latest_frame: Option<FrameId>,
}

#[derive(Clone)]
struct Followed {
    own: Timeline,
    /// The hash of its trunk.
    trunk: u64,
    /// Frames of another VLAN or DLCI have come between its own. Captures of two VLANs that were joined have none such.
    shares_trunk: bool,
}

/// Follows each link that has a plain speaker. A demand circuit is silent as a rule, so it is not followed.
#[derive(Clone, Default)]
pub(crate) struct Visibility {
    links: HashMap<LinkId, Followed>,
    /// By the hash of each trunk.
    trunks: HashMap<u64, Timeline>,
}

impl Period {
    /// How long the period went on after one of its messages.
    pub(crate) fn after(self, message: Stamp) -> Span {
        message.time.map_or(Span::ZERO, |time| self.until - time)
    }
}

impl Timeline {
    fn on_frame(&mut self, frame: FrameId, time: Timestamp, timers: &Timers) {
        self.latest_frame = Some(frame);
        if let Some(period) = self.periods.front_mut() {
            let gap = time - period.until;
            let goes_on = (Span::ZERO - DISORDER..=timers.between_updates()).contains(&gap);
            if goes_on {
                period.until = period.until.max(time);
                return self.add_gap(frame, gap);
            }
            self.add_gap(frame, timers.between_updates());
        }
        self.periods.truncate(limits::VISIBLE_PERIODS - 1);
        self.periods.push_front(Period {
            first_frame: frame,
            until: time,
        });
    }

    fn add_gap(&mut self, frame: FrameId, gap: Span) {
        if gap < SHORTEST_GAP {
            return;
        }
        while self.gaps.back().is_some_and(|&(_, earlier)| earlier <= gap) {
            self.gaps.pop_back();
        }
        if self.gaps.len() == limits::VISIBLE_GAPS {
            self.gaps.pop_front();
        }
        self.gaps.push_back((frame, gap));
    }

    fn period_of(&self, frame: FrameId) -> Option<Period> {
        let mut periods = self.periods.iter().copied();
        periods.find(|period| period.first_frame <= frame)
    }
}

impl Visibility {
    pub(crate) fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    pub(crate) fn follow(&mut self, id: LinkId, link: &Link) {
        if self.links.contains_key(&id) {
            return;
        }
        let trunk = self.hash_of_trunk(link);
        let followed = Followed {
            own: Timeline::default(),
            trunk,
            shares_trunk: false,
        };
        self.links.insert(id, followed);
    }

    /// `id` is the link's main view, if it has had a message.
    pub(crate) fn on_frame(
        &mut self,
        id: Option<LinkId>,
        link: &Link,
        frame: FrameId,
        time: Timestamp,
        timers: &Timers,
    ) {
        if let Some(followed) = id.and_then(|id| self.links.get_mut(&id)) {
            let trunk = self.trunks.entry(followed.trunk).or_default();
            let latest = followed.own.latest_frame;
            followed.shares_trunk |= latest.is_some() && latest != trunk.latest_frame;
            followed.own.on_frame(frame, time, timers);
            trunk.on_frame(frame, time, timers);
        } else if let Some(trunk) = self.trunks.get_mut(&self.hash_of_trunk(link)) {
            trunk.on_frame(frame, time, timers);
        }
    }

    /// The capture is known to have seen every link from its latest frame until this time.
    pub(crate) fn extend_to(&mut self, time: Timestamp) {
        let own = self.links.values_mut().map(|followed| &mut followed.own);
        for timeline in own.chain(self.trunks.values_mut()) {
            if let Some(period) = timeline.periods.front_mut() {
                period.until = period.until.max(time);
            }
        }
    }

    pub(crate) fn forget(&mut self, gone: &Forgotten) {
        self.links.retain(|&link, _| !gone.has_link(link));
        let trunks: HashSet<_> = self.links.values().map(|followed| followed.trunk).collect();
        self.trunks.retain(|trunk, _| trunks.contains(trunk));
    }

    pub(crate) fn period_of(&self, link: LinkId, frame: FrameId) -> Option<Period> {
        self.timeline(link)?.period_of(frame)
    }

    /// The longest time with no frame since this one, up to the length that ends a period.
    pub(crate) fn longest_gap_after(&self, link: LinkId, frame: FrameId) -> Option<Span> {
        let mut gaps = self.timeline(link)?.gaps.iter();
        let &(_, gap) = gaps.find(|&&(ended_by, _)| ended_by > frame)?;
        Some(gap)
    }

    fn timeline(&self, link: LinkId) -> Option<&Timeline> {
        let followed = self.links.get(&link)?;
        Some(if followed.shares_trunk {
            self.trunks.get(&followed.trunk)?
        } else {
            &followed.own
        })
    }

    fn hash_of_trunk(&self, link: &Link) -> u64 {
        self.trunks.hasher().hash_one(link.trunk())
    }
}
