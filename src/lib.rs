//! Algebraic-geometry error-correcting codes.
#![no_std]
#![forbid(unsafe_code)]

pub use agcodes_bounds as bounds;
pub use agcodes_core::{
    Backend, BuildError, Candidate, Code, Correction, Curve, Decoder, Design, Divisor, Encoder,
    Encoding, Error, Field, FieldError, Method, Monomial, OrderedBasis, Place, Point, Round,
    Symbol, Trace, soft,
};
#[cfg(feature = "ff")]
pub use agcodes_gf::elements;
#[cfg(feature = "std")]
pub use agcodes_link as link;
pub use agcodes_semigroups as semigroups;
#[cfg(feature = "std")]
pub use agcodes_sim as sim;
pub use ndarray;
