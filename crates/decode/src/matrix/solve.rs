//! Error values at known positions, by Gaussian elimination on the checks' columns.

use alloc::vec::Vec;

use agcodes_gf::kernels::{Element, Kernels, is_zero};

use crate::Errors;

#[derive(Default)]
pub(super) struct Solver<E> {
    /// Reduced columns, each followed by the combination of positions that gave it.
    rows: Vec<E>,
    pivots: Vec<usize>,
}

impl<E: Element> Solver<E> {
    /// Appends errors at the `positions` that have exactly these syndromes, if there are any.
    pub fn solve(
        &mut self,
        kernels: &Kernels<E>,
        syndromes: &[E],
        positions: &[usize],
        column: impl Fn(usize, &mut [E]),
        errors: &mut Errors<E>,
    ) -> bool {
        let checks = syndromes.len();
        let stride = kernels.padded(checks + positions.len());
        self.rows.clear();
        self.pivots.clear();
        for (index, &position) in positions.iter().enumerate() {
            let row = self.reduced(kernels, stride, |row| {
                column(position, &mut row[..checks]);
                row[checks + index] = kernels.negative(E::ONE);
            });
            if let Some(pivot) = row[..checks].iter().position(|&entry| entry != E::ZERO) {
                kernels.scale(row, kernels.cancelling(E::ONE, row[pivot]));
                self.pivots.push(pivot);
            }
        }
        let row = self.reduced(kernels, stride, |row| row[..checks].copy_from_slice(syndromes));
        kernels.export(&mut row[checks..]);
        let values = positions.iter().copied().zip(row[checks..].iter().copied());
        errors.extend(values.filter(|&(_, value)| value != E::ZERO));
        is_zero(&row[..checks])
    }

    /// A new row, reduced by the pivot rows before it, whose pivots are −1.
    fn reduced(
        &mut self,
        kernels: &Kernels<E>,
        stride: usize,
        fill: impl FnOnce(&mut [E]),
    ) -> &mut [E] {
        let used = self.pivots.len() * stride;
        self.rows.truncate(used);
        self.rows.resize(used + stride, E::ZERO);
        let (earlier, row) = self.rows.split_at_mut(used);
        fill(row);
        for (earlier, &pivot) in earlier.chunks(stride).zip(&self.pivots) {
            kernels.axpy(row, row[pivot], earlier);
        }
        row
    }
}
