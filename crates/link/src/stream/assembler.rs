//! From frames to data, in order, with an account of what is missing.
//!
//! The caller's thread collects frames from the input, and starts a job to mend each one. It takes
//! the finished jobs in order, and hands out their data. [`Intake`] says whether it may collect
//! another frame while earlier ones are still in flight:
//!
//! ```text
//!                 a frame is flushed or last, or has a slip
//!                ┌─────────────────────────────────────────▶ Draining
//!                │                                              │
//!   open ──▶ Reading ◀─────── no frame is left in flight ───────┤
//!                │                                              │
//!                └─────────────────────────────────────────▶ Failed
//!                 the input returns an error
//! ```
//!
//! On leaving `Failed`, the error is returned to the caller, unless it is `Interrupted`. The next
//! call then repeats the step that failed.

use std::{
    io::{self, Read, Write},
    mem,
};

use super::{
    Recovery, StreamError,
    budget::Budget,
    frames::{Frames, OnLoss},
    gather,
    jobs::Jobs,
    mender::Mender,
    pieces::{self, PIECE},
};

static ZEROS: [u8; 1 << 16] = [0; 1 << 16];

/// Whether more frames are read from the input. The module's documentation shows the transitions.
enum Intake {
    /// Frames are read whenever there is room for another job, and no finished one is waiting.
    Reading,
    /// The frames in flight must be handed out before another is read.
    Draining,
    /// The input has returned this error, which waits until the frames in flight are handed out.
    Failed(io::Error),
}

/// The state of a [`Reader`](super::Reader).
///
/// The input is the last field of `frames`, by way of its finder and window. So a reference to an
/// `Assembler<R>` coerces to a reference to an `Assembler<dyn Read>`, which has all the methods.
pub struct Assembler<R: ?Sized> {
    pub recovery: Recovery,
    intake: Intake,
    budget: Budget,
    jobs: Jobs<Mender>,
    /// The mended frame whose data is being handed out.
    current: Option<Mender>,
    /// Menders that have finished a frame, and are kept to reuse their buffers and decoders.
    idle: Vec<Mender>,
    /// The number of bytes of data handed out or skipped, over all streams. Lost bytes count too.
    position: u64,
    pub frames: Frames<R>,
}

impl<R: Read> Assembler<R> {
    /// Reads up to the first readable header, and builds the code that it names.
    pub fn open(input: R, on_loss: OnLoss) -> Result<Self, StreamError> {
        let (frames, recovery) = Frames::open(input, on_loss)?;
        Ok(Self {
            recovery,
            intake: Intake::Reading,
            budget: Budget::new(&frames.scheme),
            jobs: Jobs::new(frames.scheme.most_jobs),
            current: None,
            idle: Vec::new(),
            position: 0,
            frames,
        })
    }
}

