//! The a locators f_i and their a helpers g_j, and the step that updates them.
//!
//! A row holds a locator's coefficients by falling degree from index 0. While the
//! syndromes are known, the same row holds at index s + 1 the locator's discrepancy
//! at each degree s still to come. Both parts change by the same multiple of a helper,
//! shifted by the steps since the helper was made, so a step is one multiply-add per
//! row and no dot product. The coefficients grow into the space that passed degrees leave.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{Buffer, Element, Kernels, RowUpdate};

use super::plan::Plan;
use crate::threads;

/// Measured: below this many bytes updated in a step, a fork costs more than it saves.
const PARALLEL_BYTES: usize = 1 << 17;

#[derive(Clone, Copy)]
pub(super) struct Locator {
    pub class: usize,
    pub degree: usize,
}

/// What the elimination knows of one class of columns.
#[derive(Clone, Copy, Default)]
pub(super) struct Column {
    /// The lowest degree in the class, and the first one with no discrepancy yet.
    pub lowest: usize,
    pub free: usize,
    /// The offset of the helper's row plus the step that made it; 0 if there is none.
    origin: usize,
    row: usize,
    degree: usize,
}

pub(super) struct Locators<E> {
    /// By rising degree of the y_i, so that those at work are a prefix.
    pub list: Vec<Locator>,
    pub columns: Vec<Column>,
    /// The number of discrepancies, which is that of the errors found so far.
    pub errors: usize,
    pub rows: Buffer<E>,
    pub stride: usize,
    /// Rows that each follow `stride` zeros. A helper is −f/d, so d times it cancels d.
    helpers: Buffer<E>,
    vacant: Vec<usize>,
    retired: Vec<usize>,
    updates: Vec<RowUpdate<E>>,
    pub parallel: bool,
}

