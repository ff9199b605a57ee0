//! The recent Update Responses of one stream, by sequence number.

use std::collections::VecDeque;

use foldhash::HashMap;

use crate::capture::{FrameId, Timestamp};
use crate::limits::push_sparingly;
use crate::session::content::Content;
use crate::session::context::Context;
use crate::session::packet::Stamp;
use crate::session::sender::Sent;
use crate::wire::Sequence;

/// While no more responses than this are remembered, an acknowledged one is kept for the give-up time.
const FEW: usize = 32;
/// Up to this many, it is kept for four retransmit timers, in case its ack was lost on the way.
const MANY: usize = 4096;
/// Past this many, even an unacknowledged one goes, before its number can come round again.
const MOST: usize = 65_000;

/// Counts a stream's responses, resends too, in the order in which they were seen. Unlike a
/// sequence number, it never wraps or restarts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SendingId(u64);

#[derive(Clone, Copy)]
pub(super) struct Sending {
    pub id: SendingId,
    pub frame: FrameId,
    pub time: Timestamp,
}

#[derive(Clone)]
pub(super) struct SentResponse {
    /// That of its first sending.
    pub id: SendingId,
    pub sequence: Sequence,
    pub flush: bool,
    pub content: Content,
    pub first: Stamp,
    pub latest: Sending,
    /// A resend may leave routes out, and its ack then says nothing of those.
    pub latest_content: Content,
    pub ack: Option<FrameId>,
    pub resends_after_ack: u32,
}

#[derive(Clone, Default)]
pub(super) struct Responses {
    /// In order of first sending.
    recent: VecDeque<SentResponse>,
    /// How many of the newest are numbered one after another. They are found by counting, which
    /// spares a healthy stream the hash table and its cache misses.
    consecutive: usize,
    /// The latest response to have each number, of those before them.
    by_sequence: HashMap<Sequence, SendingId>,
    routes: usize,
}

impl SendingId {
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

impl Sending {
    pub(super) fn now(id: SendingId, cx: &Context<'_>) -> Self {
        Self {
            id,
            frame: cx.now.frame,
            time: cx.now.steady,
        }
    }
}

impl Responses {
    pub(super) fn get(&self, id: SendingId) -> Option<&SentResponse> {
        self.recent.get(self.position(id)?)
    }

    pub(super) fn numbered(&self, sequence: Sequence) -> Option<&SentResponse> {
        self.recent.get(self.position_of_number(sequence)?)
    }

    pub(super) fn numbered_mut(&mut self, sequence: Sequence) -> Option<&mut SentResponse> {
        let position = self.position_of_number(sequence)?;
        self.recent.get_mut(position)
    }

    /// The number of the oldest that is recent enough for an ack to be on its way.
    pub(super) fn oldest_in_flight(&self, cx: &Context<'_>) -> Option<Sequence> {
        let is_recent =
            |response: &&SentResponse| cx.since(response.latest.time) < cx.timers.reassembly();
        self.recent
            .iter()
            .find(is_recent)
            .map(|response| response.sequence)
    }

    pub(super) fn len(&self) -> usize {
        self.recent.len()
    }

    /// The number of routes in all of them.
    pub(super) fn routes(&self) -> usize {
        self.routes
    }

    pub(super) fn insert(&mut self, id: SendingId, sent: Sent<'_>, cx: &Context<'_>) {
        self.routes += sent.content.routes.len();
        if self.newest_number() != Some(sent.sequence.minus(1)) {
            self.index_consecutive();
        }
        self.consecutive += 1;
        push_sparingly(
            &mut self.recent,
            SentResponse {
                id,
                sequence: sent.sequence,
                flush: sent.flush,
                content: sent.content.clone(),
                latest_content: sent.content.clone(),
                first: cx.now,
                latest: Sending::now(id, cx),
                ack: None,
                resends_after_ack: 0,
            },
        );
    }

    pub(super) fn forget_old(&mut self, cx: &Context<'_>) {
        while let Some(oldest) = self.recent.front().filter(|oldest| self.is_old(oldest, cx)) {
            if self.by_sequence.get(&oldest.sequence) == Some(&oldest.id) {
                self.by_sequence.remove(&oldest.sequence);
            }
            self.routes -= oldest.content.routes.len();
            self.recent.pop_front();
            self.consecutive = self.consecutive.min(self.recent.len());
        }
    }

    /// One that has only just been seen keeps its number. It was taken for late, and its ack is still to come.
    pub(super) fn forget_number(&mut self, sequence: Sequence, cx: &Context<'_>) {
        let is_fresh =
            |response: &SentResponse| cx.since(response.latest.time) < cx.timers.retransmit;
        if !self.numbered(sequence).is_some_and(is_fresh) {
            self.index_consecutive();
            self.by_sequence.remove(&sequence);
        }
    }

    fn is_old(&self, response: &SentResponse, cx: &Context<'_>) -> bool {
        let age = cx.since(response.latest.time);
        let count = self.recent.len();
        let is_crowded_out = count > MANY || (count > FEW && age > cx.timers.reassembly());
        age > cx.timers.give_up || count > MOST || (response.ack.is_some() && is_crowded_out)
    }

    fn newest_number(&self) -> Option<Sequence> {
        self.recent.back().map(|response| response.sequence)
    }

    fn index_consecutive(&mut self) {
        let first = self.recent.len() - std::mem::take(&mut self.consecutive);
        let numbers = self.recent.range(first..);
        self.by_sequence
            .extend(numbers.map(|response| (response.sequence, response.id)));
    }

    fn position_of_number(&self, sequence: Sequence) -> Option<usize> {
        let behind = usize::from(self.newest_number()?.since(sequence));
        if behind < self.consecutive {
            return Some(self.recent.len() - 1 - behind);
        }
        self.position(*self.by_sequence.get(&sequence)?)
    }

    fn position(&self, id: SendingId) -> Option<usize> {
        self.recent
            .binary_search_by_key(&id, |response| response.id)
            .ok()
    }
}
