//! Garcia and Stichtenoth's tower over GF(q²), in which x_(i+1)^q + x_(i+1) = x_i^q/(x_i^(q−1) +
//! 1).
//!
//! Its spaces L(mQ) have no known basis of monomials, so they are
//! [computed](crate::function_field). The monomials are those in x₂, x₃, … with exponents below q.
//! The special fibres of x₁ are infinity and the q roots of x^q + x, and every other rational one
//! splits completely.
//!
//! Source: Garcia and Stichtenoth, *On the asymptotic behaviour of some towers of function fields
//! over finite fields*.

use alloc::{boxed::Box, format, string::String, sync::Arc, vec, vec::Vec};

use agcodes_gf::Field;
use agcodes_poly::{Extension, Halt, Over, Series, Work};
use agcodes_semigroups::Place;

use super::family::CurveFamily;
use crate::{
    BuildError, Curve, Point,
    error::BuildErrorInternals,
    function_field::{
        self, FunctionField, MAX_GENUS, MAX_RANK,
        by_base::ByBase,
        coefficients::in_powers_of_u,
        cover::{Cover, Equations, Variable},
        fibre::{Base, Expansion, Fibre, PlaceAbove, roots, with_enough_terms},
        refusal,
    },
    model::*,
    point::PointInternals,
};

pub(super) const FAMILY: CurveFamily = CurveFamily {
    name: "tower",
    build: |name| Curve::tower(name.required("q")?, name.required("level")?),
    examples: &["q=2,level=4", "q=3,level=2"],
};

impl Curve {
    /// A level of the Garcia-Stichtenoth tower over GF(q²); level 1 is the line. Its
    /// [`points`](Self::points) are the (q² − q)·q^(level−1) that split completely, and then Q, the
    /// pole of x₁.
    ///
    /// ```
    /// let curve = agcodes_curves::Curve::tower(3, 3)?;
    /// assert_eq!((curve.genus(), curve.points().len()), (16, 55));
    /// # Ok::<(), agcodes_curves::BuildError>(())
    /// ```
    pub fn tower(q: usize, level: usize) -> Result<Self, BuildError> {
        let field = extension_field(q, 2)?;
        if level == 0 {
            return Err(BuildError::invalid("level", level, "at least 1"));
        }
        let rank = u32::try_from(level - 1).ok().and_then(|steps| q.checked_pow(steps));
        let rank = BuildError::limit("q^(level − 1)", rank, MAX_RANK)?;
        let genus = (q.pow(level.div_ceil(2) as u32) - 1) * (q.pow(level as u32 / 2) - 1);
        BuildError::limit("the genus", Some(genus), MAX_GENUS)?;
        check_size(Some((q * q - q) * rank), rank)?;

        let kernels = function_field::kernels(&field)?;
        let tower = Tower { q, level };
        let work = Work::new(&kernels, tower.work_limit());
        let with_trace = preimages(&field, &|y| field.add(field.pow(y, q as u64), y));
        let special: Vec<Base> = with_trace[0].iter().map(|&x| Base::at(&field, Some(x))).collect();
        let cover = Cover::new(&work, Arc::new(tower), &special).map_err(refusal)?;
        let Ok(function_field) = FunctionField::new(cover, &work).map_err(refusal)? else {
            unreachable!("Q is totally ramified, so the tower is a curve")
        };
        debug_assert_eq!(function_field.genus, genus);

        let name = format!("tower:q={q},level={level}");
        let (points, function_field) =
            (tower.points(&field, &with_trace), Arc::new(function_field));
        Model::computed(name, equations(q, level), &function_field, points, &work).map(Self::new)
    }
}

/// One level of the tower, as a cover of the line of x₁.
#[derive(Clone, Copy)]
struct Tower {
    q: usize,
    level: usize,
}

impl Equations for Tower {
    fn variables(&self) -> Vec<Variable> {
        let variable = |coordinate: usize| Variable {
            name: format!("x{}", coordinate + 1),
            coordinate,
            degree: if coordinate == 0 { 1 } else { self.q },
        };
        (0..self.level).map(variable).collect()
    }

