use alloc::format;

use agcodes_core::{BuildError, FieldError};

/// Why a search or a table was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The search for the exact distance would pass its work limit.
    #[error(
        "the distance is {} would take {}{:.1e} operations, and the work limit is {:.1e}",
        if lower == upper {
            format!("{lower}, but finding a word of that weight")
        } else {
            format!("from {lower} to {upper}; settling it")
        },
        if *needed == u64::MAX { "over " } else { "about " }, *needed as f64, *limit as f64
    )]
    #[non_exhaustive]
    TooMuchWork {
        /// The best lower bound.
        lower: usize,
        /// The weight of the lightest word found, or the true distance if a theorem gives it.
        upper: usize,
        /// The operations that the search could take; `u64::MAX` for that many or more.
        needed: u64,
        /// The operations allowed.
        limit: u64,
    },
    /// A code, a parameter or a size was refused.
    #[error(transparent)]
    Code(#[from] agcodes_core::Error),
    /// A computation on a semigroup or on divisor classes was refused.
    #[error(transparent)]
    Semigroup(#[from] agcodes_semigroups::Error),
}

impl From<BuildError> for Error {
    fn from(error: BuildError) -> Self {
        Self::Code(error.into())
    }
}

impl From<FieldError> for Error {
    fn from(error: FieldError) -> Self {
        Self::Code(error.into())
    }
}
