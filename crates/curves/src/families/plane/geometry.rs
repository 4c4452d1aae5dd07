//! A plane equation f(x, y) = 0 as a cover of the line of x: its fibres, and which are special.
//!
//! The powers of y are a basis of the functions on a fibre unless y has a pole there or the curve a
//! singular point. So the special fibres are infinity, the zeros of f's leading coefficient in y,
//! and those where f and both its derivatives have a common zero.

use alloc::{boxed::Box, collections::BTreeMap, format, string::String, sync::Arc, vec, vec::Vec};

use agcodes_poly::{Bivariate, Extension, Halt, Over, Polynomials, Work, trimmed};

use super::{
    Multivariate,
    branches::{Branch, Chart},
};
use crate::{
    BuildError, Point,
    function_field::{
        self, Address, Calculation, Cover, FunctionField, MAX_GENUS, MAX_RANK, Reducible,
        fibre::{Base, Expansion, Fibre, PlaceAbove, roots, with_enough_terms},
        refusal,
    },
    internal::BuildErrorInternals,
};

/// The largest degree in x of an equation, and in either variable of a divisor's function.
const MAX_DEGREE: usize = 1024;

pub(crate) struct Plane {
    pub polynomial: Bivariate,
    /// An equation without y covers the line of y instead. Its x and y change places on the way in
    /// and on the way out.
    pub is_transposed: bool,
}

/// One place of a fibre, and the value of y there; `None` is infinity.
struct Sheet {
    branch: Branch,
    y: Option<Vec<u16>>,
}

impl Plane {
    /// The function field of an equation, which `text` spells. It refuses one that is no curve.
    pub fn function_field(
        work: &Work,
        equation: &Multivariate,
        text: &str,
    ) -> Result<FunctionField, BuildError> {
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
        let mut plane = Self { polynomial: Vec::new(), is_transposed };
        plane.polynomial = plane.dense(equation)?;

        let finite = match plane.special_bases(work).map_err(refusal)? {
            Ok(bases) => bases,
            Err(reason) => return refuse(reason),
        };
        let mut special = BTreeMap::new();
        for base in finite.into_iter().chain([Base::Infinity]) {
            let fibre = plane.fibre(work, &base).map_err(refusal)?;
            special.insert(base, Arc::new(fibre));
        }
        let variables =
            if is_transposed { ["y", "x"] } else { ["x", "y"] }.map(String::from).into();
        let cover = Cover {
            kernels: work.kernels().clone(),
            variables,
            radix: rank,
            special,
            plane: Some(plane),
        };
        match FunctionField::new(cover, work).map_err(refusal)? {
            Ok(field) => {
                BuildError::limit("the genus", Some(field.genus), MAX_GENUS).map(|_| field)
            }
            Err(Reducible::OverItsField) => refuse(REDUCIBLE),
            Err(Reducible::OverAnExtension(degree)) => refuse(&format!(
                "this one splits into {degree} conjugate factors over GF({}^{degree})",
                work.field().order()
            )),
        }
    }

    /// A polynomial in the user's x and y, by its powers of the cover's y.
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

    /// From the user's x and y to the cover's, or back.
    pub fn oriented<T>(&self, [x, y]: [T; 2]) -> [T; 2] {
        if self.is_transposed { [y, x] } else { [x, y] }
    }

    /// The finite special fibres, or why the equation is no curve. A repeated factor must be caught
    /// here, since blowing it up would never end.
    fn special_bases(&self, work: &Work) -> Result<Result<Vec<Base>, &'static str>, Halt> {
        let (f, over) = (&self.polynomial, Over { work, field: &Extension::default() });
        let content = f.iter().try_fold(Vec::new(), |content, c| over.gcd(content, c.clone()))?;
        if content.len() > 1 {
            return Ok(Err("this one is reducible: it has a factor in x alone"));
        }
        let [in_x, in_y] = derivatives(work, f);
        // Euclid's algorithm in y ends in a factor common to the two, or else in a polynomial in x
        // that is 0 below their common zeros. An irreducible equation shares no factor with a
        // derivative, unless that is 0, as the one in y is for an equation in y^p.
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
            // Each derivative may vanish at another point of the fibre.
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

