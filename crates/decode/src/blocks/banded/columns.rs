//! The record of which columns of the matrix hold a pivot.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use agcodes_gf::kernels::Element;

use crate::plan::Plan;

/// The pivots found so far. Each public list has an entry for each pivot, by rising column, so the
/// pivots of a band of columns are a slice of it.
pub struct PivotColumns {
    /// A bit for each column, set if the column is not a gap and has no pivot.
    free: Vec<u64>,
    /// The value of `free` before the first pivot is found.
    no_gaps: Vec<u64>,
    /// The column of each pivot.
    pub of_pivots: Vec<u32>,
    /// The lane that each pivot's column has in its SIMD vector.
    pub lanes: Vec<u8>,
    /// The row buffer that holds each pivot's row.
    pub buffers: Vec<u32>,
    /// For each pivot, the offset at which its row buffer starts in `Banded::entries`.
    pub offsets: Vec<u32>,
    /// The *number* of each pivot, which is how many pivots were found before it.
    pub numbers: Vec<u32>,
}

impl PivotColumns {
    pub fn new<E: Element>(plan: &Plan<E>) -> Self {
        let mut no_gaps = vec![0; (plan.known + plan.multiplicity()).div_ceil(64)];
        for column in (0..64 * no_gaps.len()).filter(|&column| plan.checks.module.has(column)) {
            no_gaps[column / 64] |= 1 << (column % 64);
        }
        let list = || Vec::with_capacity(plan.radius);
        Self {
            free: no_gaps.clone(),
            no_gaps,
            of_pivots: list(),
            lanes: Vec::with_capacity(plan.radius),
            buffers: list(),
            offsets: list(),
            numbers: list(),
        }
    }

    pub fn clear(&mut self) {
        self.free.copy_from_slice(&self.no_gaps);
        self.lanes.clear();
        for list in [&mut self.of_pivots, &mut self.buffers, &mut self.offsets, &mut self.numbers] {
            list.clear();
        }
    }

    /// The number of pivots.
    #[inline]
    pub fn rank(&self) -> usize {
        self.of_pivots.len()
    }

    /// The column after the rightmost pivot, or 0 if there is no pivot.
    #[inline]
    pub fn end(&self) -> usize {
        self.of_pivots.last().map_or(0, |&column| column as usize + 1)
    }

    #[inline]
    pub fn is_free(&self, column: usize) -> bool {
        self.free[column / 64] >> (column % 64) & 1 == 1
    }

    /// The first column in a range that is not a gap and has no pivot.
    #[inline]
    pub fn first_free(&self, Range { mut start, end }: Range<usize>) -> Option<usize> {
        while start < end {
            match self.free[start / 64] >> (start % 64) {
                0 => start = (start + 1).next_multiple_of(64),
                bits => {
                    return Some(start + bits.trailing_zeros() as usize).filter(|&free| free < end);
                }
            }
        }
        None
    }

    /// The range of indices, in `of_pivots` and the other lists, of the pivots that lie in
    /// `columns`.
    #[inline]
    pub fn band(&self, columns: Range<usize>) -> Range<usize> {
        self.index_of(columns.start)..self.index_of(columns.end)
    }

    #[inline]
    fn index_of(&self, column: usize) -> usize {
        if column >= self.end() {
            return self.rank();
        }
        self.of_pivots.partition_point(|&pivot| (pivot as usize) < column)
    }

    /// Records a new pivot in `column`, whose row is in the row buffer `buffer`. `width` is the
    /// number of lanes in a vector, and `stride` is the distance between row buffers.
    #[inline]
    pub fn add_pivot(&mut self, column: usize, buffer: usize, width: usize, stride: usize) {
        debug_assert!(self.is_free(column), "a column has one pivot, and a gap none");
        let index = self.index_of(column);
        self.free[column / 64] &= !(1 << (column % 64));
        self.numbers.insert(index, self.rank() as u32);
        self.of_pivots.insert(index, column as u32);
        self.lanes.insert(index, (column & (width - 1)) as u8);
        self.buffers.insert(index, buffer as u32);
        self.offsets.insert(index, (buffer * stride) as u32);
    }
}
