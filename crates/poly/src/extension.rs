//! Extensions of a field F that are too large for tables, and polynomials over them.
//!
//! An extension is a tower: each *step* adjoins a root z of an irreducible polynomial over the
//! field below. An element is its d coordinates over F, in the basis e_0, …, e_(d−1) of the
//! products of powers of those roots:
//!
//! ```text
//!   F ⊂ F(z₁) ⊂ F(z₁, z₂)       1  z₁ │ z₂  z₁z₂ │ z₂²  z₁z₂²        degrees 2 and 3, so d = 6
//! ```
//!
//! So the elements of a lower field are those that end in zeros. A polynomial is its coefficients
//! end to end. To multiply by it, we list its d [`Multiples`] by the e_i once. Every product and
//! every division is then a combination of shifts of those over F, which runs on F's kernels. With
//! d = 1 this is the schoolbook method.

use alloc::{borrow::Cow, sync::Arc, vec, vec::Vec};

use agcodes_gf::kernels::is_zero;

use crate::{Halt, Work};

/// Series are often sparse, so zeros are skipped this many at a time.
const BLOCK: usize = 16;

/// A finite extension of F. The default is F itself. Cloning is cheap.
#[derive(Clone, Default)]
pub struct Extension {
    steps: Vec<Arc<TowerStep>>,
}

/// One step of a tower of extensions.
struct TowerStep {
    /// The degrees over F of the field below and of this one.
    below: usize,
    degree: usize,
    /// For each e_i of the field below, its product with the first power of z past the basis.
    overflow: Vec<u16>,
}

impl Extension {
    /// The largest degree over F.
    pub const MAX_DEGREE: usize = 256;

    /// The degree d over F.
    #[inline]
    pub fn degree(&self) -> usize {
        self.steps.last().map_or(1, |step| step.degree)
    }

    /// An element of F or of another field lower in the tower, as an element of this field.
    pub fn element(&self, lower: &[u16]) -> Vec<u16> {
        let mut element = lower.to_vec();
        element.resize(self.degree(), 0);
        element
    }

    /// A polynomial over the field of degree `lower_degree` in the tower, as one over this field.
    pub fn lift(&self, lower: &[u16], lower_degree: usize) -> Vec<u16> {
        let mut lifted = vec![0; lower.len() / lower_degree * self.degree()];
        for (target, source) in lifted.chunks_mut(self.degree()).zip(lower.chunks(lower_degree)) {
            target[..lower_degree].copy_from_slice(source);
        }
        lifted
    }
}

/// A polynomial times each of e_0, …, e_(d−1).
pub struct Multiples<'a> {
    rows: Cow<'a, [u16]>,
    len: usize,
}

impl Multiples<'_> {
    /// The product with e_i.
    #[inline]
    pub fn row(&self, i: usize) -> &[u16] {
        &self.rows[i * self.len..][..self.len]
    }
}

/// Arithmetic over an extension. Polynomials come out without leading zeros, so 0 is empty.
#[derive(Clone, Copy)]
pub struct Over<'a> {
    /// The allowance that the arithmetic is counted against.
    pub work: &'a Work,
    /// The extension.
    pub field: &'a Extension,
}

