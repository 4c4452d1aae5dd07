//! Kötter's interpolation: the basis of a module of rank a, made to vanish at one point after
//! another.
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

use agcodes_gf::kernels::{Buffer, Element, Kernels, RowUpdate};

/// The rows of a reduced basis, one for each class.
pub struct Interpolation<E> {
    rows: Buffer<E>,
    stride: usize,
    /// Where the payload starts in a row, and the room for it.
    payload: usize,
    payload_len: usize,
    /// The x of each point.
    xs: Buffer<E>,
    pivot_row: Buffer<E>,
    updates: Vec<RowUpdate<E>>,
}

impl<E: Element> Interpolation<E> {
    /// Work space for a module of rank a.
    pub fn new(kernels: &Kernels<E>, a: usize, most_points: usize, payload_len: usize) -> Self {
        let stride = kernels.padded(most_points) + kernels.padded(payload_len);
        Self {
            rows: Buffer::new(a * stride),
            stride,
            payload: 0,
            payload_len: kernels.padded(payload_len),
            xs: Buffer::new(kernels.padded(most_points)),
            pivot_row: Buffer::new(stride),
            updates: vec![RowUpdate::default(); a],
        }
    }

    /// Starts on points with these values of x, and with payloads of zeros. `write(class, out)`
    /// writes a function's values at the points.
    #[inline]
    pub fn start(
        &mut self,
        kernels: &Kernels<E>,
        xs: impl ExactSizeIterator<Item = E>,
        write: impl Fn(usize, &mut [E]),
    ) {
        let count = xs.len();
        self.xs[..count].iter_mut().zip(xs).for_each(|(target, x)| *target = x);
        self.payload = kernels.padded(count);
        self.stride = self.payload + self.payload_len;
        self.rows[..self.updates.len() * self.stride].fill(E::ZERO);
        for (class, update) in self.updates.iter_mut().enumerate() {
            update.target = (class * self.stride) as u32;
            write(class, &mut self.rows[class * self.stride..][..count]);
        }
    }

    /// Where the payload starts in a row, which is 0 if there are no points.
    pub fn payload_start(&self) -> usize {
        self.payload
    }

    /// A function's payload.
    pub fn payload(&self, class: usize) -> &[E] {
        &self.rows[class * self.stride..][self.payload..self.stride]
    }

    /// A function's payload, to be filled after [`start`](Self::start).
    pub fn payload_mut(&mut self, class: usize) -> &mut [E] {
        &mut self.rows[class * self.stride..][self.payload..self.stride]
    }

    /// Sets a function to 0, so that it is never a pivot again.
    pub fn discard(&mut self, class: usize) {
        self.rows[class * self.stride..][..self.stride].fill(E::ZERO);
    }

    /// The class of the function of lowest degree among those that are not 0 at the point.
    #[inline]
    pub fn find_pivot(&mut self, point: usize, degrees: &[usize]) -> Option<usize> {
        /// Degree and class are compared as one number, which takes no branch.
        const CLASS_BITS: u32 = 16;
        let column = &self.rows[point..];
        let mut lowest = u64::MAX;
        for (class, (update, &degree)) in (0..).zip(self.updates.iter_mut().zip(degrees)) {
            update.coefficient = column[update.target as usize];
            let key = (degree as u64) << CLASS_BITS | class;
            lowest = lowest.min(if update.coefficient == E::ZERO { u64::MAX } else { key });
        }
        (lowest < u64::MAX).then_some((lowest % (1 << CLASS_BITS)) as usize)
    }

    /// Makes all functions vanish at the point, with the pivot that
    /// [`find_pivot`](Self::find_pivot) has just found. Its payload has `len` entries. `times_x`
    /// turns that payload into the one of x times the function.
    ///
    /// Returns the pivot's old row, scaled to −1 at the point, from the start of the SIMD vector
    /// that holds the point.
    #[inline]
    pub fn vanish_at(
        &mut self,
        kernels: &Kernels<E>,
        (point, pivot): (usize, usize),
        len: usize,
        times_x: impl FnOnce(&mut [E]),
    ) -> &[E] {
        self.meet_condition(kernels, (point, pivot), len, |values, xs, payload| {
            kernels.mul(values, xs);
            times_x(payload);
        })
    }

    /// The step of [`vanish_at`](Self::vanish_at), where the "values" are any linear conditions,
    /// such as derivatives. Each condition on x·f must be its own x times that condition on f, plus
    /// multiples of earlier conditions on f. `times_x(values, xs, payload)` is given only the last
    /// values, as the earlier ones are 0.
    #[inline]
    pub fn meet_condition(
        &mut self,
        kernels: &Kernels<E>,
        (point, pivot): (usize, usize),
        len: usize,
        times_x: impl FnOnce(&mut [E], &[E], &mut [E]),
    ) -> &[E] {
        let value = self.updates[pivot].coefficient;
        let start = point & !(kernels.width() - 1);
        let pivot_row = &mut self.pivot_row[..self.payload + kernels.padded(len) - start];
        let row = &mut self.rows[pivot * self.stride..][..self.stride];
        kernels.scale_from(pivot_row, kernels.cancelling(E::ONE, value), &row[start..]);

        // The pivot's own row becomes x·f here, and the update of all rows then adds −x₀·f to it.
        let (values, payload) = row.split_at_mut(self.payload);
        times_x(&mut values[start..], &self.xs[start..], payload);
        self.updates[pivot].coefficient = kernels.product(self.xs[point], value);
        kernels.update_rows(&mut self.rows[start..], &self.updates, pivot_row, pivot_row.len());
        debug_assert!(
            self.updates.iter().all(|row| self.rows[row.target as usize + point] == E::ZERO)
        );
        pivot_row
    }
}
