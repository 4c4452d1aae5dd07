//! The rational places of a plane curve.

use alloc::{vec, vec::Vec};

use agcodes_gf::{kernels::Kernels, sorting::sort_by};
use agcodes_poly::{Bivariate, Halt, Polynomials, Work, trimmed};

use super::geometry::Plane;
use crate::{
    BuildError, Point,
    error::BuildErrorInternals,
    function_field::{
        cover::Cover,
        fibre::{Base, Expansion},
    },
    point::{Label, PointInternals},
};

/// The largest field size times the squared degree in y, which bounds the work of the search.
const MAX_SEARCH: usize = 1 << 23;

/// Refuses an equation whose points would take too long to find.
pub(super) fn check_search(field_size: usize, degree_in_y: usize) -> Result<(), BuildError> {
    let search =
        degree_in_y.checked_mul(degree_in_y).and_then(|square| square.checked_mul(field_size));
    BuildError::limit("the field's size times the squared degree in y", search, MAX_SEARCH)
        .map(drop)
}

/// The solutions (x, y) of an equation for these values of x. Its leading coefficient in y must not
/// be 0 at any of them.
pub(super) fn solutions(
    kernels: &Kernels<u16>,
    polynomial: &Bivariate,
    xs: &[u16],
) -> Vec<[u16; 2]> {
    let mut coefficients = vec![vec![0; xs.len()]; polynomial.len()];
    let mut power = vec![1; xs.len()];
    for i in 0..polynomial.iter().map(Vec::len).max().unwrap_or(0) {
        for (values, row) in coefficients.iter_mut().zip(polynomial) {
            if let Some(&c) = row.get(i).filter(|&&c| c != 0) {
                kernels.axpy(values, c, &power);
            }
        }
        kernels.mul(&mut power, xs);
    }
    let mut solutions = Vec::new();
    for (index, &x) in xs.iter().enumerate() {
        let in_y = trimmed(coefficients.iter().map(|values| values[index]).collect());
        solutions.extend(Polynomials(kernels).roots(in_y).iter().map(|&y| [x, y]));
    }
    solutions
}

/// All rational places, in the order of [`sort_key`].
pub(super) fn rational_places(
    cover: &Cover,
    plane: &Plane,
    work: &Work,
) -> Result<Vec<Point>, Halt> {
    let field = work.field();
    let is_plain = |&x: &u16| !cover.special.contains(&Base::at(field, Some(x)));
    let xs: Vec<u16> = field.elements().filter(is_plain).collect();
    let plain = solutions(work.kernels(), &plane.polynomial, &xs);
    let mut points: Vec<Point> =
        plain.iter().map(|&point| Point::affine(&plane.oriented(point))).collect();

    for (_, fibre) in cover.special.iter().filter(|(base, _)| base.degree() == 1) {
        let expansions = fibre.with_series(work, Ok)?;
        let mut rational = Vec::new();
        for (place, expansion) in fibre.places.iter().zip(&expansions) {
            if let (1, Some(centre)) = (place.degree, &place.centre) {
                rational.push((centre, place, expansion));
            }
        }
        for at_one_centre in rational.chunk_by(|a, b| a.0 == b.0) {
            for (branch, &(centre, place, expansion)) in (0..).zip(at_one_centre) {
                let point = match centre[..] {
                    [Some(x), Some(y)] => Point::affine(&[x, y]),
                    _ => {
                        let [x, y] = plane.oriented(direction(work, expansion));
                        Point::projective(&[x, y, 0])
                    }
                };
                let branch = (at_one_centre.len() > 1).then_some(branch);
                let label = Label { centre: centre.clone(), branch };
                points.push(if place.is_smooth { point } else { point.labelled(label) });
            }
        }
    }
    sort_by(&mut points, |a, b| sort_key(a).cmp(&sort_key(b)));
    Ok(points)
}

/// The order of a typed curve's places, which **may never change**: the affine ones, and then the
/// others, each by x, y and branch. Infinity is the largest value.
fn sort_key(point: &Point) -> (bool, u32, u32, usize) {
    let value = |variable: usize| point.value(variable).map_or(u32::MAX, u32::from);
    (!point.is_affine(), value(0), value(1), point.branch())
}

/// The coordinates X and Y of the point (X : Y : 0) that a place at infinity lies on.
fn direction(work: &Work, place: &Expansion) -> [u16; 2] {
    let [x, y] = [&place.variables[0], &place.variables[1]];
    match x.start().cmp(&y.start()) {
        core::cmp::Ordering::Less => [1, 0],
        core::cmp::Ordering::Greater => [0, 1],
        core::cmp::Ordering::Equal => [1, work.kernels().quotient(y.terms()[0], x.terms()[0])],
    }
}
