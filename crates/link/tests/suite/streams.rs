//! `Reader` and `Writer`, and the codes that they accept.

use std::{
    cell::Cell,
    io::{self, Read, Write},
};

use agcodes_link::{Reader, StreamError, Writer, protect, recover};

use crate::{FRAME, FRAME_DATA, LINK, assert_recovers, protected, random_bytes};

#[test]
fn the_stream_does_not_depend_on_how_it_is_written() {
    for length in [FRAME_DATA, 2 * FRAME_DATA - 1, 2 * FRAME_DATA] {
        let data = random_bytes(length, 1);
        let mut writer = Writer::with_name(Vec::new(), "link").unwrap();
        for part in data.chunks(70_001) {
            writer.write_all(part).and_then(|()| writer.flush()).unwrap();
        }
        let stream = writer.finish().unwrap();
        assert!(stream == protected(LINK, &data));
        assert_recovers(&stream, &data);
    }
}

#[test]
fn five_megabytes_grow_by_less_than_17_percent() {
    assert!(protected(LINK, &vec![1; 5_000_000]).len() < 5_850_000);
}

#[cfg(feature = "rayon")]
#[test]
fn any_pool_gives_the_same_stream_even_when_all_its_threads_wait() {
    let data = random_bytes(3 * FRAME_DATA, 2);
    let stream = protected(LINK, &data);
    for threads in [1, 2] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().broadcast(|_| {
            assert!(protected(LINK, &data) == stream);
            assert_recovers(&stream, &data);
        });
    }
}

#[test]
fn small_and_wide_codes_work() {
    let data = random_bytes(9000, 3);
    for code in [
        "reed-muller:q=2,m=5,r=2",
        "klein:G=4P+4Q+4R",
        "suzuki:q=8,improved=5",
        "hermitian:q=16,G=-3P+3700Q",
        "hermitian:q=16,k=3712,shorten=2624",
        "line:q=4096,k=4000",
    ] {
        let mut stream = protected(code, &data);
        stream[3000] ^= 4;
        assert_eq!(assert_recovers(&stream, &data).report().corrected_bits(), 1, "{code}");
    }
}

#[test]
fn a_writer_refuses_what_a_reader_would() {
    for (name, part) in [
        ("hermitian:q=3,k=9", "GF(9)"),
        ("hermitian:q=16,k=100", "at least 128"),
        ("hermitian:q=16,k=3584,shorten=3500", "at least 128"),
        ("hermitian:q=2,k=8", "corrects an error"),
        ("hermitian:q=16,G=P+3900Q", "matrix decoder"),
        ("line:q=256,k=4,points=0+2+4+6+8+10+12+14+16+18+20+22+24+26+28+30+32", "64"),
    ] {
        let by_name = Writer::with_name(io::sink(), name).unwrap_err().to_string();
        let by_code = Writer::new(io::sink(), &name.parse().unwrap()).unwrap_err().to_string();
        assert!(by_name.contains(part) && by_name == by_code, "{name}: {by_name}");
    }
}

#[test]
fn a_reader_stops_before_the_first_lost_byte_and_stays_stopped() {
    let data = random_bytes(20_000, 4);
    let mut stream = protected(LINK, &data);
    stream[5000..12_000].fill(0);
    let (mut reader, mut output) = (Reader::new(&stream[..]).unwrap(), Vec::new());
    let error = reader.read_to_end(&mut output).unwrap_err();
    assert!(matches!(error.downcast(), Ok(StreamError::Damaged(_))));
    assert!(output == data[..4096] && reader.read(&mut [0]).is_err());

    assert!(reader.salvaging().read_to_end(&mut output).is_err());
    assert!(output[12_288..] == data[12_288..]);
}

#[test]
fn an_unfinished_or_failed_stream_is_never_whole() {
    let (data, mut stream) = (vec![9; 2 * FRAME_DATA + 1], Vec::new());
    let mut writer = Writer::with_name(&mut stream, LINK).unwrap();
    writer.write_all(&data).and_then(|()| writer.flush()).unwrap();
    drop(writer);
    assert!(crate::assert_damaged(&stream, &data).is_truncated());

    let mut writer = Writer::with_name(&mut stream[..1000], LINK).unwrap();
    assert!(writer.write_all(&data).and_then(|()| writer.flush()).is_err());
    assert!(writer.finish().unwrap_err().to_string().contains("earlier write"));
}

/// Counts the bytes written to it.
struct Counter<'a>(&'a Cell<usize>);

impl Write for Counter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.set(self.0.get() + bytes.len());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// An empty input that stands for a pause in a live one. When it is read, it copies `written` to
/// `seen`. If `is_announced`, it first fails once with `Interrupted`.
struct Pause<'a> {
    is_announced: bool,
    written: &'a Cell<usize>,
    seen: &'a Cell<usize>,
}

impl Read for Pause<'_> {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        if std::mem::take(&mut self.is_announced) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.seen.set(self.written.get());
        Ok(0)
    }
}

#[cfg(feature = "rayon")]
#[test]
fn frames_are_passed_on_before_the_input_is_waited_for() {
    let data = random_bytes(7 * FRAME_DATA, 5);
    let (stream, code) = (protected(LINK, &data), LINK.parse().unwrap());
    rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap().install(|| {
        let (written, seen) = (&Cell::new(0), &Cell::new(0));
        let pause = |is_announced| Pause { is_announced, written, seen };
        let (before, after) = data.split_at(5 * FRAME_DATA + 1);
        protect(before.chain(pause(false)).chain(after), Counter(written), &code).unwrap();
        assert_eq!((seen.get(), written.take()), (4 * FRAME, 7 * FRAME));

        Writer::new(Counter(written), &code).unwrap().write_all(before).unwrap();
        assert_eq!(written.take(), 4 * FRAME);

        let (before, after) = stream.split_at(4 * FRAME);
        recover(before.chain(pause(true)).chain(after), Counter(written)).unwrap();
        assert_eq!((seen.get(), written.take()), (4 * FRAME_DATA, data.len()));
    });
}
