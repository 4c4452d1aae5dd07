//! The true minimum distance.
//!
//! A short probe of information sets looks for a word that meets the lower bound. It tries those
//! that follow the lines of the curve's plane, and then random ones. Failing that, the lightest
//! word found fixes the cost of two complete searches, and the cheaper one runs: Brouwer and
//! Zimmermann's over messages, or one over sets of parity-check columns.

mod columns;
mod lines;
mod messages;

use alloc::vec::Vec;

use agcodes_core::{BuildError, Code, internal::BuildErrorInternals};
use agcodes_gf::kernels::{Element, Kernels};
use messages::InformationSet;
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus, seq::SliceRandom};

use crate::Error;

/// The operations on symbols that the probe may take.
const PROBE_WORK: f64 = 3e7;

/// A code's minimum distance, with a word of that weight.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExactDistance {
    distance: usize,
    word: Option<Vec<u16>>,
}

impl ExactDistance {
    /// The work limit of [`exact_distance`], in operations on symbols.
    pub const DEFAULT_WORK_LIMIT: u64 = 10_000_000_000;
    /// The largest k² × n, the cost of one systematic generator matrix.
    pub const MAX_SIZE: usize = 1 << 30;

    /// The minimum distance; n + 1 if k is 0.
    pub fn distance(&self) -> usize {
        self.distance
    }

    /// A nonzero codeword of the least weight, unless k is 0.
    pub fn word(&self) -> Option<&[u16]> {
        self.word.as_deref()
    }
}

/// How far a search for the exact distance has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The operations so far.
    pub done: u64,
    /// The operations of the whole search, which may end sooner.
    pub total: u64,
    /// The distance is at least this.
    pub lower: usize,
    /// The weight of the lightest word so far.
    pub upper: usize,
}

/// The minimum distance of a small code, with a word of that weight.
///
/// ```
/// # use {agcodes_search::exact_distance, agcodes_core::Code};
/// let code: Code = "suzuki:q=8,k=53".parse()?;
/// assert_eq!((code.distance(), exact_distance(&code)?.distance()), (5, 6));
/// # Ok::<(), agcodes_search::Error>(())
/// ```
///
/// # Errors
/// Past [`ExactDistance::MAX_SIZE`] or [`ExactDistance::DEFAULT_WORK_LIMIT`], before the long
/// search starts. If a theorem gives the distance but no word of that weight is found, the `lower`
/// and `upper` of [`Error::TooMuchWork`] are equal.
pub fn exact_distance(code: &Code) -> Result<ExactDistance, Error> {
    exact_distance_with(code, ExactDistance::DEFAULT_WORK_LIMIT, |_| ())
}

/// As [`exact_distance`], with a work limit and a function that hears of the progress.
///
/// ```
/// # use {agcodes_search::exact_distance_with, agcodes_core::Code};
/// let code: Code = "klein:G=2P+2Q+2R".parse()?;
/// let exact = exact_distance_with(&code, 1 << 20, |at| eprintln!("{}/{}", at.done, at.total))?;
/// assert_eq!(exact.distance(), 16);
/// # Ok::<(), agcodes_search::Error>(())
/// ```
pub fn exact_distance_with(
    code: &Code,
    work_limit: u64,
    mut progress: impl FnMut(Progress),
) -> Result<ExactDistance, Error> {
    let (n, k) = (code.n(), code.k());
    if k == 0 {
        return Ok(ExactDistance { distance: n + 1, word: None });
    }
    let size = k.checked_mul(k).and_then(|square| square.checked_mul(n));
    BuildError::limit("k² × n, for an exact distance,", size, ExactDistance::MAX_SIZE)?;
    let mut search = Search::new(n, code.distance(), &mut progress);
    if code.field().order() <= 256 {
        search.run::<u8>(code, work_limit)?;
    } else {
        search.run::<u16>(code, work_limit)?;
    }
    Ok(ExactDistance { distance: search.state.upper, word: Some(search.word) })
}

