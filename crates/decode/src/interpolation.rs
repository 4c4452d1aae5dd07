//! Kötter's interpolation: a functions, made to vanish at one point after another.
//!
//! The lowest function that is not 0 at the point clears it from the others, which raises no
//! degree, and then takes the factor x − x₀. The functions remain a basis, over `F[x]`, of all
//! that vanish on the points done. A function's row holds all that a step changes, so that each
//! point takes one pass:
//!
//! ```text
//!   [ values at the points done | at the points to come | payload | … ]
//!                               ←──────────── updated ───────────→
//! ```
//!
//! The *payload* is whatever else the caller wants to follow that is linear in the function.

use alloc::{vec, vec::Vec};

use agcodes_codes::curve::Module;
use agcodes_gf::kernels::{Buffer, Element, Kernels, RowUpdate};

pub struct Interpolation<E> {
    rows: Buffer<E>,
    stride: usize,
    /// Where the payload starts in a row, and the room for it.
    payload: usize,
    payload_len: usize,
    /// The x of each point, and its cell.
    xs: Buffer<E>,
    cells: Vec<u32>,
    pivot_row: Buffer<E>,
    updates: Vec<RowUpdate<E>>,
}

impl<E: Element> Interpolation<E> {
    pub fn new(module: &Module<E>, most_points: usize, payload_len: usize) -> Self {
        let (kernels, a) = (&module.grid.kernels, module.rank());
        let stride = kernels.padded(most_points) + kernels.padded(payload_len);
        Self {
            rows: Buffer::new(a * stride),
            stride,
            payload: 0,
            payload_len: kernels.padded(payload_len),
            xs: Buffer::new(kernels.padded(most_points)),
            cells: vec![0; most_points],
            pivot_row: Buffer::new(stride),
            updates: vec![RowUpdate::default(); a],
        }
    }

    /// Starts from a module's basis, with payloads of zeros.
    pub fn start(&mut self, module: &Module<E>, positions: impl ExactSizeIterator<Item = usize>) {
        let (grid, cells) = (&*module.grid, &mut self.cells[..positions.len()]);
        self.payload = grid.kernels.padded(positions.len());
        for ((cell, x), position) in cells.iter_mut().zip(self.xs.iter_mut()).zip(positions) {
            (*cell, *x) = (grid.cell(position) as u32, grid.x(position));
        }
        self.stride = self.payload + self.payload_len;
        self.updates
            .iter_mut()
            .enumerate()
            .for_each(|(class, update)| update.target = (class * self.stride) as u32);
        self.rows[..module.rank() * self.stride].fill(E::ZERO);
        for (class, row) in self.rows.chunks_mut(self.stride).enumerate().take(module.rank()) {
            let values = module.values(class);
            row.iter_mut().zip(&*cells).for_each(|(value, &cell)| *value = values[cell as usize]);
        }
    }

    /// Where the payload starts in a row, which is 0 if there are no points.
    pub fn payload_start(&self) -> usize {
        self.payload
    }

    pub fn payload(&self, class: usize) -> &[E] {
        &self.rows[class * self.stride..][self.payload..self.stride]
    }

    pub fn payload_mut(&mut self, class: usize) -> &mut [E] {
        &mut self.rows[class * self.stride..][self.payload..self.stride]
    }

    /// The class that is lowest by these degrees, among those that are not 0 at the point.
    #[inline]
    pub fn find_pivot(&mut self, point: usize, degrees: &[usize]) -> Option<usize> {
        /// Degree and class are compared as one number, which takes no branch.
        const CLASS_BITS: u32 = 16;
        let (column, mut lowest) = (&self.rows[point..], u64::MAX);
        for (class, (update, &degree)) in (0..).zip(self.updates.iter_mut().zip(degrees)) {
            update.coefficient = column[update.target as usize];
            let key = (degree as u64) << CLASS_BITS | class;
            lowest = lowest.min(if update.coefficient == E::ZERO { u64::MAX } else { key });
        }
        (lowest < u64::MAX).then_some((lowest % (1 << CLASS_BITS)) as usize)
    }

    /// The step for the point and the pivot just found, whose payload has `len` entries.
    /// `times_x` turns that payload into the one of x times the function.
    ///
    /// Returns the pivot's old row, scaled to −1 at the point, from the point's vector on.
    #[inline]
    pub fn vanish_at(
        &mut self,
        kernels: &Kernels<E>,
        (point, pivot): (usize, usize),
        len: usize,
        times_x: impl FnOnce(&mut [E]),
    ) -> &[E] {
        let (value, start) = (self.updates[pivot].coefficient, point & !(kernels.width() - 1));
        let pivot_row = &mut self.pivot_row[..self.payload + kernels.padded(len) - start];
        let row = &mut self.rows[pivot * self.stride..][..self.stride];
        kernels.scale_from(pivot_row, kernels.cancelling(E::ONE, value), &row[start..]);

        // The pivot's own row becomes x·f here, and takes its −x₀·f along with the others.
        let (values, payload) = row.split_at_mut(self.payload);
        kernels.mul(&mut values[start..], &self.xs[start..]);
        times_x(payload);
        self.updates[pivot].coefficient = kernels.product(self.xs[point], value);
        kernels.update_rows(&mut self.rows[start..], &self.updates, pivot_row, pivot_row.len());
        pivot_row
    }
}
