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
//!
//! The private modules lie in layers. Each uses only those before it:
//!
//! | Modules | Job |
//! |---|---|
//! | `error`, `point`, `monomial`, `name`, `expression` | Small types, and the readers of names and polynomials |
//! | `generators`, `proposers` | Spaces that are spanned by monomials |
//! | `function_field`, `general_divisors` | Spaces that are computed, and the traits by which a family supplies them |
//! | `model`, `curve` | What a family says about its curve |
//! | `spaces`, `divisor`, `computed`, `bases` | What follows from that, for every family |
//! | `families` | The constructors, and the table of their names |
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod bases;
mod computed;
mod curve;
mod divisor;
mod error;
mod expression;
mod families;
mod function_field;
mod general_divisors;
mod generators;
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
pub use point::Point;

/// What the other crates of the workspace need. `agcodes` exports none of it, so it may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        computed::CurveComputed,
        divisor::{DivisorInternals, neighbours::DivisorNeighbours},
        error::BuildErrorInternals,
        expression::{Multivariate, parse_polynomial},
        families::CurveFamilies,
        function_field::modules::{ComputedModule, ComputedModules},
        monomial::MonomialInternals,
        name::Name,
        point::PointInternals,
        spaces::{CurveSpaces, ModuleBasis},
    };
}
