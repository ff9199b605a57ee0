//! The audit's verdict against what became of the routers, on adverse links.
//!
//! `TRIG_RIP_SEEDS=100000 cargo test --release --lib simulate::tests::outcome` runs more seeds, and
//! `TRIG_RIP_FIRST_SEED` says where they start.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::audit::Severity;
use crate::capture::{LinkType, Span, Timestamp};
use crate::simulate::{
    CapturePoint, Encoding, Ending, Impairments, Implementation, ResendStyle, Scenario, Side,
    simulate,
};
use crate::testing::{audit, audit_both_ends, capture_of};
use crate::wire::{Dialect, Sequence};

/// Enough for every kind of ending to occur.
const FEWEST_SEEDS: u64 = 400;
const LOOKS_LIKE_A_RESTART: &str = "no error: a late packet looks like a restart";
const LOOKS_LIKE_A_RESEND: &str = "an error: a second restart looks like a resent flush";
const LOOKS_LIKE_A_DELAY: &str = "an error: a restart looks like a late packet";
/// Of each kind of failure, this many are described and have their captures kept.
const MOST_SHOWN: usize = 5;

/// Each of the three kinds of router gets a third of the seeds.
fn any_routers(rng: &mut fastrand::Rng) -> Scenario {
    let encodings = [
        Encoding::RipV1,
        Encoding::RipV2,
        Encoding::IpxRip,
        Encoding::IpxSap,
    ];
    let rfc = Scenario {
        encoding: rng.choice(encodings).unwrap(),
        multicast: rng.bool(),
        first_sequence: rng
            .choice([None, None, Some(Sequence(0)), Some(Sequence(65_530))])
            .unwrap(),
        ..Scenario::default()
    };
    let styles = [
        ResendStyle::Same,
        ResendStyle::Subset,
        ResendStyle::Renumber,
    ];
    match rng.u8(..3) {
        0 => Scenario {
            implementation: Implementation::Bird,
            encoding: rng.choice([Encoding::RipV1, Encoding::RipV2]).unwrap(),
            ..Scenario::default()
        },
        1 => Scenario {
            resend_style: rng.choice(styles).unwrap(),
            in_flight: rng.choice([1, 3, 8]).unwrap(),
            ..rfc
        },
        _ => Scenario {
            dialect: Dialect::Demand,
            ..rfc
        },
    }
}

/// Delays are in proportion to the routers' retransmit timer. Runs are small, so that many seeds are cheap.
fn any_scenario(seed: u64) -> Scenario {
    let rng = &mut fastrand::Rng::with_seed(!seed);
    let routers = any_routers(rng);
    let timer = match routers.implementation {
        Implementation::Bird => 1000,
        Implementation::Rfc => 5000,
    };
    let delay = match rng.u8(..16) {
        // The round trip is above the timer.
        0 => rng.u64(timer * 55 / 100..timer * 13 / 10),
        1..=4 => rng.u64(timer / 10..timer * 45 / 100),
        _ => rng.u64(1..timer / 10),
    };
    let impairments = Impairments {
        jitter: rng.choice([0, 0, timer / 10, timer]).unwrap(),
        reorder: rng.choice([0.0, 0.1, 0.3, 0.5]).unwrap(),
        reorder_delay: rng.choice([timer / 5, 2 * timer, 10_000, 20_000]).unwrap(),
        duplicate: rng.choice([0.0, 0.0, 0.1, 0.3]).unwrap(),
    };
    Scenario {
        seed,
        delay: Some(delay),
        impairments,
        routes: rng.choice([0, 3, 3, 8, 8, 12, 26, 52]).unwrap(),
        duration: rng.u64(5..60),
        loss: rng.choice([0.0, 0.0, 0.1, 0.3, 0.6]).unwrap(),
        restarts: rng.choice([0, 0, 1, 2]).unwrap(),
        ..routers
    }
}

fn orderly_scenario(seed: u64) -> Scenario {
    let any = any_scenario(seed);
    Scenario {
        impairments: Impairments {
            jitter: any.impairments.jitter,
            ..Impairments::NONE
        },
        ..any
    }
}

struct Run {
    scenario: Scenario,
    frames: Vec<(Timestamp, Vec<u8>)>,
    ending: Ending,
}

impl Run {
    fn new(scenario: &Scenario, capture_point: CapturePoint) -> Self {
        let scenario = Scenario {
            capture_point,
            ..scenario.clone()
        };
        let mut frames = Vec::new();
        let ending = simulate(&scenario, |time, data| frames.push((time, data.to_vec())));
        Self {
            scenario,
            frames,
            ending,
        }
    }

