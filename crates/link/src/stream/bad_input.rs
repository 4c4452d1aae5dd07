//! Inputs that fail: a connection that breaks, or a disk with bad sectors.

use std::{
    io::{self, Read, Seek, SeekFrom},
    ops::Range,
};

use super::recovery::add_range;

const SECTOR: u64 = 512;
const LONGEST_SKIP: u64 = 1 << 20;

/// Takes the first error as the input's end, so that all that came before it is used.
pub struct UntilError<R> {
    input: R,
    pub error: Option<io::Error>,
}

impl<R> UntilError<R> {
    pub fn new(input: R) -> Self {
        Self { input, error: None }
    }
}

impl<R: Read> Read for UntilError<R> {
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

/// Gives zeros for the sectors that cannot be read, if the input can seek past them.
pub struct SkippingBadSectors<R> {
    input: R,
    /// The number of bytes given out.
    position: u64,
    /// Where the input was at position 0, and its length from there. `None` if it cannot seek.
    extent: Option<(u64, u64)>,
    /// Before this, a read has failed somewhere, and so each sector is read alone.
    suspect_end: u64,
    pub unreadable: Vec<Range<u64>>,
    pub first_error: Option<io::Error>,
}

impl<R: Read + Seek> SkippingBadSectors<R> {
    pub fn new(mut input: R) -> io::Result<Self> {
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

    /// The bad range that reaches up to the position or past it.
    fn bad_run(&self) -> Option<&Range<u64>> {
        self.unreadable.last().filter(|run| run.end >= self.position)
    }

    /// Deals with the failure of a read that was to end at `end`, so that the next gets further.
    fn step_around(&mut self, error: io::Error, end: u64) -> io::Result<()> {
        let Some((start, len)) = self.extent.filter(|&(_, len)| self.position < len) else {
            return Err(error);
        };
        self.first_error.get_or_insert(error);
        let mut next = self.position;
        if next >= self.suspect_end {
            self.suspect_end = end;
        } else {
            // A disk takes long to fail, so the steps grow in a long run.
            let step = self.bad_run().map_or(0, |run| (run.end - run.start) / 64).min(LONGEST_SKIP);
            next = len.min((next + step + 1).next_multiple_of(SECTOR));
            add_range(&mut self.unreadable, self.position..next);
        }
        self.input.seek(SeekFrom::Start(start + next)).map(drop)
    }
}

impl<R: Read + Seek> Read for SkippingBadSectors<R> {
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
