//! The variants of a word that a strategy hands to the hard decoder.

use alloc::vec::Vec;

use super::{
    Strategy,
    evidence::{Evidence, Source},
    strategy::Kind,
};

#[derive(Default)]
pub(super) struct Trials {
    /// For GMD, how many of the weakest symbols each trial erases. For Chase, a set of places.
    plan: Vec<usize>,
    /// Chase's places, the weakest first: a position, and the bits to flip in it.
    flips: Vec<(usize, u16)>,
    weak_bits: Vec<usize>,
    erasures: Vec<usize>,
}

impl Trials {
    /// Plans the trials that follow the hard one, and counts them.
    pub fn plan(&mut self, strategy: Strategy, evidence: &Evidence) -> usize {
        let budget = strategy.trials.unwrap_or(Strategy::DEFAULT_TRIALS);
        self.plan.clear();
        match strategy.kind {
            Kind::Hard => {}
            Kind::Gmd => self.plan_gmd(evidence, budget - 1, strategy.trials.is_none()),
            Kind::Chase => self.plan_chase(evidence, budget),
        }
        self.plan.len()
    }

    /// Forney's proof weighs each trial by the rise in reliability where its erasures end.
    /// So each band of trials is represented by its steepest rise, and flat ones are idle.
    fn plan_gmd(&mut self, evidence: &Evidence, budget: usize, keep_guarantee: bool) {
        let level = |rank: usize| {
            evidence.weakest.get(rank).map_or(f64::MAX, |&at| evidence.reliabilities[at])
        };
        let rise = |erased: usize| level(erased) - level(erased - 2);
        let radius = evidence.code.radius();
        let bands = budget.min(radius);
        let edge = |band: usize| (band as u64 * radius as u64 / bands as u64) as usize + 1;
        for band in 0..bands {
            let counts = (edge(band)..edge(band + 1)).map(|pairs| 2 * pairs);
            let steepest = counts.max_by(|&a, &b| rise(a).total_cmp(&rise(b)));
            self.plan.extend(steepest.filter(|&erased| rise(erased) > 0.0));
        }
        if keep_guarantee && bands < radius && leaves_room_for_guarantee(evidence) {
            let chosen = self.plan.len();
            for erased in (2..=2 * radius).step_by(2) {
                if rise(erased) > 0.0 && !self.plan[..chosen].contains(&erased) {
                    self.plan.push(erased);
                }
            }
        }
    }

    fn plan_chase(&mut self, evidence: &Evidence, budget: usize) {
        let wanted = budget.next_power_of_two().ilog2() as usize;
        let weakest = evidence.weakest.iter().copied().take(wanted);
        self.flips.clear();
        match evidence.source {
            Source::Symbols => {
                // An odd number of erasures wastes one, so the next place evens each set up.
                let places = wanted.min(evidence.weakest.len() - 1);
                let even = |set: usize| set | (set.count_ones() as usize % 2) << places;
                return self.plan.extend((1..budget.min(1 << places)).map(even));
            }
            Source::RunnersUp => {
                self.flips
                    .extend(weakest.map(|at| (at, evidence.word[at] ^ evidence.runners_up[at])));
            }
            Source::Bits => {
                let bits = evidence.code.field().degree();
                self.weak_bits.clear();
                self.weak_bits.extend(weakest.flat_map(|at| at * bits..(at + 1) * bits));
                self.weak_bits
                    .sort_unstable_by_key(|&bit| (evidence.magnitudes[bit].to_bits(), bit));
                let flip = |&bit: &usize| (bit / bits, 1 << (bits - 1 - bit % bits));
                self.flips.extend(self.weak_bits.iter().take(wanted).map(flip));
            }
        }
        self.plan.extend(1..budget.min(1 << self.flips.len()));
    }

    /// Turns the hard decisions in `word` into a planned trial, and returns its erasures.
    pub fn apply(
        &mut self,
        index: usize,
        strategy: Strategy,
        evidence: &Evidence,
        word: &mut [u16],
    ) -> &[usize] {
        let trial = self.plan[index];
        let places = (0..=trial.ilog2() as usize).filter(|place| trial >> place & 1 == 1);
        self.erasures.clear();
        if strategy.kind == Kind::Gmd {
            self.erasures.extend(&evidence.weakest[..trial]);
        } else if evidence.source == Source::Symbols {
            self.erasures.extend(places.map(|place| evidence.weakest[place]));
        } else {
            places.map(|place| self.flips[place]).for_each(|(at, bits)| word[at] ^= bits);
        }
        &self.erasures
    }
}

/// Forney's sum is at least Σ(1 − αᵢ), whatever the codeword.
fn leaves_room_for_guarantee(evidence: &Evidence) -> bool {
    let largest = evidence.reliabilities.iter().copied().fold(0.0, f64::max);
    let doubt: f64 = evidence.reliabilities.iter().map(|&value| largest - value).sum();
    doubt < largest * evidence.distance() as f64
}
