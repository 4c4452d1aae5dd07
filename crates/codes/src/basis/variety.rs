//! The rational points of an affine variety, by trying every point of the space.

use alloc::{vec, vec::Vec};

use agcodes_curves::{
    BuildError,
    internal::{BuildErrorInternals, Multivariate},
};
use agcodes_gf::Field;

/// The number of points in the affine space of this dimension. It is an error if the number exceeds
/// `limit`, or if the dimension is 0.
pub fn space_size(field: &Field, dimension: usize, limit: usize) -> Result<usize, BuildError> {
    if dimension == 0 {
        return Err(BuildError::invalid("number of variables", 0, "at least 1"));
    }
    let size = u32::try_from(dimension).ok().and_then(|m| field.order().checked_pow(m));
    BuildError::limit("the number of points in the affine space", size, limit)
}

/// The common zeros of the polynomials in the affine space of this dimension, in the lexicographic
/// order of their symbols. The caller must have checked the size of the space with [`space_size`].
pub fn rational_points<'a>(
    field: &'a Field,
    dimension: usize,
    polynomials: &'a [Multivariate],
) -> impl Iterator<Item = Vec<u16>> + 'a {
    let mut point = vec![0; dimension];
    (0..field.order().pow(dimension as u32)).filter_map(move |index| {
        // The coordinates are the digits of the index in base q, and the last one is the least
        // significant.
        let mut rest = index;
        for coordinate in point.iter_mut().rev() {
            *coordinate = (rest % field.order()) as u16;
            rest /= field.order();
        }
        let is_zero = polynomials.iter().all(|polynomial| value(field, polynomial, &point) == 0);
        is_zero.then(|| point.clone())
    })
}

fn value(field: &Field, polynomial: &Multivariate, point: &[u16]) -> u16 {
    let mut sum = 0;
    for (exponents, &coefficient) in polynomial {
        let powers = point.iter().zip(exponents).map(|(&x, &e)| field.pow(x, e as u64));
        sum = field.add(sum, powers.fold(coefficient, |product, power| field.mul(product, power)));
    }
    sum
}
