//! Divisors on any places of one curve.
//!
//! A divisor that turns out to be on the curve's named places is kept as a [`Divisor`]. It then has
//! the curve's monomials and all the bounds for those places, however it was written.

mod grammar;
pub(crate) mod neighbours;
mod support;

use alloc::{format, string::String, sync::Arc, vec, vec::Vec};
use core::fmt;

use agcodes_gf::sorting::sort_by;
use agcodes_semigroups::Divisor;

use grammar::Term;

use crate::{
    BuildError, Curve,
    error::BuildErrorInternals,
    function_field::{
        by_base::ByBase,
        calculation::{Calculation, FibreDivisor},
        fibre::Fibre,
    },
    general_divisors::GeneralDivisors,
    name::Name,
    spaces::CurveSpaces,
};

/// The largest degree of a divisor's terms without their signs. Sums of a few such degrees are far
/// from overflow.
const MAX_DEGREE: i64 = 1000 * Divisor::MAX_COEFFICIENT;

/// A divisor on one curve, on places of any degree. [`Curve::divisor`] reads one, and it prints as
/// such text. Cloning is cheap.
///
/// As with a [`Divisor`], a place that it names is never a coordinate of its code, even with the
/// coefficient 0.
#[derive(Clone)]
pub struct CurveDivisor {
    curve: Curve,
    form: Form,
    /// Sentences on terms that may not mean what their writer meant.
    notes: Vec<String>,
}

#[derive(Clone)]
enum Form {
    Named(Divisor),
    Other(Arc<Parts>),
}

/// A divisor that has some place other than the named ones.
#[derive(Clone)]
struct Parts {
    terms: Vec<Term>,
    /// What the search for a supercode has added to single places. It is empty, or has an entry for
    /// each place that the divisor names: that place's name and the multiple added, if any.
    moved_places: Vec<Option<(String, i64)>>,
    /// For each place of these fibres, its coefficient if the divisor names it.
    fibres: ByBase<(Arc<Fibre>, Vec<Option<i64>>)>,
    /// The rational places that it names, as indices among the points, ascending.
    points: Vec<usize>,
    /// How many places it names in all.
    count: usize,
    degree: i64,
}

impl Curve {
    /// Reads a divisor. On a plane curve it is a sum of integer multiples of these terms, and on
    /// any other only of its named [`places`](Self::places).
    ///
    /// | Term | Meaning |
    /// |---|---|
    /// | `Q`, `P` | The only place at infinity, and the only place at the origin, if rational |
    /// | `(3;2)`, `(inf;inf).0` | The rational place with that x and y, and its branch where there are several |
    /// | `(0:1:0)`, `(0:1:0).1` | The rational place with those homogeneous coordinates, and its branch |
    /// | `[x^2+1]`, `[1/x;y/x^3-1]` | Every place where all these functions vanish, each once |
    /// | `poles(x)` | A function's pole divisor |
    ///
    /// ```
    /// let curve: agcodes_curves::Curve = "plane:field=7,eq=x^4+y^4=1".parse()?;
    /// let divisor = curve.divisor("poles(x)")?;
    /// let basis: Vec<_> = divisor.basis()?.iter().map(ToString::to_string).collect();
    /// assert_eq!((divisor.degree(), basis), (4, ["1", "y", "x"].map(String::from).into()));
    /// # Ok::<(), agcodes_curves::BuildError>(())
    /// ```
    pub fn divisor(&self, text: &str) -> Result<CurveDivisor, BuildError> {
        let letters = Name::normalize(text)?.parse::<Divisor>().ok();
        let has_letters = |divisor: &Divisor| divisor.places().all(|place| self.has_letter(place));
        match (letters, self.0.general_divisors.as_deref()) {
            (Some(divisor), general) if has_letters(&divisor) || general.is_none() => {
                CurveDivisor::of_letters(self, divisor)
            }
            (_, Some(general)) => self.resolve(general, grammar::read(self, general, text)?),
            (_, None) => {
                let expected = format!("a multiple of Q, since {self} is no plane curve");
                Err(BuildError::invalid("divisor G", text, expected))
            }
        }
    }

