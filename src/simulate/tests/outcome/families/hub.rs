//! A hub that numbers the responses to all its spokes from one counter.
//!
//! Each spoke has a world of its own, whose first router is the hub. The worlds run in step.

use crate::capture::{LinkType, Timestamp};
use crate::link::Address;
use crate::simulate::line::Datagram;
use crate::simulate::recorder::Recorder;
use crate::simulate::world::World;
use crate::simulate::{Encoding, Ending, Scenario, Side};
use crate::speaker::{Millis, Pdu, Route, SECOND, Timers};
use crate::testing::capture_of;
use crate::wire::{Metric, Sequence};

const HUB: Side = Side::First;
const SPOKE: Side = Side::Second;
/// The routes that each spoke may offer.
const SPOKE_ROUTES: u32 = 3;

/// One spoke's circuit, as the capture point saw it.
pub(super) struct Circuit {
    pub spoke: Address,
    pub ending: Ending,
    /// The numbers of the hub's responses, in the order of sending.
    pub numbers: Vec<Sequence>,
    frames: Vec<(Timestamp, Vec<u8>)>,
}

#[derive(Default)]
struct Tap {
    /// The frame that ends the capture has no datagram.
    seen: Vec<(Timestamp, Vec<u8>, Option<Datagram>)>,
    sent_by_hub: Vec<(Millis, Option<Sequence>)>,
}

struct Hub<'a> {
    worlds: Vec<World<'a>>,
    counter: Sequence,
    now: Millis,
}

impl Recorder for Tap {
    fn on_frame(&mut self, time: Timestamp, frame: &[u8], datagram: Option<&Datagram>) {
        self.seen.push((time, frame.to_vec(), datagram.cloned()));
    }

    fn on_sent(&mut self, from: Side, pdu: &Pdu, time: Millis) {
        if from == HUB {
            self.sent_by_hub.push((time, pdu.sequence()));
        }
    }
}

impl Hub<'_> {
    /// Lends the counter to the hub's router in one world, while that world runs up to now.
    fn catch_up(&mut self, spoke: usize) {
        let world = &mut self.worlds[spoke];
        if let Some(router) = &mut world.routers[HUB] {
            router.core.counter.0 = self.counter;
        }
        world.run_for(self.now - world.now);
        if let Some(router) = &world.routers[HUB] {
            self.counter = router.core.counter.0;
        }
    }

    fn next_event(&self) -> Option<(Millis, usize)> {
        let worlds = self.worlds.iter().enumerate();
        worlds
            .filter_map(|(spoke, world)| Some((world.next_event()?, spoke)))
            .min()
    }

    fn run_for(&mut self, time: Millis) {
        let end = self.now + time;
        while let Some((next, spoke)) = self.next_event().filter(|&(next, _)| next <= end) {
            self.now = next;
            self.catch_up(spoke);
        }
        self.now = end;
        (0..self.worlds.len()).for_each(|spoke| self.catch_up(spoke));
    }

    fn power_on(&mut self, spoke: usize, routes: &[Route], spokes_first: Sequence) {
        let world = &mut self.worlds[spoke];
        world.power_on(SPOKE, &[], spokes_first);
        world.power_on(HUB, routes, self.counter);
        // Powering on has sent one response.
        self.counter = self.counter.plus(1);
        self.catch_up(spoke);
    }

    fn set_route(&mut self, spoke: usize, side: Side, index: u32, metric: Option<Metric>) {
        self.worlds[spoke].set_route(side, index, metric);
        self.catch_up(spoke);
    }

    /// `uncaptured` is the number of further spokes, each of which takes a number at each change.
    fn change_routes(&mut self, scenario: &Scenario, uncaptured: u16, rng: &mut fastrand::Rng) {
        let metric = (rng.u8(..4) > 0).then(|| Metric(rng.u8(1..=12)));
        let index = rng.u32(..scenario.routes);
        for spoke in 0..self.worlds.len() {
            self.set_route(spoke, HUB, index, metric);
        }
        self.counter = self.counter.plus(uncaptured);
        let spoke = rng.usize(..self.worlds.len());
        let index = scenario.routes + spoke as u32 * SPOKE_ROUTES + rng.u32(..SPOKE_ROUTES);
        self.set_route(spoke, SPOKE, index, metric);
    }

    fn play(&mut self, scenario: &Scenario, rng: &mut fastrand::Rng) {
        let route = |index| (scenario.encoding.target(index), Metric(2));
        let routes: Vec<_> = (0..scenario.routes).map(route).collect();
        for spoke in 0..self.worlds.len() {
            self.power_on(spoke, &routes, Sequence(rng.u16(..)));
            self.run_for(rng.u64(..SECOND));
        }
        let uncaptured = rng.choice([0, 0, 50, 2000]).unwrap();
        while self.now < scenario.duration * SECOND {
            self.run_for(rng.u64(100..4 * SECOND));
            self.change_routes(scenario, uncaptured, rng);
        }
        self.worlds
            .iter_mut()
            .for_each(|world| world.is_calm = true);
        self.run_for(2 * Timers::SUGGESTED.database);
        self.worlds.iter_mut().for_each(World::mark_end);
    }
}

