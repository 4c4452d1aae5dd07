//! Feng-Rao majority voting: a fast decoder for codes on curves, and a matrix decoder for any chain
//! of codes. The module `route` decides which stages a word goes through, and `docs/decoding.md`
//! gives the method and the notation.
//!
//! Apart from [`DecoderKind`], [`Trace`] and its parts, which `agcodes` exports, this crate is
//! internal: its items change without notice, and they panic on input that was not checked.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

#[doc(hidden)]
pub mod beyond;
mod blocks;
mod erasures;
#[cfg(any(test, feature = "export"))]
#[doc(hidden)]
pub mod export;
mod majority;
#[doc(hidden)]
pub mod matrix;
mod narration;
mod plan;
#[doc(hidden)]
pub mod route;
#[doc(hidden)]
pub mod soft;
mod syndrome_sequences;
mod task;
#[cfg(test)]
mod tests;
mod trace;
mod trivial;
mod values;
#[doc(hidden)]
pub mod voting;

#[doc(hidden)]
pub use narration::{subscript, tuple};
pub use route::DecoderKind;
#[doc(hidden)]
pub use task::{Errors, Task};
pub use trace::{Candidate, Round, Trace};

/// Items for the other crates of the workspace. `agcodes` exports none of them, so they may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::trace::{CandidateInternals, Extras, RoundInternals, TraceInternals};
}
