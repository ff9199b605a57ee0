//! Runs a property over the seeds that the environment asks for.

use std::ops::Range;

use super::tally::Tally;

/// Enough for every kind of outcome to occur.
const FEWEST_SEEDS: u64 = 400;

fn seeds() -> Range<u64> {
    let variable = |name| std::env::var(name).map_or(0, |text| text.parse().expect("a number"));
    let first: u64 = variable("TRIG_RIP_FIRST_SEED");
    first..first + FEWEST_SEEDS.max(variable("TRIG_RIP_SEEDS"))
}

/// Spreads the seeds over the cores, and prints the tally.
pub(super) fn judge_seeds(name: &str, judge: fn(u64, &mut Tally)) -> Tally {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let judge_share = |core| {
        let mut tally = Tally::default();
        for seed in seeds().skip(core).step_by(cores) {
            judge(seed, &mut tally);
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
