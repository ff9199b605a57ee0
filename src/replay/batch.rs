//! The datagrams that a `Finder` has found, copied out of the read buffer for another thread.

use std::ops::{ControlFlow, Range};

use super::checker::{Checked, Checker};
use super::finder::{Dropped, FoundDatagram, Sink};
use super::observer::Observer;
use super::run::Replay;
use crate::capture::{Frame, FrameId, Interface, LinkType, OwnedFrame, Timestamp};
use crate::circuit::Moment;
use crate::limits::Exceeded;
use crate::link::{Control, Datagram, Envelope, Link, Traffic, Unreachable, Unread, Unreadable};
use crate::session::Sighting;
use crate::wire::Protocol;

/// A batch is full at this many octets. A larger one would push the tracker's own data out of its core's cache.
const FULL_AT: usize = 128 * 1024;

static NO_INTERFACE: Interface = Interface::new(LinkType::ETHERNET);

/// One call of a [`Sink`].
#[expect(clippy::large_enum_variant, reason = "nearly every item is a datagram")]
pub(super) enum Item {
    Datagram(CopiedDatagram),
    Frame(CopiedFrame),
    OtherTraffic {
        link: usize,
        frame: FrameId,
        time: Timestamp,
    },
    Control {
        control: Control,
        link: usize,
        now: Moment,
    },
    Traffic {
        traffic: Traffic,
        link: usize,
        now: Moment,
    },
    Unreachable(Unreachable, Timestamp),
    Dropped(Dropped),
    MissedBySender(FrameId, Timestamp),
    Unread(Unreadable, Unread),
    Limit(FrameId, Exceeded),
}

pub(super) struct CopiedFrame {
    /// The frame without its borrowed parts, which the fields below locate in the batch.
    header: Frame<'static>,
    interface: usize,
    data: Range<usize>,
    options: Range<usize>,
}

pub(super) struct CopiedDatagram {
    id: FrameId,
    frame: CopiedFrame,
    envelope: Envelope,
    link: usize,
    payload: Range<usize>,
    member_links: Box<[Link]>,
    earlier_frames: Box<[OwnedFrame]>,
    protocol: Protocol,
    steady: Timestamp,
    start: Option<Timestamp>,
    previous_frame: Option<Timestamp>,
    sighting: Sighting,
}

#[derive(Default)]
pub(super) struct Batch {
    items: Vec<Item>,
    octets: Vec<u8>,
    /// An interface or a link is stored only when it differs from the one before.
    interfaces: Vec<Interface>,
    links: Vec<Link>,
    /// What the items hold besides themselves and `octets`.
    other_octets: usize,
}

type Messages<'a> = Vec<Checked<'a>>;

self_cell::self_cell!(
    /// A batch, with a decoded message for each of its datagrams.
    pub(super) struct CheckedBatch {
        owner: Batch,
        #[covariant]
        dependent: Messages,
    }
);

impl CheckedBatch {
    pub(super) fn pass_to(&self, replay: &mut Replay<'_, impl Observer>) -> ControlFlow<()> {
        let batch = self.borrow_owner();
        let mut messages = self.borrow_dependent().iter();
        for item in &batch.items {
            match *item {
                Item::Datagram(_) => {
                    if let Some(message) = messages.next() {
                        replay.checked_datagram(message)?;
                    }
                }
                Item::Frame(ref copied) => replay.frame(&batch.frame(copied))?,
                Item::OtherTraffic { link, frame, time } => {
                    replay.other_traffic(&batch.links[link], frame, time)
                }
                Item::Control {
                    ref control,
                    link,
                    now,
                } => replay.control(control, &batch.links[link], now),
                Item::Traffic {
                    ref traffic,
                    link,
                    now,
                } => replay.traffic(traffic, &batch.links[link], now),
                Item::Unreachable(ref error, time) => replay.unreachable(error, time),
                Item::Dropped(dropped) => replay.dropped(dropped),
                Item::MissedBySender(frame, time) => replay.missed_by_sender(frame, time),
                Item::Unread(what, frame) => replay.unread(what, frame),
                Item::Limit(frame, exceeded) => replay.limit(frame, exceeded)?,
            }
        }
        ControlFlow::Continue(())
    }

    /// Keeps the buffers, for the next batch.
    pub(super) fn into_empty(self) -> Batch {
        let mut batch = self.into_owner();
        batch.clear();
        batch
    }
}

fn index_of<T: Clone + PartialEq>(value: &T, list: &mut Vec<T>) -> usize {
    if list.last() != Some(value) {
        list.push(value.clone());
    }
    list.len() - 1
}

