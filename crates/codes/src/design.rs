//! Designs: the rules that choose the vectors of an ordered basis from which a code is made.

use alloc::{format, vec::Vec};
use core::fmt;

use agcodes_curves::{
    BuildError, Curve, CurveDivisor,
    internal::{BuildErrorInternals, DivisorInternals},
};
use agcodes_semigroups::{Divisor, Place};

/// Which code to take from a curve or an ordered basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Design {
    /// `G=`: the evaluation code of a divisor. A point that the divisor names, even with the
    /// coefficient 0, is not a coordinate.
    Divisor(Divisor),
    /// `k=`: the one-point code of this dimension, or the first k vectors of a basis.
    Dimension(usize),
    /// `improved=`: Andersen and Geil's improved code of at least this distance.
    Improved(usize),
    /// `improved-dual=`: Feng and Rao's improved code of at least this distance.
    ImprovedDual(usize),
    /// `G=`: the evaluation code of a divisor on other places than the curve's named ones. This
    /// variant only describes a code, and building a code from it is an error. `Code::from_divisor`
    /// makes such a code, and `Code::divisor` gives the divisor.
    AnyDivisor,
}

/// A design that can hold a divisor on any places. The library works with this type. The public
/// [`Design`] is `Copy` and cannot hold such a divisor, so it is only a [`view`](Self::view) of a
/// `FullDesign`.
///
/// A design prints as its key in a code's name, such as `k=32`.
#[derive(Clone)]
pub enum FullDesign {
    Divisor(CurveDivisor),
    Dimension(usize),
    Improved(usize),
    ImprovedDual(usize),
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

impl FullDesign {
    /// Converts a caller's design for a code on `curve`, or for a code from an ordered basis if
    /// `curve` is `None`. Returns an error for `AnyDivisor`, and for a divisor that has no curve or
    /// is not valid on it. A dimension or a distance is not checked until the code is built.
    pub fn new(design: Design, curve: Option<&Curve>) -> Result<Self, BuildError> {
        Ok(match design {
            Design::Divisor(divisor) => {
                let curve = curve.ok_or_else(|| divisor_of_a_basis(&divisor))?;
                Self::Divisor(CurveDivisor::of_letters(curve, divisor)?)
            }
            Design::Dimension(k) => Self::Dimension(k),
            Design::Improved(delta) => Self::Improved(delta),
            Design::ImprovedDual(delta) => Self::ImprovedDual(delta),
            Design::AnyDivisor => {
                let expected = "a design that holds its divisor; or use `Code::from_divisor`";
                return Err(BuildError::invalid("design", "AnyDivisor", expected));
            }
        })
    }

    /// The design as users see it. A divisor that is not on the named places becomes
    /// [`Design::AnyDivisor`].
    pub fn view(&self) -> Design {
        match *self {
            Self::Divisor(ref divisor) => {
                divisor.named().map_or(Design::AnyDivisor, Design::Divisor)
            }
            Self::Dimension(k) => Design::Dimension(k),
            Self::Improved(delta) => Design::Improved(delta),
            Self::ImprovedDual(delta) => Design::ImprovedDual(delta),
        }
    }

    /// The design's divisor, or `None` if the design is a dimension or a distance.
    pub fn divisor(&self) -> Option<&CurveDivisor> {
        if let Self::Divisor(divisor) = self { Some(divisor) } else { None }
    }

    /// The design's divisor, if it has one and that divisor is not on the curve's named places.
    pub fn general_divisor(&self) -> Option<&CurveDivisor> {
        self.divisor().filter(|divisor| divisor.named().is_none())
    }

    /// Returns `Primary` if the chosen vectors span the code that is being built, and `Dual` if
    /// they are its checks. The argument `duality` says whether that code is the design's own or
    /// its dual.
    pub(crate) fn role_of_chosen(&self, duality: Duality) -> Duality {
        match self {
            Self::ImprovedDual(_) => duality.flipped(),
            Self::Divisor(_) | Self::Dimension(_) | Self::Improved(_) => duality,
        }
    }

    /// Marks which of `n` basis vectors the design chooses: the first k for a dimension, those with
    /// #Λ ≥ δ for an improved code, and the checks with #N < δ for an improved dual code.
    /// `count(duality, index)` gives a vector's #Λ for `Primary` and its #N for `Dual`. It is an
    /// error if k or δ exceeds `n`, or if δ is 0. A divisor is an error too, because it chooses by
    /// degree, which only a code on a curve can do.
    pub(crate) fn choose(
        &self,
        n: usize,
        count: impl Fn(Duality, usize) -> usize,
    ) -> Result<Vec<bool>, BuildError> {
        let check = |what: &'static str, value: usize, least: usize| {
            if (least..=n).contains(&value) {
                return Ok(());
            }
            Err(BuildError::invalid(what, value, format!("{least} to {n}, the code's length")))
        };
        match *self {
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
            Self::Divisor(ref divisor) => Err(divisor_of_a_basis(divisor)),
        }
    }
}

fn divisor_of_a_basis(divisor: &dyn fmt::Display) -> BuildError {
    BuildError::invalid("design", divisor, "a dimension or a distance, as a basis has no divisors")
}

impl fmt::Display for FullDesign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Divisor(divisor) => write!(f, "G={divisor}"),
            Self::Dimension(k) => write!(f, "k={k}"),
            Self::Improved(delta) => write!(f, "improved={delta}"),
            Self::ImprovedDual(delta) => write!(f, "improved-dual={delta}"),
        }
    }
}

/// Methods with which the other crates of the workspace read a design on the named places.
#[easy_ext::ext(DesignInternals)]
pub impl Design {
    /// A divisor whose places are the ones that the code's coordinates exclude. It is the design's
    /// own divisor, or 0Q for a one-point design.
    fn support(self) -> Divisor {
        self.divisor().unwrap_or(Divisor::at(Place::Q, 0))
    }

    /// The divisor of a `Design::Divisor`. It is `None` for every other design, including
    /// `AnyDivisor`.
    fn divisor(self) -> Option<Divisor> {
        match self {
            Self::Divisor(divisor) => Some(divisor),
            Self::Dimension(_) | Self::Improved(_) | Self::ImprovedDual(_) | Self::AnyDivisor => {
                None
            }
        }
    }
}
