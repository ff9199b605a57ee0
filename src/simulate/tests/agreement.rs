//! The speakers and the tracker, each against the other.
//!
//! `TRIG_RIP_SEEDS=100000 cargo test --lib simulate` runs more seeds.

use super::tables::table_difference;
use crate::audit::{Audit, Finding, Severity, rule_named};
use crate::capture::{Span, Timestamp};
use crate::replay::Outcome;
use crate::simulate::ending::Table;
use crate::simulate::fault::Act;
use crate::simulate::{CapturePoint, Encoding, FAULTS, ResendStyle, Scenario, Side, simulate};
use crate::testing::{audit, audit_both_ends, capture_of, listed};
use crate::wire::{Dialect, Sequence};

const ENCODINGS: [Encoding; 4] = [
    Encoding::RipV1,
    Encoding::RipV2,
    Encoding::IpxRip,
    Encoding::IpxSap,
];

struct Simulation {
    frames: Vec<(Timestamp, Vec<u8>)>,
    /// What each router has learned.
    tables: [Table; 2],
}

fn run(scenario: &Scenario) -> Simulation {
    let mut frames = Vec::new();
    let ending = simulate(scenario, |time, data| frames.push((time, data.to_vec())));
    Simulation {
        frames,
        tables: ending.held,
    }
}

fn audit_of(frames: &[(Timestamp, Vec<u8>)]) -> (Audit, Outcome) {
    audit(&capture_of(
        1,
        frames.iter().map(|(time, data)| (*time, &data[..])),
    ))
}

fn errors(audit: &Audit) -> Vec<String> {
    let errors = audit
        .findings
        .iter()
        .filter(|finding| finding.severity == Severity::Error);
    errors
        .map(|finding| format!("frame {:?}: {finding}", finding.frame()))
        .collect()
}

/// Where the replayed tables differ from the routers' own.
fn table_differences(outcome: &Outcome, scenario: &Scenario, tables: &[Table; 2]) -> Vec<String> {
    let difference = |side: Side| {
        let [receiver, sender] = [side, side.peer()].map(|side| scenario.encoding.address(side));
        table_difference(outcome, sender, receiver, &tables[side])
    };
    Side::BOTH.into_iter().filter_map(difference).collect()
}

/// Keeps a capture for a look with `trig-rip flow`.
fn keep(seed: u64, frames: &[(Timestamp, Vec<u8>)]) {
    let path = std::env::temp_dir().join(format!("trig-rip-seed-{seed}.pcapng"));
    std::fs::write(
        path,
        capture_of(1, frames.iter().map(|(time, data)| (*time, &data[..]))),
    )
    .unwrap();
}

fn any_scenario(seed: u64) -> Scenario {
    let rng = &mut fastrand::Rng::with_seed(!seed);
    Scenario {
        dialect: rng.choice([Dialect::Triggered, Dialect::Demand]).unwrap(),
        encoding: rng.choice(ENCODINGS).unwrap(),
        routes: rng.choice([0, 3, 20, 60, 130]).unwrap(),
        duration: rng.u64(20..300),
        loss: rng.choice([0.0, 0.05, 0.2, 0.4, 0.7]).unwrap(),
        seed,
        resend_style: rng
            .choice([
                ResendStyle::Same,
                ResendStyle::Subset,
                ResendStyle::Renumber,
            ])
            .unwrap(),
        in_flight: rng.choice([1, 3, 8]).unwrap(),
        capture_point: rng
            .choice([
                CapturePoint::First,
                CapturePoint::Middle,
                CapturePoint::Second,
            ])
            .unwrap(),
        multicast: rng.bool(),
        restarts: rng.choice([0, 0, 1, 2]).unwrap(),
        outages: rng.choice([0, 0, 1]).unwrap(),
        outage_length: rng.u64(2..60),
        first_sequence: rng
            .choice([None, None, Some(Sequence(0)), Some(Sequence(65_530))])
            .unwrap(),
        ..Scenario::default()
    }
}

/// Gives each way in which the auditor disagrees with correct speakers.
fn disagreements(seed: u64) -> Vec<String> {
    let scenario = any_scenario(seed);
    let Simulation { frames, tables } = run(&scenario);
    let (audit, outcome) = audit_of(&frames);
    let mut found = errors(&audit);
    found.extend(table_differences(&outcome, &scenario, &tables));

    let cut = fastrand::Rng::with_seed(seed).usize(..frames.len());
    found.extend(
        errors(&audit_of(&frames[cut..]).0)
            .into_iter()
            .map(|error| format!("without the first {cut} frames, {error}")),
    );

    let doubled: Vec<_> = frames
        .iter()
        .flat_map(|(time, data)| [0, 30_000].map(|delay| (*time + Span(delay), data.clone())))
        .collect();
    found.extend(
        errors(&audit_of(&doubled).0)
            .into_iter()
            .map(|error| format!("doubled, {error}")),
    );
    if !found.is_empty() {
        keep(seed, &frames);
    }
    found
        .into_iter()
        .map(|what| format!("seed {seed} ({}): {what}", scenario.dialect))
        .collect()
}

#[track_caller]
fn assert_agreement(seeds: impl Iterator<Item = u64>) {
    let found: Vec<_> = seeds.flat_map(disagreements).collect();
    assert!(
        found.is_empty(),
        "{} disagreements:\n{}",
        found.len(),
        found[..found.len().min(40)].join("\n")
    );
}

fn seeds() -> u64 {
    std::env::var("TRIG_RIP_SEEDS").map_or(1000, |seeds| seeds.parse().expect("a number of seeds"))
}

#[test]
fn correct_speakers_earn_no_error_and_their_tables_are_rebuilt() {
    assert_agreement(0..seeds());
}

