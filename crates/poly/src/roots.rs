//! Roots, by Cantor and Zassenhaus's splitting.
//!
//! The common divisor with x^q − x has each root once, and no other factor. Its common divisor with
//! a polynomial that vanishes on half the field then splits the roots in two, until each is alone.

use alloc::{vec, vec::Vec};

use agcodes_gf::{kernels::Element, sorting};

use crate::Polynomials;

impl<E: Element> Polynomials<'_, E> {
    /// The distinct roots of a polynomial of positive degree, ascending.
    pub fn roots(self, polynomial: Vec<E>) -> Vec<E> {
        let kernels = self.0;
        let x_to_q = self.power_modulo(&[E::ZERO, E::ONE], kernels.field().order(), &polynomial);
        let minus_x = [E::ZERO, kernels.negative(E::ONE)];
        let mut factors = vec![(self.gcd(polynomial, self.sum(x_to_q, &minus_x)), 0)];
        let mut roots = Vec::new();
        while let Some((factor, attempt)) = factors.pop() {
            match factor[..] {
                [] | [_] => {}
                [constant, lead] => roots.push(kernels.cancelling(constant, lead)),
                _ => {
                    let part = self.gcd(factor.clone(), self.splitter(attempt, &factor));
                    factors.push((self.divide(factor, &part).0, attempt + 1));
                    factors.push((part, attempt + 1));
                }
            }
        }
        sorting::sort_by(&mut roots, Ord::cmp);
        roots
    }

    /// The remainder of a polynomial that vanishes on half the field. Any two elements are
    /// separated by some `attempt` below the field's size.
    fn splitter(self, attempt: usize, modulus: &[E]) -> Vec<E> {
        let field = self.0.field();
        if field.characteristic() > 2 {
            // It vanishes where x + attempt is a nonzero square.
            let shifted = [E::new(attempt as u16), E::ONE];
            let character = self.power_modulo(&shifted, field.order() / 2, modulus);
            return self.sum(character, &[self.0.negative(E::ONE)]);
        }
        // The trace of α^attempt·x, by Horner's rule in the squaring.
        let multiple = [E::ZERO, E::new(field.exp(attempt as i64))];
        let mut trace = Vec::new();
        for _ in 0..field.degree() {
            trace = self.sum(self.product_modulo(&trace, &trace, modulus), &multiple);
        }
        trace
    }
}
