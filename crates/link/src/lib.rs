//! Packets and streams of bytes. Programs reach this crate as `agcodes::link`.
#![cfg_attr(not(feature = "std"), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod codec;
#[cfg(feature = "std")]
mod stream;

pub use codec::{Codec, Preset, Report};
#[cfg(feature = "std")]
#[doc(hidden)]
pub use stream::Starved;
#[cfg(feature = "std")]
pub use stream::{
    LiveWriter, Reader, Recovery, StreamError, Writer, code_for_overhead, protect, recover,
    recover_live, salvage, salvage_file,
};
