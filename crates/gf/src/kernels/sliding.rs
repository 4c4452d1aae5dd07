//! Elimination against pivot rows that slide, as in the Berlekamp-Massey-Sakata algorithm.
//!
//! It lives among the kernels because its bookkeeping and its arithmetic must share one
//! loop: apart, they cost twice the instructions. At step r, each row whose entry r + 1 is
//! not 0 takes that multiple of its pivot row. Only a window of the row changes at once;
//! the term is noted for the rest.

use super::{Element, Term};

/// The most terms that can wait for one row.
pub const MAX_PENDING: usize = 64;

/// A row's degree, and the terms that it has taken within the window only.
#[derive(Clone, Copy)]
pub struct RowState<E> {
    pub degree: usize,
    pub count: usize,
    pub pending: [Term<E>; MAX_PENDING],
}

/// A pivot row, for the rows whose r − degree is from `lowest` up to `lowest + taken`.
#[derive(Clone, Copy, Default)]
pub struct Pivot {
    pub lowest: usize,
    pub taken: usize,
    /// The row is read from `origin − r` on.
    pub origin: usize,
}

/// Steps on rows, all given from the window's start on.
pub struct Sliding<'a, E> {
    pub at: Cursor,
    pub end: usize,
    pub start: usize,
    pub rows: &'a mut [E],
    pub stride: usize,
    /// The states of the rows at work, which come first.
    pub states: &'a mut [RowState<E>],
    /// Twice over, such that row i has the pivot at `rows − 1 − phase + i`.
    pub pivots: &'a [Pivot],
    pub sources: &'a [E],
}

/// A step, its residue modulo the number of rows, and the row to go on with.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub r: usize,
    pub phase: usize,
    pub row: usize,
}

/// The number of entries in a window, for vectors of this width.
pub const fn window_size(width: usize) -> usize {
    if width > MAX_PENDING / 2 { width } else { MAX_PENDING / 2 }
}

impl<E: Element> RowState<E> {
    pub fn new(degree: usize) -> Self {
        Self { degree, count: 0, pending: [Term::default(); MAX_PENDING] }
    }

    #[inline(always)]
    pub fn note(&mut self, offset: usize, coefficient: E) {
        self.pending[self.count % MAX_PENDING] = Term { offset: offset as u32, coefficient };
        self.count += 1;
    }
}

impl<E: Element> Sliding<'_, E> {
    /// Goes on to the `end`, or to the first row past its pivot's range.
    #[inline(always)]
    pub(super) fn run(&mut self, size: usize, axpy: impl Fn(&mut [E], E, &[E])) -> Cursor {
        let (rows, states, sources) = (&mut *self.rows, &mut *self.states, self.sources);
        let (stride, period, Cursor { mut r, mut phase, mut row }) =
            (self.stride, self.pivots.len() / 2, self.at);
        let lasts = rows.len().checked_sub(size).zip(sources.len().checked_sub(size));
        let (last_window, last_source) = lasts.expect("rows and sources hold a window");
        while r < self.end {
            let (entry, mut target) = ((r + 1 - self.start) % size, row * stride);
            let pivots = &self.pivots[period - 1 - phase..][row..states.len()];
            for (state, pivot) in states[row..].iter_mut().zip(pivots) {
                assert!(target <= last_window);
                let window = &mut rows[target..target + size];
                let coefficient = window[entry];
                if coefficient != E::ZERO {
                    let above_lowest = r.wrapping_sub(state.degree).wrapping_sub(pivot.lowest);
                    if above_lowest < pivot.taken {
                        let source = pivot.origin - r;
                        assert!(source <= last_source);
                        axpy(window, coefficient, &sources[source..source + size]);
                        state.note(source, coefficient);
                    } else if above_lowest as isize >= 0 {
                        return Cursor { r, phase, row: (target as u32 / stride as u32) as usize };
                    } else if r >= state.degree {
                        // Below the lowest pivot the entry has no meaning.
                        window[entry] = E::ZERO;
                    }
                }
                target += stride;
            }
            (r, phase, row) = (r + 1, if phase + 1 == period { 0 } else { phase + 1 }, 0);
        }
        Cursor { r, phase, row }
    }
}
