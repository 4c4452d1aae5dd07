//! Numerical and Weierstrass semigroups, and the distance bounds that follow from them.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod classes;
mod divisor;
mod error;

pub use classes::{
    BoundTable, DivisorClasses, FloorBound, SequenceBound, SequenceOptions, Splits, Step,
};
pub use divisor::{Divisor, Place};
pub use error::Error;
