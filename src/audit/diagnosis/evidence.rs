//! What each stream has shown that may bear on a silence, in bounded memory.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::settings::{Settings, SettingsHistory};
use crate::audit::detector::PerStream;
use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::link::{Address, Unreachable};
use crate::session::{
    Acked, Analysis, Content, DestinationId, Event, Fact, Fate, Packet, Response, RouteState,
    Sendings, StreamId, Tracker,
};
use crate::wire::{Role, Sequence};

/// The length of each short list below.
const FEW: usize = 8;
/// Pairs of routers whose ICMP errors are kept.
const MOST_UNREACHABLE: usize = 4096;

/// One message of a stream.
#[derive(Clone, Copy)]
pub(super) struct Sent {
    pub frame: FrameId,
    pub time: Timestamp,
    pub role: Option<Role>,
    /// Of the IP or IPX packet.
    pub size: usize,
    pub ttl: Option<u8>,
    /// It would answer a request: a flush, or any RFC 1582 response.
    pub is_answer: bool,
    /// It is the empty flush of a shutdown.
    pub is_shutdown: bool,
    number: (Option<Sequence>, Option<u8>),
    /// These two need a capture at each end.
    pub fate: Option<Fate>,
    pub ack: Option<(FrameId, Fate)>,
}

/// A time in which a router sent nothing.
#[derive(Clone, Copy)]
pub(super) struct Pause {
    pub after: FrameId,
    pub is_shutdown: bool,
    /// `None` if it goes on.
    pub until: Option<FrameId>,
}

#[derive(Clone, Copy)]
pub(super) struct RoundTrip {
    pub response: FrameId,
    pub ack: FrameId,
    pub time: Span,
}

/// The receiver has advertised back, as unreachable, a route that it had not acknowledged.
#[derive(Clone, Copy)]
pub(super) struct Poisoning {
    pub frame: FrameId,
    pub destination: DestinationId,
    pub unacknowledged_since: FrameId,
}

/// Of one stream's sender.
#[derive(Clone, Default)]
pub(super) struct Shown {
    pub settings: SettingsHistory,
    pub latest: Option<Sent>,
    /// The latest one that was long, and has ended.
    pub pause: Option<Pause>,

    pub latest_response: Option<FrameId>,
    /// With their sizes. Newest first, as are the next three.
    pub acks: [Option<(FrameId, usize)>; 2],
    pub requests: [Option<FrameId>; 2],
    /// The responses that said nothing new.
    pub repeats: [Option<FrameId>; 2],
    pub round_trips: [Option<RoundTrip>; 2],
    /// Its latest requests and responses that have had no answer, oldest first.
    pub unanswered: VecDeque<Sent>,
    /// Frames that are known to have got through, each larger than all that did so later.
    pub largest_through: Vec<(FrameId, usize)>,
    pub poisonings: Vec<Poisoning>,
    /// The destinations that it has advertised as unreachable, since its peer last withdrew them.
    poisoned: HashSet<DestinationId>,
    /// Boxed, since few routers leave a request waiting.
    while_asked: Option<Box<WhileAsked>>,
}

/// A router's responses that had no flush, while its peer's request was waiting.
#[derive(Clone, Default)]
struct WhileAsked {
    latest: Content,
    /// The last two that had a new number, and other routes than the one before.
    steps: [Option<FrameId>; 2],
}

#[derive(Default)]
pub(crate) struct Evidence {
    streams: PerStream<Shown>,
    /// The message whose events are being shown. A multicast has some in the stream to each peer.
    current: Option<(Sent, Settings)>,
    /// By the source and destination of the packet that the error quotes.
    unreachable: HashMap<(Address, Address), Unreachable>,
}

fn push_newest<T: Copy>(latest: &mut [Option<T>; 2], newest: T) {
    *latest = [Some(newest), latest[0]];
}

