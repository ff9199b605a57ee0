//! The first reading: who speaks in each capture, and a sample of their packets.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::fingerprint::Fingerprint;
use crate::capture::{Direction, End, FrameId, Source, Timestamp};
use crate::limits::{self, Exceeded};
use crate::link::{Address, Datagram, Link};
use crate::replay::finder::{Finder, FoundDatagram, Sink};
use crate::replay::settings::Settings;
use crate::session::{DatagramHash, Duplicates};
use crate::wire::{Dialect, Message, Role};

/// The packets from one source to one destination on one link.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Flow {
    pub link: Link,
    pub src: Address,
    pub dst: Address,
}

#[derive(Clone, Copy, Default)]
pub(super) struct FlowFacts {
    pub packets: u64,
    pub latest: Timestamp,
    /// The capturing host says that it sent them.
    pub is_outbound: bool,
    pub is_link_broadcast: bool,
    /// Their frames have a whole Ethernet header, which `tcpdump -i any` does not keep.
    pub is_ethernet: bool,
}

#[derive(Default)]
pub(super) struct FileSurvey {
    pub flows: IndexMap<Flow, FlowFacts, RandomState>,
    pub messages: u64,
    /// The time of the capture's first frame, if it has times.
    pub start: Option<Timestamp>,
    pub end: Timestamp,
}

/// One packet of the sample, in one capture.
#[derive(Clone, Copy)]
pub(super) struct Sampled {
    pub fingerprint: Fingerprint,
    pub flow: usize,
    /// How many packets of the flow came before it.
    pub ordinal: u64,
    pub time: Timestamp,
    pub is_ack: bool,
    pub is_plain: bool,
    pub has_ip_id: bool,
}

#[derive(Default)]
pub(super) struct Survey {
    pub files: [FileSurvey; 2],
    /// Each capture's packets with the lowest hashes of their headers, which are spread evenly over it.
    pub sample: BTreeMap<u64, [Vec<Sampled>; 2]>,
    /// The packets in `sample`.
    size: usize,
    /// The lowest hash that has been left out for want of room.
    ceiling: Option<u64>,
}

struct FirstReading<'a> {
    survey: &'a mut Survey,
    end: End,
    /// The sample is taken from this capture, and looked for in the other.
    sampled: End,
    most_messages: u64,
    duplicates: Duplicates<()>,
}

impl Flow {
    pub(super) fn of(datagram: &Datagram<'_>) -> Self {
        Self {
            link: datagram.link.clone(),
            src: datagram.envelope.src,
            dst: datagram.envelope.dst,
        }
    }
}

impl Survey {
    /// Reads up to `most_messages` of each capture. Damage ends the reading, and is for the second one to report.
    pub(super) fn new<S: Source, E>(
        open: &mut impl FnMut(End) -> Result<S, E>,
        settings: &Settings,
        most_messages: u64,
    ) -> Result<Self, E> {
        let mut sample_from = |sampled: End| {
            let mut survey = Self::default();
            for end in [sampled, sampled.other()] {
                let mut reading = FirstReading {
                    survey: &mut survey,
                    end,
                    sampled,
                    most_messages,
                    duplicates: Duplicates::default(),
                };
                let read = Finder::new(settings).read_all(&mut open(end)?, &mut reading);
                survey.files[end].start = read.steady_start;
                survey.files[end].end = read.steady_end;
            }
            Ok(survey)
        };
        let survey = sample_from(End::First)?;
        let [first, second] = End::BOTH.map(|end| survey.files[end].messages);
        // A sample of a large capture may miss all of a small one.
        if first > limits::SURVEY_HEADERS as u64 && second < first / 2 {
            sample_from(End::Second)
        } else {
            Ok(survey)
        }
    }

    pub(super) fn flow(&self, end: End, packet: &Sampled) -> &Flow {
        let flow = self.files[end].flows.get_index(packet.flow);
        flow.expect("a survey never removes a flow").0
    }

    /// Leaves out the highest hashes, until the sample is within its limits.
    fn trim(&mut self) {
        while (self.sample.len() > limits::SURVEY_HEADERS || self.size > limits::SURVEY_PACKETS)
            && let Some((header, [first, second])) = self.sample.pop_last()
        {
            self.size -= first.len() + second.len();
            self.ceiling = Some(header);
        }
    }
}

impl FileSurvey {
    /// Counts a packet, and gives its flow and its ordinal. Returns `None` past the limit on flows.
    fn count(&mut self, found: FoundDatagram<'_, '_>) -> Option<(usize, u64)> {
        self.messages += 1;
        let flow = Flow::of(found.datagram);
        if self.flows.len() >= limits::SURVEY_FLOWS && !self.flows.contains_key(&flow) {
            return None;
        }
        let entry = self.flows.entry(flow);
        let flow = entry.index();
        let facts = entry.or_default();
        let envelope = &found.datagram.envelope;
        let ordinal = facts.packets;
        facts.packets += 1;
        facts.latest = found.steady;
        facts.is_outbound |= envelope.direction == Some(Direction::Outbound);
        facts.is_link_broadcast |= envelope.link_broadcast == Some(true);
        facts.is_ethernet |= envelope.dst_mac.is_some();
        Some((flow, ordinal))
    }
}

impl FirstReading<'_> {
    fn is_wanted(&self, header: u64) -> bool {
        let survey = &self.survey;
        if survey.ceiling.is_some_and(|ceiling| header >= ceiling) {
            return false;
        }
        match survey.sample.get(&header) {
            Some(alike) => alike[self.end].len() < limits::SURVEY_REPEATS,
            // What only the other capture has must not crowd out the sample itself.
            None => self.end == self.sampled || survey.sample.len() < limits::SURVEY_HEADERS,
        }
    }

    fn record(&mut self, found: FoundDatagram<'_, '_>, flow: usize, ordinal: u64) {
        let (datagram, time) = (found.datagram, found.steady);
        let fingerprint = Fingerprint::of(datagram);
        if !self.is_wanted(fingerprint.header) {
            return;
        }
        let hash = DatagramHash::of(datagram);
        if self.duplicates.original_of(hash, datagram, time).is_some() {
            return;
        }
        self.duplicates.remember(hash, datagram, time, ());
        let message = Message::from_datagram(found.protocol, datagram);
        let alike = &mut self.survey.sample.entry(fingerprint.header).or_default()[self.end];
        // Most headers occur once, and a first push would make room for four.
        alike.reserve_exact(usize::from(alike.is_empty()));
        alike.push(Sampled {
            fingerprint,
            flow,
            ordinal,
            time,
            is_ack: message.role() == Some(Role::Acknowledge),
            is_plain: message.dialect() == Some(Dialect::Plain),
            has_ip_id: datagram.envelope.ip_id().is_some(),
        });
        self.survey.size += 1;
        self.survey.trim();
    }
}

impl Sink for FirstReading<'_> {
    fn datagram(&mut self, found: FoundDatagram<'_, '_>) -> ControlFlow<()> {
        if self.survey.files[self.end].messages >= self.most_messages {
            return ControlFlow::Break(());
        }
        if !found.datagram.envelope.is_damaged
            && let Some((flow, ordinal)) = self.survey.files[self.end].count(found)
        {
            self.record(found, flow, ordinal);
        }
        ControlFlow::Continue(())
    }

    fn limit(&mut self, _: FrameId, _: Exceeded) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}
