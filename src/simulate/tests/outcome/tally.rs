//! Counts the verdicts over many seeds, and reports the wrong ones.

use std::collections::BTreeMap;
use std::ops::Range;

use super::run::Run;
use super::scenarios::is_ipx;
use crate::simulate::{Implementation, Scenario};
use crate::wire::Dialect;

/// Enough for every kind of ending to occur.
const FEWEST_SEEDS: u64 = 400;
/// Of each kind of failure, this many are described and have their captures kept.
const MOST_SHOWN: usize = 5;

fn routers_of(scenario: &Scenario) -> &'static str {
    match scenario.implementation {
        Implementation::Bird => "BIRD",
        Implementation::Rfc => scenario.dialect.name(),
    }
}

struct Failure {
    kind: String,
    scenario: Scenario,
    detail: String,
}

impl Failure {
    /// Also keeps the capture, for a look with `trig-rip flow`.
    fn describe(&self) -> String {
        let Scenario {
            seed,
            encoding,
            routes,
            duration,
            loss,
            delay,
            impairments,
            resend_style,
            in_flight,
            restarts,
            capture_point,
            ..
        } = self.scenario;
        let routers = match self.scenario.dialect {
            _ if self.scenario.implementation == Implementation::Bird => "BIRD".into(),
            Dialect::Triggered => {
                format!("triggered, resends {resend_style:?}, {in_flight} in flight")
            }
            other => other.to_string(),
        };
        let link = if impairments.is_orderly() {
            "orderly"
        } else {
            "disorderly"
        };
        let path =
            std::env::temp_dir().join(format!("trig-rip-{link}-{seed}-{capture_point:?}.pcapng"));
        std::fs::write(&path, Run::new(&self.scenario, capture_point).capture()).unwrap();
        format!(
            "  seed {seed}, captured at {capture_point:?}: {}\n    {encoding:?}, {routes} routes, {duration} s, \
{restarts} restarts, {routers}\n    \
loss {loss}, delay {} ms, {impairments:?}\n    {}\n",
            self.detail,
            delay.unwrap_or_default(),
            path.display()
        )
    }
}

/// What a share of the seeds came to.
#[derive(Default)]
pub(super) struct Tally {
    /// How many captures had each kind of ending to be judged on.
    judged: BTreeMap<String, u64>,
    failures: Vec<Failure>,
}

impl Tally {
    pub(super) fn count(&mut self, ending: &str, run: &Run) {
        let kind = format!("{ending}, {}", routers_of(&run.scenario));
        if is_ipx(&run.scenario) && ending.contains("looks like") {
            *self
                .judged
                .entry(format!("over IPX, {ending}"))
                .or_default() += 1;
        }
        *self.judged.entry(kind).or_default() += 1;
    }

    pub(super) fn fail(&mut self, what: &str, run: &Run, detail: String) {
        self.failures.push(Failure {
            kind: format!("{what}, {}", routers_of(&run.scenario)),
            scenario: run.scenario.clone(),
            detail,
        });
    }

    fn add(&mut self, other: Self) {
        for (kind, count) in other.judged {
            *self.judged.entry(kind).or_default() += count;
        }
        self.failures.extend(other.failures);
    }

    pub(super) fn total(&self, ending: &str) -> u64 {
        let kinds = self
            .judged
            .iter()
            .filter(|(kind, _)| kind.starts_with(ending));
        kinds.map(|(_, count)| count).sum()
    }

    /// A property that no seed puts to the test would pass whatever the audit did.
    #[track_caller]
    pub(super) fn assert_judged(&self, kinds: &[&str]) {
        println!("captures judged: {:#?}", self.judged);
        for &kind in kinds {
            assert!(self.judged.contains_key(kind), "no seed gave: {kind}");
        }
    }

    #[track_caller]
    pub(super) fn assert_no_failure(mut self) {
        self.failures
            .sort_by_key(|failure| (failure.kind.clone(), failure.scenario.seed));
        let mut report = String::new();
        for failures in self.failures.chunk_by(|a, b| a.kind == b.kind) {
            report += &format!("{}: {} captures\n", failures[0].kind, failures.len());
            report.extend(failures.iter().take(MOST_SHOWN).map(Failure::describe));
        }
        assert!(report.is_empty(), "the audit misjudged:\n{report}");
    }
}

fn seeds() -> Range<u64> {
    let variable = |name| std::env::var(name).map_or(0, |text| text.parse().expect("a number"));
    let first: u64 = variable("TRIG_RIP_FIRST_SEED");
    first..first + FEWEST_SEEDS.max(variable("TRIG_RIP_SEEDS"))
}

/// Spreads the seeds over the cores.
pub(super) fn judge_seeds(judge: fn(u64, &mut Tally)) -> Tally {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let judge_share = |core| {
        let mut tally = Tally::default();
        for seed in seeds().skip(core).step_by(cores) {
            judge(seed, &mut tally);
        }
        tally
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..cores)
            .map(|core| scope.spawn(move || judge_share(core)))
            .collect();
        let mut total = Tally::default();
        for thread in threads {
            total.add(thread.join().unwrap());
        }
        total
    })
}
