//! Which vectors of an ordered basis make a code.

use alloc::{format, string::String, vec::Vec};

use agcodes_curves::{BuildError, internal::BuildErrorInternals};
use agcodes_semigroups::{Divisor, Place};

/// Which code to take from a curve or an ordered basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Design {
    /// `G=`: the evaluation code of a divisor, on the points that it does not name.
    Divisor(Divisor),
    /// `k=`: the one-point code of this dimension, or the first k vectors of a basis.
    Dimension(usize),
    /// `improved=`: Andersen and Geil's improved code of at least this distance.
    Improved(usize),
    /// `improved-dual=`: Feng and Rao's improved code of at least this distance.
    ImprovedDual(usize),
    /// `G=` a divisor on other places than the curve's named ones. `Code::from_divisor` makes such a
    /// code, and `Code::divisor` gives the divisor.
    AnyDivisor,
}

/// Whether a code is the span of some vectors, or the words orthogonal to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Duality {
    Primary,
    Dual,
}

impl Duality {
    pub fn flipped(self) -> Self {
        match self {
            Self::Primary => Self::Dual,
            Self::Dual => Self::Primary,
        }
    }
}

impl Design {
    /// What the chosen vectors are to the design's code, or if `taken` is `Dual` to its dual.
    pub(crate) fn duality(self, taken: Duality) -> Duality {
        match self {
            Self::ImprovedDual(_) => taken.flipped(),
            Self::Divisor(_) | Self::AnyDivisor | Self::Dimension(_) | Self::Improved(_) => taken,
        }
    }

    /// Marks the chosen ones of `n` vectors, given each one's count #Λ or #N. A divisor chooses by
    /// degree, which takes a curve.
    pub(crate) fn choose(
        self,
        n: usize,
        count: impl Fn(Duality, usize) -> usize,
    ) -> Result<Vec<bool>, BuildError> {
        let check = |what: &'static str, value: usize, least: usize| {
            if (least..=n).contains(&value) {
                return Ok(());
            }
            Err(BuildError::invalid(what, value, format!("{least} to {n}, the code's length")))
        };
        match self {
            Self::Dimension(k) => {
                check("dimension k", k, 0)?;
                Ok((0..n).map(|index| index < k).collect())
            }
            Self::Improved(delta) => {
                check("designed distance", delta, 1)?;
                Ok((0..n).map(|index| count(Duality::Primary, index) >= delta).collect())
            }
            Self::ImprovedDual(delta) => {
                check("designed distance", delta, 1)?;
                Ok((0..n).map(|index| count(Duality::Dual, index) < delta).collect())
            }
            Self::AnyDivisor => {
                let expected = "a design that holds its divisor; or use `Code::from_divisor`";
                Err(BuildError::invalid("design", "AnyDivisor", expected))
            }
            Self::Divisor(divisor) => {
                let expected = "a dimension or a distance, as a basis has no divisors";
                Err(BuildError::invalid("design", divisor, expected))
            }
        }
    }
}

/// How the other crates read and write a design.
#[easy_ext::ext(DesignInternals)]
pub impl Design {
    /// A divisor that names the places left out of the coordinates; 0Q for a one-point design.
    fn support(self) -> Divisor {
        self.divisor().unwrap_or(Divisor::at(Place::Q, 0))
    }

    /// The divisor, if the design gives one.
    fn divisor(self) -> Option<Divisor> {
        match self {
            Self::Divisor(divisor) => Some(divisor),
            Self::Dimension(_) | Self::Improved(_) | Self::ImprovedDual(_) | Self::AnyDivisor => {
                None
            }
        }
    }

    /// The design's part of a code's name, such as `k=32`.
    fn to_key(self) -> String {
        match self {
            Self::Divisor(divisor) => format!("G={divisor}"),
            Self::Dimension(k) => format!("k={k}"),
            Self::Improved(delta) => format!("improved={delta}"),
            Self::ImprovedDual(delta) => format!("improved-dual={delta}"),
            Self::AnyDivisor => "G=…".into(),
        }
    }
}
