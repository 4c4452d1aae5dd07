//! Decoding of hard decisions past the radius. Each method runs only when the caller asks for it.
//!
//! | Module | Finds | The answer is |
//! |---|---|---|
//! | [`filler`] | The erased symbols, wherever the others determine them | Proven |
//! | [`bursts`] | Errors that lie on few fibres | Likely |
//! | [`list`] | Every codeword within a distance | Proven |
//!
//! As in the routes, words and positions are those of the parent code, before any shortening or
//! puncturing.

pub mod bursts;
pub mod filler;
pub mod list;
