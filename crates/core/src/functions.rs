//! A code's points, its functions, and the ordered basis that they are taken from.

use alloc::vec::Vec;

use agcodes_codes::{Duality, LinearCode};
use agcodes_curves::{
    Monomial, Point,
    internal::{DivisorInternals, PointInternals},
};

use crate::{Code, OrderedBasis, engine::either, recipe::Source};

/// Points and functions.
///
/// A subfield subcode has the points and functions of the code over the whole field. If every
/// rational place of the curve is a coordinate, the last coordinate stands in for Q. The dimension
/// set and the counts are then those of the code on the other coordinates.
///
/// ```
/// # use agcodes_core::Code;
/// let code: Code = "hermitian:q=2,G=3Q".parse()?;
/// assert_eq!(code.dimension_set(), Some(vec![0, 2, 3, 4, 5, 6, 7, 9]));
/// assert_eq!(code.lambda_counts(), [8, 6, 5, 4, 3, 2, 2, 1]);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
impl Code {
    /// The evaluation point of each position. The list is empty for a basis given as a matrix.
    pub fn points(&self) -> Vec<Point> {
        let of_basis = |basis: &OrderedBasis| {
            let points = either!(&basis.0, basis => &basis.points);
            points.iter().map(|point| Point::affine(point)).collect()
        };
        let parent: Vec<Point> = match &self.0.recipe.source {
            Source::Curve { curve, .. } => {
                let indices = either!(&self.0.engine, engine => engine.code.points());
                indices.iter().map(|&index| curve.points()[index].clone()).collect()
            }
            Source::Basis { basis, .. } => of_basis(basis),
            Source::ReedMuller(code) => {
                of_basis(code.basis().expect("the basis was built with the code"))
            }
        };
        if !self.is_cut() {
            return parent;
        }
        self.positions().kept.iter().filter_map(|&position| parent.get(position).cloned()).collect()
    }

    /// Whether the functions of [`basis`](Self::basis) are the code's checks, as they are
    /// for a `dual` or an `improved-dual` code, and not its generators.
    pub fn is_dual(&self) -> bool {
        either!(&self.0.engine, engine => engine.code.ordered().duality()) == Duality::Dual
    }

    /// The functions whose values span the code, or its dual if [`is_dual`](Self::is_dual),
    /// by rising pole order and before any shortening. A function is left out if its values depend
    /// on those of earlier ones; [`CurveDivisor::basis`](crate::CurveDivisor::basis) keeps those
    /// too. The list is empty for a basis given as a matrix.
    pub fn basis(&self) -> Vec<Monomial> {
        either!(&self.0.engine, engine => engine.code.functions())
    }

    /// The n coefficients m of Q, ascending, at which the evaluation code of mQ plus the rest of
    /// the divisor gains a dimension. If the divisor does not name Q, the place where the code
    /// votes stands in. Shortening and puncturing are ignored, and a code with no curve gives
    /// `None`.
    pub fn dimension_set(&self) -> Option<Vec<i64>> {
        either!(&self.0.engine, engine => {
            let code = engine.code.as_named().voting_code().on_curve()?;
            Some(code.footprint().iter().map(|&degree| degree as i64 - code.elsewhere()).collect())
        })
    }

    /// #Λ for each vector of the ordered basis that the code is taken from, including the vectors
    /// that the code leaves out. #Λ counts the well-behaving pairs with that vector as a factor.
    /// The order bound of a span of some vectors is the least of their counts.
    pub fn lambda_counts(&self) -> Vec<usize> {
        either!(&self.0.engine, engine => engine.code.as_named().ordered().counts(Duality::Primary))
    }

    /// #N for each vector of the ordered basis that the code is taken from. #N counts the
    /// well-behaving pairs whose product has that vector as its last term. The order bound of the
    /// dual of a span is the least count among the vectors left out of the span.
    pub fn nu_counts(&self) -> Vec<usize> {
        either!(&self.0.engine, engine => engine.code.as_named().ordered().counts(Duality::Dual))
    }

    /// If the one-point codes C_i on these points form an isometry-dual chain, the vector v,
    /// starting with 1, such that v∗C_i is the dual of C_(n−i) for every dimension i. It is `None`
    /// otherwise, and for a shortened or punctured code, a subfield subcode, or a divisor on
    /// several places.
    pub fn isometry_vector(&self) -> Option<Vec<u16>> {
        either!(&self.0.engine, engine => {
            let code = engine.code.on_curve().filter(|_| self.is_whole_one_point_code())?;
            Some(code.kernels().symbols(&code.isometry_vector()?))
        })
    }

    /// Whether there is an [`isometry_vector`](Self::isometry_vector). For a long code that is much
    /// less work than the vector.
    pub fn is_isometry_dual(&self) -> bool {
        self.is_whole_one_point_code()
            && either!(&self.0.engine, engine => {
                engine.code.on_curve().is_some_and(|code| code.is_isometry_dual())
            })
    }

    /// Whether the code is neither shortened nor punctured, and has no divisor on more than one
    /// place or on a place of higher degree.
    fn is_whole_one_point_code(&self) -> bool {
        !self.is_cut() && self.divisor().is_none_or(|divisor| divisor.only_point().is_some())
    }
}
