//! How many more bytes a reader needs, for a caller that fetches the input and feeds it in.
//!
//! Some sources can only wait for an exact number of bytes. A caller with such a source must not
//! ask it for more than the reader needs. Otherwise a frame that has arrived would be held up until
//! the next one comes.

/// An input returns this inside an [`io::Error`](std::io::Error) to say that it has no bytes for
/// now. The reader fills in the fields before it passes the error on to its own caller.
#[derive(Clone, Copy, Debug, Default, thiserror::Error)]
#[error("the input has no more bytes for now")]
pub struct Starved {
    /// The reader needs at least this many more bytes before it can continue.
    pub missing: usize,
    /// Whether all of the stream's last frame has arrived, so that the input may well have ended.
    pub is_past_the_end: bool,
}