impl Batch {
    pub(super) fn is_full(&self) -> bool {
        // Nearly every item is a datagram, and will get a decoded message.
        let item = size_of::<Item>() + size_of::<Checked<'_>>();
        self.items.len() * item + self.octets.len() + self.other_octets >= FULL_AT
    }

    pub(super) fn push(&mut self, item: Item) {
        self.items.push(item);
    }

    pub(super) fn push_other_traffic(&mut self, link: &Link, frame: FrameId, time: Timestamp) {
        let link = index_of(link, &mut self.links);
        self.push(Item::OtherTraffic { link, frame, time });
    }

    pub(super) fn push_control(&mut self, control: Control, link: &Link, now: Moment) {
        let link = index_of(link, &mut self.links);
        self.push(Item::Control { control, link, now });
    }

    pub(super) fn push_traffic(&mut self, traffic: Traffic, link: &Link, now: Moment) {
        let link = index_of(link, &mut self.links);
        self.push(Item::Traffic { traffic, link, now });
    }

    pub(super) fn push_frame(&mut self, frame: &Frame<'_>) {
        let frame = self.copy_frame(frame);
        self.push(Item::Frame(frame));
    }

    pub(super) fn push_datagram(&mut self, found: FoundDatagram<'_, '_>) {
        let datagram = found.datagram;
        let frame = self.copy_frame(found.frame);
        let payload = match found.frame.offset_of(datagram.payload) {
            Some(offset) => {
                frame.data.start + offset..frame.data.start + offset + datagram.payload.len()
            }
            None => {
                // Keeps even an empty reassembled payload from seeming to end the frame.
                self.octets.push(0);
                self.copy(datagram.payload)
            }
        };
        self.other_octets += datagram
            .earlier_frames
            .iter()
            .map(OwnedFrame::footprint)
            .sum::<usize>();
        let link = index_of(datagram.link, &mut self.links);
        self.push(Item::Datagram(CopiedDatagram {
            id: found.id,
            frame,
            envelope: datagram.envelope,
            link,
            payload,
            member_links: datagram.member_links.into(),
            earlier_frames: datagram.earlier_frames.into(),
            protocol: found.protocol,
            steady: found.steady,
            start: found.start,
            previous_frame: found.previous_frame,
            sighting: found.sighting,
        }));
    }

    /// Decodes and checks the datagrams.
    pub(super) fn check(self, checker: &mut Checker) -> CheckedBatch {
        CheckedBatch::new(self, |batch| {
            let datagrams = batch.items.iter().filter_map(|item| match item {
                Item::Datagram(copied) => Some(copied),
                _ => None,
            });
            let mut messages = Vec::with_capacity(datagrams.clone().count());
            messages.extend(datagrams.map(|copied| batch.check_datagram(copied, checker)));
            messages
        })
    }

    fn clear(&mut self) {
        self.items.clear();
        self.octets.clear();
        // One huge frame must not leave every batch huge.
        self.octets.shrink_to(2 * FULL_AT);
        self.interfaces.clear();
        self.links.clear();
        self.other_octets = 0;
    }

    #[inline(always)]
    fn check_datagram<'a>(
        &'a self,
        copied: &'a CopiedDatagram,
        checker: &mut Checker,
    ) -> Checked<'a> {
        let found = FoundDatagram {
            id: copied.id,
            frame: &self.frame(&copied.frame),
            datagram: &Datagram {
                envelope: copied.envelope,
                link: &self.links[copied.link],
                member_links: &copied.member_links,
                payload: &self.octets[copied.payload.clone()],
                earlier_frames: &copied.earlier_frames,
            },
            protocol: copied.protocol,
            steady: copied.steady,
            start: copied.start,
            previous_frame: copied.previous_frame,
            sighting: copied.sighting,
        };
        checker.check(found)
    }

    fn copy(&mut self, octets: &[u8]) -> Range<usize> {
        let start = self.octets.len();
        self.octets.extend_from_slice(octets);
        start..self.octets.len()
    }

    fn copy_frame(&mut self, frame: &Frame<'_>) -> CopiedFrame {
        let known = self.interfaces.len();
        let interface = index_of(frame.interface, &mut self.interfaces);
        if interface == known {
            self.other_octets += frame.interface.name.as_ref().map_or(0, String::len);
        }
        CopiedFrame {
            header: Frame {
                interface: &NO_INTERFACE,
                data: &[],
                options: &[],
                ..*frame
            },
            interface,
            options: self.copy(frame.options),
            data: self.copy(frame.data),
        }
    }

    fn frame(&self, copied: &CopiedFrame) -> Frame<'_> {
        Frame {
            interface: &self.interfaces[copied.interface],
            data: &self.octets[copied.data.clone()],
            options: &self.octets[copied.options.clone()],
            ..copied.header
        }
    }
}
