//! Random access to the recent part of an input that cannot seek.
//!
//! The window grows at its end when a caller asks for later bytes, and shrinks at its start when a
//! caller releases earlier ones. Bytes that were read before an error stay in the window, so a call
//! that has failed can be repeated.

use std::io::{self, Read};

use super::Starved;

/// The capacity of a window on a long input. The window is fullest when a salvaging reader crosses
/// a gap. It then holds old bytes that await discarding, the frame before the gap, 8 MiB of the
/// gap, and the frame after it with the reach of the search for a slip. Only megabytes of foreign
/// bytes inside one frame can make it outgrow this, as a frame stays in the window until it ends.
pub const ROOM: usize = 18 << 20;
/// A window that outgrows this many bytes gets its whole [`ROOM`] at once, because growing in steps
/// would need the old and the new buffer together. Only the part that is used is ever touched.
const SMALL: usize = 1 << 19;
/// Discarding bytes moves all the others, so the window waits until it can discard this many.
const LEAST_DISCARDED: usize = 3 << 20;

/// An input, with the bytes that were read from it most recently.
///
/// Positions count from the start of the input. They are signed, since a frame whose beginning
/// is missing starts before 0.
pub struct Window<R: ?Sized> {
    bytes: Vec<u8>,
    /// The position of `bytes[0]`.
    start: i64,
    /// Whether the input has reported its end. It is not read again after that.
    has_ended: bool,
    /// Whether the input had less than was asked for, the last time that the window asked for more
    /// than it needed.
    was_short: bool,
    /// Whether an `Interrupted` from the input is returned to the caller. Otherwise the read is
    /// retried.
    pub notices_pauses: bool,
    /// The end of the frame that is being read, according to its header. It is used only to fill
    /// in [`Starved::missing`].
    pub awaited_end: i64,
    /// The end of the stream, if the latest header seen belongs to a last frame. It is used only to
    /// fill in [`Starved::is_past_the_end`].
    pub stream_end: Option<i64>,
    /// This field comes last, so that `&mut Window<R>` coerces to `&mut Window<dyn Read>`.
    input: R,
}

impl<R> Window<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            bytes: Vec::new(),
            start: 0,
            has_ended: false,
            was_short: false,
            notices_pauses: false,
            awaited_end: 0,
            stream_end: None,
        }
    }
}

impl Window<dyn Read + '_> {
    /// The position of the oldest byte held.
    pub fn start(&self) -> i64 {
        self.start
    }

    /// The `length` bytes from `position` on, or fewer if the input ends first. The result is empty
    /// if `position` lies before the window.
    pub fn get(&mut self, position: i64, length: usize) -> io::Result<&[u8]> {
        self.get_some(position, length, length)
    }

    /// Up to `most` bytes from `position` on. It works like [`get`](Self::get), but waits for the
    /// input only until `least` of the bytes are there.
    pub fn get_some(&mut self, position: i64, least: usize, most: usize) -> io::Result<&[u8]> {
        let Ok(from) = usize::try_from(position - self.start) else { return Ok(&[]) };
        if self.bytes.len() < from + least && !self.has_ended {
            self.read(from + least, from + most)?;
        }
        let end = self.bytes.len().min(from + most);
        Ok(&self.bytes[from.min(end)..end])
    }

    /// Reads until the window holds at least `least` bytes in all, or the input ends or fails. It
    /// never reads past `most` bytes in all.
    fn read(&mut self, least: usize, most: usize) -> io::Result<()> {
        let mut filled = self.bytes.len();
        let mut result = Ok(());
        if most > SMALL {
            self.bytes.reserve_exact(most.next_multiple_of(ROOM) - filled);
        }
        self.bytes.resize(most, 0);
        while filled < least && !self.has_ended && result.is_ok() {
            match self.input.read(&mut self.bytes[filled..]) {
                Ok(count) => (filled, self.has_ended) = (filled + count, count == 0),
                Err(error)
                    if error.kind() == io::ErrorKind::Interrupted && !self.notices_pauses => {}
                Err(error) => result = Err(error),
            }
        }
        self.bytes.truncate(filled);
        if least < most {
            self.was_short = filled < most;
        }
        // An input that has failed with `Starved` learns how many more bytes the reader needs.
        let inner = result.as_mut().err().and_then(io::Error::get_mut);
        if let Some(starved) = inner.and_then(|inner| inner.downcast_mut::<Starved>()) {
            let awaited = usize::try_from(self.awaited_end - self.start).unwrap_or(0).max(least);
            starved.missing = awaited - filled;
            starved.is_past_the_end =
                self.stream_end.is_some_and(|end| end <= self.start + filled as i64);
        }
        result
    }

    /// Whether the input seems to have paused exactly at `position`: the bytes read so far end
    /// there, and the input had fewer than were asked for.
    pub fn has_paused_at(&self, position: i64) -> bool {
        self.was_short && self.start + self.bytes.len() as i64 == position
    }

    /// Whether the input read so far ends with `bytes`.
    pub fn ends_with(&self, bytes: &[u8]) -> bool {
        self.bytes.ends_with(bytes)
    }

    /// Allows the window to discard all bytes before `position`.
    pub fn release(&mut self, position: i64) {
        let count = usize::try_from(position - self.start).unwrap_or(0).min(self.bytes.len());
        if count >= LEAST_DISCARDED {
            self.bytes.drain(..count);
            self.start += count as i64;
        }
    }
}
