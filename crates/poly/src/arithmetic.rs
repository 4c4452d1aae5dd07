//! Schoolbook arithmetic on polynomials.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{Element, Kernels};

/// On slices of at least this many coefficients, a vector kernel is faster than a scalar loop.
pub(crate) const SHORTEST_FOR_KERNELS: usize = 16;

/// The ring `F[x]`. Its results have no leading zeros, so 0 is empty; divisors must have none
/// either.
#[derive(Clone, Copy)]
pub struct Polynomials<'a, E>(pub &'a Kernels<E>);

impl<E: Element> Polynomials<'_, E> {
    /// The sum.
    pub fn sum(self, mut left: Vec<E>, right: &[E]) -> Vec<E> {
        left.resize(left.len().max(right.len()), E::ZERO);
        self.add_multiple(&mut left, E::ONE, right);
        trimmed(left)
    }

    /// The product.
    pub fn product(self, left: &[E], right: &[E]) -> Vec<E> {
        let mut product = vec![E::ZERO; left.len() + right.len()];
        for (shift, &factor) in left.iter().enumerate() {
            self.add_multiple(&mut product[shift..], factor, right);
        }
        trimmed(product)
    }

    /// The quotient and the remainder.
    pub fn divide(self, mut rest: Vec<E>, divisor: &[E]) -> (Vec<E>, Vec<E>) {
        let degree = divisor.len() - 1;
        debug_assert!(divisor[degree] != E::ZERO);
        let mut quotient = vec![E::ZERO; rest.len().saturating_sub(degree)];
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = self.0.quotient(rest[shift + degree], divisor[degree]);
            self.add_multiple(&mut rest[shift..], self.0.negative(quotient[shift]), divisor);
        }
        (trimmed(quotient), trimmed(rest))
    }

    /// The product's remainder.
    pub fn product_modulo(self, left: &[E], right: &[E], modulus: &[E]) -> Vec<E> {
        self.divide(self.product(left, right), modulus).1
    }

    /// The remainder of a power, whose exponent is at least 1.
    pub fn power_modulo(self, base: &[E], exponent: usize, modulus: &[E]) -> Vec<E> {
        let mut power = vec![E::ONE];
        for bit in (0..=exponent.ilog2()).rev() {
            power = self.product_modulo(&power, &power, modulus);
            if exponent >> bit & 1 == 1 {
                power = self.product_modulo(&power, base, modulus);
            }
        }
        power
    }

    /// A greatest common divisor, which need not be monic.
    pub fn gcd(self, mut left: Vec<E>, mut right: Vec<E>) -> Vec<E> {
        while !right.is_empty() {
            let rest = self.divide(left, &right).1;
            left = core::mem::replace(&mut right, rest);
        }
        left
    }

    /// The derivative.
    pub fn derivative(self, polynomial: &[E]) -> Vec<E> {
        let p = self.0.field().characteristic();
        let terms = polynomial.iter().enumerate().skip(1);
        trimmed(terms.map(|(power, &c)| self.0.product(c, E::new((power % p) as u16))).collect())
    }

    /// The monic polynomial with these roots.
    pub fn with_roots(self, roots: &[E]) -> Vec<E> {
        // The product so far ends the array. Starting it one entry earlier multiplies it by x.
        let mut polynomial = vec![E::ZERO; roots.len() + 1];
        polynomial[roots.len()] = E::ONE;
        let mut previous = Vec::with_capacity(roots.len());
        for (start, &root) in roots.iter().enumerate().rev() {
            previous.clear();
            previous.extend_from_slice(&polynomial[start + 1..]);
            self.add_multiple(&mut polynomial[start..], self.0.negative(root), &previous);
        }
        polynomial
    }

    /// x^q − x, whose roots are all the elements of the field.
    pub fn with_all_roots(self) -> Vec<E> {
        let order = self.0.field().order();
        let mut polynomial = vec![E::ZERO; order + 1];
        polynomial[order] = E::ONE;
        polynomial[1] = self.0.negative(E::ONE);
        polynomial
    }

    /// Adds a multiple of `source` to the start of `target`.
    #[inline]
    pub(crate) fn add_multiple(self, target: &mut [E], factor: E, source: &[E]) {
        if source.len() >= SHORTEST_FOR_KERNELS {
            return self.0.axpy(&mut target[..source.len()], factor, source);
        }
        for (target, &source) in target.iter_mut().zip(source) {
            *target = self.0.sum(*target, self.0.product(factor, source));
        }
    }
}

/// A polynomial without its leading zero coefficients.
pub fn trimmed<E: Element>(mut coefficients: Vec<E>) -> Vec<E> {
    let len = coefficients.iter().rposition(|&c| c != E::ZERO).map_or(0, |degree| degree + 1);
    coefficients.truncate(len);
    coefficients
}
