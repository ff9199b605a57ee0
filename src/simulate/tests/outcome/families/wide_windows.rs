//! RFC 2091 routers with up to 400 responses in flight.

use std::collections::BTreeSet;

use super::super::properties::{judge_both_ends, judge_harm};
use super::super::run::{Run, capture};
use super::super::tally::Tally;
use super::short_line::on_any_short_line;
use super::sized::Family;
use crate::simulate::{CapturePoint, Encoding, ResendStyle, Scenario, Side};

const FAMILY: Family = Family {
    name: "wide-windows",
    scenario,
    cost: 64,
};

fn scenario(seed: u64) -> Scenario {
    let rng = &mut fastrand::Rng::with_seed(!seed);
    // These have the fewest routes in a packet, with IP ids and without, and so fill a window most cheaply.
    let encoding = rng.choice([Encoding::RipV2, Encoding::IpxSap]).unwrap();
    let in_flight = rng.choice([40, 100, 400]).unwrap();
    let packets = in_flight + rng.usize(..40);
    let routers = Scenario {
        seed,
        encoding,
        in_flight,
        routes: (packets * encoding.routes_per_packet()) as u32,
        resend_style: rng
            .choice([ResendStyle::Subset, ResendStyle::Renumber])
            .unwrap(),
        multicast: rng.bool(),
        ..Scenario::default()
    };
    on_any_short_line(routers, rng)
}

#[test]
fn the_table_fills_the_widest_window() {
    let widest = (0..)
        .map(scenario)
        .find(|scenario| scenario.in_flight == 400);
    let run = Run::new(&widest.unwrap(), CapturePoint::First);
    let sendings = &run.history.sendings[Side::First];
    let bursts = sendings.chunk_by(|earlier, later| earlier.time == later.time);
    let numbers = bursts.map(|burst| {
        let numbers = burst.iter().filter_map(|sending| sending.pdu.sequence());
        BTreeSet::from_iter(numbers).len()
    });
    assert_eq!(numbers.max(), Some(400));
}

#[test]
fn a_wrong_table_earns_an_error() {
    FAMILY.assert_harm_is_found();
}

#[test]
fn a_wrong_table_earns_an_error_from_both_ends() {
    FAMILY.assert_harm_is_found_from_both_ends();
}

#[test]
fn right_tables_earn_no_error() {
    FAMILY.assert_health_earns_no_error();
}

#[test]
fn right_tables_earn_no_error_from_both_ends() {
    FAMILY.assert_health_earns_no_error_from_both_ends();
}

#[test]
fn the_receivers_table_is_rebuilt() {
    FAMILY.assert_tables_are_rebuilt();
}

/// On each of these seeds, a late packet leaves a wrong table.
#[track_caller]
fn assert_harm_is_found_on(name: &str, seeds: &[u64], judge: fn(&Scenario, &mut Tally)) {
    let mut tally = Tally::default();
    tally.name = name.into();
    for &seed in seeds {
        judge(&scenario(seed), &mut tally);
    }
    tally.assert_no_failure(capture);
    tally.assert_looked_at(&["wrong table"]);
}

#[test]
fn wrong_tables_that_have_been_missed_earn_an_error() {
    assert_harm_is_found_on("wide-windows-missed", &[34, 56, 68, 93], judge_harm);
}

#[test]
fn wrong_tables_that_have_been_missed_earn_an_error_from_both_ends() {
    assert_harm_is_found_on(
        "wide-windows-missed-both-ends",
        &[33, 46, 56, 68, 71],
        judge_both_ends,
    );
}
