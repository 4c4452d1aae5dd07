//! Random access to the recent part of an input that cannot seek.

use std::io::{self, Read};

/// Bytes are moved only when this many can be dropped.
const LEAST_DROPPED: usize = 3 << 20;

/// Positions count from the start of the input. They are signed, since a frame whose beginning
/// is missing starts before 0.
pub struct Window<R> {
    input: R,
    bytes: Vec<u8>,
    start: i64,
    has_ended: bool,
}

impl<R: Read> Window<R> {
    pub fn new(input: R) -> Self {
        Self { input, bytes: Vec::new(), start: 0, has_ended: false }
    }

    /// The position of the oldest byte held.
    pub fn start(&self) -> i64 {
        self.start
    }

    /// `length` bytes from `position`: fewer at the input's end, and none before the window.
    pub fn get(&mut self, position: i64, length: usize) -> io::Result<&[u8]> {
        let Ok(from) = usize::try_from(position - self.start) else { return Ok(&[]) };
        let wanted = (from + length).saturating_sub(self.bytes.len());
        if wanted > 0 && !self.has_ended {
            self.bytes.reserve(wanted);
            let count = (&mut self.input).take(wanted as u64).read_to_end(&mut self.bytes)?;
            self.has_ended = count < wanted;
        }
        let end = self.bytes.len().min(from + length);
        Ok(&self.bytes[from.min(end)..end])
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
