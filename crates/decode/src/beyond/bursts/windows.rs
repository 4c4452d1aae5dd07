//! The runs of consecutive symbols in which a burst is sought.
//!
//! A *stretch* is a longest run of symbols that are sent one after another and lie on one fibre. A
//! *window* starts with a stretch, and is as long as two limits allow:
//!
//! - Its symbols have at most one solution, and leave enough checks that noise seldom has any.
//! - Its fibres leave enough checks that stripping passes about one wrong window at most.

use alloc::vec::Vec;
use core::ops::Range;

use agcodes_codes::AnyCode;
use agcodes_gf::kernels::Element;

use super::{checks_left, digits, most_symbols};
use crate::Errors;

/// In place of the index in the order, for a symbol that is in no window.
const UNSENT: u32 = u32::MAX;
const ERASED: u32 = u32::MAX - 1;

/// The windows for one order of sending and one set of erasures.
pub(super) struct Windows {
    order: Vec<u32>,
    erasures: Vec<usize>,
    /// What is filled along with any window, and the fibres of that.
    always_filled: Vec<u32>,
    pub erased_fibres: Vec<usize>,
    /// For each position, its index in the order.
    indices: Vec<u32>,
    /// The fibre of each stretch, and where it starts in the order. A last start ends the order.
    pub fibres: Vec<usize>,
    starts: Vec<usize>,
    /// The windows that lie within no other, by the stretches that they touch. Their starts and
    /// ends ascend.
    pub maximal: Vec<Range<usize>>,
    most_symbols: usize,
    reach: usize,
    /// For each fibre, its stretches in the window being grown. The erasures count as one more.
    uses: Vec<usize>,
}

impl Windows {
    /// Room for words of length n, with no windows yet.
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

    /// Finds the windows, unless those of the last word serve. There are none if the code has no
    /// curve or no fibre, or if the erasures alone break a limit.
    pub fn arrange<E: Element>(&mut self, code: &AnyCode<E>, erasures: &[usize], order: &[u32]) {
        let Some(checks) = code.voting_code().on_curve().map(|code| code.checks()) else { return };
        let grid = &checks.module.grid;
        // An extended code of length 1 has its only symbol off the grid.
        if grid.points() == 0 || self.erasures == erasures && self.order == order {
            return;
        }
        refill(&mut self.erasures, erasures.iter().copied());
        refill(&mut self.order, order.iter().copied());
        // The last symbol of an extended code is on no fibre, and is taken as erased.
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

    /// Grows the window of each stretch from that of the one before.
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
                // The worst place for a burst to start is the last symbol of a stretch.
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

    /// The longest run that is within a window wherever it lies.
    pub fn reach(&self) -> usize {
        self.reach
    }

    /// The window that touches these stretches, as a range of the order.
    pub fn in_order(&self, stretches: Range<usize>) -> Range<usize> {
        let start = self.starts[stretches.start];
        start..self.starts[stretches.end].min(start + self.most_symbols)
    }

    /// Chooses the positions to fill: those of the given ones that can be wrong, and the erasures.
    pub fn choose(&self, positions: impl Iterator<Item = u32>, chosen: &mut Vec<u32>) {
        refill(chosen, positions.filter(|&position| self.indices[position as usize] < ERASED));
        chosen.extend(&self.always_filled);
        chosen.sort_unstable();
    }

    /// The shortest range of the order that holds all errors but those at erasures.
    pub fn extent<E>(&self, errors: &Errors<E>) -> Range<usize> {
        let indices = errors.iter().map(|error| self.indices[error.0]).filter(|&at| at < ERASED);
        let ends = indices.clone().min().zip(indices.max());
        ends.map_or(0..0, |(first, last)| first as usize..last as usize + 1)
    }
}

/// Replaces a vector's items, and keeps its memory.
pub(super) fn refill<T>(vector: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    vector.clear();
    vector.extend(items);
}
