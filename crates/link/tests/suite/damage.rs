//! What a stream survives, and what it reports when it does not.
#![allow(clippy::single_range_in_vec_init, reason = "lists of lost ranges")]

use std::sync::LazyLock;

use agcodes_link::{StreamError, recover};
use rand::RngExt;

use crate::{
    FRAME, FRAME_DATA, LINK, assert_damaged, assert_recovers, protected, random_bytes, rng, scatter,
};

/// The data of four frames: three full ones, and a last one that is one byte longer than full.
static DATA: LazyLock<Vec<u8>> = LazyLock::new(|| random_bytes(4 * FRAME_DATA + 1, 1));
static STREAM: LazyLock<Vec<u8>> = LazyLock::new(|| protected(LINK, &DATA));

fn frame(index: usize) -> &'static [u8] {
    &STREAM[index * FRAME..if index == 3 { STREAM.len() } else { (index + 1) * FRAME }]
}

fn data_of(frame: u64) -> std::ops::Range<u64> {
    frame * FRAME_DATA as u64..(frame + 1) * FRAME_DATA as u64
}

#[test]
fn any_size_survives_three_percent() {
    for (seed, length) in [0, 0, 0, 1, 1, 3576, 3577, 4096, 4097, 100_000].into_iter().enumerate() {
        let data = &DATA[..length];
        let mut stream = protected(LINK, data);
        scatter(&mut stream, 0.03, &mut rng(seed as u64));
        assert_recovers(&stream, data);
    }
}

#[test]
fn a_stronger_code_gets_a_stronger_header() {
    for (name, rate) in [("line:q=256,k=128", 0.15), ("line:q=256,k=16", 0.33)] {
        let mut stream = protected(name, &DATA[..500]);
        scatter(&mut stream, rate, &mut rng(2));
        assert_recovers(&stream, &DATA[..500]);
    }
}

#[test]
fn a_short_stream_takes_the_burst_that_its_one_block_takes() {
    let sent = protected(LINK, b"tiny");
    for start in (0..=sent.len() - 196).step_by(20) {
        let mut stream = sent.clone();
        stream[start..start + 196].fill(0xAA);
        assert_recovers(&stream, b"tiny");
    }
}

#[test]
fn a_megabyte_survives_32_kib_at_either_end() {
    let data = &DATA[..866_000];
    let mut stream = protected(LINK, data);
    assert!(stream.len().abs_diff(1_000_000) < 1000);
    for start in [0, stream.len() - 32_768] {
        let mut stream = stream.clone();
        stream[start..start + 32_768].copy_from_slice(&random_bytes(32_768, 3));
        assert!(assert_recovers(&stream, data).report().margin() >= 60);
    }
    // With both ends zeroed, only the inner copies of the header are left.
    let end = stream.len();
    stream[..16_000].fill(0);
    stream[end - 16_000..].fill(0);
    assert_recovers(&stream, data);
}

#[test]
fn bursts_of_zeros_across_frames_are_survived() {
    let mut stream = STREAM.clone();
    for start in [0, 2 * FRAME - 16_000, stream.len() - 32_768] {
        stream[start..start + 32_768].fill(0);
    }
    assert_recovers(&stream, &DATA);
}

#[test]
fn checksums_turn_a_longer_burst_into_erasures() {
    let mut stream = protected(LINK, &DATA[..100_000]);
    // The frame's 28 blocks correct 5,488 errors, or twice as many erasures. The burst has 8,208
    // bytes, so it is repaired only as erasures.
    stream[256 + 4104..256 + 3 * 4104].fill(0);
    assert_recovers(&stream, &DATA[..100_000]);
}

