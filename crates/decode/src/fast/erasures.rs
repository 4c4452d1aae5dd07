//! Erasures, by starting the locators at a basis of the functions that vanish on them.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{Buffer, Element, RowUpdate};

use super::{locators::Locators, plan::Plan};

pub(super) struct Erasures<E> {
    /// A row for each locator: its values at the erased points.
    values: Buffer<E>,
    xs: Buffer<E>,
    pivot_row: Buffer<E>,
    multiples: Vec<E>,
    updates: Vec<RowUpdate<E>>,
}

impl<E: Element> Erasures<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let most = plan.kernels.padded(plan.end);
        Self {
            values: Buffer::new(plan.rank() * most),
            xs: Buffer::new(most),
            pivot_row: Buffer::new(most),
            multiples: vec![E::ZERO; plan.rank()],
            updates: Vec::with_capacity(plan.rank()),
        }
    }

    /// Kötter's interpolation, one point at a time.
    pub fn absorb(&mut self, plan: &Plan<E>, locators: &mut Locators<E>, positions: &[usize]) {
        let (kernels, grid) = (&plan.kernels, &plan.ring.grid);
        let stride = kernels.padded(positions.len());
        let (values, xs) = (&mut *self.values, &mut *self.xs);
        for (row, locator) in values.chunks_mut(stride).zip(&locators.list) {
            let cells = plan.ring.values(locator.class);
            row.iter_mut()
                .zip(positions)
                .for_each(|(value, &position)| *value = cells[grid.cell(position)]);
        }
        xs.iter_mut().zip(positions).for_each(|(x, &position)| *x = grid.x(position));

        for point in 0..positions.len() {
            self.multiples
                .iter_mut()
                .enumerate()
                .for_each(|(lane, value)| *value = values[lane * stride + point]);
            let Some(pivot) = locators.interpolate(&self.multiples, xs[point]) else {
                continue;
            };
            // The same update on the values at the points to come.
            let (start, value) = (point & !(kernels.width() - 1), self.multiples[pivot]);
            let row = &mut values[pivot * stride..][start..stride];
            kernels.scale_from(
                &mut self.pivot_row[..row.len()],
                kernels.cancelling(E::ONE, value),
                row,
            );
            kernels.mul(row, &xs[start..]);
            self.multiples[pivot] = kernels.product(xs[point], value);
            let multiples = self.multiples.iter().enumerate();
            self.updates.clear();
            self.updates.extend(multiples.map(|(lane, &coefficient)| RowUpdate {
                target: (lane * stride + start) as u32,
                source: 0,
                coefficient,
            }));
            kernels.update_rows(values, &self.updates, &self.pivot_row, stride - start);
        }
        locators.flush();
    }
}
