//! Finite fields GF(p^m) of up to 65,536 elements, with vector kernels and
//! matrices. Most programs reach this crate through `agcodes`.
//!
//! An element is the integer whose base-p digits are its coefficients of
//! 1, α, α², … modulo the Conway polynomial, as in SageMath and `galois`.
//!
//! ```
//! let field = agcodes_gf::Field::new(4)?;
//! assert_eq!(field.mul(2, 2), 3); // α·α = α²
//! assert_eq!(field.add(2, 3), 1);
//! # Ok::<(), agcodes_gf::FieldError>(())
//! ```
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod backend;
mod conway;
#[cfg(feature = "ff")]
pub mod elements;
mod error;
mod field;
#[doc(hidden)]
pub mod kernels;
#[doc(hidden)]
pub mod linear;
#[doc(hidden)]
pub mod runs;
#[doc(hidden)]
pub mod sorting;
mod symbol;

pub use backend::Backend;
pub use error::FieldError;
pub use field::{Field, prime_power};
pub use symbol::Symbol;
