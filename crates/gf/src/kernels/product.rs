//! The matrix product, blocked for the registers.
//!
//! ```text
//!               terms                 len
//!            ┌─────────┐        ┌──────────────┐        ┌────┬────┬────┐
//!            │         │        │ at offsets[0]│        │tile│    │    │
//!      rows  │  left   │   ×    │ at offsets[1]│   =    ├────┼────┼────┤  target
//!            │         │        │      …       │        │    │    │    │
//!            └─────────┘        └──────────────┘        └────┴────┴────┘
//! ```
//!
//! The rows of the right factor and of the target lie in vectors. Entries of the left factor
//! are read one at a time, so every product is a constant times a vector, which all back ends
//! do well, and the left factor may as well be stored transposed. A *tile* of the target stays
//! in registers while all terms are added to it: each vector loaded serves several rows, and
//! each constant several vectors. The scheme is that of Goto and van de Geijn, *Anatomy of
//! high-performance matrix multiplication*, without the copying.
#![allow(unsafe_code, reason = "the inner loop's bounds are checked once, before it")]

use alloc::vec::Vec;

use super::{
    Element,
    lanes::{Lanes, Registers, Vector},
};

/// A left factor, whose rows or whose columns are `stride` apart.
#[derive(Clone, Copy)]
pub struct Left<'a, E> {
    entries: &'a [E],
    stride: usize,
    by_columns: bool,
}

impl<'a, E> Left<'a, E> {
    /// Stored row after row.
    #[inline]
    pub fn by_rows(entries: &'a [E], stride: usize) -> Self {
        Self { entries, stride, by_columns: false }
    }

    /// Stored column after column.
    #[inline]
    pub fn by_columns(entries: &'a [E], stride: usize) -> Self {
        Self { entries, stride, by_columns: true }
    }
}

/// A right factor, with a row at each of the offsets.
#[derive(Clone, Copy)]
pub struct Right<'a, E> {
    pub(super) entries: &'a [E],
    pub(super) offsets: &'a [u32],
}

impl<'a, E> Right<'a, E> {
    #[inline]
    pub fn new(entries: &'a [E], offsets: &'a [u32]) -> Self {
        Self { entries, offsets }
    }
}

/// The offsets of `count` rows that are `stride` apart.
pub fn row_offsets(count: usize, stride: usize) -> Vec<u32> {
    (0..count).map(|row| (row * stride) as u32).collect()
}

/// Rows that a product writes, each of `len` elements rounded up to whole vectors.
///
/// Rows shorter than a vector may overlap. They are written in order, so each replaces the
/// padding of the one before.
pub struct Target<'a, E> {
    entries: &'a mut [E],
    starts: Starts<'a>,
    rows: usize,
    len: usize,
}

#[derive(Clone, Copy)]
enum Starts<'a> {
    Every(usize),
    At(&'a [u32]),
}

impl<'a, E> Target<'a, E> {
    /// `rows` rows that are `stride` apart.
    #[inline]
    pub fn new(entries: &'a mut [E], stride: usize, rows: usize, len: usize) -> Self {
        Self { entries, starts: Starts::Every(stride), rows, len }
    }

    /// A row at each of the offsets.
    #[inline]
    pub fn at(entries: &'a mut [E], offsets: &'a [u32], len: usize) -> Self {
        Self { entries, starts: Starts::At(offsets), rows: offsets.len(), len }
    }

    #[inline(always)]
    fn starts<const ROWS: usize>(&self, first: usize) -> [usize; ROWS] {
        let mut starts = [0; ROWS];
        match self.starts {
            Starts::Every(stride) => {
                (first..).zip(&mut starts).for_each(|(row, start)| *start = row * stride);
            }
            Starts::At(offsets) => {
                let offsets = &offsets[first..first + ROWS];
                starts
                    .iter_mut()
                    .zip(offsets)
                    .for_each(|(start, &offset)| *start = offset as usize);
            }
        }
        starts
    }
}

/// What becomes of the target's old entries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Old {
    Kept,
    Replaced,
}

/// `target` = `left` · `right`, plus its old entries if they are kept.
pub struct Product<'a, E> {
    pub target: Target<'a, E>,
    pub left: Left<'a, E>,
    pub right: Right<'a, E>,
    pub old: Old,
}

