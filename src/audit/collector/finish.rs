//! Decides at the end of a capture which findings stand.

use super::active_rule::Share;
use super::collected::{Collected, Occurrence, RuleIndex};
use super::gather::Collector;
use super::result::{Audit, Side};
use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::audit::acceptance::accept_consequences;
use crate::audit::finding::Finding;
use crate::audit::rule::{Applies, Rule};
use crate::audit::rules::settings::expected_route;
use crate::audit::severity::Severity;
use crate::capture::FrameId;
use crate::limits;
use crate::replay::Outcome;
use crate::session::{StreamId, Tracker};

impl Collector<'_> {
    /// Makes the audit. Findings that need two peers are left out where another rule has `explained` the stream's silence.
    pub(in crate::audit) fn finish(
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
    pub(super) fn past_cap(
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
    pub(super) fn judge(&mut self, collected: Collected, tracker: &Tracker) -> Finding {
        let active = &self.rules[collected.rule.0];
        let acceptance = active.has_accepts.then(|| {
            self.acceptor
                .judge(&collected.candidate(active.rule, tracker))
        });
        let side = collected.side(&self.bounds, tracker);
        let severity = active.severity_of(&collected.text);
        Finding {
            acceptance: acceptance.flatten().map(Box::new),
            ..collected.into_finding(active.rule, severity, side, tracker)
        }
    }
}

/// Whether something else accounts for a finding about two peers. `explained` has the streams whose
/// silence another rule explains, each with the frame after which it does.
pub(super) fn is_excused(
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
