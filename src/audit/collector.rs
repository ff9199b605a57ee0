//! Keeps a bounded list of findings, with a true count.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::hash::{BuildHasher, Hash};

use foldhash::{HashMap, fast::RandomState};
use indexmap::IndexMap;

use super::acceptance::{Acceptor, Candidate, Fit, accept_consequences};
use super::detector::{ReportKind, Reporter};
use super::finding::{Finding, Tally};
use super::policy::Policy;
use super::rule::{Applies, Check, Once, Rule};
use super::rules::all_rules;
use super::rules::settings::expected_route;
use super::severity::Severity;
use super::text::Text;
use super::verdict::{Location, Verdict};
use super::wording::addresses_of_names;
use crate::capture::{FrameId, Timestamp};
use crate::limits;
use crate::link::Address;
use crate::replay::{Bounds, Outcome, Place, Window};
use crate::session::{Analysis, Forgotten, Packet, Session, Stamp, StreamId, Tracker};
use crate::wire::Protocol;
use crate::words::counted;

/// One capture's findings.
#[derive(Debug, Default)]
pub(crate) struct Audit {
    /// In frame order, with those about the whole file last. It has the accepted ones too.
    pub findings: Vec<Finding>,
    /// The findings that count. An accepted one does not.
    pub tally: Tally,
    /// The findings past each rule's cap.
    pub omitted: Vec<(&'static Rule, Severity, u64)>,
    /// The findings outside the window. `findings` has the first of them too, since they explain what is in it.
    pub outside: Vec<(&'static Rule, Severity, u64)>,
    /// How many findings of each rule are accepted, listed or not.
    pub accepted_counts: BTreeMap<&'static str, u64>,
    /// For each of the policy's accepts, how near it came to a finding.
    pub(super) fits: Vec<Fit>,
    /// For each of the policy's expectations, whether its router is in the capture.
    pub(super) has_expected_router: Vec<bool>,
}

impl Audit {
    /// The findings that a report lists, and that count.
    pub(crate) fn listed(&self) -> impl DoubleEndedIterator<Item = &Finding> + Clone {
        self.findings
            .iter()
            .filter(|finding| finding.is_in_window && !finding.is_accepted())
    }

    /// The findings that a report lists as accepted.
    pub(crate) fn accepted(&self) -> impl Iterator<Item = &Finding> + Clone {
        self.findings
            .iter()
            .filter(|finding| finding.is_in_window && finding.is_accepted())
    }

    /// Lists and counts a finding that has no frame.
    pub(super) fn push(&mut self, finding: Finding) {
        self.count(finding.rule, finding.severity, Side::of(&finding), 1);
        self.findings.push(finding);
    }

    fn count(&mut self, rule: &'static Rule, severity: Severity, side: Side, count: u64) {
        match side {
            Side::Accepted => *self.accepted_counts.entry(rule.name).or_default() += count,
            Side::Inside | Side::Outside => self.tally.add(severity, count),
        }
    }

    /// The sessions that were asked for, by number.
    pub(crate) fn sessions(&self, tracker: &Tracker, policy: &Policy) -> Vec<Session> {
        let mut sessions = tracker.sessions(&policy.peers);
        sessions.retain(|session| policy.session.is_none_or(|id| id == session.id));
        sessions
    }
}

/// A rule's place among those that are on.
#[derive(Clone, Copy)]
pub(super) struct RuleIndex(usize);

/// What became of a finding.
#[derive(Clone, Copy)]
enum Listing {
    At(usize),
    /// It is past its rule's cap, or about a router that was not asked for.
    NotListed,
}

/// Where a finding is, as to the window, unless it is accepted. Each side has its own cap, so that other findings cannot crowd out those that were asked for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Side {
    Inside,
    Outside,
    Accepted,
}

impl Side {
    fn of(finding: &Finding) -> Self {
        match finding.is_in_window {
            _ if finding.is_accepted() => Self::Accepted,
            true => Self::Inside,
            false => Self::Outside,
        }
    }
}

/// How a finding is counted that has no text kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Share {
    severity: Severity,
    side: Side,
    /// An index of its rule's stand-ins, if the settings accept anything.
    stand_in: Option<usize>,
}

