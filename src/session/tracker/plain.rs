//! Judges a plain speaker's silences by its own pace, by its neighbours', and by what the capture could see.

use super::observe::Tracker;
use crate::capture::{FrameId, Span};
use crate::limits;
use crate::session::{Period, Silence, StreamId, Withdrawal};
use crate::wire::Protocol;

impl Tracker {
    /// Whether the speaker is gone at the end of the capture.
    pub(crate) fn is_silent(&self, id: StreamId) -> bool {
        let silence = self
            .final_silence(id)
            .and_then(|silence| self.witnessed(id, silence));
        silence.is_some_and(|silence| self.is_too_long(id, silence)) || self.has_shut_down(id)
    }

    /// The time from the speaker's last update to the end of the capture.
    pub(crate) fn final_silence(&self, id: StreamId) -> Option<Silence> {
        self.stream(id).plain()?.silence_until(self.end?)
    }

    /// The withdrawal of all its routes with which the speaker ended, and how long the capture saw its link after that.
    pub(crate) fn last_withdrawal(&self, id: StreamId) -> Option<(Withdrawal, Silence)> {
        let stream = self.stream(id);
        let withdrawal = stream.plain()?.last_withdrawal(stream.latest())?;
        Some((withdrawal, self.seen_part(id, self.final_silence(id)?)?))
    }

    /// Whether the speaker withdrew all its routes, missed an update and did not come back.
    pub(crate) fn has_shut_down(&self, id: StreamId) -> bool {
        self.last_withdrawal(id).is_some_and(|(_, silence)| {
            // Updates are jittered by a sixth (RFC 2453 section 3.8).
            let has_missed_update = |interval| silence.length * 4 >= interval * 5;
            let interval = self.stream(id).usual_interval();
            !self.has_changed_dialect(id, silence)
                && interval.map_or(
                    silence.length >= self.timers().between_updates(),
                    has_missed_update,
                )
        })
    }

    /// The part of a silence in which the capture was seeing the link. Ask when the silence ends.
    /// `None` if half of it has no frame at all, since the capture may then have been paused.
    pub(crate) fn witnessed(&self, id: StreamId, silence: Silence) -> Option<Silence> {
        let link = self.main_view(self.link_of(id));
        let gap = self.visibility.longest_gap_after(link, silence.last.frame);
        self.seen_part(id, silence)
            .filter(|seen| seen.length > gap.unwrap_or_default() * 2)
    }

    fn seen_part(&self, id: StreamId, silence: Silence) -> Option<Silence> {
        let period = self.period_of(id, silence.last.frame)?;
        let length = period.after(silence.last).min(silence.length);
        Some(Silence { length, ..silence })
    }

    /// Whether a silence is a fault. Ask at the end of the capture, when each speaker's pace is known.
    pub(crate) fn is_too_long(&self, id: StreamId, silence: Silence) -> bool {
        let Some(sender) = self.stream(id).plain() else {
            return false;
        };
        let timers = self.timers();
        // A speaker whose pace is not known may be a slow one, which is no fault if it is alone.
        let is_too_long = match sender.usual_interval() {
            Some(_) if silence.length >= sender.timeout(timers) => true,
            Some(interval) if silence.length * 2 < interval * 3 => false,
            _ => {
                silence.length >= timers.database && self.neighbour_timed_out(id, silence).is_some()
            }
        };
        is_too_long && self.sends_updates(id) && !self.has_changed_dialect(id, silence)
    }

    /// A neighbour that was sending updates during the silence, and whose pace suggests a shorter timeout; and that timeout.
    pub(crate) fn neighbour_timed_out(
        &self,
        id: StreamId,
        silence: Silence,
    ) -> Option<(StreamId, Span)> {
        let timers = self.timers();
        let receiver = self.receiver(id);
        self.other_routers(id).find_map(|other| {
            let stream = self.stream(other);
            let sender = stream.plain().filter(|sender| sender.repeats() > 0)?;
            let timeout = sender.timeout(timers);
            // A timeout that is only inferred gets a margin, so that 5 s updates may be sent beside 30 s ones.
            let margin = if timeout < timers.database {
                Span(timeout.0 / 4)
            } else {
                Span::ZERO
            };
            let due = silence.last.steady + timeout;
            let has_timed_out = silence.length
                > (timeout + margin).min(timers.database.max(timeout))
                && stream.first.steady < due
                && sender.latest_update()?.steady + sender.usual_interval()? > due;
            let listens = receiver.is_none_or(|receiver| receiver == self.sender(other));
            (has_timed_out && listens && self.sends_updates(other)).then_some((other, timeout))
        })
    }

    /// Whether the stream is one of periodic updates that the capture can be expected to have.
    pub(crate) fn sends_updates(&self, id: StreamId) -> bool {
        let Some(sender) = self.stream(id).plain() else {
            return false;
        };
        // Unicasts that were asked for are answers, and stop when the requests do.
        let requests = || {
            let asker = self.streams_of_receiver(id).first();
            asker.map_or(0, |&asker| self.stream(asker).stats.requests)
        };
        sender.is_in_view() && (sender.has_updated_all() || requests() < sender.repeats())
    }

    /// A router on a demand circuit may send a plain update before it hears that its peer is one too.
    fn has_changed_dialect(&self, id: StreamId, silence: Silence) -> bool {
        self.in_other_dialects(id)
            .any(|other| self.stream(other).latest().frame > silence.last.frame)
    }

    /// The time around one of a plain stream's frames in which the capture was seeing its link.
    pub(crate) fn period_of(&self, id: StreamId, frame: FrameId) -> Option<Period> {
        self.visibility
            .period_of(self.main_view(self.link_of(id)), frame)
    }

    /// The streams in which other routers on the link have sent routes of the same protocol.
    pub(crate) fn other_routers(&self, id: StreamId) -> impl Iterator<Item = StreamId> {
        let on_link = self.peers.directory().streams_on(self.link_of(id));
        let is_other_router = move |&other: &StreamId| {
            self.protocol(other) == self.protocol(id)
                && self.sender(other) != self.sender(id)
                && self.stream(other).first_update.is_some()
        };
        let searched = on_link.iter().copied().take(limits::STREAMS_SEARCHED);
        searched.filter(is_other_router).take(limits::OTHER_ROUTERS)
    }

    /// The streams that this one's sender has for its other neighbours on the link.
    pub(crate) fn to_other_neighbours(&self, id: StreamId) -> impl Iterator<Item = StreamId> {
        let directory = self.peers.directory();
        let streams = directory.streams_of(directory.speaker(id)).iter().copied();
        streams
            .take(limits::OTHER_ROUTERS)
            .filter(move |&other| other != id)
    }

    /// The streams in which the one that a unicast stream is for speaks the same, on the same link.
    pub(crate) fn streams_of_receiver(&self, id: StreamId) -> &[StreamId] {
        let directory = self.peers.directory();
        let sender = self.stream(id).plain();
        let Some(update) = sender.and_then(|sender| sender.latest_update()) else {
            return &[];
        };
        directory.streams_of(directory.speaker(id).at(update.dst))
    }

    /// An IPX router's SAP stream for its RIP stream, and the other way round.
    pub(crate) fn in_other_ipx_protocol(&self, id: StreamId) -> Option<StreamId> {
        let directory = self.peers.directory();
        let mut speaker = directory.speaker(id);
        speaker.protocol = match speaker.protocol {
            Protocol::IpxRip => Protocol::IpxSap,
            Protocol::IpxSap => Protocol::IpxRip,
            Protocol::Rip | Protocol::Ripng => return None,
        };
        directory.streams_of(speaker).first().copied()
    }
}
