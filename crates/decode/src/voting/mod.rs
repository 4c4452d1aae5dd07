//! Majority voting, in Kötter's form of the Berlekamp-Massey-Sakata algorithm.
//!
//! Of the whole elimination it keeps one *locator* f_i for each class of rows, and one *auxiliary
//! function* g_j for each class of columns. Step r settles the syndrome of degree r. There f_i
//! meets the column of degree r − deg f_i, of class j, and its entry is the *discrepancy* d_i.
//!
//! ```text
//!   the column is taken:   f_i ← f_i + d_i·x^m·g_j
//!   the column is free:    f_i ← x^m·f_i + d_i·g_j,   g_j ← −(old f_i)/d_i,   m more errors
//! ```
//!
//! Each m is the one that makes the discrepancies cancel. If the syndrome is unknown, every f_i
//! with a free column first votes for the value that makes d_i zero, with its m as the weight.
//!
//! Before step r, these hold:
//!
//! - f_i is monic, and its row is 0 in every column that it has met.
//! - g_j's row is 0 before its pivot, and −1 there. That is the last taken column of class j.
//! - The taken columns are as many as the errors proven.
//!
//! [`plain`] is this recurrence and nothing else. Here coefficients are stored by falling degree,
//! so that multiplying by x moves nothing, and g_j lines up with f_i at an offset that is the
//! number of steps since g_j was made:
//!
//! ```text
//!   f_i        [ 1 ■ ■ ■ ■ ■ ■ ■ ■ ■ ■ ]
//!   x^m·g_j    ← r − step →[ ■ ■ ■ ■ ■ ]
//! ```
//!
//! Sources: Feng and Rao, *Decoding algebraic-geometric codes up to the designed minimum distance*;
//! Kötter, *A fast parallel implementation of a Berlekamp-Massey algorithm for algebraic-geometric
//! codes*.

pub mod lanes;
pub mod plain;

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{Buffer, Element};

use crate::{Majority, erasures::Basis, plan::Plan, series::Series};

/// What is known of one class of columns.
#[derive(Clone, Copy, Default)]
struct Columns {
    /// The degree of the first that is free.
    free: usize,
    /// The auxiliary function: its row, its number of coefficients (0 if no column is taken),
    /// and the step at which it met its pivot.
    row: usize,
    len: usize,
    step: usize,
}

/// One step's outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step<E> {
    pub syndrome: E,
    pub was_voted: bool,
    /// Whether the lowest locator had no discrepancy.
    pub lowest_held: bool,
}

pub struct Voting<E> {
    degrees: Vec<usize>,
    locators: Buffer<E>,
    stride: usize,
    columns: Vec<Columns>,
    /// One row more than there are classes, so that a new function can be made beside the old.
    auxiliaries: Buffer<E>,
    spare_row: usize,
    errors: usize,
    /// The present step's (class, discrepancy), for the locators that meet a column.
    discrepancies: Vec<(usize, E)>,
}

