use alloc::{
    format,
    string::{String, ToString},
};
use core::fmt::Display;

use agcodes_gf::FieldError;

/// Why a name, a curve or a code was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// The field does not exist, or a value lies outside it.
    #[error(transparent)]
    Field(#[from] FieldError),
    /// A value is ill-formed or out of its range.
    #[error("invalid {what} `{found}`: expected {expected}")]
    #[non_exhaustive]
    Invalid {
        /// What the value stands for.
        what: &'static str,
        /// The value given, cut short if it is long.
        found: String,
        /// What would be valid.
        expected: String,
    },
    /// A size is past one of the library's limits.
    #[error("{what} would be {found}: the limit is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What is measured.
        what: &'static str,
        /// The size asked for.
        found: String,
        /// The largest size allowed.
        limit: u64,
    },
    /// No call returns this: a singular equation stands for its smooth model.
    #[error(
        "the curve `{0}` is singular: the equation and its two partial derivatives must have no common zero over any extension field"
    )]
    Singular(String),
}

/// How every crate of the workspace makes these errors.
#[easy_ext::ext(BuildErrorInternals)]
pub impl BuildError {
    /// The error for the value `found`, given as the `what` where `expected` would be valid.
    fn invalid(what: &'static str, found: impl Display, expected: impl Display) -> Self {
        invalid_value(what, &found, &expected)
    }

    /// Returns `size` if it is within `limit`, and an error otherwise. `None` stands for an
    /// overflow.
    fn limit(what: &'static str, size: Option<usize>, limit: usize) -> Result<usize, BuildError> {
        size.filter(|&size| size <= limit).ok_or_else(|| Self::TooLarge {
            what,
            found: size.map_or_else(|| format!("over {}", usize::MAX), |size| size.to_string()),
            limit: limit as u64,
        })
    }
}

/// The body of [`BuildErrorInternals::invalid`], which is compiled once for all types of values.
fn invalid_value(what: &'static str, found: &dyn Display, expected: &dyn Display) -> BuildError {
    let mut found = found.to_string();
    if let Some((end, _)) = found.char_indices().nth(80) {
        found.truncate(end);
        found.push('…');
    }
    let found = found.escape_debug().to_string();
    BuildError::Invalid { what, found, expected: expected.to_string() }
}
