//! Power series in t, of which a fixed number of terms is kept, and the series that are roots of a
//! polynomial over them.
//!
//! The roots come one term at a time. If z = c + t·z′ is a root of Q(z), then c is a root of the
//! part of Q with the lowest power of t, and z′ is a root of Q(c + t·z′).
//!
//! Source: Roth and Ruckenstein, *Efficient decoding of Reed-Solomon codes beyond half the minimum
//! distance*.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::Element;

use crate::{Polynomials, trimmed};

impl<E: Element> Polynomials<'_, E> {
    /// Adds the product of two series to `sum`. All three have the same number of terms. The zeros
    /// of `sparse` are skipped, so it should be the factor with more of them.
    pub fn add_truncated_product(self, sum: &mut [E], sparse: &[E], other: &[E]) {
        for (shift, &factor) in sparse.iter().enumerate().filter(|&(_, &c)| c != E::ZERO) {
            self.add_multiple(&mut sum[shift..], factor, &other[..other.len() - shift]);
        }
    }

    /// Writes the inverse of a series whose constant term is not 0.
    pub fn truncated_inverse(self, inverse: &mut [E], series: &[E]) {
        // Long division of 1. The terms from `power` on hold the remainder.
        inverse.fill(E::ZERO);
        inverse[0] = E::ONE;
        for power in 0..series.len() {
            let term = self.0.quotient(inverse[power], series[0]);
            let multiple = &series[..series.len() - power];
            self.add_multiple(&mut inverse[power..], self.0.negative(term), multiple);
            inverse[power] = term;
        }
    }

    /// The first `terms` terms of each root of Σ `coefficients[j]`·z^j, and perhaps of some series
    /// that are not roots. The list is no longer than the polynomial's degree in z.
    ///
    /// For some j, coefficient j times t^(j·(terms − 1)) must still have a nonzero term among those
    /// that are kept.
    pub fn series_roots(self, coefficients: Vec<Vec<E>>, terms: usize) -> Vec<Vec<E>> {
        let mut roots = Vec::new();
        let mut open = vec![(Vec::new(), coefficients)];
        while let Some((mut start, mut coefficients)) = open.pop() {
            let first_term = |series: &Vec<E>| series.iter().position(|&c| c != E::ZERO);
            let lowest = coefficients.iter().filter_map(first_term).min();
            let lowest = lowest.expect("one coefficient is known far enough");
            coefficients.iter_mut().for_each(|series| drop(series.drain(..lowest)));
            let lowest_part = trimmed(coefficients.iter().map(|series| series[0]).collect());
            let mut next_terms = match lowest_part[..] {
                [_] => Vec::new(),
                [constant, lead] => vec![self.0.cancelling(constant, lead)],
                _ => self.roots(lowest_part),
            };
            while let Some(term) = next_terms.pop() {
                // There is usually just one next term, and the last one takes the vectors without a
                // copy.
                let (mut longer, mut rest) = match next_terms.is_empty() {
                    true => (core::mem::take(&mut start), core::mem::take(&mut coefficients)),
                    false => (start.clone(), coefficients.clone()),
                };
                longer.push(term);
                if longer.len() == terms {
                    roots.push(longer);
                } else {
                    self.substitute(&mut rest, term);
                    open.push((longer, rest));
                }
            }
        }
        roots
    }

    /// Puts c + t·z in the place of z.
    fn substitute(self, coefficients: &mut [Vec<E>], c: E) {
        // Each round of Horner's rule leaves one more coefficient of Q(c + z).
        for done in 0..coefficients.len() {
            for power in (done + 1..coefficients.len()).rev() {
                let (lower, higher) = coefficients.split_at_mut(power);
                self.add_multiple(&mut lower[power - 1], c, &higher[0]);
            }
        }
        for (power, series) in coefficients.iter_mut().enumerate() {
            let shift = power.min(series.len());
            series.rotate_right(shift);
            series[..shift].fill(E::ZERO);
        }
    }
}
