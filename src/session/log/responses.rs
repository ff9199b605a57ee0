//! A stream's responses by id and by number, and the one rule for forgetting them.

use foldhash::HashMap;

use super::numbering::Numbering;
use super::response::SentResponse;
use super::sending::{Position, ResponseId, Sending};
use crate::capture::{FrameId, Timestamp};
use crate::limits;
use crate::session::{Context, ResponseNumber};

const SEQUENCE_NUMBERS: i64 = 1 << 16;

#[derive(Clone, Default)]
pub(crate) struct Log {
    pub numbering: Numbering,
    /// The responses in order of id. Each is boxed, so that little moves when the list grows or shrinks.
    #[expect(clippy::vec_box)]
    responses: Vec<Box<SentResponse>>,
    /// The latest response to have each number. Without a fragment number, an RFC 1582 update's latest fragment.
    by_number: HashMap<ResponseNumber, ResponseId>,
    next_id: ResponseId,
    /// The position of the latest response that was in order.
    newest: Position,
    /// A number that was last sent before this time is free to be used again.
    numbers_since: Timestamp,
    /// When the latest of the forgotten responses was sent.
    forgotten_until: Option<Timestamp>,
    /// The length at which old responses are next looked for.
    forget_at: usize,
}

/// The size of several logs together, for checking against the limits.
#[derive(Clone, Copy, Default)]
pub(crate) struct LogSize {
    pub sendings: usize,
    /// The routes in those sendings.
    pub entries: usize,
}

impl Log {
    pub(crate) fn next_id(&self) -> ResponseId {
        self.next_id
    }

    /// Records a first sending, and gives it its id.
    pub(crate) fn add(&mut self, sending: &mut Sending) -> &mut SentResponse {
        sending.response = self.next_id;
        self.next_id.0 = self.next_id.0.saturating_add(1);
        self.newest = self.newest.max(sending.position);
        self.number(sending.number(), sending.response);

        let index = self.responses.len();
        self.responses
            .push(SentResponse::new(sending.clone()).into());
        &mut self.responses[index]
    }

    /// Makes this number refer to this response from now on.
    pub(crate) fn number(&mut self, number: ResponseNumber, id: ResponseId) {
        self.by_number.insert(number, id);
        if number.fragment.is_some() {
            self.by_number.insert(number.sequence.into(), id);
        }
    }

    /// The sender has begun to count again, so no number refers to an earlier response any more.
    pub(crate) fn forget_numbers(&mut self) {
        self.by_number = HashMap::default();
    }

    /// Stores a sending's final position, and whether it was a stale resend.
    pub(crate) fn revise(&mut self, decided: &Sending) {
        let Some(response) = self.get_mut(decided.response) else {
            return;
        };
        let mut sendings = std::iter::once(&mut response.first).chain(&mut response.resends);
        if let Some(sending) = sendings.find(|sending| sending.stamp.frame == decided.stamp.frame) {
            sending.position = decided.position;
            sending.is_stale_resend = decided.is_stale_resend;
        }
    }

    pub(crate) fn get(&self, id: ResponseId) -> Option<&SentResponse> {
        let response = self.responses.get(self.index_from(id))?;
        (response.id() == id).then_some(response)
    }

    pub(crate) fn get_mut(&mut self, id: ResponseId) -> Option<&mut SentResponse> {
        let index = self.index_from(id);
        let response = self.responses.get_mut(index)?;
        (response.id() == id).then_some(response)
    }

    /// The response that a resend or an ack with this number refers to.
    pub(crate) fn numbered(&self, number: ResponseNumber) -> Option<&SentResponse> {
        let response = self.get(*self.by_number.get(&number)?)?;
        let latest = response.latest();
        let has_come_round = latest.position.incarnation == self.newest.incarnation
            && self.newest.number - latest.position.number >= SEQUENCE_NUMBERS;
        (latest.stamp.steady >= self.numbers_since && !has_come_round).then_some(response)
    }

    pub(crate) fn numbered_mut(&mut self, number: ResponseNumber) -> Option<&mut SentResponse> {
        self.get_mut(self.numbered(number)?.id())
    }

    /// The latest few responses with this number that were first sent by this frame, newest first. Restarts repeat numbers.
    pub(crate) fn all_numbered(
        &self,
        number: ResponseNumber,
        by: FrameId,
    ) -> impl Iterator<Item = &SentResponse> {
        let is_in_time = move |response: &SentResponse| response.first.stamp.frame <= by;
        let end = self.responses.partition_point(|sent| is_in_time(sent));
        let earlier = self.responses[..end].iter().map(Box::as_ref);
        let nearby = earlier.rev().take(limits::RESPONSES_SEARCHED);
        let current = self.numbered(number).filter(|sent| is_in_time(sent));
        current
            .into_iter()
            .chain(nearby.filter(move |response| response.first.number() == number))
    }

