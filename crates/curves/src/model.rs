//! What a family must say about its curve.
//!
//! A curve is its rational points, a few generating functions with their values and their pole
//! orders at the named places, and a [proposer](crate::proposers) of monomials in those functions.
//! Everything else is derived from these.

use alloc::{
    string::{String, ToString},
    vec,
    vec::Vec,
};

use agcodes_gf::Field;
use agcodes_semigroups::{Divisor, Place};

use crate::{
    BuildError, Curve, Point,
    computed::Computed,
    internal::{BuildErrorInternals, PointInternals},
    proposers::{self, Proposer},
};

/// One for each generator.
pub(crate) type Exponents = Vec<i64>;

pub(crate) struct Model {
    /// The name in its one printed form, with every key. It must parse to this curve again.
    pub name: String,
    /// The affine equation. If it is one in x and y, the curve also takes divisors on any places,
    /// and must then be smooth where x and y are finite.
    pub equation: String,
    pub field: Field,
    pub genus: usize,
    /// All rational points: the affine ones ascending by (x, y), then those at infinity.
    pub points: Vec<Point>,
    pub generators: Vec<Generator>,
    pub propose: Proposer,
    pub classes: ClassGroup,
    /// The degree, if the curve is a smooth curve in the projective plane. Bounds then take the
    /// gonalities of such curves, so `None` is always safe.
    pub plane_degree: Option<usize>,
    /// `None` unless no monomials serve, as for the tower.
    pub computed: Option<Computed>,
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
        let classes = ClassGroup { period: 1, classes: vec![(Place::Q, 0)] };
        Self {
            name,
            equation,
            field,
            genus,
            points,
            generators,
            propose,
            classes,
            plane_degree: None,
            computed: None,
        }
    }
}

/// The divisor classes of degree 0 on the named places, which form a cyclic group.
pub(crate) struct ClassGroup {
    pub period: usize,
    /// The class of T − Q for each named place T.
    pub classes: Vec<(Place, usize)>,
}

impl ClassGroup {
    /// For a curve on which `period` is the least m that makes m(P − Q) principal.
    pub fn two_point(period: usize) -> Self {
        Self { period, classes: vec![(Place::P, 1 % period), (Place::Q, 0)] }
    }
}

/// A function on the curve. The generators' monomials span every L(G).
pub(crate) struct Generator {
    pub name: String,
    /// Pole orders at the named places; a zero counts as negative.
    pub poles: Divisor,
    /// Values at the points; those at named places are never read.
    pub values: Vec<u16>,
}

impl Generator {
    /// `value` is given the coordinates of each affine point.
    pub fn new(
        name: &str,
        poles: Divisor,
        points: &[Point],
        value: impl Fn(&[u16]) -> u16,
    ) -> Self {
        let value = |point: &Point| if point.is_affine() { value(point.coordinates()) } else { 0 };
        Self { name: name.to_string(), poles, values: points.iter().map(value).collect() }
    }
}

pub(crate) fn add_multiple(a: &[i64], times: i64, b: &[i64]) -> Exponents {
    a.iter().zip(b).map(|(a, b)| a + times * b).collect()
}

pub(crate) fn pole_order(generators: &[Generator], exponents: &[i64], at: Place) -> i64 {
    let orders = generators.iter().map(|generator| generator.poles.coefficient(at));
    orders.zip(exponents).map(|(order, exponent)| order * exponent).sum()
}

/// The poles of a function on a curve whose one named place is Q.
pub(crate) fn pole_at_q(order: usize) -> Divisor {
    Divisor::at(Place::Q, order as i64)
}

/// A function's orders on a curve whose named places are P and Q.
pub(crate) fn orders(zero_at_p: usize, pole_at_q: usize) -> Divisor {
    Divisor::at(Place::P, -(zero_at_p as i64)).with(Place::Q, pole_at_q as i64)
}

/// Refuses a curve whose tables would be too large, before any point is listed. `None` stands for
/// an overflow, and the multiplicity is the least pole order of a generator.
pub(crate) fn check_size(
    affine_points: Option<usize>,
    multiplicity: usize,
) -> Result<(), BuildError> {
    let points =
        BuildError::limit("the number of affine points", affine_points, Curve::MAX_POINTS)?;
    let what = "the number of points times the least pole order";
    BuildError::limit(what, points.checked_mul(multiplicity), Curve::MAX_TABLE).map(drop)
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

/// For each element, those that `map` takes to it, ascending.
pub(crate) fn preimages(field: &Field, map: impl Fn(u16) -> u16) -> Vec<Vec<u16>> {
    let mut preimages = vec![Vec::new(); field.order()];
    field.elements().for_each(|y| preimages[usize::from(map(y))].push(y));
    preimages
}

/// The points of left(y) = right(x), ascending, and then Q as (0 : 1 : 0).
pub(crate) fn separated_points(
    field: &Field,
    left: impl Fn(u16) -> u16,
    right: impl Fn(u16) -> u16,
) -> Vec<Point> {
    let preimages = preimages(field, left);
    let fibre = |x| preimages[usize::from(right(x))].iter().map(move |&y| Point::affine(&[x, y]));
    let infinity = Point::at_infinity(Place::Q, &[0, 1, 0]);
    field.elements().flat_map(fibre).chain([infinity]).collect()
}

/// Names the first point, the origin, P.
pub(crate) fn name_origin(mut points: Vec<Point>) -> Vec<Point> {
    points[0] = points[0].clone().named(Place::P);
    points
}

/// `y^4+y^2+y` for the exponents 4, 2, 1.
pub(crate) fn sum_of_powers(variable: char, exponents: impl Iterator<Item = usize>) -> String {
    let power = |e| if e == 1 { variable.to_string() } else { alloc::format!("{variable}^{e}") };
    exponents.map(power).collect::<Vec<_>>().join("+")
}
