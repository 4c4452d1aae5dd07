//! From frames to data, in order, with an account of what is missing.

use std::{
    fmt,
    io::{self, BufRead, Read},
};

use agcodes_core::Code;

use super::{
    Recovery, StreamError,
    frames::{Frames, OnLoss},
    jobs::Jobs,
    mender::Mender,
    pieces::{self, PIECE},
};

static ZEROS: [u8; 1 << 16] = [0; 1 << 16];

/// Reads the data of a protected stream. It hands out only bytes that passed their checksum, and
/// ends with an error unless the stream was [whole](Recovery::is_whole).
///
/// The input must hold one stream and nothing after it. The reader works several frames ahead, on
/// the threads of the current rayon pool. If the input fails, those frames are handed out first. So
/// an input that is about to wait can have them passed on, by failing once with `Interrupted`.
/// A frame that its writer has [ended early](super::Writer::end_frame) is handed out at once.
///
/// ```
/// # use agcodes_link::{Preset, Reader, protect};
/// let mut stream = Vec::new();
/// protect(&b"two\nlines\n"[..], &mut stream, &Preset::Link.code()?)?;
/// stream[260] ^= 0b101;
///
/// let mut reader = Reader::new(&stream[..])?;
/// assert_eq!(std::io::read_to_string(&mut reader)?, "two\nlines\n");
/// assert_eq!(reader.recovery().report().corrected_bits(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Reader<R> {
    frames: Frames<R>,
    jobs: Jobs<Mender>,
    /// An error of the input, which waits until the frames in work are handed out.
    failure: Option<io::Error>,
    /// Whether the frames in work must be handed out before another is read.
    must_drain: bool,
    current: Option<Mender>,
    spares: Vec<Mender>,
    /// The number of bytes handed out.
    position: u64,
    recovery: Recovery,
}

impl<R: Read> Reader<R> {
    /// Reads as far as the first header that can be read, within 8 MiB, and builds the code that
    /// it names.
    pub fn new(input: R) -> Result<Self, StreamError> {
        Self::open(input, OnLoss::Stop)
    }

    /// As [`new`](Self::new) and then [`salvaging`](Self::salvaging), but it seeks the first header
    /// to the end of the input.
    pub fn for_salvage(input: R) -> Result<Self, StreamError> {
        Self::open(input, OnLoss::Salvage)
    }

    pub(super) fn open(input: R, on_loss: OnLoss) -> Result<Self, StreamError> {
        let (frames, recovery) = Frames::open(input, on_loss)?;
        let jobs = Jobs::new(frames.scheme.most_jobs);
        Ok(Self {
            frames,
            jobs,
            failure: None,
            must_drain: false,
            current: None,
            spares: Vec::new(),
            position: 0,
            recovery,
        })
    }

    /// Makes the reader hand out zeros for lost bytes and go on, also into any
    /// [further streams](Recovery::further_streams). The error comes at the end.
    #[must_use]
    pub fn salvaging(mut self) -> Self {
        self.frames.on_loss = OnLoss::Salvage;
        self
    }

    /// The stream's code.
    pub fn code(&self) -> &Code {
        &self.frames.scheme.code
    }

    /// What has been corrected and lost so far.
    pub fn recovery(&self) -> &Recovery {
        &self.recovery
    }

    /// Reads on to the stream's end without handing out data, also past a loss, so that
    /// [`recovery`](Self::recovery) tells of all of it. It fails only if the input does.
    pub fn skip_to_end(&mut self) -> io::Result<()> {
        while self.advance()? {
            self.skip(self.pieces().map(<[_]>::len).sum());
        }
        Ok(())
    }

    /// Whether it has met a loss on a live link, at which it is to read no further.
    pub(super) fn has_quit(&self) -> bool {
        let is_live = self.current.as_ref().is_some_and(|mender| mender.header.is_flushed());
        self.frames.on_loss == OnLoss::Quit && is_live && self.allowance() == 0
    }

