//! Norm-trace curves, N(x) = Tr(y) from GF(q^r) to GF(q); r = 2 is the Hermitian curve.
//!
//! With u = (q^r − 1)/(q − 1), y has divisor u(P − Q), and x has a simple zero at P.

use alloc::{format, string::String, vec, vec::Vec};

use super::{family::CurveFamily, plane};
use crate::{BuildError, Curve, generators::*, model::*, proposers};

pub(super) const HERMITIAN: CurveFamily = CurveFamily {
    name: "hermitian",
    build: |name| Curve::hermitian(name.required("q")?),
    examples: &["q=2", "q=3", "q=4"],
};

pub(super) const FAMILY: CurveFamily = CurveFamily {
    name: "norm-trace",
    build: |name| Curve::norm_trace(name.required("q")?, name.required("r")?),
    examples: &["q=2,r=3"],
};

impl Curve {
    /// The Hermitian curve y^q + y = x^(q+1) over GF(q²), with q³ affine points.
    pub fn hermitian(q: usize) -> Result<Self, BuildError> {
        norm_trace(format!("hermitian:q={q}"), q, 2)
    }

    /// The norm-trace curve over GF(q^r), with q^(2r−1) affine points.
    pub fn norm_trace(q: usize, r: usize) -> Result<Self, BuildError> {
        norm_trace(format!("norm-trace:q={q},r={r}"), q, r)
    }
}

fn norm_trace(name: String, q: usize, r: usize) -> Result<Curve, BuildError> {
    let field = extension_field(q, r)?;
    let u = (field.order() - 1) / (q - 1);
    let s = field.order() / q;
    check_size(field.order().checked_mul(s), s)?;
    let trace = |y| field.trace(y, q).unwrap_or(0);
    let points = name_origin(separated_points(&field, &trace, &|x| field.pow(x, u as u64)));
    let generators = vec![
        Generator::coordinate("x", orders(1, s), &points, 0),
        Generator::coordinate("y", orders(u, u), &points, 1),
    ];
    let conjugates: Vec<usize> = (0..r as u32).rev().map(|i| q.pow(i)).collect();
    let powers_of_x = (0..u as i64).map(|i| vec![i, 0]).collect();
    Ok(plane::with_any_divisor(Model {
        name,
        equation: format!("{}=x^{u}", sum_of_powers('y', &conjugates)),
        genus: (u - 1) * (s - 1) / 2,
        spaces: Spaces::monomials(proposers::two_point(&generators, powers_of_x, 1), generators),
        classes: ClassGroup::two_point(u),
        plane_degree: (r == 2).then_some(u),
        field,
        points,
    }))
}
