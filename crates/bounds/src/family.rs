//! The codes whose divisors name the same places and share their coordinates, and what a rule may
//! ask about them.
//!
//! Many bounds are stated for dual codes. The evaluation code of G has the weights of the dual code
//! of W + D − G, for a canonical divisor W and the sum D of the coordinates. On a choice of points,
//! a dual code is a shortened one and an evaluation code is a punctured one.

use alloc::vec::Vec;

use agcodes_curves::{Curve, internal::CurveSpaces};
use agcodes_semigroups::{Divisor, DivisorClasses, Error, Place, Semigroup};

use crate::bound::Proof;

/// The largest genus × period for which the divisors on several places are tabulated.
const MAX_CLASSES: usize = 1 << 19;

/// The evaluation code of a divisor, or its dual.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    /// It names the family's places, some perhaps with coefficient 0: where a choice of points
    /// leaves out P, the code of 7Q comes as 0P + 7Q, since Beelen's bounds gain by that.
    pub divisor: Divisor,
    /// Whether the code is the dual one.
    pub dual: bool,
    /// The rank of evaluation on L(G), which is the dimension of the evaluation code.
    pub rank: usize,
}

/// What the codes of a family share.
pub struct Family {
    pub(crate) curve: Curve,
    support: Divisor,
    /// The place T whose pole order is a function's degree.
    pub(crate) pole: Place,
    /// The length of the codes.
    pub(crate) n: usize,
    /// The Apéry set of the Weierstrass semigroup at T.
    pub(crate) apery: Vec<usize>,
    /// On one place, the least degree in each class of a function that is 0 on all points.
    pub(crate) vanishing_degrees: Vec<usize>,
    one_point_classes: Option<DivisorClasses>,
    /// A divisor equivalent to W + D, where D has `missing` more points than the codes.
    pub(crate) dual_sum: Option<Divisor>,
    pub(crate) missing: usize,
}

impl Family {
    /// `footprint` holds the degrees at which a code of the family grows, one for each point.
    pub fn new(curve: &Curve, support: Divisor, footprint: &[usize]) -> Self {
        let n = footprint.len();
        let genus = curve.genus();
        let pole = curve.pole_place(&support).unwrap_or(Place::Q);
        let apery = curve.apery_set(&Divisor::default(), pole);
        let a = apery.len();
        let mut family = Self {
            curve: curve.clone(),
            support,
            pole,
            n,
            vanishing_degrees: apery.clone(),
            apery,
            one_point_classes: None,
            dual_sum: None,
            missing: 0,
        };
        if !family.is_one_point() {
            family.dual_sum = curve.dual_sum(&support);
            family.missing = curve.points().len() - support.places().count() - n;
            return family;
        }
        for degree in footprint {
            family.vanishing_degrees[degree % a] += a;
        }
        let elements: Vec<_> = (0..2 * genus).filter(|&m| m >= family.apery[m % a]).collect();
        let dimension = |degree, _| elements.partition_point(|&m| m <= degree);
        family.one_point_classes = DivisorClasses::new(genus, 1, &[(pole, 0)], dimension).ok();
        // The codes still grow at degree n + 2g − 1 just if (n + 2g − 2)T − D is canonical.
        if footprint.last() == Some(&(n + 2 * genus - 1)) {
            family.dual_sum = Some(Divisor::at(pole, (n + 2 * genus) as i64 - 2));
        }
        family
    }

    /// Whether the divisors name a single place, which need not be Q. A one-point code may come in
    /// a family of more, so a rule for all of those looks at the [`Member::divisor`]'s
    /// coefficients.
    pub fn is_one_point(&self) -> bool {
        self.support.places().count() == 1
    }

    /// The Weierstrass semigroup at the pole place. That is Q, unless the divisors do not name it.
    /// [`Semigroup`] has its counts and its order bounds.
    pub(crate) fn semigroup(&self) -> Semigroup {
        self.curve.semigroup_at(self.pole)
    }