impl Over<'_> {
    /// The field with a root of a monic irreducible polynomial, and that root.
    pub fn adjoin(self, irreducible: &[u16]) -> Result<(Extension, Vec<u16>), Halt> {
        let below = self.field.degree();
        let degree = irreducible.len() - below;
        let mut rest = self.work.copy(&irreducible[..degree])?;
        self.work.scale(&mut rest, self.work.field().neg(1))?;
        let mut field = self.field.clone();
        if degree == below {
            return Ok((field, rest));
        }
        if degree > Extension::MAX_DEGREE {
            return Err(Halt::DegreeTooHigh(degree));
        }
        let overflow = self.multiples(&rest)?.rows.into_owned();
        field.steps.push(Arc::new(TowerStep { below, degree, overflow }));
        let mut root = vec![0; degree];
        root[below] = 1;
        Ok((field, root))
    }

    /// Multiplies elements by the root that the step of this index adjoins.
    pub fn times_root(self, step: usize, elements: &mut [u16]) -> Result<(), Halt> {
        let TowerStep { below, degree, ref overflow } = *self.field.steps[step];
        self.work.spend(elements.len() as u64 / 8 + 30 * (elements.len() / degree) as u64)?;
        let mut top = vec![0; below];
        // An element of a higher field is a list of elements of this step's field.
        for element in elements.chunks_mut(degree) {
            top.copy_from_slice(&element[degree - below..]);
            element.copy_within(..degree - below, below);
            element[..below].fill(0);
            for (&factor, row) in top.iter().zip(overflow.chunks(degree)) {
                self.work.add_multiple(element, factor, row)?;
            }
        }
        Ok(())
    }

    /// Prepares products with a polynomial.
    pub fn multiples<'b>(self, polynomial: &'b [u16]) -> Result<Multiples<'b>, Halt> {
        let (d, len) = (self.field.degree(), polynomial.len());
        if d == 1 {
            return Ok(Multiples { rows: Cow::Borrowed(polynomial), len });
        }
        let mut rows = self.work.zeros(d.saturating_mul(len))?;
        rows[..len].copy_from_slice(polynomial);
        let steps = &self.field.steps;
        for i in 1..d {
            // e_i is an earlier one times a root. The root of the lowest step is the cheapest.
            let step = steps.iter().position(|step| i % step.degree != 0).unwrap_or(0);
            let earlier = i - steps[step].below;
            rows.copy_within(earlier * len..(earlier + 1) * len, i * len);
            self.times_root(step, &mut rows[i * len..][..len])?;
        }
        Ok(Multiples { rows: Cow::Owned(rows), len })
    }

    /// Adds the product of two polynomials to `target`, and drops the terms past its end.
    pub fn add_product(
        self,
        target: &mut [u16],
        left: &[u16],
        right: &Multiples,
    ) -> Result<(), Halt> {
        let d = self.field.degree();
        let left = &left[..left.len().min(target.len())];
        self.work.spend(left.len() as u64 / 8)?;
        for (first, block) in
            (0..).step_by(BLOCK).zip(left.chunks(BLOCK)).filter(|pair| !is_zero(pair.1))
        {
            for (at, &factor) in (first..).zip(block) {
                let i = if d == 1 { 0 } else { at % d };
                self.work.add_multiple(&mut target[at - i..], factor, right.row(i))?;
            }
        }
        Ok(())
    }

    /// The first `count` coefficients of a product, with any leading zeros.
    pub fn low_product(self, left: &[u16], right: &[u16], count: usize) -> Result<Vec<u16>, Halt> {
        let d = self.field.degree();
        let mut product = self.work.zeros(count.saturating_mul(d))?;
        // These steps are for the searches for zeros below.
        self.work.spend((left.len().min(count * d) + right.len().min(count * d)) as u64)?;
        let [(left_start, left), (right_start, right)] = [left, right].map(|factor| {
            let factor = self.without_leading_zeros(&factor[..factor.len().min(count * d)]);
            let start = factor.iter().position(|&c| c != 0).unwrap_or(0) / d * d;
            (start, &factor[start..])
        });
        // The factor with fewer nonzero entries sets the number of calls.
        let calls = |factor: &[u16]| factor.iter().filter(|&&c| c != 0).count();
        let (sparse, dense) =
            if calls(left) <= calls(right) { (left, right) } else { (right, left) };
        if let Some(target) = product.get_mut(left_start + right_start..) {
            self.add_product(target, sparse, &self.multiples(dense)?)?;
        }
        Ok(product)
    }

    /// The product of two polynomials, or of two elements if neither is 0.
    pub fn product(self, left: &[u16], right: &[u16]) -> Result<Vec<u16>, Halt> {
        let count = (left.len() + right.len()) / self.field.degree();
        Ok(self.trimmed(self.low_product(left, right, count)?))
    }

    /// The inverse of a nonzero element.
    pub fn inverse(self, element: &[u16]) -> Result<Vec<u16>, Halt> {
        let d = self.field.degree();
        if d == 1 {
            return Ok(vec![self.work.kernels().quotient(1, element[0])]);
        }
        // The inverse's coordinates are the factors that combine the element's multiples to 1.
        let (multiples, one) = (self.multiples(element)?, self.field.element(&[1]));
        let column = |i: usize, entries: &mut [u16]| {
            entries.copy_from_slice(if i < d { multiples.row(i) } else { &one });
        };
        Ok(self.work.echelon_form((d, d + 1), column)?.iter().map(|(_, row)| row[d]).collect())
    }

    /// The monic multiple of a polynomial that is not 0.
    pub fn monic(self, polynomial: &[u16]) -> Result<Vec<u16>, Halt> {
        let lead = &polynomial[polynomial.len() - self.field.degree()..];
        self.product(&self.inverse(lead)?, polynomial)
    }

    /// The quotient and the remainder, for a monic divisor.
    pub fn divide(self, mut rest: Vec<u16>, divisor: &Multiples) -> Result<[Vec<u16>; 2], Halt> {
        let d = self.field.degree();
        let top = divisor.len - d;
        let mut quotient = self.work.zeros(rest.len().saturating_sub(top))?;
        for start in (0..quotient.len()).step_by(d).rev() {
            // Row i ends in e_i, so it clears one coordinate of the leading coefficient.
            for i in 0..d {
                quotient[start + i] = rest[start + top + i];
                let factor = self.work.field().neg(quotient[start + i]);
                self.work.add_multiple(&mut rest[start..], factor, divisor.row(i))?;
            }
        }
        Ok([quotient, rest].map(|polynomial| self.trimmed(polynomial)))
    }

    /// The monic greatest common divisor; 0 if both are 0.
    pub fn gcd(self, mut left: Vec<u16>, mut right: Vec<u16>) -> Result<Vec<u16>, Halt> {
        if right.is_empty() {
            core::mem::swap(&mut left, &mut right);
        }
        while !right.is_empty() {
            let divisor = self.monic(&right)?;
            [_, right] = self.divide(left, &self.multiples(&divisor)?)?;
            left = divisor;
        }
        Ok(left)
    }

    /// The polynomial without its leading zero coefficients.
    pub fn trimmed(self, mut polynomial: Vec<u16>) -> Vec<u16> {
        polynomial.truncate(self.without_leading_zeros(&polynomial).len());
        polynomial
    }

    pub(crate) fn without_leading_zeros(self, polynomial: &[u16]) -> &[u16] {
        let d = self.field.degree();
        let zeros = polynomial.rchunks_exact(BLOCK).take_while(|block| is_zero(block)).count();
        let last = polynomial[..polynomial.len() - zeros * BLOCK].iter().rposition(|&c| c != 0);
        &polynomial[..last.map_or(0, |last| (last / d + 1) * d)]
    }
}
