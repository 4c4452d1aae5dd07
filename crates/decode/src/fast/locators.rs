//! The a locators f_i and their a helpers g_j, and the step that updates them.
//!
//! A row holds a locator's coefficients by falling degree from index 0. While the
//! syndromes are known, the same row holds at index s + 1 the locator's discrepancy
//! at each degree s still to come. Both parts change by the same multiple of a helper,
//! shifted by the steps since the helper was made, so a step needs no dot product. The
//! coefficients grow into the space that passed degrees leave.
//!
//! A step changes only the *window* of the row that holds the next discrepancies. The
//! rest waits until the row is needed whole, and then takes many terms in one pass.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use agcodes_gf::kernels::{Buffer, Element, Kernels, RowUpdate, Term};

use super::plan::Plan;
use crate::threads;

/// Measured: below this many bytes of terms, a fork costs more than it saves.
const PARALLEL_BYTES: usize = 1 << 16;
/// The most terms that can wait for one row.
const MAX_PENDING: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Locator {
    pub class: usize,
    pub degree: usize,
    pending: usize,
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
    kernels: Kernels<E>,
    /// By rising degree of the y_i, so that those at work are a prefix.
    pub list: Vec<Locator>,
    pub columns: Vec<Column>,
    /// The number of discrepancies, which is that of the errors found so far.
    pub errors: usize,
    pub rows: Buffer<E>,
    pub stride: usize,
    /// The entries that are up to date, and the end of the discrepancies after them.
    window: Range<usize>,
    end: usize,
    pending: Vec<[Term<E>; MAX_PENDING]>,
    /// Rows that each follow `stride` zeros. A helper is −f/d, so d times it cancels d.
    helpers: Buffer<E>,
    vacant: Vec<usize>,
    /// Rows of replaced helpers, which pending terms may still name.
    retired: Vec<usize>,
    updates: Vec<RowUpdate<E>>,
    pub parallel: bool,
}