    /// The dimensions of the divisors, unless the curve is too large.
    pub fn classes(&self) -> Result<&DivisorClasses, Error> {
        let classes = if self.is_one_point() {
            self.one_point_classes.as_ref()
        } else if self.curve.genus() * self.apery.len() > MAX_CLASSES {
            // The period is at least the multiplicity, which is known before any table is built.
            None
        } else {
            self.curve.divisor_classes()
        };
        classes.ok_or(Error::TooMuchWork(MAX_CLASSES as u64))
    }

    /// The dimension of the evaluation code of `divisor`, if W + D is known.
    pub fn rank(&self, divisor: Divisor) -> Result<Option<usize>, Error> {
        let Some(sum) = self.dual_sum else { return Ok(None) };
        let dual_rank = self.dimension(sum - divisor)? - self.speciality(divisor)?;
        Ok(Some(self.n - dual_rank as usize))
    }

    /// ℓ(G).
    pub(crate) fn dimension(&self, divisor: Divisor) -> Result<u64, Error> {
        let genus = self.curve.genus() as i64;
        if divisor.degree() > 2 * genus - 2 {
            return Ok((divisor.degree() + 1 - genus).max(0) as u64);
        }
        self.classes()?.dimension(divisor)
    }

    /// ℓ(W − G).
    pub(crate) fn speciality(&self, divisor: Divisor) -> Result<u64, Error> {
        let excess = divisor.degree() + 1 - self.curve.genus() as i64;
        Ok((self.dimension(divisor)? as i64 - excess) as u64)
    }

    /// The member's Goppa bound.
    pub(crate) fn goppa(&self, Member { divisor, dual, .. }: Member) -> i64 {
        if dual { self.dual_goppa(divisor) } else { self.n as i64 - divisor.degree() }
    }

    /// The Goppa bound of the dual code of `divisor`.
    pub(crate) fn dual_goppa(&self, divisor: Divisor) -> i64 {
        divisor.degree() - 2 * self.curve.genus() as i64 + 2
    }

    /// A divisor whose dual code has the member's weights, but for the missing points.
    pub(crate) fn checks(&self, member: Member) -> Result<Option<Divisor>, Error> {
        if member.dual {
            return Ok(Some(member.divisor));
        }
        let Some(sum) = self.dual_sum else { return Ok(None) };
        Ok(Some(reduce(sum - member.divisor, self.pole, self.classes()?.period())))
    }

    /// Applies a result on dual codes to any member. `prove` is given the divisor of its
    /// [`checks`](Self::checks), and is not asked if there is none.
    pub(crate) fn as_dual_code(
        &self,
        member: Member,
        prove: impl FnOnce(Divisor) -> Result<Option<Proof>, Error>,
    ) -> Result<Option<Proof>, Error> {
        let Some(checks) = self.checks(member)? else { return Ok(None) };
        let lost = if member.dual { 0 } else { self.missing };
        Ok(prove(checks)?.map(|proof| proof.punctured(lost)))
    }

    /// q, if the curve is the Hermitian curve over GF(q²): no other of its genus has as many
    /// points.
    pub(crate) fn hermitian_q(&self) -> Option<i64> {
        let curve = &self.curve;
        let q = curve.plane_degree()? - 1;
        let is_maximal = q * q == curve.field().order() && curve.points().len() == q * q * q + 1;
        is_maximal.then_some(q as i64)
    }
}

/// The equivalent divisor whose coefficients, but for that of `keep`, lie in 0..period.
pub(crate) fn reduce(divisor: Divisor, keep: Place, period: usize) -> Divisor {
    divisor.places().filter(|&place| place != keep).fold(divisor, |divisor, place| {
        let coefficient = divisor.coefficient(place);
        let rest = coefficient.rem_euclid(period as i64);
        divisor.with(place, rest).plus(keep, coefficient - rest)
    })
}
