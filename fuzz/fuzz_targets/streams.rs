//! Streams, as raw bytes and as edits of a true stream: an error, or the right bytes.
#![no_main]

use std::sync::LazyLock;

use agcodes::link::{protect, recover, salvage};

static STREAMS: LazyLock<Vec<(Vec<u8>, Vec<u8>)>> = LazyLock::new(|| {
    let cases = [
        ("hermitian:q=16,k=3584", 0),
        ("hermitian:q=16,k=3584", 9000),
        ("hermitian:q=4,k=32", 700),
        ("line:q=512,k=480", 2000),
    ];
    let make = |(name, length): (&str, usize)| {
        let (data, mut stream): (Vec<u8>, _) =
            ((0..length).map(|i| (i * i / 7) as u8).collect(), Vec::new());
        protect(&data[..], &mut stream, &name.parse().unwrap()).unwrap();
        (data, stream)
    };
    cases.map(make).into()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, edits @ ..] = bytes else { return };
    let Some((data, stream)) = STREAMS.get(usize::from(choice % 5)) else {
        return drop(salvage(edits, std::io::sink()));
    };
    let mut stream = stream.clone();
    for &[kind, high, low, size, value] in edits.as_chunks().0.iter().take(12) {
        let start = usize::from(u16::from_be_bytes([high, low])) % (stream.len() + 1);
        let range =
            start..stream.len().min(start + usize::from(size) * (1 + usize::from(kind / 8 % 8)));
        match kind % 8 {
            0 => stream[range].fill(value),
            1 => stream.truncate(start),
            2 => drop(stream.drain(range)),
            3 => stream.extend_from_within(range),
            4 => stream[start..].rotate_left(range.len()),
            _ => stream[range]
                .iter_mut()
                .step_by(1 + usize::from(value % 16))
                .for_each(|byte| *byte ^= value),
        }
    }
    let mut recovered = Vec::new();
    let outcome = recover(&stream[..], &mut recovered);
    assert!(data.starts_with(&recovered) && (outcome.is_err() || recovered == *data));
    drop(salvage(&stream[..], std::io::sink()));
});