impl<E: Element> Locators<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let a = plan.rank();
        let stride = (plan.end + a + 1).next_multiple_of(MAX_PENDING);
        let classes = [0].into_iter().chain(plan.factors.iter().map(|factors| factors.class));
        let helpers = 2 * a + MAX_PENDING / 2;
        Self {
            kernels: plan.kernels.clone(),
            list: classes.map(|class| Locator { class, degree: 0, pending: 0 }).collect(),
            columns: vec![Column::default(); a],
            errors: 0,
            rows: Buffer::new(a * stride),
            stride,
            window: 0..0,
            end: 0,
            pending: vec![[Term::default(); MAX_PENDING]; a],
            helpers: Buffer::new(2 * helpers * stride),
            vacant: Vec::with_capacity(helpers),
            retired: Vec::with_capacity(helpers),
            updates: vec![RowUpdate::default(); a],
            parallel: false,
        }
    }

    /// Starts again from f_i = y_i.
    pub fn reset(&mut self, plan: &Plan<E>) {
        self.rows.fill(E::ZERO);
        for (locator, row) in self.list.iter_mut().zip(self.rows.chunks_mut(self.stride)) {
            (locator.degree, locator.pending, row[0]) =
                (plan.ring.degrees[locator.class], 0, E::ONE);
        }
        for (column, &lowest) in self.columns.iter_mut().zip(&plan.checks.module.degrees) {
            *column = Column { lowest, free: lowest, ..Column::default() };
        }
        self.vacant.clear();
        self.retired.clear();
        self.vacant.extend((self.stride..self.helpers.len()).step_by(2 * self.stride).rev());
        (self.errors, self.window, self.end) = (0, self.stride..self.stride, self.stride);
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

    /// The number of entries in a window.
    pub fn window_size(&self) -> usize {
        self.kernels.width().max(MAX_PENDING / 2)
    }

    /// Takes the steps whose discrepancies lie in the window that begins at `start`.
    pub fn step_through_window(&mut self, plan: &Plan<E>, start: usize) {
        let (a, size) = (plan.rank(), self.window_size());
        self.window = start..start + size;
        self.end = self.kernels.padded(plan.known + 1);
        let steps = start.saturating_sub(1)..plan.known.min(start + size - 1);
        let (mut phase, mut lanes) = (steps.start % a, 0);
        for r in steps {
            while self.list.get(lanes).is_some_and(|f| plan.ring.degrees[f.class] <= r) {
                lanes += 1;
            }
            let (mut lane, mut count) = (0, 0);
            while let Some(discrepancy) =
                self.cancel_with_helpers(r, phase, &mut lane, lanes, &mut count)
            {
                let class = plan.opposite(phase, self.list[lane].class);
                let origin = self.replace_helper(lane, class, r, discrepancy);
                if origin == 0 {
                    let row = &mut self.rows[lane * self.stride..];
                    row[r + 1..=self.list[lane].degree.max(r + 1)].fill(E::ZERO);
                } else {
                    self.defer(lane, origin - r, discrepancy);
                    let (target, source) =
                        ((lane * self.stride + start) as u32, (origin - r + start) as u32);
                    self.updates[count] = RowUpdate { target, source, coefficient: discrepancy };
                    count += 1;
                }
                lane += 1;
            }
            if count > 0 {
                self.kernels.update_rows(
                    &mut self.rows,
                    &self.updates[..count],
                    &self.helpers,
                    size,
                );
                self.make_room();
            }
            phase = if phase + 1 == a { 0 } else { phase + 1 };
        }
        self.flush();
    }

    /// The usual case of a step, from `lane` on. It stops at a locator that meets a
    /// discrepancy in a free column, and returns that discrepancy.
    #[inline(never)]
    fn cancel_with_helpers(
        &mut self,
        r: usize,
        phase: usize,
        lane: &mut usize,
        lanes: usize,
        count: &mut usize,
    ) -> Option<E> {
        let (stride, start, a) = (self.stride, self.window.start, self.columns.len());
        let (columns, updates, rows) = (&self.columns[..], &mut self.updates[..], &mut *self.rows);
        let (mut entry, mut done) = (*lane * stride + r + 1, *count);
        let at_work = self.list[*lane..lanes].iter_mut().zip(&mut self.pending[*lane..lanes]);
        for (locator, pending) in at_work {
            let coefficient = rows[entry];
            if coefficient != E::ZERO {
                let class = phase.wrapping_sub(locator.class);
                let column = &columns[class.min(class.wrapping_add(a))];
                if r >= locator.degree + column.free {
                    (*lane, *count) = (entry / stride, done);
                    return Some(coefficient);
                } else if r >= locator.degree + column.lowest {
                    let offset = (column.origin - r) as u32;
                    pending[locator.pending % MAX_PENDING] = Term { offset, coefficient };
                    locator.pending += 1;
                    let target = (entry - r - 1 + start) as u32;
                    updates[done] =
                        RowUpdate { target, source: offset + start as u32, coefficient };
                    done += 1;
                } else if r >= locator.degree {
                    // A gap has no column. The entry must go before coefficients reach it.
                    rows[entry] = E::ZERO;
                }
            }
            entry += stride;
        }
        *count = done;
        None
    }

    /// Clears what follows the coefficients in every row, once no discrepancy is known.
    pub fn drop_discrepancies(&mut self) {
        (self.window, self.end) = (self.stride..self.stride, self.stride);
        for (locator, row) in self.list.iter().zip(self.rows.chunks_mut(self.stride)) {
            row[locator.degree + 1..].fill(E::ZERO);
        }
        for column in self.columns.iter().filter(|column| column.origin != 0) {
            self.helpers[column.row..][column.degree + 1..self.stride].fill(E::ZERO);
        }
    }

    /// The step of degree r once the rows hold coefficients only.
    pub fn step(&mut self, plan: &Plan<E>, r: usize, discrepancies: &[E]) {
        let phase = r % plan.rank();
        for (lane, &discrepancy) in discrepancies.iter().enumerate().filter(|&(_, &d)| d != E::ZERO)
        {
            let class = plan.opposite(phase, self.list[lane].class);
            let Column { free, mut origin, .. } = self.columns[class];
            if r >= self.list[lane].degree + free {
                origin = self.replace_helper(lane, class, r, discrepancy);
            }
            if origin != 0 {
                self.defer(lane, origin - r, discrepancy);
            }
        }
        self.flush();
    }

    /// Makes every locator vanish at one more point, given their `values` there and its x.
    /// Returns the lane that took the factor x − x₀, after clearing the others.
    pub fn interpolate(&mut self, values: &[E], x: E) -> Option<usize> {
        let lanes = (0..values.len()).filter(|&lane| values[lane] != E::ZERO);
        let pivot = lanes.clone().min_by_key(|&lane| self.list[lane].degree)?;
        let degree = self.list[pivot].degree;
        let row = self.make_helper(pivot, values[pivot]);
        self.retired.push(row);
        self.list[pivot].degree += values.len();
        for lane in lanes {
            let coefficient =
                if lane == pivot { self.kernels.product(x, values[lane]) } else { values[lane] };
            self.defer(lane, row + degree - self.list[lane].degree, coefficient);
        }
        if self.retired.len() == MAX_PENDING / 2 {
            self.flush();
        }
        Some(pivot)
    }

    #[inline]
    fn defer(&mut self, lane: usize, offset: usize, coefficient: E) {
        self.pending[lane][self.list[lane].pending] = Term { offset: offset as u32, coefficient };
        self.list[lane].pending += 1;
    }

    /// The locator has met a new discrepancy. It becomes the class's helper, and is itself
    /// raised by a power of x, which moves no coefficient. Returns the old helper's origin.
    fn replace_helper(&mut self, lane: usize, class: usize, r: usize, discrepancy: E) -> usize {
        let (row, a) = (self.make_helper(lane, discrepancy), self.list.len());
        let (locator, old) = (&mut self.list[lane], self.columns[class]);
        if old.origin != 0 {
            self.retired.push(old.row);
        }
        let raise = r - locator.degree + a - old.free;
        self.columns[class] =
            Column { free: old.free + raise, origin: row + r, row, degree: locator.degree, ..old };
        locator.degree += raise;
        self.errors += if raise == a { 1 } else { raise / a };
        old.origin
    }

    /// Copies −f/d to a vacant row, and returns that row's offset.
    fn make_helper(&mut self, lane: usize, discrepancy: E) -> usize {
        let pass = Pass {
            kernels: &self.kernels,
            helpers: &self.helpers,
            window: &self.window,
            end: self.end,
            parallel: self.parallel,
        };
        let source = &mut self.rows[lane * self.stride..][..self.stride];
        pass.apply_to_row(source, &mut self.list[lane], &self.pending[lane]);
        let row = self.vacant.pop().expect("each step starts with a vacant row for every lane");
        self.kernels.scale_from(
            &mut self.helpers[row..][..self.end],
            self.kernels.cancelling(E::ONE, discrepancy),
            source,
        );
        row
    }

    #[inline]
    fn make_room(&mut self) {
        if self.vacant.len() < self.list.len() {
            self.flush();
        }
    }

    /// Brings every row up to date.
    pub fn flush(&mut self) {
        let pass = Pass {
            kernels: &self.kernels,
            helpers: &self.helpers,
            window: &self.window,
            end: self.end,
            parallel: self.parallel,
        };
        pass.apply_to_rows(&mut self.rows, &mut self.list, &self.pending);
        self.vacant.append(&mut self.retired);
    }
}

