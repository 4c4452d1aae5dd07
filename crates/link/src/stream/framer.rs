//! From data to frames.
//!
//! Data moves through three stages before it is written:
//!
//! ```text
//!   filling ──── when full ───▶ held ──── when the next is full ───▶ a job ───▶ the output
//! ```
//!
//! A full frame is held because the data may end before the next frame is full. That rest then
//! joins the held frame, as a short frame of its own would withstand only a short burst. To *seal*
//! a frame is to fix its header and start the job that adds its checksums and parity.

use std::{
    io::{self, Read, Write},
    mem,
};

use agcodes_core::{BuildError, Code, Error, internal::BuildErrorInternals, presets};

use super::{
    StreamError,
    budget::Budget,
    gather,
    header::{self, Header, MAX_BODY, SLICE},
    jobs::{Job, Jobs},
    pieces,
    scheme::Scheme,
};
use crate::Codec;

/// The state of a [`Writer`](super::Writer), without its output. Each public method implements the
/// `Writer`'s method of the same name, and every call must be given the same output.
pub struct Framer {
    pub scheme: Scheme,
    header_codec: Codec,
    /// The header of the latest frame whose encoding was started. Its `data_len` is 0 before the
    /// first frame.
    header: Header,
    /// The fewest blocks in a frame. It is 0 unless `survive` has asked for protection against a
    /// run of damaged bytes.
    least_blocks: usize,
    /// The length of the data in a full frame.
    full_frame: usize,
    /// The data of the next frame to be encoded. It is held back so that a short end of the data
    /// can join it. Between calls it is a full frame, or empty.
    held: Vec<u8>,
    /// The data that follows `held`.
    filling: Vec<u8>,
    jobs: Jobs<Sealer>,
    /// Encoding jobs that have finished a frame, and are kept to reuse their buffers and codecs.
    idle: Vec<Sealer>,
    /// Whether a frame could not be written. The stream then has a gap, and all later writes fail.
    has_failed: bool,
}

impl Framer {
    pub fn new(code: &Code) -> Result<Self, StreamError> {
        let scheme = Scheme::for_writing(code)?;
        Ok(Self {
            header_codec: header::codec(scheme.header_size())?,
            header: Header::first(&code.to_string(), scheme.header_size()),
            least_blocks: 0,
            full_frame: scheme.full_frame(0),
            held: Vec::new(),
            filling: Vec::new(),
            jobs: jobs_for(&scheme, 0),
            idle: Vec::new(),
            has_failed: false,
            scheme,
        })
    }

    pub fn with_name(name: &str) -> Result<Self, StreamError> {
        Self::new(&Scheme::from_name(presets::resolve(name)?)?.code)
    }

    pub fn survive(&mut self, run: usize) -> Result<(), StreamError> {
        if self.header.data_len + self.held.len() + self.filling.len() > 0 {
            let expected = "to be set before the first write";
            return Err(BuildError::invalid("run to survive", run, expected).into());
        }
        self.least_blocks = if run == 0 { 0 } else { self.scheme.blocks_to_survive(run)? };
        self.full_frame = self.scheme.full_frame(self.least_blocks);
        self.jobs = jobs_for(&self.scheme, self.least_blocks);
        Ok(())
    }

    pub fn write(&mut self, data: &[u8], output: &mut dyn Write) -> io::Result<usize> {
        self.check_health()?;
        let count = data.len().min(self.full_frame - self.filling.len());
        self.filling.extend_from_slice(&data[..count]);
        if self.filling.len() == self.full_frame {
            self.take_full_frame(output)?;
        }
        // A caller with data left over calls again at once, so frames can stay in flight. Any other
        // caller may not call again for a long time.
        if count == data.len() {
            self.write_all_frames(output)?;
        } else {
            self.write_finished_frames(output)?;
        }
        Ok(count)
    }

    pub fn flush(&mut self, output: &mut dyn Write) -> io::Result<()> {
        self.check_health()?;
        self.write_all_frames(output)?;
        output.flush()
    }

