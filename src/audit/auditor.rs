//! Runs every rule over a replay.

use std::ops::ControlFlow;
use std::sync::LazyLock;

use foldhash::HashMap;
use strum::EnumCount;

use super::collector::{Audit, Collector, RuleIndex};
use super::detector::{Detector, PacketTest, Report, Reporter};
use super::diagnosis::{Evidence, advise_without_another_capture, diagnose};
use super::policy::Policy;
use super::rule::{Check, EventCheck, Fault, Once, Rule};
use super::rules::all_rules;
use super::severity::Severity;
use crate::capture::FrameId;
use crate::link::Unreachable;
use crate::replay::{Observation, Observer, Outcome, PacketFilter};
use crate::session::{Analysis, Event, FactKind, Forgotten, Inspection, Packet, StreamId, Tracker};

/// The checks that read one kind of event.
#[derive(Clone, Default)]
struct Readers {
    checks: Vec<(RuleIndex, EventCheck)>,
    /// Indexes of the auditor's detectors.
    detectors: Vec<usize>,
}

/// The checks of the rules that are on, by kind.
#[derive(Clone)]
pub(crate) struct Auditor<'p> {
    policy: &'p Policy,
    packet_tests: Vec<(RuleIndex, Fault)>,
    duplicate_tests: Vec<(RuleIndex, Fault)>,
    detectors: Vec<(RuleIndex, Box<dyn Detector>)>,
    /// The indexes in `detectors` of those that read every message.
    message_readers: Vec<usize>,
    /// The detectors that do not read messages yet, each with the test for the first that it needs.
    waiting_readers: Vec<(usize, PacketTest)>,
    /// The checks for each kind of event, since most rules read only one or two.
    event_readers: [Readers; FactKind::COUNT],
    /// An empty buffer that each event's reporter borrows, to spare an allocation.
    spare_reports: Vec<Report>,
    evidence: Evidence,
    collector: Collector<'p>,
}

impl<'p> Auditor<'p> {
    pub(crate) fn new(policy: &'p Policy) -> Self {
        let mut auditor = Self {
            policy,
            packet_tests: Vec::new(),
            duplicate_tests: Vec::new(),
            detectors: Vec::new(),
            message_readers: Vec::new(),
            waiting_readers: Vec::new(),
            event_readers: Default::default(),
            spare_reports: Vec::new(),
            evidence: Evidence::default(),
            collector: Collector::new(policy),
        };
        for rule in all_rules() {
            let Some(index) = auditor.collector.index_of(rule) else {
                continue;
            };
            match rule.check {
                Check::Packet {
                    once: Once::ForAllCopies,
                    fault,
                    ..
                } => auditor.duplicate_tests.push((index, fault)),
                Check::Packet { fault, .. } => auditor.packet_tests.push((index, fault)),
                Check::Event(reads, check) => auditor.add_event_check(index, reads, check),
                Check::Detector(reads, new) => auditor.add_detector(index, reads, new()),
                Check::Capture(_) | Check::Settings(_) => {}
            }
        }
        auditor
    }

    fn add_event_check(&mut self, rule: RuleIndex, reads: &[FactKind], check: EventCheck) {
        for &kind in reads {
            self.event_readers[kind as usize].checks.push((rule, check));
        }
    }

    fn add_detector(&mut self, rule: RuleIndex, reads: &[FactKind], detector: Box<dyn Detector>) {
        let index = self.detectors.len();
        for &kind in reads.iter().chain(&[FactKind::Forked, FactKind::Retired]) {
            self.event_readers[kind as usize].detectors.push(index);
        }
        self.waiting_readers
            .extend(detector.first_message().map(|test| (index, test)));
        self.detectors.push((rule, detector));
    }

    /// Of one rule's findings in one stream, keeps only the first and the latest few.
    pub(crate) fn drop_repeats(&mut self) {
        self.collector.drop_repeats();
    }

    pub(crate) fn finish(mut self, outcome: &Outcome) -> Audit {
        self.collector.place_window(outcome.start);
        for (index, detector) in &self.detectors {
            for verdict in detector.verdicts(outcome) {
                self.collector
                    .add_verdict(*index, verdict, &outcome.tracker);
            }
        }
        let explained = self.judge_capture(outcome);
        let mut audit = self.collector.finish(&explained, outcome);
        if outcome.both_ends.is_some() || outcome.is_end_alone() {
            let findings = audit.findings.iter_mut();
            let diagnoses = findings.filter_map(|finding| finding.diagnosis.as_deref_mut());
            diagnoses.for_each(advise_without_another_capture);
        }
        audit
    }

