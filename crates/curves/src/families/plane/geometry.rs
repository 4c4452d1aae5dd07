//! A plane equation f(x, y) = 0 as a cover of the line of x: its fibres, and which are special.
//!
//! The powers of y are a basis of the functions on a fibre unless y has a pole there or the curve a
//! singular point. So the special fibres are infinity, the zeros of f's leading coefficient in y,
//! and those where f and both its derivatives have a common zero.

use alloc::{boxed::Box, format, sync::Arc, vec, vec::Vec};

use agcodes_poly::{Bivariate, Extension, Halt, Over, Polynomials, Work, trimmed};

use super::branches::{Branch, Chart};
use crate::{
    BuildError,
    error::BuildErrorInternals,
    expression::Multivariate,
    function_field::{
        FunctionField, MAX_GENUS, MAX_RANK, MAX_WORK, Reducible,
        by_base::ByBase,
        cover::{Cover, Equations, Variable},
        fibre::{Base, Expansion, Fibre, PlaceAbove, roots, with_enough_terms},
        refusal,
    },
};

/// The largest degree in x of an equation, and in either variable of a divisor's function.
const MAX_DEGREE: usize = 1024;

/// A plane equation.
pub(super) struct Plane {
    pub polynomial: Bivariate,
    /// Whether the equation has no y, and so covers the line of y instead. Then `polynomial` and
    /// all series have the user's x and y exchanged.
    is_transposed: bool,
}

/// A plane equation with the function field of its curve.
pub(super) struct PlaneField {
    pub plane: Arc<Plane>,
    pub field: Arc<FunctionField>,
}

/// One place of a fibre, and the value of y there; `None` is infinity.
struct PlanePlace {
    branch: Branch,
    ramification: usize,
    y: Option<Vec<u16>>,
}

impl PlaneField {
    /// Works out the function field of an equation, or refuses an equation that is not a curve's.
    /// Errors quote it as `text`.
    pub fn new(work: &Work, equation: &Multivariate, text: &str) -> Result<Self, BuildError> {
        let refuse = |reason: &str| {
            let expected = format!("an absolutely irreducible equation, but {reason}");
            Err(BuildError::invalid("equation", text, expected))
        };
        let degree =
            |variable: usize| equation.keys().map(|term| term[variable]).max().unwrap_or(0);
        let is_transposed = degree(1) == 0;
        let rank = degree(usize::from(!is_transposed));
        if rank == 0 {
            return refuse("this one has no term in x or y");
        }
        BuildError::limit("the equation's degree in y", Some(degree(1)), MAX_RANK)?;
        BuildError::limit(
            "the equation's degree in x",
            Some(degree(0)),
            if is_transposed { MAX_RANK } else { MAX_DEGREE },
        )?;
        let mut plane = Plane { polynomial: Vec::new(), is_transposed };
        plane.polynomial = plane.dense(equation)?;

        let finite = match plane.special_bases(work).map_err(refusal)? {
            Ok(bases) => bases,
            Err(reason) => return refuse(reason),
        };
        let plane = Arc::new(plane);
        let cover = Cover::new(work, plane.clone(), &finite).map_err(refusal)?;
        match FunctionField::new(cover, work).map_err(refusal)? {
            Ok(field) => {
                BuildError::limit("the genus", Some(field.genus), MAX_GENUS)?;
                Ok(Self { plane, field: Arc::new(field) })
            }
            Err(Reducible::OverItsField) => refuse(REDUCIBLE),
            Err(Reducible::OverAnExtension(degree)) => refuse(&format!(
                "this one splits into {degree} conjugate factors over GF({}^{degree})",
                work.field().order()
            )),
        }
    }
}

impl Plane {
    /// A polynomial in the user's x and y, as one in the cover's y with coefficients in its x.
    pub fn dense(&self, polynomial: &Multivariate) -> Result<Bivariate, BuildError> {
        let mut dense = Bivariate::new();
        for (exponents, &c) in polynomial {
            BuildError::limit(
                "the degree of a function",
                exponents.iter().copied().max(),
                MAX_DEGREE,
            )?;
            let [i, j] = self.oriented([exponents[0], exponents[1]]);
            dense.resize(dense.len().max(j + 1), Vec::new());
            let row = &mut dense[j];
            row.resize(row.len().max(i + 1), 0);
            row[i] = c;
        }
        Ok(dense)
    }