impl<E: Element> Locators<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let a = plan.rank();
        let stride = plan.kernels.padded(plan.end + a + 1);
        let classes = [0].into_iter().chain(plan.factors.iter().map(|factors| factors.class));
        Self {
            list: classes.map(|class| Locator { class, degree: 0 }).collect(),
            columns: vec![Column::default(); a],
            errors: 0,
            rows: Buffer::new(a * stride),
            stride,
            helpers: Buffer::new(4 * a * stride),
            vacant: Vec::with_capacity(2 * a),
            retired: Vec::with_capacity(a),
            updates: vec![RowUpdate::default(); a],
            parallel: false,
        }
    }

    /// Starts again from f_i = y_i.
    pub fn reset(&mut self, plan: &Plan<E>) {
        self.rows.fill(E::ZERO);
        for (locator, row) in self.list.iter_mut().zip(self.rows.chunks_mut(self.stride)) {
            locator.degree = plan.ring.degrees[locator.class];
            row[0] = E::ONE;
        }
        for (column, &lowest) in self.columns.iter_mut().zip(&plan.checks.module.degrees) {
            *column = Column { lowest, free: lowest, ..Column::default() };
        }
        self.vacant.clear();
        self.retired.clear();
        self.vacant.extend((0..2 * plan.rank()).rev().map(|slot| (2 * slot + 1) * self.stride));
        self.errors = 0;
        self.parallel =
            plan.rank() * plan.known * size_of::<E>() >= PARALLEL_BYTES && threads::available();
    }

    /// A locator's coefficients, leading one first.
    pub fn coefficients(&self, lane: usize) -> &[E] {
        &self.rows[lane * self.stride..][..=self.list[lane].degree]
    }

    pub fn lowest(&self) -> usize {
        (0..self.list.len()).min_by_key(|&lane| self.list[lane].degree).unwrap_or(0)
    }

    /// The step of degree r on the first `lanes` locators and the first `len` entries
    /// of their rows, with the discrepancies that the rows hold.
    pub fn step_on_known(
        &mut self,
        plan: &Plan<E>,
        r: usize,
        phase: usize,
        lanes: usize,
        len: usize,
    ) {
        let mut count = 0;
        for lane in 0..lanes {
            let entry = lane * self.stride + r + 1;
            let (discrepancy, Locator { class, degree }) = (self.rows[entry], self.list[lane]);
            if discrepancy == E::ZERO || r < degree {
                continue;
            }
            let class = plan.opposite(phase, class);
            let Column { lowest, free, origin, .. } = self.columns[class];
            if r - degree < lowest {
                // A gap has no column. The entry must go before coefficients reach it.
                self.rows[entry] = E::ZERO;
                continue;
            }
            if r - degree >= free {
                self.replace_helper(plan, lane, class, r, discrepancy, len);
                if origin == 0 {
                    let end = self.list[lane].degree.max(r + 1);
                    self.rows[entry..=lane * self.stride + end].fill(E::ZERO);
                    continue;
                }
            }
            self.updates[count] = self.update(lane, origin - r, discrepancy);
            count += 1;
        }
        self.apply(&plan.kernels, count, len);
    }

    /// The step of degree r once the rows hold coefficients only.
    pub fn step(&mut self, plan: &Plan<E>, r: usize, discrepancies: &[E]) {
        let (mut count, mut highest) = (0, 0);
        for (lane, &discrepancy) in discrepancies.iter().enumerate().filter(|&(_, &d)| d != E::ZERO)
        {
            let Locator { class, degree } = self.list[lane];
            let class = plan.opposite(r % plan.rank(), class);
            let Column { free, origin, .. } = self.columns[class];
            if r - degree >= free {
                self.replace_helper(plan, lane, class, r, discrepancy, self.stride);
            }
            if origin != 0 {
                self.updates[count] = self.update(lane, origin - r, discrepancy);
                (count, highest) = (count + 1, highest.max(self.list[lane].degree));
            }
        }
        self.apply(&plan.kernels, count, plan.kernels.padded(highest + 1));
    }

    #[inline]
    fn update(&self, lane: usize, source: usize, coefficient: E) -> RowUpdate<E> {
        RowUpdate { target: (lane * self.stride) as u32, source: source as u32, coefficient }
    }

    /// The locator has met a new discrepancy. It becomes the class's helper, and is
    /// itself raised by a power of x, which moves no coefficient.
    #[cold]
    fn replace_helper(
        &mut self,
        plan: &Plan<E>,
        lane: usize,
        class: usize,
        r: usize,
        discrepancy: E,
        len: usize,
    ) {
        let (locator, column) = (&mut self.list[lane], &mut self.columns[class]);
        let row = self.vacant.pop().expect("each class holds at most two rows");
        let helper = &mut self.helpers[row..][..len];
        helper.copy_from_slice(&self.rows[lane * self.stride..][..len]);
        plan.kernels.scale(helper, plan.kernels.cancelling(E::ONE, discrepancy));
        if column.origin != 0 {
            self.retired.push(column.row);
        }
        let (degree, raise) = (locator.degree, r - locator.degree + plan.rank() - column.free);
        *column = Column { free: column.free + raise, origin: row + r, row, degree, ..*column };
        locator.degree += raise;
        self.errors += raise / plan.rank();
    }

    #[inline]
    fn apply(&mut self, kernels: &Kernels<E>, count: usize, len: usize) {
        if self.parallel && count * len * size_of::<E>() >= PARALLEL_BYTES / 2 {
            self.apply_in_halves(kernels, count, len);
        } else if count > 0 {
            kernels.update_rows(&mut self.rows, &self.updates[..count], &self.helpers, len);
        }
        if !self.retired.is_empty() {
            self.vacant.append(&mut self.retired);
        }
    }

    fn apply_in_halves(&mut self, kernels: &Kernels<E>, count: usize, len: usize) {
        let (first, second) = self.updates[..count].split_at_mut(count / 2);
        let cut = second[0].target;
        second.iter_mut().for_each(|update| update.target -= cut);
        let ((low, high), helpers) = (self.rows.split_at_mut(cut as usize), &self.helpers);
        threads::join(
            || kernels.update_rows(low, first, helpers, len),
            || kernels.update_rows(high, second, helpers, len),
        );
    }

    /// Clears what follows the coefficients in every row.
    pub fn drop_discrepancies(&mut self) {
        for (locator, row) in self.list.iter().zip(self.rows.chunks_mut(self.stride)) {
            row[locator.degree + 1..].fill(E::ZERO);
        }
        for column in self.columns.iter().filter(|column| column.origin != 0) {
            self.helpers[column.row..][column.degree + 1..self.stride].fill(E::ZERO);
        }
    }

    /// Makes every locator vanish at one more point, given their values there and its x.
    /// Returns the lane that took the factor x − x₀, after clearing the others.
    pub fn interpolate(&mut self, plan: &Plan<E>, values: &mut [E], x: E) -> Option<usize> {
        let kernels = &plan.kernels;
        let lanes = (0..values.len()).filter(|&lane| values[lane] != E::ZERO);
        let pivot = lanes.min_by_key(|&lane| self.list[lane].degree)?;
        let (degree, factor) = (self.list[pivot].degree, kernels.cancelling(E::ONE, values[pivot]));
        values.iter_mut().for_each(|value| *value = kernels.product(*value, factor));
        values[pivot] = kernels.negative(x);
        self.list[pivot].degree += plan.rank();

        let (mut count, mut highest) = (0, 0);
        for (lane, &coefficient) in values.iter().enumerate().filter(|&(_, &c)| c != E::ZERO) {
            self.updates[count] =
                self.update(lane, self.stride + degree - self.list[lane].degree, coefficient);
            (count, highest) = (count + 1, highest.max(self.list[lane].degree));
        }
        let len = kernels.padded(highest + 1);
        self.helpers[self.stride..][..len]
            .copy_from_slice(&self.rows[pivot * self.stride..][..len]);
        self.apply(kernels, count, len);
        Some(pivot)
    }
}
