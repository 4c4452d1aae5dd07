//! Packets and streams of bytes. Programs reach this crate as `agcodes::link`.
#![forbid(unsafe_code)]

mod codec;
mod stream;

pub use codec::{Codec, Preset, Report};
pub use stream::{Reader, Recovery, StreamError, Writer, protect, recover, salvage, salvage_file};
