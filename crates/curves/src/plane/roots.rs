//! Roots of a polynomial in one variable, by Cantor and Zassenhaus's splitting.
//!
//! Polynomials run from the constant term up, with no leading zeros.

use alloc::{vec, vec::Vec};

use agcodes_gf::Field;

/// The distinct roots of a polynomial of positive degree, ascending.
pub(super) fn roots(field: &Field, polynomial: Vec<u16>) -> Vec<u16> {
    let ring = Ring(field);
    let frobenius = ring.power(&[0, 1], field.order(), &polynomial);
    let split_part = ring.gcd(polynomial, ring.add(frobenius, &[0, field.neg(1)]));
    let (mut roots, mut factors) = (Vec::new(), vec![(split_part, 0)]);
    while let Some((factor, attempt)) = factors.pop() {
        match factor[..] {
            [] | [_] => {}
            [constant, lead] => roots.extend(field.div(field.neg(constant), lead)),
            _ => {
                let part = ring.gcd(factor.clone(), ring.splitter(attempt, &factor));
                factors.push((ring.divide(factor, &part).0, attempt + 1));
                factors.push((part, attempt + 1));
            }
        }
    }
    roots.sort_unstable();
    roots
}

struct Ring<'a>(&'a Field);

impl Ring<'_> {
    /// A polynomial that vanishes on half the field. Any two elements are told apart
    /// by some `attempt` below the field's size.
    fn splitter(&self, attempt: usize, modulus: &[u16]) -> Vec<u16> {
        let field = self.0;
        if field.characteristic() > 2 {
            let character = self.power(&[attempt as u16, 1], field.order() / 2, modulus);
            return self.add(character, &[field.neg(1)]);
        }
        let multiple = [0, field.exp(attempt as i64)];
        (0..field.degree())
            .fold(Vec::new(), |trace, _| self.add(self.mul(&trace, &trace, modulus), &multiple))
    }

    fn add(&self, mut sum: Vec<u16>, other: &[u16]) -> Vec<u16> {
        sum.resize(sum.len().max(other.len()), 0);
        self.add_multiple(&mut sum, 1, other);
        trimmed(sum)
    }

    fn add_multiple(&self, target: &mut [u16], factor: u16, source: &[u16]) {
        for (target, &source) in target.iter_mut().zip(source) {
            *target = self.0.add(*target, self.0.mul(factor, source));
        }
    }

    fn mul(&self, left: &[u16], right: &[u16], modulus: &[u16]) -> Vec<u16> {
        let mut product = vec![0; left.len() + right.len()];
        for (shift, &factor) in left.iter().enumerate() {
            self.add_multiple(&mut product[shift..], factor, right);
        }
        self.divide(product, modulus).1
    }

    fn power(&self, base: &[u16], exponent: usize, modulus: &[u16]) -> Vec<u16> {
        (0..=exponent.ilog2()).rev().fold(vec![1], |power, bit| {
            let square = self.mul(&power, &power, modulus);
            if exponent >> bit & 1 == 1 { self.mul(&square, base, modulus) } else { square }
        })
    }

    fn divide(&self, mut rest: Vec<u16>, divisor: &[u16]) -> (Vec<u16>, Vec<u16>) {
        let degree = divisor.len() - 1;
        let mut quotient = vec![0; rest.len().saturating_sub(degree)];
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = self.0.div(rest[shift + degree], divisor[degree]).unwrap_or(0);
            self.add_multiple(&mut rest[shift..], self.0.neg(quotient[shift]), divisor);
        }
        (trimmed(quotient), trimmed(rest))
    }

    fn gcd(&self, mut left: Vec<u16>, mut right: Vec<u16>) -> Vec<u16> {
        while !right.is_empty() {
            let rest = self.divide(left, &right).1;
            left = core::mem::replace(&mut right, rest);
        }
        left
    }
}

fn trimmed(mut polynomial: Vec<u16>) -> Vec<u16> {
    polynomial.truncate(polynomial.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1));
    polynomial
}
