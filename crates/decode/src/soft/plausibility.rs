//! Distinguishes a codeword that was sent from one that the trials found by chance.
//!
//! With nearly 2 × radius erasures, a Reed-Solomon decoder finds a codeword in any noise. One word
//! in q^(n−k) is a codeword. So a candidate is *plausible* only if fewer than q^(n−k) words have a
//! cost as low as its own. For every λ > 0, Chernoff's bound says that the number of such words is
//! at most e^(λ·cost) · Σ e^(−λ·cost of w), where w runs over all words. That sum factors into a
//! product over the symbols. Searching for the best λ makes the test independent of the scale of
//! the input.
//!
//! The same bound tells a search when it may stop. A codeword is *beyond chance* if far fewer than
//! q^(n−k) words have a cost as low as its own, so that a wrong codeword is very unlikely to be
//! among them.

use core::f64::consts::{LN_2, SQRT_2};

use super::evidence::{Evidence, EvidenceKind, Score};

/// The natural logarithm of the factor by which Chernoff's bound on the number of words as cheap as
/// a codeword may exceed q^(n−k), with the codeword still accepted. The bound overestimates that
/// number by about this factor.
const SLACK: f64 = 3.0;
/// The natural logarithm of the odds, 2²⁰ to 1, against any wrong codeword costing as little as
/// `cost_beyond_chance`.
const LN_ODDS: f64 = 20.0 * LN_2;
/// The most steps that the search for the best λ in Chernoff's bound takes upwards, and then
/// downwards.
const MAX_STEPS: usize = 40;

/// Whether a codeword with this score fits the evidence better than one would by chance.
pub(super) fn is_plausible(evidence: &Evidence, score: Score) -> bool {
    let q = evidence.field.order() as f64;
    let limit = ln_product(core::iter::repeat_n(q, evidence.redundancy)) + SLACK;
    let ln_count = |lambda: f64| lambda * score.cost + ln_sum_over_words(evidence, lambda);
    descend(score.changed as f64 / score.cost, limit, ln_count) <= limit
}

/// A cost, as a sum of bit magnitudes, so low that a wrong codeword costs no more with a
/// probability of about 2⁻²⁰ at most. A search may stop at a codeword that is this cheap. The
/// result is negative if the code has too few checks for any such cost.
pub(super) fn cost_beyond_chance(evidence: &Evidence) -> f64 {
    let limit = (evidence.redundancy * evidence.field.degree()) as f64 * LN_2 - LN_ODDS;
    let cost = |lambda: f64| (limit - ln_sum_over_bits(evidence, lambda)) / lambda;
    // Every λ gives a valid cost. The best is near the inverse of a weak symbol's reliability.
    let weak = evidence.weakest.last().map_or(1.0, |&position| evidence.reliabilities[position]);
    -descend(2.0 / weak, f64::NEG_INFINITY, |lambda| -cost(lambda))
}

/// Minimizes a function of λ that has a single minimum, by steps of a factor √2 from `start`.
/// Returns the least value found, and stops early at a value of at most `low_enough`.
fn descend(start: f64, low_enough: f64, function: impl Fn(f64) -> f64) -> f64 {
    let mut lambda = start.min(1e60);
    let mut least = function(lambda);
    for step in [SQRT_2, 1.0 / SQRT_2] {
        for _ in 0..MAX_STEPS {
            if least <= low_enough {
                return least;
            }
            let next = function(lambda * step);
            if next >= least {
                break;
            }
            lambda *= step;
            least = next;
        }
    }
    least
}

/// The logarithm of Σ e^(−λ·cost of w) over all words w, with costs measured by the bits'
/// magnitudes.
fn ln_sum_over_bits(evidence: &Evidence, lambda: f64) -> f64 {
    let factor = |&magnitude: &f32| 1.0 + decay(lambda * f64::from(magnitude));
    ln_product(evidence.magnitudes.iter().map(factor))
}

/// The logarithm of Σ e^(−λ·cost of w) over all words w, with the costs of the evidence's own kind.
fn ln_sum_over_words(evidence: &Evidence, lambda: f64) -> f64 {
    let q = evidence.field.order() as f64;
    let others = match evidence.kind {
        EvidenceKind::Symbols => q - 1.0,
        EvidenceKind::RunnersUp => 1.0 + (q - 2.0) * decay(lambda),
        EvidenceKind::Bits => return ln_sum_over_bits(evidence, lambda),
    };
    ln_product(evidence.reliabilities.iter().map(|&cost| 1.0 + others * decay(lambda * cost)))
}

/// Approximates e^(−x) for x ≥ 0, to within 1% wherever the result is above 10⁻⁶. This is needed
/// because `core` has no `exp`.
fn decay(x: f64) -> f64 {
    let y = x.min(100.0) / 256.0;
    (0..8).fold(1.0 / (1.0 + y + y * y / 2.0), |power, _| power * power)
}

/// Approximates the natural logarithm of a product of factors that are all at least 1. The error is
/// at most 0.06 plus 0.02% of the result.
fn ln_product(factors: impl Iterator<Item = f64>) -> f64 {
    // Read as an integer, a float's bits give its binary logarithm, interpolated linearly between
    // powers of 2.
    let ln = |x: f64| (x.to_bits() as f64 / (1u64 << 52) as f64 - 1023.0) * LN_2;
    let (sum, rest) = factors.fold((0.0, 1.0), |(sum, product), factor| {
        if product > 1e200 { (sum + ln(product), factor) } else { (sum, product * factor) }
    });
    sum + ln(rest)
}
