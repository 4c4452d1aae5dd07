//! The channel's soft information about one word, and the cost of a codeword that departs from it.
//!
//! A symbol's *reliability* is the least cost of any change to it. If the input is log-likelihood
//! ratios (LLRs), a codeword's cost is the sum of |LLR| over the bits that it flips, which is its
//! negative log-likelihood up to a constant.

use alloc::{vec, vec::Vec};

use agcodes_gf::Field;

/// Chase's trials change or erase only this many of the weakest positions, at most.
const CHASE_POSITIONS: usize = super::Schedule::MAX_TRIALS.ilog2() as usize + 1;

/// The form in which the soft information was given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EvidenceKind {
    /// A reliability for each symbol.
    Symbols,
    /// A reliability and a second choice for each symbol.
    RunnersUp,
    /// An LLR for each bit.
    Bits,
}

pub struct Evidence {
    /// The code's field.
    pub(super) field: Field,
    /// The code's number of checks, n − k.
    pub(super) redundancy: usize,
    /// The most errors that the hard decoder corrects in a word without erasures.
    pub(super) radius: usize,
    pub(super) kind: EvidenceKind,
    /// The hard decisions.
    pub(super) word: Vec<u16>,
    pub(super) reliabilities: Vec<f64>,
    /// Each symbol's second choice. It is filled only for `EvidenceKind::RunnersUp`.
    pub(super) runners_up: Vec<u16>,
    /// The cost of flipping each bit. For `EvidenceKind::Bits` it is |LLR|, and for the other kinds
    /// `price_bits` fills it in.
    pub(super) magnitudes: Vec<f32>,
    /// The least reliable positions, the weakest first. The list has 2 × radius + 1 of them, or
    /// `CHASE_POSITIONS` if that is more, and at most n.
    pub(super) weakest: Vec<usize>,
}

/// Measures of how well a codeword fits the evidence.
#[derive(Clone, Copy, Default)]
pub struct Score {
    /// The number of symbols in which the codeword differs from the hard decisions.
    pub changed: usize,
    /// The total cost of changing the hard decisions to the codeword. With LLRs it is the sum of
    /// |LLR| over the flipped bits. Otherwise each changed symbol costs its reliability, plus 1 if
    /// it has a second choice and becomes some other value.
    pub cost: f64,
    /// The value by which candidates are compared; lower is better. It is the cost, plus 1 for each
    /// changed symbol if the evidence has only symbol reliabilities.
    pub penalty: f64,
    /// Whether it is proven that the symbols which this codeword changes have a smaller total
    /// reliability than those which any other codeword changes.
    pub is_nearest: bool,
    /// Whether it is proven that every other codeword fits worse. With LLRs that means a greater
    /// `cost`. With any other evidence this equals `is_nearest`.
    pub is_proven: bool,
    /// Whether the search can stop, because the codeword `is_proven` or equals the hard decisions.
    /// In the latter case another codeword may tie with it.
    pub is_final: bool,
}

impl Evidence {
    /// Makes empty evidence for a code over `field` with length `n` and dimension `k`, whose hard
    /// decoder corrects `radius` errors.
    pub fn new(field: &Field, n: usize, k: usize, radius: usize) -> Self {
        Self {
            field: field.clone(),
            redundancy: n - k,
            radius,
            kind: EvidenceKind::Symbols,
            word: vec![0; n],
            reliabilities: vec![0.0; n],
            runners_up: Vec::new(),
            magnitudes: Vec::new(),
            weakest: Vec::with_capacity(n),
        }
    }

    /// The hard decisions: the most likely value of each symbol.
    pub fn hard_decisions(&self) -> &[u16] {
        &self.word
    }

    /// For each symbol, the least cost of any change to it.
    pub fn reliabilities(&self) -> &[f64] {
        &self.reliabilities
    }

    /// The distance that the hard decoder attains, taken as 2 × radius + 1. The code's own may be
    /// greater.
    pub(super) fn distance(&self) -> usize {
        2 * self.radius + 1
    }

    /// Loads hard decisions with a reliability, and optionally a second choice, for each symbol.
    /// Every slice has n entries, and the reliabilities are 0 or more. They are stored divided by
    /// the largest finite one, with an infinite one as 1.
    pub fn load_symbols(
        &mut self,
        word: &[u16],
        runners_up: Option<&[u16]>,
        reliabilities: &[f32],
    ) {
        self.word.copy_from_slice(word);
        self.kind = EvidenceKind::RunnersUp;
        self.runners_up.clear();
        if let Some(runners_up) = runners_up {
            self.runners_up.extend_from_slice(runners_up);
        } else if self.field.order() == 2 {
            self.runners_up.extend(self.word.iter().map(|bit| bit ^ 1));
        } else {
            self.kind = EvidenceKind::Symbols;
        }
        let finite = reliabilities.iter().copied().filter(|value| value.is_finite());
        let scale = f64::from(finite.fold(f32::MIN_POSITIVE, f32::max));
        for (scaled, &value) in self.reliabilities.iter_mut().zip(reliabilities) {
            *scaled = (f64::from(value.abs()) / scale).min(1.0);
        }
        self.find_weakest();
    }