impl Sent {
    fn new(packet: &Packet<'_>) -> Self {
        let message = &packet.message;
        Self {
            frame: packet.stamp.frame,
            time: packet.stamp.steady,
            role: message.role(),
            size: packet.datagram.packet_len(),
            ttl: (!message.protocol.is_ipx()).then_some(packet.datagram.envelope.hops),
            is_answer: message.role() == Some(Role::Response) && message.flush() != Some(false),
            is_shutdown: false,
            number: (
                message.sequence(),
                message.fragment().map(|(number, _)| number),
            ),
            fate: packet.sighting.fate(),
            ack: None,
        }
    }

    pub(super) fn has_arrived(&self) -> bool {
        matches!(self.fate, Some(Fate::Arrives { .. }))
    }
}

impl Evidence {
    pub(super) fn of(&self, stream: StreamId) -> Option<&Shown> {
        self.streams.get(stream)
    }

    pub(super) fn unreachable(&self, src: Address, dst: Address) -> Option<&Unreachable> {
        self.unreachable.get(&(src, dst))
    }

    pub(crate) fn on_unreachable(&mut self, error: &Unreachable) {
        let key = (error.src, error.dst);
        if self.unreachable.len() < MOST_UNREACHABLE || self.unreachable.contains_key(&key) {
            self.unreachable.insert(key, *error);
        }
    }

    /// For a message as it is sent, before its events.
    pub(crate) fn on_message(
        &mut self,
        packet: &Packet<'_>,
        analysis: &Analysis,
        tracker: &Tracker,
    ) {
        let Some(stream) = analysis.stream else {
            return;
        };
        let sent = Sent::new(packet);
        self.current = Some((sent, Settings::of(packet)));
        self.note_current(stream, tracker);
        if let (Some(Role::Acknowledge), Some(fate), Some(partner)) =
            (sent.role, sent.fate, tracker.partner(stream))
        {
            let mut responses = self.streams.of(partner).unanswered.iter_mut().rev();
            if let Some(response) = responses.find(|response| {
                response.number == sent.number && response.has_arrived() && response.ack.is_none()
            }) {
                response.ack = Some((sent.frame, fate));
            }
        }
    }

    /// After the rules have seen it.
    pub(crate) fn on_event(&mut self, event: &Event, tracker: &Tracker) {
        let shown = self.streams.of_event(event);
        match &event.fact {
            Fact::Request => self.note_current(event.stream, tracker),
            Fact::Response(response) => self.on_response(event, response, tracker),
            Fact::Ack(ack) => ack
                .matched
                .response()
                .into_iter()
                .for_each(|acked| shown.on_ack(acked, event.at.frame)),
            // The ack itself comes next, and needs the sending that it matches.
            Fact::Settled(settlement) => {
                shown.forget(&settlement.update.sendings, settlement.acknowledged)
            }
            Fact::Answered(request) => shown.forget(&request.sendings, None),
            Fact::MetricsChanged(changes) => {
                let Some(partner) = tracker.partner(event.stream) else {
                    return;
                };
                let poisoned = &mut self.streams.of(partner).poisoned;
                for change in changes.iter().filter(|change| !change.after.is_reachable()) {
                    poisoned.remove(&change.destination);
                }
            }
            _ => {}
        }
    }

    fn note_current(&mut self, stream: StreamId, tracker: &Tracker) {
        let shown = self.streams.of(stream);
        if let Some((sent, settings)) = self.current
            && shown.latest.is_none_or(|latest| latest.frame < sent.frame)
        {
            let is_shutdown = tracker.stream(stream).shutdown().is_some();
            shown.settings.on_packet(settings, sent.frame);
            shown.on_sent(
                Sent {
                    is_shutdown,
                    ..sent
                },
                tracker.timers().reassembly(),
            );
        }
    }