    pub(crate) fn first_sent_in(&self, frame: FrameId) -> Option<&SentResponse> {
        let index = self
            .responses
            .binary_search_by_key(&frame, |response| response.first.stamp.frame);
        Some(&self.responses[index.ok()?])
    }

    /// The responses, in order of first sending.
    pub(crate) fn responses(&self) -> impl DoubleEndedIterator<Item = &SentResponse> {
        self.responses.iter().map(Box::as_ref)
    }

    /// The response whose first sending is the latest.
    pub(crate) fn last(&self) -> Option<&SentResponse> {
        self.responses().next_back()
    }

    pub(crate) fn sendings(&self) -> impl Iterator<Item = &Sending> {
        self.responses().flat_map(SentResponse::sendings)
    }

    /// The responses with this id or a later one.
    pub(crate) fn since(&self, id: ResponseId) -> impl Iterator<Item = &SentResponse> {
        self.responses[self.index_from(id)..]
            .iter()
            .map(Box::as_ref)
    }

    /// The response that was first sent just before this one.
    pub(crate) fn before(&self, id: ResponseId) -> Option<&SentResponse> {
        self.get(ResponseId((id.0.get() - 1).try_into().ok()?))
    }

    pub(crate) fn forgotten_until(&self) -> Option<Timestamp> {
        self.forgotten_until
    }

    pub(crate) fn add_size_to(&self, size: &mut LogSize) {
        for sending in self.sendings() {
            size.sendings += 1;
            size.entries += sending.content.routes.len();
        }
    }

    /// To be called before each response. `newest` is the sender's latest position that is beyond doubt.
    pub(crate) fn run_timers(&mut self, newest: Position, cx: &Context<'_>) {
        self.numbers_since = cx.now.steady - cx.timers.give_up;
        if self.responses.len() >= self.forget_at {
            self.forget_old(newest, cx);
        }
    }

    /// Forgets each old response, unless it awaits an ack or is the newest in its sender's order.
    pub(crate) fn forget_old(&mut self, newest: Position, cx: &Context<'_>) {
        let too_old_before = cx.now.steady - cx.timers.longest_absence();
        // A sender that begins each call with the same flush gives one position to any number of responses.
        let is_at_newest = |response: &&SentResponse| response.latest().position == newest;
        let last_at_newest = self.responses().rfind(is_at_newest).map(SentResponse::id);
        let mut later = self.responses.len();
        // The latest responses stay while they are young, so only those before them are looked at.
        let too_old = self
            .responses
            .partition_point(|response| response.first.stamp.steady < too_old_before);
        let earlier = too_old.max(later.saturating_sub(limits::RESPONSES_KEPT_LONG));
        let forgotten = self.responses.extract_if(..earlier, |response| {
            later -= 1;
            let latest = response.latest();
            let age = cx.since(latest.stamp.steady);
            let is_crowded_out = later >= limits::RESPONSES_KEPT_BRIEFLY
                || (later >= limits::RESPONSES_KEPT_LONG && age > cx.timers.in_flight());
            let is_old =
                latest.stamp.steady < too_old_before || (response.ack.is_some() && is_crowded_out);
            let is_newest = latest.position > newest
                || (latest.position == newest && later < limits::RESPONSES_KEPT_LONG)
                || Some(response.id()) == last_at_newest;
            if !is_old || response.unacknowledged.is_some() || is_newest {
                return false;
            }
            self.forgotten_until = self.forgotten_until.max(Some(latest.stamp.steady));
            let number = response.first.number();
            for number in [number, number.sequence.into()] {
                if self.by_number.get(&number) == Some(&response.id()) {
                    self.by_number.remove(&number);
                }
            }
            true
        });
        forgotten.for_each(drop);
        // Looking again only once the log has grown by an eighth keeps the cost for each response constant.
        self.forget_at = self.responses.len() + self.responses.len() / 8 + 1;
        self.responses.shrink_to(self.forget_at * 2);
    }

    /// The index of the first response whose id is no lower.
    fn index_from(&self, id: ResponseId) -> usize {
        // Unless a later response has been forgotten, it is found by counting back from the newest.
        let behind = self.next_id.0.get().saturating_sub(id.0.get()) as usize;
        let counted = self.responses.len().saturating_sub(behind);
        match self.responses.get(counted) {
            Some(response) if response.id() < id => self
                .responses
                .partition_point(|response| response.id() < id),
            _ => counted,
        }
    }
}
