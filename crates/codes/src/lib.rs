//! The linear algebra behind `agcodes`: evaluation, syndromes, duals and encoders.
//!
//! A code is [on a curve](curve), [from an ordered basis](basis), or the [subfield] subcode of one.
//! [`AnyCode`] holds any, and shows it to each user by the trait for that job:
//!
//! | Trait | Job | Used by |
//! |---|---|---|
//! | [`LinearCode`] | Size, matrices and syndromes | All |
//! | [`Encode`] | Evaluation and systematic encoding | The encoders |
//! | [`Ordered`] | The ordered basis and its well-behaving pairs | The bounds |
//! | [`Chain`] | The subcodes from the code down to 0 | The matrix decoder |
//!
//! Words and messages are in their public form. Vectors, rows and syndromes are in the kernels'
//! working form.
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

/// What the other crates of the workspace need. `agcodes` exports none of it, so it may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::design::DesignInternals;
}
