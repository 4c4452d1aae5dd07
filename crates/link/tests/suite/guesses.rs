//! Checked packets past the radius.
#![allow(clippy::single_range_in_vec_init, reason = "lists of runs")]

use agcodes_link::Codec;
use rand::{RngExt, seq::index::sample};

use crate::{random_bytes, rng};

fn codecs(name: &str) -> (Codec, Codec) {
    let plain: Codec = name.parse().unwrap();
    (plain.clone().checked(), plain)
}

/// The packet's order is not the word's, and differs with its length.
#[test]
fn a_long_burst_is_mended_anywhere_in_a_packet() {
    let mut rng = rng(1);
    for (name, length, burst, step) in [
        ("link", 3576, 377, 59),
        ("link", 700, 377, 43),
        ("frame", 1080, 249, 31),
        ("short", 100, 28, 5),
        ("hermitian:q=4,k=32", 8, 10, 1),
        ("hermitian:q=8,k=400", 292, 45, 11),
    ] {
        let (mut codec, mut plain) = codecs(name);
        let data = random_bytes(length, 2);
        let sent = codec.encode(&data).unwrap();
        for start in (0..=sent.len() - burst).rev().step_by(step) {
            let mut packet = sent.clone();
            packet[start..start + burst]
                .iter_mut()
                .for_each(|byte| *byte ^= rng.random_range(1..=255));
            assert!(plain.decode(&packet).is_err(), "{name}, {start}");
            let outcome = codec.correct(&mut packet, &[]).map(|(_, report)| report.margin());
            assert!(outcome == Ok(0) && packet == sent, "{name}, {start}: {outcome:?}");
        }
    }
}

/// Most of these runs are within the radius of another codeword, and some have a shorter burst too.
#[test]
fn an_inverted_run_is_mended_though_the_first_guess_is_wrong() {
    let (mut codec, mut plain) = codecs("link");
    for (blocks, depth) in [(1, 1), (3, 1), (3, 3)] {
        (codec, plain) = (codec.interleaved(depth), plain.interleaved(depth));
        let data = random_bytes(blocks * 3584 - 8, 3);
        let sent = codec.encode(&data).unwrap();
        let mut miscorrected = 0;
        for start in (512..1024).step_by(16).chain([513, 600, 703]) {
            let mut packet = sent.clone();
            packet[depth * start..depth * (start + 320)].iter_mut().for_each(|byte| *byte = !*byte);
            miscorrected += usize::from(plain.decode(&packet).is_ok());
            assert!(codec.decode(&packet).is_ok_and(|found| found == data), "{blocks}, {start}");
        }
        assert!(miscorrected > 20, "{miscorrected}");
    }
}

/// A run of whole fibres is explained by every window, so its block has many guesses. The codec
/// keeps them between its attempts, and must not offer them to another block or packet.
#[test]
fn inverted_runs_of_whole_fibres_are_mended_in_each_block_and_packet() {
    let (mut codec, _) = codecs("link");
    let data = random_bytes(2 * 3584 - 8, 3);
    let sent = codec.encode(&data).unwrap();
    let inverted = |runs: &[(usize, usize)]| {
        let mut packet = sent.clone();
        for &(start, length) in runs {
            packet[start..start + length].iter_mut().for_each(|byte| *byte = !*byte);
        }
        packet
    };
    for runs in [&[(0, 368)][..], &[(16, 368)], &[(512, 320), (3584 + 768, 336)]] {
        assert!(codec.decode(&inverted(&[(0, 400)])).is_err());
        assert!(codec.decode(&inverted(runs)).is_ok_and(|found| found == data), "{runs:?}");
    }
}

#[test]
fn erasures_past_the_distance_are_filled_and_checked() {
    let (mut codec, mut plain) = codecs("link");
    let data = random_bytes(3576, 4);
    let mut packet = codec.encode(&data).unwrap();
    let mut erasures = sample(&mut rng(5), 4096, 513).into_vec();
    let other = erasures.pop().unwrap();
    erasures.iter().for_each(|&offset| packet[offset] = 0);
    assert!(plain.decode_with_erasures(&packet, &erasures).is_err());
    assert!(codec.decode_with_erasures(&packet, &erasures).unwrap() == data);
    // With no check left, any word can be filled.
    packet[other] ^= 1;
    let received = packet.clone();
    assert!(codec.correct(&mut packet, &erasures).is_err() && packet == received);
}

#[test]
fn guessing_allocates_nothing() {
    let (mut codec, _) = codecs("link");
    let sent = codec.encode(&random_bytes(3576, 6)).unwrap();
    let noise = random_bytes(4096, 7);
    let erasures = sample(&mut rng(8), 4096, 500).into_vec();
    let mut packet = sent.clone();
    let allocations = allocation_counter::measure(|| {
        for runs in [&[3400..3769][..], &[100..250, 2000..2150]] {
            runs.iter().for_each(|run| packet[run.clone()].copy_from_slice(&noise[run.clone()]));
            codec.correct(&mut packet, &[]).unwrap();
        }
        packet[600..920].iter_mut().for_each(|byte| *byte = !*byte);
        codec.correct(&mut packet, &[7]).unwrap();
        erasures.iter().for_each(|&offset| packet[offset] = 0);
        codec.correct(&mut packet, &erasures).unwrap();
    });
    assert!(packet == sent);
    assert_eq!(allocations.count_total, 0);
}