/// Each of the frame's 256 blocks has 16 bytes of every piece. So 28 lost pieces are about 450
/// erasures in each block, where the distance allows 392.
#[test]
fn more_lost_pieces_than_the_distance_allows_are_filled() {
    let data = &DATA[..FRAME_DATA];
    let sent = protected(LINK, data);
    let without_pieces = |count: usize| {
        let mut stream = sent.clone();
        for piece in (0..count).map(|index| 40 + 5 * index) {
            // A copy of the header stands before each 32 KiB of the body.
            let offsets = (4104 * piece..4104 * (piece + 1)).map(|at| at + 256 * (at / 32768 + 1));
            offsets.for_each(|offset| stream[offset] ^= 1 + (offset % 251) as u8);
        }
        stream
    };
    assert_eq!(assert_recovers(&without_pieces(28), data).report().margin(), 0);
    assert_eq!(assert_damaged(&without_pieces(33), data).lost().len(), 33);
}

#[test]
fn misplaced_headers_do_not_mislead() {
    let data = &DATA[..FRAME_DATA];
    let sent = protected(LINK, data);
    // Each case puts a valid header in a wrong place. It comes from this frame, from another
    // stream, or from a stream that is stored in the data.
    let other = protected(LINK, &DATA[1..200_000]);
    for (start, burst) in [(30_000, &sent[60_000..80_000]), (0, &other[..20_000])] {
        let mut stream = sent.clone();
        stream[start..start + burst.len()].copy_from_slice(burst);
        assert_recovers(&stream, data);
    }
    let twin = protected(LINK, &DATA[1..=FRAME_DATA]);
    assert_recovers(&[&sent[..FRAME - 9000], &twin[FRAME - 9000..]].concat(), data);
    let mut nested = protected(LINK, &other);
    nested[..256].fill(0);
    assert_recovers(&nested, &other);
}

#[test]
fn a_few_dropped_or_inserted_bytes_are_repaired() {
    let mut stream = STREAM.clone();
    stream.drain(2 * FRAME + 500_000..2 * FRAME + 500_007);
    stream.splice(100_000..100_000, [1, 2, 3]);
    assert_recovers(&stream, &DATA);
}

/// The longest frame has 503 blocks, and the manual promises 290 bytes for each.
#[test]
fn the_longest_slip_that_is_promised_is_repaired() {
    let data = &DATA[..1_800_000];
    let sent = protected(LINK, data);
    let longest = 290 * 503;
    for (at, length) in [(100_000, 132_000), (1_700_000, longest)] {
        let mut stream = sent.clone();
        stream.splice(at..at, random_bytes(length, 9));
        assert_recovers(&stream, data);
    }
    let mut stream = sent;
    stream.drain(300..300 + longest);
    assert_recovers(&stream, data);
}

#[test]
fn a_long_run_of_zeros_loses_only_its_own_pieces() {
    let mut stream = protected(LINK, &DATA[..20_000]);
    stream[256 + 4104..256 + 3 * 4104].fill(0);
    assert_eq!(assert_damaged(&stream, &DATA[..20_000]).lost(), [4096..3 * 4096]);

    let mut output = Vec::new();
    assert!(matches!(recover(&stream[..], &mut output), Err(StreamError::Damaged(_))));
    assert!(output == DATA[..4096]);

    // With the whole body zeroed every block is a codeword, so only the checksums show the loss.
    let end = stream.len();
    stream[256..end - 256].fill(0);
    assert_eq!(assert_damaged(&stream, &DATA[..20_000]).lost(), [0..20_000]);
}

#[test]
fn frames_out_of_place_are_caught() {
    let zeros = vec![0; FRAME];
    let [a, b, c, d] = [0, 1, 2, 3].map(frame);
    for (frames, lost, has_stray_bytes) in [
        (&[a, c, b, d][..], vec![data_of(1)], true),
        (&[a, b, b, c, d], vec![], true),
        (&[a, b, d], vec![data_of(2)], false),
        (&[b, c, d], vec![data_of(0)], false),
        (&[&zeros, b, c, d], vec![data_of(0)], true),
        (&[b"lead", a, b, c, d], vec![], true),
        (&[a, b, c, d, b"\0"], vec![], true),
    ] {
        let recovery = assert_damaged(&frames.concat(), &DATA);
        assert_eq!((recovery.lost(), recovery.has_stray_bytes()), (&lost[..], has_stray_bytes));
        assert!(!recovery.is_truncated());
    }
}

