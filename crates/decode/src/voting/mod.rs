//! Majority voting, in Kötter's form of the Berlekamp-Massey-Sakata algorithm.
//!
//! Of the whole elimination it keeps one *locator* f_i for each class of rows, and one *auxiliary
//! function* g_j for each class of columns. Step r takes in the syndrome of degree r. There f_i
//! meets the column of degree r − deg f_i, of class j, and its entry is the *discrepancy* d_i.
//!
//! ```text
//!   the column is taken:   f_i ← f_i + d_i·x^s·g_j
//!   the column is free:    f_i ← x^m·f_i + d_i·g_j,   g_j ← −(old f_i)/d_i,   m more errors
//! ```
//!
//! Each shift s or m is the one that makes the discrepancies cancel. If the syndrome is unknown,
//! every f_i with a free column first votes for the value that makes d_i zero, with its m as the
//! weight.
//!
//! Before step r, these hold:
//!
//! - f_i is monic, and its row is 0 in every column that it has met.
//! - g_j's row is 0 before its pivot, and −1 there. That is the last taken column of class j.
//! - The taken columns are as many as the errors proven.
//!
//! `crates/micro/src/voting.rs` is this recurrence and nothing else. Here coefficients are stored
//! by falling degree, so that multiplying by x moves nothing, and g_j lines up with f_i at an
//! offset that is the number of steps since g_j was made:
//!
//! ```text
//!   f_i        [ 1 ■ ■ ■ ■ ■ ■ ■ ■ ■ ■ ]
//!   x^s·g_j    ← r − step →[ ■ ■ ■ ■ ■ ]
//! ```
//!
//! The discrepancies of a long word are mostly computed ahead (`ahead.rs`), for many steps at a
//! time.
//!
//! Source: Feng and Rao, *Decoding algebraic-geometric codes up to the designed minimum distance*.

mod ahead;
pub mod lanes;

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{BLOCK, Buffer, Dot, Element};
use ahead::{Ahead, ROUND};

use crate::{erasures::ErasureBasis, majority::Majority, plan::Plan, series::Series};

/// What is known of one class of columns.
#[derive(Clone, Copy, Default)]
struct ColumnClass {
    /// The degree of the first that is free.
    free: usize,
    /// The auxiliary function: its row, its number of coefficients (0 if no column is taken),
    /// and the step at which it met its pivot.
    row: usize,
    len: usize,
    step: usize,
}

/// A locator meets a column.
#[derive(Clone, Copy, Default)]
struct Meeting<E> {
    class: usize,
    /// a·m, for a vote of weight m. The factor changes no majority, and spares a division. It is 0
    /// if the column is taken.
    weight: usize,
    discrepancy: E,
}

/// One step's outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StepOutcome {
    pub was_voted: bool,
    /// Whether the lowest locator had no discrepancy.
    pub lowest_held: bool,
    /// The discrepancies that were computed ahead, and the jobs offered to other threads for that.
    pub met_ahead: usize,
    pub forks: usize,
}

pub(crate) struct Voting<E> {
    degrees: Vec<usize>,
    locators: Buffer<E>,
    stride: usize,
    columns: Vec<ColumnClass>,
    /// One row more than there are classes, so that a new function can be made beside the old.
    auxiliaries: Buffer<E>,
    spare_row: usize,
    errors: usize,
    /// The class of the lowest locator.
    lowest: usize,
    /// Room for a step's meetings, and their dot products.
    meetings: Vec<Meeting<E>>,
    dots: Vec<Dot>,
    ahead: Option<Ahead<E>>,
}