    fn capture(&self) -> Vec<u8> {
        capture_of(
            LinkType::ETHERNET.0,
            self.frames.iter().map(|(time, data)| (*time, &data[..])),
        )
    }

    /// The audit's first error: its rule, and all that it says.
    fn first_error(&self) -> Option<(&'static str, String)> {
        let (audit, _) = audit(&self.capture());
        let mut findings = audit.findings.iter();
        let error = findings.find(|finding| finding.severity == Severity::Error)?;
        Some((
            error.rule.name,
            format!("frame {:?}: {error}", error.frame()),
        ))
    }

    fn warns_of_late_packet(&self) -> bool {
        let (audit, _) = audit(&self.capture());
        audit
            .findings
            .iter()
            .any(|finding| finding.rule() == "stale-retransmission")
    }

    fn wrong_route(&self, side: Side) -> Option<String> {
        let route = self.ending.wrong_route(side)?;
        let encoding = self.scenario.encoding;
        Some(format!(
            "{} holds {} at metric {}, and its peer last sent {}",
            encoding.address(side),
            route.target,
            route.held,
            route.sent
        ))
    }
}

fn routers_of(scenario: &Scenario) -> &'static str {
    match scenario.implementation {
        Implementation::Bird => "BIRD",
        Implementation::Rfc => scenario.dialect.name(),
    }
}

