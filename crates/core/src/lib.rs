//! Named algebraic-geometry codes with their encoders, decoders and bounds. Programs
//! reach this crate through `agcodes`.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod batch;
pub mod bounds;
mod code;
mod decoder;
mod encoder;
mod engine;
mod error;
mod explain;
mod layout;
mod mathematics;
mod name;
mod ordered_basis;
#[doc(hidden)]
pub mod presets;
mod recipe;
pub mod soft;
mod symbols;

pub use agcodes_curves::{BuildError, Curve, Monomial, Point};
pub use agcodes_decode::{Candidate, Round, Trace};
pub use agcodes_gf::{Backend, Field, FieldError, Symbol};
pub use agcodes_semigroups::{Divisor, Place};
pub use code::Code;
pub use decoder::{Correction, Decoder, DecoderKind};
pub use encoder::{Encoder, Encoding};
pub use error::Error;
#[doc(hidden)]
pub use layout::Runs;
pub use ordered_basis::OrderedBasis;
pub use recipe::Design;
