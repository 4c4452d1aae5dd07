//! Beelen's bound: the best sequence of places that are not coordinates, with the best split at
//! each step. Only steps with ν = 0 are skipped.
//!
//! Source: Beelen, *The order bound for general algebraic geometric codes*, Remark 5.

use alloc::vec::Vec;

use agcodes_semigroups::Error;

use super::{Column, Prover};
use crate::{Family, Member, Witness, bound::Proof, sequence};

pub(super) struct Beelen;

impl Prover for Beelen {
    fn new(_: &Family) -> Option<Self> {
        Some(Self)
    }

    fn prove(&mut self, family: &Family, member: Member) -> Result<Option<Proof>, Error> {
        if family.checks(member)?.is_none() {
            return Ok(Some(descent(family, member.divisor.degree())));
        }
        sequence::prove(family, member, sequence::options())
    }

    fn column(&mut self, family: &Family, members: &[Member]) -> Result<Column, Error> {
        let goppa = |checks| family.dual_goppa(checks);
        sequence::column(self, family, members, sequence::options(), goppa)
    }
}

/// The bound for the evaluation code of m·T, where W + D is no multiple of T. By Riemann-Roch, ν at
/// m counts the pole orders ρ at which L((m + ρ)T − D) does not grow.
fn descent(family: &Family, m: i64) -> Proof {
    let a = family.apery.len() as i64;
    // The degrees from this one on, in its class, at which no function vanishes on D.
    let count = |degree: i64| {
        (family.vanishing_degrees[degree.rem_euclid(a) as usize] as i64 - degree).max(0) / a
    };
    let from = m.min((family.n + 2 * family.curve.genus()) as i64 - 1);
    let mut least = i64::MAX;
    let mut steps = Vec::new();
    let mut m = from;
    // Further down, the Goppa bound is as good.
    while family.n as i64 - m < least {
        let nu: i64 = family.apery.iter().map(|&rho| count(m + rho as i64)).sum();
        if nu > 0 {
            least = least.min(nu);
        }
        steps.push(nu as u64);
        m -= 1;
    }
    Proof::new(least, Witness::Descent { from, nu: steps })
}

#[cfg(test)]
mod tests {
    use agcodes_codes::{Design, Duality, curve::CurveCode};
    use agcodes_curves::{Curve, internal::CurveSpaces};
    use agcodes_gf::{Backend, kernels::Kernels};
    use agcodes_semigroups::{Divisor, Place};

    use super::*;

    #[test]
    fn the_descent_equals_the_search_where_both_apply() {
        for curve in [Curve::suzuki(8).unwrap(), Curve::hermitian(4).unwrap(), Curve::klein()] {
            let support = Divisor::at(Place::Q, 0);
            let kernels = Kernels::<u8>::new(curve.field(), Backend::Scalar).unwrap();
            let points = curve.coordinates(&support, None).unwrap();
            let code =
                CurveCode::new(&curve, &points, Design::Dimension(0), Duality::Primary, &kernels);
            let family = Family::new(&curve, support, code.unwrap().footprint());
            for m in -2..120 {
                let member = Member { divisor: Divisor::at(Place::Q, m), dual: false, rank: 0 };
                let searched = Beelen.prove(&family, member).unwrap().unwrap();
                assert!(matches!(searched.witness, Witness::Sequence { .. }));
                assert_eq!(descent(&family, m).value, searched.value, "{curve}, m = {m}");
            }
        }
    }
}
