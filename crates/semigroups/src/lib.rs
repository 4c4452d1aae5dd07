//! Semigroups, divisor classes and the bounds that follow from them, on integers alone. Programs
//! reach this crate as `agcodes::semigroups`.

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

/// What the other crates of the workspace need. `agcodes` exports none of it, so it may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::classes::{CosetBound, CosetBounds, CosetPath, CosetStep, CosetSteps};
}
