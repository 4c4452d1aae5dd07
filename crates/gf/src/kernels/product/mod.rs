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

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod narrow;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod packed;
mod tiles;

use alloc::vec::Vec;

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

    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[inline(always)]
    fn entry(&self, row: usize, term: usize) -> E
    where
        E: Copy,
    {
        self.entries
            [if self.by_columns { term * self.stride + row } else { row * self.stride + term }]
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

/// Rows of `len` elements that a product writes. It may write on to the end of their last vector.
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
}

impl Starts<'_> {
    #[inline(always)]
    fn of_rows<const ROWS: usize>(self, first: usize) -> [usize; ROWS] {
        let mut starts = [0; ROWS];
        match self {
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

/// What a product is added to.
#[derive(Clone, Copy)]
pub enum Addend<'a, E> {
    Nothing,
    Target,
    Rows(Right<'a, E>),
}

/// `target` = `addend` + `left` · `right`.
pub struct Product<'a, E> {
    pub target: Target<'a, E>,
    pub left: Left<'a, E>,
    pub right: Right<'a, E>,
    pub addend: Addend<'a, E>,
}

/// The `len` entries from an offset on. In a loop this takes one comparison, not two.
#[inline(always)]
pub(super) fn row_at<E>(entries: &[E], offset: u32, len: usize) -> &[E] {
    let last = entries.len().checked_sub(len).expect("a row is too short");
    assert!(offset as usize <= last, "a row is too short");
    &entries[offset as usize..][..len]
}
