//! Element types that implement `ff::Field`, one for each field.
//!
//! Slices of them go wherever a code over the same field takes symbols. The
//! arithmetic needs no tables, and makes no promise of constant time.
//!
//! ```
//! use agcodes::elements::Gf4;
//! use ff::Field;
//!
//! let alpha = Gf4::new(2).unwrap();
//! assert_eq!(alpha.square(), alpha + Gf4::ONE);
//! ```

pub use agcodes_gf::elements::{Gf, Gf4, Gf8, Gf16, Gf64, Gf256};
