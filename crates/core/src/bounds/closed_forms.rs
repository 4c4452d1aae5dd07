//! Gonalities, and the true distances of Hermitian and Castle codes.
//!
//! The results are those of Munuera and Olaya-León, *An introduction to Algebraic Geometry codes*.
//! γ_i is the least degree of a divisor of dimension i.

use agcodes_curves::Curve;
use agcodes_semigroups::Semigroup;

/// γ_(abundance + 1) on smooth plane and hyperelliptic curves, and where Proposition 5.9 gives it
/// on Castle curves. Elsewhere it is a lower bound.
pub(super) fn gonality(curve: &Curve, abundance: u64) -> u64 {
    let genus = curve.genus() as u64;
    if abundance == 0 {
        return 0;
    }
    if abundance >= genus {
        return abundance + genus;
    }
    if let Some(degree) = curve.plane_degree() {
        // The sequence is ⟨d − 1, d⟩, whose block t holds the t + 1 numbers from t(d − 1) on.
        let block = ((8 * abundance + 1).isqrt() - 1) / 2;
        return block * (degree as u64 - 1) + abundance - block * (block + 1) / 2;
    }
    // A map of degree γ₂ to the line has at most γ₂ points over each of the line's q + 1.
    let least = (curve.points().len() as u64).div_ceil(curve.field().order() as u64 + 1).max(2);
    if abundance + least > genus {
        // The sequence is symmetric, so its end mirrors its start.
        return abundance + genus - 1;
    }
    // It rises strictly, and obeys Clifford's theorem.
    (least + abundance - 1).max(2 * abundance)
}

/// q, if the curve is the Hermitian curve over GF(q²): no other of its genus has as many points.
pub(super) fn hermitian_q(curve: &Curve) -> Option<i64> {
    let q = curve.plane_degree()? - 1;
    let is_maximal = q * q == curve.field().order() && curve.points().len() == q * q * q + 1;
    is_maximal.then_some(q as i64)
}

/// The one-point codes on all affine points of a Castle curve.
pub(super) struct Castle {
    semigroup: Semigroup,
    pub n: i64,
}

impl Castle {
    pub fn new(curve: &Curve) -> Option<Self> {
        let semigroup = curve.semigroup();
        let has_known_gonality = semigroup.multiplicity() <= curve.field().order() as u64 + 1;
        (!curve.is_custom() && curve.is_castle() && has_known_gonality)
            .then(|| Self { semigroup, n: curve.points().len() as i64 - 1 })
    }

    fn contains(&self, m: i64) -> bool {
        u64::try_from(m).is_ok_and(|m| self.semigroup.contains(m))
    }

    /// The m whose code has the weights of the dual of the code of `m`.
    pub fn opposite(&self, m: i64) -> i64 {
        self.n + 2 * self.semigroup.genus() as i64 - 2 - m
    }

    /// The least m that gives the same code; `None` for the zero code.
    pub fn reduce(&self, m: i64) -> Option<i64> {
        (0..=m.min(self.opposite(-1)))
            .rev()
            .find(|&m| self.contains(m) && !self.contains(m - self.n))
    }

    /// Proposition 5.11, for a reduced m.
    pub fn distance(&self, m: i64) -> Option<i64> {
        let multiplicity = self.semigroup.multiplicity() as i64;
        let is_known = m < self.n && (m % multiplicity == 0 || m >= self.n - multiplicity);
        is_known.then(|| (self.n - m).max(multiplicity))
    }

    /// Examples 4.8 and 5.15, and from m = n on the formula of Yang and Kumar, for a reduced m.
    pub fn hermitian_distance(&self, q: i64, m: i64) -> i64 {
        if m < self.n {
            let (a, b) = ((self.n - m) / q, (self.n - m) % q);
            return if b <= a { self.n - m } else { (a + 1) * q };
        }
        self.reduce(self.opposite(m)).map_or(1, |m| m / q + 1 + i64::from(m % q == m / q))
    }
}
