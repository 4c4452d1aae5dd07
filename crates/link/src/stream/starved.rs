//! What a reader needs from an input that has run dry, for a caller that feeds it by hand.
//!
//! Some sources can only wait for an exact number of bytes. Their caller must not ask for more than
//! the reader needs, or a frame that has arrived would wait for the next.

/// An input fails with this inside an [`io::Error`](std::io::Error) to say that it has nothing for now. The reader
/// fills in the fields as the error passes through it.
#[derive(Clone, Copy, Debug, Default, thiserror::Error)]
#[error("the input has no more bytes for now")]
pub struct Starved {
    /// The reader cannot go on with fewer further bytes than this.
    pub missing: usize,
    /// Whether all of the stream's last frame has arrived, so that the input may well have ended.
    pub is_past_the_end: bool,
}
