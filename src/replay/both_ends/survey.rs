//! The first reading: who speaks in each capture, and a sample of the packets that are in both.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::fingerprint::Fingerprint;
use crate::capture::{Direction, End, FrameId, Source, Span, Timestamp};
use crate::limits::{self, Exceeded};
use crate::link::{Address, Datagram, Link};
use crate::replay::finder::{Finder, FoundDatagram, Sink};
use crate::replay::settings::Settings;
use crate::session::{DatagramHash, Duplicates};
use crate::wire::{Message, Role};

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
}

#[derive(Default)]
pub(super) struct FileSurvey {
    pub flows: IndexMap<Flow, FlowFacts, RandomState>,
    pub messages: u64,
    /// The time of the capture's first frame, if it has times.
    pub start: Option<Timestamp>,
    pub end: Timestamp,
}

/// A packet's first sighting in one capture.
#[derive(Clone, Copy)]
pub(super) struct FirstSighting {
    pub flow: usize,
    /// How many packets of the flow came before it.
    pub ordinal: u64,
    pub time: Timestamp,
    /// How many packets are just like this one. Only IPv4's id tells a resend from its original.
    count: u32,
}

struct Sample {
    fingerprint: Fingerprint,
    is_ack: bool,
    has_ip_id: bool,
    seen: [Option<FirstSighting>; 2],
}

/// How sure it is that two sightings are of one packet. Surest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Unique,
    EquallyOften,
    Repeated,
}

/// A packet that both captures have.
#[derive(Clone, Copy)]
pub(super) struct Shared {
    pub seen: [FirstSighting; 2],
    pub src: Address,
    pub dst: Address,
    pub likeness: Likeness,
    pub is_ack: bool,
    pub has_ip_id: bool,
}

#[derive(Default)]
pub(super) struct Survey {
    pub files: [FileSurvey; 2],
    /// The packets with the lowest fingerprints, which are spread evenly over the capture.
    samples: BTreeMap<u64, Sample>,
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

impl Shared {
    /// The packet's time on the first capture's clock.
    pub(super) fn time(&self) -> Timestamp {
        self.seen[End::First].time
    }

    /// The clocks' offset, with the packet's delay added or taken away.
    pub(super) fn lag(&self) -> Span {
        self.seen[End::Second].time - self.time()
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
        if first > limits::SURVEY_SAMPLES as u64 && second < first / 2 {
            sample_from(End::Second)
        } else {
            Ok(survey)
        }
    }

    pub(super) fn samples(&self) -> usize {
        self.samples.len()
    }

    /// The surest matches of each source, in order of time.
    pub(super) fn shared(&self) -> Vec<Shared> {
        let mut shared: Vec<_> = self
            .samples
            .values()
            .filter_map(|sample| self.as_shared(sample))
            .collect();
        let mut surest = HashMap::default();
        for packet in &shared {
            let likeness = surest.entry(packet.src).or_insert(packet.likeness);
            *likeness = packet.likeness.min(*likeness);
        }
        shared.retain(|packet| packet.likeness == surest[&packet.src]);
        shared.sort_by_key(|packet| (packet.time(), packet.seen[End::Second].time));
        shared
    }

    fn as_shared(&self, sample: &Sample) -> Option<Shared> {
        let seen = [sample.seen[End::First]?, sample.seen[End::Second]?];
        let (flow, _) = self.files[End::First]
            .flows
            .get_index(seen[End::First].flow)?;
        let likeness = match seen.map(|seen| seen.count) {
            [1, 1] => Likeness::Unique,
            [first, second] if first == second => Likeness::EquallyOften,
            _ => Likeness::Repeated,
        };
        Some(Shared {
            seen,
            src: flow.src,
            dst: flow.dst,
            likeness,
            is_ack: sample.is_ack,
            has_ip_id: sample.has_ip_id,
        })
    }
}

impl FileSurvey {
    /// Counts a packet in its flow. Returns `None` past the limit on flows.
    fn count(&mut self, found: FoundDatagram<'_, '_>) -> Option<FirstSighting> {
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
        Some(FirstSighting {
            flow,
            ordinal,
            time: found.steady,
            count: 1,
        })
    }
}

impl FirstReading<'_> {
    fn record(&mut self, found: FoundDatagram<'_, '_>, seen: FirstSighting) {
        let samples = &mut self.survey.samples;
        let fingerprint = Fingerprint::of(found.datagram);
        let is_full = samples.len() >= limits::SURVEY_SAMPLES;
        if is_full
            && samples
                .last_key_value()
                .is_some_and(|(&highest, _)| highest < fingerprint.header)
        {
            return;
        }
        let datagram = found.datagram;
        let hash = DatagramHash::of(datagram);
        if self
            .duplicates
            .original_of(hash, datagram, seen.time)
            .is_some()
        {
            return;
        }
        self.duplicates.remember(hash, datagram, seen.time, ());
        match samples.get_mut(&fingerprint.header) {
            Some(sample) if sample.fingerprint.matches(fingerprint) => {
                match &mut sample.seen[self.end] {
                    Some(first) => first.count = first.count.saturating_add(1),
                    unseen => *unseen = Some(seen),
                }
            }
            None if self.end == self.sampled => {
                let role = Message::from_datagram(found.protocol, found.datagram).role();
                let mut sample = Sample {
                    fingerprint,
                    is_ack: role == Some(Role::Acknowledge),
                    has_ip_id: datagram.envelope.ip_id().is_some(),
                    seen: [None; 2],
                };
                sample.seen[self.end] = Some(seen);
                samples.insert(fingerprint.header, sample);
                if is_full {
                    samples.pop_last();
                }
            }
            _ => {}
        }
    }
}

impl Sink for FirstReading<'_> {
    fn datagram(&mut self, found: FoundDatagram<'_, '_>) -> ControlFlow<()> {
        if self.survey.files[self.end].messages >= self.most_messages {
            return ControlFlow::Break(());
        }
        if !found.datagram.envelope.is_damaged {
            let seen = self.survey.files[self.end].count(found);
            seen.into_iter().for_each(|seen| self.record(found, seen));
        }
        ControlFlow::Continue(())
    }

    fn limit(&mut self, _: FrameId, _: Exceeded) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}
