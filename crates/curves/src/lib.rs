//! Algebraic curves over finite fields: their rational points, their divisors, and
//! bases of the spaces L(G). Most programs reach this crate through `agcodes`.
//!
//! ```
//! use agcodes_curves::Curve;
//!
//! let curve = Curve::hermitian(2)?;
//! assert_eq!((curve.genus(), curve.points().len()), (1, 9));
//! let basis = curve.basis(&"4Q".parse()?)?;
//! let names: Vec<_> = basis.iter().map(ToString::to_string).collect();
//! assert_eq!(names, ["1", "x", "y", "x^2"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod computed;
mod curve;
mod divisor;
mod error;
mod families;
mod function_field;
mod model;
mod monomial;
mod name;
mod point;
mod proposers;
mod spaces;

pub use curve::Curve;
pub use divisor::CurveDivisor;
pub use error::BuildError;
pub use monomial::Monomial;
use name::Name;
pub use point::Point;

/// What the other crates of the workspace need. `agcodes` exports none of it, so it may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        computed::CurveComputed,
        curve::CurveSemigroups,
        divisor::{CurveLetters, DivisorInternals, DivisorNeighbours},
        error::BuildErrorInternals,
        families::{
            CurveFamilies,
            plane::{Multivariate, parse_polynomial},
        },
        function_field::modules::{ComputedModule, ComputedModules},
        monomial::MonomialInternals,
        name::Name,
        point::PointInternals,
        spaces::{CurveSpaces, ModuleBasis},
    };
}
