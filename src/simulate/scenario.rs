//! What happens in a run: power-on, route changes, restarts and outages, and a quiet end.

use super::database::Database;
use super::pdu::{Route, Target};
use super::world::{RESPITE, World};
use super::{CapturePoint, Carrier, Fault, Millis, ResendStyle, SECOND};
use crate::capture::Timestamp;
use crate::wire::{Dialect, Metric, Sequence};

/// Destinations that both routers have a route to, so that each holds an alternative.
const SHARED: u32 = 2;
/// Destinations that come and go, beyond those that a router starts with.
const SPARE: u32 = 4;

#[derive(Clone, Debug)]
pub(crate) struct Scenario {
    pub dialect: Dialect,
    pub carrier: Carrier,
    /// The first router's. The second has a quarter as many.
    pub routes: u32,
    /// For how many seconds routes change and the line loses.
    pub duration: u64,
    pub loss: f64,
    pub seed: u64,
    pub resend_style: ResendStyle,
    pub in_flight: usize,
    pub capture_point: CapturePoint,
    pub multicast: bool,
    pub restarts: u32,
    pub outages: u32,
    /// In seconds.
    pub outage_length: u64,
    /// The line recovers before a router gives up, and the run goes on until all is settled.
    pub recovers: bool,
    /// The first router's; by the seed if `None`.
    pub first_sequence: Option<Sequence>,
    pub fault: Option<&'static Fault>,
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            dialect: Dialect::Triggered,
            carrier: Carrier::RipV2,
            routes: 30,
            duration: 120,
            loss: 0.0,
            seed: 1,
            resend_style: ResendStyle::Subset,
            in_flight: 1,
            capture_point: CapturePoint::First,
            multicast: false,
            restarts: 0,
            outages: 0,
            outage_length: 30,
            recovers: true,
            first_sequence: None,
            fault: None,
        }
    }
}

#[derive(Clone, Copy)]
enum Happening {
    Change,
    Restart,
    Outage,
}

impl Scenario {
    /// The destinations that one router may have routes to, the shared ones aside.
    fn own_targets(&self, side: usize) -> std::ops::Range<u32> {
        let second = SHARED + self.routes + SPARE;
        if side == 0 {
            SHARED..second
        } else {
            second..second + self.routes / 4 + SPARE
        }
    }

    /// A destination that is neither router's.
    pub(super) fn first_unused(&self) -> Target {
        Target(self.own_targets(1).end)
    }

    /// Whether every table that the run can lead to fits RFC 1582's 255 fragments.
    pub(crate) fn fits(&self) -> bool {
        let room = self.carrier.routes_a_packet() * if self.fault.is_some() { 252 } else { 254 };
        self.dialect != Dialect::Demand || self.first_unused().0 as usize <= room
    }
}

/// Gives each frame to `capture`. Returns the routes that each router has learned by the end.
pub(crate) fn simulate(
    scenario: &Scenario,
    mut capture: impl FnMut(Timestamp, &[u8]),
) -> [Vec<Route>; 2] {
    let mut world = World::new(scenario, &mut capture);
    let end = scenario.duration * SECOND;
    power_on(&mut world);
    for (time, happening) in plan(scenario, end, &mut world.rng) {
        world.run_for(time.saturating_sub(world.now));
        let side = world.rng.u8(..3).saturating_sub(1).into();
        match happening {
            Happening::Change => change_routes(&mut world, side),
            Happening::Restart => world.restart(side),
            Happening::Outage => {
                world.set_circuit(false);
                world.run_for(scenario.outage_length * SECOND);
                world.set_circuit(true);
                // Outages back to back would be one long one.
                world.run_for(RESPITE);
            }
        }
    }
    world.run_for(end.saturating_sub(world.now));
    if scenario.recovers || scenario.fault.is_some() {
        world.loss = 0.0;
        wind_down(&mut world);
    }
    if let Some(fault) = scenario.fault {
        fault.play(&mut world);
    }
    world.routers.map(|router| {
        router.map_or_else(Vec::new, |router| router.core.database.learned().collect())
    })
}

fn power_on(world: &mut World<'_>) {
    let scenario = world.scenario;
    for side in 0..2 {
        let count = if side == 0 {
            scenario.routes
        } else {
            scenario.routes / 4
        };
        let targets = (0..SHARED)
            .chain(scenario.own_targets(side))
            .take(count as usize);
        let routes: Vec<_> = targets
            .map(|target| (Target(target), any_metric(&mut world.rng)))
            .collect();
        let by_seed = Sequence(world.rng.u16(..30_000));
        let chosen = scenario
            .first_sequence
            .or(scenario.fault.and_then(|fault| fault.first_sequence));
        world.power_on(
            side,
            &routes,
            chosen.filter(|_| side == 0).unwrap_or(by_seed),
        );
        let pause = world.rng.u64(100..2 * SECOND);
        world.run_for(pause);
    }
}

/// Always even, so that a router's own route is never mistaken for its peer's, one hop dearer.
fn any_metric(rng: &mut fastrand::Rng) -> Metric {
    Metric(2 * rng.u8(1..=6))
}

/// Restarts and outages each get a share of the run to themselves.
fn plan(scenario: &Scenario, end: Millis, rng: &mut fastrand::Rng) -> Vec<(Millis, Happening)> {
    let mut upsets = vec![Happening::Restart; scenario.restarts as usize];
    upsets.resize(upsets.len() + scenario.outages as usize, Happening::Outage);
    rng.shuffle(&mut upsets);
    let share = end / (upsets.len() as u64).max(1);
    let mut plan: Vec<_> = upsets
        .into_iter()
        .zip(0..)
        .map(|(upset, index)| (index * share + rng.u64(share / 4..=share / 2), upset))
        .collect();
    let times = std::iter::successors(Some(0), |time| {
        Some(time + rng.u64(SECOND / 2..25 * SECOND))
    });
    plan.extend(
        times
            .skip(1)
            .take_while(|&time| time < end)
            .map(|time| (time, Happening::Change)),
    );
    plan.sort_by_key(|&(time, _)| time);
    plan
}

fn change_routes(world: &mut World<'_>, side: usize) {
    let own = world.scenario.own_targets(side);
    for _ in 0..world.rng.u8(1..=4) {
        // A few destinations flap, as on real networks, so that changes overtake resends.
        let target = match world.rng.u8(..4) {
            0 => world.rng.u32(..SHARED),
            1 => world.rng.u32(own.clone()),
            _ => own.end - world.rng.u32(1..=SPARE),
        };
        let metric = (world.rng.u8(..4) > 0).then(|| any_metric(&mut world.rng));
        world.set_route(side, Target(target), metric);
    }
}

/// Settles everything, and lets aging routes expire while the capture still runs.
pub(super) fn wind_down(world: &mut World<'_>) {
    world.settle();
    let databases = || {
        world
            .routers
            .iter()
            .flatten()
            .map(|router| &router.core.database)
    };
    // A route that was lost on its way, and then by its sender, ages in an observer's table alone.
    if world.has_restarted || !world.scenario.recovers || databases().any(Database::is_aging) {
        let expiry = databases()
            .filter_map(Database::next_expiry)
            .max()
            .unwrap_or(world.now);
        world.run_for(expiry + SECOND - world.now);
        // A capture ends at its last frame, so there must be one after the expiry.
        let target = world.scenario.first_unused();
        let is_offered = world.routers[0]
            .iter()
            .any(|router| router.core.database.local().any(|route| route.0 == target));
        world.set_route(0, target, (!is_offered).then_some(Metric(2)));
        world.settle();
    }
}
