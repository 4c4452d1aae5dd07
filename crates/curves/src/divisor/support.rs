//! The places that a term of a divisor stands for.
//!
//! A polynomial's zeros lie over the zeros of a polynomial in x, which the curve's family finds,
//! and its poles on the special fibres. So those fibres hold every place where a quotient of two
//! may vanish or have a pole. Its order at each of their places is read off the series.

use alloc::{
    boxed::Box,
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};

use agcodes_gf::sorting::sort_by;
use agcodes_poly::{Extension, Halt, Over, Work};
use agcodes_semigroups::Place;

use super::grammar::{Places, Term};
use crate::{
    BuildError, Curve, Point,
    error::BuildErrorInternals,
    expression::Fraction,
    function_field::{
        calculation::{Address, Calculation},
        fibre::{Base, Expansion},
        refusal,
    },
    general_divisors::{CurvePolynomial, GeneralDivisors},
    point::Centre,
};

pub(super) struct Support {
    /// A term's places, each with its multiplicity. There is at least one.
    pub places: Vec<(Address, i64)>,
    /// Whether the term is the zeros of one function, and has counted a repeated zero once.
    pub has_repeated_zero: bool,
}

/// Finds the places of a term. It is an error if there are none.
pub(super) fn of_term(
    curve: &Curve,
    general: &dyn GeneralDivisors,
    calculation: &mut Calculation,
    term: &Term,
) -> Result<Support, BuildError> {
    let mut search = Search { general, calculation, text: &term.text };
    let single = |address| Support { places: vec![(address, 1)], has_repeated_zero: false };
    let (mut places, wanted) = match &term.places {
        Places::Letter(place) => return search.letter(curve, *place).map(single),
        Places::Point { centre, branch } => return search.point(centre, *branch).map(single),
        Places::Zeros(functions) => {
            (search.zeros(functions)?, "functions with a common zero on the curve")
        }
        Places::Poles(function) => {
            (search.poles(function)?, "a function that is not constant on the curve")
        }
    };
    if places.is_empty() {
        return Err(search.refusal(wanted));
    }
    let mut has_repeated_zero = false;
    if let Places::Zeros(functions) = &term.places {
        has_repeated_zero = functions.len() == 1 && places.iter().any(|&(_, order)| order > 1);
        places.iter_mut().for_each(|(_, multiplicity)| *multiplicity = 1);
    }
    Ok(Support { places, has_repeated_zero })
}

struct Search<'a, 'b> {
    general: &'a dyn GeneralDivisors,
    calculation: &'a mut Calculation<'b>,
    text: &'a str,
}

/// A function that is not 0 on the curve.
struct Quotient {
    /// The numerator and the denominator.
    parts: [Box<dyn CurvePolynomial>; 2],
    /// For each of those two, a polynomial in x that vanishes below its finite zeros.
    below: [Vec<u16>; 2],
}

impl Search<'_, '_> {
    fn refusal(&self, expected: impl core::fmt::Display) -> BuildError {
        BuildError::invalid("term of the divisor", self.text, expected)
    }

    fn letter(&mut self, curve: &Curve, place: Place) -> Result<Address, BuildError> {
        if curve.has_letter(place) {
            // P is the first point, and the other named places are among the last.
            let is_there = |point: &&Point| point.place() == Some(place);
            let points = curve.points();
            let point = points.first().filter(is_there).or_else(|| points.iter().rfind(is_there));
            return self
                .calculation
                .address(point.expect("a named place is a point"))
                .map_err(refusal);
        }
        if place == Place::P {
            let origin = vec![Some(0); self.calculation.cover.variables.len()];
            let AtCentre { base, count, rational } = self.at_centre(&origin)?;
            if let (1, &[index]) = (count, &rational[..]) {
                return Ok((base, index));
            }
        }
        let last = curve
            .points()
            .last()
            .map_or(String::new(), |last| format!(", such as {}", last.name()));
        Err(self.refusal(match place {
            Place::Q => format!("a place by its coordinates{last}: Q needs a curve whose only place at infinity is rational"),
            Place::P => format!("a place by its coordinates{last}: P needs a curve whose only place at (0;0) is rational"),
            _ => "P, Q or a place by its coordinates: only `klein` has R".to_string(),
        }))
    }

    /// The places with these values of the variables.
    fn at_centre(&mut self, centre: &Centre) -> Result<AtCentre, BuildError> {
        let x = centre[self.calculation.cover.variables[0].coordinate];
        let base = Base::at(self.calculation.work.field(), x);
        let fibre = self.calculation.fibre(&base).map_err(refusal)?;
        let (mut count, mut rational) = (0, Vec::new());
        for (index, place) in fibre.places.iter().enumerate() {
            if place.centre.as_ref() == Some(centre) {
                count += 1;
                rational.extend((place.degree == 1).then_some(index));
            }
        }
        Ok(AtCentre { base, count, rational })
    }

