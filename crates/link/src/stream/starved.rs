//! What a reader needs from an input that has run dry, for a caller that feeds it by hand.
//!
//! Some sources can only wait for an exact number of bytes. Their caller must not ask for more than
//! the reader needs, or a frame that has arrived would wait for the next.

use std::io;

/// An input fails with this inside an [`io::Error`] to say that it has nothing for now. The reader
/// fills in the fields as the error passes through it.
#[derive(Clone, Copy, Debug, Default, thiserror::Error)]
#[error("the input has no more bytes for now")]
pub struct Starved {
    /// The reader cannot go on with fewer further bytes than this.
    pub missing: usize,
    /// Whether the stream's last frame has been read, so that only the input's end is awaited.
    pub is_past_the_end: bool,
}

impl Starved {
    /// Passes an error on, after `note` has changed it if it is of this kind.
    pub(super) fn noting(mut error: io::Error, note: impl FnOnce(&mut Self)) -> io::Error {
        error.get_mut().and_then(|inner| inner.downcast_mut()).map(note);
        error
    }
}
