//! Small true streams, damaged and joined: an error, or the right bytes.
//!
//! Random bytes never get past a header's checksum, so the input is a list of edits. The codes are
//! tiny, as each run builds its own, and because they miscorrect often.
#![no_main]

use std::{
    io::{self, Cursor, Read, Seek, SeekFrom, Write},
    ops::Range,
    sync::LazyLock,
};

use agcodes::{
    Codec,
    link::{Recovery, StreamError, Writer, recover, salvage_file},
};
use twox_hash::XxHash3_64;

struct Sample {
    data: Vec<u8>,
    stream: Vec<u8>,
    /// Whether each copy of the header has 256 bytes.
    has_short_headers: bool,
}

static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    // The code, the data's length, and the run to survive.
    let cases = [
        ("line:q=256,k=240", 0, 0),
        ("line:q=256,k=240", 9, 0),
        ("line:q=256,k=250", 4200, 0),
        ("line:q=16,k=12", 60, 0),
        ("hermitian:q=2,G=3Q", 12, 0),
        ("hermitian:q=4,k=48", 100, 0),
        ("line:q=512,k=20,points=0-23", 70, 0),
        ("line:q=256,k=192", 30, 100),
        ("hermitian:q=4,k=32", 5, 40),
    ];
    let make = |(name, length, run): (&str, usize, usize)| {
        // No byte is 0, so that a lost one shows.
        let data: Vec<u8> = (0..length).map(|i| ((i * i / 7 + length) % 255 + 1) as u8).collect();
        let mut writer = Writer::with_name(Vec::new(), name).unwrap().survive(run).unwrap();
        writer.write_all(&data).unwrap();
        let stream = writer.finish().unwrap();
        Sample { has_short_headers: stream[10..12] == [0, 1], data, stream }
    };
    cases.map(make).into()
});

/// Changes one byte of a header's fields, and makes that copy valid again.
fn forge(copy: &mut [u8], offset: usize, value: u8) {
    static CODEC: LazyLock<Codec> = LazyLock::new(|| "line:q=256,k=128".parse().unwrap());
    let (fields, parity) = copy.split_at_mut(128);
    fields[offset] = value;
    let checksum = XxHash3_64::oneshot(&fields[..120]);
    fields[120..].copy_from_slice(&checksum.to_le_bytes());
    CODEC.clone().encode_parity(fields, parity).unwrap();
}

/// Fails the reads that touch a range.
struct Disk<'a>(Cursor<&'a [u8]>, Range<u64>);

impl Read for Disk<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = self.0.position();
        let is_bad = start.max(self.1.start) < self.1.end.min(start + buffer.len() as u64);
        if is_bad { Err(io::Error::other("bad sector")) } else { self.0.read(buffer) }
    }
}

impl Seek for Disk<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}

/// Each stream's part of the output must be some sample's data, with zeros in just the ranges named.
fn check_salvaged(output: &[u8], recovery: &Recovery) {
    assert_eq!(output.len() as u64, recovery.data_len());
    let is_lost = |at: u64| recovery.lost().iter().any(|range| range.contains(&at));
    let edges = [&[0], recovery.further_data(), &[recovery.data_len()]].concat();
    for part in edges.windows(2) {
        let is_from = |Sample { data, .. }: &Sample| {
            let expected =
                (part[0]..).zip(data).map(|(at, &byte)| if is_lost(at) { 0 } else { byte });
            expected.eq(output[part[0] as usize..part[1] as usize].iter().copied())
        };
        assert!(SAMPLES.iter().any(is_from), "{recovery}");
    }
    assert!(recovery.lost().is_empty() || recovery.report().margin() == 0);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, edits @ ..] = bytes else { return };
    let sample = |choice: u8| &SAMPLES[usize::from(choice) % SAMPLES.len()];
    let (first, mut bad) = (sample(*choice), 0..0);
    let (mut stream, mut is_mixed, mut is_forged) = (first.stream.clone(), false, false);
    for &[kind, high, low, size, value] in edits.as_chunks().0.iter().take(8) {
        let start = usize::from(u16::from_be_bytes([high, low])) % (stream.len() + 1);
        let range =
            start..stream.len().min(start + usize::from(size) * (1 + usize::from(kind / 32)));
        match kind % 16 {
            0 => stream[range].fill(value),
            1 => stream.truncate(start),
            2 => drop(stream.drain(range)),
            3 => stream.extend_from_within(range),
            4 => stream[start..].rotate_left(range.len()),
            5 => drop(stream.splice(start..start, vec![value; size.into()])),
            6 => bad = range.start as u64..range.end as u64,
            7 | 8 => {
                let place = if kind % 16 == 7 { range } else { stream.len()..stream.len() };
                drop(stream.splice(place, sample(value).stream.iter().copied()));
                is_mixed = true;
            }
            // Not the name, which has a target of its own, nor the high bytes of the lengths and the
            // offset, which call for megabytes of work.
            9 if first.has_short_headers && stream.len() >= 256 => {
                let offsets =
                    [8, 9, 10, 11, 12, 13, 15, 16, 17, 19, 20, 21, 23, 24, 25, 31, 32, 40, 48];
                let at = if high % 2 == 0 { 0 } else { stream.len() - 256 };
                forge(&mut stream[at..at + 256], offsets[usize::from(size) % offsets.len()], value);
                is_forged = true;
            }
            _ => stream[range]
                .iter_mut()
                .step_by(1 + usize::from(value % 16))
                .for_each(|byte| *byte ^= value),
        }
    }
    let mut output = Vec::new();
    if choice & 0x80 == 0 {
        let is_whole = recover(&stream[..], &mut output).is_ok();
        let is_right =
            |data: &[u8]| if is_whole { output == data } else { data.starts_with(&output) };
        assert!(
            is_right(&first.data)
                || is_mixed && SAMPLES.iter().any(|other| is_right(&other.data))
                || is_forged
        );
        return;
    }
    match salvage_file(Disk(Cursor::new(&stream), bad), &mut output) {
        _ if is_forged => {}
        Ok(recovery) => check_salvaged(&output, &recovery),
        Err(StreamError::Damaged(recovery)) => check_salvaged(&output, &recovery),
        Err(_) => assert!(output.is_empty()),
    }
});
