//! Runs every rule over a replay, and keeps a bounded list with a true count.

use std::hash::{BuildHasher, Hash};
use std::ops::ControlFlow;

use foldhash::{HashMap, HashSet};

use super::rule::{Check, Once, PacketTest, Parties, Place, Text, Verdict};
use super::{Finding, Policy, Rule, Severity, Tally, all_rules};
use crate::capture::Timestamp;
use crate::link::Address;
use crate::replay::{Observation, Observer, Outcome};
use crate::session::{Event, Stamp, StreamId, Tracker};
use crate::wire::Protocol;
use crate::words::counted;

/// One capture's findings.
#[derive(Debug, Default)]
pub(crate) struct Audit {
    /// In frame order, with those about the whole file last.
    pub findings: Vec<Finding>,
    pub tally: Tally,
    /// The findings past each rule's cap.
    pub omitted: Vec<(&'static Rule, Severity, u64)>,
}

struct Active {
    rule: &'static Rule,
    severity: Severity,
    listed: usize,
    /// Findings past the cap, by stream, since a stream's findings may yet be explained away.
    unlisted: HashMap<Option<StreamId>, u64>,
    /// For a rule that is reported once: where that report is, by sender. `None` if it is not listed.
    reports: HashMap<Option<Address>, Option<usize>>,
    latest: HashMap<StreamId, Offence>,
}

/// A packet that has earned a finding. Its resends are counted in the same one.
struct Offence {
    fingerprint: u64,
    time: Timestamp,
    position: Option<usize>,
}

struct Draft {
    rule: usize,
    place: Place,
    protocol: Option<Protocol>,
    text: Text,
    count: Option<u64>,
}

pub(crate) struct Auditor<'p> {
    policy: &'p Policy,
    /// The rules that are on.
    active: Vec<Active>,
    /// The packet rules' tests, with their places in `active`: for first sightings, and for duplicates.
    tests: [Vec<(usize, PacketTest)>; 2],
    drafts: Vec<Draft>,
}

impl Place {
    fn stream(self) -> Option<StreamId> {
        match self {
            Self::Message(_, stream) => stream,
            _ => None,
        }
    }
}

impl<'p> Auditor<'p> {
    pub(crate) fn new(policy: &'p Policy) -> Self {
        let activate = |rule| {
            let severity = policy.severity(rule)?;
            let (unlisted, reports, latest) = Default::default();
            Some(Active {
                rule,
                severity,
                listed: 0,
                unlisted,
                reports,
                latest,
            })
        };
        let (active, mut tests): (Vec<_>, [Vec<_>; 2]) = (
            all_rules().filter_map(activate).collect(),
            Default::default(),
        );
        for (index, active) in active.iter().enumerate() {
            if let Check::Packet {
                once, is_guilty, ..
            } = active.rule.check
            {
                tests[usize::from(once == Once::ForAllCopies)].push((index, is_guilty));
            }
        }
        Self {
            policy,
            active,
            tests,
            drafts: Vec::new(),
        }
    }

    fn is_wanted(&self, place: Place, tracker: &Tracker) -> bool {
        let peers = &self.policy.peers;
        match place {
            Place::Message(_, Some(stream)) => tracker.involves(stream, peers),
            Place::Message(stamp, None) => {
                peers.is_empty() || peers.contains(&stamp.src) || peers.contains(&stamp.dst)
            }
            Place::File | Place::Frame(..) => true,
        }
    }

    /// Gives the finding's position, if there is room to list it.
    fn add(
        &mut self,
        rule: usize,
        place: Place,
        tracker: &Tracker,
        draft: impl FnOnce() -> (Option<Protocol>, Text),
    ) -> Option<usize> {
        // A stream with no partner yet may still turn out to be wanted.
        let is_unpaired = place
            .stream()
            .is_some_and(|stream| tracker.receiver(stream).is_none());
        if !is_unpaired && !self.is_wanted(place, tracker) {
            return None;
        }
        let active = &mut self.active[rule];
        if active.listed >= self.policy.max_findings {
            *active.unlisted.entry(place.stream()).or_default() += 1;
            return None;
        }
        active.listed += 1;
        let (protocol, text) = draft();
        self.drafts.push(Draft {
            rule,
            place,
            protocol,
            text,
            count: None,
        });
        Some(self.drafts.len() - 1)
    }

