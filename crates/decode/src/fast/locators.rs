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

use agcodes_gf::kernels::{
    Buffer, Element, Kernels, RowUpdate,
    sliding::{Cursor, MAX_PENDING, Pivot, RowState, Sliding, window_size},
};

use super::plan::Plan;
use crate::threads;

/// Measured: below this many bytes of terms, a fork costs more than it saves.
const PARALLEL_BYTES: usize = 1 << 16;
/// Replaced helpers stay until a flush. Measured: more of them would crowd the first cache.
const SPARE_HELPERS: usize = 16;

pub(super) struct Locators<E> {
    kernels: Kernels<E>,
    /// The f_i, each with its degree in class i.
    pub list: Vec<RowState<E>>,
    /// For each class of columns: its lowest degree, the span of those with a discrepancy,
    /// and the offset of the helper plus the step that made it, or 0 if there is none. The
    /// classes run falling and twice over, so that any step's partners are a slice.
    columns: Vec<Pivot>,
    /// The offset of each class's helper.
    helper_rows: Vec<usize>,
    /// The number of discrepancies, which is that of the errors found so far.
    pub errors: usize,
    pub rows: Buffer<E>,
    pub stride: usize,
    /// The entries that are up to date, and the end of the discrepancies after them.
    window: Range<usize>,
    end: usize,
    /// Rows that each follow `stride` zeros. A helper is −f/d, so d times it cancels d.
    helpers: Buffer<E>,
    vacant: Vec<usize>,
    /// Rows of replaced helpers, which pending terms may still name.
    retired: Vec<usize>,
    pub parallel: bool,
}