impl<E: Element> Voting<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let a = plan.multiplicity();
        // Updates are whole vectors from any offset.
        let stride = plan.kernels.padded(plan.end + a + 1) + plan.kernels.width();
        Self {
            degrees: vec![0; a],
            locators: Buffer::new(a * stride),
            stride,
            columns: vec![ColumnClass::default(); a],
            auxiliaries: Buffer::new((a + 1) * stride),
            spare_row: a,
            errors: 0,
            lowest: 0,
            meetings: vec![Meeting::default(); a],
            dots: vec![Dot::default(); a],
            ahead: Ahead::new(plan),
        }
    }

    /// Makes every discrepancy a whole dot product.
    #[cfg(test)]
    pub fn never_look_ahead(&mut self) {
        self.ahead = None;
    }

    /// Frees every column. All locators have to be set after this.
    pub fn reset(&mut self, plan: &Plan<E>) {
        for (row, &free) in plan.checks.module.apery.iter().enumerate() {
            self.columns[row] = ColumnClass { free, row, len: 0, step: 0 };
        }
        self.spare_row = plan.multiplicity();
        self.errors = 0;
        self.ahead.iter_mut().for_each(Ahead::reset);
    }

    /// Starts from a basis, with no column taken.
    pub fn start(&mut self, plan: &Plan<E>, basis: &ErasureBasis<E>) {
        self.reset(plan);
        (0..plan.multiplicity()).for_each(|class| self.set_locator(plan, basis.function(class)));
    }

    /// Takes a locator's coefficients by rising degree.
    pub fn set_locator(&mut self, plan: &Plan<E>, function: &[E]) {
        let degree = function.len() - 1;
        let kernels = &plan.kernels;
        let class = degree % plan.multiplicity();
        let row = &mut self.locators[class * self.stride..][..self.stride];
        copy_reversed(function, row);
        if function[degree] != E::ONE {
            kernels.scale(&mut row[..=degree], kernels.quotient(E::ONE, function[degree]));
        }
        self.degrees[class] = degree;
        self.find_lowest();
    }

    /// Takes the function whose pivot is the last taken column of its class.
    pub fn set_auxiliary(&mut self, plan: &Plan<E>, function: &[E], pivot: usize) {
        let a = plan.multiplicity();
        let columns = &mut self.columns[pivot % plan.multiplicity()];
        copy_reversed(function, &mut self.auxiliaries[columns.row * self.stride..][..self.stride]);
        self.errors += (pivot + a - columns.free) / a;
        let step = function.len() - 1 + pivot;
        *columns = ColumnClass { free: pivot + a, len: function.len(), step, ..*columns };
    }

    /// The number of errors proven so far.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// The degree of each class's locator.
    pub fn degrees(&self) -> &[usize] {
        &self.degrees
    }

    /// The class of the lowest locator.
    pub fn lowest(&self) -> usize {
        self.lowest
    }

    fn find_lowest(&mut self) {
        self.lowest = self.degrees.iter().min().map_or(0, |degree| degree % self.degrees.len());
    }

    /// Writes a locator's coefficients by rising degree to the start of `out`, and returns them.
    pub fn locator<'a>(&self, class: usize, out: &'a mut [E]) -> &'a [E] {
        let out = &mut out[..=self.degrees[class]];
        copy_reversed(&self.locators[class * self.stride..][..out.len()], out);
        out
    }

    /// Takes step r, which the series must have reached. `None` if the votes cancel or there is one
    /// error too many. Then the word has more than `max_errors`, or more than voting at one point
    /// can correct.
    pub fn step(
        &mut self,
        plan: &Plan<E>,
        series: &mut Series<E>,
        r: usize,
        max_errors: usize,
    ) -> Option<StepOutcome> {
        let step_class = r % plan.multiplicity();
        let is_new = r == series.filled();
        let implied = if is_new { series.implied(plan) } else { Some(series.syndrome(r)) };
        // An unknown syndrome is supposed to be 0. Each discrepancy then says what it should be.
        if is_new {
            series.suppose(plan, implied.unwrap_or(E::ZERO));
        }
        // A function times a column is a column, so none meets one at a gap.
        let count = match r >= plan.checks.module.apery[step_class] {
            true => self.list_meetings(plan, series, (r, step_class), max_errors),
            false => 0,
        };
        let (met_ahead, forks) = self.take_tails_from_ahead(series, r, count);
        self.add_dot_products(plan, series, r, count);
        if implied.is_none() {
            let syndrome = poll(plan, step_class, &self.meetings[..count])?;
            series.correct(plan, syndrome);
            for Meeting { class, discrepancy, .. } in &mut self.meetings[..count] {
                *discrepancy =
                    plan.kernels.sum(*discrepancy, plan.times_lead(step_class, *class, syndrome));
            }
        }
        if is_new {
            series.advance();
        }

        let mut lowest_held = true;
        for index in 0..count {
            let Meeting { class, discrepancy, .. } = self.meetings[index];
            if discrepancy != E::ZERO {
                lowest_held &= class != self.lowest;
                let column_class = plan.column_class(step_class, class);
                self.cancel(plan, class, column_class, r, discrepancy);
                debug_assert!(self.is_cleared(plan, series, class, r), "step {r}, class {class}");
            }
        }
        if !lowest_held {
            self.find_lowest();
        }
        debug_assert!(self.holds_invariants(plan), "after step {r}");
        let step = StepOutcome { was_voted: implied.is_none(), lowest_held, met_ahead, forks };
        (self.errors <= max_errors).then_some(step)
    }

    /// Every f_i is monic, and the taken columns are as many as the errors proven.
    fn holds_invariants(&self, plan: &Plan<E>) -> bool {
        let classes = self.columns.iter().zip(&plan.checks.module.apery);
        let taken: usize = classes.map(|(columns, first)| columns.free - first).sum();
        let is_monic = |locator: &[E]| locator[0] == E::ONE;
        taken == plan.multiplicity() * self.errors
            && self.locators.chunks(self.stride).all(is_monic)
    }

    /// Whether a locator's row is 0 in the column that it meets at step r, if it meets one.
    fn is_cleared(&self, plan: &Plan<E>, series: &Series<E>, class: usize, r: usize) -> bool {
        let degree = self.degrees[class];
        let Some(column) = r.checked_sub(degree).filter(|&c| plan.checks.module.has(c)) else {
            return true;
        };
        let (entries, start_of) = series.by_column(plan, r);
        let locator = &self.locators[class * self.stride..][..=degree];
        plan.kernels.dot(locator, &entries[start_of(column % plan.multiplicity())..]) == E::ZERO
    }

    /// Lists the locators that meet a column, and the dot products that give their discrepancies.
    /// Returns their number.
    fn list_meetings(
        &mut self,
        plan: &Plan<E>,
        series: &Series<E>,
        (r, step_class): (usize, usize),
        max_errors: usize,
    ) -> usize {
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        let (_, start_of) = series.by_column(plan, r);
        // With all errors found, every vote is true. A second one unmasks most noise.
        let mut votes_wanted = if self.errors == max_errors { 2 } else { a };
        let columns = &self.columns[..a];
        let lowest_columns = &plan.checks.module.apery[..a];
        let meetings = &mut self.meetings[..a];
        let dots = &mut self.dots[..a];
        let mut count = 0;
        for (class, &degree) in self.degrees.iter().enumerate() {
            let column_class = plan.column_class(step_class, class);
            let weight = (r + a).saturating_sub(degree + columns[column_class].free);
            if r >= degree + lowest_columns[column_class] && (weight == 0 || votes_wanted > 0) {
                votes_wanted -= usize::from(weight > 0);
                meetings[count] = Meeting { class, weight, discrepancy: E::ZERO };
                dots[count] = Dot {
                    a: class * self.stride,
                    b: start_of(column_class),
                    len: kernels.padded(degree + 1),
                };
                count += 1;
            }
        }
        count
    }

    /// Starts each discrepancy from its tail's part, where that is at hand, and cuts its dot
    /// product to the head. Returns how many those are, and the jobs offered.
    fn take_tails_from_ahead(
        &mut self,
        series: &Series<E>,
        r: usize,
        count: usize,
    ) -> (usize, usize) {
        let Some(ahead) = &mut self.ahead else { return (0, 0) };
        let locator = |class: usize| &self.locators[class * self.stride..][..=self.degrees[class]];
        let forks = ahead.reach(series, r, locator);
        let mut met_ahead = 0;
        for (meeting, dot) in self.meetings[..count].iter_mut().zip(&mut self.dots) {
            if let Some(tail) = ahead.meet(meeting.class, r) {
                meeting.discrepancy = tail;
                dot.len = ROUND;
                met_ahead += 1;
            }
        }
        (met_ahead, forks)
    }

    /// Completes the discrepancies, under the syndrome supposed.
    fn add_dot_products(&mut self, plan: &Plan<E>, series: &Series<E>, r: usize, count: usize) {
        let kernels = &plan.kernels;
        let (entries, _) = series.by_column(plan, r);
        let add = |meeting: &mut Meeting<E>, dot: E| {
            meeting.discrepancy = kernels.sum(meeting.discrepancy, dot)
        };
        if let &[Dot { a, b, len }] = &self.dots[..count] {
            return add(
                &mut self.meetings[0],
                kernels.dot(&self.locators[a..a + len], &entries[b..]),
            );
        }
        for (meetings, dots) in
            self.meetings.chunks_mut(BLOCK).zip(self.dots[..count].chunks(BLOCK))
        {
            let products = kernels.dots(&self.locators, entries, dots);
            meetings
                .iter_mut()
                .zip(&products[..dots.len()])
                .for_each(|(meeting, &dot)| add(meeting, dot));
        }
    }

    /// The update of the locator of `class`, which has met a column of class `column_class` at step
    /// r.
    fn cancel(
        &mut self,
        plan: &Plan<E>,
        class: usize,
        column_class: usize,
        r: usize,
        discrepancy: E,
    ) {
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        let degree = self.degrees[class];
        let locator = &mut self.locators[class * self.stride..][..self.stride];
        self.ahead.iter_mut().for_each(|ahead| ahead.lose(class));
        let old = self.columns[column_class];
        let column = r - degree;
        if column >= old.free {
            // The old f_i becomes g_j. Raising the degree of f_i is all that x^m·f_i takes.
            let new = &mut self.auxiliaries[self.spare_row * self.stride..];
            let scale = kernels.cancelling(E::ONE, discrepancy);
            kernels.scale_from(&mut new[..kernels.padded(degree + 1)], scale, locator);
            self.columns[column_class] =
                ColumnClass { free: column + a, row: self.spare_row, len: degree + 1, step: r };
            self.spare_row = old.row;
            self.degrees[class] += column + a - old.free;
            self.errors += (column + a - old.free) / a;
        }
        if old.len > 0 {
            debug_assert!(old.step < r && r - old.step + old.len <= self.degrees[class] + 1);
            let target = &mut locator[r - old.step..][..kernels.padded(old.len)];
            kernels.axpy(target, discrepancy, &self.auxiliaries[old.row * self.stride..]);
        }
    }
}

/// The syndrome that wins the vote, if 0 was supposed.
fn poll<E: Element>(plan: &Plan<E>, step_class: usize, meetings: &[Meeting<E>]) -> Option<E> {
    let kernels = &plan.kernels;
    let mut majority = Majority::default();
    for &Meeting { class, weight, discrepancy } in meetings.iter().filter(|m| m.weight > 0) {
        let vote = match plan.lead(step_class, class) {
            lead if lead == E::ONE => kernels.negative(discrepancy),
            lead => kernels.cancelling(discrepancy, lead),
        };
        majority.add(vote, weight);
    }
    majority.winner()
}

/// Writes the coefficients in the opposite order, followed by zeros.
fn copy_reversed<E: Element>(coefficients: &[E], target: &mut [E]) {
    let (start, rest) = target.split_at_mut(coefficients.len());
    start.copy_from_slice(coefficients);
    start.reverse();
    rest.fill(E::ZERO);
}