    /// As `add`, unless it is the stream's latest offence again. `identity` is the same in a resend.
    fn add_or_count(
        &mut self,
        rule: usize,
        (stamp, stream): (Stamp, StreamId),
        identity: impl Hash,
        tracker: &Tracker,
        draft: impl FnOnce() -> (Option<Protocol>, Text),
    ) {
        let (fingerprint, time) = (
            foldhash::quality::FixedState::default().hash_one(identity),
            stamp.steady,
        );
        match self.active[rule].latest.get_mut(&stream) {
            Some(offence)
                if offence.fingerprint == fingerprint
                    && time - offence.time < tracker.timers().give_up =>
            {
                offence.time = time;
                offence
                    .position
                    .into_iter()
                    .for_each(|position| *self.drafts[position].count.get_or_insert(1) += 1);
            }
            _ => {
                let position = self.add(rule, Place::Message(stamp, Some(stream)), tracker, draft);
                self.active[rule].latest.insert(
                    stream,
                    Offence {
                        fingerprint,
                        time,
                        position,
                    },
                );
            }
        }
    }

    fn convict(&mut self, rule: usize, observation: &Observation<'_>, tracker: &Tracker) {
        let Observation {
            packet, analysis, ..
        } = *observation;
        let Check::Packet { once, describe, .. } = self.active[rule].rule.check else {
            return;
        };
        let place = Place::Message(packet.stamp, analysis.stream);
        let draft = || (Some(packet.message.protocol), describe(packet, analysis));
        if let (Once::APacket, Some(stream), Some(_)) =
            (once, analysis.stream, packet.message.sequence())
        {
            return self.add_or_count(
                rule,
                (packet.stamp, stream),
                packet.datagram.payload,
                tracker,
                draft,
            );
        } else if once == Once::APacket {
            self.add(rule, place, tracker, draft);
            return;
        }
        // Senders that have a stream are bounded by the session limit; the others are not counted apart.
        let sender = analysis
            .stream
            .filter(|_| once == Once::ASender)
            .map(|stream| tracker.sender(stream));
        let report = match self.active[rule].reports.get(&sender) {
            Some(&report) => report,
            None if sender.is_none() && !self.is_wanted(place, tracker) => return,
            None => self.add(rule, place, tracker, draft),
        };
        self.active[rule].reports.insert(sender, report);
        if let Some(position) = report {
            *self.drafts[position].count.get_or_insert(0) += 1;
        }
    }

    pub(crate) fn finish(mut self, outcome: &Outcome) -> Audit {
        let tracker = &outcome.tracker;
        let explained = self.judge_capture(outcome);
        let stands = |rule: &Rule, stream: Option<StreamId>| {
            stream.is_none_or(|stream| {
                tracker.involves(stream, &self.policy.peers)
                    && !(rule.needs_both_directions() && explained.contains(&stream))
            })
        };
        let mut audit = Audit::default();
        for Active {
            rule,
            severity,
            unlisted,
            ..
        } in &self.active
        {
            let count = unlisted
                .iter()
                .filter(|&(&stream, _)| stands(rule, stream))
                .map(|(_, count)| count)
                .sum();
            if count > 0 {
                audit.tally.add(*severity, count);
                audit.omitted.push((rule, *severity, count));
            }
        }
        for draft in self.drafts {
            let active = &self.active[draft.rule];
            if stands(active.rule, draft.place.stream()) {
                audit.tally.add(active.severity, 1);
                audit.findings.push(draft.into_finding(active, tracker));
            }
        }
        audit.findings.sort_by_key(|finding| {
            (
                finding.frame.is_none(),
                finding.frame,
                std::cmp::Reverse(finding.severity),
            )
        });
        audit
    }