/// Adds pending terms to rows, outside the window.
#[derive(Clone, Copy)]
struct Pass<'a, E> {
    kernels: &'a Kernels<E>,
    helpers: &'a [E],
    window: &'a Range<usize>,
    end: usize,
    parallel: bool,
}

impl<E: Element> Pass<'_, E> {
    fn is_worth_forking(self, terms: usize, degree: usize) -> bool {
        terms * (degree + self.end.saturating_sub(self.window.end)) * size_of::<E>()
            >= PARALLEL_BYTES
    }

    fn apply_to_rows(
        self,
        rows: &mut [E],
        list: &mut [Locator],
        pending: &[[Term<E>; MAX_PENDING]],
    ) {
        let (stride, half) = (rows.len() / list.len(), list.len() / 2);
        if self.parallel
            && half > 0
            && self
                .is_worth_forking(list.iter().map(|f| f.pending).sum::<usize>() / 2, list[0].degree)
        {
            let ((low_rows, high_rows), (low, high)) =
                (rows.split_at_mut(half * stride), list.split_at_mut(half));
            let each = Self { parallel: half > 8, ..self };
            return threads::join(
                || each.apply_to_rows(low_rows, low, pending),
                || each.apply_to_rows(high_rows, high, &pending[half..]),
            );
        }
        for ((row, locator), terms) in rows.chunks_mut(stride).zip(list).zip(pending) {
            Self { parallel: false, ..self }.apply_to_row(row, locator, terms);
        }
    }

    #[inline]
    fn apply_to_row(self, row: &mut [E], locator: &mut Locator, terms: &[Term<E>]) {
        let terms = &terms[..core::mem::take(&mut locator.pending)];
        if terms.is_empty() {
            return;
        }
        // Between the coefficients and the window all entries are 0.
        let (coefficients, discrepancies) = row.split_at_mut(self.window.end);
        let coefficients =
            &mut coefficients[..self.kernels.padded(locator.degree + 1).min(self.window.start)];
        let discrepancies = &mut discrepancies[..self.end.saturating_sub(self.window.end)];
        let mut low = || self.kernels.combine_terms(coefficients, terms, self.helpers);
        let mut high =
            || self.kernels.combine_terms(discrepancies, terms, &self.helpers[self.window.end..]);
        if self.parallel && self.is_worth_forking(terms.len(), locator.degree) {
            threads::join(low, high);
        } else {
            low();
            high();
        }
    }
}
