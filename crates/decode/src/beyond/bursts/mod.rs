//! Burst decoding, which locates errors by the fibres on which they lie.
//!
//! The checks x^k·n_j of one class give a *row* of syndromes. Each syndrome is a sum with one term
//! for each fibre f:
//!
//! ```text
//!   S(x^k·n_j) = Σ over f of  u_(f,j)·x_f^k,       u_(f,j) = Σ over P in f of  e_P·n_j(P)
//! ```
//!
//! So each row is the syndrome sequence of a Reed-Solomon code, and all a rows have their errors on
//! the same fibres. A burst of 16·b symbols of the link code is thus only b errors in each row.
//! There are two ways to find the wrong fibres, after which the [`Filler`] solves for the symbols
//! on them:
//!
//! 1. `stripping.rs` tests each *window*, a run of consecutive symbols that `windows.rs` chooses.
//!    This finds any single burst that lies within a window.
//! 2. `recurrence.rs` finds any small set of fibres, if their errors are varied enough. This
//!    handles several short bursts, or one burst with some stray errors. Regular error patterns
//!    mislead it, so it runs second.
//!
//! If many windows explain one word, `shifting.rs` derives the error in each from the error in the
//! previous one.
//!
//! Past the radius another codeword may explain the word too, so a result is only a *candidate*.
//! But both methods leave enough checks unused that random noise gives a candidate less than once
//! in 2²⁰ words. `odds.rs` estimates how long a burst may be before another codeword competes with
//! the right one.

pub mod odds;
mod recurrence;
mod shifting;
mod stripping;
mod windows;

use alloc::{vec, vec::Vec};
use core::ops::Range;

use agcodes_codes::{
    AnyCode, Scratch,
    curve::{Span, Staircase},
};
use agcodes_gf::kernels::Element;
use recurrence::Recurrence;
use shifting::Shifting;
use stripping::Stripping;
use windows::Windows;

use super::filler::Filler;
use crate::Errors;

/// The search finds a candidate error in less than one in this many words of random noise.
const ODDS: u64 = 1 << 20;
/// The search keeps at most this many candidate errors for a word: those that span the fewest
/// symbols in the order of sending.
pub const MAX_CANDIDATES: usize = 4;
/// The limit on the estimated field products of one word's fills, each of which solves for the
/// error in one window as if its symbols were erased. A search that needs more fills than this
/// allows, and more than `FEWEST_FILLS`, gives up with no candidate.
///
/// The limit is needed for errors that are constant on full fibres. Such an error has a sum of 0
/// with nearly every n_j, so only the shortest rows of syndromes detect it. Every window then
/// explains the word, and each needs a fill, unless `shift` can cheaply derive an error there with
/// the same syndromes as one already found.
const MOST_PRODUCTS: u64 = 1 << 31;
/// A *fill* solves for the error in one window of consecutive symbols, as if they were erased. The
/// search of one word may make this many fills even if they cost more than `MOST_PRODUCTS`.
const FEWEST_FILLS: u64 = 6;

/// A candidate error: one that turns the received word into a codeword.
pub struct Burst<E> {
    pub errors: Errors<E>,
    /// The range from the first wrong symbol to the last, as indices in the order of sending.
    /// Erased symbols, and the last symbol of an extended code, do not count as wrong.
    extent: Range<usize>,
}

impl<E> Burst<E> {
    pub fn length(&self) -> usize {
        self.extent.len()
    }
}

/// A received word in which to search for a burst.
#[derive(Clone, Copy)]
pub struct BurstTask<'a, E> {
    /// The received word, in its public form.
    pub word: &'a [E],
    /// The erased positions, distinct and ascending.
    pub erasures: &'a [usize],
    /// The positions in the order in which they were sent. A position that is not listed is either
    /// known to be right or erased.
    pub order: &'a [u32],
}

/// The *reach* of the search: the greatest length such that every burst of that length, wherever it
/// starts, lies within one of the windows of consecutive symbols that the search tests. It is 0 if
/// the code has no curve, and small if the symbols of a fibre are not sent together.
pub fn reach<E: Element>(code: &AnyCode<E>, erasures: &[usize], order: &[u32]) -> usize {
    let mut windows = Windows::new(code.length());
    windows.arrange(code, erasures, order);
    windows.reach()
}

/// One thread's work space for the burst search. Searching a word allocates nothing, except in the
/// filler.
pub struct BurstSearch<E> {
    windows: Windows,
    stripping: Stripping<E>,
    recurrence: Recurrence<E>,
    /// The work space for deriving the error in one window from that in another. It is `None` for
    /// subfield subcodes and extended codes, and if each fibre is a single symbol.
    shifting: Option<Shifting<E>>,
    /// The received word as a word of the voting code: with subfield symbols embedded in the larger
    /// field, and without an extended code's last symbol.
    word: Vec<E>,
    /// The word's syndromes, with one row after another. Row j holds S(x^k·n_j) by rising k.
    rows: Vec<E>,
    scratch: Scratch<E>,
    /// The positions on which the error is sought next, by `fill` or by `shift`. They ascend, and
    /// include the erasures.
    positions: Vec<u32>,
    /// The first `count` entries are the candidates, the shortest first. The entry after them
    /// receives each new candidate.
    candidates: [Burst<E>; MAX_CANDIDATES + 1],
    count: usize,
    fills: u64,
}

