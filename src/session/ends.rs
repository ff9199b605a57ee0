//! The two ends of a session, and what each message does to them.

use super::destinations::{DestinationId, Destinations};
use super::event::Context;
use super::responses::Content;
use super::stream::Load;
use super::{
    Analysis, Discard, Event, Incident, Packet, SessionState, Stamp, Stream, StreamId, Timers,
};
use crate::capture::Timestamp;
use crate::wire::Role;

/// What all streams have in common.
#[derive(Default)]
pub(crate) struct Shared {
    pub first_message: Option<Timestamp>,
    pub timers: Timers,
    pub destinations: Destinations,
    pub watch: Option<DestinationId>,
    pub events: Vec<Event>,
}

/// A stream and its partner, with one context that can speak for either.
pub(crate) struct Ends<'a> {
    pub ours: &'a mut Stream,
    theirs: Option<(StreamId, &'a mut Stream)>,
    pub cx: Context<'a>,
}

impl<'a> Ends<'a> {
    pub(crate) fn new(
        id: StreamId,
        partner: Option<StreamId>,
        now: Stamp,
        streams: &'a mut [Stream],
        shared: &'a mut Shared,
    ) -> Self {
        let (ours, theirs) = match partner {
            None => (&mut streams[id.index()], None),
            Some(partner) => {
                let [ours, theirs] = streams
                    .get_disjoint_mut([id.index(), partner.index()])
                    .expect("two streams");
                (ours, Some((partner, theirs)))
            }
        };
        let peer_heard = theirs.as_ref().and_then(|(_, theirs)| theirs.heard);
        let Shared {
            first_message,
            timers,
            destinations,
            watch,
            events,
        } = shared;
        let cx = Context {
            now,
            stream: id,
            dialect: ours.dialect(),
            peer_heard,
            first_message: *first_message.get_or_insert(now.steady),
            timers,
            destinations,
            watch: *watch,
            events,
        };
        Self { ours, theirs, cx }
    }

    pub(crate) fn load(&self) -> Load {
        self.theirs
            .as_ref()
            .map_or(self.ours.load(), |(_, theirs)| {
                self.ours.load() + theirs.load()
            })
    }

    /// Reports what our stream leaves open at the end of the capture.
    pub(crate) fn finish(&mut self) {
        let (reported, peer_farewell) = (
            self.cx.events.len(),
            self.theirs
                .as_ref()
                .and_then(|(_, theirs)| theirs.farewell()),
        );
        self.ours.finish(peer_farewell, &mut self.cx);
        let state = |event: &Event| match event.incident {
            Incident::Undelivered { .. }
            | Incident::Unanswered { .. }
            | Incident::Incomplete { .. } => SessionState::Stalled,
            Incident::Pending(_) => SessionState::Pending,
            _ => SessionState::Settled,
        };
        // A stream of which every packet had to be discarded has delivered nothing.
        let least = if self.ours.heard.is_none() && self.ours.stats.discarded > 0 {
            SessionState::Stalled
        } else {
            SessionState::Settled
        };
        self.ours.state = self.cx.events[reported..]
            .iter()
            .map(state)
            .fold(least, Ord::max);
    }