/// Runs a hub whose counter starts at the scenario's first number. The seed gives its spokes.
pub(super) fn run_hub(scenario: &Scenario) -> Vec<Circuit> {
    let rng = &mut fastrand::Rng::with_seed(scenario.seed);
    // Each circuit has a seed of its own, and so its own losses.
    let scenarios: Vec<_> = (0..rng.usize(2..=8))
        .map(|_| Scenario {
            seed: rng.u64(..),
            ..scenario.clone()
        })
        .collect();
    let mut taps: Vec<_> = scenarios.iter().map(|_| Tap::default()).collect();
    let circuits = scenarios.iter().zip(&mut taps);
    let mut hub = Hub {
        worlds: circuits
            .map(|(scenario, tap)| World::new(scenario, tap))
            .collect(),
        counter: scenario.first_sequence.expect("a first number"),
        now: 0,
    };
    hub.play(scenario, rng);
    let endings: Vec<_> = hub.worlds.into_iter().map(World::into_ending).collect();
    let circuit = |(index, ending)| Circuit::new(scenario.encoding, &taps, index, ending);
    endings.into_iter().enumerate().map(circuit).collect()
}

impl Circuit {
    /// Gives the spoke an address of its own, and the hub's packets the IP ids of one host.
    fn new(encoding: Encoding, taps: &[Tap], index: usize, ending: Ending) -> Self {
        let hub = encoding.address(HUB);
        let spoke = encoding.host_address(2 + index as u8);
        let readdress = |datagram: &Datagram| match datagram.from {
            HUB => {
                let serial = serial_at_hub(taps, index, datagram);
                encoding.frame(hub, spoke, serial, &datagram.payload)
            }
            SPOKE => encoding.frame(spoke, hub, datagram.serial, &datagram.payload),
        };
        let frames = taps[index].seen.iter().map(|(time, frame, datagram)| {
            (
                *time,
                datagram.as_ref().map_or_else(|| frame.clone(), readdress),
            )
        });
        let sent = taps[index].sent_by_hub.iter();
        Self {
            spoke,
            ending,
            numbers: sent.filter_map(|&(_, number)| number).collect(),
            frames: frames.collect(),
        }
    }
}

/// The packets that the hub had sent on all circuits before this one. Within a millisecond, the circuits take turns.
fn serial_at_hub(taps: &[Tap], circuit: usize, datagram: &Datagram) -> u64 {
    let (sent_at, _) = taps[circuit].sent_by_hub[datagram.serial as usize];
    let others = taps
        .iter()
        .enumerate()
        .filter(|&(other, _)| other != circuit);
    let earlier = others.map(|(other, tap)| {
        tap.sent_by_hub
            .partition_point(|&(time, _)| (time, other) < (sent_at, circuit))
    });
    datagram.serial + earlier.sum::<usize>() as u64
}

/// One capture of all these circuits.
pub(super) fn capture_of_circuits(circuits: &[Circuit]) -> Vec<u8> {
    let mut frames: Vec<_> = circuits
        .iter()
        .flat_map(|circuit| &circuit.frames)
        .collect();
    frames.sort_by_key(|(time, _)| *time);
    let frames = frames.into_iter().map(|(time, data)| (*time, &data[..]));
    capture_of(LinkType::ETHERNET.0, frames)
}
