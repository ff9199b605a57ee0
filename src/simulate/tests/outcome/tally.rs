//! Counts the verdicts over many seeds, and reports the wrong ones.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::run::{CAPTURE_POINTS, Outcome};
use crate::simulate::{CapturePoint, Implementation, Scenario};

/// Of each kind of failure, this many are described and have their captures kept.
const MOST_SHOWN: usize = 5;

/// Runs a scenario again for its capture, since keeping every capture would fill the memory.
type Capture = fn(&Scenario, CapturePoint) -> Vec<u8>;

/// How an audit compares with what became of the routers.
pub(super) enum Verdict {
    Right,
    /// It is wrong, and the capture could not tell for this reason.
    Excused(&'static str),
    Wrong {
        what: String,
        detail: String,
    },
    /// For this reason, the property asks nothing of the audit.
    NotJudged(&'static str),
}

/// What became of the routers in one capture, and the verdict on its audit.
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
    /// The seeds on which the simulator or the audit panicked.
    panics: BTreeSet<u64>,
}

/// The figures on one line of the report.
#[derive(Default)]
struct Counts {
    seeds: BTreeSet<u64>,
    audits: u64,
    excused: u64,
    not_excused: u64,
    not_judged: u64,
}

impl Verdict {
    /// `difference` is between a replayed table and the router's own.
    pub(super) fn of_routes(difference: Option<String>) -> Self {
        difference.map_or(Self::Right, |detail| Self::Wrong {
            what: "other routes than the router's".into(),
            detail,
        })
    }
}

impl Judgement {
    fn routers(&self) -> String {
        match self.scenario.implementation {
            Implementation::Bird => "BIRD".into(),
            Implementation::Rfc => self.scenario.dialect.to_string(),
        }
    }

    fn is_judged(&self) -> bool {
        !matches!(self.verdict, Verdict::NotJudged(_))
    }

    /// "wrong table, BIRD".
    fn kind(&self) -> String {
        format!("{}, {}", self.outcome, self.routers())
    }

    /// Writes the link's captures, for a look with `trig-rip flow`. Gives their names.
    fn keep_captures(&self, name: &str, capture: Capture) -> String {
        let stem = format!("trig-rip-{name}-{}", self.scenario.seed);
        let stem = std::env::temp_dir().join(stem).display().to_string();
        for point in CAPTURE_POINTS {
            let capture = capture(&self.scenario, point);
            std::fs::write(format!("{stem}-{point:?}.pcapng"), capture).unwrap();
        }
        format!("{stem}-*.pcapng")
    }
}

impl Counts {
    fn add(&mut self, judgement: &Judgement) {
        match judgement.verdict {
            Verdict::Right => {}
            Verdict::Excused(_) => self.excused += 1,
            Verdict::Wrong { .. } => self.not_excused += 1,
            Verdict::NotJudged(_) => {
                self.not_judged += 1;
                return;
            }
        }
        self.seeds.insert(judgement.scenario.seed);
        self.audits += 1;
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} audits of {} links / {} misjudged ({} excused, {} not) / {} not judged",
            self.audits,
            self.seeds.len(),
            self.excused + self.not_excused,
            self.excused,
            self.not_excused,
            self.not_judged
        )
    }
}

impl Tally {
    pub(super) fn count(&mut self, scenario: &Scenario, outcome: Outcome, verdict: Verdict) {
        self.judgements.push(Judgement {
            scenario: scenario.clone(),
            outcome,
            verdict,
        });
    }

    pub(super) fn count_panic(&mut self, seed: u64) {
        self.panics.insert(seed);
    }

    pub(super) fn add(&mut self, other: Self) {
        self.judgements.extend(other.judgements);
        self.panics.extend(other.panics);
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
            let mut judged = self
                .judgements
                .iter()
                .filter(|judgement| judgement.is_judged());
            let is_found = judged.any(|judgement| judgement.kind().starts_with(kind));
            assert!(is_found, "no seed gave: {kind}");
        }
    }

    #[track_caller]
    pub(super) fn assert_no_failure(&self, capture: Capture) {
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
                let captures = judgement.keep_captures(&self.name, capture);
                report += &format!("  seed {}: {detail}\n", scenario.seed);
                report += &format!("    {scenario:?}\n    {captures}\n");
            }
        }
        if !self.panics.is_empty() {
            report += &format!("panicked: seeds {:?}\n", self.panics);
        }
        assert!(report.is_empty(), "the audit misjudged:\n{report}");
    }
}

/// The lines do not depend on the number of cores, so that `diff` can compare two builds.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut by_outcome = BTreeMap::<_, Counts>::new();
        let mut by_kind = BTreeMap::<_, Counts>::new();
        let mut not_judged = BTreeMap::<_, u64>::new();
        let mut misjudged = BTreeMap::<_, BTreeSet<u64>>::new();
        for judgement in &self.judgements {
            let outcome = judgement.outcome;
            by_outcome.entry(outcome).or_default().add(judgement);
            by_kind.entry(judgement.kind()).or_default().add(judgement);
            let reason = match &judgement.verdict {
                Verdict::Right => continue,
                Verdict::NotJudged(reason) => {
                    *not_judged.entry((outcome, reason)).or_default() += 1;
                    continue;
                }
                Verdict::Excused(reason) => format!("{outcome}, excused, {reason}"),
                Verdict::Wrong { what, .. } => format!("{outcome}, not excused, {what}"),
            };
            let seeds = misjudged.entry(reason).or_default();
            seeds.insert(judgement.scenario.seed);
        }
        let name = &self.name;
        for (outcome, counts) in by_outcome {
            writeln!(f, "tally {name}: {outcome}: {counts}")?;
        }
        for (kind, counts) in by_kind {
            writeln!(f, "tally {name}:   {kind}: {counts}")?;
        }
        for ((outcome, reason), count) in not_judged {
            writeln!(f, "tally {name}: {outcome}, not judged, {reason}: {count}")?;
        }
        for (reason, seeds) in misjudged {
            writeln!(f, "tally {name}: {reason}: seeds {seeds:?}")?;
        }
        if !self.panics.is_empty() {
            writeln!(f, "tally {name}: panicked: seeds {:?}", self.panics)?;
        }
        Ok(())
    }
}
