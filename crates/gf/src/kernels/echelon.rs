//! Gauss-Jordan elimination on rows in one slice.

use alloc::{vec, vec::Vec};

use super::{Buffer, Element, Kernels, RowUpdate};

impl<E: Element> Kernels<E> {
    /// Brings rows of `stride` elements (whole vectors) to reduced echelon form, with
    /// pivots among the first `columns` columns, and returns the pivot columns.
    pub fn reduce_rows(&self, rows: &mut [E], stride: usize, columns: usize) -> Vec<usize> {
        let count = rows.len().checked_div(stride).unwrap_or(0);
        let mut pivots = Vec::with_capacity(count.min(columns));
        let mut pivot_row = Buffer::new(stride);
        let mut updates = vec![RowUpdate::default(); count];
        for column in 0..columns {
            let rank = pivots.len();
            let Some(found) = (rank..count).find(|row| rows[row * stride + column] != E::ZERO)
            else {
                continue;
            };
            pivot_row.copy_from_slice(&rows[found * stride..][..stride]);
            let inverse = self.quotient(E::ONE, pivot_row[column]);
            self.scale(&mut pivot_row, inverse);
            rows.copy_within(rank * stride..(rank + 1) * stride, found * stride);
            rows[rank * stride..][..stride].copy_from_slice(&pivot_row);

            // The pivot row is zero to the left of its pivot.
            let start = column - column % self.width();
            let (start, mut needed) = (start as u32, 0);
            for (index, row) in rows.chunks_exact(stride).enumerate() {
                let target = (index * stride) as u32 + start;
                updates[needed] = RowUpdate { target, source: start, coefficient: row[column] };
                needed += usize::from(index != rank && row[column] != E::ZERO);
            }
            if self.field().characteristic() != 2 {
                self.scale(&mut pivot_row, self.negative(E::ONE));
            }
            self.update_rows(rows, &updates[..needed], &pivot_row, stride - start as usize);
            pivots.push(column);
        }
        pivots
    }

    /// The inverse of the `size` × `size` matrix with the given entries, row after row.
    pub fn invert(&self, size: usize, entry: impl Fn(usize, usize) -> E) -> Option<Vec<E>> {
        let stride = self.padded(2 * size);
        let mut rows = Buffer::new(size * stride);
        for i in 0..size {
            let row = &mut rows[i * stride..];
            (0..size).for_each(|j| row[j] = entry(i, j));
            row[size + i] = E::ONE;
        }
        if self.reduce_rows(&mut rows, stride, size).len() < size {
            return None;
        }
        let mut inverse = Vec::with_capacity(size * size);
        for i in 0..size {
            inverse.extend_from_slice(&rows[i * stride + size..][..size]);
        }
        Some(inverse)
    }
}
