//! Divisors on any places of one curve.
//!
//! One that turns out to be on the curve's named places is kept as a [`Divisor`]. It then has the
//! curve's monomials and all the bounds for those places, however it was written.

mod grammar;
mod neighbours;
mod support;

use alloc::{collections::BTreeMap, format, string::String, sync::Arc, vec::Vec};
use core::fmt;

use agcodes_semigroups::Divisor;

use grammar::Term;
pub use neighbours::DivisorNeighbours;

use crate::{
    BuildError, Curve, Monomial, Name,
    computed::checked_degree,
    function_field::{
        Calculation, Coefficients,
        fibre::{Base, Fibre},
        refusal,
    },
    internal::{BuildErrorInternals, CurveComputed, CurveSpaces},
};

/// Sums of a few such degrees are far from overflow.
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

#[derive(Clone)]
struct Parts {
    terms: Vec<Term>,
    /// What [`CurveDivisor::moved`] has added to single places: each one's name and multiple.
    moved_places: BTreeMap<usize, (String, i64)>,
    /// For each place of these fibres, its coefficient if the divisor names it.
    fibres: BTreeMap<Base, (Arc<Fibre>, Vec<Option<i64>>)>,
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
        if let Some(divisor) = letters.filter(|divisor| has_letters(divisor) || !self.is_plane()) {
            return self.divisor_of_letters(divisor);
        }
        if !self.is_plane() {
            let expected = format!("a multiple of Q, since {self} is no plane curve");
            return Err(BuildError::invalid("divisor G", text, expected));
        }
        self.resolve(grammar::read(self, text)?)
    }

    fn is_plane(&self) -> bool {
        self.function_field()
            .is_some_and(|field| field.ok().is_none_or(|field| field.cover.plane.is_some()))
    }

    /// The curve must be a plane one.
    fn resolve(&self, terms: Vec<Term>) -> Result<CurveDivisor, BuildError> {
        let invalid =
            |expected: String| BuildError::invalid("divisor G", grammar::write(&terms), expected);
        let field = self.needed_function_field()?;
        let plane = field.cover.plane.as_ref().expect("the callers have asked `is_plane`");
        let too_large = || invalid("coefficients within ±10^12".into());

        let work = field.allowance();
        let mut calculation = Calculation::new(&field.cover, &work);
        let (mut fibres, mut notes) = (BTreeMap::new(), Vec::new());
        for term in &terms {
            let support = support::of_term(self, plane, &mut calculation, term)?;
            if support.has_repeated_zero {
                let function = term.text.trim_matches(['[', ']']);
                notes.push(format!(
                    "[{function}] takes each zero once, though some are repeated. For the zeros \
                     with their multiplicities, write poles(1/({function}))"
                ));
            }
            for ((base, index), multiplicity) in support.places {
                let fibre = &calculation.fibres[&base];
                let unnamed = || (fibre.clone(), alloc::vec![None; fibre.places.len()]);
                let coefficient: &mut Option<i64> =
                    &mut fibres.entry(base.clone()).or_insert_with(unnamed).1[index];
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
        for (fibre, coefficients) in fibres.values() {
            for (index, coefficient) in
                coefficients.iter().enumerate().filter_map(|(i, m)| Some((i, (*m)?)))
            {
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
        points.sort_unstable();
        let parts = Parts { terms, moved_places: BTreeMap::new(), fibres, points, count, degree };
        let other = || Form::Other(Arc::new(parts));
        Ok(CurveDivisor { curve: self.clone(), form: named.map_or_else(other, Form::Named), notes })
    }

    /// The index among the points of a fibre's place, if that is rational.
    fn point_of(&self, fibre: &Fibre, index: usize) -> Option<usize> {
        let rational =
            |index: usize| fibre.places[index].centre.filter(|_| fibre.places[index].degree == 1);
        let centre = rational(index)?;
        let branch = (0..index).filter(|&earlier| rational(earlier) == Some(centre)).count();
        // Only the affine points are in one order on all curves.
        let start = self.points().partition_point(|point| {
            point.is_affine() && (centre.contains(&None) || point.centre() < centre)
        });
        let first = self.points()[start..].iter().position(|point| point.centre() == centre)?;
        Some(start + first + branch)
    }
}

/// How the other crates turn a divisor on P, Q and R into a general one.
#[easy_ext::ext(CurveLetters)]
pub impl Curve {
    /// The same for a [`Divisor`]. Its Q is the last point on any computed curve.
    fn divisor_of_letters(&self, divisor: Divisor) -> Result<CurveDivisor, BuildError> {
        match self.pole_place(&divisor) {
            Ok(_) => Ok(CurveDivisor {
                curve: self.clone(),
                form: Form::Named(divisor),
                notes: Vec::new(),
            }),
            Err(error)
                if divisor.places().all(|place| self.places().any(|own| own == place))
                    || !self.is_plane() =>
            {
                Err(error)
            }
            Err(_) => self.resolve(grammar::read(self, &self.spell(divisor))?),
        }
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

    /// A basis of L(G), so that its length is ℓ(G).
    ///
    /// On the curve's named places it is that of [`Curve::basis`]. Otherwise each monomial is a
    /// single function, spelled out in x and y, and together they are in reduced echelon form.
    pub fn basis(&self) -> Result<Vec<Monomial>, BuildError> {
        if let Form::Named(divisor) = &self.form {
            return self.curve.basis(divisor);
        }
        let field = self.curve.needed_function_field()?;
        let work = field.allowance();
        let mut calculation = Calculation::new(&field.cover, &work);
        let coefficients = self.enter(&mut calculation);
        checked_degree(&calculation, &coefficients)?;
        field.plain_basis(&mut calculation, &coefficients).map_err(refusal)
    }

    /// Gives a calculation the divisor's fibres, and returns its coefficients there.
    pub(crate) fn enter(&self, calculation: &mut Calculation) -> Coefficients {
        let Form::Other(parts) = &self.form else { return Coefficients::new() };
        let mut divisor = Coefficients::new();
        for (base, (fibre, coefficients)) in &parts.fibres {
            calculation.fibres.insert(base.clone(), fibre.clone());
            divisor.insert(base.clone(), coefficients.iter().map(|m| m.unwrap_or(0)).collect());
        }
        divisor
    }
}

/// What the other crates need to know about a divisor.
#[easy_ext::ext(DivisorInternals)]
pub impl CurveDivisor {
    /// The same as a [`Divisor`], if it is on the curve's named places.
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

    /// The index of its place, if it names just one and that is rational.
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
                let moved = parts.moved_places.values();
                let moved = moved.map(|(name, multiple)| grammar::signed(*multiple, name));
                grammar::write(&parts.terms) + &moved.collect::<String>()
            }
        })
    }
}

impl fmt::Debug for CurveDivisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CurveDivisor({self} on {})", self.curve)
    }
}
