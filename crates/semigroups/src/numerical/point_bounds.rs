//! Upper bounds on the number of rational points of a curve over GF(q), from the Weierstrass
//! semigroup H of one of them (Munuera and Olaya-León, *An introduction to Algebraic Geometry
//! codes*, Theorem 5.1).

use super::{Semigroup, check_work};
use crate::Error;
use crate::error::at_most;

impl Semigroup {
    /// The largest field in a bound on the number of points.
    pub const MAX_FIELD_SIZE: u64 = 1 << 32;

    /// The Hasse-Weil-Serre bound q + 1 + g⌊2√q⌋.
    ///
    /// # Errors
    /// If `q` is not a prime power up to [`Self::MAX_FIELD_SIZE`], or the bound does not fit.
    pub fn hasse_weil_serre_bound(&self, q: u64) -> Result<u64, Error> {
        check_field_size(q)?;
        let bound = u128::from(q + 1) + u128::from(self.genus) * u128::from((4 * q).isqrt());
        at_most("the Hasse-Weil-Serre bound", bound, u64::MAX.into())?;
        Ok(bound as u64)
    }

    /// The Lewittes bound q · multiplicity + 1.
    ///
    /// # Errors
    /// If `q` is not a prime power up to [`Self::MAX_FIELD_SIZE`].
    pub fn lewittes_bound(&self, q: u64) -> Result<u64, Error> {
        check_field_size(q)?;
        Ok(q * self.multiplicity() + 1)
    }

    /// The Geil-Matsumoto bound #(H ∖ (qH\* + H)) + 1, never above that of Lewittes.
    ///
    /// ```
    /// let suzuki = agcodes_semigroups::Semigroup::from_generators(&[8, 10, 12, 13])?;
    /// assert_eq!(suzuki.geil_matsumoto_bound(8)?, 65);
    /// assert_eq!(suzuki.hasse_weil_serre_bound(8)?, 79);
    /// # Ok::<(), agcodes_semigroups::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `q` is not a prime power up to [`Self::MAX_FIELD_SIZE`], or past [`Self::MAX_WORK`].
    pub fn geil_matsumoto_bound(&self, q: u64) -> Result<u64, Error> {
        check_field_size(q)?;
        let multiplicity = self.multiplicity();
        check_work(self.generators.len(), multiplicity)?;
        // The least element of qH* + H in each residue, starting from those of q·m + H.
        let mut first = self.apery.clone();
        first.iter_mut().for_each(|least| *least += q * multiplicity);
        for &generator in &self.generators {
            let stride = (generator % multiplicity * q % multiplicity) as usize;
            let (wrapped, straight) = first.split_at_mut(stride);
            for (least, element) in straight.iter_mut().chain(wrapped).zip(&self.apery) {
                *least = generator.saturating_mul(q).saturating_add(*element).min(*least);
            }
        }
        let outside =
            (first.iter().zip(&self.apery)).map(|(end, start)| (end - start) / multiplicity);
        Ok(outside.sum::<u64>() + 1)
    }
}

fn check_field_size(q: u64) -> Result<(), Error> {
    at_most("the field size", q.into(), Semigroup::MAX_FIELD_SIZE.into())?;
    let prime = (2..=q.isqrt()).find(|&p| q.is_multiple_of(p)).unwrap_or(q);
    if q < 2 || prime.pow(q.ilog(prime)) != q {
        return Err(Error::out_of_range("q", q, "a prime power"));
    }
    Ok(())
}
