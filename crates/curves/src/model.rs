//! What a family must say about its curve.
//!
//! A curve is its rational points and one of two descriptions of its functions. Most families give
//! a few [generators](crate::generators), with their values and their pole orders at the named
//! places, and a [proposer](crate::proposers) of monomials in those. The others give a [function
//! field](crate::function_field). Everything else is derived from these.

use alloc::{
    string::{String, ToString},
    sync::Arc,
    vec,
    vec::Vec,
};

use agcodes_gf::Field;
use agcodes_poly::Work;
use agcodes_semigroups::{Place, Semigroup};

use crate::{
    BuildError, Point,
    error::BuildErrorInternals,
    function_field::{FunctionField, calculation::Calculation, refusal},
    generators::Generator,
    point::PointInternals,
    proposers::{self, Proposer},
};

/// The most affine points that a curve may have.
pub(crate) const MAX_POINTS: usize = 1 << 20;
/// The largest product of the number of affine points and the least pole order at Q.
pub(crate) const MAX_TABLE: usize = 1 << 25;

pub(crate) struct Model {
    /// The name in its one printed form, with every key. It must parse to this curve again.
    pub name: String,
    /// The affine equation, or several joined by `; `.
    pub equation: String,
    pub field: Field,
    pub genus: usize,
    /// All rational points: the affine ones ascending by (x, y), then those at infinity.
    pub points: Vec<Point>,
    pub spaces: Spaces,
    pub classes: ClassGroup,
    /// The degree, if the curve is a smooth curve in the projective plane. Bounds then take the
    /// gonalities of such curves, so `None` is always safe.
    pub plane_degree: Option<usize>,
}

/// Where the spaces L(G) come from, for a divisor G on the named places.
pub(crate) enum Spaces {
    Monomials(Monomials),
    Computed(Computed),
}

/// The generators whose monomials span the spaces.
pub(crate) struct Monomials {
    pub generators: Vec<Generator>,
    /// The generators' names, which all monomials of the curve share.
    pub variables: Arc<[String]>,
    pub propose: Proposer,
}

/// What a computed curve has in place of generators. Its one named place is Q, its last point.
pub(crate) struct Computed {
    pub field: Arc<FunctionField>,
    /// The Weierstrass semigroup at Q. With no rational place, it is the one whose gaps are 1 to g.
    pub semigroup: Semigroup,
    /// Whether a name may write that place as Q. If not, it must give the place's coordinates.
    pub has_q: bool,
}

impl Spaces {
    pub fn monomials(propose: Proposer, generators: Vec<Generator>) -> Self {
        let variables: Vec<String> = generators.iter().map(|g| g.name.clone()).collect();
        Self::Monomials(Monomials { generators, variables: variables.into(), propose })
    }
}

impl Model {
    /// A curve whose divisors name Q alone, the last of its `points`.
    ///
    /// The generators have no other pole, and **their pole orders must generate the Weierstrass
    /// semigroup at Q**, from which the genus follows. For a smooth curve y^a + … = x^b + … with a
    /// and b coprime, x of order a and y of order b do. Either may be the smaller: the library
    /// takes the generator of least order for the x of its modules, whatever its name here.
    pub fn one_point(
        name: String,
        equation: String,
        field: Field,
        points: Vec<Point>,
        generators: Vec<Generator>,
    ) -> Self {
        let (propose, genus) = proposers::one_point(&generators);
        let (spaces, classes) = (Spaces::monomials(propose, generators), ClassGroup::one_point());
        Self { name, equation, field, genus, points, spaces, classes, plane_degree: None }
    }

