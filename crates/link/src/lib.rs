//! Error correction for bytes: packets with a [`Codec`], and files or pipes of any size
//! with [`protect`] and [`recover`], or with a [`Writer`] and a [`Reader`].
//!
//! ```
//! # use agcodes_link::{Codec, Preset};
//! let mut codec = Codec::preset(Preset::Frame)?;
//! let mut packet = codec.encode(b"hello, noisy world")?;
//! packet[..100].fill(0xFF);
//! assert_eq!(codec.decode(&packet)?, b"hello, noisy world");
//! # Ok::<(), agcodes_core::Error>(())
//! ```
#![forbid(unsafe_code)]

mod codec;
mod stream;

pub use codec::{Codec, Preset, Report};
pub use stream::{Reader, Recovery, StreamError, Writer, protect, recover, salvage};
