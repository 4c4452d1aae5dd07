//! Runs the plain voting of `agcodes-micro` in any small field, and records its steps.

use alloc::{string::String, vec, vec::Vec};

use agcodes_codes::{
    Encode, LinearCode, Ordered,
    curve::CurveCode,
    cut::{Cut, Positions},
};
use agcodes_gf::Field;
use agcodes_micro::internal::{Arithmetic, Space, Voting};

use crate::export::OwnedTables;

struct AnyField<'a>(&'a Field);

impl Arithmetic for AnyField<'_> {
    fn add(&self, a: u8, b: u8) -> u8 {
        self.0.add(a.into(), b.into()) as u8
    }

    fn multiply(&self, a: u8, b: u8) -> u8 {
        self.0.mul(a.into(), b.into()) as u8
    }

    fn cancelling(&self, a: u8, b: u8) -> u8 {
        self.0.neg(self.0.div(a.into(), b.into()).unwrap()) as u8
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct PlainStep {
    pub syndrome: u8,
    pub was_voted: bool,
    /// The degree of each class's locator after the step.
    pub degrees: Vec<usize>,
}

/// The plain voting decoder for one code. All its symbols are in their public form.
pub struct PlainDecoder<'a> {
    code: &'a CurveCode<u8>,
    field: AnyField<'a>,
    tables: OwnedTables,
}

impl<'a> PlainDecoder<'a> {
    pub fn new(code: &'a CurveCode<u8>) -> Self {
        let positions = Positions::new(code.length(), code.parity_positions(), Cut::default());
        let tables = OwnedTables::new(String::new(), code, &positions, code.order_bound() - 1);
        Self { code, field: AnyField(code.kernels().public_field()), tables }
    }

    /// The word's syndrome of `degree`, computed from the definition. It is 0 if no function has
    /// that degree.
    pub fn syndrome(&self, word: &[u8], degree: usize) -> u8 {
        let module = &self.code.checks().module;
        let mut function = if module.has(degree) { module.word(degree) } else { Vec::new() };
        self.code.kernels().export(&mut function);
        self.field.dot(word, &function)
    }

    pub fn steps(&self, word: &[u8], erasures: &[usize]) -> Vec<PlainStep> {
        let (tables, checks) = (self.tables.tables(), self.code.checks());
        let (a, terms) = (checks.module.multiplicity(), checks.staircase.levels());
        let mut work = vec![0; a * terms + tables.voting_space()];
        let space = &mut Space(&mut work);
        let mut known = space.rows(a, terms);
        for (degree, _) in checks.rows() {
            let power = (degree - checks.module.apery[degree % a]) / a;
            known.row_mut(degree % a)[power] = self.syndrome(word, degree);
        }
        let mut voting = Voting::new(&self.field, &tables, space);
        for &position in erasures {
            voting.erase(tables.positions.iter().position(|&p| p as usize == position).unwrap());
        }
        let take_step = |_| {
            let step = voting.step(&known).unwrap();
            let degrees = (0..a).map(|class| voting.locator(class).len() - 1).collect();
            PlainStep { syndrome: step.syndrome, was_voted: step.was_voted, degrees }
        };
        (0..tables.most_steps()).map(take_step).collect()
    }
}
