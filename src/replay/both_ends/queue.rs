//! What has been read of one capture, and waits for its turn in the replay.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::fingerprint::Fingerprint;
use super::plan::{Crossing, Plan};
use super::sent::{SentPacketId, SentPackets};
use super::survey::Flow;
use crate::capture::{End, FrameId, Timestamp};
use crate::circuit::Moment;
use crate::limits::Exceeded;
use crate::link::{Circuit, Control, Datagram, Envelope, Link, Unreachable};
use crate::replay::finder::{Dropped, FoundDatagram, Sink};
use crate::session::{DatagramHash, Duplicates};
use crate::wire::{Dialect, Message, Protocol, Role};

pub(super) struct Waiting {
    pub frame: FrameId,
    /// The time on the first capture's clock.
    pub time: Timestamp,
    pub item: Item,
}

pub(super) enum Item {
    Message(Box<OwnedDatagram>, Part),
    /// A frame without RIP, which shows that the capture was seeing this link.
    OtherTraffic(Link),
    Unreachable(Unreachable),
    Control(Box<(Control, Link)>),
    Dropped(Dropped),
    Limit(Exceeded),
}

pub(super) struct OwnedDatagram {
    pub protocol: Protocol,
    envelope: Envelope,
    link: Link,
    member_links: Vec<Link>,
    payload: Vec<u8>,
}

/// The part that a message plays between the two captures.
#[derive(Clone, Copy)]
pub(super) enum Part {
    /// The other capture is not expected to have it.
    Alone,
    Duplicate(FrameId),
    Sent(Crossing, SentPacketId),
    /// An arrival whose sending has not been looked for yet.
    Unmatched(Crossing, Fingerprint),
    Arrival {
        of: SentPacketId,
        is_copy: bool,
    },
    /// An arrival whose sending is not in the other capture.
    Unsent(Crossing),
}

pub(super) struct Queue<'a> {
    end: End,
    plan: &'a Plan,
    pub waiting: VecDeque<Waiting>,
    /// The packets that have lately been sent from this end.
    pub sendings: SentPackets,
    /// The time up to which the capture has been read.
    pub read_until: Timestamp,
    /// The octets that `waiting` takes.
    pub footprint: usize,
    /// The messages that both captures should have, each with its frame, and its sending if it left this end.
    duplicates: Duplicates<(FrameId, Option<SentPacketId>)>,
}

impl OwnedDatagram {
    /// Whether the router that gets it must send something back.
    pub(super) fn needs_answer(&self) -> bool {
        let datagram = self.as_datagram();
        let message = Message::from_datagram(self.protocol, &datagram);
        message.dialect() != Some(Dialect::Plain)
            && matches!(message.role(), Some(Role::Request | Role::Response))
    }

    pub(super) fn as_datagram(&self) -> Datagram<'_> {
        Datagram {
            envelope: self.envelope,
            link: &self.link,
            member_links: &self.member_links,
            payload: &self.payload,
            earlier_frames: &[],
        }
    }
}

impl Waiting {
    fn footprint(&self) -> usize {
        let of_message = match &self.item {
            Item::Message(datagram, _) => {
                let links = datagram.member_links.iter().chain([&datagram.link]);
                let circuits: usize = links.map(|link| size_of_val(&link.circuits[..])).sum();
                size_of::<OwnedDatagram>() + datagram.payload.len() + circuits
            }
            Item::OtherTraffic(link) => size_of_val(&link.circuits[..]),
            Item::Control(control) => {
                size_of_val(&**control) + size_of_val(&control.1.circuits[..])
            }
            _ => 0,
        };
        size_of::<Self>() + of_message
    }
}

impl<'a> Queue<'a> {
    pub(super) fn new(end: End, plan: &'a Plan) -> Self {
        Self {
            end,
            plan,
            waiting: VecDeque::new(),
            sendings: SentPackets::default(),
            read_until: Timestamp(i64::MIN),
            footprint: 0,
            duplicates: Duplicates::default(),
        }
    }

    pub(super) fn pop(&mut self) -> Option<Waiting> {
        let waiting = self.waiting.pop_front()?;
        self.footprint -= waiting.footprint();
        Some(waiting)
    }