    fn fibre(&self, work: &Work, base: &Base) -> Result<Fibre, Halt> {
        let (tower, (field, root)) = (*self, base.root(work)?);
        // Q is the only place that is ever looked up, so no other needs its centre.
        let centre = root.is_none().then(|| tower.place_q().centre());
        let places = with_enough_terms(2, |precision| {
            let mut places = Vec::new();
            for place in &tower.expand(work, &field, root.as_deref(), precision)? {
                let (degree, ramification) = (place.field.degree(), place.u.order()? as usize);
                let centre = centre.clone();
                places.push(PlaceAbove { degree, ramification, centre, ..PlaceAbove::default() });
            }
            Ok(places)
        })?;
        let (below, x) = (field.clone(), root.clone());
        let expand = move |work: &Work, wanted: &[(usize, usize)]| {
            let precision = wanted.iter().map(|&(_, precision)| precision).max().unwrap_or(0);
            let all = tower.expand(work, &below, x.as_deref(), precision)?;
            Ok(wanted.iter().map(|&(place, _)| all[place].clone()).collect())
        };
        Ok(Fibre { field, root, places, expand: Box::new(expand) })
    }

    /// There is no limit, as those on q and on the level bound the work.
    fn work_limit(&self) -> u64 {
        u64::MAX
    }

    /// Q is the pole of x₁, whatever poles the other variables have.
    fn has_q(&self, _: &ByBase<Arc<Fibre>>) -> bool {
        true
    }

    /// The points include no place of a finite special fibre.
    fn unlisted_places(&self, special: &ByBase<Arc<Fibre>>) -> usize {
        let finite = special.iter().filter(|&(base, _)| *base != Base::Infinity);
        finite.map(|(_, fibre)| fibre.places.iter().filter(|place| place.degree == 1).count()).sum()
    }
}

fn equations(q: usize, level: usize) -> String {
    let power = |i: usize, e: usize| if e == 1 { format!("x{i}") } else { format!("x{i}^{e}") };
    let step = |i| format!("x{0}^{q}+x{0}=x{i}^{q}/({1}+1)", i + 1, power(i, q - 1));
    (1..level).map(step).collect::<Vec<_>>().join("; ")
}

impl Tower {
    /// The points that split completely, and then Q. `with_trace[w]` lists the solutions of
    /// y^q + y = w.
    fn points(self, field: &Field, with_trace: &[Vec<u16>]) -> Vec<Point> {
        let starts = field.elements().filter(|x| !with_trace[0].contains(x));
        let (mut points, q) =
            (starts.map(|x| Point::affine(&[x])).collect::<Vec<_>>(), self.q as u64);
        for last in 0..self.level - 1 {
            for below in &core::mem::take(&mut points) {
                let x = below.coordinates()[last];
                let w = field.div(field.pow(x, q), field.add(field.pow(x, q - 1), 1));
                for &y in &with_trace[usize::from(w.unwrap_or(0))] {
                    points.push(Point::affine(&[below.coordinates(), &[y]].concat()));
                }
            }
        }
        points.push(self.place_q());
        points
    }

    /// The point Q. Of all the variables, x₁ has the highest pole there.
    fn place_q(self) -> Point {
        Point::at_infinity(Place::Q, &[vec![1], vec![0; self.level]].concat())
    }

    /// Expands all places where x₁ has the value `x` in `field`, to about `precision` powers of u.
    /// `None` is infinity.
    fn expand(
        self,
        work: &Work,
        field: &Extension,
        x: Option<&[u16]>,
        precision: usize,
    ) -> Result<Vec<Expansion>, Halt> {
        let over = Over { work, field };
        let u = over.power_of_t(1, precision + 1)?;
        let first = x.map_or_else(|| over.raised(&u, -1), |x| over.plus_term(&u, x, 0))?;
        let mut places = vec![Expansion { field: field.clone(), u, variables: vec![first] }];
        for _ in 1..self.level {
            for place in &core::mem::take(&mut places) {
                places.append(&mut places_above(work, self.q, place)?);
            }
        }
        Ok(places)
    }
}