    /// Finds the places of each term, and adds the terms up.
    fn resolve(
        &self,
        general: &dyn GeneralDivisors,
        terms: Vec<Term>,
    ) -> Result<CurveDivisor, BuildError> {
        let invalid =
            |expected: String| BuildError::invalid("divisor G", grammar::write(&terms), expected);
        let field = general.function_field()?;
        let too_large = || invalid("coefficients within ±10^12".into());

        let work = field.allowance();
        let mut calculation = Calculation::new(&field.cover, &work);
        let (mut fibres, mut notes) = (ByBase::new(), Vec::new());
        for term in &terms {
            let support = support::of_term(self, general, &mut calculation, term)?;
            if support.has_repeated_zero {
                let function = term.text.trim_matches(['[', ']']);
                notes.push(format!(
                    "[{function}] takes each zero once, though some are repeated. For the zeros \
                     with their multiplicities, write poles(1/({function}))"
                ));
            }
            for ((base, index), multiplicity) in support.places {
                let fibre = &calculation.fibres[&base];
                let unnamed = || (fibre.clone(), vec![None; fibre.places.len()]);
                let coefficient: &mut Option<i64> =
                    &mut fibres.get_or_insert(&base, unnamed).1[index];
                let sum = i128::from(coefficient.unwrap_or(0))
                    + i128::from(term.multiple) * i128::from(multiplicity);
                let sum = i64::try_from(sum)
                    .ok()
                    .filter(|sum| sum.unsigned_abs() <= Divisor::MAX_COEFFICIENT as u64);
                *coefficient = Some(sum.ok_or_else(too_large)?);
            }
        }

        let (mut points, mut count, mut degree, mut size) = (Vec::new(), 0, 0, 0);
        let mut named = Some(Divisor::default());
        for (_, (fibre, coefficients)) in fibres.iter() {
            for (index, &coefficient) in coefficients.iter().enumerate() {
                let Some(coefficient) = coefficient else { continue };
                let point = self.point_of(fibre, index);
                let letter = point.and_then(|point| self.points()[point].place());
                named = named.zip(letter).map(|(divisor, place)| divisor.with(place, coefficient));
                points.extend(point);
                count += 1;
                degree += coefficient * fibre.places[index].degree as i64;
                size += coefficient.abs() * fibre.places[index].degree as i64;
                if size > MAX_DEGREE {
                    return Err(invalid(
                        "terms whose degrees, without signs, add up to at most 10^15".into(),
                    ));
                }
            }
        }
        sort_by(&mut points, usize::cmp);
        let parts = Parts { terms, moved_places: Vec::new(), fibres, points, count, degree };
        let other = || Form::Other(Arc::new(parts));
        Ok(CurveDivisor { curve: self.clone(), form: named.map_or_else(other, Form::Named), notes })
    }

    /// The index among the curve's points of the place `index` of a fibre, if that place is
    /// rational.
    fn point_of(&self, fibre: &Fibre, index: usize) -> Option<usize> {
        let rational = |index: usize| {
            fibre.places[index].centre.as_ref().filter(|_| fibre.places[index].degree == 1)
        };
        let centre = rational(index)?;
        let branch = (0..index).filter(|&earlier| rational(earlier) == Some(centre)).count();
        // On every curve the affine points come first and ascend, so those can be bisected. The few
        // at infinity are searched one by one.
        let start = self.points().partition_point(|point| {
            point.is_affine() && (centre.contains(&None) || point.centre() < *centre)
        });
        let first = self.points()[start..].iter().position(|point| point.centre() == *centre)?;
        Some(start + first + branch)
    }
}

impl CurveDivisor {
    /// The curve.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The sum of the coefficients, each times the degree of its place.
    pub fn degree(&self) -> i64 {
        match &self.form {
            Form::Named(divisor) => divisor.degree(),
            Form::Other(parts) => parts.degree,
        }
    }

    /// Gives a calculation the divisor's fibres, and returns its coefficients on those. For a
    /// divisor on the named places it returns 0.
    pub(crate) fn enter(&self, calculation: &mut Calculation) -> FibreDivisor {
        let mut divisor = FibreDivisor::new();
        let Form::Other(parts) = &self.form else { return divisor };
        for (base, (fibre, coefficients)) in parts.fibres.iter() {
            calculation.fibres.get_or_insert(base, || fibre.clone());
            divisor.get_or_insert(base, || coefficients.iter().map(|m| m.unwrap_or(0)).collect());
        }
        divisor
    }
}

/// How the other crates make a divisor from letters, and what they need to know about one.
#[easy_ext::ext(DivisorInternals)]
pub impl CurveDivisor {
    /// The divisor on `curve` that a sum of P, Q and R stands for. On a computed curve, Q is the
    /// last point, even where a name may not call it that.
    fn of_letters(curve: &Curve, divisor: Divisor) -> Result<CurveDivisor, BuildError> {
        let Err(error) = curve.pole_place(&divisor) else {
            return Ok(Self {
                curve: curve.clone(),
                form: Form::Named(divisor),
                notes: Vec::new(),
            });
        };
        // A letter that is not among the named places may still have a meaning, as P has at the
        // origin.
        let are_named = divisor.places().all(|place| curve.places().any(|own| own == place));
        let general = curve.0.general_divisors.as_deref().filter(|_| !are_named).ok_or(error)?;
        curve.resolve(general, grammar::read(curve, general, &curve.spell(divisor))?)
    }

    /// The divisor as a [`Divisor`], if it is on the curve's named places.
    fn named(&self) -> Option<Divisor> {
        if let Form::Named(divisor) = self.form { Some(divisor) } else { None }
    }

    /// The rational places that it names, as indices among the curve's points, ascending.
    fn named_points(&self) -> Vec<usize> {
        match &self.form {
            Form::Named(divisor) => self.curve.named_points(divisor),
            Form::Other(parts) => parts.points.clone(),
        }
    }

    /// The index among the curve's points of the divisor's place, if it names just one and that is
    /// rational.
    fn only_point(&self) -> Option<usize> {
        let is_alone = !matches!(&self.form, Form::Other(parts) if parts.count > 1);
        <[usize; 1]>::try_from(self.named_points()).ok().filter(|_| is_alone).map(|[point]| point)
    }

    /// Sentences on terms that may not mean what their writer meant.
    fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl fmt::Display for CurveDivisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match &self.form {
            Form::Named(divisor) => self.curve.spell(*divisor),
            Form::Other(parts) => {
                let mut text = grammar::write(&parts.terms);
                for (name, multiple) in parts.moved_places.iter().flatten() {
                    text += &grammar::signed(*multiple, name);
                }
                text
            }
        })
    }
}

impl fmt::Debug for CurveDivisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CurveDivisor({self} on {})", self.curve)
    }
}
