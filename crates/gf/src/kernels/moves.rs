//! Kernels that only move entries. None is inlined, so that all fields share one copy.

use alloc::vec::Vec;
use core::ops::Range;

use super::{BLOCK, Element, Right, lanes::Registers, names, product::row_at};

/// The number of columns that are transposed at a time.
pub const TRANSPOSED_COLUMNS: usize = 16;

/// A vector's worth of rows, 16 entries of each, fill 16 vectors end to end. Splitting all even
/// entries from all odd ones rotates the bits of an entry's index by one. Four rounds thus take
/// `[ row | column ]` to `[ column | row ]`, where each vector is one column.
#[inline(never)]
pub(super) fn transpose<E: Element, R: Registers<E>>(
    registers: R,
    target: &mut [E],
    stride: usize,
    rows: Right<E>,
    columns: usize,
) {
    const SIDE: usize = TRANSPOSED_COLUMNS;
    registers.enter(
        names::Transpose,
        #[inline(always)]
        || {
            for (first_row, offsets) in (0..).step_by(R::WIDTH).zip(rows.offsets.chunks(R::WIDTH)) {
                // Rows past the last repeat the first, and are not stored.
                let mut starts = [offsets[0]; 64];
                starts[..offsets.len()].copy_from_slice(offsets);
                for first in (0..columns).step_by(SIDE) {
                    let source = &rows.entries[first..];
                    // Spelt out, since a loop of this size would go through memory.
                    macro_rules! load {
                        ($($index:literal)*) => {
                            [$(load_pieces(registers, source, &starts, $index)),*]
                        };
                    }
                    let mut vectors = load!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
                    for _ in 0..SIDE.ilog2() {
                        let before = vectors;
                        for pair in 0..SIDE / 2 {
                            (vectors[pair], vectors[SIDE / 2 + pair]) =
                                registers.unzip(before[2 * pair], before[2 * pair + 1]);
                        }
                    }
                    for (column, &vector) in (first..).zip(&vectors) {
                        if column < columns {
                            let target = &mut target[column * stride + first_row..];
                            match offsets.len() == R::WIDTH {
                                true => registers.store(target, vector),
                                false => registers.store_part(&mut target[..offsets.len()], vector),
                            }
                        }
                    }
                }
            }
        },
    );
}

/// Vector `index` of the rows' pieces, laid end to end.
#[inline(always)]
fn load_pieces<E: Element, R: Registers<E>>(
    registers: R,
    source: &[E],
    starts: &[u32; 64],
    index: usize,
) -> R::Vector {
    const SIDE: usize = TRANSPOSED_COLUMNS;
    registers.load_pieces(
        #[inline(always)]
        |lane| {
            let entry = index * R::WIDTH + lane;
            &row_at(source, starts[entry / SIDE], SIDE)[entry % SIDE..]
        },
    )
}

#[inline(never)]
pub(super) fn zip_halves<E: Element, R: Registers<E>>(
    registers: R,
    target: &mut [E],
    source: &[E],
) {
    let (evens, odds) = source[..target.len()].split_at(target.len() / 2);
    let halves = evens.chunks_exact(R::WIDTH).zip(odds.chunks_exact(R::WIDTH));
    registers.enter(
        names::ZipHalves,
        #[inline(always)]
        || {
            for (pair, (even, odd)) in target.chunks_exact_mut(2 * R::WIDTH).zip(halves) {
                let (first, second) = registers.zip(registers.load(even), registers.load(odd));
                registers.store(pair, first);
                registers.store(&mut pair[R::WIDTH..], second);
            }
        },
    );
}

