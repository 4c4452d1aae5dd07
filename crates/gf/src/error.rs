use alloc::string::String;

use crate::Field;

/// Why a field, an element or a matrix was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FieldError {
    /// No field has this many elements.
    #[error(
        "there is no field of {0} elements: the size must be a prime power, such as 4, 11 or 256"
    )]
    NotPrimePower(u64),
    /// The field exceeds [`Field::MAX_ORDER`].
    #[error("a field of {0} elements is too large: the limit is {max}", max = Field::MAX_ORDER)]
    TooLarge(u64),
    /// A value is no element of the field.
    #[error("{value} is not an element of GF({order}): elements run from 0 to {}", order - 1)]
    #[non_exhaustive]
    NotAnElement {
        /// The value given.
        value: i64,
        /// The size of the field.
        order: usize,
    },
    /// A trace or norm was asked for over something that is no subfield.
    #[error(
        "GF({order}) has no subfield of {subfield} elements: {order} must be a power of that prime power"
    )]
    #[non_exhaustive]
    NotASubfield {
        /// The size asked for.
        subfield: usize,
        /// The size of the field.
        order: usize,
    },
    /// The sides of two matrices, or of a matrix and a vector, do not match.
    #[error("a side of length {found} was given where {expected} is needed")]
    #[non_exhaustive]
    Shape {
        /// The length that would fit.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// The named back end does not exist, or this processor cannot run it.
    #[error("the SIMD back end `{name}` is not available: this machine has {available}")]
    #[non_exhaustive]
    Backend {
        /// The name given.
        name: String,
        /// The names that would work.
        available: String,
    },
}
