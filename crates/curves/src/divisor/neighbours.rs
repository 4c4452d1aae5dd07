//! Divisors on the same places with other coefficients. A subfield subcode searches these for the
//! supercode in which it corrects the most.

use alloc::{format, string::ToString, sync::Arc};

use agcodes_semigroups::Divisor;

use super::{
    CurveDivisor, Form, Parts,
    grammar::{self, Places, Term},
};
use crate::internal::CurveLetters;

/// Each place that is moved costs a code's set-up, which grows with the curve's points and genus.
/// This limit on places × points × (g + 1) keeps all of them together to about a second.
const MOST_FOR_SINGLE_PLACES: u64 = 1 << 20;

impl CurveDivisor {
    /// `place` counts the places that the divisor names, fibre by fibre.
    fn with_place_moved(&self, parts: &Parts, place: usize, amount: i64) -> Option<Self> {
        let mut parts = parts.clone();
        let mut named = parts.fibres.values_mut().flat_map(|(fibre, coefficients)| {
            let (fibre, coefficients) = (&**fibre, coefficients.iter_mut().enumerate());
            coefficients.filter_map(move |(index, own)| Some((fibre, index, own.as_mut()?)))
        });
        let (fibre, index, coefficient) = named.nth(place)?;
        drop(named);
        *coefficient += amount;
        let degree = fibre.places[index].degree;
        let name = match self.curve.point_of(fibre, index) {
            Some(point) => self.curve.points()[point].name(),
            None => format!("(a place of degree {degree})"),
        };
        parts.degree += amount * degree as i64;
        parts.moved_places.entry(place).or_insert((name, 0)).1 += amount;
        Some(Self { form: Form::Other(Arc::new(parts)), ..self.clone() })
    }
}

/// The nearby divisors that the search for a supercode tries.
#[easy_ext::ext(DivisorNeighbours)]
pub impl CurveDivisor {
    /// The divisor with each positive multiple that is 1 short of a multiple of `s` raised to that,
    /// if there is such a term. Its dual code often has the same words over GF(s).
    fn rounded_up(&self, s: usize) -> Option<CurveDivisor> {
        let mut terms = match &self.form {
            Form::Named(divisor) => grammar::read(&self.curve, &divisor.to_string()).ok()?,
            Form::Other(parts) => parts.terms.clone(),
        };
        let is_short = |term: &Term| {
            term.multiple > 0
                && (term.multiple + 1) % s as i64 == 0
                && !matches!(term.places, Places::Poles(_))
        };
        if !terms.iter().any(is_short) {
            return None;
        }
        terms.iter_mut().for_each(|term| term.multiple += i64::from(is_short(term)));
        match self.form {
            Form::Named(_) => {
                self.curve.divisor_of_letters(grammar::write(&terms).parse().ok()?).ok()
            }
            Form::Other(_) => self.curve.resolve(terms).ok(),
        }
    }

    /// The number of parts that [`moved`](Self::moved) can change. On the named places they are
    /// those places. Otherwise they are the terms, and then the single places if some term has
    /// several and that is not too much work.
    fn parts(&self) -> usize {
        let parts = match &self.form {
            Form::Named(divisor) => return divisor.places().count(),
            Form::Other(parts) => parts,
        };
        let size = self.curve.points().len() as u64 * (self.curve.genus() as u64 + 1);
        let has_single_places =
            parts.count > parts.terms.len() && parts.count as u64 * size <= MOST_FOR_SINGLE_PLACES;
        parts.terms.len() + if has_single_places { parts.count } else { 0 }
    }

    /// The divisor with `amount` added to the multiple of one part. The parts must be moved in their
    /// order, as moving a term starts again from the terms alone.
    fn moved(&self, part: usize, amount: i64) -> Option<CurveDivisor> {
        if amount.abs() > Divisor::MAX_COEFFICIENT {
            return None;
        }
        match &self.form {
            Form::Named(divisor) => {
                let place = divisor.places().nth(part)?;
                self.curve.divisor_of_letters(divisor.plus(place, amount)).ok()
            }
            Form::Other(parts) => match part.checked_sub(parts.terms.len()) {
                Some(place) => self.with_place_moved(parts, place, amount),
                None => {
                    let mut terms = parts.terms.clone();
                    terms[part].multiple += amount;
                    self.curve.resolve(terms).ok()
                }
            },
        }
    }
}
