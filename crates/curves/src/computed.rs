//! A curve's function field, and the questions that need it.
//!
//! A *computed* curve has no monomials for its spaces, and takes them all from there. A built-in
//! plane curve does so only for divisors on other places than its named ones.

use alloc::{boxed::Box, format, string::String, sync::Arc, vec::Vec};

use agcodes_poly::Work;
use agcodes_semigroups::{Divisor, Place, Semigroup};

use crate::{
    BuildError, Curve, CurveDivisor, Point,
    families::plane,
    function_field::{
        Calculation, Coefficients, FunctionField, fibre::Base, modules::ComputedModules, refusal,
    },
    internal::{BuildErrorInternals, CurveSemigroups, DivisorInternals},
    model::{Generator, Model, check_size, pole_at_q},
};

/// What a computed curve's model has in place of its generators' values.
pub(crate) struct Computed {
    pub field: Arc<FunctionField>,
    /// Whether the last point is the only place at infinity, so that a name may call it Q.
    pub has_q: bool,
}

/// The largest least pole order at the place where a code votes.
const MAX_MULTIPLICITY: usize = 128;
/// The largest degree of a divisor's terms other than that place, counted without their signs.
const MAX_OTHER_TERMS: usize = 1 << 16;

impl Curve {
    /// The model of a computed curve. Its last point becomes [`Place::Q`], and its generators are
    /// just the pole orders there, which is all that the bounds ask of them.
    pub(crate) fn computed(
        (name, equation): (String, String),
        mut points: Vec<Point>,
        field: FunctionField,
        work: &Work,
    ) -> Result<Model, BuildError> {
        check_size(Some(points.len()), 1)?;
        let mut calculation = Calculation::new(&field.cover, work);
        let orders = match points.pop() {
            Some(last) => {
                let place = calculation.address(&last).map_err(refusal)?;
                points.push(last.named(Place::Q));
                field
                    .semigroup(&mut calculation, &place)
                    .map_err(refusal)?
                    .minimal_generators()
                    .to_vec()
            }
            None => (field.genus as u64 + 1..=2 * field.genus as u64 + 1).collect(),
        };
        let generator = |order: u64| Generator {
            name: String::new(),
            poles: pole_at_q(order as usize),
            values: Vec::new(),
        };
        let generators = orders.into_iter().map(generator).collect();

        let places = field.cover.special.values().flat_map(|fibre| &fibre.places);
        let degree_at_infinity: usize =
            places.filter(|place| !place.is_affine).map(|place| place.degree).sum();
        let has_q = degree_at_infinity == 1 || field.cover.plane.is_none();
        let model = Model::one_point(name, equation, work.field().clone(), points, generators);
        Ok(Model { computed: Some(Computed { field: Arc::new(field), has_q }), ..model })
    }

    /// `None` for a curve that is neither plane nor computed.
    pub(crate) fn function_field(&self) -> Option<Result<&Arc<FunctionField>, BuildError>> {
        if let Some(computed) = &self.0.model.computed {
            return Some(Ok(&computed.field));
        }
        let build = || {
            Box::new(
                plane::of_equation(self.field(), self.equation()).map(|field| field.map(Arc::new)),
            )
        };
        Some(self.0.function_field.get_or_init(build).as_ref()?.as_ref().map_err(BuildError::clone))
    }

    /// Whether a name may use this letter.
    pub(crate) fn has_letter(&self, place: Place) -> bool {
        self.places().any(|named| named == place)
            && self.0.model.computed.as_ref().is_none_or(|computed| computed.has_q)
    }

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
        let field = self.needed_function_field()?;
        let work = field.allowance();
        let mut calculation = Calculation::new(&field.cover, &work);
        let place = calculation.address(point).map_err(refusal)?;
        field.semigroup(&mut calculation, &place).map_err(refusal)
    }

    pub(crate) fn needed_function_field(&self) -> Result<&Arc<FunctionField>, BuildError> {
        self.function_field()
            .unwrap_or_else(|| Err(BuildError::invalid("curve", self, "a plane curve")))
    }
}

/// What the other crates ask of a curve whose functions are computed.
#[easy_ext::ext(CurveComputed)]
pub impl Curve {
    /// Whether the spaces of the named places have no basis of monomials.
    fn is_computed(&self) -> bool {
        self.0.model.computed.is_some()
    }

    /// The number of rational places. It is that of the [`points`](Self::points), but for the tower.
    fn place_count(&self) -> usize {
        let cover = self.0.model.computed.as_ref().map(|computed| &computed.field.cover);
        let fibres = cover.filter(|cover| cover.plane.is_none()).map(|cover| &cover.special);
        let finite = fibres.into_iter().flatten().filter(|&(base, _)| *base != Base::Infinity);
        let unlisted = finite.flat_map(|(_, fibre)| &fibre.places);
        self.points().len() + unlisted.filter(|place| place.degree == 1).count()
    }

    /// A divisor as a name writes it: with the last point spelled out if that is not called Q.
    fn spell(&self, divisor: Divisor) -> String {
        let text = format!("{divisor}");
        match self.points().last().filter(|_| !self.has_letter(Place::Q)) {
            Some(last) => text.replace('Q', &last.name()),
            None => text,
        }
    }

    /// L(G + ∞T) and the ring at T, for the point T of index `pole`, with their values at the
    /// points of these indices. G is 0 if it is not given.
    fn computed_modules(
        &self,
        divisor: Option<&CurveDivisor>,
        pole: usize,
        points: &[usize],
    ) -> Result<ComputedModules, BuildError> {
        let field = self.needed_function_field()?;
        let semigroup = self.semigroup_at_point(pole)?;
        let multiplicity = semigroup.multiplicity() as usize;
        BuildError::limit("the least pole order", Some(multiplicity), MAX_MULTIPLICITY)?;
        check_size(Some(points.len()), multiplicity)?;

        let work = field.allowance();
        let mut calculation = Calculation::new(&field.cover, &work);
        let mut rest =
            divisor.map_or_else(Coefficients::new, |divisor| divisor.enter(&mut calculation));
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

/// The degree of a divisor whose lattice is to be found, unless its terms are too large for that.
pub(crate) fn checked_degree(
    calculation: &Calculation,
    divisor: &Coefficients,
) -> Result<i64, BuildError> {
    let terms = divisor.iter().flat_map(|(base, coefficients)| {
        calculation.fibres[base]
            .places
            .iter()
            .zip(coefficients)
            .map(|(place, m)| place.degree as i64 * m)
    });
    let size = usize::try_from(terms.clone().map(i64::abs).sum::<i64>()).ok();
    let what = "the degree of the divisor's terms without their signs";
    BuildError::limit(what, size, MAX_OTHER_TERMS).map(|_| terms.sum())
}
