//! The banded elimination of a long word on two threads.
//!
//! The row of degree d is computed from about column d up to column `known` − d, so the middle
//! column halves every row. The caller's thread keeps the *near* half, at the left, and a job for
//! another thread has the *far* half. The two synchronize once in each *round* of rows:
//!
//! ```text
//!          pivots               middle
//!            ╲      ╱             │    ╱             ╱
//!   a round   ╲ 1  ╱      3       │ 3 ╱      2      ╱
//!              ╲  ╱               │  ╱             ╱
//! ```
//!
//! 1. The caller finds the round's pivots, which takes only the entries near them.
//! 2. The job repeats the round's row operations on the far half.
//! 3. Meanwhile the caller repeats them on the near half, and goes on to the next round's step 1.
//!
//! Each row reads its source a columns further on. So step 3 starts with a margin of columns past
//! the middle, copied from the far half, and that margin shrinks as the degree rises.

use core::ops::Range;

use agcodes_gf::kernels::{Element, Kernels};
use agcodes_threads::{self as threads, Job, Pending};

use super::{
    Attempt, Banded, Halt,
    history::{History, RowBuffers},
};
use crate::plan::Plan;

/// A code's eliminations are shared with a second thread only if a word at the radius takes at
/// least this many field products. With fewer, a round of rows is over before a sleeping thread has
/// woken.
const FEWEST_PRODUCTS: usize = 1 << 25;
/// The rows of a word at the radius are split into about this many rounds, and the two threads
/// synchronize once in each. With more rounds fewer columns are computed by both threads, and with
/// fewer the threads wait for each other less often.
const ROUNDS: usize = 16;

/// The span of row degrees in a round, which is the run of rows between two synchronizations of the
/// threads. Returns `None` if this code's words are too short to share.
pub(super) fn round_len<E: Element>(plan: &Plan<E>) -> Option<usize> {
    let products = plan.radius.saturating_pow(2).saturating_mul(2 * plan.multiplicity());
    (products >= FEWEST_PRODUCTS).then(|| (plan.known / 2 / ROUNDS).max(2 * plan.multiplicity()))
}

/// The job that repeats the row operations of one round of rows on the far half of the columns,
/// which is the half from the middle column on.
pub(super) struct FarColumns<E> {
    kernels: Kernels<E>,
    a: usize,
    columns: Range<usize>,
    entries: RowBuffers<E>,
    round: History<E>,
}

impl<E: Element> Job for FarColumns<E> {
    fn run(&mut self) {
        for group in (0..self.round.len()).map(|index| self.round.group(index)) {
            let end = self.columns.end.saturating_sub(group.rows[0].degree).max(self.columns.start);
            self.entries.repeat(&self.kernels, &group, self.a, self.columns.start..end);
        }
    }
}

impl<E: Element> Banded<E> {
    /// Reduces on two threads the rows that are long enough to share, if a second thread is
    /// available. Adds the number of jobs to `forks`. Returns `None` if
    /// [`next_locator`](Self::next_locator) can go on from there, and otherwise the reason why the
    /// elimination has stopped.
    pub fn share_long_rows(
        &mut self,
        plan: &Plan<E>,
        max_errors: usize,
        forks: &mut usize,
    ) -> Option<Halt> {
        let round_len = round_len(plan).filter(|_| threads::has_spare())?;
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        // The caller also works on the margin and the pivots, so the job tends to finish first.
        // That is intended, since a caller that has to wait is slow to wake.
        let middle = (plan.known / 2) & !63;
        let mut far = self.far.take().unwrap_or_else(|| FarColumns {
            kernels: kernels.clone(),
            a,
            columns: middle..plan.known,
            entries: RowBuffers::new(self.entries.count(), middle..plan.known + a),
            round: History::with_capacity(0, 0),
        });
        (0..a).for_each(|buffer| far.entries.copy_from(&self.entries, buffer, middle..plan.known));

        let mut far = Pending::finished(far);
        let mut stop = None;
        // Rounds go on while step 1 needs no column past the middle, and the entries of the margin
        // are all known.
        let horizon = |this: &Self| this.degree + this.columns.end() + 2 * round_len;
        while horizon(self) - self.degree <= middle && self.degree + round_len + middle < plan.known
        {
            let first_group = self.history.len();
            let first_pivot = self.rank();
            let first_degree = self.degree;
            let horizon = horizon(self);
            // The round's rows start from rows among the a most recent pivot rows, so at least
            // those need a margin.
            self.oldest_used = first_pivot.saturating_sub(a);
            while self.degree < first_degree + round_len - a && stop.is_none() {
                match self.try_group(plan, horizon, max_errors) {
                    Attempt::Pivots => {}
                    Attempt::NoPivot => break,
                    Attempt::Stopped(reason) => stop = Some(reason),
                }
            }
            let groups = first_group..self.history.len();
            if groups.is_empty() || stop.is_some() {
                break;
            }
            let last_degree = self.history.last_row().degree;
            let mut job = far.wait();
            let margin = middle..(middle + last_degree - first_degree + a).min(plan.known);
            job.copy_back(&mut self.entries, self.oldest_used..first_pivot, margin);
            job.round.copy_groups(&self.history, groups.clone());
            far = Pending::start(job);
            *forks += 1;
            for group in groups.map(|index| self.history.group(index)) {
                let done = horizon - group.rows[group.rows.len() - 1].degree;
                let end = middle + last_degree - group.rows[0].degree;
                self.entries.repeat(kernels, &group, a, done & !(kernels.width() - 1)..end);
            }
        }
        self.far = Some(far.wait());
        self.unfetched = 0..self.rank();
        self.fetch_from(plan, self.rank().saturating_sub(a));
        stop
    }

    /// Once the second thread's work is over, copies its half of the columns back to `entries`, for
    /// the pivot rows that still lack them, from the one with the number `pivot` on.
    pub(super) fn fetch_from(&mut self, plan: &Plan<E>, pivot: usize) {
        let far = self.far.as_ref().expect("only a shared word has far columns");
        let end =
            (plan.known + far.a).saturating_sub(self.degree).clamp(far.columns.start, plan.known);
        far.copy_back(&mut self.entries, pivot..self.unfetched.end, far.columns.start..end);
        self.unfetched.end = pivot;
    }
}

impl<E: Element> FarColumns<E> {
    /// Copies some of this job's `columns` to the caller's row buffers `near`, for the rows of
    /// `pivots`. Pivots are numbered in the order in which they were found.
    fn copy_back(&self, near: &mut RowBuffers<E>, pivots: Range<usize>, columns: Range<usize>) {
        for buffer in pivots.map(|number| self.a + number % (self.entries.count() - self.a)) {
            near.copy_from(&self.entries, buffer, columns.clone());
        }
    }
}