    /// Gives the streams whose silence is explained.
    fn judge_capture(&mut self, outcome: &Outcome) -> HashSet<StreamId> {
        let mut explained = HashSet::default();
        for rule in all_rules() {
            let Check::Capture(judge) = rule.check else {
                continue;
            };
            let index = self.active.iter().position(|active| active.rule == rule);
            for Verdict {
                place,
                text,
                count,
                explains,
            } in judge(outcome, &self.policy.peers)
            {
                // An error that was not selected must not hide those that were.
                if index.is_some()
                    || rule.severity < Severity::Error
                    || self.policy.ignore.contains(&rule)
                {
                    explained.extend(explains);
                }
                if let Some(position) = index
                    .and_then(|index| self.add(index, place, &outcome.tracker, || (None, text)))
                {
                    self.drafts[position].count = count;
                }
            }
        }
        explained
    }
}

impl Draft {
    fn into_finding(mut self, active: &Active, tracker: &Tracker) -> Finding {
        let (frame, time, addresses) = match self.place {
            Place::File => (None, None, None),
            Place::Frame(frame, time) => (Some(frame), time, None),
            Place::Message(stamp, _) => {
                (Some(stamp.frame), stamp.time, Some((stamp.src, stamp.dst)))
            }
        };
        if let Some(count) = self
            .count
            .filter(|_| !matches!(active.rule.check, Check::Capture(_)))
        {
            self.text
                .details
                .insert(0, format!("{} in all", counted(count, "such packet")));
        }
        let stream = self.place.stream();
        let protocol = self
            .protocol
            .or(stream.map(|stream| tracker.protocol(stream)));
        let Text {
            message,
            details,
            mut related,
        } = self.text;
        related.sort_unstable();
        related.dedup();
        related.retain(|&other| Some(other) != frame);
        Finding {
            rule: active.rule,
            severity: active.severity,
            frame,
            time,
            protocol,
            addresses,
            session: stream.map(|stream| tracker.session_of(stream)),
            message,
            details,
            related,
            reference: active.rule.reference(
                protocol,
                stream.map(|stream| tracker.stream(stream).dialect()),
            ),
            count: self.count,
        }
    }
}

impl Observer for Auditor<'_> {
    fn message(&mut self, observation: &Observation<'_>, tracker: &Tracker) -> ControlFlow<()> {
        let Observation {
            packet, analysis, ..
        } = *observation;
        let tests = &self.tests[usize::from(analysis.duplicate_of.is_some())];
        let broken = tests
            .iter()
            .filter(|(_, is_guilty)| is_guilty(packet, analysis));
        for index in broken.map(|&(index, _)| index).collect::<Vec<_>>() {
            self.convict(index, observation, tracker);
        }
        ControlFlow::Continue(())
    }

    fn event(&mut self, event: &Event, tracker: &Tracker) {
        let peer = tracker
            .receiver(event.stream)
            .map_or("the peer".into(), |peer| peer.to_string());
        let parties = Parties {
            sender: tracker.sender(event.stream),
            peer,
        };
        for index in 0..self.active.len() {
            if let Check::Event(describe) | Check::Exchange(describe) =
                self.active[index].rule.check
                && let Some(text) = describe(event, &parties)
            {
                let draft = || (None, text);
                match event.incident.recurs_with() {
                    Some(packet) => {
                        self.add_or_count(index, (event.at, event.stream), packet, tracker, draft)
                    }
                    None => {
                        _ = self.add(
                            index,
                            Place::Message(event.at, Some(event.stream)),
                            tracker,
                            draft,
                        )
                    }
                }
            }
        }
    }
}
