//! The public writer of streams, which is a thin generic shell over a [`Framer`].

use std::{
    fmt,
    io::{self, Read, Write},
    time::Duration,
};

use agcodes_core::Code;

use super::{LiveWriter, StreamError, framer::Framer};

/// Protects what is written to it. **Call [`finish`](Self::finish) at the end**: without that,
/// the stream reads as truncated.
///
/// It holds back up to two frames, about 2 MiB, even on `flush`, because a short frame would
/// withstand only a short burst. On a live link, use [`flush_within`](Self::flush_within) or
/// [`end_frame`](Self::end_frame). All other frames are written out by the time that `write_all`
/// returns. So only [`take_all`](Self::take_all), or writes of many megabytes each, can keep
/// several threads busy.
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
    framer: Framer,
}

impl<W: Write> Writer<W> {
    /// Starts a stream that is protected by `code`.
    ///
    /// To bound the memory that a reader needs, the code must be over GF(2^m), have a name of at
    /// most 64 bytes, and correct at least one error. Before shortening and puncturing, n may be
    /// up to 65,536, n − k up to 4,096 and the genus up to 1,024; k must be at least 1/32 of that
    /// n. Codes that may need the matrix decoder, such as Reed-Muller codes, must have n ≤ 1,024.
    /// A curve with over 4,096 affine points must be a Castle curve, used without `points=`.
    pub fn new(output: W, code: &Code) -> Result<Self, StreamError> {
        Ok(Self { output, framer: Framer::new(code)? })
    }

    /// Works like [`new`](Self::new), but takes the name of a code or of a
    /// [`Preset`](crate::Preset). A huge code is refused before it is built.
    pub fn with_name(output: W, name: &str) -> Result<Self, StreamError> {
        Ok(Self { output, framer: Framer::with_name(name)? })
    }

    /// Makes the stream survive the loss of any one run of `run` bytes, however short the stream
    /// is. The run may be dropped, or overwritten by anything but a stream's headers. Call this
    /// before writing.
    ///
    /// A frame that is too short to survive the run gets more parity. With the link code that
    /// parity is 1.3 times as long as the run, and the run may be up to 1.29 MiB.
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
        self.framer.survive(run)?;
        Ok(self)
    }

    /// Makes a writer that sends each byte to the output within `delay`, by calling
    /// [`end_frame`](Self::end_frame) from a timer thread. Any data held back so far is sent at
    /// once. This fails if that write fails, or if the thread cannot start.
    ///
    /// ```
    /// # use agcodes_link::{Reader, Writer};
    /// use std::{io::{BufRead, Write}, time::Duration};
    ///
    /// let (far_end, near_end) = std::io::pipe()?;
    /// let delay = Duration::from_millis(20);
    /// let mut writer = Writer::with_name(near_end, "link")?.flush_within(delay)?;
    /// writeln!(writer, "21.5 degrees")?;
    /// assert_eq!(Reader::new(far_end)?.lines().next().unwrap()?, "21.5 degrees");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn flush_within(self, delay: Duration) -> io::Result<LiveWriter<W>>
    where
        W: Send + 'static,
    {
        LiveWriter::new(self.framer, self.output, delay)
    }

    /// Ends the current frame early: writes all data that is held back, and flushes the output. A
    /// [`Reader`](super::Reader) hands that data out as soon as it arrives.
    ///
    /// Each such frame costs at least two copies of its header, a checksum and one block's parity,
    /// which make 1,032 bytes with the link code. A short frame withstands only a short burst,
    /// unless the stream was made to [`survive`](Self::survive) a longer one.
    pub fn end_frame(&mut self) -> io::Result<()> {
        self.framer.end_frame(&mut self.output)
    }

    /// The output. Writing to it would damage the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }

    /// Writes the rest of the stream, flushes the output, and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        self.framer.finish(&mut self.output)?;
        Ok(self.output)
    }

    /// Writes all of `input` to the stream, and returns its length. Unlike [`io::copy`], this reads
    /// straight into the frame, and its error distinguishes a failed read from a failed write.
    ///
    /// If a read returns less than was asked for, or fails with `Interrupted`, the next read may
    /// block. The frames that are being encoded are then written out before that read.
    pub fn take_all(&mut self, mut input: impl Read) -> Result<u64, StreamError> {
        self.framer.take_all(&mut input, &mut self.output)
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.framer.write(data, &mut self.output)
    }

    /// Writes out the frames that are being encoded, but not the data that is held back.
    fn flush(&mut self) -> io::Result<()> {
        self.framer.flush(&mut self.output)
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Writer({})", self.framer.scheme.code)
    }
}
