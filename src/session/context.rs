//! The time, the timers and the list of events, which every part of a stream needs.

use foldhash::HashSet;

use super::config::Timers;
use super::coverage::{Losses, UnseenResponse};
use super::event::{Analysis, Event, Excuse, Fact, MetricChange, Sendings};
use super::id::StreamId;
use super::packet::{DestinationId, Stamp};
use super::peers::LinkId;
use crate::capture::{FrameId, Span, Timestamp};
use crate::wire::Sequence;

/// What all streams have in common.
#[derive(Clone, Default)]
pub(crate) struct Shared {
    /// The time of the capture's first message.
    pub first_message: Option<Timestamp>,
    /// The destinations whose every change is an event.
    pub watched: HashSet<DestinationId>,
    /// The link of the present message, if three or more routers are known to share it.
    pub lan: Option<LinkId>,
    /// What has been found out about the present message so far.
    pub analysis: Analysis,
    pub losses: Losses,
    pub events: Vec<Event>,
    /// The emptied list of an earlier event, kept to spare the next response an allocation.
    pub spare_changes: Vec<MetricChange>,
}

/// What one stream can read and report while one message is handled.
pub(crate) struct Context<'a> {
    pub now: &'a Stamp,
    pub timers: &'a Timers,
    /// The frame in which the stream's receiver first spoke.
    pub peer_first_heard: Option<FrameId>,
    stream: StreamId,
    shared: &'a mut Shared,
}

impl Shared {
    pub(crate) fn context<'a>(
        &'a mut self,
        stream: StreamId,
        peer_first_heard: Option<FrameId>,
        now: &'a Stamp,
        timers: &'a Timers,
    ) -> Context<'a> {
        Context {
            now,
            timers,
            peer_first_heard,
            stream,
            shared: self,
        }
    }
}

impl Context<'_> {
    /// An empty list for [`Fact::MetricsChanged`].
    pub(crate) fn list_for_changes(&mut self) -> Vec<MetricChange> {
        std::mem::take(&mut self.shared.spare_changes)
    }

    pub(crate) fn since(&self, earlier: Timestamp) -> Span {
        self.now.steady - earlier
    }

    /// Whether a time is too recent for a retransmit timer to have run out since.
    pub(crate) fn is_of_this_round(&self, time: Timestamp) -> bool {
        self.since(time) < Span(self.timers.retransmit.0 / 2)
    }

    pub(crate) fn since_first_message(&self) -> Span {
        self.since(self.shared.first_message.unwrap_or(self.now.steady))
    }

    /// Whether the stream's receiver had not spoken by this frame.
    pub(crate) fn is_before_peer(&self, frame: FrameId) -> bool {
        self.peer_first_heard.is_none_or(|heard| frame < heard)
    }

    pub(crate) fn watches_any(&self) -> bool {
        !self.shared.watched.is_empty()
    }

    #[inline(always)]
    pub(crate) fn is_watched(&self, destination: DestinationId) -> bool {
        self.watches_any() && self.shared.watched.contains(&destination)
    }

    pub(crate) fn count_withdrawal(&mut self) {
        let withdrawn = &mut self.shared.analysis.withdrawn;
        *withdrawn = withdrawn.saturating_add(1);
    }

    pub(crate) fn losses(&self) -> &Losses {
        &self.shared.losses
    }

    /// Why the capture may lack an answer that was sent, if it may.
    pub(crate) fn excuse_for(&self, sendings: &Sendings) -> Option<Excuse> {
        self.losses()
            .excuse_for(sendings, self.shared.lan, self.now.steady, self.timers)
    }

    /// When a switch was last seen to hide one of the link's unicasts from the capture.
    pub(crate) fn latest_hidden_unicast(&self) -> Option<Timestamp> {
        self.losses().latest_hidden_unicast(self.shared.lan?)
    }

    /// On a LAN, the numbers that a sender skips may have gone to a third router.
    pub(crate) fn note_skipped_numbers(&mut self) {
        if let Some(lan) = self.shared.lan {
            self.shared.losses.on_hidden_unicast(lan, self.now.steady);
        }
    }

    /// Records an ack that shows that the receiver got a response which the capture does not have.
    pub(crate) fn note_unseen_response(&mut self, sequence: Sequence, ack: Stamp) {
        self.shared.losses.on_unseen_response(UnseenResponse {
            stream: self.stream,
            sequence,
            ack,
        });
    }

    /// Records a packet that the receiver acknowledged, although the receiver's capture does not have it.
    pub(crate) fn note_missed_arrival(&mut self, sent: Stamp) {
        self.shared
            .losses
            .on_missed_by_other_capture(sent.frame, self.now.steady);
    }

    pub(crate) fn emit(&mut self, fact: Fact) {
        self.shared.events.push(Event {
            stream: self.stream,
            at: *self.now,
            fact,
        });
    }
}
