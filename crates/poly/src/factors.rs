//! The irreducible factors of a polynomial over an extension with Q elements.
//!
//! x^(Q^k) − x is the product of the irreducible polynomials whose degrees divide k. Once the lower
//! ones are gone, its common divisor with the polynomial holds each factor of degree k once. Cantor
//! and Zassenhaus's method splits that: the trace of any remainder is an element of F modulo each
//! factor, and a polynomial that vanishes on half of F separates those elements.

use alloc::{vec, vec::Vec};

use crate::{Extension, Halt, Multiples, Over};

impl Over<'_> {
    /// The distinct monic irreducible factors of a polynomial that is not 0, by rising degree.
    pub fn factors(self, polynomial: &[u16]) -> Result<Vec<Vec<u16>>, Halt> {
        let d = self.field.degree();
        let x = self.field.lift(&[0, 1], 1);
        let mut rest = self.monic(polynomial)?;
        let (mut factors, mut conjugate_of_x) = (Vec::new(), x.clone());
        for k in 1.. {
            let degree = rest.len() / d - 1;
            if degree < 2 * k {
                factors.extend((degree > 0).then_some(rest));
                break;
            }
            if k * d > Extension::MAX_DEGREE {
                return Err(Halt::DegreeTooHigh(k * d));
            }
            let modulus = self.multiples(&rest)?;
            for _ in 0..d {
                conjugate_of_x =
                    self.power(&conjugate_of_x, self.work.field().order(), &modulus)?;
            }
            let mut difference = self.work.copy(&conjugate_of_x)?;
            self.work.add_all(&mut difference, 0, self.work.field().neg(1), &x)?;
            let mut common = self.gcd(self.trimmed(difference), self.work.copy(&rest)?)?;
            self.split(common.clone(), k, &mut factors)?;
            while common.len() > d {
                [rest, _] = self.divide(rest, &self.multiples(&common)?)?;
                common = self.gcd(self.work.copy(&rest)?, common)?;
            }
        }
        Ok(factors)
    }

    /// Appends the factors of a product of distinct irreducible polynomials of degree k.
    fn split(self, product: Vec<u16>, k: usize, factors: &mut Vec<Vec<u16>>) -> Result<(), Halt> {
        let d = self.field.degree();
        // Any sequence that does not repeat soon will do. This is Knuth's MMIX generator.
        let mut state = 0u64;
        let mut draw = || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            ((state >> 33) % self.work.field().order() as u64) as u16
        };
        let mut open = vec![product];
        while let Some(product) = open.pop() {
            if product.len() <= (k + 1) * d {
                factors.extend((product.len() > d).then_some(product));
                continue;
            }
            let remainder = self.trimmed((d..product.len()).map(|_| draw()).collect());
            let halving = self.zero_on_half(remainder, k, &self.multiples(&product)?)?;
            let part = self.gcd(product.clone(), halving)?;
            let [other_part, _] = self.divide(product, &self.multiples(&part)?)?;
            open.extend([part, other_part]);
        }
        Ok(())
    }

    /// A function of the remainder that is 0 modulo about half of the factors.
    fn zero_on_half(
        self,
        remainder: Vec<u16>,
        k: usize,
        modulus: &Multiples,
    ) -> Result<Vec<u16>, Halt> {
        let field = self.work.field();
        let degree = k * self.field.degree();
        // In characteristic 2 the trace goes on down to GF(2), and is 0 on half by itself.
        let is_binary = field.characteristic() == 2;
        let (base, count) =
            if is_binary { (2, degree * field.degree()) } else { (field.order(), degree) };
        let (mut trace, mut conjugate) = (remainder.clone(), remainder);
        for _ in 1..count {
            conjugate = self.power(&conjugate, base, modulus)?;
            self.work.add_all(&mut trace, 0, 1, &conjugate)?;
        }
        if !is_binary {
            trace = self.power(&trace, field.order() / 2, modulus)?;
            self.work.add_all(&mut trace, 0, field.neg(1), &self.field.element(&[1]))?;
        }
        Ok(self.trimmed(trace))
    }

    /// The remainder of a power, whose exponent is at least 1.
    fn power(self, base: &[u16], exponent: usize, modulus: &Multiples) -> Result<Vec<u16>, Halt> {
        let [_, mut power] = self.divide(self.work.copy(base)?, modulus)?;
        for bit in (0..exponent.ilog2()).rev() {
            [_, power] = self.divide(self.product(&power, &power)?, modulus)?;
            if exponent >> bit & 1 == 1 {
                [_, power] = self.divide(self.product(&power, base)?, modulus)?;
            }
        }
        Ok(power)
    }
}
