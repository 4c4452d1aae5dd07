//! The places that a term of a divisor stands for.
//!
//! A polynomial's zeros lie over the zeros of its resultant with the equation, and its poles on the
//! special fibres. So those fibres hold every place where a quotient of two may vanish or have a
//! pole. Its order at each of their places is read off the series.

use alloc::{
    collections::BTreeSet,
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};

use agcodes_poly::{Bivariate, Extension, Halt, Over, Series, Work};
use agcodes_semigroups::Place;

use super::grammar::{Places, Term};
use crate::{
    BuildError, Curve,
    families::plane::{Fraction, Plane},
    function_field::{
        Address, Calculation,
        fibre::{Base, Expansion, PlaceAbove},
        refusal,
    },
    internal::BuildErrorInternals,
    point::Centre,
};

pub(super) struct Support {
    /// A term's places, each with its multiplicity. There is at least one.
    pub places: Vec<(Address, i64)>,
    /// Whether the term is the zeros of one function, and has counted a repeated zero once.
    pub has_repeated_zero: bool,
}

pub(super) fn of_term(
    curve: &Curve,
    plane: &Plane,
    calculation: &mut Calculation,
    term: &Term,
) -> Result<Support, BuildError> {
    let mut search = Search { plane, calculation, text: &term.text };
    let single = |address| Support { places: vec![(address, 1)], has_repeated_zero: false };
    let (mut places, wanted) = match &term.places {
        Places::Letter(place) => return search.letter(curve, *place).map(single),
        Places::Point { centre, branch } => return search.point(*centre, *branch).map(single),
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
    plane: &'a Plane,
    calculation: &'a mut Calculation<'b>,
    text: &'a str,
}

/// A function that is not 0 on the curve.
struct Quotient {
    /// The numerator and the denominator.
    parts: [Bivariate; 2],
    /// For each, a polynomial in x that vanishes below its finite zeros.
    below: [Vec<u16>; 2],
}

impl Search<'_, '_> {
    fn refusal(&self, expected: impl core::fmt::Display) -> BuildError {
        BuildError::invalid("term of the divisor", self.text, expected)
    }

    fn letter(&mut self, curve: &Curve, place: Place) -> Result<Address, BuildError> {
        if curve.has_letter(place) {
            // The origin is the first point, and the others are the last.
            let mut points = curve.points().iter().take(1).chain(curve.points().iter().rev());
            let point = points.find(|point| point.place() == Some(place));
            return self
                .calculation
                .address(point.expect("a named place is a point"))
                .map_err(refusal);
        }
        if place == Place::P {
            let AtCentre { base, places } = self.at_centre([Some(0), Some(0)])?;
            if let [(index, PlaceAbove { degree: 1, .. })] = places[..] {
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

    /// All places with these values of x and y, rational or not.
    fn at_centre(&mut self, centre: Centre) -> Result<AtCentre, BuildError> {
        let base = Base::at(self.calculation.work.field(), self.plane.oriented(centre)[0]);
        let fibre = self.calculation.fibre(&base).map_err(refusal)?;
        let places = fibre
            .places
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, place)| place.centre == Some(centre));
        Ok(AtCentre { base, places: places.collect() })
    }

    fn point(&mut self, centre: Centre, branch: Option<usize>) -> Result<Address, BuildError> {
        let AtCentre { base, mut places } = self.at_centre(centre)?;
        let is_on_curve = !places.is_empty();
        places.retain(|(_, place)| place.degree == 1);
        let chosen =
            branch.or((places.len() == 1).then_some(0)).and_then(|branch| places.get(branch));
        chosen.map(|&(index, _)| (base, index)).ok_or_else(|| match places.len() {
            0 if is_on_curve => self.refusal(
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

    /// The common zeros, each with the least order that a function has there.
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
        self.with_multiplicity(&below, vanish).map_err(refusal)
    }

    fn poles(&mut self, function: &Fraction) -> Result<Vec<(Address, i64)>, BuildError> {
        let Some(quotient) = self.on_curve(function)? else { return Ok(Vec::new()) };
        let pole = |work: &Work, place: &Expansion| Ok((-quotient.order(work, place)?).max(0));
        self.with_multiplicity(&quotient.below[1], pole).map_err(refusal)
    }

    /// `None` if the function is 0 on the curve.
    fn on_curve(&self, function: &Fraction) -> Result<Option<Quotient>, BuildError> {
        let work = self.calculation.work;
        let parts = [self.plane.dense(&function.top)?, self.plane.dense(&function.bottom)?];
        let below = |part: &Bivariate| {
            work.spend(part.iter().map(|row| 8 + row.len() as u64).sum()).map_err(refusal)?;
            let mut remainder = work.eliminate_y(&self.plane.polynomial, part).map_err(refusal)?;
            Ok::<_, BuildError>(remainder.pop().filter(|_| remainder.is_empty()))
        };
        let bottom = below(&parts[1])?
            .ok_or_else(|| self.refusal("a denominator that is not 0 on the whole curve"))?;
        Ok(below(&parts[0])?.map(|top| Quotient { parts, below: [top, bottom] }))
    }

    /// The places with a multiplicity other than 0, on the special fibres and over the zeros of a
    /// polynomial in x.
    fn with_multiplicity(
        &mut self,
        below: &[u16],
        multiplicity: impl Fn(&Work, &Expansion) -> Result<i64, Halt>,
    ) -> Result<Vec<(Address, i64)>, Halt> {
        let work = self.calculation.work;
        let factors = Over { work, field: &Extension::default() }.factors(below)?;
        let special = self.calculation.cover.special.keys().cloned();
        let mut found = Vec::new();
        for base in factors.into_iter().map(Base::Finite).chain(special).collect::<BTreeSet<_>>() {
            let fibre = self.calculation.fibre(&base)?;
            let multiplicities = fibre.with_series(work, |places| {
                places.iter().map(|place| multiplicity(work, place)).collect::<Result<Vec<_>, _>>()
            })?;
            let places = multiplicities.into_iter().enumerate().filter(|&(_, m)| m != 0);
            found.extend(places.map(|(index, m)| ((base.clone(), index), m)));
        }
        Ok(found)
    }
}

/// The places at one point, each with its index in the fibre.
struct AtCentre {
    base: Base,
    places: Vec<(usize, PlaceAbove)>,
}

impl Quotient {
    fn order(&self, work: &Work, place: &Expansion) -> Result<i64, Halt> {
        let over = Over { work, field: &place.field };
        let [x, y] = [&place.variables[0], &place.variables[1]];
        let count = over.known(&place.u).max(over.known(x));
        let [top, bottom] = self.parts.each_ref().map(|part| {
            // Horner's rule, in x within that in y.
            part.iter().rev().try_fold(Series::ZERO, |sum, row| {
                let in_x = row.iter().rev().try_fold(Series::ZERO, |sum, &c| {
                    let sum = over.times(&sum, x)?;
                    if c == 0 {
                        Ok(sum)
                    } else {
                        over.plus_multiple(&sum, c, &over.power_of_t(0, count)?)
                    }
                })?;
                over.plus_multiple(&over.times(&sum, y)?, 1, &in_x)
            })
        });
        Ok(top?.order()? - bottom?.order()?)
    }
}
