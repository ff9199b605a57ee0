//! A healthy hub with one counter for its spokes, so that each spoke's numbers skip, and wrap.

use std::collections::BTreeSet;

use super::super::properties::judge_errors;
use super::super::run::Outcome;
use super::super::seeds::{assert_seeds_gave, fewer_seeds, judge_seeds};
use super::super::tally::{Tally, Verdict};
use super::hub::{Circuit, capture_of_circuits, run_hub};
use crate::audit::Audit;
use crate::link::Address;
use crate::replay;
use crate::simulate::tests::tables::table_difference;
use crate::simulate::{CapturePoint, Encoding, ResendStyle, Scenario, Side};
use crate::testing::{audit, audit_both_ends};
use crate::wire::{Dialect, Sequence};

const COST: u64 = 10;

fn scenario(seed: u64) -> Scenario {
    let rng = &mut fastrand::Rng::with_seed(!seed);
    let encodings = [Encoding::RipV2, Encoding::IpxRip, Encoding::IpxSap];
    let styles = [
        ResendStyle::Same,
        ResendStyle::Subset,
        ResendStyle::Renumber,
    ];
    Scenario {
        seed,
        dialect: rng.choice([Dialect::Triggered, Dialect::Demand]).unwrap(),
        encoding: rng.choice(encodings).unwrap(),
        resend_style: rng.choice(styles).unwrap(),
        in_flight: rng.choice([1, 3, 8]).unwrap(),
        routes: rng.choice([3, 26, 60]).unwrap(),
        delay: Some(rng.u64(1..200)),
        loss: rng.choice([0.0, 0.1, 0.3]).unwrap(),
        duration: rng.u64(60..150),
        // The wrap comes after every spoke has been sent a response, and well before the end.
        first_sequence: Some(Sequence(0).minus(rng.u16(10..25))),
        ..Scenario::default()
    }
}

/// The audit may be blamed for any error only because the routers really end well.
fn healthy_circuits(scenario: &Scenario, capture_point: CapturePoint) -> Vec<Circuit> {
    let circuits = run_hub(&Scenario {
        capture_point,
        ..scenario.clone()
    });
    for Circuit { ending, .. } in &circuits {
        assert!(ending.is_settled);
        assert!(
            Side::BOTH
                .iter()
                .all(|&side| ending.wrong_route(side).is_none())
        );
    }
    circuits
}

fn capture(scenario: &Scenario, capture_point: CapturePoint) -> Vec<u8> {
    let circuits = healthy_circuits(scenario, capture_point);
    match capture_point {
        CapturePoint::First => capture_of_circuits(&circuits),
        CapturePoint::Middle | CapturePoint::Second => capture_of_circuits(&circuits[..1]),
    }
}

/// An audit of these circuits has no error, and its replay has the tables of both ends of each.
fn judge(
    hub: Address,
    circuits: &[Circuit],
    place: &str,
    (audit, replay): (Audit, replay::Outcome),
) -> Verdict {
    let verdict = judge_errors(&audit.findings, place, |_| None);
    if !matches!(verdict, Verdict::Right) {
        return verdict;
    }
    let difference = circuits.iter().find_map(|circuit| {
        let [at_hub, at_spoke] = &circuit.ending.held;
        let spoke = circuit.spoke;
        let what = table_difference(&replay, spoke, hub, at_hub)
            .or_else(|| table_difference(&replay, hub, spoke, at_spoke))?;
        Some(format!("captured at {place}: {what}"))
    });
    Verdict::of_routes(difference)
}

fn assert_healthy(name: &str, verdict: fn(&Scenario, Address) -> Verdict) {
    let judge_seed = |seed, tally: &mut Tally| {
        let scenario = scenario(seed);
        let hub = scenario.encoding.address(Side::First);
        tally.count(&scenario, Outcome::RightTables, verdict(&scenario, hub));
    };
    let tally = judge_seeds(name, fewer_seeds(COST), judge_seed);
    tally.assert_no_failure(capture);
    assert_seeds_gave(&tally, &["right tables, triggered", "right tables, demand"]);
}

#[test]
fn the_spokes_share_one_counter_and_it_wraps() {
    for seed in 0..10 {
        let circuits = healthy_circuits(&scenario(seed), CapturePoint::First);
        let mut taken = BTreeSet::new();
        for Circuit { numbers, .. } in &circuits {
            let wraps = |pair: &[Sequence]| pair[0].0.saturating_sub(pair[1].0) > u16::MAX / 2;
            assert!(numbers.windows(2).any(wraps), "seed {seed}");
            // A later lap of the counter may give a number to another spoke.
            let first_lap = numbers.iter().take_while(|number| number.0 > u16::MAX / 2);
            for number in BTreeSet::from_iter(first_lap) {
                assert!(
                    taken.insert(number),
                    "seed {seed}: {number} went to two spokes"
                );
            }
        }
    }
}

#[test]
fn the_capture_at_the_hub_has_no_error_and_every_table() {
    assert_healthy("shared-counter-hub", |scenario, hub| {
        let circuits = healthy_circuits(scenario, CapturePoint::First);
        judge(
            hub,
            &circuits,
            "the hub",
            audit(&capture_of_circuits(&circuits)),
        )
    });
}

#[test]
fn the_capture_at_a_spoke_has_no_error_and_its_tables() {
    assert_healthy("shared-counter-spoke", |scenario, hub| {
        let circuit = &healthy_circuits(scenario, CapturePoint::Second)[..1];
        judge(
            hub,
            circuit,
            "a spoke",
            audit(&capture_of_circuits(circuit)),
        )
    });
}

#[test]
fn both_ends_of_one_circuit_have_no_error_and_its_tables() {
    assert_healthy("shared-counter-both-ends", |scenario, hub| {
        let ends = Side::BOTH.map(|side| healthy_circuits(scenario, CapturePoint::at(side)));
        let captures = ends
            .each_ref()
            .map(|circuits| capture_of_circuits(&circuits[..1]));
        judge(
            hub,
            &ends[Side::Second][..1],
            "both ends",
            audit_both_ends(&captures),
        )
    });
}
