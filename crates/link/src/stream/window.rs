//! Random access to the recent part of an input that cannot seek.

use std::io::{self, Read};

use super::Starved;

/// Bytes are moved only when this many can be dropped.
const LEAST_DROPPED: usize = 3 << 20;

/// Positions count from the start of the input. They are signed, since a frame whose beginning
/// is missing starts before 0.
pub struct Window<R> {
    input: R,
    bytes: Vec<u8>,
    start: i64,
    has_ended: bool,
    /// Whether the latest read that could have had more came up short.
    was_short: bool,
    /// Whether to give up with `Interrupted` when the input does, and not to read again.
    pub notices_pauses: bool,
    /// The end of the frame that is being read, as far as its header tells.
    pub awaited_end: i64,
    /// The end of the stream, if the latest header that was seen is one of its last frame.
    pub stream_end: Option<i64>,
}

impl<R: Read> Window<R> {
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

    /// The position of the oldest byte held.
    pub fn start(&self) -> i64 {
        self.start
    }

    /// `length` bytes from `position`: fewer at the input's end, and none before the window.
    pub fn get(&mut self, position: i64, length: usize) -> io::Result<&[u8]> {
        self.get_some(position, length, length)
    }

    /// The same for up to `most` bytes, but it waits only for `least`.
    pub fn get_some(&mut self, position: i64, least: usize, most: usize) -> io::Result<&[u8]> {
        let Ok(from) = usize::try_from(position - self.start) else { return Ok(&[]) };
        if self.bytes.len() < from + least && !self.has_ended {
            self.read(from + least, from + most)?;
        }
        let end = self.bytes.len().min(from + most);
        Ok(&self.bytes[from.min(end)..end])
    }

    /// Reads until the window holds at least `least` bytes, and at most `most`.
    fn read(&mut self, least: usize, most: usize) -> io::Result<()> {
        let mut filled = self.bytes.len();
        let mut result = Ok(());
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
        let inner = result.as_mut().err().and_then(io::Error::get_mut);
        if let Some(starved) = inner.and_then(|inner| inner.downcast_mut::<Starved>()) {
            let awaited = usize::try_from(self.awaited_end - self.start).unwrap_or(0).max(least);
            starved.missing = awaited - filled;
            starved.is_past_the_end =
                self.stream_end.is_some_and(|end| end <= self.start + filled as i64);
        }
        result
    }

    /// Whether the input seems to have nothing more for now than up to this position.
    pub fn has_paused_at(&self, position: i64) -> bool {
        self.was_short && self.start + self.bytes.len() as i64 == position
    }

    /// Whether these are the last bytes read.
    pub fn ends_with(&self, bytes: &[u8]) -> bool {
        self.bytes.ends_with(bytes)
    }

    /// Says that nothing before `position` will be needed.
    pub fn release(&mut self, position: i64) {
        let count = usize::try_from(position - self.start).unwrap_or(0).min(self.bytes.len());
        if count >= LEAST_DROPPED {
            self.bytes.drain(..count);
            self.start += count as i64;
        }
    }
}
