//! Divisors on the same places with other coefficients. A subfield subcode searches these for the
//! supercode in which it corrects the most.

use alloc::{format, sync::Arc, vec::Vec};

use agcodes_semigroups::Divisor;

use super::{
    CurveDivisor, DivisorInternals, Form, Parts,
    grammar::{Places, Term},
};

/// Each trial with a moved place builds a code, in a time that grows with the curve's points and
/// genus. This limit on places × points × (g + 1) keeps all those trials to about a second.
const MOST_FOR_SINGLE_PLACES: u64 = 1 << 20;

impl CurveDivisor {
    /// The divisor with `amount` added to the coefficient of one place. `place` counts the places
    /// that the divisor names, fibre by fibre.
    fn with_place_moved(&self, parts: &Parts, place: usize, amount: i64) -> Option<Self> {
        let mut named = Vec::new();
        for (base, (fibre, coefficients)) in parts.fibres.iter() {
            for index in (0..coefficients.len()).filter(|&index| coefficients[index].is_some()) {
                named.push((base, fibre, index));
            }
        }
        let &(base, fibre, index) = named.get(place)?;
        let degree = fibre.places[index].degree;
        let name = match self.curve.point_of(fibre, index) {
            Some(point) => self.curve.points()[point].name(),
            None => format!("(a place of degree {degree})"),
        };
        let mut parts = parts.clone();
        *parts.fibres.get_mut(base)?.1[index].as_mut()? += amount;
        parts.degree += amount * degree as i64;
        parts.moved_places.resize(parts.count, None);
        parts.moved_places[place].get_or_insert((name, 0)).1 += amount;
        Some(Self { form: Form::Other(Arc::new(parts)), ..self.clone() })
    }

    /// The divisor with these terms on the same curve, unless it is past a limit.
    fn with_terms(&self, terms: Vec<Term>) -> Option<Self> {
        self.curve.resolve(self.curve.0.general_divisors.as_deref()?, terms).ok()
    }
}

/// The nearby divisors that the search for a supercode tries.
#[easy_ext::ext(DivisorNeighbours)]
pub impl CurveDivisor {
    /// The divisor in which each positive multiple that is 1 less than a multiple of `s` is raised
    /// by 1; `None` if there is no such term. Its dual code often has the same words over GF(s).
    fn rounded_up(&self, s: usize) -> Option<CurveDivisor> {
        let is_short = |multiple: i64| multiple > 0 && (multiple + 1) % s as i64 == 0;
        match &self.form {
            Form::Named(divisor) => {
                let short = divisor.places().filter(|&place| is_short(divisor.coefficient(place)));
                let rounded = short.fold(*divisor, |sum, place| sum.plus(place, 1));
                (rounded != *divisor).then(|| Self::of_letters(&self.curve, rounded).ok())?
            }
            Form::Other(parts) => {
                let (mut terms, mut has_changed) = (parts.terms.clone(), false);
                for term in &mut terms {
                    if is_short(term.multiple) && !matches!(term.places, Places::Poles(_)) {
                        term.multiple += 1;
                        has_changed = true;
                    }
                }
                has_changed.then(|| self.with_terms(terms))?
            }
        }
    }

    /// The number of parts that [`moved`](Self::moved) can change. For a divisor on the named
    /// places, the parts are those places. For any other they are its terms, followed by its single
    /// places if some term has several and trying them all is not too much work.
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

    /// The divisor with `amount` added to the multiple of one part. The parts must be moved in
    /// their order, because moving a term discards any moves of single places.
    fn moved(&self, part: usize, amount: i64) -> Option<CurveDivisor> {
        if amount.abs() > Divisor::MAX_COEFFICIENT {
            return None;
        }
        match &self.form {
            Form::Named(divisor) => {
                let place = divisor.places().nth(part)?;
                Self::of_letters(&self.curve, divisor.plus(place, amount)).ok()
            }
            Form::Other(parts) => match part.checked_sub(parts.terms.len()) {
                Some(place) => self.with_place_moved(parts, place, amount),
                None => {
                    let mut terms = parts.terms.clone();
                    terms[part].multiple += amount;
                    self.with_terms(terms)
                }
            },
        }
    }
}
