//! How long a burst of random errors may be, if it is to be mended nearly always.
//!
//! The search finds every burst within its reach. The answer is still wrong or missing if another
//! codeword explains the word too, which happens in three ways.
//!
//! 1. The word lies within the radius t of another codeword, and plain decoding takes that. We
//!    estimate the chance as for noise: the share of all words that lie within the radius of a
//!    codeword. For a Reed-Solomon code it is about 1/t!.
//! 2. A second burst of the same length b, elsewhere, has the same syndromes. The difference of the two is then
//!    a codeword within 2b positions. If such codewords form a space of dimension D, at most a share
//!    (q − 1)^(D − b) of the bursts has that rival, and the rival may start at any of n positions.
//!    The theorems of Singleton, Clifford, and Riemann and Roch each bound D.
//! 3. The second burst overlaps the first. Their difference has weight d or more, so it must equal
//!    the first burst on d − b positions that the second does not reach. A lightest codeword has
//!    one multiple to choose, which leaves a chance of (q − 1)^(b + 1 − d).
//!
//! A subfield subcode gets no figure. Its field is so small that a burst is far from noise: over
//! GF(2) the only solid burst is an inverted run, and many of those are nearly codewords.

use agcodes_codes::{AnyCode, cut::Cut};
use agcodes_gf::kernels::Element;

/// Each of the three ways may spoil one burst in this many. Together they spoil fewer than one in
/// 10,000.
const ODDS: u64 = 1 << 15;

/// The length up to which bursts are mended at those odds, given the code's `radius` and the
/// search's `reach`. It is never below the radius.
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
    // The number of nonzero symbols that have at least this many values together.
    let symbols_for = |values: u64| (values - 1).ilog(q as u64 - 1) as usize + 1;
    let needed = symbols_for(ODDS * n as u64);
    let longest = code.decodable_distance().saturating_sub(cut.puncture + 1 + symbols_for(ODDS));
    // The punctured symbols are free in every codeword, so they count with the two bursts.
    let has_few_rivals =
        |&length: &usize| dimension_within(code, 2 * length + cut.puncture) + needed <= length;
    (radius + 1..=reach.min(longest)).take_while(has_few_rivals).last().unwrap_or(radius)
}

/// C(n, t)·(q − 1)^t / q^(n − k). The words at the full radius t are nearly all those within it.
fn share_within_radius(n: usize, redundancy: usize, radius: usize, q: usize) -> f64 {
    let q = q as f64;
    // Taking 1/q² with each factor keeps the product within the range of a float.
    let factors = (0..radius).map(|i| (n - i) as f64 / (i + 1) as f64 * (q - 1.0) / (q * q));
    (2 * radius..redundancy).fold(factors.product(), |share: f64, _| share / q)
}

/// An upper bound on the dimension of the codewords that are 0 outside any `count` positions.
fn dimension_within<E: Element>(code: &AnyCode<E>, count: usize) -> usize {
    let singleton = (count + 1).saturating_sub(code.decodable_distance());
    let Some(voting) = code.voting_code().on_curve().filter(|code| code.generator().graded) else {
        return singleton;
    };
    // They are the functions of G less the other points, which is a divisor of this degree.
    let top = voting.generator().rows().next_back().map_or(0, |(degree, _)| degree);
    let Some(degree) = (top + count).checked_sub(voting.points().len()) else { return singleton };
    let genus = voting.generator().module.genus();
    singleton.min((degree / 2 + 1).max((degree + 1).saturating_sub(genus)))
}
