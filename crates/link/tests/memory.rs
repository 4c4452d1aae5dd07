//! The promise that writing or reading a stream takes less than 64 MiB.
//!
//! Each case writes a real stream, damages it, and salvages it, while the global allocator records
//! the peak of the heap over all threads. The peak includes building the code from its name. It
//! leaves out only the test's own copies of the data and the stream, which exist beforehand.
//!
//! The cases do not rely on timing to reach the most frames in flight. The pool's other threads
//! are kept from working until the writer or reader has queued as many frames as it ever will.
//!
//! Run with `--nocapture` to see the figures.

use std::{
    io::{self, Read, Write},
    ops::Range,
    sync::{Arc, Barrier, Mutex, PoisonError},
};

use agcodes_core::Code;
use agcodes_link::{Reader, StreamError, Writer, salvage};
use peak_alloc::PeakAlloc;
use rand::{Rng, SeedableRng, rngs::Xoshiro256PlusPlus};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const MIB: usize = 1 << 20;
/// The number of full frames in each stream. It must exceed the most frames in flight.
const FRAMES: usize = 20;
/// The size of the pool. It exceeds [`FRAMES`], so it never limits the frames in flight.
const THREADS: usize = 32;
// These four are the figures of `docs/stream-format.md`.
const PIECE: usize = 4096;
const CHECKED_PIECE: usize = PIECE + 8;
const MOST_FILLED: usize = 1024;
const SLICE: usize = 1 << 15;

#[test]
fn the_default_code_fits_with_short_and_long_frames() {
    assert_fits("link", 0, 64);
    assert_fits("link", 220_000, 64);
}

/// The first code has large decoders for its length, and fills blocks. The second has the largest
/// tables, and the third has the largest decoder of any Hermitian code.
#[test]
fn the_codes_that_need_most_memory_fit() {
    for name in ["suzuki:q=32,k=32", "line:q=65536,k=64512", "hermitian:q=32,k=28672"] {
        assert_fits(name, 0, 64);
    }
}

#[test]
#[ignore = "takes minutes"]
fn codes_of_every_kind_fit() {
    for (name, run) in [
        ("short", 0),
        ("frame", 0),
        ("strong", 0),
        ("strong", 520_000),
        ("hermitian:q=16,k=128", 0),
        ("hermitian:q=16,k=3072,puncture=800", 0),
        ("hermitian:q=16,G=100P+3000Q", 0),
        ("hermitian:q=32,k=31744", 0),
        ("hermitian:q=32,k=31268", 0),
        ("line:q=4096,k=3072", 0),
        ("line:q=4096,k=3072", 550_000),
        ("line:q=16384,k=15784", 0),
        ("line:q=65536,k=61440", 0),
        ("line:q=2048,k=1800,subfield=2", 0),
        ("norm-trace:q=2,r=6,k=64", 0),
        ("gen-hermitian:q=2,r=6,k=1024", 0),
        ("ggs:q=2,r=5,k=2944", 0),
        ("tower:q=16,level=2,k=3000", 0),
        ("plane:field=1024,eq=y^32+y=x^35,k=64", 0),
        ("suzuki:q=32,G=P+200Q", 0),
        ("suzuki:q=32,k=512", 0),
        ("suzuki:q=32,k=512", 800_000),
        ("suzuki:q=128,k=15784", 0),
        ("suzuki:q=128,k=13384", 0),
    ] {
        assert_fits(name, run, 64);
    }
}

/// The manual names this exception: the tables and a single decoder already take 47 MiB.
#[test]
#[ignore = "takes several seconds"]
fn the_strongest_code_on_the_largest_suzuki_curve_takes_under_80_mib() {
    assert_fits("suzuki:q=128,k=12288", 0, 80);
}

/// Checks that writing and salvaging each take less than `most_mib` MiB, for a stream that uses the
/// code `name` and is made to survive a run of `run` bytes.
fn assert_fits(name: &str, run: usize, most_mib: usize) {
    // The heap is shared by the whole process, so the cases take turns.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);

    // One write takes the data of one full frame. The rest makes the last frame as long as it gets.
    let mut probe = Writer::with_name(io::sink(), name).unwrap().survive(run).unwrap();
    let full_frame = probe.write(&vec![0; 3 * MIB]).unwrap();
    let mut data = vec![0; (FRAMES + 1) * full_frame - 1];
    Xoshiro256PlusPlus::seed_from_u64(1).fill_bytes(&mut data);

    let mut stream = Vec::with_capacity((FRAMES + 1) * 3 * MIB);
    let ((), writing) = peak_of(|| {
        let _gate = Gate::close();
        let mut writer = Writer::with_name(&mut stream, name).unwrap().survive(run).unwrap();
        writer.take_all(&data[..]).unwrap();
        writer.finish().unwrap();
    });

    // Each frame in flight has a decoder of its own, so ruining that many frames puts all to work.
    let frames = frames_of(&stream);
    let in_flight = frames_in_flight(&stream, &frames);
    assert!(in_flight < FRAMES - 1, "{name}: the stream is too short to fill the reader's queue");
    let code = name.parse().unwrap();
    frames[..in_flight].iter().for_each(|frame| ruin_pieces(&mut stream, frame, &code));
    displace(&mut stream, frames.last().unwrap());

    let (result, reading) =
        peak_of(|| salvage(&stream[..], Output { expected: &data, gate: Some(Gate::close()) }));
    let Err(StreamError::Damaged(recovery)) = result else { panic!("{name}: {result:?}") };
    assert!(recovery.has_all_data() && recovery.data_len() == data.len() as u64, "{recovery}");

    let [to_write, to_read] = [writing, reading].map(|bytes| bytes as f64 / MIB as f64);
    let figures = format!(
        "{name}, run {run}: {to_write:.1} MiB to write, {to_read:.1} to read, {in_flight} in flight"
    );
    println!("{figures}");
    assert!(writing.max(reading) < most_mib * MIB, "{figures}");
}

