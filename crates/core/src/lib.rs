//! Named algebraic-geometry codes with their encoders, decoders and bounds. Programs
//! reach this crate through `agcodes`.
//!
//! This is the checked layer. It reads names, checks every input, and decides which of the lower
//! crates' algorithms run on it. `corrector/` is the way in for all decoding.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod bounds;
mod code;
mod corrector;
mod encoder;
mod engine;
mod error;
mod explain;
#[cfg(feature = "export")]
mod export;
mod functions;
mod matrices;
mod name;
mod notes;
mod opaque;
mod ordered_basis;
#[doc(hidden)]
pub mod presets;
#[doc(hidden)]
pub mod recipe;
mod shares;
mod strategies;
mod symbols;
mod trace;
mod wrappers;

pub use agcodes_codes::Design;
pub use agcodes_curves::{BuildError, Curve, CurveDivisor, Monomial, Point};
pub use agcodes_decode::{Candidate, DecoderKind, Round, Trace};
pub use agcodes_gf::{Backend, Field, FieldError, Symbol};
pub use agcodes_semigroups::{Divisor, Place};
pub use code::Code;
pub use corrector::{Certainty, Correction, Corrector, Outcome, SideInfo};
pub use encoder::{Encoder, Encoding};
pub use error::{Error, Refusal};
pub use ordered_basis::OrderedBasis;
pub use strategies::Strategy;
pub use wrappers::{Decision, Decoder, ListDecoder, SoftDecoder};

/// What the other crates of the workspace need. `agcodes` exports none of it, so it may change.
#[doc(hidden)]
pub mod internal {
    pub use agcodes_curves::internal::BuildErrorInternals;

    #[cfg(feature = "export")]
    pub use crate::export::CodeExport;
    pub use crate::{
        code::CodeInternals,
        corrector::{CorrectorInternals, Lead, Query, SideInfoInternals},
        error::{ErrorInternals, RefusalInternals},
        strategies::{Input, StrategyInternals},
        trace::CodeTracing,
    };
}
