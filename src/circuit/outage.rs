//! A time in which a circuit is down: a failure to connect, or a line that is lost (RFC 2091 section 3.1).

use std::collections::VecDeque;

use super::call::Moment;
use super::tries::Tries;
use crate::limits;
use crate::link::{DownCause, Transport};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub cause: DownCause,
    pub symptom: Symptom,
    /// The packets that show it.
    pub packets: Tries,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symptom {
    Unanswered,
    /// The packets were answered, and their step of the set-up was never completed.
    Unfinished,
    /// The packet itself says that something has failed.
    Stated,
    /// A full status no longer has the PVC.
    Unlisted,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Outage {
    pub first: Failure,
    /// The latest failure after the first.
    pub latest: Option<Failure>,
    /// The packet after which a circuit manager knows of it, and the routers' timers run.
    pub noticed: Moment,
    /// How many calls failed to connect.
    pub failed_calls: u64,
    /// The last sign of a working circuit before it.
    pub last_up: Option<Moment>,
    /// The one network protocol that is down, while the call goes on for the others.
    pub only: Option<Transport>,
    /// LCP echoes were missed and then answered, and neither end cleared the call.
    pub may_be_unnoticed: bool,
    /// When the circuit came back.
    pub end: Option<Moment>,
}

/// A line's outages, oldest first.
#[derive(Clone, Default)]
pub(super) struct Outages {
    kept: VecDeque<Outage>,
    pub forgotten: u64,
}

impl Failure {
    pub(super) fn stated(cause: DownCause, name: &'static str, now: Moment) -> Self {
        Self {
            cause,
            symptom: Symptom::Stated,
            packets: Tries::one(name, now),
        }
    }
}

impl Outage {
    pub(crate) fn start(&self) -> Moment {
        self.first.packets.first
    }

    /// The failure to mend. That calls go unanswered adds nothing to the loss of a line.
    pub(crate) fn failure(&self) -> &Failure {
        let is_new = |latest: &&Failure| {
            latest.cause != DownCause::NoAnswer && latest.cause != self.first.cause
        };
        self.latest.as_ref().filter(is_new).unwrap_or(&self.first)
    }

    /// Of two outages that overlap, the one that sorts first is the one to report.
    pub(crate) fn precedence(&self) -> impl Ord {
        (self.end.is_some(), self.start().frame)
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let ends_after_start_of =
            |one: &Self, other: &Self| one.end.is_none_or(|end| end.steady >= other.start().steady);
        ends_after_start_of(self, other) && ends_after_start_of(other, self)
    }

    pub(crate) fn affects(&self, transport: Transport) -> bool {
        self.only.is_none_or(|only| only == transport)
    }
}

impl Outages {
    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = &Outage> {
        self.kept.iter()
    }

    /// The present outage of the whole circuit, or of one protocol.
    pub(super) fn present(&mut self, only: Option<Transport>) -> Option<&mut Outage> {
        let mut newest_first = self.kept.iter_mut().rev();
        newest_first.find(|outage| outage.end.is_none() && outage.only == only)
    }

    /// Begins an outage, or adds to the present one.
    pub(super) fn add(
        &mut self,
        failure: Failure,
        only: Option<Transport>,
        last_up: Option<Moment>,
    ) {
        if let Some(outage) = self.present(only) {
            outage.latest = Some(failure);
            return;
        }
        if self.kept.len() >= limits::OUTAGES
            && let Some(oldest) = self.kept.iter().position(|outage| outage.end.is_some())
        {
            self.kept.remove(oldest);
            self.forgotten += 1;
        }
        self.kept.reserve_exact(1);
        self.kept.push_back(Outage {
            first: failure,
            latest: None,
            noticed: failure.packets.last,
            failed_calls: 0,
            last_up,
            only,
            may_be_unnoticed: false,
            end: None,
        });
    }

    pub(super) fn end(&mut self, only: Option<Transport>, now: Moment) {
        if let Some(outage) = self.present(only) {
            outage.end = Some(now);
        }
    }
}
