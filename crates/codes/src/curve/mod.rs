//! Codes on curves.
//!
//! Notation: the *pole place* is the place at which functions are graded by pole order. It is
//! called T, or Q as on a one-point code. x is the function of least pole order there, and a is
//! that order. The points fall into *fibres* by their value of x, and a fibre is *full* if it has
//! `a` points. A function's *degree* is its pole order at the pole place, plus the degree of the
//! rest of the divisor G. A degree's *class* is its residue modulo a.
//!
//! A space of functions L(G + ∞T) is a free `F[x]`-module with a basis n_0, …, n_(a−1), one
//! function in each class. The *ring* is the module of G = 0. A module is stored as the degrees and
//! the values of its basis alone, so duals, subsets of points and user curves need no further
//! theory. `docs/architecture.md` works an example, and has a glossary.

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
