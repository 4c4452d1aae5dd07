//! The one error type of the crate.

use crate::{Divisor, Place};
use alloc::string::String;

/// Why a divisor, a semigroup or a bound was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a divisor.
    #[error("cannot read the divisor at `{0}`: write multiples of P, Q and R, such as -3P+40Q")]
    DivisorSyntax(String),
    /// A coefficient lies outside ±[`Divisor::MAX_COEFFICIENT`].
    #[error("the coefficient {0} is outside ±{max}", max = Divisor::MAX_COEFFICIENT)]
    CoefficientTooLarge(String),
    /// The curve has no place of this name.
    #[error("this curve has no place {place}: use only {valid}")]
    UnknownPlace {
        /// The place asked for.
        place: Place,
        /// The places of the curve.
        valid: String,
    },
    /// A bound was told to use a place that may be a coordinate of the code.
    #[error("the divisor {divisor} does not name {place}: add 0{place} to it to use that place")]
    UnnamedPlace {
        /// The place asked for.
        place: Place,
        /// The divisor of the code.
        divisor: Divisor,
    },
    /// A bound has no place to work with.
    #[error("no place to work with: name at least one, as in 0Q")]
    NoPlace,
    /// The same place was given twice.
    #[error("the place {0} is given twice: the places must differ")]
    RepeatedPlace(Place),
    /// No curve has this dimension.
    #[error(
        "l(G) = {dimension} at degree {degree}, class {class} contradicts Riemann-Roch: {reason}"
    )]
    ImpossibleDimension {
        /// The degree of G.
        degree: usize,
        /// The class of G.
        class: usize,
        /// The dimension given.
        dimension: usize,
        /// The rule it breaks.
        reason: &'static str,
    },
    /// The generators leave infinitely many gaps.
    #[error("the generators have greatest common divisor {0}: a numerical semigroup needs 1")]
    CommonDivisor(u64),
    /// No positive generator was given.
    #[error("no generator: give positive integers with greatest common divisor 1, such as 3, 5")]
    NoGenerator,
    /// The complement of the gaps is not closed under addition.
    #[error("{0} cannot be a gap, since it is a sum of non-gaps")]
    NotAGap(u64),
    /// The map σ does not describe a two-point semigroup.
    #[error("σ is impossible at {at}: {reason}")]
    ImpossibleSigma {
        /// The argument or value of σ at fault.
        at: u64,
        /// The rule it breaks.
        reason: &'static str,
    },
    /// A number lies outside the range where the result is defined.
    #[error("{name} = {value} is out of range: it must be {valid}")]
    OutOfRange {
        /// What the number is.
        name: &'static str,
        /// The number given.
        value: i128,
        /// What would be valid.
        valid: String,
    },
    /// A size is above a documented limit.
    #[error("{name} is {value}, above the limit of {limit}")]
    TooLarge {
        /// What was measured.
        name: &'static str,
        /// Its size.
        value: u128,
        /// The largest size accepted.
        limit: u128,
    },
    /// A computation ran out of its allowance.
    #[error("this needs more than {0} operations: use a smaller curve or semigroup")]
    TooMuchWork(u64),
}

impl Error {
    pub(crate) fn out_of_range(
        name: &'static str,
        value: impl TryInto<i128>,
        valid: impl Into<String>,
    ) -> Self {
        Self::OutOfRange { name, value: value.try_into().unwrap_or(i128::MAX), valid: valid.into() }
    }
}

/// Refuses a `value` above `limit`.
pub(crate) fn at_most(name: &'static str, value: u128, limit: u128) -> Result<(), Error> {
    if value > limit {
        return Err(Error::TooLarge { name, value, limit });
    }
    Ok(())
}
