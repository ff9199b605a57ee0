//! Takes findings as the rules report them.

use super::active_rule::{ActiveRule, FaultyPacket, Listing, Share, Subject};
use super::collected::{Collected, Occurrence, RuleIndex};
use super::result::Side;
use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use indexmap::IndexMap;

use crate::audit::acceptance::Acceptor;
use crate::audit::detector::{ReportKind, Reporter};
use crate::audit::policy::Policy;
use crate::audit::rule::{Check, Once, Rule};
use crate::audit::rules::all_rules;
use crate::audit::verdict::{Location, Verdict};
use crate::capture::Timestamp;
use crate::limits;
use crate::replay::{Bounds, Place, Window};
use crate::session::{Analysis, Packet, Stamp, StreamId, Tracker};

#[derive(Clone)]
pub(in crate::audit) struct Collector<'p> {
    pub(super) policy: &'p Policy,
    pub(super) rules: Vec<ActiveRule>,
    pub(super) collected: Vec<Collected>,
    pub(super) acceptor: Acceptor<'p>,
    pub(super) bounds: Bounds,
    /// The window, until the capture's start is known.
    pub(super) unplaced: Option<&'p Window>,
}

impl<'p> Collector<'p> {
    pub(in crate::audit) fn new(policy: &'p Policy) -> Self {
        let activate = |rule| {
            Some(ActiveRule {
                rule,
                severity: policy.severity(rule)?,
                mild_severity: policy.mild_severity(rule),
                found: 0,
                kept: [0; 3],
                has_accepts: policy.accepts.iter().any(|accept| accept.rule == rule),
                unlisted: Vec::new(),
                counted: HashMap::default(),
                stand_ins: IndexMap::default(),
                reported_once: HashMap::default(),
                recent: VecDeque::new(),
                latest_packet: HashMap::default(),
            })
        };
        Self {
            policy,
            rules: all_rules().filter_map(activate).collect(),
            collected: Vec::new(),
            acceptor: Acceptor::new(policy),
            bounds: Bounds::default(),
            unplaced: Some(&policy.window),
        }
    }

    #[inline]
    pub(in crate::audit) fn place_window(&mut self, start: Option<Timestamp>) {
        if let Some(window) = self.unplaced {
            self.bounds = window.in_capture(start);
            self.unplaced = self.unplaced.filter(|_| start.is_none());
        }
    }

    /// `None` if the rule is off.
    pub(in crate::audit) fn index_of(&self, rule: &Rule) -> Option<RuleIndex> {
        self.rules
            .iter()
            .position(|active| active.rule == rule)
            .map(RuleIndex)
    }

    /// Whether a rule's further findings are only counted. More texts are kept than are listed, since some may yet be excused.
    pub(in crate::audit) fn is_only_counting(&self, rule: RuleIndex) -> bool {
        self.is_full(rule, Side::Inside)
            && (self.bounds.is_whole() || self.is_full(rule, Side::Outside))
            && !self.rules[rule.0].has_accepts
    }

    pub(super) fn is_full(&self, rule: RuleIndex, side: Side) -> bool {
        self.rules[rule.0].kept[side as usize]
            >= self.policy.max_findings.max(limits::FINDINGS_PER_RULE)
    }

    pub(in crate::audit) fn take_reports(
        &mut self,
        rule: RuleIndex,
        reporter: &mut Reporter<'_>,
        now: &Stamp,
    ) {
        let tracker = reporter.tracker;
        for (at, text, kind) in reporter.reports.drain(..) {
            let location = Location::Message(at, Some(reporter.stream));
            let mut finding = Collected::new(rule, location, text);
            finding.last = Some(now.into());
            match kind {
                ReportKind::OfPacket(packet) => self.add_or_count(finding, packet, tracker),
                ReportKind::Common(about) => {
                    finding.about = Some(about);
                    self.add(finding, tracker);
                }
                ReportKind::Single => _ = self.add(finding, tracker),
            }
        }
    }

    pub(in crate::audit) fn add_verdict(
        &mut self,
        rule: RuleIndex,
        verdict: Verdict,
        tracker: &Tracker,
    ) {
        let mut finding = Collected::new(rule, verdict.location, verdict.text);
        finding.count = verdict.count;
        let last_message = verdict.last.as_ref().map(Place::from);
        finding.last = last_message.or(verdict.ended.map(Place::from));
        finding.also_in = verdict.also_in;
        finding.explains = verdict.explains;
        self.add(finding, tracker);
    }

    /// Adds or counts the finding for a packet that has failed a rule's test.
    pub(in crate::audit) fn add_packet(
        &mut self,
        rule: RuleIndex,
        packet: &Packet<'_>,
        analysis: &Analysis,
        tracker: &Tracker,
    ) {
        let Check::Packet { once, describe, .. } = self.rules[rule.0].rule.check else {
            return;
        };
        let location = Location::Message(packet.stamp, analysis.stream);
        let finding = || Collected {
            protocol: Some(packet.message.protocol),
            last: Some(Place::from(&packet.stamp)),
            ..Collected::new(rule, location, describe(packet, analysis))
        };
        let subject = match (once, analysis.stream) {
            (Once::APacket, Some(_)) if packet.message.sequence().is_some() => {
                return self.add_or_count(finding(), packet.datagram.payload, tracker);
            }
            (Once::APacket, _) => {
                self.add(finding(), tracker);
                return;
            }
            // To accept one link's finding must not hide another link's.
            (_, Some(stream)) if self.rules[rule.0].has_accepts => Subject::Stream(stream),
            (_, None) => self.subject_without_stream(rule, packet.stamp),
            (Once::ASender, Some(stream)) => Subject::Sender(tracker.sender(stream)),
            (Once::AFile | Once::ForAllCopies, _) => Subject::File,
        };
        let listing = match self.rules[rule.0].reported_once.get(&subject) {
            Some(&listing) => listing,
            None if subject == Subject::File && !self.is_wanted(location, tracker) => return,
            None => self.add(finding(), tracker),
        };
        self.rules[rule.0].reported_once.insert(subject, listing);
        if let Listing::At(position) = listing {
            *self.collected[position].count.get_or_insert(0) += 1;
            self.collected[position].last = Some(Place::from(&packet.stamp));
        }
    }

