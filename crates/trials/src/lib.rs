//! Error patterns and timing, shared by `agcodes bench`, the benchmarks and the tests.
//!
//! This crate is internal: its items change without notice.
#![forbid(unsafe_code)]

mod damage;
mod timing;

pub use damage::{Damage, Pattern, random_symbols};
use rand::SeedableRng;
pub use timing::{Timing, Workload, worst_pattern};

/// The generator behind every trial.
pub type Rng = rand::rngs::Xoshiro256PlusPlus;

/// A generator that gives the same numbers on every machine.
pub fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}
