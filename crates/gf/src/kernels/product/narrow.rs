//! The product's last columns, for GF(256) in its working form on vectors of 64 bytes.
//!
//! Rows of the decoder's matrices are only a few vectors long, so a last vector that is mostly
//! padding is a large part of the work. Here a vector holds 16 columns of four rows instead:
//!
//! ```text
//!   left     [ l₀ × 16 | l₁ × 16 | l₂ × 16 | l₃ × 16 ]      one shuffle of a column's entries
//!   right    [ r₀ … r₁₅ | r₀ … r₁₅ | r₀ … r₁₅ | r₀ … r₁₅ ]  one load
//! ```
//!
//! That takes a product of two vectors, which is cheap in this arithmetic alone.
#![allow(unsafe_code, reason = "the left factor's bounds are checked once, before the loops")]

use super::{Addend, Product, Target, row_at};
use crate::kernels::{BLOCK, isa::Gfni, names};

/// The columns in a quarter of a vector.
const PIECE: usize = 16;
/// Fewer terms do not repay the sorting of the quarters into their rows.
const FEWEST_TERMS: usize = 12;

impl Product<'_, u8> {
    /// Computes the last vector's columns if they fill three quarters or less, and takes them off
    /// the target. The left factor must be by columns, with whole blocks of rows to be read.
    #[inline(always)]
    pub(in crate::kernels) fn take_narrow_columns<I: Gfni>(&mut self, isa: I) {
        let rows = self.target.rows;
        let terms = self.right.offsets.len();
        let column = self.target.len / 64 * 64;
        let pieces = (self.target.len % 64).div_ceil(PIECE);
        if I::BYTES != 4 * PIECE
            || !self.left.by_columns
            || rows < 4
            || terms < FEWEST_TERMS
            || pieces.is_multiple_of(4)
        {
            return;
        }
        let left_end = (terms - 1)
            .saturating_mul(self.left.stride)
            .saturating_add(rows.next_multiple_of(BLOCK));
        if left_end > self.left.entries.len() {
            return;
        }
        isa.enter(
            names::ProductOfNarrowColumns,
            #[inline(always)]
            || {
                for row in (0..rows).step_by(BLOCK) {
                    match pieces {
                        1 => self.narrow_tile::<I, 1>(isa, row, column),
                        2 => self.narrow_tile::<I, 2>(isa, row, column),
                        _ => self.narrow_tile::<I, 3>(isa, row, column),
                    }
                }
            },
        );
        self.target.len = column;
    }

    #[inline(always)]
    fn narrow_tile<I: Gfni, const PIECES: usize>(&mut self, isa: I, row: usize, column: usize) {
        let mut sums = [[isa.splat(0); PIECES]; 2];
        let right = &self.right.entries[column..];
        let (pairs, rest) = self.right.offsets.as_chunks();
        // Two at a time, so that three-way sums can form.
        for (pair, &[first, second]) in pairs.iter().enumerate() {
            let rows =
                [row_at(right, first, PIECES * PIECE), row_at(right, second, PIECES * PIECE)];
            self.add_narrow_term(isa, &mut sums, (row, 2 * pair), rows[0]);
            self.add_narrow_term(isa, &mut sums, (row, 2 * pair + 1), rows[1]);
        }
        if let &[offset] = rest {
            let right = row_at(right, offset, PIECES * PIECE);
            self.add_narrow_term(isa, &mut sums, (row, 2 * pairs.len()), right);
        }
        let Target { entries, starts, rows, .. } = &mut self.target;
        let entries = &mut entries[column..];
        let len = PIECES * PIECE;
        for (first, sums) in [row, row + 4].into_iter().zip(sums) {
            let by_row =
                isa.transpose_quarters(core::array::from_fn(|piece| sums[piece.min(PIECES - 1)]));
            for (row, sum) in (first..*rows).zip(by_row) {
                let [start] = starts.of_rows(row);
                let target = &mut entries[start..start + len];
                let addend = match self.addend {
                    Addend::Nothing => isa.splat(0),
                    Addend::Target => isa.load_part(target),
                    Addend::Rows(rows) => {
                        isa.load_part(row_at(&rows.entries[column..], rows.offsets[row], len))
                    }
                };
                isa.store_part(target, isa.xor(addend, sum));
            }
        }
    }

    #[inline(always)]
    fn add_narrow_term<I: Gfni, const PIECES: usize>(
        &self,
        isa: I,
        sums: &mut [[I::Vector; PIECES]; 2],
        (row, term): (usize, usize),
        right: &[u8],
    ) {
        const ROW_OF_LANE: [[[u8; PIECE]; 4]; 2] = [
            [[0; PIECE], [1; PIECE], [2; PIECE], [3; PIECE]],
            [[4; PIECE], [5; PIECE], [6; PIECE], [7; PIECE]],
        ];
        let start = term * self.left.stride + row;
        // SAFETY: `narrow_tile` passes terms that have an offset, and `take_narrow_columns` has
        // checked the last block of rows in the last of them.
        let left = unsafe { self.left.entries.get_unchecked(start..start + BLOCK) };
        let left = isa.splat64(u64::from_le_bytes(left.as_chunks().0[0]));
        for (sums, lanes) in sums.iter_mut().zip(&ROW_OF_LANE) {
            let entries = isa.shuffle(left, isa.load(lanes.as_flattened()));
            for (sum, piece) in sums.iter_mut().zip(right.as_chunks().0) {
                *sum = isa.xor(*sum, isa.multiply(entries, isa.table(piece)));
            }
        }
    }
}
