//! From data to frames.

use std::{
    fmt,
    io::{self, Read, Write},
    mem,
    time::Duration,
};

use agcodes_core::{BuildError, Code, Error, internal::BuildErrorInternals, presets};

use super::{
    LiveWriter, StreamError, gather,
    header::{self, Header, MAX_BODY, SLICE},
    jobs::{Job, Jobs},
    pieces,
    scheme::Scheme,
};
use crate::Codec;

/// Protects what is written to it. **Call [`finish`](Self::finish) at the end**: without that,
/// the stream reads as truncated.
///
/// It holds back up to two frames, about 2 MiB, even on `flush`, because a short frame would
/// withstand only a short burst. On a live link, use [`flush_within`](Self::flush_within) or
/// [`end_frame`](Self::end_frame). All else is written out before a write returns. So it takes
/// [`take_all`](Self::take_all), or writes of many megabytes, to keep several threads at work.
///
/// ```
/// # use agcodes_link::{Preset, Reader, Writer};
/// use std::io::{Write, read_to_string};
///
/// let mut writer = Writer::new(Vec::new(), &Preset::Link.code()?)?;
/// writeln!(writer, "{} readings", 12)?;
/// let stream = writer.finish()?;
/// assert_eq!(read_to_string(Reader::new(&stream[..])?)?, "12 readings\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Writer<W> {
    output: W,
    scheme: Scheme,
    header_codec: Codec,
    /// The latest frame's header.
    header: Header,
    /// The fewest blocks in a frame, and the data in a full one.
    least_blocks: usize,
    full_frame: usize,
    /// A full frame waits until another follows it, since a shorter rest would join it.
    held: Vec<u8>,
    filling: Vec<u8>,
    jobs: Jobs<Sealer>,
    spares: Vec<Sealer>,
    has_failed: bool,
}

impl<W: Write> Writer<W> {
    /// A writer of streams that use this code.
    ///
    /// So that any reader stays within 64 MiB, the code must be over GF(2^m), have a name of at
    /// most 64 bytes, and correct at least one error. Before shortening and puncturing, n may be
    /// up to 65,536, n − k up to 4,096 and the genus up to 1,024; k must be at least 1/32 of that
    /// n. Codes that may need the matrix decoder, such as Reed-Muller codes, stop at n = 1,024.
    /// A curve with over 4,096 affine points must be a Castle curve, used without `points=`.
    pub fn new(output: W, code: &Code) -> Result<Self, StreamError> {
        let scheme = Scheme::for_writing(code)?;
        Ok(Self {
            output,
            header_codec: header::codec(scheme.header_size())?,
            header: Header::first(&code.to_string(), scheme.header_size()),
            least_blocks: 0,
            full_frame: scheme.full_frame(0),
            held: Vec::new(),
            filling: Vec::new(),
            jobs: Jobs::new(scheme.most_jobs),
            spares: Vec::new(),
            has_failed: false,
            scheme,
        })
    }

    /// As [`new`](Self::new), from the name of a code or of a [`Preset`](crate::Preset). A huge
    /// code is refused before it is built.
    pub fn with_name(output: W, name: &str) -> Result<Self, StreamError> {
        Self::new(output, &Scheme::from_name(presets::resolve(name)?)?.code)
    }