    fn on_response(&mut self, event: &Event, response: &Response, tracker: &Tracker) {
        self.note_current(event.stream, tracker);
        let shown = self.streams.of(event.stream);
        let routes = &response.content.routes;
        if !response.is_doubled
            && (response.resent.is_some() || response.unchanged == routes.len())
            && (response.fragment.is_none() || response.kind.is_resend())
        {
            push_newest(&mut shown.repeats, event.at.frame);
        }
        if response.answers_request && !response.flush && response.fragment.is_none() {
            let while_asked = shown.while_asked.get_or_insert_default();
            if response.resent.is_none() && while_asked.latest.routes != *routes {
                push_newest(&mut while_asked.steps, event.at.frame);
            }
            while_asked.latest = response.content.clone();
        }
        let Some(peer) = tracker.reverse(event.stream) else {
            return;
        };
        let mut poisoning = None;
        for route in routes
            .iter()
            .filter(|route| !route.attributes.metric().is_reachable())
        {
            let destination = route.destination;
            let is_new = shown.poisoned.insert(destination);
            // To withdraw a route of its own, a router need not have heard anything.
            if is_new
                && let Some(unacknowledged_since) = peer.unacknowledged_since(destination)
                && peer
                    .route(destination)
                    .is_some_and(|route| route.state != RouteState::HoldDown)
                && tracker.stream(event.stream).route(destination).is_none()
            {
                poisoning.get_or_insert(Poisoning {
                    frame: event.at.frame,
                    destination,
                    unacknowledged_since,
                });
            }
        }
        if let Some(poisoning) = poisoning {
            let poisonings = &mut self.streams.of(peer.id).poisonings;
            poisonings.retain(|earlier| {
                peer.unacknowledged_since(earlier.destination) == Some(earlier.unacknowledged_since)
            });
            poisonings.truncate(FEW - 1);
            poisonings.push(poisoning);
        }
    }
}

impl Shown {
    fn on_sent(&mut self, sent: Sent, long: Span) {
        if let Some(before) = self.latest.filter(|before| sent.time - before.time >= long) {
            self.pause = Some(Pause {
                after: before.frame,
                is_shutdown: before.is_shutdown,
                until: Some(sent.frame),
            });
        }
        self.latest = Some(sent);
        if sent.has_arrived() {
            self.on_through(sent.frame, sent.size);
        }
        match sent.role {
            Some(Role::Acknowledge) => return push_newest(&mut self.acks, (sent.frame, sent.size)),
            Some(Role::Request) => push_newest(&mut self.requests, sent.frame),
            Some(Role::Response) => self.latest_response = Some(sent.frame),
            Some(Role::Obsolete) | None => return,
        }
        if self.unanswered.len() == limits::RELATED_FRAMES {
            self.unanswered.pop_front();
        }
        limits::push_sparingly(&mut self.unanswered, sent);
    }

    fn on_ack(&mut self, acked: Acked, ack: FrameId) {
        // With two captures, the last acks are seen only as they leave. That is half a round trip.
        if !acked.is_repeat && acked.frame.end == ack.end {
            push_newest(
                &mut self.round_trips,
                RoundTrip {
                    response: acked.frame,
                    ack,
                    time: acked.after,
                },
            );
        }
        let index = self
            .unanswered
            .iter()
            .rposition(|sent| sent.frame == acked.frame);
        if let Some(sent) = index.and_then(|index| self.unanswered.remove(index)) {
            self.on_through(sent.frame, sent.size);
        }
    }

    fn on_through(&mut self, frame: FrameId, size: usize) {
        self.largest_through
            .retain(|&(earlier, its_size)| its_size > size || earlier > frame);
        // The first is the largest of all, and stays.
        if self.largest_through.len() == FEW {
            self.largest_through.remove(1);
        }
        self.largest_through.push((frame, size));
    }

    fn forget(&mut self, sendings: &Sendings, except: Option<FrameId>) {
        let is_sending = |frame| frame == sendings.first.frame || sendings.later.contains(&frame);
        self.unanswered
            .retain(|sent| !is_sending(sent.frame) || Some(sent.frame) == except);
    }

    /// A sender goes on to its next response only when it hears an ack.
    pub(super) fn has_gone_on_since(&self, frame: FrameId) -> bool {
        self.while_asked
            .as_ref()
            .is_some_and(|while_asked| while_asked.steps[1] > Some(frame))
    }

    pub(super) fn has_acked_since(&self, frame: FrameId) -> bool {
        self.acks[0].is_some_and(|(ack, _)| ack > frame)
    }
}
