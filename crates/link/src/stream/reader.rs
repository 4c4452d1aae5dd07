//! The public reader of streams, which is a thin generic shell over an [`Assembler`].

use std::{
    fmt,
    io::{self, BufRead, Read},
};

use agcodes_core::Code;

use super::{Recovery, StreamError, assembler::Assembler, frames::OnLoss};

/// Reads the data of a protected stream. It hands out only bytes that passed their checksum, and
/// ends with an error unless the stream was [whole](Recovery::is_whole).
///
/// The input must hold one stream and nothing after it. The reader decodes several frames ahead, on
/// the threads of the current rayon pool. If the input fails, the reader hands out the data of
/// those frames before it reads again or reports the error. An input that is about to block can use
/// this: by failing once with `Interrupted`, it has the data handed out first. A frame that its
/// writer has [ended early](super::Writer::end_frame) is handed out at once.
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
    assembler: Assembler<R>,
}

impl<R: Read> Reader<R> {
    /// Reads up to the first readable header, and builds the code that it names. That header must
    /// be in the first 8 MiB of the input.
    pub fn new(input: R) -> Result<Self, StreamError> {
        Ok(Self { assembler: Assembler::open(input, OnLoss::Stop)? })
    }

    /// Makes a [salvaging](Self::salvaging) reader. Unlike [`new`](Self::new), this searches the
    /// whole input for the first header.
    pub fn for_salvage(input: R) -> Result<Self, StreamError> {
        Ok(Self { assembler: Assembler::open(input, OnLoss::Salvage)? })
    }

    /// Makes the reader hand out zeros for lost bytes and continue, also into any
    /// [further streams](Recovery::further_streams). The error then comes after all the data.
    #[must_use]
    pub fn salvaging(mut self) -> Self {
        self.assembler.frames.on_loss = OnLoss::Salvage;
        self
    }

    /// The code of the stream that is being read. It may change when a salvaging reader goes on to
    /// a further stream.
    pub fn code(&self) -> &Code {
        &self.assembler.frames.scheme.code
    }

    /// What has been corrected and lost so far.
    pub fn recovery(&self) -> &Recovery {
        &self.assembler.recovery
    }

    /// Reads on to the stream's end without handing out data, even past a loss, so that
    /// [`recovery`](Self::recovery) covers the whole stream. It fails only if the input does.
    pub fn skip_to_end(&mut self) -> io::Result<()> {
        self.erased().skip_to_end()
    }

    /// The assembler with the input's type erased. Its methods are compiled once, in this crate.
    fn erased(&mut self) -> &mut Assembler<dyn Read + '_> {
        &mut self.assembler
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.erased().fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.erased().consume(count);
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.erased().read(buffer)
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Reader({})", self.assembler.frames.scheme.code)
    }
}