/// What is known so far.
struct Search<'a> {
    state: Progress,
    word: Vec<u16>,
    next_report: u64,
    progress: &'a mut dyn FnMut(Progress),
}

impl<'a> Search<'a> {
    const REPORT_EVERY: u64 = 1 << 22;

    fn new(n: usize, lower: usize, progress: &'a mut dyn FnMut(Progress)) -> Self {
        let state = Progress { done: 0, total: 0, lower, upper: n + 1 };
        Self { state, word: Vec::new(), next_report: u64::MAX, progress }
    }

    fn run<E: Element>(&mut self, code: &Code, limit: u64) -> Result<(), Error> {
        let n = code.n();
        let k = code.k();
        let q = code.field().order();
        let kernels = Kernels::<E>::new(code.field(), code.backend())?;
        let generator = code.generator_matrix()?;
        let mut order: Vec<usize> = (0..n).collect();
        let first = InformationSet::new(&kernels, &generator, &order);
        (1..=2).for_each(|weight| first.enumerate(weight, self));
        // A word of weight 1 or 2 has a message no heavier.
        self.exclude_below(3);
        for order in lines::orders(code, self.state.lower) {
            if !self.is_settled() {
                InformationSet::new(&kernels, &generator, &order).enumerate(1, self);
            }
        }
        if self.is_settled() {
            return Ok(());
        }

        let sets = messages::disjoint_sets(&kernels, &generator);
        let plan = |Progress { lower, upper, .. }| {
            let (count, by_messages) = messages::plan(&sets, q, upper);
            let by_columns = columns::cost(n, k, lower..upper);
            if by_columns < by_messages { (None, by_columns) } else { (Some(count), by_messages) }
        };
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let round = (k * k * (n - k / 2) + 64 * (n + k * k)) as f64;
        let mut spent = round;
        let mut planned = plan(self.state);
        while !self.is_settled() && spent < planned.1.min(PROBE_WORK) {
            let before = self.state.upper;
            order.shuffle(&mut random);
            let set = InformationSet::new(&kernels, &generator, &order);
            (1..=2).for_each(|weight| set.enumerate(weight, self));
            spent += round;
            if self.state.upper < before {
                planned = plan(self.state);
            }
        }
        if self.is_settled() {
            return Ok(());
        }

        let Progress { lower, upper, .. } = self.state;
        let needed = planned.1 as u64;
        if needed > limit || needed == u64::MAX {
            let upper = if code.bounds().is_exact() { lower } else { upper };
            return Err(Error::TooMuchWork { lower, upper, needed, limit });
        }
        self.state.done = 0;
        self.state.total = needed;
        self.next_report = 0;
        match planned.0 {
            Some(count) => messages::search(&sets[..count], self),
            None => columns::search(&kernels, &code.parity_check_matrix()?, self),
        }
        Ok(())
    }

    fn is_settled(&self) -> bool {
        self.state.upper <= self.state.lower
    }

    /// Records that every word below this weight has been seen.
    fn exclude_below(&mut self, weight: usize) {
        self.state.lower = self.state.lower.max(weight.min(self.state.upper));
    }

    /// Records a nonzero codeword.
    fn offer(&mut self, word: Vec<u16>) {
        let weight = word.iter().filter(|&&symbol| symbol != 0).count();
        if weight < self.state.upper {
            self.state.upper = weight;
            self.word = word;
        }
    }

    fn spend(&mut self, operations: usize) {
        self.state.done += operations as u64;
        if self.state.done >= self.next_report {
            self.next_report = self.state.done + Self::REPORT_EVERY;
            (self.progress)(Progress { done: self.state.done.min(self.state.total), ..self.state });
        }
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k.min(n - k)).map(|i| (n - i) as f64 / (i + 1) as f64).product()
}

#[cfg(test)]
mod tests;
