//! Tests of the codec and the streams, as one program so that it is linked once.

mod checked;
mod codec;
mod damage;
mod format;
mod guesses;
mod live;
mod salvage;
mod soft;
mod streams;
mod survival;

use agcodes_link::{Recovery, StreamError, protect, salvage};
use rand::{Rng as _, RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Rng};

const LINK: &str = "hermitian:q=16,k=3584";
/// With the link code: the data in a full frame, and the length of that frame.
const FRAME_DATA: usize = 913_408;
const FRAME: usize = 1_054_712;

fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

fn random_bytes(length: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; length];
    rng(seed).fill_bytes(&mut bytes);
    bytes
}

/// Changes each byte with this probability.
fn scatter(bytes: &mut [u8], rate: f64, rng: &mut Rng) {
    for byte in bytes {
        if rng.random_bool(rate) {
            *byte ^= rng.random_range(1..=255);
        }
    }
}

fn protected(code: &str, data: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    assert_eq!(protect(data, &mut stream, &code.parse().unwrap()).unwrap(), data.len() as u64);
    stream
}

#[track_caller]
fn assert_recovers(stream: &[u8], data: &[u8]) -> Recovery {
    let mut output = Vec::new();
    let recovery = agcodes_link::recover(stream, &mut output).unwrap();
    assert!(output == data);
    recovery
}

/// Checks that salvaging fails, and gives the data with zeros in just the ranges that it names.
#[track_caller]
fn assert_damaged(stream: &[u8], data: &[u8]) -> Recovery {
    let mut output = Vec::new();
    let result = salvage(stream, &mut output);
    let Err(StreamError::Damaged(recovery)) = result else { panic!("{result:?}") };
    let mut expected = data[..recovery.data_len() as usize].to_vec();
    recovery
        .lost()
        .iter()
        .for_each(|lost| expected[lost.start as usize..lost.end as usize].fill(0));
    assert!(output == expected);
    assert!(output.len() == data.len() || recovery.is_truncated());
    *recovery
}
