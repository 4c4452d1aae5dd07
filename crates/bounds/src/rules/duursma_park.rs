//! Beelen's bound, with a split that may change from one pair of a step to the next.
//!
//! Source: Duursma and Park, *Coset bounds for algebraic geometric codes*.

use agcodes_semigroups::{Error, internal::CosetSteps};

use super::{Column, Prover, Rule};
use crate::{Family, Member, bound::Proof, cosets};

pub(super) struct DuursmaPark;

impl Prover for DuursmaPark {
    fn new(_: &Family) -> Option<Self> {
        Some(Self)
    }

    fn prove(&mut self, family: &Family, member: Member) -> Result<Option<Proof>, Error> {
        cosets::prove(family, member, CosetSteps::OnePlace)
    }

    fn column(&mut self, family: &Family, members: &[Member]) -> Result<Column, Error> {
        cosets::column(self, family, members, CosetSteps::OnePlace)
    }

    fn has_column(&self, family: &Family) -> bool {
        !family.is_one_point()
    }

    fn repeats(&self, family: &Family) -> Option<Rule> {
        // On one place every path is straight.
        family.is_one_point().then_some(Rule::Beelen)
    }
}
