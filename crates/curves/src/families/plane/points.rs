//! The rational places of a plane curve.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::Kernels;
use agcodes_poly::{Bivariate, Halt, Polynomials, Work, trimmed};

use super::Plane;
use crate::{
    BuildError, Point,
    function_field::{
        Cover,
        fibre::{Base, Expansion},
    },
    internal::{BuildErrorInternals, PointInternals},
    point::Label,
};

/// The largest field size times the squared degree in y, which bounds the work of the search.
const MAX_SEARCH: usize = 1 << 23;

pub(super) fn check_search(field_size: usize, degree_in_y: usize) -> Result<(), BuildError> {
    let search =
        degree_in_y.checked_mul(degree_in_y).and_then(|square| square.checked_mul(field_size));
    BuildError::limit("the field's size times the squared degree in y", search, MAX_SEARCH)
        .map(drop)
}

/// The solutions (x, y) with these values of x, where the leading coefficient in y is not 0.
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
    let fibre = |(index, &x): (usize, &u16)| {
        let in_y = trimmed(coefficients.iter().map(|values| values[index]).collect());
        Polynomials(kernels).roots(in_y).into_iter().map(move |y| [x, y])
    };
    xs.iter().enumerate().flat_map(fibre).collect()
}

/// All rational places, in the order of [`Point::sort_key`].
pub(super) fn rational_places(
    cover: &Cover,
    plane: &Plane,
    work: &Work,
) -> Result<Vec<Point>, Halt> {
    let field = work.field();
    let is_plain = |&x: &u16| !cover.special.contains_key(&Base::at(field, Some(x)));
    let xs: Vec<u16> = field.elements().filter(is_plain).collect();
    let plain = solutions(work.kernels(), &plane.polynomial, &xs);
    let mut points: Vec<Point> =
        plain.into_iter().map(|point| Point::affine(&plane.oriented(point))).collect();

    for fibre in cover.special.values().filter(|fibre| fibre.field.degree() == 1) {
        let expansions = fibre.with_series(work, Ok)?;
        let places = fibre.places.iter().zip(&expansions).filter(|(place, _)| place.degree == 1);
        let places: Vec<_> =
            places.filter_map(|(place, series)| Some((place.centre?, place, series))).collect();
        for at_one_centre in places.chunk_by(|a, b| a.0 == b.0) {
            for (branch, &(centre, place, expansion)) in (0..).zip(at_one_centre) {
                let point = match centre {
                    [Some(x), Some(y)] => Point::affine(&[x, y]),
                    _ => {
                        let [x, y] = plane.oriented(direction(work, expansion));
                        Point::projective(&[x, y, 0])
                    }
                };
                let label = Label { centre, branch: (at_one_centre.len() > 1).then_some(branch) };
                points.push(if place.is_smooth { point } else { point.labelled(label) });
            }
        }
    }
    points.sort_by_key(Point::sort_key);
    Ok(points)
}

/// X and Y of the point (X : Y : 0) that a place at infinity lies on.
fn direction(work: &Work, place: &Expansion) -> [u16; 2] {
    let [x, y] = [&place.variables[0], &place.variables[1]];
    match x.start().cmp(&y.start()) {
        core::cmp::Ordering::Less => [1, 0],
        core::cmp::Ordering::Greater => [0, 1],
        core::cmp::Ordering::Equal => [1, work.kernels().quotient(y.terms()[0], x.terms()[0])],
    }
}
