//! Self-describing streams of any length.
//!
//! A stream is a sequence of *frames* of up to 2 MiB. A frame's data is cut into *pieces*, each
//! followed by its checksum. The pieces, the checksums and their parity make up the frame's *body*,
//! over all of which the code's blocks are interleaved. The body is sent in *slices*, with a *copy*
//! of the frame's header before each slice, and a *closing copy* after the last.
//! `docs/stream-format.md` gives the format byte by byte.
//!
//! A piece is *sound* if it passes its checksum. A frame is *flushed* if its writer ended it early,
//! and *in flight* from the start of the job that encodes or mends it until the job's result is
//! taken.
//!
//! The public functions and types are generic over the input and the output, so each program that
//! uses them compiles them again. They therefore only convert to `dyn Read` and `dyn Write`, and
//! call code that is compiled once.

mod assembler;
mod bad_input;
mod budget;
mod collector;
mod error;
mod finder;
mod framer;
mod frames;
mod gather;
mod header;
mod jobs;
mod live;
mod mender;
mod overhead;
mod pieces;
mod reader;
mod recovery;
mod scheme;
mod slips;
mod starved;
mod window;
mod writer;

use std::io::{Read, Seek, Write};

use agcodes_core::Code;
use assembler::Assembler;
use bad_input::{ReadSeek, SkippingBadSectors, UntilError};
pub use error::StreamError;
use framer::Framer;
use frames::OnLoss;
pub use live::LiveWriter;
pub use overhead::code_for_overhead;
pub use reader::Reader;
pub use recovery::Recovery;
pub use starved::Starved;
pub use writer::Writer;

/// Writes all of `input` to `output` as a protected stream, and returns the number of bytes read.
///
/// It never seeks, needs less than 64 MiB, and shares the work among the threads of the current
/// rayon pool. The same input and code always give the same stream. [`Writer::new`] says which
/// codes a stream can use.
///
/// ```
/// # use agcodes_link::{Preset, protect, recover};
/// let (mut stream, mut data) = (Vec::new(), Vec::new());
/// protect(&b"worth keeping"[..], &mut stream, &Preset::Link.code()?)?;
/// stream[..300].fill(0);
/// recover(&stream[..], &mut data)?;
/// assert_eq!(data, b"worth keeping");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn protect(
    mut input: impl Read,
    mut output: impl Write,
    code: &Code,
) -> Result<u64, StreamError> {
    write_stream(&mut input, &mut output, code)
}

/// Implements [`protect`].
fn write_stream(
    input: &mut dyn Read,
    output: &mut dyn Write,
    code: &Code,
) -> Result<u64, StreamError> {
    let mut framer = Framer::new(code)?;
    let length = framer.take_all(input, output)?;
    framer.finish(output).map_err(StreamError::Write)?;
    Ok(length)
}

/// Writes the data of a protected stream to `output`. Every byte written has passed its checksum.
///
/// At the first loss it stops writing but reads on, so that [`StreamError::Damaged`] names all
/// that was lost. With [`std::io::sink`] as the output, it only verifies the stream. See
/// [`protect`] for an example.
pub fn recover(mut input: impl Read, mut output: impl Write) -> Result<Recovery, StreamError> {
    copy(&mut input, &mut output, OnLoss::Stop)
}

/// Works like [`recover`], but stops reading at the first loss if the writer is ending its frames
/// early, since such a live input may never end.
pub fn recover_live(mut input: impl Read, mut output: impl Write) -> Result<Recovery, StreamError> {
    copy(&mut input, &mut output, OnLoss::Quit)
}

/// Works like [`recover`], but goes on writing after a loss, with zeros in place of the lost bytes.
/// The result is still [`StreamError::Damaged`].
///
/// It searches the whole input for the first header, and appends the data of any [further
/// streams](Recovery::further_streams). If the input fails, it writes all that can be recovered
/// from the bytes before the failure, and then returns [`StreamError::Read`].
///
/// ```
/// # use agcodes_link::{Preset, StreamError, protect, salvage};
/// let (mut stream, mut data) = (Vec::new(), Vec::new());
/// protect(&[7; 20_000][..], &mut stream, &Preset::Link.code()?)?;
/// stream[5000..8000].fill(0);
/// let Err(StreamError::Damaged(recovery)) = salvage(&stream[..], &mut data) else { panic!() };
/// assert_eq!(recovery.lost(), [4096..8192]);
/// assert_eq!(data[8192..], [7; 20_000 - 8192]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn salvage(mut input: impl Read, mut output: impl Write) -> Result<Recovery, StreamError> {
    copy(&mut input, &mut output, OnLoss::Salvage)
}

/// Works like [`salvage`], but seeks past read errors, as in a file on a failing disk.
///
/// The ranges that cannot be read are listed in [`Recovery::unreadable`]. They are treated like any
/// other damage, so their data may well be repaired. If the input cannot seek past an error, the
/// input is taken to end there.
pub fn salvage_file(
    mut input: impl Read + Seek,
    mut output: impl Write,
) -> Result<Recovery, StreamError> {
    copy_past_bad_sectors(&mut input, &mut output)
}

/// Implements [`salvage_file`].
fn copy_past_bad_sectors(
    input: &mut dyn ReadSeek,
    output: &mut dyn Write,
) -> Result<Recovery, StreamError> {
    let mut file = SkippingBadSectors::new(input).map_err(StreamError::Read)?;
    let mut input = UntilError::new(&mut file);
    let result = copy_all(&mut input, output, OnLoss::Salvage);
    let last_error = input.error;
    let mut recovery = match result {
        Ok(recovery) => recovery,
        Err(StreamError::Damaged(recovery)) => *recovery,
        // If no header was found and a read has failed, the failure is the likelier cause.
        Err(StreamError::NotAStream) => {
            let error = file.first_error.or(last_error);
            return Err(error.map_or(StreamError::NotAStream, StreamError::Read));
        }
        Err(error) => return Err(error),
    };
    recovery.unreadable = file.unreadable;
    recovery.read_error = last_error.map(|error| error.to_string());
    recovery.verdict()
}

/// Copies a stream's data to `output`. If the input fails, all that came before the error is
/// decoded and written first, and then the error is returned.
fn copy(
    input: &mut dyn Read,
    output: &mut dyn Write,
    on_loss: OnLoss,
) -> Result<Recovery, StreamError> {
    let mut input = UntilError::new(input);
    match (copy_all(&mut input, output, on_loss), input.error) {
        (result @ Err(StreamError::Write(_)), _) | (result, None) => result,
        (_, Some(error)) => Err(StreamError::Read(error)),
    }
}

/// Copies a stream's data to `output`, from an input that ends at its first error.
fn copy_all(
    input: &mut UntilError,
    output: &mut dyn Write,
    on_loss: OnLoss,
) -> Result<Recovery, StreamError> {
    let assembler: &mut Assembler<dyn Read> = &mut Assembler::open(input, on_loss)?;
    assembler.copy_to(output)
}
