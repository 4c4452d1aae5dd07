//! What a family supplies so that its curve takes divisors on any places, and not only on its named
//! ones.
//!
//! The [grammar](crate::divisor) of a divisor is the same on all curves. The family reads the
//! points and the functions inside its brackets, which are written in the family's own variables,
//! and says where a polynomial in those variables vanishes.

use alloc::{boxed::Box, sync::Arc, vec::Vec};

use agcodes_poly::{Halt, Series, Work};

use crate::{
    BuildError, Point,
    expression::{Fraction, Multivariate},
    function_field::{FunctionField, fibre::Expansion},
    point::Centre,
};

/// A curve's notation for points and functions, and the function field that gives them a meaning.
///
/// The text that it reads is in lower case and has no spaces. `work` is as for
/// [`read_function`](crate::expression::read_function), and is shared by all terms of a divisor.
pub(crate) trait GeneralDivisors: Send + Sync {
    /// Reads a point's coordinates, without their brackets. `points` are the curve's own.
    fn read_point<'a>(
        &self,
        text: &str,
        points: &'a [Point],
        work: &mut usize,
    ) -> Result<WrittenPoint<'a>, BuildError>;

    /// Reads a rational function.
    fn read_function(&self, text: &str, work: &mut usize) -> Result<Fraction, BuildError>;

    /// The function field. A curve with monomials works it out on first use, and may then find it
    /// past a limit.
    fn function_field(&self) -> Result<&Arc<FunctionField>, BuildError>;

    /// A numerator or a denominator from [`read_function`](Self::read_function), as a function on
    /// the curve.
    fn polynomial(&self, terms: &Multivariate) -> Result<Box<dyn CurvePolynomial>, BuildError>;
}

/// What the coordinates in a divisor's text stand for. A branch then chooses one rational place.
pub(crate) enum WrittenPoint<'a> {
    /// The places with these values of the variables.
    Centre(Centre),
    /// These rational places, which may have different centres, in the order of their branches.
    Places(Vec<&'a Point>),
}

/// A polynomial in a curve's variables.
pub(crate) trait CurvePolynomial {
    /// A nonzero polynomial in x that vanishes below each of this polynomial's zeros, outside the
    /// special fibres. It is `None` if this polynomial is 0 on the whole curve.
    fn below_zeros(&self, work: &Work) -> Result<Option<Vec<u16>>, Halt>;

    /// The polynomial's series at a place.
    fn series(&self, work: &Work, place: &Expansion) -> Result<Series, Halt>;
}
