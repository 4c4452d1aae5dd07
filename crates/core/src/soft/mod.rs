//! Soft-decision decoding, by trials of the hard decoder. `agcodes::soft` gives the method and its
//! sources.

mod decoder;
mod evidence;
mod plausibility;
mod strategy;
mod trials;

pub use decoder::{Decision, SoftDecoder};
pub use strategy::Strategy;
