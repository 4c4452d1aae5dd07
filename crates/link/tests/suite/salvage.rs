//! What a `Recovery` reports about damaged streams, and what salvaging recovers from bad inputs.
#![allow(clippy::single_range_in_vec_init, reason = "lists of ranges")]

use std::{
    io::{self, Cursor, Read, Seek, SeekFrom},
    ops::Range,
};

use agcodes_link::{Reader, Recovery, StreamError, recover, salvage, salvage_file};

use crate::{FRAME, FRAME_DATA, LINK, assert_damaged, assert_recovers, protected, random_bytes};

fn damaged(result: Result<Recovery, StreamError>) -> Recovery {
    let Err(StreamError::Damaged(recovery)) = result else { panic!("{result:?}") };
    *recovery
}

fn salvaged(input: &[u8]) -> (Vec<u8>, Recovery) {
    let mut output = Vec::new();
    let recovery = damaged(salvage(input, &mut output));
    (output, recovery)
}

#[test]
fn ruined_parity_leaves_no_margin_and_says_so() {
    // With its parity zeroed, the block of the short data is within the radius of the zero word.
    // The blocks of the long data are within the radius of no codeword.
    for (data, parity) in
        [(b"hello\n".to_vec(), 270..782), (random_bytes(20_000, 1), 20_296..23_368)]
    {
        let mut stream = protected(LINK, &data);
        stream[parity].fill(0);
        let recovery = assert_recovers(&stream, &data);
        assert_eq!((recovery.report().margin(), recovery.report().corrected_symbols()), (0, 0));
        assert!(recovery.to_string().contains("protection is used up"));
    }
}

#[test]
fn a_loss_leaves_no_margin_though_every_block_is_a_codeword() {
    let data = random_bytes(2 * FRAME_DATA, 2);
    let stream = protected(LINK, &data);
    let mut zeroed = protected(LINK, b"hello\n");
    zeroed[256..782].fill(0);
    for (input, data) in
        [(&stream[FRAME..], &data[..]), (&stream[..FRAME], &data), (&zeroed, b"hello\n")]
    {
        assert_eq!(assert_damaged(input, data).report().margin(), 0);
    }
}

#[test]
fn lost_copies_of_a_header_are_counted() {
    let sent = protected(LINK, b"tiny");
    assert_eq!(assert_recovers(&sent, b"tiny").lost_headers(), 0);
    for start in [0, sent.len() - 256] {
        let mut stream = sent.clone();
        stream[start..start + 256].fill(0);
        assert_eq!(assert_recovers(&stream, b"tiny").lost_headers(), 1);
    }
}

#[test]
fn further_streams_are_named_and_salvaged() {
    let (a, b) = (protected(LINK, b"first"), protected("line:q=256,k=16", b"second"));
    let (end, mut headless) = (a.len() as u64, b.clone());
    headless[..1024].fill(0);
    let cases: [(&[&[u8]], _, Vec<u64>); 7] = [
        (&[&a, &b], "firstsecond", vec![end]),
        (&[&a, &a, &b], "firstfirstsecond", vec![end, 2 * end]),
        (&[&a, b"junk", &b], "firstsecond", vec![end + 4]),
        (&[&a, &vec![0; 9 << 20], &b], "firstsecond", vec![end + (9 << 20)]),
        (&[&a, &headless], "firstsecond", vec![end]),
        (&[&a[..300], &b], "firstsecond", vec![300]),
        (&[&a[..300], &a], "firstfirst", vec![300]),
    ];
    for (parts, data, offsets) in cases {
        let (input, mut first) = (parts.concat(), Vec::new());
        let (output, recovery) = salvaged(&input);
        assert_eq!((&output[..], recovery.further_streams()), (data.as_bytes(), &offsets[..]));
        assert_eq!((recovery.further_data()[0], recovery.is_truncated()), (5, offsets[0] < end));

        let named = damaged(recover(&input[..], &mut first));
        assert_eq!((&first[..], named.further_data()), (&b"first"[..], &[][..]));
        let is_named = named.to_string().contains(&format!("starts at offset {}", offsets[0]));
        assert_eq!(is_named, offsets[0] < 8 << 20, "{named}");
    }
}

#[test]
fn a_stream_with_lost_headers_is_not_taken_for_its_twin() {
    let other = protected(LINK, b"between");
    // The frames have only one or two slices, so that the search for a moved copy of the header
    // reaches the twin, which is a second stream of the same data.
    for (len, lost_copies) in [(5, &[0][..]), (30_000, &[0]), (30_000, &[0, 1]), (30_000, &[1, 2])]
    {
        let data = random_bytes(len, 6);
        let (sound, mut output) = (protected(LINK, &data), Vec::new());
        let mut worn = sound.clone();
        for copy in lost_copies {
            let place = (copy * (256 + (1 << 15))).min(sound.len() - 256);
            worn[place..place + 256].fill(0);
        }
        let offsets = [sound.len(), sound.len() + other.len()].map(|offset| offset as u64);
        for input in [[&sound[..], &other, &worn].concat(), [&worn[..], &other, &sound].concat()] {
            // The output has a fixed size, so a reader that loops forever fails instead of hanging.
            output.resize(2 * len + 7, 0);
            let recovery = damaged(salvage(&input[..], &mut output[..]));
            assert!(output == [&data[..], b"between", &data].concat(), "{len} {lost_copies:?}");
            assert_eq!(recovery.further_streams(), offsets);
            assert_eq!(recovery.lost_headers(), lost_copies.len() as u64);
        }
    }
}