impl<E: Element> Voting<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let a = plan.rank();
        // Updates are whole vectors from any offset.
        let stride = plan.kernels.padded(plan.end + a + 1) + plan.kernels.width();
        Self {
            degrees: vec![0; a],
            locators: Buffer::new(a * stride),
            stride,
            columns: vec![Columns::default(); a],
            auxiliaries: Buffer::new((a + 1) * stride),
            spare_row: a,
            errors: 0,
            discrepancies: Vec::with_capacity(a),
        }
    }

    /// Frees every column. All locators have to be set after this.
    pub fn reset(&mut self, plan: &Plan<E>) {
        for (row, &free) in plan.checks.module.degrees.iter().enumerate() {
            self.columns[row] = Columns { free, row, len: 0, step: 0 };
        }
        self.spare_row = plan.rank();
        self.errors = 0;
    }

    /// Starts from a basis, with no column taken.
    pub fn start(&mut self, plan: &Plan<E>, basis: &Basis<E>) {
        self.reset(plan);
        (0..plan.rank()).for_each(|class| self.set_locator(plan, basis.function(class)));
    }

    /// Takes a locator's coefficients by rising degree.
    pub fn set_locator(&mut self, plan: &Plan<E>, function: &[E]) {
        let (degree, kernels) = (function.len() - 1, &plan.kernels);
        let row = &mut self.locators[degree % plan.rank() * self.stride..][..self.stride];
        copy_reversed(function, row);
        kernels.scale(&mut row[..=degree], kernels.quotient(E::ONE, function[degree]));
        self.degrees[degree % plan.rank()] = degree;
    }

    /// Takes the function whose pivot is the last taken column of its class.
    pub fn set_auxiliary(&mut self, plan: &Plan<E>, function: &[E], pivot: usize) {
        let (a, columns) = (plan.rank(), &mut self.columns[pivot % plan.rank()]);
        copy_reversed(function, &mut self.auxiliaries[columns.row * self.stride..][..self.stride]);
        self.errors += (pivot + a - columns.free) / a;
        let step = function.len() - 1 + pivot;
        *columns = Columns { free: pivot + a, len: function.len(), step, ..*columns };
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
        self.degrees.iter().min().map_or(0, |degree| degree % self.degrees.len())
    }

    /// Writes a locator's coefficients by rising degree to the start of `out`, and returns them.
    pub fn locator<'a>(&self, class: usize, out: &'a mut [E]) -> &'a [E] {
        let out = &mut out[..=self.degrees[class]];
        copy_reversed(&self.locators[class * self.stride..][..out.len()], out);
        out
    }

    /// Takes the step of the series' next degree. `None` if there is no majority or one error too
    /// many, either of which proves that the word has more than `max_errors`.
    pub fn step(
        &mut self,
        plan: &Plan<E>,
        series: &mut Series<E>,
        max_errors: usize,
    ) -> Option<Step<E>> {
        let (kernels, r) = (&plan.kernels, series.filled());
        let (phase, lowest, implied) = (r % plan.rank(), self.lowest(), series.implied(plan));
        series.suppose(plan, implied.unwrap_or(E::ZERO));
        let majority = self.find_discrepancies(plan, series, max_errors);
        let syndrome = implied.or(majority.winner())?;
        if implied.is_none() {
            series.suppose(plan, syndrome);
            for (class, discrepancy) in &mut self.discrepancies {
                let change = kernels.product(syndrome, plan.lead(phase, *class));
                *discrepancy = kernels.sum(*discrepancy, change);
            }
        }
        series.advance();

        let mut lowest_held = true;
        for index in 0..self.discrepancies.len() {
            let (class, discrepancy) = self.discrepancies[index];
            if discrepancy != E::ZERO {
                self.cancel(plan, class, plan.opposite(phase, class), r, discrepancy);
                lowest_held &= class != lowest;
            }
        }
        let step = Step { syndrome, was_voted: implied.is_none(), lowest_held };
        (self.errors <= max_errors).then_some(step)
    }

    /// Finds the discrepancies under the syndrome supposed, and the votes in case that was 0.
    fn find_discrepancies(
        &mut self,
        plan: &Plan<E>,
        series: &Series<E>,
        max_errors: usize,
    ) -> Majority<E> {
        let (kernels, a, r) = (&plan.kernels, plan.rank(), series.filled());
        // With all errors found, every vote is true. A second one unmasks most noise.
        let mut votes_wanted = if self.errors == max_errors { 2 } else { a };
        let (phase, mut majority) = (r % a, Majority::default());
        self.discrepancies.clear();
        for (class, &degree) in self.degrees.iter().enumerate() {
            let opposite = plan.opposite(phase, class);
            if r < degree + plan.checks.module.degrees[opposite] {
                continue;
            }
            // This is a times the weight, which changes no majority.
            let weight = (r - degree + a).saturating_sub(self.columns[opposite].free);
            if weight > 0 && votes_wanted == 0 {
                continue;
            }
            let locator = &self.locators[class * self.stride..][..kernels.padded(degree + 1)];
            let discrepancy = kernels.dot(locator, series.column(plan, opposite));
            self.discrepancies.push((class, discrepancy));
            if weight > 0 {
                majority.add(kernels.cancelling(discrepancy, plan.lead(phase, class)), weight);
                votes_wanted -= 1;
            }
        }
        majority
    }

    /// The update of the locator of `class`, which has met a column of class `opposite` at step r.
    fn cancel(&mut self, plan: &Plan<E>, class: usize, opposite: usize, r: usize, discrepancy: E) {
        let (kernels, a, degree) = (&plan.kernels, plan.rank(), self.degrees[class]);
        let locator = &mut self.locators[class * self.stride..][..self.stride];
        let (old, column) = (self.columns[opposite], r - degree);
        if column >= old.free {
            let new = &mut self.auxiliaries[self.spare_row * self.stride..];
            let scale = kernels.cancelling(E::ONE, discrepancy);
            kernels.scale_from(&mut new[..kernels.padded(degree + 1)], scale, locator);
            self.columns[opposite] =
                Columns { free: column + a, row: self.spare_row, len: degree + 1, step: r };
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

/// Writes the coefficients in the opposite order, followed by zeros.
fn copy_reversed<E: Element>(coefficients: &[E], target: &mut [E]) {
    let (start, rest) = target.split_at_mut(coefficients.len());
    start.copy_from_slice(coefficients);
    start.reverse();
    rest.fill(E::ZERO);
}
