//! The Goppa bound. A function of L(G) has at most deg G zeros, so the evaluation code has distance
//! at least n − deg G. By duality, the dual code has at least deg G − 2g + 2.

use alloc::{format, string::ToString, vec};

use agcodes_codes::Duality;
use agcodes_curves::CurveDivisor;
use agcodes_semigroups::Error;

use super::Prover;
use crate::{Datum, Family, Member, Witness, bound::Proof, internal::WitnessInternals};

/// The bound for a divisor that no [`Family`] can hold, on `n` points.
pub(crate) fn of_any_divisor(divisor: &CurveDivisor, n: usize, duality: Duality) -> Proof {
    let degree = divisor.degree();
    let value = match duality {
        Duality::Primary => n as i64 - degree,
        Duality::Dual => degree - 2 * divisor.curve().genus() as i64 + 2,
    };
    let data = vec![("divisor", Datum::Text(divisor.to_string()))];
    Proof::new(value, Witness::spelled(format!("G = {divisor}, of degree {degree}"), data))
}

pub(super) struct Goppa;

impl Prover for Goppa {
    fn new(_: &Family) -> Option<Self> {
        Some(Self)
    }

    fn prove(&mut self, family: &Family, member: Member) -> Result<Option<Proof>, Error> {
        Ok(Some(Proof::new(family.goppa(member), Witness::Degree(member.divisor))))
    }
}
