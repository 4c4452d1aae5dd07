//! Kernels that only move entries. None is inlined, so that all fields share one copy.

use alloc::vec::Vec;
use core::ops::Range;

use super::{BLOCK, Element, Right, lanes::Registers};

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
        #[inline(always)]
        || {
            let mut pieces = [[E::ZERO; SIDE]; 64];
            for (first_row, offsets) in (0..).step_by(R::WIDTH).zip(rows.offsets.chunks(R::WIDTH)) {
                for first in (0..columns).step_by(SIDE) {
                    let source = &rows.entries[first..];
                    let last = source.len().checked_sub(SIDE).expect("the rows are too short");
                    for (piece, &offset) in pieces.iter_mut().zip(offsets) {
                        assert!(offset as usize <= last, "the rows are too short");
                        piece.copy_from_slice(&source[offset as usize..][..SIDE]);
                    }
                    let mut vectors = [registers.zero(); SIDE];
                    for (index, vector) in vectors.iter_mut().enumerate() {
                        *vector = registers.load(&pieces.as_flattened()[index * R::WIDTH..]);
                    }
                    for _ in 0..SIDE.ilog2() {
                        let before = vectors;
                        for pair in 0..SIDE / 2 {
                            (vectors[pair], vectors[SIDE / 2 + pair]) =
                                registers.unzip(before[2 * pair], before[2 * pair + 1]);
                        }
                    }
                    for (column, &vector) in (first..).zip(&vectors) {
                        if column < columns {
                            registers.store(&mut target[column * stride + first_row..], vector);
                        }
                    }
                }
            }
        },
    );
}

/// A choice of columns, ascending, as the runs of adjacent ones that fill each vector.
pub struct Selection {
    /// (the run's first lane, the column that lane 0 would have in it)
    runs: Vec<(u32, u32)>,
    /// The first run of each vector, and the end.
    first_runs: Vec<u32>,
    width: usize,
}

impl Selection {
    /// Chooses a column for each place from `first` on. No column may be less than its lane.
    pub fn new(width: usize, first: usize, columns: impl IntoIterator<Item = usize>) -> Self {
        let (mut runs, mut first_runs) = (Vec::<(u32, u32)>::new(), Vec::new());
        for (place, column) in (first..).zip(columns) {
            let (lane, origin) = ((place % width) as u32, (column - place % width) as u32);
            let opens_vector = first_runs.len() <= place / width;
            first_runs.resize(place / width + 1, runs.len() as u32);
            if opens_vector || runs.last().is_some_and(|&(_, last)| last != origin) {
                runs.push((lane, origin));
            }
        }
        first_runs.push(runs.len() as u32);
        Self { runs, first_runs, width }
    }
}

/// Each run is one load, which replaces the lanes from its first on.
#[inline(never)]
pub(super) fn select<E: Element, R: Registers<E>>(
    registers: R,
    (target, stride): (&mut [E], usize),
    rows: Right<E>,
    selection: &Selection,
    places: Range<usize>,
) {
    assert_eq!(selection.width, R::WIDTH);
    let offsets: &[u32; BLOCK] = rows.offsets.try_into().expect("it takes a block of rows");
    registers.enter(
        #[inline(always)]
        || {
            for vector in places.start / R::WIDTH..places.end.div_ceil(R::WIDTH) {
                let mut vectors = [registers.zero(); BLOCK];
                let [first, end] = [vector, vector + 1].map(|index| selection.first_runs[index]);
                for &(lane, origin) in &selection.runs[first as usize..end as usize] {
                    let source = &rows.entries[origin as usize..];
                    let last = source.len().checked_sub(R::WIDTH).expect("the rows are too short");
                    for (vector, &offset) in vectors.iter_mut().zip(offsets) {
                        assert!(offset as usize <= last, "the rows are too short");
                        let run = registers.load(&source[offset as usize..]);
                        *vector = registers.splice(*vector, lane as usize, run);
                    }
                }
                for (row, &entries) in vectors.iter().enumerate() {
                    registers.store(&mut target[row * stride + vector * R::WIDTH..], entries);
                }
            }
        },
    );
}
