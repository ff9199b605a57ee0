//! One RFC 2091 response that arrives after hundreds of later ones.

use super::super::excuses::STALE_RETRANSMISSION;
use super::super::properties::{errors, judge_errors, missed};
use super::super::run::{Outcome, Run};
use super::super::scenarios::any_routers;
use super::super::seeds::{assert_seeds_gave, fewer_seeds, judge_seeds};
use super::super::tally::{Tally, Verdict};
use crate::audit::Audit;
use crate::replay;
use crate::simulate::recorder::Recorder;
use crate::simulate::run::{power_on, run_calm};
use crate::simulate::tests::tables::table_difference;
use crate::simulate::world::World;
use crate::simulate::{CapturePoint, Ending, Implementation, Scenario, Side};
use crate::speaker::{Millis, SECOND};
use crate::testing::{audit, audit_both_ends};
use crate::wire::{Dialect, Metric};

const COST: u64 = 40;
/// The late response is overtaken by at least this many.
const FEWEST_LATER: u32 = 200;
/// Longer than a retransmit timer, and than the time between two of BIRD's updates.
const PAUSE: Millis = 6 * SECOND;

/// RFC 1582 is left out, since it groups its changes and so cannot send hundreds of updates in a minute.
fn scenario(seed: u64) -> Scenario {
    let rng = &mut fastrand::Rng::with_seed(!seed);
    Scenario {
        seed,
        dialect: Dialect::Triggered,
        delay: Some(rng.u64(1..=20)),
        ..any_routers(rng)
    }
}

/// On the other seeds the route stays, so an audit that blames every late packet fails too.
fn withdraws(scenario: &Scenario) -> bool {
    scenario.seed % 4 != 3
}

/// A route's first sending is held back, and its resend gets through. Hundreds of other updates follow.
fn script(scenario: &Scenario, recorder: &mut dyn Recorder) -> Ending {
    let mut world = World::new(scenario, recorder);
    power_on(&mut world);
    world.settle();
    world.run_for(PAUSE);
    let route = scenario.first_unused();
    // The audit takes no packet to be over 60 s late.
    let lateness = world.rng.u64(40 * SECOND..55 * SECOND);
    world.hold_next_response = Some(lateness);
    world.set_route(Side::First, route, Some(Metric(2)));
    world.run_for(PAUSE);
    if withdraws(scenario) {
        world.set_route(Side::First, route, None);
    }
    world.run_for(PAUSE);
    let before = world.rng.u32(FEWEST_LATER..=500);
    send_updates(&mut world, before, Metric(4));
    world.settle();
    // The harm must not be forgotten while further updates follow it.
    let after = world.rng.choice([0, 100]).unwrap();
    send_updates(&mut world, after, Metric(6));
    run_calm(&mut world);
    world.mark_end();
    world.into_ending()
}

/// Makes the first router send this many responses about other routes.
fn send_updates(world: &mut World<'_>, responses: u32, metric: Metric) {
    let first = world.scenario.first_unused() + 1;
    match world.scenario.implementation {
        Implementation::Rfc => {
            for index in first..first + responses {
                world.set_route(Side::First, index, Some(metric));
                world.run_for(world.round_trip() + 5);
            }
        }
        // BIRD's updates are 5 s apart, so only one large update has that many packets.
        Implementation::Bird => {
            let router = world.routers[Side::First].as_ref().unwrap();
            let routes = responses * router.core.routes_per_packet as u32;
            for index in first..first + routes {
                world.set_route(Side::First, index, Some(metric));
            }
        }
    }
}

fn capture(scenario: &Scenario, capture_point: CapturePoint) -> Vec<u8> {
    Run::scripted(script, scenario, capture_point).capture()
}

/// `run` was captured at the receiver.
fn judge(run: &Run, place: &str, (audit, replay): (Audit, replay::Outcome)) -> Verdict {
    let (outcome, trouble) = run.outcome();
    let is_reported = errors(&audit.findings).any(|error| error.rule() == STALE_RETRANSMISSION);
    let verdict = match outcome {
        Outcome::RightTables => judge_errors(&audit.findings, place, |_| None),
        Outcome::WrongTable | Outcome::Stuck if is_reported => Verdict::Right,
        Outcome::WrongTable | Outcome::Stuck => missed(trouble),
    };
    if !matches!(verdict, Verdict::Right) {
        return verdict;
    }
    let sender = run.scenario.encoding.address(Side::First);
    let receiver = run.scenario.encoding.address(Side::Second);
    Verdict::of_routes(table_difference(
        &replay,
        sender,
        receiver,
        &run.ending.held[Side::Second],
    ))
}

fn assert_judged_rightly(name: &str, verdict: fn(&Run) -> Verdict) {
    let judge_seed = |seed, tally: &mut Tally| {
        let run = Run::scripted(script, &scenario(seed), CapturePoint::Second);
        tally.count(&run.scenario, run.outcome().0, verdict(&run));
    };
    let tally = judge_seeds(name, fewer_seeds(COST), judge_seed);
    tally.assert_no_failure(capture);
    assert_seeds_gave(
        &tally,
        &[
            "wrong table, BIRD",
            "wrong table, triggered",
            "right tables",
        ],
    );
}

#[test]
fn the_late_response_follows_hundreds_and_brings_back_only_a_withdrawn_route() {
    for scenario in fewer_seeds(COST).map(scenario) {
        let run = Run::scripted(script, &scenario, CapturePoint::Second);
        let arrivals = run.history.arrivals_from(Side::First);
        let late = arrivals
            .iter()
            .position(|arrival| arrival.overtaken_by().is_some())
            .unwrap();
        let serial = arrivals[late].sending.serial;
        let later = arrivals[..late]
            .iter()
            .filter(|arrival| arrival.sending.serial > serial);
        assert!(later.count() >= FEWEST_LATER as usize, "{scenario:?}");

        let wrong = run.ending.wrong_routes(Side::Second);
        let wrong: Vec<_> = wrong.map(|route| (route.target, route.sent)).collect();
        let target = scenario.encoding.target(scenario.first_unused());
        let withdrawn = withdraws(&scenario).then_some((target, Metric::INFINITY));
        assert_eq!(wrong, withdrawn.as_slice(), "{scenario:?}");
        assert!(run.ending.is_settled, "{scenario:?}");
    }
}

#[test]
fn it_is_an_error_at_the_receiver_only_if_it_brings_back_a_withdrawn_route() {
    assert_judged_rightly("late-packet", |run| {
        judge(run, "the receiver", audit(&run.capture()))
    });
}

#[test]
fn it_is_an_error_from_both_ends_only_if_it_brings_back_a_withdrawn_route() {
    assert_judged_rightly("late-packet-both-ends", |run| {
        let captures = [capture(&run.scenario, CapturePoint::First), run.capture()];
        judge(run, "both ends", audit_both_ends(&captures))
    });
}