    fn push(&mut self, frame: FrameId, time: Timestamp, item: Item) {
        let waiting = Waiting { frame, time, item };
        self.footprint += waiting.footprint();
        self.waiting.push_back(waiting);
    }

    /// Returns the time on the first capture's clock.
    fn advance(&mut self, steady: Timestamp) -> Timestamp {
        let time = self.plan.clocks.common(self.end, steady);
        self.read_until = self.read_until.max(time);
        time
    }

    fn part_of(
        &mut self,
        found: FoundDatagram<'_, '_>,
        time: Timestamp,
        crossing: Option<Crossing>,
    ) -> Part {
        let datagram = found.datagram;
        let hash = DatagramHash::of(datagram);
        if let Some(original) = self.duplicates.original_of(hash, datagram, time) {
            let (frame, sending) = original.about;
            if let Some(sending) = sending.and_then(|id| self.sendings.get_mut(id)) {
                sending.is_duplicated = true;
            }
            // If it arrives twice on one and the same link, it is more likely that the link has doubled it.
            if sending.is_some() || original.link != *datagram.link {
                return Part::Duplicate(frame);
            }
        }
        let Some(crossing) = crossing else {
            return Part::Alone;
        };
        let fingerprint = Fingerprint::of(datagram).on_link(crossing.link);
        let sending = (crossing.from == self.end).then(|| self.sendings.add(fingerprint, time));
        self.duplicates
            .remember(hash, datagram, time, (found.id, sending));
        match sending {
            Some(id) => Part::Sent(crossing, id),
            None => Part::Unmatched(crossing, fingerprint),
        }
    }

    /// A link that both captures have goes by its name in the first. No other may be taken for it.
    fn name_of(&self, link: &Link) -> Link {
        if let Some(name) = self.plan.names[self.end].get(link) {
            return name.clone();
        }
        let mut link = link.clone();
        link.circuits
            .extend((self.end == End::Second).then_some(Circuit::SecondCapture));
        link
    }
}

impl Sink for Queue<'_> {
    fn datagram(&mut self, found: FoundDatagram<'_, '_>) -> ControlFlow<()> {
        let time = self.advance(found.steady);
        let datagram = found.datagram;
        let crossing = self.plan.crossings[self.end].get(&Flow::of(datagram));
        let part = if datagram.envelope.is_damaged {
            Part::Alone
        } else {
            self.part_of(found, time, crossing.copied())
        };
        let owned = OwnedDatagram {
            protocol: found.protocol,
            envelope: datagram.envelope,
            link: self.name_of(datagram.link),
            member_links: datagram
                .member_links
                .iter()
                .map(|link| self.name_of(link))
                .collect(),
            payload: datagram.payload.to_vec(),
        };
        self.push(found.id, time, Item::Message(owned.into(), part));
        ControlFlow::Continue(())
    }

    fn unreachable(&mut self, error: &Unreachable, steady: Timestamp) {
        let time = self.advance(steady);
        self.push(error.frame, time, Item::Unreachable(*error));
    }

    fn other_traffic(&mut self, link: &Link, frame: FrameId, time: Timestamp) {
        // This is the frame's own time, which is behind the timers' once it has stepped back.
        let time = self.plan.clocks.common(self.end, time);
        if self.plan.coverage.files[self.end].contains(&time) {
            self.read_until = self.read_until.max(time);
            self.push(
                frame,
                self.read_until,
                Item::OtherTraffic(self.name_of(link)),
            );
        }
    }

    /// Each capture's circuits are followed apart, since each end has its own view of a line that is cut.
    fn control(&mut self, control: &Control, link: &Link, now: Moment) {
        let time = self.advance(now.steady);
        self.push(
            now.frame,
            time,
            Item::Control((*control, self.name_of(link)).into()),
        );
    }

    fn dropped(&mut self, dropped: Dropped) {
        let to = self.advance(dropped.to);
        let from = self.plan.clocks.common(self.end, dropped.from);
        let item = Item::Dropped(Dropped {
            from,
            to,
            ..dropped
        });
        self.push(dropped.before, to, item);
    }

    fn limit(&mut self, frame: FrameId, exceeded: Exceeded) -> ControlFlow<()> {
        self.push(frame, self.read_until, Item::Limit(exceeded));
        ControlFlow::Break(())
    }
}
