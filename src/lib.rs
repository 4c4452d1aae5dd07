//! Algebraic-geometry error-correcting codes: built in milliseconds, and decoded by Feng-Rao
//! majority voting to half their order bound.
//!
//! # One call
//!
//! A [`Codec`] protects bytes. A [`Code`] works on words of symbols, and is named by a string.
//!
//! ```
//! let mut codec = "frame".parse::<agcodes::Codec>()?.checked();
//! let mut packet = codec.encode(b"hello, noisy world")?;
//! packet[..100].fill(0xFF);
//! assert_eq!(codec.decode(&packet)?, b"hello, noisy world");
//!
//! let code: agcodes::Code = "hermitian:q=4,k=32".parse()?;
//! let mut word = code.encode(&[9u8; 32])?;
//! word[..13].fill(0);
//! assert_eq!(code.decode(&word)?, [9; 32]);
//! # Ok::<(), agcodes::Error>(())
//! ```
//!
//! Only [checked](Codec::checked) packets and streams catch all damage: to a bare [`Code`], zeros
//! and other regular damage can be a codeword. [`link::protect`] and [`link::recover`] serve files
//! and pipes.
//!
//! # Reusable objects
//!
//! | For | Use |
//! |---|---|
//! | Encoding many words with no allocation | [`Encoder`] |
//! | Decoding by any [`Strategy`], from hard, erased or soft input | [`Corrector`], with [`SideInfo`] |
//! | Many words at once, on all threads | [`Code::encode_batch`], [`Corrector::correct_batch`] |
//! | Every codeword within a distance | [`Corrector::list`] |
//! | Streams | [`link::Writer`], [`link::Reader`] |
//! | Error rates | [`sim::Experiment`] |
//!
//! # The mathematics
//!
//! | For | Use |
//! |---|---|
//! | Fields and matrices | [`Field`] |
//! | Curves, their points and their functions | [`Curve`], [`Divisor`], then [`Code::new`] |
//! | Any plane curve, any divisor, and subfield subcodes | [`Curve::plane`], [`Curve::divisor`], then [`Code::from_divisor`] and [`Code::subfield`] |
//! | Codes from any ordered basis | [`OrderedBasis`] |
//! | The votes, round by round | [`Code::trace`], [`Code::explain`] |
//! | Distance bounds with their witnesses | [`Code::bounds`], [`bounds`], [`semigroups`] |
//!
//! # Features
//!
//! `std` and `rayon` are on by default; without them the crate is `no_std` and needs `alloc`, and
//! lacks only streams and simulation. Where there is no allocator, use the crate `agcodes-micro`.
//! `ff` adds element types that implement `ff::Field`.
#![no_std]
#![forbid(unsafe_code)]

// Every item is named here or in one of these modules, so that none becomes public by accident.
pub mod bounds;
#[cfg(feature = "ff")]
pub mod elements;
pub mod link;
pub mod semigroups;
#[cfg(feature = "std")]
pub mod sim;
pub mod soft;

pub use agcodes_core::{
    Backend, BuildError, Candidate, Certainty, Code, Correction, Corrector, Curve, CurveDivisor,
    Decoder, DecoderKind, Design, Divisor, Encoder, Encoding, Error, Field, FieldError,
    ListDecoder, Monomial, OrderedBasis, Outcome, Place, Point, Refusal, Round, SideInfo, Strategy,
    Symbol, Trace,
};
pub use agcodes_link::Codec;
/// The version of `ndarray` whose matrices this crate takes and gives.
pub use ndarray;

/// Compiles and runs the Rust samples of the manual.
#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/bounds.md")]
#[doc = include_str!("../docs/curves.md")]
#[doc = include_str!("../docs/embedding.md")]
#[doc = include_str!("../docs/packets.md")]
#[doc = include_str!("../docs/past-the-radius.md")]
#[doc = include_str!("../docs/simulation.md")]
#[doc = include_str!("../docs/strategies.md")]
#[doc = include_str!("../docs/streams.md")]
mod manual {}