    pub fn end_frame(&mut self, output: &mut dyn Write) -> io::Result<()> {
        self.check_health()?;
        self.hold_the_rest(output)?;
        let len = self.held.len();
        // A reader would take a frame of this length for a full one, and wait for the next frame
        // before handing it out. So the last byte gets a frame of its own.
        if len > 0 && Header::looks_full(len, self.scheme.body_len(len, self.least_blocks)) {
            self.filling.extend(self.held.pop());
            self.take_full_frame(output)?;
        }
        if !self.held.is_empty() {
            self.seal_held(output)?;
        }
        self.flush(output)
    }

    pub fn finish(&mut self, output: &mut dyn Write) -> io::Result<()> {
        self.check_health()?;
        self.hold_the_rest(output)?;
        self.header.mark_last();
        self.seal_held(output)?;
        self.flush(output)
    }

    pub fn take_all(
        &mut self,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<u64, StreamError> {
        self.check_health().map_err(StreamError::Write)?;
        let mut total = 0;
        loop {
            let start = self.filling.len();
            let has_paused = self.fill_from(input, output)?;
            total += (self.filling.len() - start) as u64;
            if self.filling.len() < self.full_frame {
                return Ok(total);
            }
            // Frames stay in flight only if the next read is unlikely to block. Until the first
            // frame's job has started, too little of the input has been seen to assume that.
            let may_wait = has_paused || self.header.data_len == 0;
            self.take_full_frame(output).map_err(StreamError::Write)?;
            let written = if may_wait {
                self.write_all_frames(output)
            } else {
                self.write_finished_frames(output)
            };
            written.map_err(StreamError::Write)?;
        }
    }

    /// Reads until `filling` holds a full frame's data or the input has ended. Returns whether the
    /// input paused on the way, which means that a read was short or interrupted. At each pause,
    /// this waits for the frames that are being encoded, and writes them out.
    fn fill_from(
        &mut self,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<bool, StreamError> {
        let mut filled = self.filling.len();
        let mut has_paused = false;
        self.filling.resize(self.full_frame, 0);
        let result = loop {
            match input.read(&mut self.filling[filled..]) {
                Ok(0) => break Ok(has_paused),
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => break Err(StreamError::Read(error)),
            }
            if filled == self.full_frame {
                break Ok(has_paused);
            }
            has_paused = true;
            if let Err(error) = self.write_all_frames(output) {
                break Err(StreamError::Write(error));
            }
        };
        self.filling.truncate(filled);
        result
    }

    /// If `held` has any data, makes it the stream's next frame and starts the job that encodes it.
    /// Then moves the data in `filling`, which need not be a full frame, to `held`.
    fn take_full_frame(&mut self, output: &mut dyn Write) -> io::Result<()> {
        if !self.held.is_empty() {
            self.seal_held(output)?;
        }
        mem::swap(&mut self.held, &mut self.filling);
        // This buffer will become a body. Left to grow by itself, it would double its capacity.
        let body_len = self.scheme.body_len(self.full_frame, self.least_blocks);
        self.filling.shrink_to(body_len);
        self.filling.reserve_exact(body_len);
        Ok(())
    }

    /// Appends the data in `filling` to `held`. If a frame of both would exceed the longest body,
    /// `held` is first sent to be encoded as a frame of its own, and the data in `filling` replaces
    /// it.
    fn hold_the_rest(&mut self, output: &mut dyn Write) -> io::Result<()> {
        let joined = self.held.len() + self.filling.len();
        if self.scheme.body_len(joined, self.least_blocks) > MAX_BODY {
            return self.take_full_frame(output);
        }
        self.held.append(&mut self.filling);
        Ok(())
    }

    /// Makes the data in `held` the stream's next frame, and starts the job that encodes it. If the
    /// queue of jobs is full, this first waits for the oldest frame and writes it to `output`.
    fn seal_held(&mut self, output: &mut dyn Write) -> io::Result<()> {
        if self.jobs.is_full() {
            self.write_oldest(output)?;
        }
        let header = &mut self.header;
        header.offset += header.data_len as u64;
        header.data_len = self.held.len();
        header.body_len = self.scheme.body_len(header.data_len, self.least_blocks);
        let has_extra_blocks = header.body_len > self.scheme.body_len(header.data_len, 0);
        header.version = if has_extra_blocks { 2 } else { 1 };
        header.previous = header.digest;
        header.digest = pieces::digest(header.previous, &self.held);
        if header.offset == 0 {
            header.stream = header.digest;
        }
        let mut sealer = self.idle.pop().unwrap_or_else(|| Sealer {
            codec: self.scheme.codec(),
            header_codec: self.header_codec.clone(),
            header: *header,
            body: Vec::new(),
            copies: Vec::new(),
        });
        sealer.header = *header;
        sealer.codec.set_least_blocks(self.scheme.blocks(header));
        sealer.body.clear();
        mem::swap(&mut sealer.body, &mut self.held);
        self.jobs.start(sealer);
        Ok(())
    }

    /// Writes out the oldest frames in flight, for as long as their jobs are already done.
    fn write_finished_frames(&mut self, output: &mut dyn Write) -> io::Result<()> {
        while self.jobs.has_result() {
            self.write_oldest(output)?;
        }
        Ok(())
    }

    /// Waits for all frames in flight, and writes them out.
    fn write_all_frames(&mut self, output: &mut dyn Write) -> io::Result<()> {
        while !self.jobs.is_empty() {
            self.write_oldest(output)?;
        }
        Ok(())
    }

    /// Waits for the oldest frame in flight, writes it out, and flushes the output.
    fn write_oldest(&mut self, output: &mut dyn Write) -> io::Result<()> {
        let Some(sealer) = self.jobs.next() else { return Ok(()) };
        let written = gather::write_all(output, sealer.frame());
        self.idle.push(sealer);
        written.and_then(|()| output.flush()).inspect_err(|_| self.has_failed = true)
    }

    fn check_health(&self) -> io::Result<()> {
        if self.has_failed {
            return Err(io::Error::other("the stream is incomplete, as an earlier write failed"));
        }
        Ok(())
    }
}

/// An empty queue of encoding jobs. It takes no more full frames, of at least `least_blocks` blocks
/// each, than fit in the writer's budget of memory.
fn jobs_for(scheme: &Scheme, least_blocks: usize) -> Jobs<Sealer> {
    let body_len = scheme.body_len(scheme.full_frame(least_blocks), least_blocks);
    Jobs::new(Budget::new(scheme).frames_to_write(body_len))
}

/// The job that encodes one frame. It turns the data in `body` into the frame's body, in place, and
/// writes the copies of the header to `copies`, one after another.
struct Sealer {
    codec: Codec,
    header_codec: Codec,
    header: Header,
    body: Vec<u8>,
    copies: Vec<u8>,
}

impl Sealer {
    fn seal(&mut self) -> Result<(), Error> {
        let header = &self.header;
        let body = &mut self.body;
        body.resize(header.body_len, 0);
        pieces::insert_checksums(header, body);
        let (checked, parity) = body.split_at_mut(pieces::checked_len(header.data_len));
        self.codec.encode_parity(checked, parity)?;
        self.copies.resize((header.slices() + 1) * header.size, 0);
        let mut copies = self.copies.chunks_mut(header.size).enumerate();
        copies.try_for_each(|(index, copy)| header.copy(index).write(&mut self.header_codec, copy))
    }

    /// The copies of the header and the slices of the body, in the order in which they are sent.
    fn frame(&self) -> impl Iterator<Item = &[u8]> {
        let mut slices = self.body.chunks(SLICE);
        self.copies
            .chunks(self.header.size)
            .flat_map(move |copy| [copy, slices.next().unwrap_or(&[])])
    }
}

impl Job for Sealer {
    fn run(&mut self) {
        self.seal().expect("the lengths come from the codecs");
    }
}
