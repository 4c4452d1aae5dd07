//! Smooth C_ab curves: y^a + … = x^b + … with a and b coprime, and every other term x^i·y^j below
//! those two in the weight a·i + b·j. Then x and y have the pole orders a and b at the one point at
//! infinity, and their monomials are a basis of L(∞Q).
//!
//! The evaluation encoding of these curves uses those monomials, so **which equations count as such
//! may never change**.

use alloc::{string::String, vec, vec::Vec};

use agcodes_gf::kernels::Kernels;
use agcodes_poly::Bivariate;
use agcodes_semigroups::Place;

use super::{points, reading::PlaneTerm, smoothness};
use crate::{BuildError, Point, generators::*, model::*, point::PointInternals};

/// The largest a·b, which admits the Hermitian curve over GF(1024).
const MAX_WEIGHT: usize = 1200;

/// The degrees a in y and b in x, if the equation is that of a smooth C_ab curve.
pub(super) fn degrees(kernels: &Kernels<u16>, terms: &[PlaneTerm]) -> Option<(usize, usize)> {
    let a = terms.iter().filter(|term| term.0 == 0).map(|term| term.1).max().unwrap_or(0);
    let b = terms.iter().filter(|term| term.1 == 0).map(|term| term.0).max().unwrap_or(0);
    let is_one = (1..=MAX_WEIGHT).contains(&a.checked_mul(b)?)
        && !(2..=a).any(|d| a.is_multiple_of(d) && b.is_multiple_of(d))
        && !terms.iter().any(|&(i, j, _)| i > 0 && j > 0 && a * i + b * j >= a * b)
        && smoothness::is_smooth(kernels, terms, a, b);
    is_one.then_some((a, b))
}

/// The model of a smooth C_ab curve, with x and y as its generators.
pub(super) fn model(
    kernels: &Kernels<u16>,
    terms: &[PlaneTerm],
    (a, b): (usize, usize),
    (name, equation): (String, String),
) -> Result<Model, BuildError> {
    let field = kernels.field();
    points::check_search(field.order(), a)?;
    let mut polynomial: Bivariate = vec![vec![0; b + 1]; a + 1];
    terms.iter().for_each(|&(i, j, c)| polynomial[j][i] = c);
    let xs: Vec<u16> = field.elements().collect();
    let affine = points::solutions(kernels, &polynomial, &xs);
    check_size(Some(affine.len()), a.min(b))?;
    let infinity = Point::at_infinity(Place::Q, if a <= b { &[0, 1, 0] } else { &[1, 0, 0] });
    let points: Vec<Point> =
        affine.iter().map(|point| Point::affine(point)).chain([infinity]).collect();
    let generators = vec![
        Generator::coordinate("x", pole_at_q(a), &points, 0),
        Generator::coordinate("y", pole_at_q(b), &points, 1),
    ];
    Ok(Model {
        plane_degree: (a.abs_diff(b) <= 1).then_some(a.max(b)),
        ..Model::one_point(name, equation, field.clone(), points, generators)
    })
}