    /// Makes the stream survive the loss of any one run of so many bytes, however short it is. The
    /// run may be left out, or overwritten by anything but a stream's headers. Call this before
    /// writing.
    ///
    /// A frame that is too short for that gets more parity: with the link code, 1.3 times the run.
    /// The limit with that code is 1.29 MiB.
    ///
    /// ```
    /// # use agcodes_link::{Reader, Writer};
    /// use std::io::{Write, read_to_string};
    ///
    /// let mut writer = Writer::with_name(Vec::new(), "link")?.survive(4096)?;
    /// writer.write_all(b"short, and precious")?;
    /// let mut stream = writer.finish()?;
    /// stream[..4096].fill(0);
    /// assert_eq!(read_to_string(Reader::new(&stream[..])?)?, "short, and precious");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn survive(mut self, run: usize) -> Result<Self, StreamError> {
        if self.header.data_len + self.held.len() + self.filling.len() > 0 {
            let expected = "to be set before the first write";
            return Err(BuildError::invalid("run to survive", run, expected).into());
        }
        self.least_blocks = if run == 0 { 0 } else { self.scheme.blocks_to_survive(run)? };
        self.full_frame = self.scheme.full_frame(self.least_blocks);
        Ok(self)
    }

    /// Makes a writer that passes on all that it is given within this time, by
    /// [`end_frame`](Self::end_frame). It fails if its thread cannot start.
    ///
    /// ```
    /// # use agcodes_link::{Reader, Writer};
    /// use std::{io::{BufRead, Write}, time::Duration};
    ///
    /// let (far_end, near_end) = std::io::pipe()?;
    /// let mut writer = Writer::with_name(near_end, "link")?.flush_within(Duration::from_millis(20))?;
    /// writeln!(writer, "21.5 degrees")?;
    /// assert_eq!(Reader::new(far_end)?.lines().next().unwrap()?, "21.5 degrees");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn flush_within(self, delay: Duration) -> io::Result<LiveWriter<W>>
    where
        W: Send + 'static,
    {
        LiveWriter::new(self, delay)
    }

    /// Passes on all that is held back, and flushes the output. A [`Reader`](super::Reader) hands
    /// that data out as soon as it arrives.
    ///
    /// Each such frame costs two headers and at least one block's parity, or 1,032 bytes with the
    /// link code. It withstands only a short burst, unless it is made to
    /// [`survive`](Self::survive).
    pub fn end_frame(&mut self) -> io::Result<()> {
        self.check_health()?;
        self.hold_the_rest()?;
        let len = self.held.len();
        // A reader takes a frame of this length for a full one, and would wait for the next. So its
        // last byte gets a frame of its own.
        if len > 0 && Header::looks_full(len, self.scheme.body_len(len, self.least_blocks)) {
            self.filling.extend(self.held.pop());
            self.take_full_frame()?;
        }
        if !self.held.is_empty() {
            self.seal_held()?;
        }
        self.flush()
    }

    /// The output. Writing to it would damage the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }

    /// Writes the rest of the stream, flushes the output, and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        self.check_health()?;
        self.hold_the_rest()?;
        self.header.mark_last();
        self.seal_held()?;
        self.flush()?;
        Ok(self.output)
    }

    /// Writes all that `input` has, and returns its length. Unlike [`io::copy`] it reads straight
    /// into the frame, and tells a failure to read from a failure to write.
    ///
    /// A read that brings less than was asked for, or fails with `Interrupted`, shows that the
    /// next may have to wait. The frames in work are then written out first.
    pub fn take_all(&mut self, mut input: impl Read) -> Result<u64, StreamError> {
        self.check_health().map_err(StreamError::Write)?;
        let mut total = 0;
        loop {
            let start = self.filling.len();
            let has_paused = self.fill_from(&mut input)?;
            total += (self.filling.len() - start) as u64;
            if self.filling.len() < self.full_frame {
                return Ok(total);
            }
            // Before the first frame, nothing is known of the input.
            let may_wait = has_paused || self.header.data_len == 0;
            self.take_full_frame().map_err(StreamError::Write)?;
            let written =
                if may_wait { self.write_all_frames() } else { self.write_finished_frames() };
            written.map_err(StreamError::Write)?;
        }
    }

    /// Reads until the frame is full or the input has ended. Returns whether the input has paused.
    fn fill_from(&mut self, input: &mut impl Read) -> Result<bool, StreamError> {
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
            if let Err(error) = self.write_all_frames() {
                break Err(StreamError::Write(error));
            }
        };
        self.filling.truncate(filled);
        result
    }

    /// Seals the frame that was held, and holds the one that has been filled.
    fn take_full_frame(&mut self) -> io::Result<()> {
        if !self.held.is_empty() {
            self.seal_held()?;
        }
        mem::swap(&mut self.held, &mut self.filling);
        Ok(())
    }

    /// Joins a short rest to the frame that is held, if that has room.
    fn hold_the_rest(&mut self) -> io::Result<()> {
        let joined = self.held.len() + self.filling.len();
        if self.scheme.body_len(joined, self.least_blocks) > MAX_BODY {
            return self.take_full_frame();
        }
        self.held.append(&mut self.filling);
        Ok(())
    }

    fn seal_held(&mut self) -> io::Result<()> {
        if self.jobs.is_full() {
            self.write_oldest()?;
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
        let mut sealer = self.spares.pop().unwrap_or_else(|| Sealer {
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

    fn write_finished_frames(&mut self) -> io::Result<()> {
        while self.jobs.has_result() {
            self.write_oldest()?;
        }
        Ok(())
    }

    /// Waits for the frames that are in work.
    fn write_all_frames(&mut self) -> io::Result<()> {
        while !self.jobs.is_empty() {
            self.write_oldest()?;
        }
        Ok(())
    }

    fn write_oldest(&mut self) -> io::Result<()> {
        let Some(sealer) = self.jobs.next() else { return Ok(()) };
        let written = gather::write_all(&mut self.output, sealer.frame());
        self.spares.push(sealer);
        written.and_then(|()| self.output.flush()).inspect_err(|_| self.has_failed = true)
    }

    fn check_health(&self) -> io::Result<()> {
        if self.has_failed {
            return Err(io::Error::other("the stream is incomplete, as an earlier write failed"));
        }
        Ok(())
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.check_health()?;
        let count = data.len().min(self.full_frame - self.filling.len());
        self.filling.extend_from_slice(&data[..count]);
        if self.filling.len() == self.full_frame {
            self.take_full_frame()?;
        }
        // The caller comes back at once for the rest of its data, and otherwise perhaps never.
        if count == data.len() { self.write_all_frames() } else { self.write_finished_frames() }?;
        Ok(count)
    }

    /// Writes out the frames in work, but not the data held back.
    fn flush(&mut self) -> io::Result<()> {
        self.check_health()?;
        self.write_all_frames()?;
        self.output.flush()
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Writer({})", self.scheme.code)
    }
}

/// Turns the data in `body` into a frame's body, in place, and makes the copies of its header.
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

    /// The parts of the frame, in order.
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