#[test]
fn seeds_that_have_earned_false_errors_earn_none() {
    // A request crosses RFC 1582 fragments.
    assert_agreement([25_851, 53_674, 87_525].into_iter());
    // Over IPX, the numbers since a restart might be late packets from before it.
    assert_agreement(
        [
            49_115, 49_536, 56_642, 57_307, 69_766, 71_438, 80_140, 80_338,
        ]
        .into_iter(),
    );
    // Several responses in flight, and most packets lost.
    assert_agreement([62_670, 67_596].into_iter());
}

#[test]
fn a_link_that_loses_nothing_earns_no_warning() {
    for seed in 0..seeds() / 4 {
        let scenario = Scenario {
            loss: 0.0,
            restarts: 0,
            outages: 0,
            ..any_scenario(seed)
        };
        let (audit, _) = audit_of(&run(&scenario).frames);
        // A few of the simulator's destinations do flap.
        let is_expected = |finding: &Finding| {
            finding.severity < Severity::Warning || finding.rule() == "route-flap"
        };
        assert!(
            audit.findings.iter().all(is_expected),
            "seed {seed}: {}",
            listed(&audit)
        );
    }
}

#[test]
fn each_fault_earns_its_finding_and_no_other_error() {
    assert_faults_are_found(0..seeds());
}

#[test]
fn faults_that_have_been_misread_are_found() {
    // A number goes back after a long silence.
    assert_faults_are_found([42_967, 49_909, 64_365].into_iter());
    // Over IPX, a reused number's second fragment follows its first.
    assert_faults_are_found([62_621].into_iter());
}

/// The seed picks the fault.
fn assert_faults_are_found(seeds: impl Iterator<Item = u64>) {
    let mut misjudged = Vec::new();
    for seed in seeds {
        let fault = &FAULTS[seed as usize % FAULTS.len()];
        let any = any_scenario(seed);
        let scenario = Scenario {
            fault: Some(fault),
            dialect: fault.dialect.unwrap_or(any.dialect),
            first_sequence: None,
            // A restart can hide a wrap.
            restarts: if fault.sets_counter() {
                0
            } else {
                any.restarts
            },
            ..any
        };
        let frames = run(&scenario).frames;
        let (audit, _) = audit_of(&frames);
        let context = format!(
            "{} with seed {seed} ({}): {}",
            fault.rule,
            scenario.dialect,
            listed(&audit)
        );
        let is_found = audit
            .findings
            .iter()
            .any(|finding| Some(finding.rule) == rule_named(fault.rule));
        // A router can resend without end only if its acks are missing.
        let cause = if fault.script.contains(&Act::NeverGiveUp) {
            "missing-ack"
        } else {
            fault.rule
        };
        let is_expected =
            |finding: &Finding| finding.severity < Severity::Error || finding.rule() == cause;
        if !is_found || !audit.findings.iter().all(is_expected) {
            keep(seed, &frames);
            misjudged.push(context);
        }
    }
    assert!(misjudged.is_empty(), "{misjudged:#?}");
}

#[test]
fn a_seed_gives_the_same_bytes_and_another_seed_does_not() {
    let frames = |seed| {
        run(&Scenario {
            seed,
            loss: 0.3,
            ..Scenario::default()
        })
        .frames
    };
    assert_eq!(frames(5), frames(5));
    assert_ne!(frames(5), frames(6));
}

#[test]
fn a_router_that_gives_up_polls_once_a_minute() {
    for (dialect, gives_up_at) in [(Dialect::Triggered, 180), (Dialect::Demand, 55)] {
        let scenario = Scenario {
            dialect,
            loss: 1.0,
            recovers: false,
            duration: 500,
            ..Scenario::default()
        };
        let frames = run(&scenario).frames;
        let seconds = frames
            .iter()
            .map(|(time, _)| (*time - frames[0].0).0 / 1_000_000_000);
        let polls: Vec<_> = seconds.filter(|&second| second >= gives_up_at).collect();
        assert_eq!(
            polls,
            Vec::from_iter((gives_up_at + 60..=500).step_by(60)),
            "{dialect}"
        );
    }
}

#[test]
fn routers_that_gave_up_or_lost_their_circuit_for_long_recover_each_others_routes() {
    for seed in 0..200 {
        let scenario = Scenario {
            loss: 0.9,
            recovers: false,
            duration: 600,
            outages: 1,
            outage_length: 250,
            ..any_scenario(seed)
        };
        // A fault that changes one route makes the run settle at its end.
        let scenario = Scenario {
            fault: FAULTS.iter().find(|fault| fault.rule == "retransmission"),
            ..scenario
        };
        let Simulation { frames, tables } = run(&scenario);
        let outcome = audit_of(&frames).1;
        let differences = table_differences(&outcome, &scenario, &tables);
        if !differences.is_empty() {
            keep(seed, &frames);
        }
        assert_eq!(differences, [""; 0], "seed {seed}");
    }
}

#[test]
fn the_captures_at_the_two_routers_are_the_two_ends_of_one_link() {
    for seed in 0..200 {
        let captures = Side::BOTH.map(|side| {
            let scenario = Scenario {
                seed,
                loss: 0.2,
                capture_point: CapturePoint::at(side),
                ..Scenario::default()
            };
            let frames = run(&scenario).frames;
            capture_of(1, frames.iter().map(|(time, data)| (*time, &data[..])))
        });
        let (audit, outcome) = audit_both_ends(&captures);
        assert!(outcome.failure.is_none(), "seed {seed}");
        assert_eq!(errors(&audit), [""; 0], "seed {seed}");
        assert!(!listed(&audit).contains("capture-loss"), "seed {seed}");
    }
}
