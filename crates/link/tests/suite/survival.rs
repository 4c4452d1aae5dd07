//! Streams that are made to survive a run, slips in short streams, and the choice of a code by its
//! overhead.

use std::io::Write;

use agcodes_link::{Recovery, StreamError, Writer, code_for_overhead, protect, salvage};
use rand::RngExt;

use crate::{FRAME_DATA, LINK, assert_recovers, protected, random_bytes, rng, scatter};

pub fn surviving(code: &str, run: usize, data: &[u8]) -> Vec<u8> {
    let mut writer = Writer::with_name(Vec::new(), code).unwrap().survive(run).unwrap();
    writer.write_all(data).unwrap();
    writer.finish().unwrap()
}

#[track_caller]
fn assert_has_all_data(stream: &[u8], data: &[u8], context: &str) -> Recovery {
    let mut output = Vec::new();
    let recovery = match salvage(stream, &mut output) {
        Ok(recovery) => recovery,
        Err(StreamError::Damaged(recovery)) => *recovery,
        Err(other) => panic!("{context}: {other}"),
    };
    assert!(recovery.has_all_data() && output == data, "{context}: {recovery}");
    recovery
}

/// Checks that the data survives when a run of `run` bytes is zeroed, overwritten or removed. It
/// tries `places` positions, which include both ends of the stream.
fn check_runs(code: &str, run: usize, data: &[u8], places: usize) {
    let (sent, mut rng) = (surviving(code, run, data), rng(data.len() as u64));
    let last = sent.len() - run;
    let starts = (2..places).map(|_| rng.random_range(0..=last)).chain([0, last]);
    for start in starts {
        for kind in ["zeros", "noise", "gone"] {
            let (mut stream, range) = (sent.clone(), start..start + run);
            match kind {
                "zeros" => stream[range].fill(0),
                "noise" => stream[range].copy_from_slice(&random_bytes(run, start as u64)),
                _ => drop(stream.drain(range)),
            }
            let context = format!("{code}, {} bytes, {run} at {start}: {kind}", data.len());
            let recovery = assert_has_all_data(&stream, data, &context);
            let is_cut = kind == "gone" && start + 8 > last;
            assert!(recovery.is_whole() || is_cut, "{context}: {recovery}");
        }
    }
}

#[test]
fn any_one_run_may_be_lost_however_short_the_data() {
    for length in [0, 1, 100, 4096, 10_000, 33_000, 70_000] {
        check_runs(LINK, 4096, &random_bytes(length, 1), 6);
    }
    check_runs(LINK, 4096, &[0; 20_000], 6);
    check_runs(LINK, 1, b"one", 6);
    check_runs(LINK, 70_000, &random_bytes(150_000, 2), 3);
}

#[test]
fn any_one_run_may_be_lost_with_other_codes() {
    for code in ["short", "frame", "hermitian:q=4,k=32", "klein:G=12Q", "line:q=1024,k=1000"] {
        check_runs(code, 700, &random_bytes(50, 3), 6);
        check_runs(code, 700, &random_bytes(9000, 3), 6);
    }
}

#[test]
#[ignore = "takes minutes"]
fn any_one_run_may_be_lost_at_many_places_and_lengths() {
    for length in [0, 9, 3576, 4097, 12_000, 32_704, 40_000, 66_000, 2 * FRAME_DATA + 5] {
        check_runs(LINK, 4096, &random_bytes(length, 4), 300);
    }
    for code in ["short", "strong", "hermitian:q=16,k=4050", "hermitian:q=2,G=3Q"] {
        for (run, length) in [(512, 100), (4096, 20_000), (40_000, 5), (200_000, 3_000_000)] {
            check_runs(code, run, &random_bytes(length, 5), if length > 20_000 { 8 } else { 60 });
        }
    }
    check_runs(LINK, 1 << 20, &random_bytes(2_500_000, 6), 8);
}