impl Assembler<dyn Read + '_> {
    /// Implements [`Read::read`].
    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        // Only the first pass may wait for input or fail. Later passes copy what is ready.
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

    /// Implements [`io::BufRead::fill_buf`].
    pub fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let has_more = self.advance()?;
        let sound = self.allowance();
        if !has_more || sound == 0 {
            self.recovery.clone().verdict()?;
        }
        let bytes = self.available();
        Ok(&bytes[..bytes.len().min(sound)])
    }

    /// Implements [`io::BufRead::consume`].
    pub fn consume(&mut self, count: usize) {
        self.position += count.min(self.available().len()) as u64;
    }

    /// Reads on to the stream's end without handing out data.
    pub fn skip_to_end(&mut self) -> io::Result<()> {
        while self.advance()? {
            self.skip_pieces();
        }
        Ok(())
    }

    /// Writes the data to `output`, up to the first loss unless the reader is salvaging, and
    /// flushes the output after each frame. Returns the [`Recovery`] if the stream is whole, and an
    /// error otherwise.
    pub fn copy_to(&mut self, output: &mut dyn Write) -> Result<Recovery, StreamError> {
        let written = loop {
            let mut sound = self.allowance();
            let sound_pieces = self.pieces().map(|piece| {
                let len = piece.len().min(sound);
                sound -= len;
                &piece[..len]
            });
            if let Err(error) =
                gather::write_all(output, sound_pieces).and_then(|()| output.flush())
            {
                break Err(error);
            }
            self.skip_pieces();
            if self.has_quit() || !self.advance().map_err(StreamError::Read)? {
                break Ok(());
            }
        };
        match written {
            // Known damage is reported in preference to a closed pipe, because the pipe's other end
            // may already have been given zeros for lost bytes.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe || self.recovery.is_whole() => {
                Err(StreamError::Write(error))
            }
            _ => self.recovery.clone().verdict(),
        }
    }

    /// Whether reading must stop because of a loss on a live link. See [`OnLoss::Quit`].
    fn has_quit(&self) -> bool {
        let is_live = self.current.as_ref().is_some_and(|mender| mender.header.is_flushed());
        self.frames.on_loss == OnLoss::Quit && is_live && self.allowance() == 0
    }

    /// How many more bytes may be handed out before the first known loss. The result is huge if no
    /// loss is known, or if the reader is salvaging.
    fn allowance(&self) -> usize {
        let first = self.recovery.lost().first().filter(|_| !self.frames.is_salvaging());
        let first = first.map_or(u64::MAX, |range| range.start);
        first.saturating_sub(self.position).try_into().unwrap_or(usize::MAX)
    }

    /// The rest of the current frame's data, piece by piece, with zeros for lost pieces. If frames
    /// are missing before the current one, this yields only the next run of zeros for their data.
    fn pieces(&self) -> impl Iterator<Item = &[u8]> {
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

    /// The next bytes to hand out: the first of the [`pieces`](Self::pieces) that is not empty.
    fn available(&self) -> &[u8] {
        self.pieces().find(|piece| !piece.is_empty()).unwrap_or(&[])
    }

    /// Moves past all that [`pieces`](Self::pieces) yields.
    fn skip_pieces(&mut self) {
        self.position += self.pieces().map(<[_]>::len).sum::<usize>() as u64;
    }

    /// Reads and mends frames until some bytes are [available](Self::available). Returns false if
    /// there is no more data.
    fn advance(&mut self) -> io::Result<bool> {
        while self.available().is_empty() {
            self.idle.extend(self.current.take());
            // If longer frames have lowered the limit, the surplus menders are freed.
            self.idle.truncate(self.jobs.limit().saturating_sub(self.jobs.len()));
            self.start_jobs();
            if let Some(mut mender) = self.jobs.next() {
                mender.finish();
                self.account_for(&mender);
                self.current = Some(mender);
            } else if let Intake::Failed(error) = mem::replace(&mut self.intake, Intake::Reading) {
                if error.kind() != io::ErrorKind::Interrupted {
                    return Err(error);
                }
            } else if !self.go_to_further_stream() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Leaves a stream that has ended. Returns whether reading goes on with a further stream, which
    /// happens only when salvaging.
    fn go_to_further_stream(&mut self) -> bool {
        // The next stream may have another code. The menders are freed before that code is built.
        self.idle = Vec::new();
        let goes_on = self.frames.go_to_further_stream(&mut self.recovery);
        if goes_on {
            self.budget = Budget::new(&self.frames.scheme);
            self.jobs = Jobs::new(self.frames.scheme.most_jobs);
        }
        goes_on
    }

    /// Reads frames and starts their jobs, while the oldest job is unfinished and there is room.
    fn start_jobs(&mut self) {
        if matches!(self.intake, Intake::Draining) && self.jobs.is_empty() {
            self.intake = Intake::Reading;
        }
        while matches!(self.intake, Intake::Reading)
            && !self.jobs.is_full()
            && !self.jobs.has_result()
        {
            match self.start_next() {
                Ok(true) => {}
                Ok(false) => return,
                Err(error) => self.intake = Intake::Failed(error),
            }
        }
    }

    /// Reads the next frame and starts its job. Returns false if the stream has no more frames.
    fn start_next(&mut self) -> io::Result<bool> {
        // An `Interrupted` from the input signals a pause. That matters only if there are frames to
        // hand out in the meantime.
        self.frames.notice_pauses(!self.jobs.is_empty());
        let Some(header) = self.frames.next(&mut self.recovery)? else { return Ok(false) };
        self.jobs.restrict(self.budget.frames_to_read(header.body_len));
        let mut mender =
            self.idle.pop().unwrap_or_else(|| Mender::new(&self.frames.scheme, header));
        if let Err(error) = self.frames.collect(&mut mender, &mut self.recovery) {
            self.idle.push(mender);
            return Err(error);
        }
        // After a flushed frame or the last one, the next read might block. A frame with slips
        // holds parts of its body twice, at two alignments, and there is memory for only one such
        // frame.
        if header.is_flushed() || header.is_last() || !mender.body.slips.is_empty() {
            self.intake = Intake::Draining;
        }
        self.jobs.start(mender);
        Ok(true)
    }

    /// Adds a mended frame's corrections and lost pieces to `recovery`. The data of any frames that
    /// are missing before this one is recorded as lost too.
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
