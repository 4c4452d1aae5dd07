//! The windows: the runs of consecutive symbols in which the decoder looks for a burst.
//!
//! A *fibre run* is a maximal run of symbols that are sent one after another and lie on one fibre.
//! A *window* starts at the start of a fibre run, and is as long as two limits allow:
//!
//! - It has few enough symbols that filling them has at most one solution, and that random noise
//!   seldom has any.
//! - It has few enough fibres that the checks left after stripping them let about one wrong window
//!   pass at most.

use alloc::vec::Vec;
use core::ops::Range;

use agcodes_codes::AnyCode;
use agcodes_gf::kernels::Element;

use super::{checks_left, digits, most_symbols};
use crate::Errors;

/// The entry of `Windows::indices` for a position that is not in the order of sending.
const UNSENT: u32 = u32::MAX;
/// The entry of `Windows::indices` for an erased position, or for the last symbol of an extended
/// code. Such a position is solved for along with every window.
const ERASED: u32 = u32::MAX - 1;

/// The windows for one order of sending and one set of erasures.
pub(super) struct Windows {
    order: Vec<u32>,
    erasures: Vec<usize>,
    /// The positions that are solved for along with every window: the erasures, and the last symbol
    /// of an extended code.
    always_filled: Vec<u32>,
    /// The fibres that have an erasure, ascending.
    pub erased_fibres: Vec<usize>,
    /// For each position, its index in `order`, or else `UNSENT` or `ERASED`.
    indices: Vec<u32>,
    /// The fibre of each fibre run, in the order of sending. A fibre run is a maximal run of
    /// symbols that are sent one after another and lie on one fibre.
    pub fibres: Vec<usize>,
    /// The index in `order` at which each fibre run starts, followed by the length of `order`.
    starts: Vec<usize>,
    /// The windows that are not contained in another, each as the range of the fibre runs that it
    /// overlaps. Both their starts and their ends ascend.
    pub maximal: Vec<Range<usize>>,
    /// The most consecutive symbols in a window. It leaves room to solve for `always_filled` too.
    most_symbols: usize,
    reach: usize,
    /// For each fibre, the number of its runs in the window that is being grown, plus one if the
    /// fibre has an erasure.
    uses: Vec<usize>,
}

impl Windows {
    /// Makes work space for words of length `n`. There are no windows until
    /// [`arrange`](Self::arrange) is called.
    pub fn new(n: usize) -> Self {
        fn room<T>(n: usize) -> Vec<T> {
            Vec::with_capacity(n + 1)
        }
        Self {
            order: room(n),
            erasures: room(n),
            always_filled: room(n),
            erased_fibres: room(n),
            indices: room(n),
            fibres: room(n),
            starts: room(n),
            maximal: room(n),
            most_symbols: 0,
            reach: 0,
            uses: room(n),
        }
    }

    /// Computes the windows, unless `erasures` and `order` are the same as in the previous call.
    /// There are no windows if the code has no curve or no fibre, or if the erasures alone exceed
    /// the limit on a window's symbols or that on its fibres.
    pub fn arrange<E: Element>(&mut self, code: &AnyCode<E>, erasures: &[usize], order: &[u32]) {
        let Some(checks) = code.voting_code().on_curve().map(|code| code.checks()) else { return };
        let grid = &checks.module.grid;
        // An extended code of length 1 has no symbol on the grid.
        if grid.points() == 0 || self.erasures == erasures && self.order == order {
            return;
        }
        refill(&mut self.erasures, erasures.iter().copied());
        refill(&mut self.order, order.iter().copied());
        // The last symbol of an extended code is on no fibre, so it is treated as erased.
        let on_the_grid = erasures.iter().copied().filter(|&position| position < grid.points());
        let erased = on_the_grid.clone().chain(grid.points()..code.length());
        refill(&mut self.always_filled, erased.map(|position| position as u32));
        refill(&mut self.erased_fibres, on_the_grid.map(|position| grid.fibre(position)));
        self.erased_fibres.sort_unstable();
        self.erased_fibres.dedup();

        refill(&mut self.indices, core::iter::repeat_n(UNSENT, code.length()));
        self.fibres.clear();
        self.starts.clear();
        for (index, &position) in order.iter().enumerate() {
            self.indices[position as usize] = index as u32;
            let fibre = grid.fibre((position as usize).min(grid.points() - 1));
            if self.fibres.last() != Some(&fibre) {
                self.fibres.push(fibre);
                self.starts.push(index);
            }
        }
        self.starts.push(order.len());
        self.always_filled.iter().for_each(|&position| self.indices[position as usize] = ERASED);

        let fillable = (code.decodable_distance() - 1).min(most_symbols(code));
        let most_symbols = fillable.checked_sub(self.always_filled.len());
        let needed = digits(code.voting_code(), self.fibres.len() as u64);
        let leaves_enough = |&count: &usize| checks_left(&checks.staircase, count) >= needed;
        let most_fibres = (self.erased_fibres.len()..).take_while(leaves_enough).last();
        self.maximal.clear();
        self.reach = 0;
        if let Some((most_symbols, most_fibres)) = most_symbols.zip(most_fibres) {
            refill(&mut self.uses, core::iter::repeat_n(0, grid.xs.len()));
            self.most_symbols = most_symbols;
            self.grow_windows(most_fibres);
        }
    }

