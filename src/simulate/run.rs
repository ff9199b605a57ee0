//! What happens in a run: power-on, route changes, restarts and outages, and a quiet end.

use super::ending::Ending;
use super::fault::{Act, Fault};
use super::recorder::Recorder;
use super::scenario::{SHARED, SPARE, Scenario};
use super::side::Side;
use super::world::{LOSS_FREE_TIME, World};
use crate::capture::Timestamp;
use crate::speaker::{Database, Implementation, Millis, ResendLimit, SECOND, Timers};
use crate::wire::{Metric, Sequence};

/// Longer than the database timer, and than the time for which a router resends.
const PAST_EVERY_TIMER: Millis = Timers::SUGGESTED.database + 20 * SECOND;

#[derive(Clone, Copy)]
enum Event {
    Change,
    Restart,
    Outage,
}

/// Gives each frame to `capture`.
pub(crate) fn simulate(scenario: &Scenario, mut capture: impl FnMut(Timestamp, &[u8])) -> Ending {
    record(scenario, &mut capture)
}

pub(super) fn record(scenario: &Scenario, recorder: &mut dyn Recorder) -> Ending {
    let mut world = World::new(scenario, recorder);
    let end = scenario.duration * SECOND;
    power_on(&mut world);
    for (time, event) in plan(scenario, end, &mut world.rng) {
        world.run_for(time.saturating_sub(world.now));
        // The first router has more routes, and is picked twice as often.
        let side = match world.rng.u8(..3) {
            0 | 1 => Side::First,
            _ => Side::Second,
        };
        match event {
            Event::Change => change_routes(&mut world, side),
            Event::Restart => world.restart(side),
            Event::Outage => {
                world.circuit_down();
                world.run_for(scenario.outage_length * SECOND);
                world.circuit_up();
                // Outages back to back would be one long one.
                world.run_for(LOSS_FREE_TIME);
            }
        }
    }
    world.run_for(end.saturating_sub(world.now));
    if scenario.is_adverse() {
        if scenario.recovers {
            run_calm(&mut world);
        }
        world.mark_end();
    } else if scenario.recovers || scenario.fault.is_some() {
        world.is_calm = true;
        settle_and_expire(&mut world);
    }
    if let Some(fault) = scenario.fault {
        play(fault, &mut world);
    }
    world.into_ending()
}

pub(super) fn power_on(world: &mut World<'_>) {
    let scenario = world.scenario;
    for side in Side::BOTH {
        let count = if side == Side::First {
            scenario.routes
        } else {
            scenario.routes / 4
        };
        let targets = (0..SHARED)
            .chain(scenario.own_targets(side))
            .take(count as usize);
        let routes: Vec<_> = targets
            .map(|target| (scenario.encoding.target(target), any_metric(&mut world.rng)))
            .collect();
        let by_default = match scenario.implementation {
            Implementation::Rfc => Sequence(world.rng.u16(..30_000)),
            Implementation::Bird => Sequence(0),
        };
        let chosen = scenario
            .first_sequence
            .or(scenario.fault.and_then(|fault| fault.first_sequence));
        world.power_on(
            side,
            &routes,
            chosen.filter(|_| side == Side::First).unwrap_or(by_default),
        );
        let pause = world.rng.u64(100..2 * SECOND);
        world.run_for(pause);
    }
}

/// Always even, so that a router's own route never ties with its peer's, which costs one hop more.
fn any_metric(rng: &mut fastrand::Rng) -> Metric {
    Metric(2 * rng.u8(1..=6))
}

/// Restarts and outages each get a share of the run to themselves.
fn plan(scenario: &Scenario, end: Millis, rng: &mut fastrand::Rng) -> Vec<(Millis, Event)> {
    let mut disruptions = vec![Event::Restart; scenario.restarts as usize];
    disruptions.resize(disruptions.len() + scenario.outages as usize, Event::Outage);
    rng.shuffle(&mut disruptions);
    let share = end / (disruptions.len() as u64).max(1);
    let mut plan: Vec<_> = disruptions
        .into_iter()
        .zip(0..)
        .map(|(disruption, index)| (index * share + rng.u64(share / 4..=share / 2), disruption))
        .collect();
    let times = std::iter::successors(Some(0), |time| {
        Some(time + rng.u64(SECOND / 2..25 * SECOND))
    });
    plan.extend(
        times
            .skip(1)
            .take_while(|&time| time < end)
            .map(|time| (time, Event::Change)),
    );
    plan.sort_by_key(|&(time, _)| time);
    plan
}

