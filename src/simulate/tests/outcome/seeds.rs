//! Runs a property over the seeds that the environment asks for.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::tally::Tally;

/// Enough for every kind of outcome to occur.
const DEFAULT_SEEDS: u64 = 400;

fn variable(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().expect("a number"))
}

fn count() -> u64 {
    variable("TRIG_RIP_SEEDS").unwrap_or(DEFAULT_SEEDS)
}

pub(super) fn seeds() -> Range<u64> {
    let first = variable("TRIG_RIP_FIRST_SEED").unwrap_or(0);
    first..first + count()
}

/// For a family whose links cost about `cost` times as much as a small one.
pub(super) fn fewer_seeds(cost: u64) -> Range<u64> {
    let first = seeds().start;
    first..first + count().div_ceil(cost)
}

/// Only the default seeds are known to give every kind of outcome, so a run without them need not.
#[track_caller]
pub(super) fn assert_seeds_gave(tally: &Tally, kinds: &[&str]) {
    if seeds().start == 0 && count() >= DEFAULT_SEEDS {
        tally.assert_looked_at(kinds);
    }
}

/// Spreads the seeds over the cores, and prints the tally. A panic ends only its own seed.
pub(super) fn judge_seeds(
    name: &str,
    seeds: Range<u64>,
    judge: impl Fn(u64, &mut Tally) + Sync,
) -> Tally {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let judge_share = &|core| {
        let mut tally = Tally::default();
        for seed in seeds.clone().skip(core).step_by(cores) {
            if catch_unwind(AssertUnwindSafe(|| judge(seed, &mut tally))).is_err() {
                tally.count_panic(seed);
            }
        }
        tally
    };
    let mut total = Tally::default();
    total.name = name.into();
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..cores)
            .map(|core| scope.spawn(move || judge_share(core)))
            .collect();
        for thread in threads {
            total.add(thread.join().unwrap());
        }
    });
    print!("\n{total}");
    total
}
