//! Majority voting, in Kötter's form of the Berlekamp-Massey-Sakata algorithm.
//!
//! Of the whole elimination, this decoder keeps one *locator* f_i for each class of rows, and one
//! *auxiliary function* g_j for each class of columns. Step r handles the syndrome of degree r. If
//! r − deg f_i is the degree of a column, f_i is *active* at that step. Its entry in that column is
//! its *discrepancy* d_i, and j is the column's class. The column is either a *pivot column* or
//! *free*, and a nonzero discrepancy is cancelled accordingly:
//!
//! ```text
//!   pivot column:   f_i ← f_i + d_i·x^s·g_j
//!   free column:    f_i ← x^m·f_i + d_i·g_j,   g_j ← −(old f_i)/d_i,   m more errors
//! ```
//!
//! The power s or m is the one that makes the discrepancies cancel. If the syndrome is unknown,
//! every f_i with a free column first votes for the value that makes d_i zero. The weight of its
//! vote is its m.
//!
//! Before step r, these hold:
//!
//! - f_i is monic, and its row is 0 in every column of degree below r − deg f_i.
//! - The row of g_j is 0 before its pivot, and −1 there. That is the last pivot column of class j.
//! - The number of pivot columns is the number of errors proven.
//!
//! `crates/micro/src/voting.rs` is this recurrence and nothing else. Here coefficients are stored
//! by falling degree, so that multiplying by x moves nothing. The shifted g_j then lines up with
//! f_i at an offset, which is the number of steps since g_j was made:
//!
//! ```text
//!   f_i        [ 1 ■ ■ ■ ■ ■ ■ ■ ■ ■ ■ ]
//!   x^s·g_j    ← r − step →[ ■ ■ ■ ■ ■ ]
//! ```
//!
//! For a long word, most of each discrepancy is computed ahead, for many steps at a time. See
//! `ahead.rs`.
//!
//! Source: Feng and Rao, *Decoding algebraic-geometric codes up to the designed minimum distance*.

mod ahead;
pub mod lanes;

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{BLOCK, Buffer, Dot, Element};
use ahead::{Ahead, ROUND};

use crate::{
    erasures::ErasureBasis, majority::Majority, plan::Plan, syndrome_sequences::SyndromeSequences,
};

/// The state of one class of columns.
#[derive(Clone, Copy, Default)]
struct ColumnClass {
    /// The degree of the class's first free column. All its columns before that are pivot columns.
    free: usize,
    /// The row of `Voting::auxiliaries` that holds the class's auxiliary function.
    row: usize,
    /// The auxiliary function's number of coefficients, or 0 if the class has no pivot column.
    len: usize,
    /// The step at which the auxiliary function got its pivot: its degree plus that of the pivot's
    /// column.
    step: usize,
}

/// A locator that is tested against a column in the current step.
#[derive(Clone, Copy, Default)]
struct ActiveLocator<E> {
    class: usize,
    /// The weight m of the locator's vote, times a. Here m counts the free columns of the column's
    /// class, up to and including that column, so it is 0 for a pivot column. The factor a changes
    /// no majority, and saves a division.
    weight: usize,
    discrepancy: E,
}

/// One step's outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StepOutcome {
    pub was_voted: bool,
    /// Whether the locator of lowest degree is unchanged, because its discrepancy was 0 or it was
    /// not tested in this step.
    pub lowest_held: bool,
    /// The number of this step's discrepancies for which `ahead.rs` had summed most terms in
    /// advance.
    pub computed_ahead: usize,
    /// The number of jobs, 0 or 1, that this step started for another thread to compute sums ahead.
    pub forks: usize,
}