    /// The rational place with this centre and branch. If there is just one, it needs no branch.
    fn point(&mut self, centre: &Centre, branch: Option<usize>) -> Result<Address, BuildError> {
        let AtCentre { base, count, rational } = self.at_centre(centre)?;
        let chosen =
            branch.or((rational.len() == 1).then_some(0)).and_then(|branch| rational.get(branch));
        chosen.map(|&index| (base, index)).ok_or_else(|| match rational.len() {
            0 if count > 0 => self.refusal(
                "a rational place, but those at this point have higher degrees: name them by [f;g]",
            ),
            0 => {
                self.refusal("a point of the curve, with x and y as `show CURVE points` lists them")
            }
            1 => {
                self.refusal("the branch .0 or none, as there is one rational place at this point")
            }
            count => self.refusal(format!(
                "a branch from .0 to .{}, as there are {count} rational places at this point",
                count - 1
            )),
        })
    }

    /// The functions' common zeros, each with the least order that one of the functions has there.
    fn zeros(&mut self, functions: &[Fraction]) -> Result<Vec<(Address, i64)>, BuildError> {
        let mut quotients = Vec::new();
        for function in functions {
            // A function that is 0 on the whole curve rules no place out.
            quotients.extend(self.on_curve(function)?);
        }
        if quotients.is_empty() {
            return Err(self.refusal("a function that is not 0 on the whole curve"));
        }
        let over = Over { work: self.calculation.work, field: &Extension::default() };
        let common = |so_far, quotient: &Quotient| over.gcd(so_far, quotient.below[0].clone());
        let below = quotients.iter().try_fold(Vec::new(), common).map_err(refusal)?;
        let vanish = |work: &Work, place: &Expansion| {
            let mut least = i64::MAX;
            for quotient in &quotients {
                least = least.min(quotient.order(work, place)?);
                if least <= 0 {
                    return Ok(0);
                }
            }
            Ok(least)
        };
        self.with_multiplicity(&below, &vanish).map_err(refusal)
    }

    /// The function's poles, each with its order.
    fn poles(&mut self, function: &Fraction) -> Result<Vec<(Address, i64)>, BuildError> {
        let Some(quotient) = self.on_curve(function)? else { return Ok(Vec::new()) };
        let pole = |work: &Work, place: &Expansion| Ok((-quotient.order(work, place)?).max(0));
        self.with_multiplicity(&quotient.below[1], &pole).map_err(refusal)
    }

    /// The fraction as a function on the curve; `None` if it is 0 there.
    fn on_curve(&self, function: &Fraction) -> Result<Option<Quotient>, BuildError> {
        let work = self.calculation.work;
        let parts =
            [self.general.polynomial(&function.top)?, self.general.polynomial(&function.bottom)?];
        let below = |part: usize| parts[part].below_zeros(work).map_err(refusal);
        let bottom = below(1)?
            .ok_or_else(|| self.refusal("a denominator that is not 0 on the whole curve"))?;
        Ok(below(0)?.map(|top| Quotient { parts, below: [top, bottom] }))
    }

    /// The places at which `multiplicity` is not 0, each with its value. It is tried on the special
    /// fibres, and on those over the zeros of the polynomial `below` in x.
    fn with_multiplicity(
        &mut self,
        below: &[u16],
        multiplicity: &dyn Fn(&Work, &Expansion) -> Result<i64, Halt>,
    ) -> Result<Vec<(Address, i64)>, Halt> {
        let work = self.calculation.work;
        let special = &self.calculation.cover.special;
        let mut bases: Vec<Base> = special.iter().map(|(base, _)| base.clone()).collect();
        for factor in (Over { work, field: &Extension::default() }).factors(below)? {
            bases.extend(Some(Base::Finite(factor)).filter(|base| !special.contains(base)));
        }
        sort_by(&mut bases, Base::cmp);
        let mut found = Vec::new();
        for base in &bases {
            let multiplicities = self.calculation.fibre(base)?.with_series(work, |places| {
                let mut multiplicities = Vec::new();
                for place in &places {
                    multiplicities.push(multiplicity(work, place)?);
                }
                Ok(multiplicities)
            })?;
            for (index, &m) in multiplicities.iter().enumerate().filter(|&(_, &m)| m != 0) {
                found.push(((base.clone(), index), m));
            }
        }
        Ok(found)
    }
}

/// The places with one centre.
struct AtCentre {
    base: Base,
    /// The number of those places, rational or not.
    count: usize,
    /// The indices in the fibre of the rational ones.
    rational: Vec<usize>,
}

impl Quotient {
    /// The function's order at a place, which is negative at a pole.
    fn order(&self, work: &Work, place: &Expansion) -> Result<i64, Halt> {
        let (top, bottom) =
            (self.parts[0].series(work, place)?, self.parts[1].series(work, place)?);
        Ok(top.order()? - bottom.order()?)
    }
}
