//! The stored format. Every release must open these samples, which a separate program rebuilt
//! byte for byte from the format's description. Add samples, but never change one.

use std::io::Write;

use agcodes_link::{Codec, Reader, StreamError, Writer, salvage};
use twox_hash::XxHash3_64;

use crate::{LINK, assert_recovers, protected, random_bytes, survival::surviving};

const TEXT: &[u8] = include_bytes!("../data/sample.txt");
const EMPTY: &[u8] = include_bytes!("../data/v1-empty.agc");

#[test]
fn stored_samples_open_and_are_written_alike() {
    let samples: [(&str, &[u8], &[u8]); 4] = [
        (LINK, b"", EMPTY),
        (LINK, TEXT, include_bytes!("../data/v1-link.agc")),
        ("hermitian:q=4,k=32", TEXT, include_bytes!("../data/v1-gf16.agc")),
        (
            "line:q=1024,k=200,shorten=150,puncture=700",
            TEXT,
            include_bytes!("../data/v1-gf1024.agc"),
        ),
    ];
    for (code, data, stream) in samples {
        let recovery = assert_recovers(stream, data);
        assert_eq!((recovery.code(), recovery.report().corrected_symbols()), (code, 0));
        assert!(protected(code, data) == stream, "{code}");
    }
}

#[test]
fn samples_with_extra_blocks_or_flushed_frames_open_and_are_written_alike() {
    let samples: [(&str, usize, &[u8]); 2] = [
        (LINK, 1000, include_bytes!("../data/v2-link.agc")),
        ("klein:G=12Q", 100, include_bytes!("../data/v2-gf8.agc")),
    ];
    for (code, run, stream) in samples {
        assert_eq!(assert_recovers(stream, TEXT).report().corrected_symbols(), 0);
        assert_recovers(&[&stream[..300], &stream[300 + run..]].concat(), TEXT);
        assert!(surviving(code, run, TEXT) == stream, "{code}");
    }
    let flushed = include_bytes!("../data/v1-flushed.agc");
    let mut writer = Writer::with_name(Vec::new(), "short").unwrap();
    for part in TEXT.chunks(40) {
        writer.write_all(part).and_then(|()| writer.end_frame()).unwrap();
    }
    assert!(writer.finish().unwrap() == flushed);
    assert_recovers(flushed, TEXT);
}

#[test]
fn a_stream_of_several_frames_is_pinned() {
    let data: Vec<u8> = (0..2_000_000).map(|i| (i % 251) as u8).collect();
    let stream = protected(LINK, &data);
    assert_eq!((stream.len(), XxHash3_64::oneshot(&stream)), (2_309_064, 0xa6d3_78a9_3b61_e5b5));
    assert_recovers(&stream, &data);
}

/// The empty stream, with `value` written at `offset` in each header. The headers' checksums and
/// parity are computed again, so that the headers read as undamaged.
fn forged(offset: usize, value: &[u8]) -> Vec<u8> {
    let mut codec: Codec = "line:q=256,k=128".parse().unwrap();
    let mut stream = EMPTY.to_vec();
    for copy in stream.chunks_mut(256) {
        let (fields, parity) = copy.split_at_mut(128);
        fields[offset..offset + value.len()].copy_from_slice(value);
        let checksum = XxHash3_64::oneshot(&fields[..120]);
        fields[120..].copy_from_slice(&checksum.to_le_bytes());
        codec.encode_parity(fields, parity).unwrap();
    }
    stream
}

fn refusal(offset: usize, value: &[u8]) -> String {
    let error = Reader::new(&forged(offset, value)[..]).unwrap_err();
    assert!(matches!(error, StreamError::Refused(_) | StreamError::Version(_)), "{error}");
    error.to_string()
}

#[test]
fn forged_values_are_refused() {
    let name = |name: &str| [name.as_bytes(), &[0; 64][name.len()..]].concat();
    for (offset, value, part) in [
        (8, vec![3], "version 3"),
        (8, vec![0], "version 0"),
        (9, vec![3], "flags"),
        (9, vec![0], "frame length"),
        (10, vec![0, 0], "header size"),
        (12, vec![255; 4], "place"),
        (16, vec![255; 4], "data"),
        (20, vec![255; 4], "body"),
        (20, vec![1], "body"),
        (24, vec![255; 8], "offset"),
        (56, vec![255; 64], "family"),
        (56, name("hermitian:q=64,k=250000"), "65536"),
        (56, name("reed-muller:q=2,m=60,r=2"), "1024"),
        (56, name("norm-trace:q=2,r=63,k=1"), "limit"),
        (56, name("line:q=65536,k=9"), "4096"),
        (56, name("line:q=65536,k=60000,points=0-60100"), "4096"),
        (56, name("hermitian:q=3,k=9"), "GF(9)"),
    ] {
        let message = refusal(offset, &value);
        assert!(message.contains(part), "no `{part}` in: {message}");
    }
}

#[test]
fn a_header_that_claims_a_place_of_no_copy_is_found_once() {
    let header = &forged(12, &[7])[..256];
    let input = [&protected(LINK, b"first")[..], &[0; 7], header].concat();
    let result = salvage(&input[..], std::io::sink());
    let Err(StreamError::Damaged(recovery)) = result else { panic!("{result:?}") };
    assert_eq!(recovery.further_streams().len(), 1);
}

#[test]
fn headers_without_their_bodies_cause_little_work() {
    let mut writer = Writer::with_name(Vec::new(), "short").unwrap().survive(600_000).unwrap();
    let mut closing_copies = Vec::new();
    for _ in 0..12 {
        writer.write_all(b"x").and_then(|()| writer.end_frame()).unwrap();
        let frame = std::mem::take(writer.get_mut());
        closing_copies.extend(&frame[frame.len() - 256..]);
    }
    let result = salvage(&closing_copies[..], std::io::sink());
    let Err(StreamError::Damaged(recovery)) = result else { panic!("{result:?}") };
    assert_eq!(recovery.data_len(), 7, "the allowance of two longest bodies covers seven frames");
}

#[test]
fn other_input_is_no_stream() {
    for input in [vec![], vec![0; 5000], random_bytes(100_000, 1), b"_\x89AGCODES".repeat(9000)] {
        assert!(matches!(Reader::new(&input[..]), Err(StreamError::NotAStream)));
    }
    assert!(matches!(Reader::new(std::io::repeat(1)), Err(StreamError::NotAStream)));
}