/// The state of the voting decoder between two steps.
pub(crate) struct Voting<E> {
    degrees: Vec<usize>,
    /// A row of `stride` for each class, with its locator's coefficients by falling degree and then
    /// zeros.
    locators: Buffer<E>,
    stride: usize,
    columns: Vec<ColumnClass>,
    /// The auxiliary functions, stored as the locators are. There is one more row than there are
    /// classes, so that a new function can be written to `unused_row` while the old one is still
    /// needed.
    auxiliaries: Buffer<E>,
    unused_row: usize,
    errors: usize,
    /// The class of the lowest locator.
    lowest: usize,
    /// Work space for a step's active locators, and for the dot products that give their
    /// discrepancies.
    active: Vec<ActiveLocator<E>>,
    dots: Vec<Dot>,
    ahead: Option<Ahead<E>>,
}

impl<E: Element> Voting<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let a = plan.multiplicity();
        // An update writes whole vectors from any offset, so a row needs one vector of extra room.
        let stride = plan.kernels.padded(plan.end + a + 1) + plan.kernels.width();
        Self {
            degrees: vec![0; a],
            locators: Buffer::new(a * stride),
            stride,
            columns: vec![ColumnClass::default(); a],
            auxiliaries: Buffer::new((a + 1) * stride),
            unused_row: a,
            errors: 0,
            lowest: 0,
            active: vec![ActiveLocator::default(); a],
            dots: vec![Dot::default(); a],
            ahead: Ahead::new(plan),
        }
    }

    /// Turns off computing ahead, so that every discrepancy is one whole dot product.
    #[cfg(test)]
    pub fn never_look_ahead(&mut self) {
        self.ahead = None;
    }

    /// Starts on a new word, with no pivot in any column and no error proven. The caller must then
    /// set all locators.
    pub fn reset(&mut self, plan: &Plan<E>) {
        for (row, &free) in plan.checks.module.apery.iter().enumerate() {
            self.columns[row] = ColumnClass { free, row, len: 0, step: 0 };
        }
        self.unused_row = plan.multiplicity();
        self.errors = 0;
        self.ahead.iter_mut().for_each(Ahead::reset);
    }

    /// Starts with the functions of `basis` as the locators, and with every column free.
    pub fn start(&mut self, plan: &Plan<E>, basis: &ErasureBasis<E>) {
        self.reset(plan);
        (0..plan.multiplicity()).for_each(|class| self.set_locator(plan, basis.function(class)));
    }

    /// Makes `function` the locator of its class, scaled to be monic. It is given by its
    /// coefficients by rising degree.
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

    /// Makes `function`, given by rising degree, the auxiliary function for the class of the column
    /// of degree `pivot`. The function's row of the syndrome matrix must be −1 in that column. All
    /// columns of the class up to that one become pivot columns, and each new one counts as a
    /// proven error.
    pub fn set_auxiliary(&mut self, plan: &Plan<E>, function: &[E], pivot: usize) {
        let a = plan.multiplicity();
        let columns = &mut self.columns[pivot % plan.multiplicity()];
        copy_reversed(function, &mut self.auxiliaries[columns.row * self.stride..][..self.stride]);
        self.errors += (pivot + a - columns.free) / a;
        let step = function.len() - 1 + pivot;
        *columns = ColumnClass { free: pivot + a, len: function.len(), step, ..*columns };
    }

    /// The number of pivot columns so far. If the votes were right, the word has at least this many
    /// errors outside the erasures.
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

    /// Takes step r: finds the syndrome of degree r, by a vote if it is unknown, and cancels the
    /// locators' discrepancies. The syndromes of all lower degrees must be in `sequences`.
    ///
    /// Returns `None` if the votes cancel, or if more than `max_errors` errors are proven. The word
    /// then has more errors than that, or more than voting at one point can correct.
    pub fn step(
        &mut self,
        plan: &Plan<E>,
        sequences: &mut SyndromeSequences<E>,
        r: usize,
        max_errors: usize,
    ) -> Option<StepOutcome> {
        let step_class = r % plan.multiplicity();
        let is_new = r == sequences.filled();
        let implied = if is_new { sequences.implied(plan) } else { Some(sequences.syndrome(r)) };
        // An unknown syndrome is first taken to be 0. Each discrepancy then shows which value would
        // cancel it.
        if is_new {
            sequences.suppose(plan, implied.unwrap_or(E::ZERO));
        }
        // A locator times a column lies in the checks' module. So if r is a gap of the module, no
        // locator's degree and column's degree add up to r.
        let count = match r >= plan.checks.module.apery[step_class] {
            true => self.list_active_locators(plan, sequences, (r, step_class), max_errors),
            false => 0,
        };
        let (computed_ahead, forks) = self.take_tails_from_ahead(sequences, r, count);
        self.add_dot_products(plan, sequences, r, count);
        if implied.is_none() {
            let syndrome = poll(plan, step_class, &self.active[..count])?;
            sequences.correct(plan, syndrome);
            for ActiveLocator { class, discrepancy, .. } in &mut self.active[..count] {
                *discrepancy =
                    plan.kernels.sum(*discrepancy, plan.times_lead(step_class, *class, syndrome));
            }
        }
        if is_new {
            sequences.advance();
        }

        let mut lowest_held = true;
        for index in 0..count {
            let ActiveLocator { class, discrepancy, .. } = self.active[index];
            if discrepancy != E::ZERO {
                lowest_held &= class != self.lowest;
                let column_class = plan.column_class(step_class, class);
                self.cancel(plan, class, column_class, r, discrepancy);
                debug_assert!(
                    self.is_cleared(plan, sequences, class, r),
                    "step {r}, class {class}"
                );
            }
        }
        if !lowest_held {
            self.find_lowest();
        }
        debug_assert!(self.holds_invariants(plan), "after step {r}");
        let step = StepOutcome { was_voted: implied.is_none(), lowest_held, computed_ahead, forks };
        (self.errors <= max_errors).then_some(step)
    }

    /// Whether every f_i is monic, and the number of pivot columns is the number of errors proven.
    fn holds_invariants(&self, plan: &Plan<E>) -> bool {
        let classes = self.columns.iter().zip(&plan.checks.module.apery);
        let pivot_columns: usize = classes.map(|(columns, first)| columns.free - first).sum();
        let is_monic = |locator: &[E]| locator[0] == E::ONE;
        pivot_columns == plan.multiplicity() * self.errors
            && self.locators.chunks(self.stride).all(is_monic)
    }

    /// Whether the locator of `class` has the discrepancy 0 at step r, or is not active then.
    fn is_cleared(
        &self,
        plan: &Plan<E>,
        sequences: &SyndromeSequences<E>,
        class: usize,
        r: usize,
    ) -> bool {
        let degree = self.degrees[class];
        let Some(column) = r.checked_sub(degree).filter(|&c| plan.checks.module.has(c)) else {
            return true;
        };
        let (entries, start_of) = sequences.by_column(plan, r);
        let locator = &self.locators[class * self.stride..][..=degree];
        plan.kernels.dot(locator, &entries[start_of(column % plan.multiplicity())..]) == E::ZERO
    }

    /// Lists the locators that are tested against a column at step r, with the dot products that
    /// give their discrepancies, and returns their number. Once `max_errors` errors are proven, it
    /// lists at most two of those whose column is free.
    fn list_active_locators(
        &mut self,
        plan: &Plan<E>,
        sequences: &SyndromeSequences<E>,
        (r, step_class): (usize, usize),
        max_errors: usize,
    ) -> usize {
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        let (_, start_of) = sequences.by_column(plan, r);
        // Once `max_errors` errors are proven, every vote on a decodable word is right, so most
        // locators with a free column can be skipped. Two are kept, because on a word that cannot
        // be decoded they usually disagree, which ends the decoding early.
        let mut votes_wanted = if self.errors == max_errors { 2 } else { a };
        let columns = &self.columns[..a];
        let lowest_columns = &plan.checks.module.apery[..a];
        let active = &mut self.active[..a];
        let dots = &mut self.dots[..a];
        let mut count = 0;
        for (class, &degree) in self.degrees.iter().enumerate() {
            let column_class = plan.column_class(step_class, class);
            let weight = (r + a).saturating_sub(degree + columns[column_class].free);
            if r >= degree + lowest_columns[column_class] && (weight == 0 || votes_wanted > 0) {
                votes_wanted -= usize::from(weight > 0);
                active[count] = ActiveLocator { class, weight, discrepancy: E::ZERO };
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

    /// For each active locator whose discrepancy was partly computed ahead, starts the discrepancy
    /// from that part, and shortens its dot product to the `ROUND` highest coefficients. Returns
    /// the number of such locators, and the number of jobs started for another thread.
    fn take_tails_from_ahead(
        &mut self,
        sequences: &SyndromeSequences<E>,
        r: usize,
        count: usize,
    ) -> (usize, usize) {
        let Some(ahead) = &mut self.ahead else { return (0, 0) };
        let locator = |class: usize| &self.locators[class * self.stride..][..=self.degrees[class]];
        let forks = ahead.start_round_if_due(sequences, r, locator);
        let mut computed_ahead = 0;
        for (locator, dot) in self.active[..count].iter_mut().zip(&mut self.dots) {
            if let Some(tail) = ahead.tail_sum(locator.class, r) {
                locator.discrepancy = tail;
                dot.len = ROUND;
                computed_ahead += 1;
            }
        }
        (computed_ahead, forks)
    }

    /// Computes the dot products in `dots`, and adds them to the discrepancies of the `count`
    /// active locators. If the syndrome of degree r is unknown, the products take it as 0.
    fn add_dot_products(
        &mut self,
        plan: &Plan<E>,
        sequences: &SyndromeSequences<E>,
        r: usize,
        count: usize,
    ) {
        let kernels = &plan.kernels;
        let (entries, _) = sequences.by_column(plan, r);
        let add = |locator: &mut ActiveLocator<E>, dot: E| {
            locator.discrepancy = kernels.sum(locator.discrepancy, dot)
        };
        if let &[Dot { a, b, len }] = &self.dots[..count] {
            return add(
                &mut self.active[0],
                kernels.dot(&self.locators[a..a + len], &entries[b..]),
            );
        }
        for (active, dots) in self.active.chunks_mut(BLOCK).zip(self.dots[..count].chunks(BLOCK)) {
            let products = kernels.dots(&self.locators, entries, dots);
            active
                .iter_mut()
                .zip(&products[..dots.len()])
                .for_each(|(locator, &dot)| add(locator, dot));
        }
    }

    /// Cancels the nonzero `discrepancy` that the locator of `class` has at step r, in a column of
    /// `column_class`. This is the update of the recurrence.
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
        self.ahead.iter_mut().for_each(|ahead| ahead.invalidate(class));
        let old = self.columns[column_class];
        let column = r - degree;
        if column >= old.free {
            // The column is free, so the old f_i becomes g_j. As coefficients are stored by falling
            // degree, multiplying f_i by x^m only raises its recorded degree.
            let new = &mut self.auxiliaries[self.unused_row * self.stride..];
            let scale = kernels.cancelling(E::ONE, discrepancy);
            kernels.scale_from(&mut new[..kernels.padded(degree + 1)], scale, locator);
            self.columns[column_class] =
                ColumnClass { free: column + a, row: self.unused_row, len: degree + 1, step: r };
            self.unused_row = old.row;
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

/// The value of the syndrome that leads the weighted vote, or `None` if the votes cancel. The votes
/// are not counted again to confirm a majority. The discrepancies must have been computed with that
/// syndrome taken as 0.
fn poll<E: Element>(plan: &Plan<E>, step_class: usize, active: &[ActiveLocator<E>]) -> Option<E> {
    let kernels = &plan.kernels;
    let mut majority = Majority::default();
    for &ActiveLocator { class, weight, discrepancy } in active.iter().filter(|l| l.weight > 0) {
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