    /// Senders without a stream have no bound, so only those that an `[[accept]]` names are counted apart.
    pub(super) fn subject_without_stream(&self, rule: RuleIndex, stamp: Stamp) -> Subject {
        let mut ends = [stamp.src, stamp.dst].into_iter();
        ends.find(|&end| self.acceptor.names(self.rules[rule.0].rule, end))
            .map_or(Subject::File, Subject::Sender)
    }

    pub(super) fn is_wanted(&self, location: Location, tracker: &Tracker) -> bool {
        let peers = &self.policy.peers;
        let is_between_peers =
            |stamp: Stamp| peers.contains(&stamp.src) || peers.contains(&stamp.dst);
        match location {
            Location::Message(_, Some(stream)) | Location::Circuit(_, stream) => {
                tracker.involves(stream, peers)
            }
            Location::Message(stamp, None) => peers.is_empty() || is_between_peers(stamp),
            Location::File | Location::Frame(..) => true,
        }
    }

    pub(super) fn add(&mut self, mut finding: Collected, tracker: &Tracker) -> Listing {
        let stream = finding.location.stream();
        // A stream with no partner yet may still turn out to be wanted.
        let is_unpaired = stream.is_some_and(|stream| tracker.receiver(stream).is_none());
        let is_asked_for = |&other: &StreamId| tracker.involves(other, &self.policy.peers);
        let is_wanted_elsewhere = finding.also_in.iter().any(is_asked_for);
        if !is_unpaired && !is_wanted_elsewhere && !self.is_wanted(finding.location, tracker) {
            return Listing::NotListed;
        }
        let active = &self.rules[finding.rule.0];
        self.acceptor
            .thin_out(active.rule, &mut finding.text.destinations, tracker);
        let is_accepted = active.has_accepts
            && self
                .acceptor
                .would_accept(&finding.candidate(active.rule, tracker));
        let side = if is_accepted {
            Side::Accepted
        } else {
            finding.side(&self.bounds, tracker)
        };
        let is_only_counted = self.is_full(finding.rule, side);
        let active = &mut self.rules[finding.rule.0];
        let identity = fingerprint((
            finding.location.frame(),
            finding.about.ok_or(&finding.text.message),
        ));
        if active.recent.contains(&identity) {
            return Listing::NotListed;
        }
        active.recent.truncate(limits::RECENT_FINDINGS - 1);
        active.recent.push_front(identity);
        active.found += 1;
        if let Location::Message(stamp, _) = finding.location
            && active.rule.needs_both_directions()
            && active.found <= limits::EXCUSABLE_FINDINGS
        {
            finding.occurrence = Some(Occurrence {
                frame: stamp.frame,
                time: stamp.steady,
            });
        }
        if is_only_counted {
            self.count_past_cap(finding, tracker);
            return Listing::NotListed;
        }
        active.kept[side as usize] += 1;
        self.collected.push(finding);
        Listing::At(self.collected.len() - 1)
    }

    pub(super) fn count_past_cap(&mut self, finding: Collected, tracker: &Tracker) {
        let active = &mut self.rules[finding.rule.0];
        let (stream, occurrence) = (finding.location.stream(), finding.occurrence);
        let mut share = Share {
            severity: active.severity_of(&finding.text),
            side: finding.side(&self.bounds, tracker),
            stand_in: None,
        };
        if !self.policy.accepts.is_empty() {
            let diagnosis = finding.text.diagnosis.as_ref();
            let kind = fingerprint((
                (stream, share),
                diagnosis.map(|diagnosis| (diagnosis.about, diagnosis.root)),
                self.acceptor
                    .likeness(&finding.candidate(active.rule, tracker)),
            ));
            let entry = active.stand_ins.entry(kind);
            share.stand_in = Some(entry.index());
            entry.or_insert(finding);
        }
        match occurrence.zip(stream) {
            Some((occurrence, stream)) => active.unlisted.push((occurrence, stream, share)),
            None => *active.counted.entry((stream, share)).or_default() += 1,
        }
    }

    /// Adds a finding, or counts it with the stream's last one if that was about the same `packet`.
    pub(super) fn add_or_count(
        &mut self,
        finding: Collected,
        packet: impl Hash,
        tracker: &Tracker,
    ) {
        let Location::Message(stamp, Some(stream)) = finding.location else {
            return;
        };
        let rule = finding.rule;
        let fingerprint = fingerprint(packet);
        let is_same = |latest: &&FaultyPacket| {
            latest.fingerprint == fingerprint
                && stamp.steady - latest.time < tracker.timers().give_up
        };
        let latest = self.rules[rule.0].latest_packet.get(&stream);
        let listing = match latest.filter(is_same) {
            Some(latest) => {
                if let Listing::At(position) = latest.listing {
                    *self.collected[position].count.get_or_insert(1) += 1;
                    self.collected[position].last = finding.last;
                }
                latest.listing
            }
            None => self.add(finding, tracker),
        };
        let latest = FaultyPacket {
            fingerprint,
            time: stamp.steady,
            listing,
        };
        self.rules[rule.0].latest_packet.insert(stream, latest);
    }
}

pub(super) fn fingerprint(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}
