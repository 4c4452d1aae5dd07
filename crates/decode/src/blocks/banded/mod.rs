//! The elimination of any syndrome matrix, in which each row needs only a band of earlier ones.
//!
//! Columns are numbered by degree, gaps included, and the entries at gaps are ignored. Multiplying
//! a row's function by x then moves its entries a columns to the left, because S(x·f·ψ) = S(f·x·ψ).
//! So the row of degree d is not read from the matrix. It starts from its *source*, the reduced row
//! of degree d − a, which is already 0 before its pivot:
//!
//! ```text
//!                  ←─── a ───→
//!   row d − a     0 0 0 0 0 0 P ■ ■ ■ ■ ■ ■ ■ ■ ■ ■ ■        P  a pivot
//!   times x       ■ ■ ■ ■ ■ ■ ■ ■ ■ ■ ■ ■                    ■  any entry
//!   row d         0 0 0 0 0 0 0 0 0 0 P ■
//!                 ←── about 2a pivots ─→
//! ```
//!
//! A *group* of up to eight rows, all of different classes, takes four steps:
//!
//! 1. Load their sources into the work rows.
//! 2. Clear the columns of earlier pivots, and note the *multiples* of pivot rows that this takes.
//! 3. Find the new pivots by reducing a small square. Its row operations are the group's
//!    *combination*.
//! 4. Store the combination times the work rows as the new pivot rows.
//!
//! Only the entries are computed, not the functions that the rows belong to. The [`History`] of
//! multiples and combinations yields the functions afterwards: either one locator cheaply, or all
//! that the voting decoder needs.
//!
//! A class is *finished* at its first row without a pivot, and that row is its locator. Once all
//! classes are finished, their locators and the last pivot row of each class of columns are the
//! state of Kötter's recurrence at the first unknown syndrome.
//!
//! This is a block form of the fundamental iterative algorithm of Feng and Tzeng, *A generalization
//! of the Berlekamp-Massey algorithm for multisequence shift-register synthesis with applications
//! to decoding cyclic codes*.

mod columns;
mod functions;
mod history;
mod shared;

use alloc::{vec, vec::Vec};
use core::ops::Range;

use agcodes_gf::kernels::{
    BLOCK, Buffer, Clear, Element, Left, Reduction, Right, Square, Substitution,
};
use columns::PivotColumns;
use history::{BandRow, Group, History, RowBuffers};

use crate::{erasures::ErasureBasis, plan::Plan, syndrome_sequences::SyndromeSequences};

/// Why the elimination has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// One more class has reached a row without a pivot, and that row is its locator.
    AtLocator,
    /// The pivots would number more than `max_errors`, so the word has too many errors.
    TooManyErrors,
    /// The next rows need a pivot row that is too old to be kept, or more multiples than the
    /// history has room for. This happens only after a long run of zero syndromes.
    OutOfSpace,
}

/// The outcome of an attempt to reduce the next group of up to eight rows.
enum Attempt {
    /// At least one row got a pivot, and has been stored.
    Pivots,
    /// The lowest remaining row has no pivot among the entries that were computed.
    NoPivot,
    Stopped(Halt),
}

/// Work space for the banded elimination.
pub struct Banded<E> {
    /// The entries of the basis functions' rows and of the latest pivot rows.
    entries: RowBuffers<E>,
    /// Row buffers numbered like those of `entries`, for the short polynomials that
    /// [`last_locator`](Self::last_locator) computes.
    cofactors: RowBuffers<E>,
    history: History<E>,
    columns: PivotColumns,
    /// Each class's next row to reduce, or `None` once the class has its locator.
    next_rows: Vec<Option<BandRow>>,
    /// The degree of the lowest of `next_rows`. `choose_rows` brings it up to date.
    degree: usize,
    /// `degree` modulo a.
    class: usize,
    /// The row buffer that the next pivot row will be stored in.
    buffer: usize,
    /// A pivot row may be used only if it is among this many most recent ones. The buffer of an
    /// older row may have been overwritten.
    max_pivot_age: usize,
    /// The rows of the current group.
    rows: Vec<BandRow>,
    square: Square<E>,
    locator: Buffer<E>,
    /// The oldest pivot whose row has been used to reduce other rows since `share_long_rows` last
    /// reset this. Pivots are numbered from 0 in the order in which they were found.
    oldest_used: usize,
    /// The far half of the columns, which another thread computes for a long word. See `shared.rs`.
    far: Option<shared::FarColumns<E>>,
    /// The pivots, numbered in the order in which they were found, whose rows have the right half
    /// of their columns only in `far`, and not yet in `entries`.
    unfetched: Range<usize>,
}

