//! Gauss-Jordan elimination on rows in one slice.

use alloc::vec::Vec;

use super::{Buffer, Element, Kernels, RowUpdate};

impl<E: Element> Kernels<E> {
    /// Brings rows of `stride` elements (whole vectors) to reduced echelon form, with
    /// pivots among the first `columns` columns, and returns the pivot columns.
    pub fn reduce_rows(&self, rows: &mut [E], stride: usize, columns: usize) -> Vec<usize> {
        let count = rows.len().checked_div(stride).unwrap_or(0);
        let mut pivots = Vec::with_capacity(count.min(columns));
        let mut pivot_row = Buffer::new(stride);
        let mut updates = Vec::with_capacity(count);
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
            let others =
                (0..count).filter(|&row| row != rank && rows[row * stride + column] != E::ZERO);
            updates.clear();
            updates.extend(others.map(|row| RowUpdate {
                target: (row * stride + start) as u32,
                source: start as u32,
                coefficient: self.negative(rows[row * stride + column]),
            }));
            self.update_rows(rows, &updates, &pivot_row, stride - start);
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
