//! Inputs that fail: a connection that breaks, or a disk with bad sectors.

use std::{
    io::{self, Read, Seek, SeekFrom},
    ops::Range,
};

use super::recovery::add_range;

const SECTOR: u64 = 512;
/// The most bytes, apart from rounding to a sector, that are skipped untried after a failed read.
const LONGEST_SKIP: u64 = 1 << 20;

/// An input that can be asked to seek. This trait exists so that `dyn` can name both abilities.
pub trait ReadSeek: Read + Seek {}

impl<R: Read + Seek> ReadSeek for R {}

/// Treats an input's first error as its end, so that a reader uses all that came before the error.
/// `Interrupted` is passed on and ends nothing.
pub struct UntilError<'a> {
    input: &'a mut dyn Read,
    /// The error that ended the input, if any.
    pub error: Option<io::Error>,
}

impl<'a> UntilError<'a> {
    pub fn new(input: &'a mut dyn Read) -> Self {
        Self { input, error: None }
    }
}

impl Read for UntilError<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.error.is_none() {
            match self.input.read(buffer) {
                Err(error) if error.kind() != io::ErrorKind::Interrupted => {
                    self.error = Some(error)
                }
                result => return result,
            }
        }
        Ok(0)
    }
}

/// Yields zeros in place of the sectors that cannot be read, if the input can seek past them.
pub struct SkippingBadSectors<'a> {
    input: &'a mut dyn ReadSeek,
    /// The number of bytes yielded so far.
    position: u64,
    /// The input's own offset at position 0, and its length from there. `None` if it cannot seek.
    extent: Option<(u64, u64)>,
    /// The end of the latest long read that failed. Up to this position the sectors are read one at
    /// a time, to find out which of them are bad.
    suspect_end: u64,
    /// The ranges that were replaced by zeros.
    pub unreadable: Vec<Range<u64>>,
    /// The first error that was retried or skipped.
    pub first_error: Option<io::Error>,
}

impl<'a> SkippingBadSectors<'a> {
    pub fn new(input: &'a mut dyn ReadSeek) -> io::Result<Self> {
        let extent = input
            .stream_position()
            .and_then(|start| Ok((start, input.seek(SeekFrom::End(0))?)))
            .ok();
        if let Some((start, _)) = extent {
            input.seek(SeekFrom::Start(start))?;
        }
        let extent = extent.map(|(start, end)| (start, end.saturating_sub(start)));
        Ok(Self {
            input,
            position: 0,
            extent,
            suspect_end: 0,
            unreadable: Vec::new(),
            first_error: None,
        })
    }

    /// The latest unreadable range, if it ends at the current position or later.
    fn bad_run(&self) -> Option<&Range<u64>> {
        self.unreadable.last().filter(|run| run.end >= self.position)
    }

    /// Handles the failure of a read that would have ended at `end`. After a first failure that
    /// range is retried sector by sector, and a sector that fails then is recorded as unreadable.
    ///
    /// Returns `error` itself if the input cannot seek, or has no more bytes.
    fn step_around(&mut self, error: io::Error, end: u64) -> io::Result<()> {
        let Some((start, len)) = self.extent.filter(|&(_, len)| self.position < len) else {
            return Err(error);
        };
        self.first_error.get_or_insert(error);
        let mut next = self.position;
        if next >= self.suspect_end {
            self.suspect_end = end;
        } else {
            // Each failed read of a disk is slow. So within a run of bad sectors, a further 1/64 of
            // the run's length is skipped without being tried.
            let step = self.bad_run().map_or(0, |run| (run.end - run.start) / 64).min(LONGEST_SKIP);
            next = len.min((next + step + 1).next_multiple_of(SECTOR));
            add_range(&mut self.unreadable, self.position..next);
        }
        self.input.seek(SeekFrom::Start(start + next)).map(drop)
    }
}

impl Read for SkippingBadSectors<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = loop {
            let zeros = self.bad_run().map_or(0, |run| run.end - self.position);
            if zeros > 0 || buffer.is_empty() {
                let count = buffer.len().min(zeros as usize);
                buffer[..count].fill(0);
                break count;
            }
            let is_suspect = self.position < self.suspect_end;
            let most =
                if is_suspect { (SECTOR - self.position % SECTOR) as usize } else { usize::MAX };
            let len = buffer.len().min(most);
            match self.input.read(&mut buffer[..len]) {
                Err(error) if error.kind() != io::ErrorKind::Interrupted => {
                    self.step_around(error, self.position + len as u64)?;
                }
                result => break result?,
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}
