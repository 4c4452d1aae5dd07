//! Numerical and Weierstrass semigroups, and the distance bounds that follow from them.
//!
//! Everything here works on integers: no field or curve is needed. Bounds are for the *dual* of
//! the evaluation code of a divisor.
//!
//! | To get | Use |
//! |---|---|
//! | Invariants, Feng-Rao distances and point bounds of a numerical semigroup | [`Semigroup`] |
//! | Closed forms for Arf and inductive semigroups, and the Garcia-Stichtenoth tower | [`ArfSemigroup`] |
//! | l(G), and the Beelen, Kirfel-Pellikaan and floor bounds for a [`Divisor`] | [`DivisorClasses`] |
//! | Closed forms for two-point Hermitian codes | [`hermitian`] |
//! | Two-point semigroups and the near-order bound | [`TwoPointSemigroup`] |
//!
//! ```
//! use agcodes_semigroups::Semigroup;
//!
//! // The Hermitian curve over GF(16), and the dual of the code of 11Q, whose Goppa bound is 1.
//! let semigroup = Semigroup::from_generators(&[4, 5])?;
//! assert_eq!(semigroup.genus(), 6);
//! assert_eq!(semigroup.order_bound(12)?, 4);
//! # Ok::<(), agcodes_semigroups::Error>(())
//! ```

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod arf;
mod classes;
mod divisor;
mod error;
pub mod hermitian;
mod near_order;
mod numerical;

pub use arf::ArfSemigroup;
pub use classes::{
    BoundTable, DivisorClasses, FloorBound, SequenceBound, SequenceOptions, Splits, Step,
};
pub use divisor::{Divisor, Place};
pub use error::Error;
pub use near_order::{NearOrderBound, TwoPointSemigroup};
pub use numerical::Semigroup;
