//! Packets and streams of bytes. Programs reach this crate as `agcodes::link`.
#![cfg_attr(not(feature = "std"), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod codec;
#[cfg(feature = "std")]
mod stream;

pub use codec::{Codec, Preset, Report};
#[cfg(feature = "std")]
pub use stream::{
    LiveWriter, Reader, Recovery, StreamError, Writer, code_for_overhead, protect, recover,
    salvage, salvage_file,
};

/// What the other crates of the workspace need. `agcodes` exports none of it, so it may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::codec::CodecInternals;
    #[cfg(feature = "std")]
    pub use crate::stream::{Starved, recover_live};
}