    /// Does something to the partner, in the partner's name.
    fn with_theirs<T>(
        &mut self,
        action: impl FnOnce(&mut Stream, &mut Context<'_>) -> T,
    ) -> Option<T> {
        let (id, theirs) = self.theirs.as_mut()?;
        let own = (self.cx.stream, self.cx.peer_heard);
        (self.cx.stream, self.cx.peer_heard) = (*id, self.ours.heard);
        let result = action(theirs, &mut self.cx);
        (self.cx.stream, self.cx.peer_heard) = own;
        Some(result)
    }

    /// Giving up on a peer puts that peer's routes in hold-down (RFC 2091 section 6.3).
    pub(crate) fn advance(&mut self) {
        let now = self.cx.now.steady;
        let we_gave_up = self.ours.give_up(&self.cx);
        let they_gave_up = self.with_theirs(|theirs, cx| {
            if let Some(when) = we_gave_up {
                theirs.be_abandoned(when, cx);
            }
            theirs.table.advance(now, cx);
            theirs.give_up(cx)
        });
        if let Some(when) = they_gave_up.flatten() {
            self.ours.be_abandoned(when, &mut self.cx);
        }
        self.ours.table.advance(now, &mut self.cx);
    }

    pub(crate) fn hear(
        &mut self,
        packet: &Packet<'_>,
        content: Content<'_>,
        analysis: &mut Analysis,
    ) {
        let (message, ours) = (&packet.message, &mut *self.ours);
        (ours.latest_dst, ours.latest_frame, ours.version) =
            (packet.stamp.dst, packet.stamp.frame, message.version);
        if message.malformed.is_none() {
            ours.auth.observe_kind(message, &mut self.cx);
        }
        if analysis.inspection.discard == Some(Discard::Snapped) {
            return self.hear_unreadable(message.role());
        } else if let Some(why) = analysis.inspection.discard {
            ours.stats.discarded += 1;
            if message.role() == Some(Role::Response) {
                ours.send_discarded_response(message, why, &mut self.cx);
            }
            return;
        }
        ours.heard.get_or_insert(packet.stamp.frame);
        let reported = self.cx.events.len();
        match message.role() {
            Some(Role::Request) => self.hear_request(analysis),
            Some(Role::Response) => self.hear_response(packet, content, analysis),
            Some(Role::Acknowledge) => self.hear_ack(packet, analysis),
            Some(Role::Obsolete) | None => {}
        }
        let has_restarted = self.cx.events[reported..]
            .iter()
            .any(|event| matches!(event.incident, Incident::Restarted { .. }));
        let has_restarted = analysis.resends.is_none() && self.ours.auth.may_open_new_life(message)
            || has_restarted;
        self.ours
            .auth
            .observe_counter(message, has_restarted, &mut self.cx);
    }

    /// The capture cut the header, so a response or an ack may be just what a request is waiting for.
    fn hear_unreadable(&mut self, role: Option<Role>) {
        if role == Some(Role::Acknowledge) {
            self.ours.stats.acks += 1;
            self.ours.request.answer(&mut self.cx);
        } else {
            self.ours.stats.responses += 1;
            self.with_theirs(|theirs, cx| theirs.request.answer(cx));
        }
    }

    fn hear_request(&mut self, analysis: &mut Analysis) {
        self.ours.stats.requests += 1;
        analysis.resends = self.ours.send_request(&self.cx);
        self.with_theirs(|theirs, cx| theirs.hear_request(cx));
    }

    fn hear_response(
        &mut self,
        packet: &Packet<'_>,
        content: Content<'_>,
        analysis: &mut Analysis,
    ) {
        self.ours.stats.responses += 1;
        let peer = self.theirs.as_mut().map(|(_, theirs)| &mut **theirs);
        analysis.resends = self
            .ours
            .send_response(&packet.message, content, peer, &mut self.cx);
        // RFC 2091 wants a flush for an answer; RFC 1582 takes any response.
        let answers = self.with_theirs(|theirs, cx| {
            let request = theirs.request.first_frame()?;
            if packet.message.flush() == Some(false) {
                theirs.request.hear_unflushed(cx.now.frame);
                return None;
            }
            theirs.request.answer(cx);
            Some(request)
        });
        analysis.answers = answers.flatten();
    }

    fn hear_ack(&mut self, packet: &Packet<'_>, analysis: &mut Analysis) {
        self.ours.stats.acks += 1;
        let acked = self
            .with_theirs(|theirs, cx| theirs.hear_ack(&packet.message, cx))
            .flatten();
        let fits =
            acked.is_some_and(|acked| acked.was_awaited && acked.after < self.cx.timers.retransmit);
        self.ours.stats.fitting_acks += u64::from(fits);
        (analysis.acks, analysis.ack_time) = acked.map(|acked| (acked.frame, acked.after)).unzip();
        // The ack shows that the requester got an answer, even one that crossed its request or was not captured.
        if packet.message.flush() != Some(false) || acked.is_some_and(|acked| acked.flush) {
            self.ours.request.answer(&mut self.cx);
        }
    }
}
