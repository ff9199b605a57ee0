//! The scenario that each seed stands for.

use crate::simulate::{Encoding, Impairments, Implementation, ResendStyle, Scenario};
use crate::wire::{Dialect, Sequence};

/// Each of the three kinds of router gets a third of the seeds.
pub(super) fn any_routers(rng: &mut fastrand::Rng) -> Scenario {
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
pub(super) fn any_scenario(seed: u64) -> Scenario {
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

pub(super) fn orderly_scenario(seed: u64) -> Scenario {
    orderly(&any_scenario(seed))
}

/// The same scenario on a link that neither reorders nor doubles.
pub(super) fn orderly(scenario: &Scenario) -> Scenario {
    Scenario {
        impairments: Impairments {
            jitter: scenario.impairments.jitter,
            ..Impairments::NONE
        },
        ..scenario.clone()
    }
}

/// Only an orderly link can show a false error, so every other seed has one.
pub(super) fn both_ends_scenario(seed: u64) -> Scenario {
    if seed.is_multiple_of(2) {
        any_scenario(seed)
    } else {
        orderly_scenario(seed)
    }
}