    /// Takes a pair from the order of the user's x and y to that of the cover's, or back.
    pub fn oriented<T>(&self, [x, y]: [T; 2]) -> [T; 2] {
        if self.is_transposed { [y, x] } else { [x, y] }
    }

    /// The finite special fibres, or why the equation is not a curve's. A repeated factor must be
    /// caught here, since blowing it up would never end.
    fn special_bases(&self, work: &Work) -> Result<Result<Vec<Base>, &'static str>, Halt> {
        let (f, over) = (&self.polynomial, Over { work, field: &Extension::default() });
        let content = f.iter().try_fold(Vec::new(), |content, c| over.gcd(content, c.clone()))?;
        if content.len() > 1 {
            return Ok(Err("this one is reducible: it has a factor in x alone"));
        }
        let [in_x, in_y] = derivatives(work, f);
        // Euclid's algorithm in y ends in a factor common to the two, or else in a polynomial in x
        // that is 0 below their common zeros. An irreducible equation shares no factor with a
        // derivative, unless that derivative is 0, as the one in y is for an equation in y^p.
        let has_y = |remainder: &Bivariate| remainder.len() > 1;
        let remainder = work.eliminate_y(f, &in_y)?;
        if has_y(&remainder) && has_y(&work.eliminate_y(&remainder, &in_x)?) {
            return Ok(Err("this one has a repeated factor"));
        }
        if has_y(&remainder) && !in_y.is_empty() {
            return Ok(Err(REDUCIBLE));
        }
        // A common factor rules out no fibre, and so counts as the polynomial 0.
        let below = |remainder: Bivariate| {
            if let [only] = &remainder[..] { only.clone() } else { Vec::new() }
        };
        let mut suspects = below(remainder);
        if suspects.len() != 1 {
            suspects = over.gcd(suspects, below(work.eliminate_y(f, &in_x)?))?;
        }
        let mut bases: Vec<Base> =
            over.factors(&f[f.len() - 1])?.into_iter().map(Base::Finite).collect();
        for base in over.factors(&suspects)?.into_iter().map(Base::Finite) {
            // The two derivatives may vanish at different points of the fibre, so look for a common
            // one.
            let (field, root) = base.root(work)?;
            let over = Over { work, field: &field };
            let mut common = Vec::new();
            for polynomial in [f, &in_x, &in_y] {
                common = over.gcd(
                    common,
                    chart_at(work, polynomial, &field, root.as_deref())?.on_axis(work)?,
                )?;
            }
            if common.len() > field.degree() && !bases.contains(&base) {
                bases.push(base);
            }
        }
        Ok(Ok(bases))
    }
}

impl Equations for Plane {
    fn variables(&self) -> Vec<Variable> {
        let [x, y] = self.oriented([("x", 0), ("y", 1)]);
        let variable = |(name, coordinate): (&str, usize), degree| Variable {
            name: name.into(),
            coordinate,
            degree,
        };
        vec![variable(x, 1), variable(y, self.polynomial.len() - 1)]
    }