    /// Returns the streams whose silence is explained, each with the frame after which it is.
    fn judge_capture(&mut self, outcome: &Outcome) -> HashMap<StreamId, FrameId> {
        let mut explained = HashMap::default();
        for rule in all_rules() {
            let Check::Capture(judge) = rule.check else {
                continue;
            };
            let index = self.collector.index_of(rule);
            // An error that was not selected must not hide those that were.
            let may_explain = index.is_some()
                || rule.severity < Severity::Error
                || self.policy.ignore.contains(&rule);
            for verdict in judge(outcome, &self.policy.peers) {
                if may_explain {
                    for &stream in &verdict.explains {
                        explained.insert(stream, verdict.explains_after);
                    }
                }
                if let Some(index) =
                    index.filter(|_| !verdict.is_on_request || self.policy.names(rule))
                {
                    self.collector.add_verdict(index, verdict, &outcome.tracker);
                }
            }
        }
        explained
    }
}

/// Whether any rule finds fault with a message by itself, or begins to read messages with it.
fn is_of_interest(packet: &Packet<'_>, inspection: Inspection) -> bool {
    static TESTS: LazyLock<Vec<PacketTest>> = LazyLock::new(|| {
        let test = |rule: &Rule| match rule.check {
            Check::Packet {
                fault: Fault::ByItself(test),
                ..
            } => Some(test),
            Check::Detector(_, new) => new().first_message(),
            _ => None,
        };
        all_rules().filter_map(test).collect()
    });
    let analysis = Analysis {
        inspection,
        ..Analysis::default()
    };
    TESTS.iter().any(|test| test(packet, &analysis))
}

impl Observer for Auditor<'_> {
    fn packet_filter(&self) -> Option<PacketFilter> {
        Some(is_of_interest)
    }

    fn message(&mut self, observation: &Observation<'_>, tracker: &Tracker) -> ControlFlow<()> {
        let Observation {
            packet, analysis, ..
        } = *observation;
        self.collector.place_window(observation.start);
        // The rules have already seen this message, when it was sent.
        if packet.sighting.is_receipt() {
            return ControlFlow::Continue(());
        }
        self.evidence.on_message(packet, analysis);
        let tests = match analysis.duplicate_of {
            Some(_) => &self.duplicate_tests[..],
            // The checks that need the sender's earlier messages come after the filter.
            None if observation.is_picked
                || analysis.inspection.discard.is_some()
                || analysis.inspection.counter_fall.is_some() =>
            {
                &self.packet_tests
            }
            None => &[],
        };
        for &(index, fault) in tests {
            if fault.is_in(packet, analysis) {
                self.collector.add_packet(index, packet, analysis, tracker);
            }
        }
        if observation.is_picked {
            let starting = self
                .waiting_readers
                .extract_if(.., |(_, is_first)| is_first(packet, analysis));
            self.message_readers
                .extend(starting.map(|(index, _)| index));
        }
        if let Some(stream) = analysis.stream
            && !self.message_readers.is_empty()
        {
            let mut reporter = Reporter::new(tracker, stream);
            for &reader in &self.message_readers {
                let (index, detector) = &mut self.detectors[reader];
                detector.on_message(packet, analysis, &mut reporter);
                if !reporter.reports.is_empty() {
                    self.collector
                        .take_reports(*index, &mut reporter, &packet.stamp);
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn event(&mut self, event: &Event, tracker: &Tracker) {
        let mut reporter = Reporter::new(tracker, event.stream);
        reporter.reports = std::mem::take(&mut self.spare_reports);
        let readers = &self.event_readers[FactKind::from(&event.fact) as usize];
        for &(index, check) in &readers.checks {
            reporter.is_only_counting = self.collector.is_only_counting(index);
            check(event, &mut reporter);
            if !reporter.reports.is_empty() {
                add_causes(&mut reporter, &self.evidence);
                self.collector.take_reports(index, &mut reporter, &event.at);
            }
        }
        reporter.is_only_counting = false;
        for &reader in &readers.detectors {
            let (index, detector) = &mut self.detectors[reader];
            detector.on_event(event, &mut reporter);
            if !reporter.reports.is_empty() {
                add_causes(&mut reporter, &self.evidence);
                self.collector
                    .take_reports(*index, &mut reporter, &event.at);
            }
        }
        self.spare_reports = reporter.reports;
        self.evidence.on_event(event, tracker);
    }

    fn forget(&mut self, gone: &Forgotten) {
        for (_, detector) in &mut self.detectors {
            detector.forget(gone);
        }
        self.evidence.forget_icmp_errors();
        self.collector.forget(gone);
    }

    fn unreachable(&mut self, error: &Unreachable, _: &Tracker) {
        self.evidence.on_unreachable(error);
    }
}

fn add_causes(reporter: &mut Reporter<'_>, evidence: &Evidence) {
    for (_, text, _) in &mut reporter.reports {
        if let Some(wait) = text.wait.take() {
            let explanation = diagnose(reporter.stream, &wait, evidence, reporter.tracker);
            text.details.extend(explanation.sizes);
            text.diagnosis = explanation.diagnosis.map(Box::new);
        }
    }
}
