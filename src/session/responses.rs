//! The recent Update Responses of one stream, by sequence number.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::Stamp;
use super::event::Context;
use super::table::Carried;
use crate::capture::{FrameNumber, Timestamp};
use crate::wire::Sequence;

/// An acknowledged response is kept for the give-up time if there are no more than this,
const FEW: usize = 32;
/// and for four retransmit timers, in case its ack was lost, if there are no more than this.
const MANY: usize = 4096;
/// Any response goes before its number can come round again.
const MOST: usize = 65_000;

/// What a response carries.
#[derive(Clone, Copy)]
pub(crate) struct Content<'a> {
    pub routes: &'a [Carried],
    /// The capture cut it, so it may have had other routes too.
    pub is_truncated: bool,
}

impl Content<'_> {
    /// The routes that an earlier sending is known not to have had.
    pub(crate) fn beyond(&self, earlier: Content<'_>) -> Vec<Carried> {
        if earlier.is_truncated || self.routes == earlier.routes {
            return Vec::new();
        }
        let known: HashSet<_> = earlier.routes.iter().collect();
        self.routes
            .iter()
            .filter(|route| !known.contains(route))
            .copied()
            .collect()
    }
}

#[derive(Clone)]
pub(crate) struct Response {
    pub sequence: Sequence,
    pub flush: bool,
    pub first: Stamp,
    pub latest: (FrameNumber, Timestamp),
    pub routes: Vec<Carried>,
    pub is_truncated: bool,
    pub ack: Option<FrameNumber>,
    pub was_resent_after_ack: bool,
}

impl Response {
    pub(crate) fn content(&self) -> Content<'_> {
        Content {
            routes: &self.routes,
            is_truncated: self.is_truncated,
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Responses {
    /// In order of first sending.
    recent: VecDeque<Response>,
    /// The newest responses are numbered one after another, and this many of them are found by counting.
    run: usize,
    /// The older ones, each counted from the first that this stream sent.
    by_sequence: HashMap<Sequence, usize>,
    forgotten: usize,
    routes: usize,
    /// A forgotten response's allocation, for the next.
    spare: Vec<Carried>,
}

impl Responses {
    fn position(&self, sequence: Sequence) -> Option<usize> {
        match usize::from(self.recent.back()?.sequence.since(sequence)) {
            back if back < self.run => Some(self.recent.len() - 1 - back),
            _ => self
                .by_sequence
                .get(&sequence)
                .map(|serial| serial - self.forgotten),
        }
    }

    fn end_run(&mut self) {
        let start = self.recent.len() - std::mem::take(&mut self.run);
        let serials = self.forgotten + start..;
        self.by_sequence.extend(
            self.recent
                .range(start..)
                .map(|response| response.sequence)
                .zip(serials),
        );
    }

    pub(crate) fn numbered(&self, sequence: Sequence) -> Option<&Response> {
        self.recent.get(self.position(sequence)?)
    }

    pub(crate) fn numbered_mut(&mut self, sequence: Sequence) -> Option<&mut Response> {
        self.position(sequence)
            .and_then(|position| self.recent.get_mut(position))
    }

    pub(crate) fn newest(&self) -> Option<&Response> {
        self.recent.back()
    }

    pub(crate) fn first_sent_in(&self, frame: FrameNumber) -> Option<&Response> {
        self.recent.get(
            self.recent
                .binary_search_by_key(&frame, |response| response.first.frame)
                .ok()?,
        )
    }

    pub(crate) fn push(
        &mut self,
        sequence: Sequence,
        flush: bool,
        content: Content<'_>,
        cx: &Context<'_>,
    ) {
        let mut routes = std::mem::take(&mut self.spare);
        routes.clear();
        routes.extend_from_slice(content.routes);
        self.routes += routes.len();
        if self
            .recent
            .back()
            .is_some_and(|newest| sequence != newest.sequence.plus(1))
        {
            self.end_run();
        }
        self.run += 1;
        self.recent.push_back(Response {
            sequence,
            flush,
            first: cx.now,
            latest: (cx.now.frame, cx.now.steady),
            routes,
            is_truncated: content.is_truncated,
            ack: None,
            was_resent_after_ack: false,
        });
    }

    pub(crate) fn forget_old(&mut self, cx: &Context<'_>) {
        while let Some(oldest) = self.recent.front() {
            let (age, count) = (cx.since(oldest.latest.1), self.recent.len());
            let is_crowded_out = count > MANY || count > FEW && age > cx.timers.reassembly();
            let is_old =
                age > cx.timers.give_up || count > MOST || oldest.ack.is_some() && is_crowded_out;
            let Some(oldest) = is_old.then(|| self.recent.pop_front()).flatten() else {
                break;
            };
            if self.run == count {
                self.run -= 1;
            } else if self.by_sequence.get(&oldest.sequence) == Some(&self.forgotten) {
                self.by_sequence.remove(&oldest.sequence);
            }
            self.forgotten += 1;
            self.routes -= oldest.routes.len();
            self.spare = oldest.routes;
        }
    }

    pub(crate) fn forget_number(&mut self, sequence: Sequence) {
        self.end_run();
        self.by_sequence.remove(&sequence);
    }

    pub(crate) fn len(&self) -> usize {
        self.recent.len()
    }

    pub(crate) fn routes(&self) -> usize {
        self.routes
    }
}
