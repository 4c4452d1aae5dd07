//! A picture's bytes through one noisy channel, in the link code and in Reed-Solomon.
//!
//! Both have the rate 7/8, so they send as many bytes, and meet the very same noise. Each is
//! decoded to its radius and no further.

use agcodes::link::{Codec, Preset};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use serde_json::{Value, json};

use crate::Reply;

/// The data and the length of a block of the link code. Reed-Solomon has 16 blocks in its place.
const DATA: usize = 3584;
const BLOCK: usize = 4096;
const RS_BLOCKS: usize = 16;

/// The bytes of the reply are the picture with no correction, and then as each code delivers it.
pub fn answer(request: &Value, picture: &[u8]) -> Reply {
    if picture.is_empty() || !picture.len().is_multiple_of(DATA) {
        return Err(format!("the picture must be whole blocks of {DATA} bytes").into());
    }
    let number = |key: &str| request[key].as_f64().unwrap_or(0.0);
    let burst = (number("burst") as usize).clamp(1, BLOCK);
    let noise = noise(picture.len() / DATA * BLOCK, number("rate"), burst, number("seed") as u64);
    let depth = if request["interleaved"] == true { RS_BLOCKS } else { 1 };

    let mut pictures: Vec<u8> = picture.to_vec();
    let on_data = noise.chunks(BLOCK).flat_map(|block| &block[..DATA]);
    pictures.iter_mut().zip(on_data).for_each(|(byte, error)| *byte ^= error);
    let mut results = Vec::new();
    for (codec, len) in [
        (Codec::preset(Preset::Link)?, DATA),
        (Codec::preset(Preset::Short)?.interleaved(depth), DATA / RS_BLOCKS * depth),
    ] {
        let (mut codec, mut lost) = (codec, Vec::new());
        let packets = picture.chunks(len).zip(noise.chunks(codec.encoded_len(len)));
        for (index, (data, noise)) in packets.enumerate() {
            let mut packet = codec.encode(data)?;
            packet.iter_mut().zip(noise).for_each(|(byte, error)| *byte ^= error);
            // A packet that is decoded wrongly is as lost as one that is refused.
            if !codec.correct(&mut packet, &[]).is_ok_and(|(found, _)| found == data) {
                lost.push(index);
            }
            pictures.extend(&packet[..len]);
        }
        results.push(json!({ "packetLen": len, "packets": picture.len() / len, "lost": lost }));
    }
    let wrong = noise.iter().filter(|&&error| error != 0).count();
    Ok((json!({ "sent": noise.len(), "wrong": wrong, "codes": results }), pictures))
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
