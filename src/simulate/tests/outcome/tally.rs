//! Counts the verdicts over many seeds, and reports the wrong ones.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::run::{CAPTURE_POINTS, Outcome, Run};
use crate::simulate::{Implementation, Scenario};

/// Of each kind of failure, this many are described and have their captures kept.
const MOST_SHOWN: usize = 5;
/// Of each kind of misjudgement, this many have their seeds listed.
const MOST_LISTED: usize = 40;

/// How an audit compares with what became of the routers.
pub(super) enum Verdict {
    Right,
    /// It is wrong, and the capture could not tell for this reason.
    Excused(&'static str),
    Wrong {
        what: String,
        detail: String,
    },
}

/// One audit that was compared with what became of the routers.
struct Judgement {
    scenario: Scenario,
    outcome: Outcome,
    verdict: Verdict,
}

/// What one property came to over some seeds.
#[derive(Default)]
pub(super) struct Tally {
    /// Starts each line of the report, and the name of each capture that is kept.
    pub name: String,
    judgements: Vec<Judgement>,
    /// For each reason, the seeds of the links of which the property asks nothing.
    not_looked_at: BTreeMap<&'static str, BTreeSet<u64>>,
}

/// The figures on one line of the report.
#[derive(Default)]
struct Counts {
    seeds: BTreeSet<u64>,
    audits: u64,
    excused: u64,
    not_excused: u64,
}

impl Judgement {
    fn routers(&self) -> &'static str {
        match self.scenario.implementation {
            Implementation::Bird => "BIRD",
            Implementation::Rfc => self.scenario.dialect.name(),
        }
    }

    /// "wrong table, BIRD".
    fn kind(&self) -> String {
        format!("{}, {}", self.outcome, self.routers())
    }

    /// Writes the link's captures, for a look with `trig-rip flow`. Gives their names.
    fn keep_captures(&self, name: &str) -> String {
        let stem = format!("trig-rip-{name}-{}", self.scenario.seed);
        let stem = std::env::temp_dir().join(stem).display().to_string();
        for point in CAPTURE_POINTS {
            let capture = Run::new(&self.scenario, point).capture();
            std::fs::write(format!("{stem}-{point:?}.pcapng"), capture).unwrap();
        }
        format!("{stem}-*.pcapng")
    }
}

impl Counts {
    fn add(&mut self, judgement: &Judgement) {
        self.seeds.insert(judgement.scenario.seed);
        self.audits += 1;
        match judgement.verdict {
            Verdict::Right => {}
            Verdict::Excused(_) => self.excused += 1,
            Verdict::Wrong { .. } => self.not_excused += 1,
        }
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} audits of {} links looked at / {} misjudged and excused / {} misjudged and not excused",
            self.audits,
            self.seeds.len(),
            self.excused,
            self.not_excused
        )
    }
}

impl Tally {
    pub(super) fn count(&mut self, run: &Run, outcome: Outcome, verdict: Verdict) {
        self.judgements.push(Judgement {
            scenario: run.scenario.clone(),
            outcome,
            verdict,
        });
    }

    pub(super) fn skip(&mut self, run: &Run, reason: &'static str) {
        let seeds = self.not_looked_at.entry(reason).or_default();
        seeds.insert(run.scenario.seed);
    }

    pub(super) fn add(&mut self, other: Self) {
        self.judgements.extend(other.judgements);
        for (reason, seeds) in other.not_looked_at {
            self.not_looked_at.entry(reason).or_default().extend(seeds);
        }
    }

    fn counts(&self, outcome: Outcome) -> Counts {
        let mut counts = Counts::default();
        for judgement in &self.judgements {
            if judgement.outcome == outcome {
                counts.add(judgement);
            }
        }
        counts
    }

    pub(super) fn looked_at(&self, outcome: Outcome) -> u64 {
        self.counts(outcome).audits
    }

    pub(super) fn excused(&self, outcome: Outcome) -> u64 {
        self.counts(outcome).excused
    }

    /// A property that no seed puts to the test would pass whatever the audit did.
    #[track_caller]
    pub(super) fn assert_looked_at(&self, kinds: &[&str]) {
        for &kind in kinds {
            let mut all = self.judgements.iter();
            let is_found = all.any(|judgement| judgement.kind().starts_with(kind));
            assert!(is_found, "no seed gave: {kind}");
        }
    }

    #[track_caller]
    pub(super) fn assert_no_failure(&self) {
        let mut failures = BTreeMap::<_, Vec<_>>::new();
        for judgement in &self.judgements {
            if let Verdict::Wrong { what, detail } = &judgement.verdict {
                let kind = format!("{}: {what}", judgement.kind());
                failures.entry(kind).or_default().push((judgement, detail));
            }
        }
        let mut report = String::new();
        for (kind, mut failures) in failures {
            report += &format!("{kind}: {} audits\n", failures.len());
            failures.sort_by_key(|(judgement, _)| judgement.scenario.seed);
            for (judgement, detail) in failures.into_iter().take(MOST_SHOWN) {
                let scenario = &judgement.scenario;
                let captures = judgement.keep_captures(&self.name);
                report += &format!("  seed {}: {detail}\n", scenario.seed);
                report += &format!("    {scenario:?}\n    {captures}\n");
            }
        }
        assert!(report.is_empty(), "the audit misjudged:\n{report}");
    }
}

/// The lines do not depend on the number of cores, so that `diff` can compare two builds.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut total = Counts::default();
        let mut by_kind = BTreeMap::<_, Counts>::new();
        let mut misjudged = BTreeMap::<_, BTreeSet<u64>>::new();
        for judgement in &self.judgements {
            total.add(judgement);
            by_kind.entry(judgement.kind()).or_default().add(judgement);
            let reason = match &judgement.verdict {
                Verdict::Right => continue,
                Verdict::Excused(reason) => format!("excused, {reason}"),
                Verdict::Wrong { what, .. } => format!("not excused, {what}"),
            };
            let seeds = misjudged.entry(reason).or_default();
            seeds.insert(judgement.scenario.seed);
        }
        let name = &self.name;
        writeln!(f, "tally {name}: all: {total}")?;
        for (kind, counts) in by_kind {
            writeln!(f, "tally {name}: {kind}: {counts}")?;
        }
        for (reason, seeds) in &self.not_looked_at {
            let links = seeds.len();
            writeln!(f, "tally {name}: not looked at, {reason}: {links} links")?;
        }
        for (reason, seeds) in misjudged {
            let links = seeds.len();
            let listed: Vec<_> = seeds.iter().take(MOST_LISTED).collect();
            writeln!(f, "tally {name}: {reason}: {links} links, seeds {listed:?}")?;
        }
        Ok(())
    }
}
