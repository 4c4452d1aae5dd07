//! Erasures, by starting the locators at a basis of the functions that vanish on them.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{Buffer, Element, RowUpdate};

use super::{locators::Locators, plan::Plan};

pub(super) struct Erasures<E> {
    /// A row for each locator: its values at the erased points.
    values: Buffer<E>,
    xs: Buffer<E>,
    pivot_row: Buffer<E>,
    cells: Vec<usize>,
    updates: Vec<RowUpdate<E>>,
}

impl<E: Element> Erasures<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let most = plan.kernels.padded(plan.end);
        Self {
            values: Buffer::new(plan.rank() * most),
            xs: Buffer::new(most),
            pivot_row: Buffer::new(most),
            updates: vec![RowUpdate::default(); plan.rank()],
            cells: Vec::with_capacity(most),
        }
    }

    /// Kötter's interpolation, one point at a time.
    pub fn absorb(&mut self, plan: &Plan<E>, locators: &mut Locators<E>, positions: &[usize]) {
        let (kernels, grid) = (&plan.kernels, &plan.ring.grid);
        let stride = kernels.padded(positions.len());
        let (values, xs) = (&mut *self.values, &mut *self.xs);
        self.cells.clear();
        self.cells.extend(positions.iter().map(|&position| grid.cell(position)));
        for (class, (row, update)) in values.chunks_mut(stride).zip(&mut self.updates).enumerate() {
            let cells = plan.ring.values(class);
            row.iter_mut().zip(&self.cells).for_each(|(value, &cell)| *value = cells[cell]);
            update.target = (class * stride) as u32;
        }
        xs.iter_mut().zip(positions).for_each(|(x, &position)| *x = grid.x(position));

        for point in 0..positions.len() {
            let column = &values[point..];
            self.updates
                .iter_mut()
                .for_each(|update| update.coefficient = column[update.target as usize]);
            let Some((pivot, value)) = locators.interpolate(&mut self.updates, xs[point]) else {
                continue;
            };
            // The same update on the values at the points to come.
            let start = point & !(kernels.width() - 1);
            let row = &mut values[pivot * stride..][start..stride];
            kernels.scale_from(
                &mut self.pivot_row[..row.len()],
                kernels.cancelling(E::ONE, value),
                row,
            );
            kernels.mul(row, &xs[start..]);
            kernels.update_rows(
                &mut values[start..],
                &self.updates,
                &self.pivot_row,
                stride - start,
            );
        }
        locators.flush();
    }
}
