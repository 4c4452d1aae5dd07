//! Estimates the greatest length at which a burst of random errors is nearly always corrected.
//!
//! The search finds every burst within its reach. But the answer can still be wrong or missing if
//! another codeword explains the word too. For a burst of length b that happens in three ways.
//!
//! 1. The word lies within the radius t of another codeword, and plain decoding returns that one.
//!    We estimate the probability as for random noise: it is the fraction of all words that lie
//!    within the radius of a codeword. For a Reed-Solomon code it is about 1/t!.
//! 2. A second burst of length b, elsewhere in the word, has the same syndromes. The difference of
//!    the two bursts is then a codeword within 2b positions. If such codewords form a space of
//!    dimension D, at most a fraction (q − 1)^(D − b) of the bursts has a rival at those positions,
//!    and the rival may start at any of n positions. The Singleton bound, Clifford's theorem and
//!    the Riemann-Roch theorem each bound D.
//! 3. A second burst overlaps the first. Their difference is a codeword, of weight d or more, so it
//!    must equal the first burst on at least d − b positions that the second does not cover. One of
//!    these equations can be met by scaling a codeword of least weight, which leaves a probability
//!    of (q − 1)^(b + 1 − d).
//!
//! No estimate is made for a subfield subcode. Its field is so small that a burst is far from
//! random: over GF(2) the only burst in which every symbol is wrong is an inverted run, and many
//! such runs are nearly codewords.

use agcodes_codes::{AnyCode, cut::Cut};
use agcodes_gf::kernels::Element;

/// Each of the three ways in which another codeword can explain the word, which the module lists,
/// may affect at most one burst in this many. Together they then affect fewer than one in 10,000.
const ODDS: u64 = 1 << 15;

/// Estimates the greatest length, in symbols, up to which fewer than one burst of random errors in
/// 10,000 is refused or miscorrected. `reach` is the longest burst that the search is sure to find.
/// The result is never below the code's `radius`.
pub fn longest_burst<E: Element>(
    code: &AnyCode<E>,
    cut: Cut,
    radius: usize,
    reach: usize,
) -> usize {
    let q = code.kernels().field().order();
    let n = code.length() - cut.shorten - cut.puncture;
    let redundancy = code.length() - code.dimension() - cut.puncture;
    if matches!(code, AnyCode::Subfield(_))
        || q == 2
        || reach <= radius
        || share_within_radius(n, redundancy, radius, q) * ODDS as f64 > 1.0
    {
        return radius;
    }
    // The least number of nonzero symbols whose combinations number at least `values`.
    let symbols_for = |values: u64| (values - 1).ilog(q as u64 - 1) as usize + 1;
    let needed = symbols_for(ODDS * n as u64);
    let longest = code.decodable_distance().saturating_sub(cut.puncture + 1 + symbols_for(ODDS));
    // The difference of two bursts may have any values at the punctured positions, so these count
    // in addition to the positions of the bursts.
    let has_few_rivals =
        |&length: &usize| dimension_within(code, 2 * length + cut.puncture) + needed <= length;
    (radius + 1..=reach.min(longest)).take_while(has_few_rivals).last().unwrap_or(radius)
}

/// Estimates the fraction of all words that lie within the radius t of a codeword, as C(n,
/// t)·(q − 1)^t / q^(n − k). This counts only the words at distance exactly t, which are nearly all
/// of them.
fn share_within_radius(n: usize, redundancy: usize, radius: usize, q: usize) -> f64 {
    let q = q as f64;
    // Dividing each factor by q², and not all at the end, keeps the product within the range of a
    // float.
    let factors = (0..radius).map(|i| (n - i) as f64 / (i + 1) as f64 * (q - 1.0) / (q * q));
    (2 * radius..redundancy).fold(factors.product(), |share: f64, _| share / q)
}

/// An upper bound on the dimension of the space of codewords that are 0 outside a given set of
/// `count` positions, whichever set that is.
fn dimension_within<E: Element>(code: &AnyCode<E>, count: usize) -> usize {
    let singleton = (count + 1).saturating_sub(code.decodable_distance());
    let Some(voting) = code.voting_code().on_curve().filter(|code| code.generator().graded) else {
        return singleton;
    };
    // Those codewords come from the functions of G minus the other points. Clifford's theorem and
    // the Riemann-Roch theorem bound their dimension by the degree of that divisor.
    let top = voting.generator().rows().next_back().map_or(0, |(degree, _)| degree);
    let Some(degree) = (top + count).checked_sub(voting.points().len()) else { return singleton };
    let genus = voting.generator().module.genus();
    singleton.min((degree / 2 + 1).max((degree + 1).saturating_sub(genus)))
}
