//! The product's inner loops for any arithmetic: constants times whole vectors.
#![allow(unsafe_code, reason = "the left factor's bounds are checked once, before the loops")]

use super::{Addend, Left, Product, row_at};
use crate::kernels::{
    BLOCK, Element,
    lanes::{Lanes, Registers, Vector},
    names,
};

impl<E: Element> Product<'_, E> {
    /// Computes the columns from `first` on, which is whole vectors.
    ///
    /// Not inlined, so that arithmetics with the same constants share one copy.
    #[inline(never)]
    pub(in crate::kernels) fn compute<L: Lanes<Element = E>>(&mut self, lanes: &L, first: usize) {
        if self.target.rows == 0 || self.target.len <= first {
            return;
        }
        self.check_left();
        let registers = lanes.registers();
        let is_one_tile = self.target.rows == BLOCK && self.target.len <= L::WIDTH;
        // A fixed order of storage leaves the inner loop enough registers for its addresses. And
        // most of a decoder's products are one tile, which spares them the outer loops' set-up.
        match self.left.by_columns {
            true if L::HAS_SPARE_REGISTERS && is_one_tile => registers.enter(
                names::ProductOfOneTile,
                #[inline(always)]
                || self.tile::<L, true, BLOCK, 1>(lanes, 0, 0),
            ),
            true => registers.enter(
                names::ProductByColumns,
                #[inline(always)]
                || self.strips::<L, true>(lanes, first),
            ),
            false => registers.enter(
                names::ProductByRows,
                #[inline(always)]
                || self.strips::<L, false>(lanes, first),
            ),
        }
    }

    /// Checks the left factor's entry for the last row and the last term, which lies furthest on.
    #[inline(always)]
    fn check_left(&self) {
        if let Some(last_term) = self.right.offsets.len().checked_sub(1) {
            let Left { entries, stride, by_columns } = self.left;
            let last_row = self.target.rows - 1;
            let (far, near) =
                if by_columns { (last_term, last_row) } else { (last_row, last_term) };
            let last_entry = far.saturating_mul(stride).saturating_add(near);
            assert!(last_entry < entries.len(), "the left factor is too short");
        }
    }

    /// Columns outermost: a strip of the right factor stays in the first cache for all rows.
    #[inline(always)]
    fn strips<L: Lanes<Element = E>, const BY_COLUMNS: bool>(
        &mut self,
        lanes: &L,
        mut column: usize,
    ) {
        let end = self.target.len.next_multiple_of(L::WIDTH);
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
        while const { 4 <= L::MAX_BLOCK } && self.target.rows - row >= 4 {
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
        let right = &self.right.entries[column..];
        let mut term = 0;
        // Two at a time, so that three-way sums can form.
        let (pairs, rest) = match L::HAS_SPARE_REGISTERS {
            true => self.right.offsets.as_chunks::<2>(),
            false => (&[][..], self.right.offsets),
        };
        for &offsets in pairs {
            self.add_terms::<L, BY_COLUMNS, ROWS, VECTORS, 2>(
                lanes,
                &mut sums,
                (row, term),
                right,
                offsets,
            );
            term += 2;
        }
        for &offset in rest {
            self.add_terms::<L, BY_COLUMNS, ROWS, VECTORS, 1>(
                lanes,
                &mut sums,
                (row, term),
                right,
                [offset],
            );
            term += 1;
        }
        self.store_tile(lanes, sums, (row, column), self.addend);
    }

    /// Writes the tile with this corner, from its unsettled sums.
    #[inline(always)]
    pub(super) fn store_tile<L: Lanes<Element = E>, const ROWS: usize, const VECTORS: usize>(
        &mut self,
        lanes: &L,
        mut sums: [[Vector<L>; VECTORS]; ROWS],
        (row, column): (usize, usize),
        addend: Addend<E>,
    ) {
        let registers = lanes.registers();
        let starts = self.target.starts.of_rows::<ROWS>(row);
        let len = VECTORS * L::WIDTH;
        let entries = &mut self.target.entries[column..];
        for sum in sums.as_flattened_mut() {
            *sum = lanes.settle(*sum);
        }
        match addend {
            Addend::Nothing => {}
            Addend::Target => {
                for (sums, start) in sums.iter_mut().zip(starts) {
                    add_row(lanes, sums, &entries[start..start + len]);
                }
            }
            Addend::Rows(rows) => {
                for (sums, &start) in sums.iter_mut().zip(&rows.offsets[row..row + ROWS]) {
                    add_row(lanes, sums, &rows.entries[column + start as usize..][..len]);
                }
            }
        }
        for (sums, start) in sums.iter().zip(starts) {
            let target = &mut entries[start..start + len];
            for (index, &sum) in sums.iter().enumerate() {
                registers.store(&mut target[index * L::WIDTH..], sum);
            }
        }
    }

    /// Adds the terms from `first` on, whose rows of `right` are at these offsets, to a tile.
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
        (row, first): (usize, usize),
        right: &[E],
        offsets: [u32; TERMS],
    ) {
        let registers = lanes.registers();
        let Left { entries, stride, .. } = self.left;
        let mut vectors = [[registers.zero(); VECTORS]; TERMS];
        for (&offset, vectors) in offsets.iter().zip(&mut vectors) {
            let source = row_at(right, offset, VECTORS * L::WIDTH);
            for (index, vector) in vectors.iter_mut().enumerate() {
                *vector = registers.load(&source[index * L::WIDTH..]);
            }
        }
        for (row, sums) in (row..).zip(sums) {
            for (term, vectors) in (first..).zip(&vectors) {
                let index = if BY_COLUMNS { term * stride + row } else { row * stride + term };
                // SAFETY: tiles have rows of the target and terms that have an offset, and
                // `compute` has checked the left factor for all of those, in this order of storage.
                let constant = lanes.constant(unsafe { *entries.get_unchecked(index) });
                for (sum, &vector) in sums.iter_mut().zip(vectors) {
                    *sum = lanes.add(*sum, lanes.unsettled_product(vector, constant));
                }
            }
        }
    }
}

#[inline(always)]
fn add_row<L: Lanes, const VECTORS: usize>(
    lanes: &L,
    sums: &mut [Vector<L>; VECTORS],
    row: &[L::Element],
) {
    for (index, sum) in sums.iter_mut().enumerate() {
        *sum = lanes.add(*sum, lanes.registers().load(&row[index * L::WIDTH..]));
    }
}
