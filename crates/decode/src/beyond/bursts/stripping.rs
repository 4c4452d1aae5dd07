//! Finds the windows whose fibres can contain the whole error.
//!
//! To *strip* a fibre f is to multiply every check by x − x_f, which is 0 on that fibre. Each row
//! of syndromes is then independent of the errors there, and is one entry shorter:
//!
//! ```text
//!   S_k  ←  S_(k+1) − x_f·S_k
//! ```
//!
//! If a window contains the error, stripping its fibres leaves only zeros. Neighbouring windows
//! share most of their fibres. So the search halves the range of windows recursively, and at each
//! depth strips the fibres that all windows of the range share. If a window has b fibres, this
//! takes about log₂(b) strips for each window, and not b.
//!
//! ```text
//!   window 0    ▒▒▒████             █ stripped once, for all four
//!   window 1     ▒▒████▒
//!   window 2      ▒████▒▒
//!   window 3       ████▒▒▒
//! ```

use alloc::{borrow::ToOwned, vec, vec::Vec};
use core::{mem, ops::Range};

use agcodes_codes::curve::Span;
use agcodes_gf::kernels::Element;

use super::windows::{Windows, refill};

pub(super) struct Stripping<E> {
    /// The syndromes at each depth of the recursion. The classes are interleaved, with entry k of
    /// class j at the index k·a + j, so that one pass strips a fibre from all of them. The entries
    /// past the end of a shorter class are meaningless.
    by_depth: Vec<Vec<E>>,
    temporary: Vec<E>,
    is_stripped: Vec<bool>,
    /// The fibres whose errors have been removed from the syndromes at the present point of the
    /// recursion, as a stack.
    stripped: Vec<usize>,
    found: Vec<Range<usize>>,
}

impl<E: Element> Stripping<E> {
    /// Makes work space for words of length `n`.
    pub fn new(checks: &Span<E>, n: usize) -> Self {
        let room = || Vec::with_capacity(checks.module.multiplicity() * checks.staircase.levels());
        let fibres = checks.module.grid.xs.len();
        Self {
            by_depth: (0..=n.ilog2() + 1).map(|_| room()).collect(),
            temporary: room(),
            is_stripped: vec![false; fibres],
            stripped: Vec::with_capacity(fibres),
            found: Vec::with_capacity(n),
        }
    }

    /// Finds the windows whose fibres can contain an error with these syndromes, and returns their
    /// number.
    pub fn search(&mut self, checks: &Span<E>, syndromes: &[E], windows: &Windows) -> usize {
        self.found.clear();
        if windows.maximal.is_empty() {
            return 0;
        }
        let a = checks.module.multiplicity();
        let interleaved = &mut self.by_depth[0];
        refill(interleaved, core::iter::repeat_n(E::ZERO, a * checks.staircase.levels()));
        for (class, range) in checks.staircase.classes().enumerate() {
            for (k, &syndrome) in syndromes[range].iter().enumerate() {
                interleaved[k * a + class] = syndrome;
            }
        }
        windows.erased_fibres.iter().for_each(|&fibre| self.strip(checks, 0, fibre));
        self.descend((checks, &windows.fibres), &windows.maximal, 0..0, 0);
        self.restore(0);
        self.found.len()
    }

    /// The window with this index among those that the last search found. It is a range of indices
    /// into `Windows::fibres`, and not of positions.
    pub fn found(&self, index: usize) -> Range<usize> {
        self.found[index].clone()
    }

    /// Tests `windows` recursively, and adds to `found` those whose fibres can contain the error.
    /// Each is a range of fibre runs, and `fibres` gives the fibre of each run. The syndromes at
    /// `depth` already have the runs in `done` stripped.
    fn descend(
        &mut self,
        (checks, fibres): (&Span<E>, &[usize]),
        windows: &[Range<usize>],
        done: Range<usize>,
        depth: usize,
    ) {
        let before = self.stripped.len();
        let shared = windows[windows.len() - 1].start..windows[0].end;
        for run in shared.clone().filter(|run| !done.contains(run)) {
            self.strip(checks, depth, fibres[run]);
        }
        if windows.len() > 1 {
            for half in <[_; 2]>::from(windows.split_at(windows.len() / 2)) {
                let (upper, lower) = self.by_depth.split_at_mut(depth + 1);
                lower[0].clone_from(&upper[depth]);
                self.descend((checks, fibres), half, shared.clone(), depth + 1);
            }
        } else if self.are_zero(checks, depth) {
            self.found.push(shared);
        }
        self.restore(before);
    }

    fn strip(&mut self, checks: &Span<E>, depth: usize, fibre: usize) {
        if mem::replace(&mut self.is_stripped[fibre], true) {
            return;
        }
        self.stripped.push(fibre);
        let (grid, syndromes) = (&checks.module.grid, &mut self.by_depth[depth]);
        let later = &syndromes[checks.module.multiplicity()..];
        later.clone_into(&mut self.temporary);
        let minus_x = grid.kernels.negative(grid.xs[fibre]);
        grid.kernels.axpy(&mut self.temporary, minus_x, &syndromes[..later.len()]);
        mem::swap(syndromes, &mut self.temporary);
    }

    /// Unmarks all stripped fibres but the first `count`.
    fn restore(&mut self, count: usize) {
        self.stripped.drain(count..).for_each(|fibre| self.is_stripped[fibre] = false);
    }

    /// Whether all syndromes that remain at `depth` are 0.
    fn are_zero(&self, checks: &Span<E>, depth: usize) -> bool {
        let a = checks.module.multiplicity();
        checks.staircase.classes().enumerate().all(|(class, row)| {
            let left = row.len().saturating_sub(self.stripped.len());
            (0..left).all(|k| self.by_depth[depth][k * a + class] == E::ZERO)
        })
    }
}