    /// The places over `base`, by their value of y with infinity last, and then by their tangents.
    pub fn fibre(&self, work: &Work, base: &Base) -> Result<Fibre, Halt> {
        let (field, root) = base.root(work)?;
        let chart = chart_at(work, &self.polynomial, &field, root.as_deref())?;
        let in_y = chart.on_axis(work)?;
        let rank = self.polynomial.len() - 1;
        let mut centres = Vec::new();
        for (field, y) in roots(Over { work, field: &field }, &in_y)? {
            centres.push((chart.moved(work, &field, &y)?, Some(y)));
        }
        if in_y.len() <= rank * field.degree() {
            centres.push((chart.mapped(work, |[i, j]| [i, rank - j])?, None));
        }

        let (mut places, mut sheets) = (Vec::new(), Vec::new());
        for (chart, y) in centres {
            let is_affine = root.is_some() && y.is_some();
            let is_smooth = is_affine && chart.multiplicity() == 1;
            let first = |value: &Option<Vec<u16>>| value.as_ref().map(|value| value[0]);
            let centre =
                (chart.field.degree() == 1).then(|| self.oriented([first(&root), first(&y)]));
            for branch in chart.branches(work)? {
                let e = with_enough_terms(2, |count| branch.expand(work, count)?[0].order())?;
                let degree = branch.field().degree();
                places.push(PlaceAbove {
                    degree,
                    ramification: e as usize,
                    centre,
                    is_affine,
                    is_smooth,
                });
                sheets.push(Sheet { branch, y: y.clone() });
            }
        }
        debug_assert_eq!(
            places.iter().map(|place| place.degree * place.ramification).sum::<usize>(),
            rank * base.degree(),
            "the places fill the fibre"
        );
        let (x, shapes) = (root.clone(), places.clone());
        let expand = move |work: &Work, wanted: &[(usize, usize)]| {
            let each = |&(place, levels): &(usize, usize)| {
                sheets[place].expand(work, x.as_deref(), (levels + 1) * shapes[place].ramification)
            };
            wanted.iter().map(each).collect()
        };
        Ok(Fibre { field, root, places, expand: Box::new(expand) })
    }
}

const REDUCIBLE: &str = "this one is reducible";

impl Sheet {
    fn expand(&self, work: &Work, x: Option<&[u16]>, count: usize) -> Result<Expansion, Halt> {
        let over = Over { work, field: self.branch.field() };
        let [u, v] = self.branch.expand(work, count)?;
        let undo = |local, centre: Option<&[u16]>| match centre {
            Some(value) => over.plus_term(local, value, 0),
            None => over.raised(local, -1),
        };
        let variables = vec![undo(&u, x)?, undo(&v, self.y.as_deref())?];
        Ok(Expansion { field: over.field.clone(), u, variables })
    }
}

/// The polynomial in u = x − `root`, or in u = 1/x, and v = y.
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
            chart.mapped(work, |[i, j]| [length - 1 - i, j])
        }
    }
}

/// In x and in y.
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

impl Cover {
    /// The value at a point of the variable whose line is covered; `None` is infinity.
    pub(crate) fn x_of(&self, point: &Point) -> Option<u16> {
        point.centre()[usize::from(self.plane.as_ref().is_some_and(|plane| plane.is_transposed))]
    }
}

impl Calculation<'_> {
    /// Where a rational point is in its fibre.
    pub(crate) fn address(&mut self, point: &Point) -> Result<Address, Halt> {
        let base = Base::at(self.work.field(), self.cover.x_of(point));
        let fibre = self.fibre(&base)?;
        let is_there =
            |place: &PlaceAbove| place.degree == 1 && place.centre == Some(point.centre());
        let mut there = (0..fibre.places.len()).filter(|&index| is_there(&fibre.places[index]));
        Ok((base, there.nth(point.branch()).expect("every point is a place of its fibre")))
    }
}

/// Reads a built-in curve's equation again, for the divisors that its monomials cannot serve.
pub(crate) fn of_equation(
    field: &agcodes_gf::Field,
    text: &str,
) -> Option<Result<FunctionField, BuildError>> {
    let equation = super::parse_polynomial(field, &["x", "y"], text).ok()?;
    let kernels = function_field::kernels(field);
    Some(kernels.and_then(|kernels| {
        Plane::function_field(&function_field::allowance(&kernels), &equation, text)
    }))
}
