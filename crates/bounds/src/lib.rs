//! Distance bounds, exact distances, tables of whole families, and the search for a code.
//!
//! | To get | Use |
//! |---|---|
//! | Every bound of one code, with witnesses | [`Code::bounds`](agcodes_core::Code::bounds) |
//! | The true distance of a small code | [`exact_distance`], [`exact_distance_with`] |
//! | The bounds of a whole family | [`Table`] |
//! | The best codes for a field, a length and a target | [`design`] |
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod design;
mod error;
mod exact;
mod table;

pub use agcodes_core::bounds::{Bound, Bounds, Rule, Witness};
pub use design::{MAX_DESIGN_LENGTH, Target, design};
pub use error::Error;
pub use exact::{ExactDistance, Progress, exact_distance, exact_distance_with};
pub use table::{Row, Table};