    /// Loads an LLR for each bit. A symbol of GF(2^m) has m of them, the most significant bit
    /// first. No LLR may be NaN.
    pub fn load_llrs(&mut self, llrs: &[f32]) {
        let bits = self.field.degree();
        self.kind = EvidenceKind::Bits;
        self.magnitudes.clear();
        self.magnitudes.extend(llrs.iter().map(|llr| llr.abs().min(f32::MAX)));
        for (position, llrs) in llrs.chunks_exact(bits).enumerate() {
            self.word[position] =
                llrs.iter().fold(0, |high, &llr| high << 1 | u16::from(llr < 0.0));
            self.reliabilities[position] =
                llrs.iter().fold(f32::MAX, |least, llr| least.min(llr.abs())).into();
        }
        self.find_weakest();
    }

    /// Derives a cost for each bit from evidence about symbols, as ordered statistics need. A bit
    /// costs its symbol's reliability. If the symbol has a second choice, a bit on which both
    /// choices agree costs 1 more.
    pub(super) fn price_bits(&mut self) {
        if self.kind == EvidenceKind::Bits {
            return;
        }
        self.magnitudes.clear();
        for (position, &reliability) in self.reliabilities.iter().enumerate() {
            let in_doubt = self
                .runners_up
                .get(position)
                .map_or(u16::MAX, |&second| second ^ self.word[position]);
            let price = |bit: usize| reliability as f32 + f32::from(!in_doubt >> bit & 1);
            self.magnitudes.extend((0..self.field.degree()).rev().map(price));
        }
    }

    fn find_weakest(&mut self) {
        let n = self.word.len();
        let count = self.distance().max(CHASE_POSITIONS);
        // Floats that are not negative have the same order as their bit patterns.
        let key = |&position: &usize| (self.reliabilities[position].to_bits(), position);
        self.weakest.clear();
        self.weakest.extend(0..n);
        if count < n {
            self.weakest.select_nth_unstable_by_key(count, key);
            self.weakest.truncate(count);
        }
        self.weakest.sort_unstable_by_key(key);
    }

    fn cost(&self, position: usize, symbol: u16) -> f64 {
        match self.kind {
            EvidenceKind::Symbols => self.reliabilities[position],
            EvidenceKind::RunnersUp => {
                self.reliabilities[position] + f64::from(symbol != self.runners_up[position])
            }
            EvidenceKind::Bits => self.cost_of_flips(position, symbol),
        }
    }

    fn cost_of_flips(&self, position: usize, symbol: u16) -> f64 {
        let bits = self.field.degree();
        let flipped = symbol ^ self.word[position];
        let lowest_first = self.magnitudes[position * bits..][..bits].iter().rev();
        (lowest_first.enumerate().filter(|(bit, _)| flipped >> bit & 1 == 1))
            .map(|(_, &magnitude)| f64::from(magnitude))
            .sum()
    }

    /// The total cost of flipping the bits in which `codeword` differs from the hard decisions.
    /// Unless the evidence is LLRs, `price_bits` must have been called.
    pub(super) fn cost_of_bits(&self, codeword: &[u16]) -> f64 {
        let changed = (0..codeword.len()).filter(|&at| codeword[at] != self.word[at]);
        changed.map(|position| self.cost_of_flips(position, codeword[position])).sum()
    }

    /// Measures how well a codeword fits the evidence.
    pub fn score(&self, codeword: &[u16]) -> Score {
        let mut changed = 0;
        let mut cost = 0.0;
        let mut reliability = 0.0;
        for (position, (&symbol, &received)) in codeword.iter().zip(&self.word).enumerate() {
            if symbol != received {
                changed += 1;
                cost += self.cost(position, symbol);
                reliability += self.reliabilities[position];
            }
        }
        // Any other codeword must change at least distance − changed of the symbols that this one
        // keeps, so the weakest of those symbols give a lower bound on its cost. If a codeword
        // meets Forney's condition, the reliabilities of its changed symbols always sum to less
        // than that bound.
        let kept = self.weakest.iter().filter(|&&at| codeword[at] == self.word[at]);
        let rival: f64 = (kept.take(self.distance().saturating_sub(changed)))
            .map(|&position| self.reliabilities[position])
            .sum();
        let is_nearest = reliability < rival;
        let is_proven = if self.kind == EvidenceKind::Bits { cost < rival } else { is_nearest };
        Score {
            changed,
            cost,
            // A wrong symbol could have any of q − 1 values, so each particular value is unlikely,
            // however weak the symbol is. Without the extra 1 for each change, a codeword found by
            // filling many erasures would look cheap.
            penalty: if self.kind == EvidenceKind::Symbols { cost + changed as f64 } else { cost },
            is_nearest,
            is_proven,
            is_final: changed == 0 || is_proven,
        }
    }
}