/// Whom a rule that is reported once is reported for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    File,
    Sender(Address),
    Stream(StreamId),
}

#[derive(Clone)]
struct ActiveRule {
    rule: &'static Rule,
    severity: Severity,
    /// The severity of a finding whose trouble did not last.
    mild_severity: Severity,
    /// How many findings it has had, listed or not.
    found: usize,
    /// How many have their text kept, on each [`Side`].
    kept: [usize; 3],
    /// Whether an `[[accept]]` names the rule.
    has_accepts: bool,
    /// The findings that have no text kept, and that the end of the capture may yet excuse.
    unlisted: Vec<(Occurrence, StreamId, Share)>,
    /// The other findings that have no text kept, by stream.
    counted: HashMap<(Option<StreamId>, Share), u64>,
    /// Past the cap, the first finding of each kind that the settings tell apart. It is judged for all of its kind.
    stand_ins: IndexMap<u64, Collected, RandomState>,
    reported_once: HashMap<Subject, Listing>,
    /// Hashes of the frame and headline of its latest findings. A multicast is in a stream for each peer, and has its faults only once.
    recent: VecDeque<u64>,
    latest_packet: HashMap<StreamId, FaultyPacket>,
}

/// When a finding about two peers came about. A stall, a mismatch or a loss in the capture around that time excuses it.
#[derive(Clone, Copy)]
struct Occurrence {
    frame: FrameId,
    time: Timestamp,
}

/// A packet that has earned a finding. Its resends are counted in the same one.
#[derive(Clone)]
struct FaultyPacket {
    fingerprint: u64,
    time: Timestamp,
    listing: Listing,
}

/// A finding whose session is not known until the capture ends.
#[derive(Clone)]
struct Collected {
    rule: RuleIndex,
    location: Location,
    protocol: Option<Protocol>,
    text: Text,
    count: Option<u64>,
    occurrence: Option<Occurrence>,
    /// What distinguishes it from other findings about the same frame, if its headline does not.
    about: Option<u64>,
    also_in: Vec<StreamId>,
    /// The streams whose silence it accounts for.
    explains: Vec<StreamId>,
    /// Where its trouble was last seen, or `None` if that lasts to the end.
    last: Option<Place>,
    /// The tracker has forgotten some of its destinations.
    has_lost_destinations: bool,
}

#[derive(Clone)]
pub(super) struct Collector<'p> {
    policy: &'p Policy,
    rules: Vec<ActiveRule>,
    collected: Vec<Collected>,
    acceptor: Acceptor<'p>,
    bounds: Bounds,
    /// The window, until the capture's start is known.
    unplaced: Option<&'p Window>,
}