    /// The places are in the order of their value of y with infinity last, and then by their
    /// tangents.
    fn fibre(&self, work: &Work, base: &Base) -> Result<Fibre, Halt> {
        let (field, root) = base.root(work)?;
        let chart = chart_at(work, &self.polynomial, &field, root.as_deref())?;
        let in_y = chart.on_axis(work)?;
        let rank = self.polynomial.len() - 1;
        let mut centres = Vec::new();
        for (field, y) in roots(Over { work, field: &field }, &in_y)? {
            centres.push((chart.moved(work, &field, &y)?, Some(y)));
        }
        // If the degree in y drops on this fibre, y has a pole there. Its chart has v = 1/y.
        if in_y.len() <= rank * field.degree() {
            centres.push((chart.mapped(work, &|[i, j]| [i, rank - j])?, None));
        }

        let (mut places, mut branches) = (Vec::new(), Vec::new());
        for (chart, y) in centres {
            let is_affine = root.is_some() && y.is_some();
            let is_smooth = is_affine && chart.multiplicity() == 1;
            let first = |value: &Option<Vec<u16>>| value.as_ref().map(|value| value[0]);
            let centre = (chart.field.degree() == 1)
                .then(|| self.oriented([first(&root), first(&y)]).to_vec());
            for branch in chart.branches(work)? {
                let e = with_enough_terms(2, |count| branch.expand(work, count)?[0].order())?;
                let degree = branch.field().degree();
                places.push(PlaceAbove {
                    degree,
                    ramification: e as usize,
                    centre: centre.clone(),
                    is_affine,
                    is_smooth,
                });
                branches.push(PlanePlace { branch, ramification: e as usize, y: y.clone() });
            }
        }
        debug_assert_eq!(
            places.iter().map(|place| place.degree * place.ramification).sum::<usize>(),
            rank * base.degree(),
            "the places fill the fibre"
        );
        let x = root.clone();
        let expand = move |work: &Work, wanted: &[(usize, usize)]| {
            let mut expansions = Vec::new();
            for &(place, precision) in wanted {
                expansions.push(branches[place].expand(work, x.as_deref(), precision)?);
            }
            Ok(expansions)
        };
        Ok(Fibre { field, root, places, expand: Box::new(expand) })
    }

    /// A user may type any equation and any divisor, so the work needs a limit.
    fn work_limit(&self) -> u64 {
        MAX_WORK
    }

    /// The last point is Q if it is the only place at infinity.
    fn has_q(&self, special: &ByBase<Arc<Fibre>>) -> bool {
        let degree_at_infinity = |fibre: &Fibre| -> usize {
            fibre.places.iter().filter(|place| !place.is_affine).map(|place| place.degree).sum()
        };
        special.iter().map(|(_, fibre)| degree_at_infinity(fibre)).sum::<usize>() == 1
    }

    /// A plane curve lists all its rational places.
    fn unlisted_places(&self, _: &ByBase<Arc<Fibre>>) -> usize {
        0
    }
}

const REDUCIBLE: &str = "this one is reducible";

impl PlanePlace {
    /// The place's series, to about `precision` powers of u. `x` is the root of the fibre's base.
    fn expand(&self, work: &Work, x: Option<&[u16]>, precision: usize) -> Result<Expansion, Halt> {
        let over = Over { work, field: self.branch.field() };
        let [u, v] = self.branch.expand(work, (precision + 1) * self.ramification)?;
        // The chart has u = x − x₀ or 1/x, and likewise v for y.
        let undo = |local, centre: Option<&[u16]>| match centre {
            Some(value) => over.plus_term(local, value, 0),
            None => over.raised(local, -1),
        };
        let variables = vec![undo(&u, x)?, undo(&v, self.y.as_deref())?];
        Ok(Expansion { field: over.field.clone(), u, variables })
    }
}

/// Rewrites a polynomial in v = y and u = x − `root`, or u = 1/x if there is no root.
fn chart_at(
    work: &Work,
    polynomial: &Bivariate,
    field: &Extension,
    root: Option<&[u16]>,
) -> Result<Chart, Halt> {
    let chart = Chart::new(polynomial);
    match root {
        Some(root) => chart.transposed(work)?.moved(work, field, root)?.transposed(work),
        None => {
            let length = polynomial.iter().map(Vec::len).max().unwrap_or(0);
            chart.mapped(work, &|[i, j]| [length - 1 - i, j])
        }
    }
}

/// The polynomial's partial derivatives in x and in y.
fn derivatives(work: &Work, polynomial: &Bivariate) -> [Bivariate; 2] {
    let field = work.field();
    let in_x = polynomial.iter().map(|row| Polynomials(work.kernels()).derivative(row)).collect();
    let times = |(j, row): (usize, &Vec<u16>)| {
        trimmed(row.iter().map(|&c| field.mul(c, (j % field.characteristic()) as u16)).collect())
    };
    let in_y = polynomial.iter().enumerate().skip(1).map(times).collect();
    [in_x, in_y].map(|mut rows: Bivariate| {
        rows.truncate(rows.iter().rposition(|row| !row.is_empty()).map_or(0, |j| j + 1));
        rows
    })
}
