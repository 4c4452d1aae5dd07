//! The trials: the variants of a word that a strategy passes to the hard decoder.

use alloc::vec::Vec;

use super::{
    Schedule, TrialKind,
    evidence::{Evidence, EvidenceKind},
};

#[derive(Default)]
pub(super) struct Trials {
    /// An entry for each trial. For GMD it is the number of weakest symbols to erase. For Chase it
    /// is a bit mask, which selects the entries of `flips` to apply or the weakest symbols to
    /// erase.
    plan: Vec<usize>,
    /// The changes from which Chase's trials choose, the weakest first. Each is a position and the
    /// bits to flip there.
    flips: Vec<(usize, u16)>,
    weak_bits: Vec<usize>,
    erasures: Vec<usize>,
}

impl Trials {
    /// Plans the trials that follow the one on the unchanged word, and returns their number.
    pub fn plan(&mut self, schedule: Schedule, evidence: &Evidence) -> usize {
        self.plan.clear();
        match schedule.kind {
            TrialKind::Ordered { .. } => {}
            TrialKind::Gmd => self.plan_gmd(evidence, schedule),
            TrialKind::Chase => self.plan_chase(evidence, schedule.budget()),
        }
        self.plan.len()
    }

    /// Plans the trials of generalized minimum distance decoding, which erase the 2, 4, …,
    /// 2 × radius weakest symbols.
    ///
    /// In Forney's proof, each trial has a weight equal to the rise in reliability at the point
    /// where its erasures end. If the budget does not allow all trials, they are divided into
    /// bands, and each band is represented by its trial with the steepest rise. A trial with no
    /// rise has weight 0, and is skipped.
    fn plan_gmd(&mut self, evidence: &Evidence, schedule: Schedule) {
        let reliability = |index: usize| {
            evidence.weakest.get(index).map_or(f64::MAX, |&at| evidence.reliabilities[at])
        };
        let rise = |erased: usize| reliability(erased) - reliability(erased - 2);
        let radius = evidence.radius;
        let bands = (schedule.budget() - 1).min(radius);
        let edge = |band: usize| (band as u64 * radius as u64 / bands as u64) as usize + 1;
        for band in 0..bands {
            let counts = (edge(band)..edge(band + 1)).map(|pairs| 2 * pairs);
            let steepest = counts.max_by(|&a, &b| rise(a).total_cmp(&rise(b)));
            self.plan.extend(steepest.filter(|&erased| rise(erased) > 0.0));
        }
        // Forney's guarantee needs every trial that has a rise. So the default limit is exceeded if
        // some codeword could meet his condition.
        if schedule.trials.is_none() && bands < radius && leaves_room_for_guarantee(evidence) {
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
        match evidence.kind {
            EvidenceKind::Symbols => {
                // An odd number of erasures lowers the radius as much as the next even number does.
                // So each set of odd size also erases the next weakest symbol.
                let count = wanted.min(evidence.weakest.len() - 1);
                let even = |set: usize| set | (set.count_ones() as usize % 2) << count;
                return self.plan.extend((1..budget.min(1 << count)).map(even));
            }
            EvidenceKind::RunnersUp => {
                self.flips
                    .extend(weakest.map(|at| (at, evidence.word[at] ^ evidence.runners_up[at])));
            }
            EvidenceKind::Bits => {
                let bits = evidence.field.degree();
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

    /// Changes the hard decisions in `word` into the planned trial with this index, and returns the
    /// trial's erasures.
    pub fn apply(
        &mut self,
        index: usize,
        schedule: Schedule,
        evidence: &Evidence,
        word: &mut [u16],
    ) -> &[usize] {
        let trial = self.plan[index];
        let members = (0..=trial.ilog2() as usize).filter(|index| trial >> index & 1 == 1);
        self.erasures.clear();
        if schedule.kind == TrialKind::Gmd {
            self.erasures.extend(&evidence.weakest[..trial]);
        } else if evidence.kind == EvidenceKind::Symbols {
            self.erasures.extend(members.map(|index| evidence.weakest[index]));
        } else {
            members.map(|index| self.flips[index]).for_each(|(at, bits)| word[at] ^= bits);
        }
        &self.erasures
    }
}

/// Whether any codeword could meet Forney's condition: that Σ(1 − αᵢ) over the symbols that it
/// keeps, plus Σ(1 + αᵢ) over those that it changes, is below the distance. The αᵢ are the
/// reliabilities divided by the largest. For every codeword that sum is at least Σ(1 − αᵢ) over all
/// symbols, which is what this tests.
fn leaves_room_for_guarantee(evidence: &Evidence) -> bool {
    let largest = evidence.reliabilities.iter().copied().fold(0.0, f64::max);
    let doubt: f64 = evidence.reliabilities.iter().map(|&value| largest - value).sum();
    doubt < largest * evidence.distance() as f64
}
