//! Laurent series in t over an extension, which know how far they are right.
//!
//! A product has as many terms as its shorter factor, and a sum is known only as far as both
//! summands. So every term that a series holds is true. Where cancellation has left none, a caller
//! that needs the order gets [`Halt::TooFewTerms`], and starts again with more.

use alloc::vec::Vec;

use crate::{Extension, Halt, Over};

/// The order that stands for that of 0. No true order comes near it, and a sum of a few such orders
/// does not overflow.
const ORDER_OF_ZERO: i64 = 1 << 60;

/// t^order·(c₀ + c₁t + …), up to terms that are not known. c₀ is not 0.
#[derive(Clone, Debug)]
pub struct Series {
    /// The exponent of the first term. If no term is known, the series is 0 below this exponent.
    order: i64,
    terms: Vec<u16>,
}

impl Series {
    /// The series that is known to be 0 throughout.
    pub const ZERO: Self = Self { order: ORDER_OF_ZERO, terms: Vec::new() };

    /// The exponent of the first term.
    pub fn order(&self) -> Result<i64, Halt> {
        if self.terms.is_empty() { Err(Halt::TooFewTerms) } else { Ok(self.order) }
    }

    /// An exponent below which the series has no term. It is the order, if any term is known.
    pub fn start(&self) -> i64 {
        self.order
    }

    /// The known coefficients from the [`start`](Self::start) on, end to end.
    pub fn terms(&self) -> &[u16] {
        &self.terms
    }

    /// A series over `from` as one over `to`, which is higher in the same tower of extensions.
    pub fn lifted(&self, from: &Extension, to: &Extension) -> Self {
        Self { order: self.order, terms: to.lift(&self.terms, from.degree()) }
    }
}

impl Over<'_> {
    /// The series with these coefficients from t^start on.
    pub fn series(self, start: i64, mut terms: Vec<u16>) -> Series {
        let d = self.field.degree();
        let zeros = terms.iter().position(|&c| c != 0).unwrap_or(terms.len()) / d;
        terms.drain(..zeros * d);
        Series { order: (start + zeros as i64).min(ORDER_OF_ZERO), terms }
    }

    /// A power of t, with `count` terms known.
    pub fn power_of_t(self, exponent: i64, count: usize) -> Result<Series, Halt> {
        let mut terms = self.work.zeros(count.max(1).saturating_mul(self.field.degree()))?;
        terms[0] = 1;
        Ok(Series { order: exponent, terms })
    }

    /// The number of terms that are known.
    pub fn known(self, series: &Series) -> usize {
        series.terms.len() / self.field.degree()
    }

    /// The exponent of the first term that is not known.
    pub fn end(self, series: &Series) -> i64 {
        series.order + self.known(series) as i64
    }

    /// The coefficient of a power of t.
    pub fn coefficient(self, series: &Series, exponent: i64) -> Result<Vec<u16>, Halt> {
        let d = self.field.degree();
        match usize::try_from(exponent - series.order) {
            _ if exponent >= self.end(series) => Err(Halt::TooFewTerms),
            Ok(index) => Ok(series.terms[index * d..][..d].to_vec()),
            Err(_) => Ok(self.field.element(&[])),
        }
    }

    /// `left` plus `factor` times `right`, for a factor in F.
    pub fn plus_multiple(self, left: &Series, factor: u16, right: &Series) -> Result<Series, Halt> {
        let d = self.field.degree();
        let (start, end) = (left.order.min(right.order), self.end(left).min(self.end(right)));
        let mut terms = self.work.zeros((end - start) as usize * d)?;
        for (factor, summand) in [(1, left), (factor, right)] {
            let offset = (summand.order.min(end) - start) as usize * d;
            self.work.add_multiple(&mut terms[offset..], factor, &summand.terms)?;
        }
        Ok(self.series(start, terms))
    }

    /// The series plus c·t^exponent, where c may be an element of a lower field of the tower.
    pub fn plus_term(self, series: &Series, c: &[u16], exponent: i64) -> Result<Series, Halt> {
        let count = (self.end(series) - exponent).max(0) as usize;
        let mut terms = self.work.zeros(count.max(1).saturating_mul(self.field.degree()))?;
        terms[..c.len()].copy_from_slice(c);
        self.plus_multiple(series, 1, &self.series(exponent, terms))
    }

    /// The series times an element.
    pub fn scaled(self, series: &Series, c: &[u16]) -> Result<Series, Halt> {
        Ok(self.series(series.order, self.low_product(c, &series.terms, self.known(series))?))
    }

    /// The product.
    pub fn times(self, left: &Series, right: &Series) -> Result<Series, Halt> {
        let count = self.known(left).min(self.known(right));
        Ok(self
            .series(left.order + right.order, self.low_product(&left.terms, &right.terms, count)?))
    }

    /// The quotient, by long division.
    pub fn divided(self, top: &Series, bottom: &Series) -> Result<Series, Halt> {
        let d = self.field.degree();
        let order = top.order - bottom.order()?;
        let count = self.known(top).min(self.known(bottom));
        let inverse = self.inverse(&bottom.terms[..d])?;
        let mut rest = self.low_product(&inverse, &top.terms, count)?;
        let divisor = self.trimmed(self.low_product(&inverse, &bottom.terms, count)?);
        let divisor = self.multiples(&divisor)?;
        // Row i starts with e_i. Leaving that out keeps the quotient's term in place.
        for start in (0..rest.len()).step_by(d) {
            for i in 0..d {
                let factor = self.work.field().neg(rest[start + i]);
                self.work.add_multiple(&mut rest[start + d..], factor, &divisor.row(i)[d..])?;
            }
        }
        Ok(self.series(order, rest))
    }

    /// Any integer power.
    pub fn raised(self, base: &Series, exponent: i64) -> Result<Series, Halt> {
        let one = self.power_of_t(0, self.known(base))?;
        let mut power = one.clone();
        let size = exponent.unsigned_abs();
        for bit in (0..u64::BITS - size.leading_zeros()).rev() {
            power = self.times(&power, &power)?;
            if size >> bit & 1 == 1 {
                power = self.times(&power, base)?;
            }
        }
        if exponent < 0 { self.divided(&one, &power) } else { Ok(power) }
    }
}