#[test]
fn frames_of_another_stream_are_caught_even_if_it_begins_alike() {
    for changed in [0, FRAME_DATA + 5] {
        let mut data = DATA.clone();
        data[changed] ^= 1;
        let other = protected(LINK, &data);
        let stream = [frame(0), frame(1), &other[2 * FRAME..3 * FRAME], frame(3)].concat();
        assert_eq!(assert_damaged(&stream, &DATA).lost(), [data_of(2)]);
    }
}

#[test]
fn another_body_under_this_header_is_caught() {
    let (mut stream, other) = (protected(LINK, b"pay 100"), protected(LINK, b"pay 900"));
    let body = 256..stream.len() - 256;
    stream[body.clone()].copy_from_slice(&other[body]);
    assert_eq!(assert_damaged(&stream, b"pay 100").lost(), [0..7]);
}

#[test]
fn truncation_is_caught_at_any_point() {
    let stream = protected(LINK, b"tiny");
    for length in (1..stream.len()).step_by(13).chain([stream.len() - 1]) {
        assert!(assert_damaged(&stream[..length], b"tiny").is_truncated(), "{length}");
    }
    let all_but_one = assert_damaged(&stream[..stream.len() - 1], b"tiny");
    assert!(all_but_one.to_string().ends_with("all 4 bytes of its data are sound"));
    let at_boundary = assert_damaged(frame(0), &DATA);
    assert_eq!((at_boundary.data_len(), at_boundary.lost()), (FRAME_DATA as u64, &[][..]));
    let within = assert_damaged(&STREAM[..256 + 2 * 4104 + 9], &DATA);
    assert_eq!(within.lost(), [8192..FRAME_DATA as u64]);
}

/// Damages a stream at random, `rounds` times, and checks that no wrong byte is ever handed out.
fn never_wrong(code: &str, length: usize, rounds: usize) {
    let (data, mut rng) = (&DATA[..length], rng(4));
    let sent = protected(code, data);
    for _ in 0..rounds {
        let mut stream = sent.clone();
        let start = rng.random_range(1..stream.len());
        let most = (stream.len() - start).min(1 << rng.random_range(0..22));
        let range = start..start + rng.random_range(0..=most);
        match rng.random_range(0..5) {
            0 => stream[range].fill(0),
            1 => scatter(&mut stream[range], 0.3, &mut rng),
            2 => stream[range.clone()].rotate_left(range.len() / 2),
            3 => drop(stream.splice(start..start, sent[range].iter().copied())),
            _ => drop(stream.drain(range)),
        }
        let mut output = Vec::new();
        match recover(&stream[..], &mut output) {
            Ok(_) => assert!(output == data),
            Err(StreamError::NotAStream) => assert!(start < 8),
            Err(StreamError::Damaged(_)) => {
                assert!(assert_damaged(&stream, data).data_len() >= output.len() as u64)
            }
            Err(other) => panic!("{other}"),
        }
        assert!(data.starts_with(&output));
    }
}

#[test]
fn a_code_that_often_miscorrects_never_gives_wrong_bytes() {
    never_wrong("hermitian:q=2,G=3Q", 9000, 25);
}

#[test]
#[ignore = "takes a minute"]
fn long_streams_never_give_wrong_bytes() {
    never_wrong(LINK, 3 * FRAME_DATA + 77, 150);
}

#[test]
#[ignore = "takes a minute"]
fn long_streams_survive_a_burst_anywhere_and_three_percent() {
    let data = &DATA[..2 * FRAME_DATA + 1];
    let mut sent = protected(LINK, data);
    for start in (0..sent.len() - 32_768).step_by(16_001) {
        let mut stream = sent.clone();
        stream[start..start + 32_768].copy_from_slice(&random_bytes(32_768, start as u64));
        assert_recovers(&stream, data);
    }
    scatter(&mut sent, 0.03, &mut rng(5));
    assert_recovers(&sent, data);
}
