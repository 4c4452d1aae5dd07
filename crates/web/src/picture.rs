//! A picture's bytes through one noisy channel, in the link code and in Reed-Solomon.
//!
//! Both have the rate 7/8, so they send as many bytes, and meet the very same noise. Each is
//! decoded to its radius and no further. Each block is decoded on its own, also when it is
//! interleaved with others, so that a block that fails costs only its own bytes.

use std::error::Error;

use agcodes::link::{Codec, Preset};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use serde_json::{Value, json};

use crate::Reply;

/// The data and the length of a block of the link code. Reed-Solomon has 16 blocks in its place.
const DATA: usize = 3584;
const BLOCK: usize = 4096;
const RS_BLOCKS: usize = 16;

/// The bytes of the reply are the picture with no correction, and then for each code the picture
/// that it delivers and a 1 for each byte that it has lost.
pub fn answer(request: &Value, picture: &[u8]) -> Reply {
    if picture.is_empty() || !picture.len().is_multiple_of(DATA) {
        return Err(format!("the picture must be whole blocks of {DATA} bytes").into());
    }
    let number = |key: &str| request[key].as_f64().unwrap_or(0.0);
    let burst = (number("burst") as usize).clamp(1, BLOCK);
    let noise = noise(picture.len() / DATA * BLOCK, number("rate"), burst, number("seed") as u64);
    let depth = if request["interleaved"] == true { RS_BLOCKS } else { 1 };

    let on_data = || noise.chunks(BLOCK).flat_map(|block| &block[..DATA]);
    let mut bytes = Vec::from_iter(picture.iter().zip(on_data()).map(|(byte, error)| byte ^ error));
    let codes = [
        deliver(Preset::Link, 1, (picture, &noise), &mut bytes)?,
        deliver(Preset::Short, depth, (picture, &noise), &mut bytes)?,
    ];
    Ok((json!({ "wrongBytes": weight(on_data()), "codes": codes }), bytes))
}

/// Sends the picture in groups of `depth` blocks, which take the bytes in turn. Appends the picture
/// that arrives and the marks of its lost bytes to `out`, and returns the counts.
fn deliver(
    preset: Preset,
    depth: usize,
    (picture, noise): (&[u8], &[u8]),
    out: &mut Vec<u8>,
) -> Result<Value, Box<dyn Error>> {
    let mut codec = Codec::preset(preset)?;
    let (n, k, radius) = (codec.code().n(), codec.code().k(), codec.code().radius());
    let (mut delivered, mut is_lost) = (vec![0; picture.len()], vec![0; picture.len()]);
    let (blocks, mut lost_blocks, mut most_errors) = (picture.len() / k, 0, 0);
    for block in 0..blocks {
        let (group, turn) = (block / depth, block % depth);
        let offsets = |len: usize| (0..len).map(move |index| (group * len + index) * depth + turn);
        let data = Vec::from_iter(offsets(k).map(|offset| picture[offset]));
        let errors = Vec::from_iter(offsets(n).map(|offset| noise[offset]));
        let mut word = codec.encode(&data)?;
        word.iter_mut().zip(&errors).for_each(|(byte, error)| *byte ^= error);
        // A block that is decoded wrongly is as lost as one that is refused.
        let has_failed = !codec.correct(&mut word, &[]).is_ok_and(|(found, _)| found == data);
        for (offset, byte) in offsets(k).zip(word) {
            (delivered[offset], is_lost[offset]) = (byte, u8::from(has_failed));
        }
        lost_blocks += usize::from(has_failed);
        most_errors = most_errors.max(weight(&errors));
    }
    out.extend(delivered.into_iter().chain(is_lost));
    Ok(json!({
        "blockLength": n,
        "radius": radius,
        "blocks": blocks,
        "lostBlocks": lost_blocks,
        "lostBytes": lost_blocks * k,
        "mostErrors": most_errors,
    }))
}

/// The number of errors that are not 0.
fn weight<'a>(errors: impl IntoIterator<Item = &'a u8>) -> usize {
    errors.into_iter().filter(|&&error| error != 0).count()
}

/// An error for each byte. Bursts of this length start at random, and cover this share on average.
fn noise(len: usize, rate: f64, burst: usize, seed: u64) -> Vec<u8> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let rate = rate.clamp(0.0, 1.0);
    let chance_of_a_start = rate / (rate + (1.0 - rate) * burst as f64);
    let mut left = 0;
    let error = |_| {
        if left == 0 && rng.random_bool(chance_of_a_start) {
            left = burst;
        }
        if left == 0 {
            return 0;
        }
        left -= 1;
        rng.random_range(1..=255)
    };
    (0..len).map(error).collect()
}
