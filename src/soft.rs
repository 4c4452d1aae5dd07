//! Soft-decision decoding: correcting more than the radius by knowing which symbols to doubt.
//!
//! With a soft [`Strategy`], a [`Corrector`](crate::Corrector) runs the hard decoder on several
//! variants of a word, the *trials*, and keeps the most likely codeword that they yield. The first
//! trial is the word itself. The strategy chooses the others:
//!
//! - generalized minimum distance (GMD) erases the 2, 4, …, 2 × radius least reliable
//!   symbols (Forney, *Generalized minimum distance decoding*);
//! - Chase changes the least reliable bits or symbols in every combination (the second
//!   algorithm of Chase, *A class of algorithms for decoding block codes with channel
//!   measurement information*).
//!
//! [Ordered statistics](Strategy::osd) make no further trials. They search the codewords that
//! nearly agree with the most reliable bits, and gain the most on short codes (Fossorier and Lin,
//! *Soft-decision decoding of linear block codes based on ordered statistics*).
//!
//! [`Corrector`](crate::Corrector) has an example, and [`SoftDecoder`] is a shorthand for it.

pub use agcodes_core::{Decision, SoftDecoder, Strategy};