/// The places of the next level above one place. Each is a solution of y^q + y = w, where
/// w = x^q/(x^(q−1) + 1) for the last variable x so far.
fn places_above(work: &Work, q: usize, place: &Expansion) -> Result<Vec<Expansion>, Halt> {
    let over = Over { work, field: &place.field };
    let (minus, signed_q) = (work.field().neg(1), q as i64);
    let x = &place.variables[place.variables.len() - 1];
    let power = over.raised(x, signed_q - 1)?;
    let mut w = over.divided(&over.times(&power, x)?, &over.plus_term(&power, &[1], 0)?)?;

    // If q divides the order of a pole of w, then term^q + term has the same leading term, for some
    // monomial `term` in t. Moving `term` into y lowers the pole that is left in w.
    let mut y = over.series(over.end(&w), Vec::new());
    while w.start() < 0 && w.order()? % signed_q == 0 {
        // The residue field has q^(2d) elements, so a q-th root is a power q^(2d − 1).
        let mut root = over.series(0, over.coefficient(&w, w.start())?);
        for _ in 1..2 * place.field.degree() {
            root = over.raised(&root, signed_q)?;
        }
        let term = over.plus_term(
            &over.series(over.end(&w), Vec::new()),
            root.terms(),
            w.start() / signed_q,
        )?;
        let its_power = over.scaled(
            &over.power_of_t(w.start(), over.known(&w))?,
            &over.coefficient(&w, w.start())?,
        )?;
        w = over.plus_multiple(&over.plus_multiple(&w, minus, &its_power)?, minus, &term)?;
        y = over.plus_multiple(&y, 1, &term)?;
    }
    if w.start() < 0 {
        return Ok(vec![ramified(over, q, place, &w, &y)?]);
    }

    // No pole is left, so w is a constant plus a series r that vanishes. The sum r − r^q + r^(q²) −
    // … solves the equation for r, and each root of the equation for the constant gives a place.
    let constant = over.coefficient(&w, 0)?;
    let negated: Vec<u16> = constant.iter().map(|&c| work.field().neg(c)).collect();
    let (mut rest, mut sign) = (over.plus_term(&w, &negated, 0)?, 1);
    while rest.start() < over.end(&w) {
        y = over.plus_multiple(&y, sign, &rest)?;
        (rest, sign) = (over.raised(&rest, signed_q)?, work.field().neg(sign));
    }
    let mut in_y = place.field.lift(&[&[0, 1], &vec![0; q - 2][..], &[1]].concat(), 1);
    in_y[..negated.len()].copy_from_slice(&negated);
    let mut places = Vec::new();
    for (field, root) in roots(over, &in_y)? {
        let lifted = |series: &Series| series.lifted(&place.field, &field);
        let mut variables: Vec<Series> = place.variables.iter().map(lifted).collect();
        variables.push(Over { work, field: &field }.plus_term(&lifted(&y), &root, 0)?);
        places.push(Expansion { u: lifted(&place.u), variables, field });
    }
    Ok(places)
}

/// The one place above `place`, when (y − `shift`)^q + (y − `shift`) = w and w has a simple pole.
/// Its parameter is s = 1/(y − `shift`). The function 1/w is a parameter of the place below, and
/// equals s^q/(1 + s^(q−1)), so each series is written in powers of 1/w and that quotient is put
/// in.
fn ramified(
    over: Over,
    q: usize,
    place: &Expansion,
    w: &Series,
    shift: &Series,
) -> Result<Expansion, Halt> {
    assert_eq!(w.start(), -1, "the tower's different exponents are all 2(q − 1)");
    let count = q * over.known(w);
    let bottom = over.plus_term(&over.power_of_t(0, count)?, &[1], q as i64 - 1)?;
    let below = over.divided(&over.power_of_t(q as i64, count)?, &bottom)?;
    let all = [&place.variables[..], &[shift.clone(), place.u.clone()]].concat();
    let mut variables = in_powers_of_u(over, &over.raised(w, -1)?, &all)?;
    for series in &mut variables {
        let sum = substituted(over, q, series.terms())?;
        *series = over.times(&sum, &over.raised(&below, series.start())?)?;
    }
    let u = variables.pop().expect("it was added last");
    let last = variables.len() - 1;
    variables[last] = over.plus_term(&variables[last], &[1], -1)?;
    Ok(Expansion { field: place.field.clone(), u, variables })
}

/// The power series with these coefficients, at s^q/(1 + z) for z = s^(q−1). This is Horner's rule,
/// in which dividing by 1 + z is multiplying by (1 − z)(1 + z²)(1 + z⁴)….
fn substituted(over: Over, q: usize, coefficients: &[u16]) -> Result<Series, Halt> {
    let d = over.field.degree();
    let (mut sum, mut previous) = (over.work.zeros(q * coefficients.len())?, Vec::new());
    // The sum so far is the end of the vector. Starting it q terms earlier multiplies it by s^q.
    for (index, coefficient) in coefficients.chunks(d).enumerate().rev() {
        let (new, old) = sum[index * q * d..].split_at_mut(q * d);
        let (mut step, mut sign) = ((q - 1) * d, over.work.field().neg(1));
        while step < old.len() {
            previous.clear();
            previous.extend_from_slice(&old[..old.len() - step]);
            over.work.add_multiple(&mut old[step..], sign, &previous)?;
            (step, sign) = (2 * step, 1);
        }
        new[..d].copy_from_slice(coefficient);
    }
    Ok(over.series(0, sum))
}
