//! Error correction for bytes: packets with a [`Codec`], and files or pipes of any size
//! with [`protect`] and [`recover`], or with a [`Writer`] and a [`Reader`].
//!
//! ```
//! use agcodes::link::{Codec, Preset};
//!
//! let mut codec = Codec::preset(Preset::Frame)?.checked();
//! let mut packet = codec.encode(b"hello, noisy world")?;
//! packet[..100].fill(0xFF);
//! assert_eq!(codec.decode(&packet)?, b"hello, noisy world");
//! # Ok::<(), agcodes::Error>(())
//! ```

pub use agcodes_link::{Codec, Preset, Report};
#[cfg(feature = "std")]
pub use agcodes_link::{
    LiveWriter, Reader, Recovery, StreamError, Writer, code_for_overhead, protect, recover,
    salvage, salvage_file,
};
