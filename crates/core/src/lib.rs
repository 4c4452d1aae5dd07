//! Named algebraic-geometry codes with their encoders, decoders and bounds. Programs
//! reach this crate through `agcodes`.
//!
//! This is the checked layer. It reads names, tests every input and hands the work down, and holds
//! no algorithm itself.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod batch;
mod bounds;
mod code;
mod decoder;
mod encoder;
mod engine;
mod error;
mod explain;
mod export;
mod functions;
mod matrices;
#[doc(hidden)]
pub mod name;
mod notes;
mod ordered_basis;
#[doc(hidden)]
pub mod presets;
mod recipe;
mod shares;
pub mod soft;
mod symbols;

pub use agcodes_codes::Design;
pub use agcodes_curves::{BuildError, Curve, CurveDivisor, Monomial, Point};
pub use agcodes_decode::{Candidate, DecoderKind, Round, Trace};
pub use agcodes_gf::{Backend, Field, FieldError, Symbol};
pub use agcodes_semigroups::{Divisor, Place};
pub use code::Code;
pub use decoder::{Certainty, Correction, Decoder, ListDecoder};
pub use encoder::{Encoder, Encoding};
pub use error::{Error, Refusal};
pub use ordered_basis::OrderedBasis;

/// What the other crates of the workspace need. `agcodes` exports none of it, so it may change.
#[doc(hidden)]
pub mod internal {
    pub use agcodes_curves::internal::BuildErrorInternals;

    pub use crate::{
        code::CodeInternals, decoder::CodeTracing, error::ErrorInternals, export::CodeExport,
    };
}