/// The number of frames that a reader takes from `stream` before it hands out its first byte, if no
/// other thread helps it.
fn frames_in_flight(stream: &[u8], frames: &[Frame]) -> usize {
    let mut unread = stream;
    peak_of(|| {
        let _gate = Gate::close();
        Reader::new(&mut unread).unwrap().read_exact(&mut [0]).unwrap();
    });
    frames.iter().filter(|frame| frame.end() <= stream.len() - unread.len()).count()
}

/// Runs `work` in a new pool. Returns its result, and the most bytes by which the heap grew.
fn peak_of<T: Send>(work: impl FnOnce() -> T + Send) -> (T, usize) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(THREADS);
    let measure = |pool: &rayon::ThreadPool| {
        let before = HEAP.current_usage();
        HEAP.reset_peak_usage();
        (pool.install(work), HEAP.peak_usage() - before)
    };
    // A scoped pool joins its threads, so none of them frees memory during the next measurement.
    pool.build_scoped(rayon::ThreadBuilder::run, measure).unwrap()
}

/// Keeps the pool's other threads from taking up any job, until it is dropped.
struct Gate(Arc<Barrier>);

impl Gate {
    fn close() -> Self {
        let barrier = Arc::new(Barrier::new(THREADS));
        for _ in 1..THREADS {
            let barrier = barrier.clone();
            rayon::spawn(move || {
                barrier.wait();
                barrier.wait();
            });
        }
        barrier.wait();
        Self(barrier)
    }
}

impl Drop for Gate {
    fn drop(&mut self) {
        self.0.wait();
    }
}

/// An output that checks the data without storing it. At the first write the reader has queued all
/// the frames that it can. That write opens the gate, so that the frames are mended side by side.
struct Output<'a> {
    expected: &'a [u8],
    gate: Option<Gate>,
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        drop(self.gate.take());
        self.expected = self.expected.strip_prefix(bytes).expect("the data is recovered");
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A frame's position in its stream, and the lengths that its header gives.
struct Frame {
    start: usize,
    header_len: usize,
    data_len: usize,
    body_len: usize,
}

impl Frame {
    fn end(&self) -> usize {
        self.position(self.body_len - 1) + 1 + self.header_len
    }

    /// The position in the stream of the body's byte at `offset`.
    fn position(&self, offset: usize) -> usize {
        self.start + offset + self.header_len * (offset / SLICE + 1)
    }

    /// The range of the stream that the copy of the header before slice `index` occupies.
    fn copy(&self, index: usize) -> Range<usize> {
        let end = self.position(index * SLICE);
        end - self.header_len..end
    }
}

fn frames_of(stream: &[u8]) -> Vec<Frame> {
    let frame_at = |start: usize| {
        let number = |field: Range<usize>| {
            let bytes = stream[start..].get(field)?;
            Some(bytes.iter().rfold(0, |high, &byte| high << 8 | usize::from(byte)))
        };
        let (header_len, data_len, body_len) = (number(10..12)?, number(16..20)?, number(20..24)?);
        Some(Frame { start, header_len, data_len, body_len })
    };
    std::iter::successors(frame_at(0), |frame| frame_at(frame.end())).collect()
}

/// Puts errors into many pieces of a frame, all of them in its first block.
///
/// That block then has more errors than it can correct, so the reader erases the pieces in every
/// block. If the code has room for it, the erasures are more than the distance allows, and the data
/// can be recovered only by filling.
fn ruin_pieces(stream: &mut [u8], frame: &Frame, code: &Code) {
    let (redundancy, bits) = (code.n() - code.k(), code.field().order().ilog2() as usize);
    let pieces = frame.data_len / PIECE;
    let blocks = (frame.body_len - pieces * CHECKED_PIECE) * 8 / (redundancy * bits);
    let erasures = match code.max_erasures() {
        most if most + 50 < redundancy.min(MOST_FILLED) => most + 25,
        most => most * 3 / 4,
    };
    let count = (erasures * blocks * bits / 8 / CHECKED_PIECE).clamp(2, pieces);
    // The pieces are spread over the whole frame. A single run would be mended by another route, on
    // the caller's thread.
    for piece in (0..count).map(|index| index * (pieces - 1) / (count - 1)) {
        let bits_of_piece = 8 * piece * CHECKED_PIECE..8 * (piece + 1) * CHECKED_PIECE;
        let first = bits_of_piece.start.next_multiple_of(blocks * bits);
        for bit in (first..bits_of_piece.end).step_by(blocks * bits) {
            stream[frame.position(bit / 8)] ^= 0x80 >> (bit % 8);
        }
    }
}

/// Damages the stream's last frame, and the input before it, so that the reader's own buffers are
/// at their largest.
fn displace(stream: &mut Vec<u8>, last: &Frame) {
    // The frame loses a byte, and all the inner copies of its header. The reader then holds two
    // readings of the whole body, and a third copy for its trials.
    (1..last.body_len.div_ceil(SLICE)).for_each(|index| stream[last.copy(index)].fill(0));
    stream.remove(last.position(CHECKED_PIECE));

    // Another stream and a gap come before the frame. A salvaging reader keeps up to 8 MiB of such
    // a gap, in case it has to go back to the other stream.
    let mut gap = Writer::with_name(Vec::new(), "short").unwrap().finish().unwrap();
    gap.resize(8 * MIB - SLICE, 0);
    stream.splice(last.start..last.start, gap);
}