impl<'p> Collector<'p> {
    pub(super) fn new(policy: &'p Policy) -> Self {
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
    pub(super) fn place_window(&mut self, start: Option<Timestamp>) {
        if let Some(window) = self.unplaced {
            self.bounds = window.in_capture(start);
            self.unplaced = self.unplaced.filter(|_| start.is_none());
        }
    }

    /// `None` if the rule is off.
    pub(super) fn index_of(&self, rule: &Rule) -> Option<RuleIndex> {
        self.rules
            .iter()
            .position(|active| active.rule == rule)
            .map(RuleIndex)
    }

    /// Whether a rule's further findings are only counted. More texts are kept than are listed, since some may yet be excused.
    pub(super) fn is_only_counting(&self, rule: RuleIndex) -> bool {
        self.is_full(rule, Side::Inside)
            && (self.bounds.is_whole() || self.is_full(rule, Side::Outside))
            && !self.rules[rule.0].has_accepts
    }

    fn is_full(&self, rule: RuleIndex, side: Side) -> bool {
        self.rules[rule.0].kept[side as usize]
            >= self.policy.max_findings.max(limits::FINDINGS_PER_RULE)
    }

    pub(super) fn take_reports(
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

    pub(super) fn add_verdict(&mut self, rule: RuleIndex, verdict: Verdict, tracker: &Tracker) {
        let mut finding = Collected::new(rule, verdict.location, verdict.text);
        finding.count = verdict.count;
        let last_message = verdict.last.as_ref().map(Place::from);
        finding.last = last_message.or(verdict.ended.map(Place::from));
        finding.also_in = verdict.also_in;
        finding.explains = verdict.explains;
        self.add(finding, tracker);
    }

    /// Adds or counts the finding for a packet that has failed a rule's test.
    pub(super) fn add_packet(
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
    fn subject_without_stream(&self, rule: RuleIndex, stamp: Stamp) -> Subject {
        let mut ends = [stamp.src, stamp.dst].into_iter();
        ends.find(|&end| self.acceptor.names(self.rules[rule.0].rule, end))
            .map_or(Subject::File, Subject::Sender)
    }

    /// Makes the audit. Findings that need two peers are left out where another rule has `explained` the stream's silence.
    pub(super) fn finish(
        mut self,
        explained: &HashMap<StreamId, FrameId>,
        outcome: &Outcome,
    ) -> Audit {
        let (policy, tracker) = (self.policy, &outcome.tracker);
        let mut audit = Audit::default();
        let stands = |rule, stream: Option<StreamId>, occurrence| {
            stream.is_none_or(|stream| {
                policy.includes(stream, tracker)
                    && !is_excused(rule, stream, occurrence, explained, tracker)
            })
        };
        let mut standing = std::mem::take(&mut self.collected);
        standing.retain(|collected| {
            let rule = self.rules[collected.rule.0].rule;
            let stands_in = |&other: &StreamId| stands(rule, Some(other), None);
            stands(rule, collected.location.stream(), collected.occurrence)
                || collected.also_in.iter().any(stands_in)
        });
        let with_text = standing.len();
        let past_cap = self.past_cap(stands);
        standing.extend(past_cap.keys().filter_map(|&(index, share)| {
            Some(self.rules[index].stand_ins[share.stand_in?].clone())
        }));
        let mut findings: Vec<_> = standing
            .into_iter()
            .map(|collected| self.judge(collected, tracker))
            .collect();
        accept_consequences(&mut findings);
        let expected = expected_route::judge(policy, outcome, &findings, &mut self.acceptor);
        let mut stand_ins = findings.split_off(with_text).into_iter();
        findings.extend(expected.findings);
        audit.has_expected_router = expected.has_router;
        let mut unlisted: BTreeMap<(usize, Severity, Side), u64> = BTreeMap::new();
        for ((index, share), count) in past_cap {
            let stand_in = share.stand_in.and_then(|_| stand_ins.next());
            let side = match stand_in {
                Some(finding) if finding.is_accepted() => Side::Accepted,
                _ => share.side,
            };
            *unlisted.entry((index, share.severity, side)).or_default() += count;
        }
        let mut kept = vec![[0; 3]; self.rules.len()];
        for mut finding in findings {
            finding.destinations.truncate(limits::DESTINATIONS);
            let Some(RuleIndex(index)) = self.index_of(finding.rule) else {
                continue;
            };
            let (severity, side) = (finding.severity, Side::of(&finding));
            let is_kept = kept[index][side as usize] < self.policy.max_findings;
            if is_kept && side != Side::Outside {
                audit.count(finding.rule, severity, side, 1);
            } else {
                *unlisted.entry((index, severity, side)).or_default() += 1;
            }
            if is_kept {
                kept[index][side as usize] += 1;
                audit.findings.push(finding);
            }
        }
        for ((index, severity, side), count) in unlisted {
            audit.count(self.rules[index].rule, severity, side, count);
            let list = match side {
                Side::Inside => &mut audit.omitted,
                Side::Outside => &mut audit.outside,
                Side::Accepted => continue,
            };
            list.push((self.rules[index].rule, severity, count));
        }
        audit.fits = self.acceptor.fits;
        audit
            .findings
            .sort_by_key(|found| (found.frame.is_none(), found.frame, Reverse(found.severity)));
        audit
    }

    /// Counts the findings that have no text kept and that stand, by their rule's index.
    fn past_cap(
        &self,
        stands: impl Fn(&'static Rule, Option<StreamId>, Option<Occurrence>) -> bool,
    ) -> BTreeMap<(usize, Share), u64> {
        let mut counts = BTreeMap::new();
        for (index, active) in self.rules.iter().enumerate() {
            for &(occurrence, stream, share) in &active.unlisted {
                if stands(active.rule, Some(stream), Some(occurrence)) {
                    *counts.entry((index, share)).or_default() += 1;
                }
            }
            for (&(stream, share), &count) in &active.counted {
                if stands(active.rule, stream, None) {
                    *counts.entry((index, share)).or_default() += count;
                }
            }
        }
        counts
    }

    /// Makes a finding, which is accepted if a table matches it.
    fn judge(&mut self, collected: Collected, tracker: &Tracker) -> Finding {
        let active = &self.rules[collected.rule.0];
        let acceptance = active.has_accepts.then(|| {
            self.acceptor
                .judge(&collected.candidate(active.rule, tracker))
        });
        let side = collected.side(&self.bounds, tracker);
        Finding {
            acceptance: acceptance.flatten().map(Box::new),
            ..collected.into_finding(active, side, tracker)
        }
    }

    pub(super) fn drop_repeats(&mut self) {
        // Warnings must not crowd out an error of the same rule.
        let key = |finding: &Collected| {
            (
                finding.rule.0,
                finding.location.stream(),
                finding.text.is_mild,
            )
        };
        let mut counts: HashMap<_, [usize; 2]> = HashMap::default();
        for finding in &self.collected {
            let [_, all] = counts.entry(key(finding)).or_default();
            *all += 1;
        }
        self.retain(|finding| {
            let [seen, all] = counts.entry(key(finding)).or_default();
            *seen += 1;
            *seen == 1 || *all - *seen < limits::REPEATS_OF_A_FINDING
        });
    }

    pub(super) fn forget(&mut self, gone: &Forgotten) {
        self.retain(|finding| {
            let destinations = &mut finding.text.destinations;
            let before = destinations.len();
            destinations.retain(|&route| !gone.has_destination(route));
            finding.has_lost_destinations |= destinations.len() < before;
            match &mut finding.location {
                Location::Message(_, Some(stream)) | Location::Circuit(_, stream) => {
                    gone.keeps(stream)
                }
                _ => true,
            }
        });
        for active in &mut self.rules {
            active
                .latest_packet
                .retain(|&stream, _| !gone.has_stream(stream));
        }
    }

    /// Drops findings as if they had never been found.
    fn retain(&mut self, mut keep: impl FnMut(&mut Collected) -> bool) {
        let mut positions = 0..;
        let mut moved_to = Vec::new();
        self.collected.retain_mut(|finding| {
            let is_kept = keep(finding);
            moved_to.push(is_kept.then(|| positions.next()).flatten());
            self.rules[finding.rule.0].found -= usize::from(!is_kept);
            is_kept
        });
        let follow = |listing: &mut Listing| match *listing {
            Listing::At(before) => moved_to[before]
                .map(|after| *listing = Listing::At(after))
                .is_some(),
            Listing::NotListed => false,
        };
        for active in &mut self.rules {
            active.reported_once.retain(|_, listing| follow(listing));
            active
                .latest_packet
                .retain(|_, packet| follow(&mut packet.listing));
        }
    }

    fn is_wanted(&self, location: Location, tracker: &Tracker) -> bool {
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

    fn add(&mut self, mut finding: Collected, tracker: &Tracker) -> Listing {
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

    fn count_past_cap(&mut self, finding: Collected, tracker: &Tracker) {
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
    fn add_or_count(&mut self, finding: Collected, packet: impl Hash, tracker: &Tracker) {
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

/// Whether something else accounts for a finding about two peers. `explained` has the streams whose
/// silence another rule explains, each with the frame after which it does.
fn is_excused(
    rule: &Rule,
    stream: StreamId,
    occurrence: Option<Occurrence>,
    explained: &HashMap<StreamId, FrameId>,
    tracker: &Tracker,
) -> bool {
    let stream = tracker.stream(stream);
    let is_explained = explained
        .get(&stream.id)
        .is_some_and(|&after| occurrence.is_none_or(|occurrence| occurrence.frame > after));
    // A stall, or a loss in the capture, accounts for the warnings and notes about the exchange around it.
    let is_side_effect = |occurrence: Occurrence| {
        stream
            .stuck_since
            .is_some_and(|since| occurrence.frame >= since)
            || tracker.losses().is_near(occurrence.time, tracker.timers())
    };
    let may_be_for_others =
        rule.applies == Applies::ToAcks && tracker.may_have_others_acks(stream.id);
    rule.needs_both_directions()
        && (is_explained
            || may_be_for_others
            || (rule.severity < Severity::Error && occurrence.is_some_and(is_side_effect)))
}

impl ActiveRule {
    fn severity_of(&self, text: &Text) -> Severity {
        if text.is_mild {
            self.mild_severity
        } else {
            self.severity
        }
    }
}

impl Location {
    fn frame(self) -> Option<FrameId> {
        match self {
            Self::File => None,
            Self::Frame(frame, _) => Some(frame),
            Self::Circuit(at, _) => Some(at.frame),
            Self::Message(stamp, _) => Some(stamp.frame),
        }
    }

    fn stream(self) -> Option<StreamId> {
        match self {
            Self::Message(_, stream) => stream,
            Self::Circuit(_, stream) => Some(stream),
            Self::File | Self::Frame(..) => None,
        }
    }
}

impl Collected {
    fn new(rule: RuleIndex, location: Location, text: Text) -> Self {
        Self {
            rule,
            location,
            protocol: None,
            text,
            count: None,
            occurrence: None,
            about: None,
            also_in: Vec::new(),
            explains: Vec::new(),
            last: None,
            has_lost_destinations: false,
        }
    }

    fn candidate<'a>(&self, rule: &'static Rule, tracker: &'a Tracker) -> Candidate<'a> {
        let routers = |&stream: &StreamId| {
            let sender = std::iter::once(tracker.sender(stream));
            Vec::from_iter(sender.chain(tracker.receiver(stream)))
        };
        let streams = self.explains.iter().copied().chain(self.location.stream());
        let mut link: Vec<_> = streams.flat_map(|stream| routers(&stream)).collect();
        link.extend(self.text.at_fault);
        if let Location::Message(stamp, _) = self.location {
            link.extend([stamp.src, stamp.dst]);
        }
        // A verdict that counts its streams is about as many links.
        let is_of_several = self.count == Some(self.explains.len() as u64);
        // A count of the whole capture's frames has only the first one's addresses.
        let is_of_any_link = matches!(rule.check, Check::Capture(_))
            && matches!(self.location, Location::Message(_, None))
            && self.count > Some(1);
        let destinations = self.text.destinations.iter();
        Candidate {
            rule,
            links: if is_of_several {
                self.explains.iter().map(routers).collect()
            } else if is_of_any_link {
                tracker.ids().map(|stream| routers(&stream)).collect()
            } else {
                vec![link]
            },
            cause: self
                .text
                .diagnosis
                .as_ref()
                .map(|diagnosis| diagnosis.cause.code),
            destinations: destinations.map(|&id| tracker.destination(id)).collect(),
            has_other_destinations: self.has_lost_destinations,
        }
    }

    /// A finding is in the window if its trouble began there, or was still going on there.
    fn side(&self, bounds: &Bounds, tracker: &Tracker) -> Side {
        let first = match self.location {
            Location::File => return Side::Inside,
            Location::Frame(frame, time) => Place { frame, time },
            Location::Circuit(at, _) => Place::from(at),
            Location::Message(stamp, _) => Place::from(&stamp),
        };
        if bounds.overlaps(first, self.last_place(tracker)) {
            Side::Inside
        } else {
            Side::Outside
        }
    }

    /// Where its trouble was last seen, or `None` if that lasts, as it does in a stream that is stuck.
    fn last_place(&self, tracker: &Tracker) -> Option<Place> {
        let stream = self.location.stream();
        let stuck_since = stream.and_then(|stream| tracker.stream(stream).stuck_since);
        self.last
            .filter(|last| stuck_since.is_none_or(|since| last.frame < since))
    }

    fn into_finding(self, active: &ActiveRule, side: Side, tracker: &Tracker) -> Finding {
        let (frame, time, addresses) = match self.location {
            Location::File => (None, None, None),
            Location::Frame(frame, time) => (Some(frame), time, None),
            Location::Circuit(at, _) => (Some(at.frame), at.time, None),
            Location::Message(stamp, _) => {
                (Some(stamp.frame), stamp.time, Some((stamp.src, stamp.dst)))
            }
        };
        let severity = active.severity_of(&self.text);
        let last_seen = self.text.over_at.or_else(|| self.last_place(tracker)?.time);
        let mut text = self.text;
        // A rule about the whole capture says in its own words what it has counted.
        if let Some(count) = self
            .count
            .filter(|_| !matches!(active.rule.check, Check::Capture(_)))
        {
            text.details
                .insert(0, format!("{} in all", counted(count, "such packet")));
        }
        text.related.sort_unstable();
        text.related.dedup();
        text.related.retain(|&other| Some(other) != frame);
        let stream = self.location.stream();
        let other = |src| {
            let peers = [tracker.sender(stream?), tracker.audience(stream?)];
            peers.into_iter().find(|&peer| peer != src)
        };
        text.details.extend(addresses.and_then(|(src, dst)| {
            addresses_of_names([src, other(src).unwrap_or(dst)], tracker.names())
        }));
        let protocol = self
            .protocol
            .or(stream.map(|stream| tracker.protocol(stream)));
        let dialect = stream.map(|stream| tracker.stream(stream).dialect());
        let session = stream.map(|stream| tracker.session_of(stream));
        let others = self.also_in.iter().map(|&other| tracker.session_of(other));
        let others: BTreeSet<_> = others.filter(|&other| Some(other) != session).collect();
        Finding {
            rule: active.rule,
            severity,
            frame,
            time,
            protocol,
            addresses,
            session,
            other_sessions: others.into_iter().collect(),
            message: text.message,
            details: text.details,
            related: text.related,
            reference: active.rule.reference(protocol, dialect),
            count: self.count,
            at_fault: text
                .diagnosis
                .as_ref()
                .map_or(text.at_fault, |diagnosis| diagnosis.at_fault),
            sendings: text.sendings,
            duration: text.duration,
            diagnosis: text.diagnosis,
            destinations: text
                .destinations
                .iter()
                .map(|&id| tracker.destination(id).clone())
                .collect(),
            destination_count: text.destination_count,
            is_of_resend: text.is_of_resend,
            last_seen,
            is_in_window: side == Side::Inside,
            acceptance: None,
            setting: None,
            is_of_whole_run: false,
        }
    }
}

fn fingerprint(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}
