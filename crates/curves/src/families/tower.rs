//! Garcia and Stichtenoth's tower over GF(q²), in which x_(i+1)^q + x_(i+1) = x_i^q/(x_i^(q−1) + 1).
//!
//! Its spaces L(mQ) have no known basis of monomials, so they are [computed](crate::function_field).
//! The monomials are those in x₂, x₃, … with exponents below q. The special fibres of x₁ are
//! infinity and the q roots of x^q + x, and every other rational one splits completely.
//!
//! Source: Garcia and Stichtenoth, *On the asymptotic behaviour of some towers of function fields
//! over finite fields*.

use alloc::{boxed::Box, collections::BTreeMap, format, string::String, sync::Arc, vec, vec::Vec};

use agcodes_gf::Field;
use agcodes_poly::{Extension, Halt, Over, Series, Work};
use agcodes_semigroups::Place;

use super::CurveFamily;
use crate::{
    BuildError, Curve, Point,
    function_field::{
        self, Cover, FunctionField, MAX_GENUS, MAX_RANK,
        digits::in_digits,
        fibre::{Base, Expansion, Fibre, PlaceAbove, roots, with_enough_terms},
        refusal,
    },
    internal::{BuildErrorInternals, PointInternals},
    model::*,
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
        let work = Work::new(&kernels, u64::MAX);
        let with_trace = preimages(&field, |y| field.add(field.pow(y, q as u64), y));
        let mut special = BTreeMap::new();
        for x in with_trace[0].iter().copied().map(Some).chain([None]) {
            let fibre = fibre(&work, (q, level), x).map_err(refusal)?;
            special.insert(Base::at(&field, x), Arc::new(fibre));
        }
        let variables = (1..=level).map(|i| format!("x{i}")).collect();
        let cover = Cover { kernels, variables, radix: q, special, plane: None };
        let Ok(function_field) = FunctionField::new(cover, &work).map_err(refusal)? else {
            unreachable!("Q is totally ramified, so the tower is a curve")
        };
        debug_assert_eq!(function_field.genus, genus);

        let name = format!("tower:q={q},level={level}");
        let points = split_points(&field, (q, level), &with_trace);
        Self::computed((name, equations(q, level)), points, function_field, &work).map(Self::new)
    }
}

fn equations(q: usize, level: usize) -> String {
    let power = |i: usize, e: usize| if e == 1 { format!("x{i}") } else { format!("x{i}^{e}") };
    let step = |i| format!("x{0}^{q}+x{0}=x{i}^{q}/({1}+1)", i + 1, power(i, q - 1));
    (1..level).map(step).collect::<Vec<_>>().join("; ")
}

/// `with_trace[w]` lists the solutions of y^q + y = w.
fn split_points(field: &Field, (q, level): (usize, usize), with_trace: &[Vec<u16>]) -> Vec<Point> {
    let starts = field.elements().filter(|x| !with_trace[0].contains(x));
    let mut points: Vec<Vec<u16>> = starts.map(|x| vec![x]).collect();
    for _ in 1..level {
        let above = |point: Vec<u16>| {
            let x = point[point.len() - 1];
            let w = field.div(field.pow(x, q as u64), field.add(field.pow(x, q as u64 - 1), 1));
            with_trace[usize::from(w.unwrap_or(0))]
                .iter()
                .map(move |&y| [&point[..], &[y]].concat())
        };
        points = points.into_iter().flat_map(above).collect();
    }
    points.iter().map(|point| Point::affine(point)).chain([place_q(level)]).collect()
}

/// x₁ has the highest pole there.
fn place_q(level: usize) -> Point {
    Point::at_infinity(Place::Q, &[vec![1], vec![0; level]].concat())
}

/// The places where x₁ has this value; `None` is infinity.
fn fibre(work: &Work, (q, level): (usize, usize), x: Option<u16>) -> Result<Fibre, Halt> {
    let expand_all = move |work: &Work, levels: usize| {
        let field = Extension::default();
        let over = Over { work, field: &field };
        let u = over.power_of_t(1, levels + 1)?;
        let first = x.map_or_else(|| over.raised(&u, -1), |x| over.plus_term(&u, &[x], 0))?;
        let mut places = vec![Expansion { field, u, variables: vec![first] }];
        for _ in 1..level {
            let above = places.iter().map(|place| places_above(work, q, place));
            places = above.collect::<Result<Vec<_>, _>>()?.concat();
        }
        Ok(places)
    };
    let describe = |place: &Expansion| {
        let (degree, ramification) = (place.field.degree(), place.u.order()? as usize);
        // Only Q is ever looked up.
        let centre = x.is_none().then(|| place_q(level).centre());
        Ok(PlaceAbove { degree, ramification, centre, ..PlaceAbove::default() })
    };
    let places =
        with_enough_terms(2, |levels| expand_all(work, levels)?.iter().map(describe).collect())?;
    let expand = move |work: &Work, wanted: &[(usize, usize)]| {
        let all = expand_all(work, wanted.iter().map(|&(_, levels)| levels).max().unwrap_or(0))?;
        Ok(wanted.iter().map(|&(place, _)| all[place].clone()).collect())
    };
    Ok(Fibre {
        field: Extension::default(),
        root: x.map(|x| vec![x]),
        places,
        expand: Box::new(expand),
    })
}

