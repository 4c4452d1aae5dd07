//! Soft-decision decoding, by running a hard decoder on variants of the word, the *trials*, or by
//! ordered statistics.
//!
//! ```text
//!   evidence ──→ hard decisions ──┬─ as they are ──────┬─→ hard decoder ──→ score ──→ the best
//!                                 ├─ varied by a trial ┘                      ↑
//!                                 └─ ordered statistics ──────────────────────┘
//! ```
//!
//! `evidence.rs` gives the cost of any change to the hard decisions, and `trials.rs` plans the
//! variants. `plausibility.rs` rejects a codeword that fits no better than some codeword would fit
//! random noise. `ordered/` needs no hard decoder, and works on the bits of the word.
//!
//! Sources: Forney, *Generalized minimum distance decoding*; Chase, *A class of algorithms for
//! decoding block codes with channel measurement information*.

mod evidence;
mod ordered;
mod plausibility;
mod trials;

use alloc::{sync::Arc, vec, vec::Vec};

use evidence::EvidenceKind;
pub use evidence::{Evidence, Score};
pub use ordered::BinaryChecks;
use ordered::OrderedSearch;
use plausibility::is_plausible;
use trials::Trials;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TrialKind {
    Gmd,
    Chase,
    /// Ordered-statistics decoding that flips up to `order` of the reliable bits, after one run of
    /// the hard decoder on the unchanged word.
    Ordered {
        order: usize,
    },
}

/// Which trials to make, and how many at most. A trial runs the hard decoder on one variant of the
/// word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Schedule {
    pub kind: TrialKind,
    /// The most runs of the hard decoder for one word, including the first on the unchanged word.
    /// `None` selects the default limit, which GMD may exceed to keep Forney's guarantee.
    pub trials: Option<usize>,
}

impl Schedule {
    pub const DEFAULT_TRIALS: usize = 32;
    pub const MAX_TRIALS: usize = 1 << 16;

    /// The limit on the number of trials, including the first one on the unchanged word.
    fn budget(self) -> usize {
        self.trials.unwrap_or(Self::DEFAULT_TRIALS)
    }
}

/// A hard decoder. It corrects a word in place, given its erasures, and returns false if it cannot.
pub type HardDecoder<'a> = dyn FnMut(&mut [u16], &[usize]) -> bool + 'a;

/// The best codeword of a search.
pub struct Winner<'a> {
    pub codeword: &'a [u16],
    /// Whether every other codeword is proven to fit the evidence worse.
    pub is_proven: bool,
}

/// One thread's work space for soft decoding.
pub struct SoftSearch {
    schedule: Schedule,
    trials: Trials,
    ordered: Option<OrderedSearch>,
    trial: Vec<u16>,
    /// The best codeword accepted so far. It is valid only if `best_score` is set.
    best: Vec<u16>,
    best_score: Option<Score>,
}

impl SoftSearch {
    /// Makes work space for words of length `n`. Only ordered statistics need the binary `checks`.
    pub fn new(n: usize, schedule: Schedule, checks: Option<Arc<BinaryChecks>>) -> Self {
        let word = vec![0; n];
        Self {
            schedule,
            trials: Trials::default(),
            ordered: checks.map(OrderedSearch::new),
            trial: word.clone(),
            best: word,
            best_score: None,
        }
    }

    /// Searches for the codeword that best fits `evidence`, among those that the schedule finds.
    /// Returns `None` if it finds none, or only codewords that fit no better than one would by
    /// chance. What the hard decoder finds in the unchanged word is exempt from that test.
    pub fn run(&mut self, evidence: &mut Evidence, hard: &mut HardDecoder) -> Option<Winner<'_>> {
        self.best_score = None;
        if !self.is_settled_by(evidence, None, hard) {
            for index in 0..self.trials.plan(self.schedule, evidence) {
                if self.is_settled_by(evidence, Some(index), hard) {
                    break;
                }
            }
            if let TrialKind::Ordered { order } = self.schedule.kind {
                self.search_ordered(evidence, order);
            }
        }
        let Score { is_proven, .. } = self.best_score?;
        Some(Winner { codeword: &self.best, is_proven })
    }

    fn search_ordered(&mut self, evidence: &mut Evidence, order: usize) {
        let Some(ordered) = &mut self.ordered else { return };
        evidence.price_bits();
        let rival = self.best_score.map(|_| &self.best[..]);
        let found = ordered.search(evidence, order, rival, &mut self.trial);
        let mut score = evidence.score(&self.trial);
        // The search compares costs of bits. Evidence other than LLRs is scored by symbols, so for
        // it the search proves nothing.
        score.is_proven |= found.is_cheapest && evidence.kind == EvidenceKind::Bits;
        score.is_final |= score.is_proven;
        self.consider(evidence, score, found.is_beyond_chance);
    }

    /// Runs the trial with the index `planned`, or decodes the unchanged word if that is `None`.
    /// Returns true if the trial finds a codeword that no other can beat.
    fn is_settled_by(
        &mut self,
        evidence: &Evidence,
        planned: Option<usize>,
        hard: &mut HardDecoder,
    ) -> bool {
        self.trial.copy_from_slice(&evidence.word);
        let erasures = match planned {
            Some(index) => self.trials.apply(index, self.schedule, evidence, &mut self.trial),
            None => &[],
        };
        if !hard(&mut self.trial, erasures) {
            return false;
        }
        let score = evidence.score(&self.trial);
        self.consider(evidence, score, planned.is_none());
        score.is_final
    }

    /// Keeps the codeword in `trial` if its score `is_final`, or has the lowest penalty so far.
    /// Unless it `is_trusted` or is provably the nearest, it must also fit better than a codeword
    /// would by chance.
    fn consider(&mut self, evidence: &Evidence, score: Score, is_trusted: bool) {
        let leads =
            score.is_final || self.best_score.is_none_or(|best| score.penalty < best.penalty);
        if leads && (is_trusted || score.is_nearest || is_plausible(evidence, score)) {
            self.best.copy_from_slice(&self.trial);
            self.best_score = Some(score);
        }
    }
}