#[test]
fn a_stream_without_its_last_frame_hides_no_other() {
    let data = random_bytes(2 * FRAME_DATA, 3);
    let first = &protected(LINK, &data)[..FRAME];
    let (output, recovery) = salvaged(&[first, &protected(LINK, b"second")].concat());
    assert!(output == [&data[..FRAME_DATA], b"second"].concat() && recovery.is_truncated());

    // Only the input's end shows that the first stream does not continue. By then the reader has
    // discarded the start of this long second stream.
    let (output, recovery) = salvaged(&[first, &protected(LINK, &vec![1; 9 << 20])].concat());
    assert_eq!((output.len(), recovery.further_streams()), (FRAME_DATA, &[FRAME as u64][..]));
    assert!(recovery.to_string().contains("was not read"));
}

#[test]
fn a_stream_in_the_data_or_in_a_burst_is_no_further_stream() {
    let inner = protected(LINK, b"inner");
    let data = [&inner[..], &[1; 2000]].concat();
    let outer = protected(LINK, &data);
    assert_eq!(assert_damaged(&outer[..outer.len() - 300], &data).further_streams(), []);

    let data = random_bytes(2 * FRAME_DATA, 4);
    let stream = protected(LINK, &data);
    let spliced = [&stream[..FRAME], &inner, &stream[FRAME..]].concat();
    assert_eq!(assert_damaged(&spliced, &data).further_streams(), []);
}

#[test]
fn salvaging_searches_past_a_long_ruined_beginning() {
    let data = vec![7; 10 * FRAME_DATA];
    let mut stream = protected(LINK, &data);
    stream[..9 * FRAME].fill(0);
    assert!(matches!(Reader::new(&stream[..]), Err(StreamError::NotAStream)));
    assert_eq!(Reader::for_salvage(&stream[..]).unwrap().code().to_string(), LINK);
    assert_eq!(assert_damaged(&stream, &data).lost(), [0..9 * FRAME_DATA as u64]);
}

/// Fails every read that touches the bad range, as a disk may.
struct Disk {
    bytes: Cursor<Vec<u8>>,
    bad: Range<u64>,
    can_seek: bool,
}

impl Read for Disk {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = self.bytes.position();
        match start < self.bad.end && start + buffer.len() as u64 > self.bad.start {
            true => Err(io::Error::other("bad sector")),
            false => self.bytes.read(buffer),
        }
    }
}

impl Seek for Disk {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        if self.can_seek {
            self.bytes.seek(position)
        } else {
            Err(io::ErrorKind::NotSeekable.into())
        }
    }
}

#[test]
fn a_read_error_costs_only_what_cannot_be_read() {
    let data = random_bytes(3 * FRAME_DATA, 5);
    let stream = protected(LINK, &data);
    let disk = |bad, can_seek| Disk { bytes: Cursor::new(stream.clone()), bad, can_seek };
    let (sectors, mut output) = (1_500_160..1_504_256, Vec::new());

    let recovery = salvage_file(disk(sectors.clone(), true), &mut output).unwrap();
    assert!(output == data && recovery.unreadable() == [sectors.clone()]);

    output.clear();
    let recovery = damaged(salvage_file(disk(1_200_128..1_500_160, true), &mut output));
    assert!(output[1_400_000..] == data[1_400_000..] && recovery.lost().len() == 1);

    // Without seeking, the data is still recovered up to the last slice before the error.
    let outputs = &mut [(); 4].map(|()| Vec::new());
    let recovery = damaged(salvage_file(disk(sectors.clone(), false), &mut outputs[0]));
    assert!(recovery.to_string().contains("bad sector"));
    assert!(matches!(
        salvage(disk(sectors.clone(), true), &mut outputs[1]),
        Err(StreamError::Read(_))
    ));
    assert!(matches!(
        recover(disk(sectors.clone(), true), &mut outputs[2]),
        Err(StreamError::Read(_))
    ));
    assert!(outputs[..3].iter().all(|output| output.starts_with(&data[..1_300_000])));
    assert!(Reader::new(disk(sectors, true)).unwrap().read_to_end(&mut outputs[3]).is_err());
    assert!(outputs[3] == data[..FRAME_DATA]);

    assert!(matches!(salvage_file(disk(0..u64::MAX, true), io::sink()), Err(StreamError::Read(_))));
}