impl<E: Element> BurstSearch<E> {
    /// Makes the work space, or returns `None` if the code has no curve.
    pub fn new(code: &AnyCode<E>) -> Option<Self> {
        let checks = code.voting_code().on_curve()?.checks();
        let mut scratch = Scratch::default();
        checks.module.reserve(checks.staircase.levels(), &mut scratch);
        let no_candidate =
            |_| Burst { errors: Vec::with_capacity(Filler::most_positions(code)), extent: 0..0 };
        Some(Self {
            windows: Windows::new(code.length()),
            stripping: Stripping::new(checks, code.length()),
            recurrence: Recurrence::new(checks),
            shifting: code.on_curve().and_then(|code| Shifting::new(code.checks())),
            word: vec![E::ZERO; code.voting_code().length()],
            rows: vec![E::ZERO; checks.staircase.total()],
            scratch,
            positions: Vec::with_capacity(code.length()),
            candidates: core::array::from_fn(no_candidate),
            count: 0,
            fills: 0,
        })
    }

    /// The candidates for the word that was searched last, the shortest first. No two are equal.
    pub fn candidates(&self) -> &[Burst<E>] {
        &self.candidates[..self.count]
    }

    /// The number of times that the last search solved for the error on a set of positions with the
    /// `Filler`, whether or not it found one. That is most of its work.
    pub fn fills(&self) -> u64 {
        self.fills
    }

    /// Searches a word for bursts, and leaves the results in [`candidates`](Self::candidates). If
    /// more windows must be solved for than the limit on work allows, it leaves no candidate, even
    /// if it has found some.
    pub fn search(&mut self, code: &AnyCode<E>, filler: &mut Filler<E>, task: BurstTask<E>) {
        let checks = code.voting_code().on_curve().expect("`new` found it").checks();
        code.voting_word(task.word, &mut self.word);
        checks.module.syndromes(&checks.staircase, &self.word, &mut self.rows, &mut self.scratch);
        self.windows.arrange(code, task.erasures, task.order);
        (self.count, self.fills) = (0, 0);
        filler.load(code, task.word);
        let products = Filler::products(code, code.decodable_distance());
        let most_fills = FEWEST_FILLS.max(MOST_PRODUCTS / products.max(1));
        // Several neighbouring windows usually pass the test. The last of them starts on the first
        // fibre of the burst, and so is the most likely to contain all of it. It is therefore tried
        // first.
        for index in (0..self.stripping.search(checks, &self.rows, &self.windows)).rev() {
            let window = self.windows.in_order(self.stripping.found(index));
            // A window has at most one solution, so one that contains a known candidate has nothing
            // new.
            let holds = |Burst { extent, .. }: &Burst<E>| {
                extent.is_empty() || window.start <= extent.start && extent.end <= window.end
            };
            if self.candidates().iter().any(holds) {
                continue;
            }
            self.windows.choose(task.order[window].iter().copied(), &mut self.positions);
            if self.shift(checks) {
                continue;
            }
            if self.fills == most_fills {
                self.count = 0;
                return;
            }
            self.fill(code, filler);
        }
        if self.count > 0 {
            return;
        }
        let Some((fibres, positions)) = self.recurrence.wrong_fibres(checks, &self.rows) else {
            return;
        };
        self.windows.choose(positions, &mut self.positions);
        // The recurrence was free to choose its fibres, which gives noise more chances to pass.
        // Each fibre therefore costs as many checks as it takes symbols to write its index.
        let naming = fibres * digits(code, checks.module.grid.xs.len() as u64);
        if self.positions.len() + naming <= most_symbols(code) {
            self.fill(code, filler);
        }
    }

    /// Solves for the error on `self.positions`, and adds it as a candidate if there is exactly
    /// one.
    fn fill(&mut self, code: &AnyCode<E>, filler: &mut Filler<E>) {
        self.fills += 1;
        if filler.solve(code, &self.positions, &mut self.candidates[self.count].errors).is_ok() {
            self.keep_new_candidate();
        }
    }

    /// Tries to derive an error on `self.positions` from the candidate that was found last, without
    /// solving a system. If that succeeds, adds the result as a candidate and returns true.
    fn shift(&mut self, checks: &Span<E>) -> bool {
        let Some(shifting) = self.shifting.as_mut().filter(|_| self.count > 0) else {
            return false;
        };
        let is_found =
            shifting.shift_to(checks, &self.positions, &mut self.candidates[self.count].errors);
        if is_found {
            self.keep_new_candidate();
        }
        is_found
    }

    /// Inserts the new candidate, which is in `candidates[count]`, among the others by its length.
    /// If that makes more than `MAX_CANDIDATES`, the longest is dropped.
    fn keep_new_candidate(&mut self) {
        let (earlier, [new, ..]) = self.candidates.split_at_mut(self.count) else { return };
        new.extent = self.windows.extent(&new.errors);
        self.shifting.iter_mut().for_each(|shifting| shifting.start_from(&new.errors));
        let place = earlier.partition_point(|other| other.length() <= new.length());
        self.candidates[place..=self.count].rotate_right(1);
        self.count = MAX_CANDIDATES.min(self.count + 1);
    }
}

/// The number of checks that remain to test an error that lies on `fibres` fibres. Each fibre uses
/// up one of the checks x^k·n_j in each class j, while that class has any left.
fn checks_left(rows: &Staircase, fibres: usize) -> usize {
    rows.classes().map(|row| row.len().saturating_sub(fibres)).sum()
}

/// The most positions, erasures included, on which the search may solve for a candidate error.
/// Enough checks must remain that random noise passes in any of up to n windows less than once in
/// [`ODDS`] words.
fn most_symbols<E: Element>(code: &AnyCode<E>) -> usize {
    let needed = digits(code, ODDS * code.length() as u64);
    (code.length() - code.dimension()).saturating_sub(needed).min(Filler::most_positions(code))
}

/// The number of base-q digits that can distinguish `values` values, where q is the size of the
/// code's field. It is at least 1.
fn digits<E: Element>(code: &AnyCode<E>, values: u64) -> usize {
    (values.max(2) - 1).ilog(code.kernels().field().order() as u64) as usize + 1
}