impl<E: Element> Product<'_, E> {
    /// Not inlined, so that arithmetics with the same constants share one copy.
    #[inline(never)]
    pub(super) fn compute<L: Lanes<Element = E>>(&mut self, lanes: &L) {
        // A fixed order of storage leaves the inner loop enough registers for its addresses.
        if self.left.by_columns {
            lanes.registers().enter(
                #[inline(always)]
                || self.strips::<L, true>(lanes),
            );
        } else {
            lanes.registers().enter(
                #[inline(always)]
                || self.strips::<L, false>(lanes),
            );
        }
    }

    /// Columns outermost: a strip of the right factor stays in the first cache for all rows.
    #[inline(always)]
    fn strips<L: Lanes<Element = E>, const BY_COLUMNS: bool>(&mut self, lanes: &L) {
        let end = self.target.len.next_multiple_of(L::WIDTH);
        if self.target.rows == 0 || end == 0 {
            return;
        }
        if let Some(last_term) = self.right.offsets.len().checked_sub(1) {
            let last_row = self.target.rows - 1;
            let (far, near) =
                if BY_COLUMNS { (last_term, last_row) } else { (last_row, last_term) };
            let last_entry = far.saturating_mul(self.left.stride).saturating_add(near);
            let last_offset = self.right.offsets.iter().fold(0, |last, &offset| last.max(offset));
            assert!(last_entry < self.left.entries.len(), "the left factor is too short");
            assert!(
                end.saturating_add(last_offset as usize) <= self.right.entries.len(),
                "the right factor is too short"
            );
        }
        let mut column = 0;
        while L::HAS_SPARE_REGISTERS && end - column >= 4 * L::WIDTH {
            self.strip::<L, BY_COLUMNS, 4>(lanes, column);
            column += 4 * L::WIDTH;
        }
        while end - column >= 2 * L::WIDTH {
            self.strip::<L, BY_COLUMNS, 2>(lanes, column);
            column += 2 * L::WIDTH;
        }
        if column < end {
            self.strip::<L, BY_COLUMNS, 1>(lanes, column);
        }
    }

    /// All rows, in `VECTORS` vectors from this column on.
    #[inline(always)]
    fn strip<L: Lanes<Element = E>, const BY_COLUMNS: bool, const VECTORS: usize>(
        &mut self,
        lanes: &L,
        column: usize,
    ) {
        let mut row = 0;
        while L::HAS_SPARE_REGISTERS && VECTORS == 1 && self.target.rows - row >= 8 {
            self.tile::<L, BY_COLUMNS, 8, 1>(lanes, row, column);
            row += 8;
        }
        while self.target.rows - row >= 4 {
            self.tile::<L, BY_COLUMNS, 4, VECTORS>(lanes, row, column);
            row += 4;
        }
        while row < self.target.rows {
            self.tile::<L, BY_COLUMNS, 1, VECTORS>(lanes, row, column);
            row += 1;
        }
    }

    #[inline(always)]
    fn tile<
        L: Lanes<Element = E>,
        const BY_COLUMNS: bool,
        const ROWS: usize,
        const VECTORS: usize,
    >(
        &mut self,
        lanes: &L,
        row: usize,
        column: usize,
    ) {
        let registers = lanes.registers();
        let mut sums = [[registers.zero(); VECTORS]; ROWS];
        let (terms, mut term) = (self.right.offsets.len(), 0);
        // Two at a time, so that three-way sums can form.
        while L::HAS_SPARE_REGISTERS && term + 2 <= terms {
            self.add_terms::<L, BY_COLUMNS, ROWS, VECTORS, 2>(
                lanes,
                &mut sums,
                (row, column),
                term,
            );
            term += 2;
        }
        while term < terms {
            self.add_terms::<L, BY_COLUMNS, ROWS, VECTORS, 1>(
                lanes,
                &mut sums,
                (row, column),
                term,
            );
            term += 1;
        }
        let (starts, old) = (self.target.starts::<ROWS>(row), self.old);
        let entries = &mut self.target.entries[column..];
        let last = entries.len().checked_sub(VECTORS * L::WIDTH).expect("the target is too short");
        for (sums, start) in sums.iter().zip(starts) {
            assert!(start <= last, "the target is too short");
            let target = &mut entries[start..][..VECTORS * L::WIDTH];
            for (index, &sum) in sums.iter().enumerate() {
                let (target, sum) = (&mut target[index * L::WIDTH..], lanes.settle(sum));
                match old {
                    Old::Kept => registers.store(target, lanes.add(registers.load(target), sum)),
                    Old::Replaced => registers.store(target, sum),
                }
            }
        }
    }

    /// Adds `TERMS` terms from `first` on to the tile with this corner.
    #[inline(always)]
    fn add_terms<
        L: Lanes<Element = E>,
        const BY_COLUMNS: bool,
        const ROWS: usize,
        const VECTORS: usize,
        const TERMS: usize,
    >(
        &self,
        lanes: &L,
        sums: &mut [[Vector<L>; VECTORS]; ROWS],
        (row, column): (usize, usize),
        first: usize,
    ) {
        let (registers, Left { entries, stride, .. }) = (lanes.registers(), self.left);
        let mut vectors = [[registers.zero(); VECTORS]; TERMS];
        for (term, vectors) in (first..).zip(&mut vectors) {
            // SAFETY: `tile` passes terms below the number of offsets. `strips` passes columns
            // within the target's whole vectors, and has checked that every row is that long.
            let source = unsafe {
                let start = *self.right.offsets.get_unchecked(term) as usize + column;
                self.right.entries.get_unchecked(start..start + VECTORS * L::WIDTH)
            };
            for (index, vector) in vectors.iter_mut().enumerate() {
                *vector = registers.load(&source[index * L::WIDTH..]);
            }
        }
        for (row, sums) in (row..).zip(sums) {
            for (term, vectors) in (first..).zip(&vectors) {
                let index = if BY_COLUMNS { term * stride + row } else { row * stride + term };
                // SAFETY: `strip` passes rows of the target, and `strips` has checked the entry
                // of the last row and the last term, which lies furthest on.
                let constant = lanes.constant(unsafe { *entries.get_unchecked(index) });
                for (sum, &vector) in sums.iter_mut().zip(vectors) {
                    *sum = lanes.add(*sum, lanes.unsettled_product(vector, constant));
                }
            }
        }
    }
}
