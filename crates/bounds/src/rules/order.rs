//! The order bound: the fewest well-behaving pairs of any vector that counts for the code.
//!
//! A code that is built knows its own basis, improved or not, so it needs no curve for this. A
//! table builds no codes, and finds the same number as the sequence that never leaves the pole
//! place.
//!
//! Source: Munuera and Olaya-León, *An introduction to Algebraic Geometry codes*, §3.

use alloc::{format, vec};

use agcodes_codes::{AnyCode, Duality, Ordered};
use agcodes_gf::kernels::Element;
use agcodes_semigroups::{Error, SequenceOptions, Splits};

use super::{Column, Prover};
use crate::{Datum, Family, Member, Witness, bound::Proof, internal::WitnessInternals, sequence};

/// The bound of a built code, given how to `prove` it on an ordered basis.
pub(crate) fn of_code<E: Element>(code: &AnyCode<E>, prove: fn(&dyn Ordered<E>) -> Proof) -> Proof {
    match code {
        AnyCode::OnCurve(_) | AnyCode::FromBasis(_) => prove(code.ordered()),
        AnyCode::Subfield(code) => of_code(&code.supercode, prove),
        // A word is one of the shortened code, or has its last symbol and one of the punctured.
        AnyCode::Extended(code) => {
            let [shortened, punctured] =
                [&code.shortened, &code.punctured].map(|code| code.ordered().order_bound() as i64);
            let text = format!(
                "{shortened} if shortened at the last position, and {punctured} if punctured there"
            );
            let data = vec![
                ("shortened", Datum::Number(shortened)),
                ("punctured", Datum::Number(punctured)),
            ];
            Proof::new(code.decodable_distance() as i64, Witness::spelled(text, data))
        }
    }
}

/// Its witness is the first vector with the fewest pairs.
pub(crate) fn along_own_basis<E: Element>(code: &dyn Ordered<E>) -> Proof {
    let counts = code.counts(code.duality());
    let counts_the_chosen = code.duality() == Duality::Primary;
    let counted = (0..counts.len()).filter(|&index| code.chosen()[index] == counts_the_chosen);
    let witness = match counted.min_by_key(|&index| counts[index]) {
        Some(index) => Witness::Set { index, members: code.pair_factors(index) },
        None => Witness::Trivial,
    };
    Proof::new(code.order_bound() as i64, witness)
}

pub(super) struct Order(SequenceOptions);

impl Prover for Order {
    fn new(family: &Family) -> Option<Self> {
        let at_the_pole = sequence::options().splits(Splits::Trivial).places([family.pole]);
        Some(Self(at_the_pole.coordinates(family.dual_sum?)))
    }

    fn prove(&mut self, family: &Family, member: Member) -> Result<Option<Proof>, Error> {
        sequence::prove(family, member, self.0)
    }

    fn column(&mut self, family: &Family, members: &[Member]) -> Result<Column, Error> {
        // The table ends where the codes are 0.
        sequence::column(self, family, members, self.0, |_| family.n as i64 + 1)
    }
}
