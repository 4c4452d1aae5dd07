//! Duursma and Park's bound, with steps that may add any one of several places.
//!
//! Source: Duursma and Kirov, *An extension of the order bound for AG codes*.

use agcodes_semigroups::{Error, internal::CosetSteps};

use super::{Column, Prover, Rule};
use crate::{Family, Member, bound::Proof, cosets};

pub(super) struct DuursmaKirov;

impl Prover for DuursmaKirov {
    fn new(_: &Family) -> Option<Self> {
        Some(Self)
    }

    fn prove(&mut self, family: &Family, member: Member) -> Result<Option<Proof>, Error> {
        cosets::prove(family, member, CosetSteps::AnyPlaces)
    }

    fn column(&mut self, family: &Family, members: &[Member]) -> Result<Column, Error> {
        cosets::column(self, family, members, CosetSteps::AnyPlaces)
    }

    fn has_column(&self, family: &Family) -> bool {
        !family.is_one_point()
    }

    fn repeats(&self, family: &Family) -> Option<Rule> {
        // On one place every path is straight.
        family.is_one_point().then_some(Rule::Beelen)
    }
}
