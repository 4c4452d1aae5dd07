//! The linear algebra behind `agcodes`: evaluation, syndromes, duals and encoders.
//!
//! A code is built [on a curve](curve) or [from an ordered basis](basis), or is the [subfield]
//! subcode of such a code. [`AnyCode`] holds a code of any kind, and exposes it through one trait
//! for each job:
//!
//! | Trait | Job | Used by |
//! |---|---|---|
//! | [`LinearCode`] | Size, matrices and syndromes | All |
//! | [`Encode`] | Evaluation and systematic encoding | The encoders |
//! | [`Ordered`] | The ordered basis and its well-behaving pairs | The bounds |
//! | [`Chain`] | The subcodes from the code down to 0 | The matrix decoder |
//!
//! Words and messages are in their public form, the representation of field elements that users
//! see. Basis vectors, matrix rows and syndromes are in the working form, in which the kernels
//! compute.
//!
//! Apart from [`Design`], this crate is internal. Its items change without notice, and they panic
//! on lengths and values that the public layer has not checked.
#![no_std]
#![forbid(unsafe_code)]
#![allow(missing_docs)]

extern crate alloc;

mod any_code;
pub mod basis;
mod chain;
pub mod curve;
pub mod cut;
mod design;
mod encode;
mod linear;
mod ordered;
mod scratch;
pub mod subfield;

pub use any_code::*;
pub use chain::{Chain, ChainStep, Role, Segment};
pub use design::{Design, Duality, FullDesign};
pub use encode::Encode;
pub use linear::{LinearCode, Side};
pub use ordered::Ordered;
pub use scratch::Scratch;

/// Items that the other crates of the workspace need. `agcodes` exports none of them, so they may
/// change.
#[doc(hidden)]
pub mod internal {
    pub use crate::design::DesignInternals;
}
