//! Tests of the codec and the streams, as one program so that it is linked once.

mod checked;
mod codec;
#[cfg(feature = "std")]
mod damage;
#[cfg(feature = "std")]
mod format;
mod guesses;
#[cfg(feature = "std")]
mod live;
#[cfg(feature = "std")]
mod salvage;
mod soft;
#[cfg(feature = "std")]
mod stream_checks;
#[cfg(feature = "std")]
mod streams;
#[cfg(feature = "std")]
mod survival;

use rand::{Rng as _, SeedableRng, rngs::Xoshiro256PlusPlus as Rng};
#[cfg(feature = "std")]
use stream_checks::*;

fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

fn random_bytes(length: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; length];
    rng(seed).fill_bytes(&mut bytes);
    bytes
}