/// Solves y^q + y = w at one place, for the w of its last variable.
fn places_above(work: &Work, q: usize, place: &Expansion) -> Result<Vec<Expansion>, Halt> {
    let over = Over { work, field: &place.field };
    let (minus, signed_q) = (work.field().neg(1), q as i64);
    let x = &place.variables[place.variables.len() - 1];
    let power = over.raised(x, signed_q - 1)?;
    let mut w = over.divided(&over.times(&power, x)?, &over.plus_term(&power, &[1], 0)?)?;

    // A pole of w whose order q divides is that of some term^q + term, which y takes up.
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

    // With no pole left, y takes r − r^q + r^(q²) − … for the part r of w that vanishes.
    let constant = over.coefficient(&w, 0)?;
    let negated: Vec<u16> = constant.iter().map(|&c| work.field().neg(c)).collect();
    let (mut rest, mut sign) = (over.plus_term(&w, &negated, 0)?, 1);
    while rest.start() < over.end(&w) {
        y = over.plus_multiple(&y, sign, &rest)?;
        (rest, sign) = (over.raised(&rest, signed_q)?, work.field().neg(sign));
    }
    let mut in_y = place.field.lift(&[&[0, 1], &vec![0; q - 2][..], &[1]].concat(), 1);
    in_y[..negated.len()].copy_from_slice(&negated);
    let with_root = |(field, root): (Extension, Vec<u16>)| {
        let lifted = |series: &Series| series.lifted(&place.field, &field);
        let y = Over { work, field: &field }.plus_term(&lifted(&y), &root, 0)?;
        let variables = place.variables.iter().map(lifted).chain([y]).collect();
        Ok(Expansion { u: lifted(&place.u), variables, field })
    };
    roots(over, &in_y)?.into_iter().map(with_root).collect()
}

/// The one place above, where (y − `shift`)^q + (y − `shift`) = w has a simple pole. Its parameter
/// is s = 1/(y − `shift`), and the parameter 1/w below is s^q/(1 + s^(q−1)).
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
    let substitute = |digits: &Series| {
        let sum = substituted(over, q, digits.terms())?;
        over.times(&sum, &over.raised(&below, digits.start())?)
    };
    let all = [&place.variables[..], &[shift.clone(), place.u.clone()]].concat();
    let digits = in_digits(over, &over.raised(w, -1)?, &all)?;
    let mut variables = digits.iter().map(substitute).collect::<Result<Vec<_>, _>>()?;
    let u = variables.pop().expect("it was added last");
    let last = variables.len() - 1;
    variables[last] = over.plus_term(&variables[last], &[1], -1)?;
    Ok(Expansion { field: place.field.clone(), u, variables })
}

/// The power series with these coefficients, at s^q/(1 + z) for z = s^(q−1). This is Horner's rule,
/// in which dividing by 1 + z is multiplying by (1 − z)(1 + z²)(1 + z⁴)….
fn substituted(over: Over, q: usize, coefficients: &[u16]) -> Result<Series, Halt> {
    let d = over.field.degree();
    let (mut sum, mut spare) = (over.work.zeros(q * coefficients.len())?, Vec::new());
    // The sum so far is the end of the vector. Starting it q terms earlier multiplies it by s^q.
    for (index, coefficient) in coefficients.chunks(d).enumerate().rev() {
        let (new, old) = sum[index * q * d..].split_at_mut(q * d);
        let (mut step, mut sign) = ((q - 1) * d, over.work.field().neg(1));
        while step < old.len() {
            spare.clear();
            spare.extend_from_slice(&old[..old.len() - step]);
            over.work.add_multiple(&mut old[step..], sign, &spare)?;
            (step, sign) = (2 * step, 1);
        }
        new[..d].copy_from_slice(coefficient);
    }
    Ok(over.series(0, sum))
}