#[inline(never)]
pub(super) fn unzip_to_halves<E: Element, R: Registers<E>>(
    registers: R,
    target: &mut [E],
    source: &[E],
) {
    let (evens, odds) = target[..source.len()].split_at_mut(source.len() / 2);
    let halves = evens.chunks_exact_mut(R::WIDTH).zip(odds.chunks_exact_mut(R::WIDTH));
    registers.enter(
        names::UnzipToHalves,
        #[inline(always)]
        || {
            for (pair, (even, odd)) in source.chunks_exact(2 * R::WIDTH).zip(halves) {
                let vectors =
                    registers.unzip(registers.load(pair), registers.load(&pair[R::WIDTH..]));
                registers.store(even, vectors.0);
                registers.store(odd, vectors.1);
            }
        },
    );
}

/// A choice of columns, as the *windows* of adjacent ones from which each vector is filled.
///
/// A window is one load. Where the back end can permute a vector's lanes, it serves all the
/// columns in it, and otherwise one run without a gap.
pub struct Selection {
    windows: Vec<SourceVector>,
    /// The first window of each vector, and the end.
    first_windows: Vec<usize>,
    /// The end of the columns that the windows reach.
    reach: usize,
}

#[repr(C, align(64))]
struct SourceVector {
    /// For each lane from `first_lane` on, the lane of the window that it takes.
    lanes: [u8; 64],
    first_lane: usize,
    first_column: usize,
}

impl Selection {
    /// Chooses a column for each spot from `first` on. No column may be less than its lane.
    pub(super) fn new<E, R: Registers<E>>(first: usize, columns: &[usize]) -> Self {
        let mut windows = Vec::<SourceVector>::new();
        let mut first_windows = Vec::new();
        for (spot, &column) in (first..).zip(columns) {
            let lane = spot % R::WIDTH;
            let opens_vector = first_windows.len() <= spot / R::WIDTH;
            first_windows.resize(spot / R::WIDTH + 1, windows.len());
            let lane_in = |window: &SourceVector| column.wrapping_sub(window.first_column);
            match windows.last_mut().filter(|_| !opens_vector) {
                Some(last) if lane_in(last) == lane || R::PERMUTES && lane_in(last) < R::WIDTH => {
                    last.lanes[lane] = lane_in(last) as u8;
                }
                _ => {
                    let first_column = if R::PERMUTES { column } else { column - lane };
                    windows.push(SourceVector { lanes: [0; 64], first_lane: lane, first_column });
                }
            }
        }
        first_windows.push(windows.len());
        let reach = windows.iter().map(|window| window.first_column + R::WIDTH).max().unwrap_or(0);
        Self { windows, first_windows, reach }
    }
}

#[inline(never)]
pub(super) fn select<E: Element, R: Registers<E>>(
    registers: R,
    (target, stride): (&mut [E], usize),
    rows: Right<E>,
    selection: &Selection,
    spots: Range<usize>,
) {
    registers.enter(
        names::Select,
        #[inline(always)]
        || {
            for (block, offsets) in rows.offsets.as_chunks::<BLOCK>().0.iter().enumerate() {
                // Slices of equal length share one bounds check.
                let mut sources: [&[E]; BLOCK] = [&[]; BLOCK];
                for (source, &offset) in sources.iter_mut().zip(offsets) {
                    *source = row_at(rows.entries, offset, selection.reach);
                }
                for vector in spots.start / R::WIDTH..spots.end.div_ceil(R::WIDTH) {
                    let mut vectors = [registers.zero(); BLOCK];
                    let windows =
                        selection.first_windows[vector]..selection.first_windows[vector + 1];
                    for SourceVector { lanes, first_lane, first_column } in
                        &selection.windows[windows]
                    {
                        for (vector, source) in vectors.iter_mut().zip(sources) {
                            let window =
                                registers.load(&source[*first_column..first_column + R::WIDTH]);
                            *vector = registers.splice(
                                *vector,
                                *first_lane,
                                registers.permute(window, lanes),
                            );
                        }
                    }
                    let target = &mut target[block * BLOCK * stride + vector * R::WIDTH..];
                    for (row, &entries) in vectors.iter().enumerate() {
                        registers.store(&mut target[row * stride..][..R::WIDTH], entries);
                    }
                }
            }
        },
    );
}