fn change_routes(world: &mut World<'_>, side: Side) {
    let own = world.scenario.own_targets(side);
    for _ in 0..world.rng.u8(1..=4) {
        // A few destinations flap, as on real networks, so that changes overtake resends.
        let target = match world.rng.u8(..4) {
            0 => world.rng.u32(..SHARED),
            1 => world.rng.u32(own.clone()),
            _ => own.end - world.rng.u32(1..=SPARE),
        };
        let metric = (world.rng.u8(..4) > 0).then(|| any_metric(&mut world.rng));
        world.set_route(side, target, metric);
    }
}

/// Runs on a line that only delays, until all is settled or a sender is plainly stuck.
pub(super) fn run_calm(world: &mut World<'_>) {
    let scenario = world.scenario;
    let impairments = scenario.impairments;
    let per_packet = world
        .routers
        .iter()
        .flatten()
        .map(|router| router.core.routes_per_packet)
        .min();
    let packets = u64::from(scenario.first_unused()) / per_packet.unwrap_or(1) as u64 + 2;
    // A table may cross several times: after a restart, on request, and back with poisoned reverse.
    let to_send_tables = 5 * packets * (world.round_trip() + 1);
    let limit = impairments.jitter + impairments.reorder_delay + to_send_tables + PAST_EVERY_TIMER;
    world.is_calm = true;
    world.settle_within(limit);
    if world.is_idle() {
        world.run_for(PAST_EVERY_TIMER);
        // Routes that expired meanwhile may have changed what is advertised.
        world.settle_within(limit);
    }
}

/// Settles everything, and lets aging routes expire while the capture still runs.
fn settle_and_expire(world: &mut World<'_>) {
    world.settle();
    let databases = || {
        world
            .routers
            .iter()
            .flatten()
            .map(|router| &router.core.database)
    };
    // After a restart, the capture may show an aging route that the receiver never got.
    if world.has_restarted || !world.scenario.recovers || databases().any(Database::is_aging) {
        let expiry = databases()
            .filter_map(Database::next_expiry)
            .max()
            .unwrap_or(world.now);
        world.run_for(expiry + SECOND - world.now);
        // A capture ends at its last frame, so there must be one after the expiry.
        let unused = world.scenario.first_unused();
        let target = world.scenario.encoding.target(unused);
        let is_offered = world.routers[Side::First]
            .iter()
            .any(|router| router.core.database.local().any(|route| route.0 == target));
        world.set_route(Side::First, unused, (!is_offered).then_some(Metric(2)));
        world.settle();
    }
}

fn play(fault: &Fault, world: &mut World<'_>) {
    let unused = world.scenario.first_unused();
    for act in fault.script {
        let now = world.now;
        let [Some(first), Some(second)] = &mut world.routers else {
            return;
        };
        match *act {
            Act::Offer(metric) => world.set_route(Side::First, unused + 1, Some(Metric(metric))),
            Act::AddRoutes => (0..=first.core.routes_per_packet as u32)
                .for_each(|more| world.set_route(Side::First, unused + 2 + more, Some(Metric(1)))),
            Act::OfferBack => {
                world.set_route(Side::Second, unused + 1, Some(Metric(1)));
                world.settle();
                world.set_route(Side::First, unused + 1, Some(Metric(2)));
            }
            Act::Ask => second.core.ask(now),
            Act::Restart => {
                world.restart(Side::First);
                settle_and_expire(world);
            }
            Act::Renumber(steps) => first.core.counter.0 = first.core.counter.0.plus(steps as u16),
            Act::NeverGiveUp => first.core.resend_limit = ResendLimit::Unlimited,
            Act::Start(damage) => world.injector.start(damage, now),
            Act::Replay => first.core.outbox.extend(world.injector.recorded.clone()),
            Act::Settle => world.settle(),
            Act::Wait(seconds) => world.run_for(seconds * SECOND),
        }
    }
}
