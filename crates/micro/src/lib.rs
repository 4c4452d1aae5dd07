//! Algebraic-geometry codes for microcontrollers: no allocator, no dependencies and no panics.
//!
//! `agcodes export CODE > src/code.rs` writes a code's tables as a module with one item, a [`Code`]
//! named `CODE`. Its methods work in the caller's buffers, whose lengths are constants.
//!
//! ```
//! # mod code { include!("../tests/data/v1_hermitian.rs"); }
//! use code::CODE; // hermitian:q=4,k=32
//!
//! let mut work = [0; CODE.work_len()];
//! let mut word = [0; CODE.n()];
//! CODE.encode(&[9; CODE.k()], &mut word, &mut work)?;
//!
//! word[..12].fill(0); // errors
//! word[40..42].fill(0); // erasures
//! let mut message = [0; CODE.k()];
//! CODE.decode(&word, &[40, 41], &mut message, &mut work)?;
//! assert_eq!(message, [9; 32]);
//! # Ok::<(), agcodes_micro::Error>(())
//! ```
//!
//! Codewords, [packets](Code::encode_packet) and answers are those of the `agcodes` crate.
#![no_std]
#![forbid(unsafe_code)]
#![deny(clippy::indexing_slicing, clippy::panic, clippy::unwrap_used, clippy::expect_used)]

// `code`, `words` and `packets` check the caller's input. Below them, `solver` finds the errors by
// `syndromes`, `voting`, `zeros` and `filling`.
mod code;
mod error;
mod field;
mod filling;
mod packets;
mod solver;
mod space;
mod syndromes;
#[doc(hidden)]
pub mod v1;
mod voting;
mod words;
mod zeros;

pub use code::{Code, Report};
pub use error::Error;

/// For `agcodes`, which makes the tables and holds its fast decoder to this one.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        field::{Arithmetic, BinaryField},
        filling::{Filling, Steps},
        space::{Rows, Space},
        voting::Voting,
    };
}
