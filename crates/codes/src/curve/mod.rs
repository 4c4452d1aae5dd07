//! Codes on curves.
//!
//! Notation: x is the function of least pole order a at the pole place, and the points fall into
//! *fibres* by their value of x. Spaces of functions are free `F[x]`-modules with one basis
//! function in each class, graded by *degree*; a degree's *class* is its residue modulo a, and its
//! *level* the quotient. A module is known by its degrees and its values alone, so duals, subsets
//! of points and user curves need no further theory. `docs/architecture.md` works an example, and
//! has a glossary.

mod ambient;
mod chain;
mod code;
mod extended;
mod fibration;
mod full_fibres;
mod grid;
mod interpolation;
pub mod jets;
mod module;
mod multiplication;
mod ordered;
mod parity;
mod span;
mod staircase;
mod transform;
mod vanishing;

pub(crate) use ambient::Ambient;
pub use code::CurveCode;
pub use extended::ExtendedCode;
pub use grid::Grid;
pub use interpolation::ModuleInterpolation;
pub use module::Module;
pub use multiplication::{Relation, RingGenerator};
pub use span::Span;
pub use staircase::Staircase;