impl<E: Element> Locators<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let a = plan.rank();
        let stride = (plan.end + a + 1).next_multiple_of(MAX_PENDING);
        let helpers = a + SPARE_HELPERS;
        Self {
            kernels: plan.kernels.clone(),
            list: vec![RowState::new(0); a],
            columns: vec![Pivot::default(); 2 * a],
            errors: 0,
            rows: Buffer::new(a * stride),
            stride,
            window: 0..0,
            end: 0,
            helper_rows: vec![0; a],
            helpers: Buffer::new(2 * helpers * stride),
            vacant: Vec::with_capacity(helpers),
            retired: Vec::with_capacity(helpers),

            parallel: false,
        }
    }

    /// Starts again from f_i = y_i.
    pub fn reset(&mut self, plan: &Plan<E>) {
        self.rows.fill(E::ZERO);
        for (class, &degree) in plan.ring.degrees.iter().enumerate() {
            (self.list[class].degree, self.list[class].count, self.rows[class * self.stride]) =
                (degree, 0, E::ONE);
            self.set_column(
                class,
                Pivot { lowest: plan.checks.module.degrees[class], ..Pivot::default() },
            );
        }
        self.vacant.clear();
        self.retired.clear();
        self.vacant.extend((self.stride..self.helpers.len()).step_by(2 * self.stride).rev());
        (self.errors, self.window, self.end) = (0, self.stride..self.stride, self.stride);
        self.parallel =
            plan.rank() * plan.known * size_of::<E>() >= PARALLEL_BYTES && threads::available();
    }

    /// The column class that each locator meets at the degrees of this class.
    #[inline]
    pub fn partners(&self, phase: usize) -> &[Pivot] {
        &self.columns[self.list.len() - 1 - phase..][..self.list.len()]
    }

    fn set_column(&mut self, class: usize, column: Pivot) {
        let a = self.list.len();
        (self.columns[a - 1 - class], self.columns[2 * a - 1 - class]) = (column, column);
    }

    /// A locator's coefficients, leading one first.
    pub fn coefficients(&self, lane: usize) -> &[E] {
        &self.rows[lane * self.stride..][..=self.list[lane].degree]
    }

    pub fn lowest(&self) -> usize {
        self.list.iter().map(|locator| locator.degree).min().unwrap_or(0) % self.list.len()
    }

    /// The number of entries in a window.
    pub fn window_size(&self) -> usize {
        window_size(self.kernels.width())
    }

    /// Takes the steps whose discrepancies lie in the window that begins at `start`.
    pub fn step_through_window(&mut self, plan: &Plan<E>, start: usize) {
        let (a, size) = (plan.rank(), self.window_size());
        self.window = start..start + size;
        self.end = self.kernels.padded(plan.known + 1);
        let (first, end) = (start.saturating_sub(1), plan.known.min(start + size - 1));
        let lanes =
            self.list.iter().rposition(|locator| locator.degree < end).map_or(0, |last| last + 1);
        let mut at = Cursor { r: first, phase: first % a, row: 0 };
        loop {
            // The usual cases, where the column has a helper or is a gap.
            let (rows, states, sources) =
                (&mut self.rows[start..], &mut self.list[..lanes], &self.helpers[start..]);
            at = self.kernels.slide(&mut Sliding {
                at,
                end,
                start,
                rows,
                stride: self.stride,
                states,
                pivots: &self.columns,
                sources,
            });
            let Cursor { r, phase, row: lane } = at;
            if r >= end {
                return self.flush();
            }
            let (target, origin) = (lane * self.stride, self.partners(phase)[lane].origin);
            let discrepancy = self.rows[target + r + 1];
            self.replace_helper(lane, plan.opposite(phase, lane), r, discrepancy);
            let row = &mut self.rows[target..];
            if origin == 0 {
                // With no helper to cancel them, entries must go before coefficients reach them.
                row[r + 1..=self.list[lane].degree.max(r + 1)].fill(E::ZERO);
            } else {
                self.kernels.axpy(
                    &mut row[start..start + size],
                    discrepancy,
                    &self.helpers[origin - r + start..],
                );
                self.list[lane].note(origin - r, discrepancy);
            }
            at.row += 1;
        }
    }

    /// Clears what follows the coefficients in every row, once no discrepancy is known.
    pub fn drop_discrepancies(&mut self) {
        (self.window, self.end) = (self.stride..self.stride, self.stride);
        for (locator, row) in self.list.iter().zip(self.rows.chunks_mut(self.stride)) {
            row[locator.degree + 1..].fill(E::ZERO);
        }
        let columns = self.columns.iter().rev().zip(&self.helper_rows);
        for (column, &row) in columns.filter(|(column, _)| column.origin != 0) {
            // The helper's step, less the degree of the column that it met.
            let degree = column.origin - row + self.list.len() - column.lowest - column.taken;
            self.helpers[row..][degree + 1..self.stride].fill(E::ZERO);
        }
    }

    /// The step of degree r once the rows hold coefficients only.
    pub fn step(&mut self, plan: &Plan<E>, r: usize, discrepancies: &[E]) {
        let phase = r % plan.rank();
        for (lane, &discrepancy) in discrepancies.iter().enumerate().filter(|&(_, &d)| d != E::ZERO)
        {
            let Pivot { lowest, taken, origin, .. } = self.partners(phase)[lane];
            if r >= self.list[lane].degree + lowest + taken {
                self.replace_helper(lane, plan.opposite(phase, lane), r, discrepancy);
            }
            if origin != 0 {
                self.list[lane].note(origin - r, discrepancy);
            }
        }
        self.flush();
    }

    /// Makes every locator vanish at one more point, given their values there as the
    /// coefficients of `updates`, and its x. Returns the lane that took the factor x − x₀
    /// after clearing the others, with its value, and leaves the multiples used in `updates`.
    pub fn interpolate(&mut self, updates: &mut [RowUpdate<E>], x: E) -> Option<(usize, E)> {
        let key = |(locator, update): (&RowState<E>, &RowUpdate<E>)| {
            if update.coefficient == E::ZERO { usize::MAX } else { locator.degree }
        };
        let degree = self
            .list
            .iter()
            .zip(&*updates)
            .map(key)
            .min()
            .filter(|&degree| degree != usize::MAX)?;
        let pivot = degree % self.list.len();
        let value = updates[pivot].coefficient;
        let row = self.make_helper(pivot, value);
        self.retired.push(row);
        self.list[pivot].degree += self.list.len();
        updates[pivot].coefficient = self.kernels.product(x, value);
        for (locator, update) in
            self.list.iter_mut().zip(&*updates).filter(|(_, update)| update.coefficient != E::ZERO)
        {
            locator.note(row + degree - locator.degree, update.coefficient);
        }
        Some((pivot, value))
    }

    /// The locator has met a new discrepancy. It becomes the class's helper, and is itself
    /// raised by a power of x, which moves no coefficient.
    fn replace_helper(&mut self, lane: usize, class: usize, r: usize, discrepancy: E) {
        let (row, a) = (self.make_helper(lane, discrepancy), self.list.len());
        let old = self.columns[a - 1 - class];
        if old.origin != 0 {
            self.retired.push(self.helper_rows[class]);
        }
        self.helper_rows[class] = row;
        let raise = r - self.list[lane].degree + a - old.lowest - old.taken;
        self.set_column(class, Pivot { taken: old.taken + raise, origin: row + r, ..old });
        self.list[lane].degree += raise;
        self.errors += if raise == a { 1 } else { raise / a };
    }

    /// Copies −f/d to a vacant row, and returns that row's offset.
    fn make_helper(&mut self, lane: usize, discrepancy: E) -> usize {
        if self.vacant.is_empty() || self.retired.len() == MAX_PENDING / 2 {
            self.flush();
        }
        let pass = Pass {
            kernels: &self.kernels,
            helpers: &self.helpers,
            window: &self.window,
            end: self.end,
            parallel: self.parallel,
        };
        let source = &mut self.rows[lane * self.stride..][..self.stride];
        pass.apply_to_row(source, &mut self.list[lane]);
        let row = self.vacant.pop().expect("a flush leaves the spare rows vacant");
        self.kernels.scale_from(
            &mut self.helpers[row..][..self.end],
            self.kernels.cancelling(E::ONE, discrepancy),
            source,
        );
        row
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
        pass.apply_to_rows(&mut self.rows, &mut self.list, self.stride);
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
    fn is_worth_forking(self, terms: usize, len: usize) -> bool {
        self.parallel && terms * len * size_of::<E>() >= PARALLEL_BYTES
    }

    fn apply_to_rows(self, rows: &mut [E], list: &mut [RowState<E>], stride: usize) {
        let (half, len) =
            (list.len() / 2, list[0].degree + self.end - self.window.end.min(self.end));
        if self.parallel
            && half > 0
            && self.is_worth_forking(list.iter().map(|f| f.count).sum(), len)
        {
            let ((low_rows, high_rows), (low, high)) =
                (rows.split_at_mut(half * stride), list.split_at_mut(half));
            return threads::join(
                || self.apply_to_rows(low_rows, low, stride),
                || self.apply_to_rows(high_rows, high, stride),
            );
        }
        for (lane, locator) in list.iter_mut().enumerate().filter(|(_, locator)| locator.count > 0)
        {
            Self { parallel: false, ..self }.apply_to_row(&mut rows[lane * stride..], locator);
        }
    }

    #[inline(always)]
    fn apply_to_row(self, row: &mut [E], locator: &mut RowState<E>) {
        let terms = &locator.pending[..core::mem::take(&mut locator.count)];
        // Between the coefficients and the window all entries are 0.
        let coefficients = 0..self.kernels.padded(locator.degree + 1).min(self.window.start);
        let parts = [coefficients, self.window.end..self.end.max(self.window.end)];
        let len = parts[0].len() + parts[1].len();
        let apply = |row: &mut [E], first: usize| {
            for part in &parts {
                let part = part.start.max(first)..part.end.min(first + row.len());
                if !part.is_empty() {
                    self.kernels.combine_terms(
                        &mut row[part.start - first..part.end - first],
                        terms,
                        &self.helpers[part.start..],
                    );
                }
            }
        };
        if self.is_worth_forking(terms.len(), len) {
            let half = self.kernels.padded(len / 2);
            let cut =
                if half <= parts[0].end { half } else { parts[1].start + half - parts[0].end };
            let (low, high) = row.split_at_mut(cut);
            threads::join(|| apply(low, 0), || apply(high, cut));
        } else {
            apply(row, 0);
        }
    }
}
