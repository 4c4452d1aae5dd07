//! Soft-decision decoding: correcting more than the radius by knowing which symbols to doubt.
//!
//! A [`SoftDecoder`] runs the hard decoder on several variants of a word, the *trials*, and
//! keeps the most likely codeword that they yield. The first trial is the word itself. The
//! [`Strategy`] chooses the others:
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
//! ```
//! use agcodes::{Code, soft::{SoftDecoder, Strategy}};
//!
//! let code: Code = "hermitian:q=4,k=32".parse()?;
//! let sent = code.encode(&[7u8; 32])?;
//! let (mut word, mut reliabilities) = (sent.clone(), [1.0; 64]);
//! for position in (0..60).step_by(3) {
//!     word[position] ^= 5;
//!     reliabilities[position] = 0.2;
//! }
//! assert!(code.decode(&word).is_err());
//!
//! let decision = SoftDecoder::new(&code, Strategy::GMD).correct(&mut word, &reliabilities)?;
//! assert_eq!((word, decision.corrected()), (sent, 20));
//! # Ok::<(), agcodes::Error>(())
//! ```

pub use agcodes_core::{Decision, SoftDecoder, Strategy};
