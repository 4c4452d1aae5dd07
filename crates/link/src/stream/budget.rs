//! How many frames may be in flight, so that a writer or a reader stays within 64 MiB.
//!
//! The memory goes to three things: the code's tables, which all frames share; the buffers that a
//! writer or reader has once; and a body and a codec for each frame in flight. The sizes of the
//! tables and of a codec are estimated from the code's parameters. The formulas follow the largest
//! arrays of the decoders, and their constants are fitted to measurements. `tests/memory.rs` checks
//! the outcome on real streams.
//!
//! Here n is the length and r is n − k, both before shortening and puncturing. The curve has genus
//! g and multiplicity a.

use agcodes_core::internal::CodeInternals;

use super::{header::MAX_BODY, mender::MOST_FILLED, scheme::Scheme, window};

const PROMISE: usize = 64 << 20;
/// The bytes of the buffers that a writer has only once, however many frames are in flight: the
/// frame that it holds back, the frame that it is filling, the growth of the last frame, and the
/// buffer of a live writer.
const WRITER_BUFFERS: usize = 4 * MAX_BODY + (1 << 20);
/// The bytes of the buffers that a reader has only once, however many frames are in flight: its
/// window on the input, the second alignment of a body with a slip, the body as it arrived while
/// the mender tries windows of erasures, and the growth of the last frame.
const READER_BUFFERS: usize = window::ROOM + 3 * MAX_BODY;

/// The estimated sizes, in bytes, of what a stream's code needs.
#[derive(Clone, Copy)]
pub struct Budget {
    tables: usize,
    /// The work space of one codec, with its encoder and decoder.
    codec: usize,
    /// The work space that a codec adds when it first solves for more erasures than the distance
    /// allows.
    filling: usize,
    most_jobs: usize,
}

impl Budget {
    pub fn new(scheme: &Scheme) -> Self {
        let code = &scheme.code;
        let (n, r) = (code.parent_length(), code.n() - code.k() + code.cut().puncture);
        let curve = code.curve();
        // A subfield subcode is decoded over the field of its curve.
        let field_size = curve.map_or(code.field(), |curve| curve.field()).order();
        let symbol = if field_size <= 256 { 1 } else { 2 };
        let (points, g, a) = curve.map_or((n, 0, 0), |curve| {
            (curve.points().len(), curve.genus(), curve.semigroup().multiplicity() as usize)
        });
        // The matrix decoder keeps several arrays of n × n symbols in each of the three parts.
        let matrix = if code.may_need_matrix() { n * n } else { 0 };

        // The tables hold the field's products, and the basis functions' values at every point.
        let tables = (1 << 20) + 400 * field_size + symbol * (8 * a * points + 6 * matrix);
        // A codec has a tile of blocks, a few words, and the rows of its eliminations.
        let codec = (64 * n).min(1 << 18) + 16 * n + r * (950 + 2 * g + 44 * a) + 3 * matrix;
        // Solving for those erasures takes a triangular system, and interpolation on the basis
        // functions.
        let most_filled = r.min(MOST_FILLED);
        let filling = match code.max_erasures() < most_filled {
            true => 1100 * most_filled + 2 * a * points,
            false => 0,
        };
        Self {
            tables,
            codec: symbol * codec,
            filling: symbol * (filling + 5 * matrix),
            most_jobs: scheme.most_jobs,
        }
    }

    /// The most frames that a writer may have in flight, if their bodies have `body_len` bytes.
    pub fn frames_to_write(&self, body_len: usize) -> usize {
        self.frames(WRITER_BUFFERS, body_len + self.codec)
    }

    /// The most frames that a reader may have in flight, if their bodies have `body_len` bytes.
    pub fn frames_to_read(&self, body_len: usize) -> usize {
        self.frames(READER_BUFFERS, body_len + self.codec + self.filling)
    }

    /// The number of frames of `per_frame` bytes that fit in 64 MiB beside the tables and
    /// `buffers`, up to `most_jobs`. One frame is always allowed, even if it does not fit.
    fn frames(&self, buffers: usize, per_frame: usize) -> usize {
        (PROMISE.saturating_sub(self.tables + buffers) / per_frame.max(1)).clamp(1, self.most_jobs)
    }
}
