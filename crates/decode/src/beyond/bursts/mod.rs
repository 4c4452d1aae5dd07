//! Bursts, by the fibres that they fill.
//!
//! The checks x^k·n_j of one class give a *row* of syndromes, with one term for each fibre:
//!
//! ```text
//!   S(x^k·n_j) = Σ over the fibres f of  u_(f,j)·x_f^k,       u_(f,j) = Σ over P in f of  e_P·n_j(P)
//! ```
//!
//! That is a Reed-Solomon syndrome, and all a rows have their errors on the same fibres. A burst of
//! 16·b symbols of the link code is thus only b errors to each row. There are two ways to find the
//! fibres, and the [`Filler`] then solves for the symbols on them:
//!
//! 1. `stripping.rs` tests every run of consecutive symbols, in `windows.rs`. It finds any one burst
//!    within their reach.
//! 2. `recurrence.rs` finds any few fibres, if their errors are varied enough. That takes several
//!    short bursts, or one with some stray errors. Regular damage misleads it, so it comes second.
//!
//! Where many windows explain one word, `shifting.rs` gets the error in each from that in the last.
//!
//! Past the radius another codeword may explain the word too, so a result is a *guess*. But both
//! ways leave so many checks unused that noise gives a guess less than once in 2²⁰ words.
//! `odds.rs` finds how long a burst may be before another codeword competes with the right one.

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

/// Noise gives a guess less than once in this many words.
const ODDS: u64 = 1 << 20;
/// Only so many of the shortest candidates are kept.
pub const MAX_CANDIDATES: usize = 4;
/// An error that is constant on a full fibre sums to 0 against nearly every n_j, so only the
/// shortest rows see it. Every window then explains it, and needs a fill unless the error can be
/// shifted there. The search gives up when its fills have taken this many products.
const MOST_PRODUCTS: u64 = 1 << 31;
/// It fills this many windows whatever they cost. Any other burst needs two or three.
const FEWEST_FILLS: u64 = 6;

/// An error that explains a word.
pub struct Burst<E> {
    pub errors: Errors<E>,
    /// From its first error to its last, as they were sent.
    extent: Range<usize>,
}

impl<E> Burst<E> {
    pub fn length(&self) -> usize {
        self.extent.len()
    }
}

/// One word to search.
#[derive(Clone, Copy)]
pub struct BurstTask<'a, E> {
    /// In its public form.
    pub word: &'a [E],
    /// Distinct positions, ascending.
    pub erasures: &'a [usize],
    /// The positions in the order in which they were sent. Any other is right, or erased.
    pub order: &'a [u32],
}

/// The length of the longest burst that lies within a window wherever it starts. It is 0 if the
/// code has no curve, and small if the symbols of a fibre are not sent together.
pub fn reach<E: Element>(code: &AnyCode<E>, erasures: &[usize], order: &[u32]) -> usize {
    let mut windows = Windows::new(code.length());
    windows.arrange(code, erasures, order);
    windows.reach()
}

/// The work space for one thread. It allocates nothing for a word, unless its filler does.
pub struct BurstSearch<E> {
    windows: Windows,
    stripping: Stripping<E>,
    recurrence: Recurrence<E>,
    /// `None` for a derived code, and where a fibre is a single symbol.
    shifting: Option<Shifting<E>>,
    /// The word as one of the voting code, and its rows of syndromes.
    word: Vec<E>,
    rows: Vec<E>,
    scratch: Scratch<E>,
    positions: Vec<u32>,
    /// The shortest first, and room for one more.
    candidates: [Burst<E>; MAX_CANDIDATES + 1],
    count: usize,
    fills: u64,
}

impl<E: Element> BurstSearch<E> {
    /// `None` if the code has no curve.
    pub fn new(code: &AnyCode<E>) -> Option<Self> {
        let checks = code.voting_code().on_curve()?.checks();
        let mut scratch = Scratch::default();
        checks.module.reserve(checks.staircase.levels(), &mut scratch);
        let no_guess =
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
            candidates: core::array::from_fn(no_guess),
            count: 0,
            fills: 0,
        })
    }

    /// Those for the word last searched, the shortest first. No two are equal.
    pub fn candidates(&self) -> &[Burst<E>] {
        &self.candidates[..self.count]
    }

    /// The number of fills in the last search, which are most of its work.
    pub fn fills(&self) -> u64 {
        self.fills
    }

    pub fn search(&mut self, code: &AnyCode<E>, filler: &mut Filler<E>, task: BurstTask<E>) {
        let checks = code.voting_code().on_curve().expect("`new` found it").checks();
        code.voting_word(task.word, &mut self.word);
        checks.module.syndromes(&checks.staircase, &self.word, &mut self.rows, &mut self.scratch);
        self.windows.arrange(code, task.erasures, task.order);
        (self.count, self.fills) = (0, 0);
        filler.load(code, task.word);
        let products = Filler::products(code, code.decodable_distance());
        let most_fills = FEWEST_FILLS.max(MOST_PRODUCTS / products.max(1));
        // The last of neighbouring windows starts with the burst, and is the surest to hold it all.
        for index in (0..self.stripping.search(checks, &self.rows, &self.windows)).rev() {
            let window = self.windows.in_order(self.stripping.found(index));
            // A window has one solution, so if it holds a guess it has no other.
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
        // The choice of each fibre uses up as many checks as it takes to name it.
        let naming = fibres * digits(code, checks.module.grid.xs.len() as u64);
        if self.positions.len() + naming <= most_symbols(code) {
            self.fill(code, filler);
        }
    }

    /// Adds the error at the chosen positions, if there is exactly one.
    fn fill(&mut self, code: &AnyCode<E>, filler: &mut Filler<E>) {
        self.fills += 1;
        if filler.solve(code, &self.positions, &mut self.candidates[self.count].errors).is_ok() {
            self.keep_new_guess();
        }
    }

    /// Adds the error at the chosen positions, if the last one found can be shifted there.
    fn shift(&mut self, checks: &Span<E>) -> bool {
        let Some(shifting) = self.shifting.as_mut().filter(|_| self.count > 0) else {
            return false;
        };
        let is_found =
            shifting.shift_to(checks, &self.positions, &mut self.candidates[self.count].errors);
        if is_found {
            self.keep_new_guess();
        }
        is_found
    }

    /// Sorts the guess in the spare place in among the others.
    fn keep_new_guess(&mut self) {
        let (earlier, [new, ..]) = self.candidates.split_at_mut(self.count) else { return };
        new.extent = self.windows.extent(&new.errors);
        self.shifting.iter_mut().for_each(|shifting| shifting.start_from(&new.errors));
        let place = earlier.partition_point(|guess| guess.length() <= new.length());
        self.candidates[place..=self.count].rotate_right(1);
        self.count = MAX_CANDIDATES.min(self.count + 1);
    }
}

/// The checks that are left to test an error on so many fibres: each fibre takes one from each row.
fn checks_left(rows: &Staircase, fibres: usize) -> usize {
    rows.classes().map(|row| row.len().saturating_sub(fibres)).sum()
}

/// The most symbols to fill for a guess. The checks that they leave fail noise in all n windows, at
/// the [`ODDS`].
fn most_symbols<E: Element>(code: &AnyCode<E>) -> usize {
    let needed = digits(code, ODDS * code.length() as u64);
    (code.length() - code.dimension()).saturating_sub(needed).min(Filler::most_positions(code))
}

/// How many of the code's symbols have at least so many values together.
fn digits<E: Element>(code: &AnyCode<E>, values: u64) -> usize {
    (values.max(2) - 1).ilog(code.kernels().field().order() as u64) as usize + 1
}
