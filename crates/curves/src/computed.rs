//! The semigroups and the modules that are computed in a curve's function field.
//!
//! A *computed* curve has no monomials for its spaces, and takes them all from its function field.
//! A built-in curve with monomials does so only for divisors on other places than its named ones.

use alloc::{sync::Arc, vec::Vec};

use agcodes_semigroups::Semigroup;

use crate::{
    BuildError, Curve, CurveDivisor, Point,
    divisor::DivisorInternals,
    error::BuildErrorInternals,
    function_field::{
        FunctionField,
        calculation::{Calculation, FibreDivisor},
        modules::ComputedModules,
        refusal,
    },
    model::{Spaces, check_size},
    spaces::CurveSpaces,
};

/// The largest least pole order at the place where a code votes.
const MAX_MULTIPLICITY: usize = 128;
/// The largest degree of a divisor's terms other than that place, counted without their signs.
const MAX_OTHER_TERMS: usize = 1 << 16;

impl Curve {
    /// The Weierstrass semigroup at a rational place, written as in a [divisor](Self::divisor).
    ///
    /// ```
    /// let curve: agcodes_curves::Curve = "plane:field=9,eq=x^3y+y^3+x".parse()?;
    /// assert_eq!(curve.weierstrass_semigroup("(0;0)")?.minimal_generators(), [3, 5, 7]);
    /// assert_eq!(curve.weierstrass_semigroup("(1;1)")?.minimal_generators(), [3, 4]);
    /// # Ok::<(), agcodes_curves::BuildError>(())
    /// ```
    pub fn weierstrass_semigroup(&self, place: &str) -> Result<Semigroup, BuildError> {
        let divisor = self.divisor(place)?;
        let Some(point) = divisor.only_point().filter(|_| divisor.degree() == 1) else {
            return Err(BuildError::invalid(
                "place",
                place,
                "one rational place, such as Q or (3;2)",
            ));
        };
        self.semigroup_at_point(point)
    }

    fn semigroup_at_point(&self, index: usize) -> Result<Semigroup, BuildError> {
        let point = &self.points()[index];
        if let Some(place) = point.place() {
            return Ok(self.semigroup_at(place));
        }
        let field = self.function_field()?;
        let work = field.allowance();
        let mut calculation = Calculation::new(&field.cover, &work);
        let place = calculation.address(point).map_err(refusal)?;
        field.semigroup(&mut calculation, &place).map_err(refusal)
    }

    /// The function field, if the curve is computed or takes divisors on any places.
    pub(crate) fn function_field(&self) -> Result<&Arc<FunctionField>, BuildError> {
        match (&self.0.model.spaces, &self.0.general_divisors) {
            (Spaces::Computed(computed), _) => Ok(&computed.field),
            (_, Some(divisors)) => divisors.function_field(),
            (_, None) => Err(BuildError::invalid("curve", self, "a plane curve")),
        }
    }
}

/// What the other crates ask about computed curves and computed modules.
#[easy_ext::ext(CurveComputed)]
pub impl Curve {
    /// Whether the spaces of the named places have no basis of monomials.
    fn is_computed(&self) -> bool {
        matches!(self.0.model.spaces, Spaces::Computed(_))
    }

    /// The number of rational places, with any that the list of [`points`](Curve::points) leaves
    /// out.
    fn place_count(&self) -> usize {
        let Spaces::Computed(computed) = &self.0.model.spaces else { return self.points().len() };
        let cover = &computed.field.cover;
        self.points().len() + cover.equations.unlisted_places(&cover.special)
    }

    /// The module L(G + ∞T) and the ring at T, for the point T of index `pole`, with their values
    /// at the points of these indices. G is 0 if it is not given.
    fn computed_modules(
        &self,
        divisor: Option<&CurveDivisor>,
        pole: usize,
        points: &[usize],
    ) -> Result<ComputedModules, BuildError> {
        let field = self.function_field()?;
        let semigroup = self.semigroup_at_point(pole)?;
        let multiplicity = semigroup.multiplicity() as usize;
        BuildError::limit("the least pole order", Some(multiplicity), MAX_MULTIPLICITY)?;
        check_size(Some(points.len()), multiplicity)?;

        let work = field.allowance();
        let mut calculation = Calculation::new(&field.cover, &work);
        let mut rest =
            divisor.map_or_else(FibreDivisor::new, |divisor| divisor.enter(&mut calculation));
        let place = calculation.address(&self.points()[pole]).map_err(refusal)?;
        if let Some(coefficients) = rest.get_mut(&place.0) {
            coefficients[place.1] = 0;
        }
        let elsewhere = checked_degree(&calculation, &rest)?;
        let points: Vec<&Point> = points.iter().map(|&index| &self.points()[index]).collect();
        ComputedModules::new(
            field,
            &mut calculation,
            (&rest, elsewhere),
            (&place, &semigroup),
            &points,
        )
        .map_err(refusal)
    }
}

/// The degree of a divisor. It is an error if the terms are too large for finding its lattice.
pub(crate) fn checked_degree(
    calculation: &Calculation,
    divisor: &FibreDivisor,
) -> Result<i64, BuildError> {
    let (mut degree, mut size) = (0, 0);
    for (base, multiples) in divisor.iter() {
        for (place, multiple) in calculation.fibres[base].places.iter().zip(multiples) {
            degree += place.degree as i64 * multiple;
            size += place.degree as i64 * multiple.abs();
        }
    }
    let what = "the degree of the divisor's terms without their signs";
    BuildError::limit(what, usize::try_from(size).ok(), MAX_OTHER_TERMS).map(|_| degree)
}