fn is_ipx(scenario: &Scenario) -> bool {
    matches!(scenario.encoding, Encoding::IpxRip | Encoding::IpxSap)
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
struct Tally {
    /// How many captures had each kind of ending to be judged on.
    judged: BTreeMap<String, u64>,
    failures: Vec<Failure>,
}

impl Tally {
    fn count(&mut self, ending: &str, run: &Run) {
        let kind = format!("{ending}, {}", routers_of(&run.scenario));
        if is_ipx(&run.scenario) && ending.contains("looks like") {
            *self
                .judged
                .entry(format!("over IPX, {ending}"))
                .or_default() += 1;
        }
        *self.judged.entry(kind).or_default() += 1;
    }

    fn fail(&mut self, what: &str, run: &Run, detail: String) {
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

    fn total(&self, ending: &str) -> u64 {
        let kinds = self
            .judged
            .iter()
            .filter(|(kind, _)| kind.starts_with(ending));
        kinds.map(|(_, count)| count).sum()
    }

    /// A property that no seed puts to the test would pass whatever the audit did.
    #[track_caller]
    fn assert_judged(&self, kinds: &[&str]) {
        println!("captures judged: {:#?}", self.judged);
        for &kind in kinds {
            assert!(self.judged.contains_key(kind), "no seed gave: {kind}");
        }
    }

    #[track_caller]
    fn assert_no_failure(mut self) {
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
fn judge_seeds(judge: fn(u64, &mut Tally)) -> Tally {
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

fn judge_harm(seed: u64, tally: &mut Tally) {
    let scenario = any_scenario(seed);
    let at_first = Run::new(&scenario, CapturePoint::First);
    judge_harm_to(Side::First, &at_first, tally);
    if !at_first.ending.is_settled || at_first.ending.wrong_route(Side::Second).is_some() {
        judge_harm_to(
            Side::Second,
            &Run::new(&scenario, CapturePoint::at(Side::Second)),
            tally,
        );
    }
}

/// `run` was captured at `side`.
fn judge_harm_to(side: Side, run: &Run, tally: &mut Tally) {
    let (ending, detail) = match run.wrong_route(side) {
        _ if !run.ending.is_settled => ("stuck", "the routers never settled".into()),
        // This capture has no trace of the missing response, so either verdict is right.
        Some(_) if run.ending.heard_false_ack[side.peer()] => {
            return tally.count("not judged: a false ack hid a loss", run);
        }
        // Where no IP id tells, a late packet can look just like a restart. The test bounds their share.
        Some(_)
            if run.first_error().is_none()
                && (run.scenario.restarts > 0 || run.warns_of_late_packet()) =>
        {
            return tally.count(LOOKS_LIKE_A_RESTART, run);
        }
        Some(route) => ("wrong table", route),
        None => return,
    };
    tally.count(ending, run);
    if run.first_error().is_none() {
        tally.fail(&format!("{ending} and no error"), run, detail);
    }
}

fn judge_health(seed: u64, tally: &mut Tally) {
    let scenario = orderly_scenario(seed);
    for capture_point in [
        CapturePoint::First,
        CapturePoint::Middle,
        CapturePoint::Second,
    ] {
        let run = Run::new(&scenario, capture_point);
        let has_wrong_route = Side::BOTH
            .into_iter()
            .any(|side| run.ending.wrong_route(side).is_some());
        if !run.ending.is_settled || has_wrong_route {
            return;
        }
        tally.count("right tables", &run);
        let Some((rule, error)) = run.first_error() else {
            continue;
        };
        if run.ending.heard_false_ack.contains(&true) {
            // The tables are right by luck, and the lost response is rightly reported.
            tally.count("not judged: a false ack hid a loss", &run);
        } else if scenario.restarts > 0 {
            tally.count(LOOKS_LIKE_A_DELAY, &run);
        } else {
            tally.fail(&format!("right tables and {rule}"), &run, error);
        }
    }
}

/// The second capture's clock is an hour behind, and gains 50 ppm.
fn judge_both_ends(seed: u64, tally: &mut Tally) {
    let scenario = if seed.is_multiple_of(2) {
        any_scenario(seed)
    } else {
        orderly_scenario(seed)
    };
    let [first, mut second] = Side::BOTH.map(|side| Run::new(&scenario, CapturePoint::at(side)));
    let start = first.frames[0].0;
    for (time, _) in &mut second.frames {
        *time = *time - Span::seconds(3600) + Span((*time - start).0 / 20_000);
    }
    let (audit, outcome) = audit_both_ends(&[first.capture(), second.capture()]);
    if let Some(failure) = outcome.failure {
        return tally.fail("refused", &first, failure.to_string());
    }
    let error = audit
        .findings
        .iter()
        .find(|finding| finding.severity == Severity::Error);
    let wrong_route = Side::BOTH
        .into_iter()
        .find_map(|side| first.wrong_route(side));
    let trouble =
        wrong_route.or((!first.ending.is_settled).then(|| "the routers never settled".into()));
    tally.count(
        if trouble.is_some() {
            "trouble"
        } else {
            "right tables"
        },
        &first,
    );
    match (trouble, error) {
        (Some(trouble), None) => tally.fail("trouble and no error", &first, trouble),
        (None, Some(_))
            if scenario.impairments.is_orderly()
                && is_ipx(&scenario)
                && scenario.restarts > 1
                && !first.ending.heard_false_ack.contains(&true) =>
        {
            tally.count(LOOKS_LIKE_A_RESEND, &first);
        }
        (None, Some(error))
            if scenario.impairments.is_orderly()
                && !first.ending.heard_false_ack.contains(&true) =>
        {
            tally.fail(
                &format!("right tables and {}", error.rule()),
                &first,
                format!("frame {:?}: {error}", error.frame()),
            );
        }
        _ => {}
    }
}

#[test]
fn with_a_capture_at_each_end_the_verdict_is_what_became_of_the_routers() {
    let tally = judge_seeds(judge_both_ends);
    tally.assert_judged(&[
        "trouble, BIRD",
        "trouble, triggered",
        "trouble, demand",
        "right tables, demand",
    ]);
    assert!(tally.total(LOOKS_LIKE_A_RESEND) <= tally.total("right tables") / 50_000);
    tally.assert_no_failure();
}

#[test]
fn a_late_ack_from_before_a_restart_hides_no_wrong_table() {
    let mut tally = Tally::default();
    judge_both_ends(52_876, &mut tally);
    tally.assert_judged(&["trouble, BIRD"]);
    tally.assert_no_failure();
}

#[test]
fn a_wrong_table_or_a_stuck_sender_earns_an_error_in_the_capture_at_that_router() {
    let tally = judge_seeds(judge_harm);
    tally.assert_judged(&[
        "wrong table, BIRD",
        "wrong table, triggered",
        "wrong table, demand",
        "stuck, BIRD",
        "stuck, triggered",
    ]);
    assert!(tally.total(LOOKS_LIKE_A_RESTART) <= 1 + tally.total("wrong table") / 100);
    tally.assert_no_failure();
}

#[test]
fn right_tables_on_an_orderly_link_earn_no_error_wherever_the_capture_is_made() {
    let tally = judge_seeds(judge_health);
    tally.assert_judged(&[
        "right tables, BIRD",
        "right tables, triggered",
        "right tables, demand",
    ]);
    assert!(tally.total(LOOKS_LIKE_A_DELAY) <= tally.total("right tables") / 10_000);
    tally.assert_no_failure();
}