    /// Finds the maximal windows and the reach. A window slides over the fibre runs: each time its
    /// start advances by one run, its end advances as far as the limits allow.
    fn grow_windows(&mut self, most_fibres: usize) {
        self.erased_fibres.iter().for_each(|&fibre| self.uses[fibre] = 1);
        let mut used = self.erased_fibres.len();
        let (mut end, mut covered) = (0, 0);
        self.reach = self.order.len();
        for (start, &first) in self.fibres.iter().enumerate() {
            while let Some(&next) = self.fibres.get(end)
                && self.starts[end] - self.starts[start] < self.most_symbols
                && used + usize::from(self.uses[next] == 0) <= most_fibres
            {
                used += usize::from(self.uses[next] == 0);
                self.uses[next] += 1;
                end += 1;
            }
            let window = self.in_order(start..end);
            self.maximal.extend((window.end > covered.max(window.start)).then_some(start..end));
            covered = window.end;
            if window.end < self.order.len() {
                // The worst place for a burst to start is the last symbol of the window's first
                // fibre run.
                self.reach =
                    self.reach.min((window.end + 1).saturating_sub(self.starts[start + 1]));
            }
            if end > start {
                self.uses[first] -= 1;
                used -= usize::from(self.uses[first] == 0);
            } else {
                end += 1;
            }
        }
    }

    /// The greatest length such that every run of that many symbols lies within some window.
    pub fn reach(&self) -> usize {
        self.reach
    }

    /// Converts a window from a range of fibre runs to a range of indices in the order of sending.
    /// The limit on its symbols may end it in the middle of its last run.
    pub fn in_order(&self, runs: Range<usize>) -> Range<usize> {
        let start = self.starts[runs.start];
        start..self.starts[runs.end].min(start + self.most_symbols)
    }

    /// Replaces the contents of `chosen` by the positions to solve for, ascending. They are those
    /// of `positions` that were sent, and all of `always_filled`.
    pub fn choose(&self, positions: impl Iterator<Item = u32>, chosen: &mut Vec<u32>) {
        refill(chosen, positions.filter(|&position| self.indices[position as usize] < ERASED));
        chosen.extend(&self.always_filled);
        chosen.sort_unstable();
    }

    /// The shortest range of indices in the order of sending that contains all `errors`, apart from
    /// those at `always_filled` or at positions that were not sent. It is empty if no error
    /// remains.
    pub fn extent<E>(&self, errors: &Errors<E>) -> Range<usize> {
        let indices = errors.iter().map(|error| self.indices[error.0]).filter(|&at| at < ERASED);
        let ends = indices.clone().min().zip(indices.max());
        ends.map_or(0..0, |(first, last)| first as usize..last as usize + 1)
    }
}

/// Replaces a vector's items, and reuses its allocation.
pub(super) fn refill<T>(vector: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    vector.clear();
    vector.extend(items);
}
