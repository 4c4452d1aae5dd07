//! The values of a function of the ring, to find a locator's zeros.
//!
//! The function is Σ p_i(x)·y_i. Neighbouring slots mostly share their x, and with it the p_i(x).

use crate::{
    field::Arithmetic,
    space::{entry, tail},
    v1::Tables,
};

pub struct Evaluator<'a, F> {
    field: &'a F,
    tables: &'a Tables<'a>,
    /// The coefficients by rising degree.
    function: &'a [u8],
    /// The p_i(x), for the latest x.
    across: &'a mut [u8],
    x: Option<u8>,
}

impl<'a, F: Arithmetic> Evaluator<'a, F> {
    pub fn new(field: &'a F, tables: &'a Tables, function: &'a [u8], across: &'a mut [u8]) -> Self {
        Self { field, tables, function, across, x: None }
    }

    pub fn value_in(&mut self, slot: usize) -> u8 {
        let (field, tables) = (self.field, self.tables);
        let x = entry(tables.x, slot);
        if self.x.replace(x) != Some(x) {
            for (class, value) in self.across.iter_mut().enumerate() {
                let mut terms = tail(self.function, tables.ring.degree(class));
                let mut power = 1;
                *value = 0;
                while let Some(&coefficient) = terms.first() {
                    *value = field.add(*value, field.multiply(coefficient, power));
                    power = field.multiply(power, x);
                    terms = tail(terms, tables.multiplicity().get());
                }
            }
        }
        field.dot(self.across, tables.ring.values_in(slot))
    }
}