    /// How many more bytes may be handed out, as far as is known: all, or those before a loss.
    pub(super) fn allowance(&self) -> usize {
        let first = self.recovery.lost().first().filter(|_| !self.frames.is_salvaging());
        let first = first.map_or(u64::MAX, |range| range.start);
        first.saturating_sub(self.position).try_into().unwrap_or(usize::MAX)
    }

    /// The next bytes, or zeros in their place, in the pieces in which they lie.
    pub(super) fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        self.current.iter().flat_map(|Mender { header, body, is_sound, .. }| {
            let start = self.frames.base + header.offset;
            let lost = start.saturating_sub(self.position).min(ZEROS.len() as u64);
            let done =
                self.position.checked_sub(start).map_or(header.data_len, |done| done as usize);
            [&ZEROS[..lost as usize]].into_iter().chain(pieces::data(
                header,
                &body.bytes,
                is_sound,
                done,
            ))
        })
    }

    /// The first of those.
    fn available(&self) -> &[u8] {
        self.pieces().find(|piece| !piece.is_empty()).unwrap_or(&[])
    }

    /// Passes over so many bytes of the pieces.
    pub(super) fn skip(&mut self, count: usize) {
        self.position += count as u64;
    }

    /// Makes bytes available, unless the stream has ended.
    pub(super) fn advance(&mut self) -> io::Result<bool> {
        while self.available().is_empty() {
            self.spares.extend(self.current.take());
            self.start_jobs();
            if let Some(mut mender) = self.jobs.next() {
                mender.finish();
                self.account_for(&mender);
                self.current = Some(mender);
            } else if let Some(error) = self.failure.take() {
                if error.kind() != io::ErrorKind::Interrupted {
                    return Err(error);
                }
            } else if self.frames.go_to_further_stream(&mut self.recovery) {
                self.jobs = Jobs::new(self.frames.scheme.most_jobs);
                self.spares = Vec::new();
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Reads frames for as long as none is ready and there is room for more.
    fn start_jobs(&mut self) {
        self.must_drain &= !self.jobs.is_empty();
        while self.failure.is_none()
            && !self.must_drain
            && !self.jobs.is_full()
            && !self.jobs.has_result()
        {
            match self.start_next() {
                Ok(true) => {}
                Ok(false) => return,
                Err(error) => self.failure = Some(error),
            }
        }
    }

    /// False at the stream's end.
    fn start_next(&mut self) -> io::Result<bool> {
        self.frames.notice_pauses(!self.jobs.is_empty());
        let Some(header) = self.frames.next(&mut self.recovery)? else { return Ok(false) };
        let mut mender =
            self.spares.pop().unwrap_or_else(|| Mender::new(&self.frames.scheme, header));
        if let Err(error) = self.frames.collect(&mut mender, &mut self.recovery) {
            self.spares.push(mender);
            return Err(error);
        }
        // After the first two, reading on might wait. Slips take memory.
        self.must_drain = header.is_flushed() || header.is_last() || !mender.body.slips.is_empty();
        self.jobs.start(mender);
        Ok(true)
    }

    fn account_for(&mut self, mender: &Mender) {
        let start = self.frames.base + mender.header.offset;
        let recovery = &mut self.recovery;
        let end = start + mender.header.data_len as u64;
        recovery.lose(recovery.data_len..start);
        for (at, _) in (start..end).step_by(PIECE).zip(&mender.is_sound).filter(|piece| !piece.1) {
            recovery.lose(at..end.min(at + PIECE as u64));
        }
        recovery.report.add(mender.report);
        recovery.data_len = end;
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let has_more = self.advance()?;
        let sound = self.allowance();
        if !has_more || sound == 0 {
            self.recovery.clone().verdict()?;
        }
        let bytes = self.available();
        Ok(&bytes[..bytes.len().min(sound)])
    }

    fn consume(&mut self, count: usize) {
        self.skip(count.min(self.available().len()));
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        // Only the first piece may wait for input, or fail.
        while count == 0 || !self.available().is_empty() && self.allowance() > 0 {
            let read = self.fill_buf()?.read(&mut buffer[count..])?;
            self.consume(read);
            count += read;
            if read == 0 {
                break;
            }
        }
        Ok(count)
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Reader({})", self.frames.scheme.code)
    }
}