#[test]
fn only_a_frame_that_needs_more_blocks_has_version_2() {
    let data = random_bytes(100_000, 7);
    assert!(surviving(LINK, 4096, &data) == protected(LINK, &data));
    let short = surviving(LINK, 4096, &data[..10_000]);
    assert_eq!((short[8], short.len()), (2, 10_024 + 12 * 512 + 2 * 256));
}

#[test]
fn a_long_run_lengthens_the_frames() {
    let data = random_bytes(3_400_000, 8);
    let mut stream = surviving(LINK, 256 << 10, &data);
    assert!(stream.len() < 4_200_000);
    stream.drain(500_000..500_000 + (256 << 10));
    assert_recovers(&stream, &data);
}

#[test]
fn survive_refuses_what_it_cannot_promise() {
    let writer = |code| Writer::with_name(Vec::new(), code).unwrap();
    let mut begun = writer(LINK);
    begun.write_all(b"x").unwrap();
    for (result, part) in [
        (writer(LINK).survive(usize::MAX), "the limit is 1354496"),
        (writer("hermitian:q=16,k=4090").survive(1), "at least 16"),
        (begun.survive(1), "before the first write"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn a_byte_dropped_anywhere_is_repaired() {
    for (code, length) in [(LINK, 4), (LINK, 3000), (LINK, 10_000), (LINK, 70_000), ("short", 900)]
    {
        let data = random_bytes(length, 9);
        let sent = protected(code, &data);
        // Without one of its last eight bytes, a stream looks cut short.
        for at in (0..sent.len() - 8).step_by(sent.len() / 37).chain([sent.len() - 9]) {
            let mut stream = sent.clone();
            stream.remove(at);
            let context = format!("{code}, {length} bytes, at {at}");
            let recovery = assert_has_all_data(&stream, &data, &context);
            let is_exact = recovery.report().corrected_symbols() <= 2;
            assert!(recovery.is_whole() && is_exact, "{context}: {recovery}");
            assert!(recovery.protection_left() > 0.9, "{context}: {recovery}");
        }
    }
}

#[test]
fn inserted_bytes_and_slips_among_noise_are_repaired() {
    let (data, mut rng) = (random_bytes(20_000, 10), rng(10));
    let sent = protected(LINK, &data);
    for at in (256..sent.len() - 256).step_by(1900) {
        let mut stream = sent.clone();
        stream.splice(at..at, [1, 2, 3]);
        assert_recovers(&stream, &data);
        stream.drain(at..at + 40);
        scatter(&mut stream, 0.02, &mut rng);
        assert_recovers(&stream, &data);
    }
}

#[test]
fn slips_in_several_slices_are_repaired() {
    let data = random_bytes(150_000, 11);
    let mut stream = protected(LINK, &data);
    for at in [140_000, 80_000, 10_000] {
        stream.remove(at);
    }
    assert_recovers(&stream, &data);
}

#[test]
fn the_code_for_an_overhead_is_the_strongest_that_keeps_to_it() {
    let growth = |name: &str| {
        let mut stream = Vec::new();
        protect(&vec![1; 2_200_000][..], &mut stream, &name.parse().unwrap()).unwrap();
        // The first frame is a full one, and its header gives the lengths.
        let number = |at| u32::from_le_bytes(stream[at..at + 4].try_into().unwrap()) as usize;
        let second =
            stream[1..].windows(24).position(|w| w[..8] == stream[..8] && w[12..16] == [0; 4]);
        (second.unwrap() + 1) as f64 / number(16) as f64 - 1.0
    };
    for overhead in [0.011, 0.1, 0.5] {
        let code = code_for_overhead(overhead).unwrap();
        assert!(growth(&code.to_string()) <= overhead, "{code}");
        assert!(growth(&format!("hermitian:q=16,k={}", code.k() - 1)) > overhead, "{code}");
    }
    assert_eq!(code_for_overhead(100.0).unwrap().k(), 128);
    for overhead in [0.01, -1.0, f64::NAN, f64::INFINITY] {
        assert!(code_for_overhead(overhead).unwrap_err().to_string().contains("at least 1.1%"));
    }
}