    /// A curve whose spaces are computed in `function_field`. The last of its `points` becomes
    /// [`Place::Q`], and `work` pays for finding the semigroup there.
    pub fn computed(
        name: String,
        equation: String,
        function_field: &Arc<FunctionField>,
        mut points: Vec<Point>,
        work: &Work,
    ) -> Result<Self, BuildError> {
        check_size(Some(points.len()), 1)?;
        let (cover, genus) = (&function_field.cover, function_field.genus);
        let semigroup = match points.pop() {
            Some(last) => {
                let mut calculation = Calculation::new(cover, work);
                let place = calculation.address(&last).map_err(refusal)?;
                points.push(last.named(Place::Q));
                function_field.semigroup(&mut calculation, &place).map_err(refusal)?
            }
            None => {
                let gaps: Vec<u64> = (1..genus as u64 + 1).collect();
                Semigroup::from_gaps(&gaps).expect("the numbers past g are closed under addition")
            }
        };
        let has_q = cover.equations.has_q(&cover.special);
        Ok(Self {
            name,
            equation,
            field: work.field().clone(),
            genus,
            points,
            spaces: Spaces::Computed(Computed { field: function_field.clone(), semigroup, has_q }),
            classes: ClassGroup::one_point(),
            plane_degree: None,
        })
    }
}

/// The divisor classes of degree 0 on the named places, which form a cyclic group.
pub(crate) struct ClassGroup {
    pub period: usize,
    /// The class of T − Q for each named place T.
    pub classes: Vec<(Place, usize)>,
}

impl ClassGroup {
    /// The trivial group, of a curve that names Q alone.
    fn one_point() -> Self {
        Self { period: 1, classes: vec![(Place::Q, 0)] }
    }

    /// The group of a curve on which `period` is the least m that makes m(P − Q) principal.
    pub fn two_point(period: usize) -> Self {
        Self { period, classes: vec![(Place::P, 1 % period), (Place::Q, 0)] }
    }
}

/// Refuses a curve whose tables would be too large, before any point is listed. `None` stands for
/// an overflow, and the multiplicity is the least pole order of a generator.
pub(crate) fn check_size(
    affine_points: Option<usize>,
    multiplicity: usize,
) -> Result<(), BuildError> {
    let points = BuildError::limit("the number of affine points", affine_points, MAX_POINTS)?;
    let what = "the number of points times the least pole order";
    BuildError::limit(what, points.checked_mul(multiplicity), MAX_TABLE).map(drop)
}

/// GF(q^r), for a prime power q and r ≥ 2, with errors that name the keys `q` and `r`. A
/// family that takes fewer q should refuse the others first, as `suzuki.rs` does.
pub(crate) fn extension_field(q: usize, r: usize) -> Result<Field, BuildError> {
    if u32::try_from(q).ok().and_then(agcodes_gf::prime_power).is_none() {
        return Err(BuildError::invalid("q", q, "a prime power, such as 2, 3, 4 or 16"));
    }
    if r < 2 {
        return Err(BuildError::invalid("r", r, "at least 2"));
    }
    let order = u32::try_from(r).ok().and_then(|r| q.checked_pow(r));
    Ok(Field::new(BuildError::limit("the field's size", order, Field::MAX_ORDER)?)?)
}

/// For each element of the field, the elements that `map` takes to it, ascending.
pub(crate) fn preimages(field: &Field, map: &dyn Fn(u16) -> u16) -> Vec<Vec<u16>> {
    let mut preimages = vec![Vec::new(); field.order()];
    field.elements().for_each(|y| preimages[usize::from(map(y))].push(y));
    preimages
}

/// The points of left(y) = right(x), ascending, and then Q as (0 : 1 : 0).
pub(crate) fn separated_points(
    field: &Field,
    left: &dyn Fn(u16) -> u16,
    right: &dyn Fn(u16) -> u16,
) -> Vec<Point> {
    let preimages = preimages(field, left);
    let mut points = Vec::new();
    for x in field.elements() {
        points.extend(preimages[usize::from(right(x))].iter().map(|&y| Point::affine(&[x, y])));
    }
    points.push(Point::at_infinity(Place::Q, &[0, 1, 0]));
    points
}

/// Names the first point, the origin, P.
pub(crate) fn name_origin(mut points: Vec<Point>) -> Vec<Point> {
    points[0] = points[0].clone().named(Place::P);
    points
}

/// The text of a sum of powers, such as `y^4+y^2+y` for the exponents 4, 2, 1.
pub(crate) fn sum_of_powers(variable: char, exponents: &[usize]) -> String {
    let power = |&e| if e == 1 { variable.to_string() } else { alloc::format!("{variable}^{e}") };
    exponents.iter().map(power).collect::<Vec<_>>().join("+")
}