impl<E: Element> Banded<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let a = plan.multiplicity();
        let genus = plan.ring.genus();
        // A class's first row is reduced by every pivot so far, and there are at most g of those.
        // Any other row needs about 2·a pivots. The rest is a margin for errors in special
        // position.
        let max_pivot_age = (genus + 4 * a + 32).min(plan.radius + 1);
        // This bounds the degree of any row. A row is at most a degrees above one with a pivot,
        // unless the erasure basis starts it higher.
        let highest = plan.known.max(plan.most_erasures + 2 * genus) + a;
        let buffers = a + max_pivot_age + shared::round_len(plan).unwrap_or(0) + BLOCK;
        Self {
            entries: RowBuffers::new(buffers, 0..highest + a + 1),
            cofactors: RowBuffers::new(buffers, 0..highest / a + 4),
            history: History::with_capacity(
                plan.radius + a,
                (plan.radius + a) * (a + 8) + a * max_pivot_age,
            ),
            columns: PivotColumns::new(plan),
            next_rows: vec![None; a],
            degree: 0,
            class: 0,
            buffer: a,
            max_pivot_age,
            rows: Vec::with_capacity(BLOCK),
            square: Square::default(),
            locator: Buffer::new(plan.kernels.padded(plan.end + a + 1)),
            oldest_used: 0,
            far: None,
            unfetched: 0..0,
        }
    }

    /// Starts on a new word. The rows of its matrix are the x^k·f_i, for the functions f_i of
    /// `basis`.
    pub fn start(
        &mut self,
        plan: &Plan<E>,
        sequences: &mut SyndromeSequences<E>,
        basis: &ErasureBasis<E>,
    ) {
        sequences.extend_to(plan, usize::MAX);
        self.history.clear();
        self.columns.clear();
        for (class, &degree) in basis.degrees().iter().enumerate() {
            self.next_rows[class] = Some(BandRow::first(class, degree));
            let row = &mut self.entries.row_mut(class)[..plan.known.saturating_sub(degree)];
            if basis.is_monomial() {
                row.copy_from_slice(
                    &sequences.table()[sequences.row_offset(degree)..][..row.len()],
                );
            } else {
                let len = row.len();
                sequences.products(
                    plan,
                    basis.function(class),
                    degree..degree + len,
                    self.entries.row_mut(class),
                );
            }
        }
        self.degree = basis.degrees()[basis.lowest()];
        self.class = basis.lowest();
        self.buffer = plan.multiplicity();
        self.unfetched = 0..0;
    }

    /// The number of pivots so far. Every error with these syndromes has at least this weight
    /// outside the erasures.
    pub fn rank(&self) -> usize {
        self.columns.rank()
    }

    /// Whether the row of the locator that was found last has a known entry in the column of every
    /// pivot.
    pub fn last_row_covers_all_pivots(&self, plan: &Plan<E>) -> bool {
        self.history.last_row().degree + self.columns.end() <= plan.known
    }

    /// Whether the row of the locator that was found last has a known entry in some column without
    /// a pivot, where a false locator could have been nonzero.
    pub fn last_row_was_tested(&self, plan: &Plan<E>) -> bool {
        self.columns
            .first_free(0..plan.known.saturating_sub(self.history.last_row().degree))
            .is_some()
    }

    /// Reduces rows until one has no pivot, and so is the locator of its class, or until the
    /// elimination has to stop. Some class must still lack its locator.
    pub fn next_locator(&mut self, plan: &Plan<E>, max_errors: usize) -> Halt {
        loop {
            match self.try_group(plan, plan.known, max_errors) {
                Attempt::Pivots => {}
                Attempt::Stopped(stop) => return stop,
                Attempt::NoPivot => {
                    self.history.push(&self.rows[..1], &[[E::ONE; BLOCK]]);
                    self.next_rows[self.class] = None;
                    return Halt::AtLocator;
                }
            }
        }
    }

    /// Reduces the next group of rows. Only the entries whose row and column degrees add up to less
    /// than `horizon` are computed.
    fn try_group(&mut self, plan: &Plan<E>, horizon: usize, max_errors: usize) -> Attempt {
        self.choose_rows(plan);
        let end = horizon.saturating_sub(self.degree);
        let start =
            self.rows.iter().map(|row| row.zeros(plan.multiplicity())).fold(end, usize::min);
        let band = self.columns.band(start..end);
        if !band.is_empty() {
            // A row whose entry in the band's last pivot column is past the horizon must wait for a
            // later group.
            let last = self.columns.of_pivots[band.end - 1] as usize;
            self.rows.truncate(self.rows.partition_point(|row| row.degree + last < horizon));
        }
        let oldest = self.columns.numbers[band.clone()].iter().fold(u32::MAX, |a, &b| a.min(b));
        let is_kept = self.rank().saturating_sub(oldest as usize) <= self.max_pivot_age;
        if !is_kept || !self.history.open_group(&self.columns.buffers[band.clone()]) {
            return Attempt::Stopped(Halt::OutOfSpace);
        }
        self.oldest_used = self.oldest_used.min(oldest as usize);
        if self.unfetched.contains(&(oldest as usize)) {
            self.fetch_from(plan, oldest as usize);
        }
        self.clear_pivot_columns(plan, band, start..end);

        let mut count = self.find_pivots(plan, self.rows.len(), start..end, horizon);
        if count == 0 && self.rows.len() > 1 {
            // The square starts at the first free column in which any row is nonzero, so it may
            // have missed the first row's pivot. Try that row alone.
            count = self.find_pivots(plan, 1, start..end, horizon);
        }
        if count == 0 {
            return Attempt::NoPivot;
        }
        if self.rank() + count > max_errors {
            return Attempt::Stopped(Halt::TooManyErrors);
        }
        self.rows.truncate(count);
        self.store_pivot_rows(plan, end);
        Attempt::Pivots
    }

    /// Chooses the next group: up to [`BLOCK`] of the lowest remaining rows. They span fewer than a
    /// degrees, so the rows that they start from are all reduced already.
    fn choose_rows(&mut self, plan: &Plan<E>) {
        let a = plan.multiplicity();
        let next = |class: usize| if class + 1 == a { 0 } else { class + 1 };
        while self.next_rows[self.class].is_none_or(|row| row.degree != self.degree) {
            self.degree += 1;
            self.class = next(self.class);
        }
        self.rows.clear();
        let mut class = self.class;
        for degree in self.degree..self.degree + a {
            if let Some(row) = self.next_rows[class].filter(|row| row.degree == degree) {
                // A class's first row is reduced by all pivots. It is grouped only with other first
                // rows, as it would widen the band for the rest.
                let fits = self.rows.first().is_none_or(|first| first.is_first() == row.is_first());
                if !fits || self.rows.len() == BLOCK {
                    break;
                }
                self.rows.push(row);
            }
            class = next(class);
        }
    }

    /// Steps 1 and 2: loads the rows that the group starts from, and clears from them the columns
    /// of the earlier pivots in `band`, which is a range of indices into `PivotColumns::of_pivots`.
    ///
    /// The columns are cleared from left to right. Within one SIMD vector, each pivot's multiple
    /// depends on the pivots before it, so these are found one by one. All vectors up to and
    /// including the next with a pivot then get the multiples found so far in one matrix product.
    fn clear_pivot_columns(
        &mut self,
        plan: &Plan<E>,
        band: Range<usize>,
        Range { start, end }: Range<usize>,
    ) {
        let PivotColumns { of_pivots, offsets, lanes, .. } = &self.columns;
        let columns = &of_pivots[band.clone()];
        let offsets = &offsets[band.clone()];
        let lanes = &lanes[band];
        let kernels = &plan.kernels;
        let count = self.rows.len();
        let stride = self.entries.stride();
        let sources = &self.entries.sources(&self.rows, plan.multiplicity())[..count];
        let multiples = self.history.multiples_mut();
        let vector_of = |column| column & !(kernels.width() - 1);
        let mut done = 0;
        let mut next = vector_of(start);
        for row in &self.rows {
            self.entries.write_zeros_from(row.source, next + plan.multiplicity());
        }
        loop {
            let vector = columns.get(done).map(|&column| vector_of(column as usize));
            let until = vector.map_or(end, |vector| vector + kernels.width());
            let terms = (Left::by_columns(multiples, BLOCK), &offsets[..done]);
            self.entries.combine(kernels, sources, terms, next..until.max(next));
            let Some(vector) = vector else { return };
            let in_vector =
                columns[done..].iter().filter(|&&column| (column as usize) < until).count();
            let terms = done..done + in_vector;
            let (pivot_rows, work) = self.entries.split();
            kernels.substitute(Substitution {
                rows: &mut work[vector..],
                stride,
                count,
                pivots: Right::new(&pivot_rows[vector..], &offsets[terms.clone()]),
                lanes: &lanes[terms.clone()],
                multiples: &mut multiples[BLOCK * done..],
            });
            done = terms.end;
            next = until;
        }
    }

    /// Step 3: finds pivots in `columns` for the group's first `count` rows. Returns the number of
    /// rows before the first that gets none.
    fn find_pivots(
        &mut self,
        plan: &Plan<E>,
        count: usize,
        columns: Range<usize>,
        horizon: usize,
    ) -> usize {
        let (chosen, width) = self.fill_square(count, columns);
        let independent = if count == 1 {
            // The square of a single row is one entry, which only has to be scaled to −1.
            self.square.record[0][0] = plan.kernels.cancelling(E::ONE, self.square.matrix[0][0]);
            self.square.pivots[0] = 0;
            width
        } else {
            plan.kernels.reduce(
                &mut self.square,
                Reduction { rows: count, columns: width, clear: Clear::Later },
            )
        };
        // A row's reduction is valid only if the row is known in its own pivot column, and in those
        // of the group's earlier rows.
        let mut last = 0;
        for (index, row) in self.rows[..independent].iter_mut().enumerate() {
            let column = chosen[usize::from(self.square.pivots[index])];
            last = last.max(column);
            if row.degree + last >= horizon {
                return index;
            }
            row.pivot = Some(column);
        }
        independent
    }

    /// Copies up to `count` free columns of the first `count` work rows to the square. It starts at
    /// the first free column of `columns` in which those rows are not all 0. Returns the columns
    /// that it copied, and their number.
    fn fill_square(&mut self, count: usize, columns: Range<usize>) -> ([usize; BLOCK], usize) {
        let stride = self.entries.stride();
        let work = &*self.entries.split().1;
        let mut chosen = [0; BLOCK];
        let mut width = 0;
        let mut next = columns.start;
        while width < count
            && let Some(column) = self.columns.first_free(next..columns.end)
        {
            if width > 0 || (0..count).any(|row| work[row * stride + column] != E::ZERO) {
                chosen[width] = column;
                width += 1;
            }
            next = column + 1;
        }
        let are_adjacent = width > 0 && chosen[width - 1] == chosen[0] + width - 1;
        for (row, entries) in self.square.matrix[..count].iter_mut().zip(work.chunks(stride)) {
            if are_adjacent {
                row.copy_from_slice(&entries[chosen[0]..][..BLOCK]);
            } else {
                *row = chosen.map(|column| entries[column]);
            }
        }
        (chosen, width)
    }

    /// Step 4: records the group's pivots and its history, and stores its rows up to the column
    /// `end`.
    fn store_pivot_rows(&mut self, plan: &Plan<E>, end: usize) {
        let a = plan.multiplicity();
        let mut first = end;
        for row in &mut self.rows {
            let column = row.pivot.expect("only rows with a pivot are stored");
            row.buffer = self.buffer;
            self.buffer = if self.buffer + 1 == self.entries.count() { a } else { self.buffer + 1 };
            self.columns.add_pivot(column, row.buffer, plan.kernels.width(), self.entries.stride());
            self.next_rows[row.class] = Some(row.times_x(a));
            first = first.min(column);
        }
        let first = first & !(plan.kernels.width() - 1);
        self.rows.iter().for_each(|row| self.entries.set_start(row.buffer, first));
        self.history.push(&self.rows, &self.square.record);
        let group: Group<E> = self.history.group(self.history.len() - 1);
        self.entries.store(&plan.kernels, &group, first..end);
    }
}
