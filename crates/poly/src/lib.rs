//! Polynomials in x over a finite field, and free modules over them.
//!
//! A polynomial is a slice of coefficients, from the constant term up.
//!
//! A module has a *grading*: each element has a degree, and a factor x raises it by the module's
//! rank a. A degree's *class* is its residue modulo a. A basis is *reduced* if its degrees are in
//! different classes. Leading terms then never cancel, so its elements are the lowest of their
//! classes.
//!
//! | To | Use |
//! |---|---|
//! | Calculate with polynomials, or find their roots | [`Polynomials`] |
//! | Multiply power series that are cut off, or find those that are roots | [`Polynomials`] too |
//! | Reduce some generators to a basis, or make a basis vanish on a fibre of x | [`ReducedBasis`] |
//! | Make a basis vanish at one point after another, with no allocation | [`Interpolation`] |
//! | Factor, or calculate with polynomials and [`Series`] over an [`Extension`] of any size | [`Over`] |
//! | Eliminate y from two polynomials in x and y | [`Work::eliminate_y`] |
//!
//! The last two are for curves that users type, whose cost is not known in advance. They count
//! their [`Work`], and stop at its limit.
//!
//! This crate is internal. Its items change without notice, and they panic on lengths that do not
//! fit.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod arithmetic;
mod elimination;
mod extension;
mod factors;
mod interpolation;
mod reduced_basis;
mod roots;
mod series;
mod truncated;
mod work;

pub use arithmetic::{Polynomials, trimmed};
pub use elimination::Bivariate;
pub use extension::{Extension, Multiples, Over};
pub use interpolation::Interpolation;
pub use reduced_basis::{FibrePivot, ReducedBasis};
pub use series::Series;
pub use work::{Halt, Work};
