//! Self-describing streams of any length.
//!
//! A stream is a sequence of *frames* of up to 2 MiB. A frame's data is cut into *pieces*, each
//! followed by its checksum; these and their parity, interleaved over the whole frame, are the
//! *body*. The body is sent in *slices*, with a copy of the frame's *header* before each and after
//! the last. `docs/stream-format.md` gives the format byte by byte.

mod bad_input;
mod collector;
mod error;
mod finder;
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

use std::io::{self, Read, Seek, Write};

use agcodes_core::Code;
use bad_input::{SkippingBadSectors, UntilError};
pub use error::StreamError;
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
pub fn protect(input: impl Read, output: impl Write, code: &Code) -> Result<u64, StreamError> {
    let mut writer = Writer::new(output, code)?;
    let length = writer.take_all(input)?;
    writer.finish().map_err(StreamError::Write)?;
    Ok(length)
}

/// Writes the data of a protected stream to `output`. Every byte written has passed its checksum.
///
/// At the first loss it stops writing but reads on, so that [`StreamError::Damaged`] names all
/// that was lost. With [`io::sink`] as the output it only verifies. See [`protect`] for an example.
pub fn recover(input: impl Read, output: impl Write) -> Result<Recovery, StreamError> {
    copy(input, output, OnLoss::Stop)
}

/// As [`recover`], but a loss in a flushed stream ends it at once, since the input may never end.
pub fn recover_live(input: impl Read, output: impl Write) -> Result<Recovery, StreamError> {
    copy(input, output, OnLoss::Quit)
}

/// As [`recover`], but goes on writing after a loss, with zeros in place of the lost bytes.
/// The result is still [`StreamError::Damaged`].
///
/// It seeks the first header to the end of the input, and appends the data of any [further
/// streams](Recovery::further_streams). If the input fails, it writes what can be had of all that
/// came before, and then returns [`StreamError::Read`].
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
pub fn salvage(input: impl Read, output: impl Write) -> Result<Recovery, StreamError> {
    copy(input, output, OnLoss::Salvage)
}

/// As [`salvage`], for an input that may be able to seek, such as a file on a failing disk.
///
/// What cannot be read is listed in [`Recovery::unreadable`], and is damage like any other, so it
/// may well be repaired. Where the input cannot seek past an error, it counts as ending there.
pub fn salvage_file(input: impl Read + Seek, output: impl Write) -> Result<Recovery, StreamError> {
    let mut file = SkippingBadSectors::new(input).map_err(StreamError::Read)?;
    let mut input = UntilError::new(&mut file);
    let result = copy_all(&mut input, output, OnLoss::Salvage);
    let last_error = input.error;
    let mut recovery = match result {
        Ok(recovery) => recovery,
        Err(StreamError::Damaged(recovery)) => *recovery,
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

fn copy(input: impl Read, output: impl Write, on_loss: OnLoss) -> Result<Recovery, StreamError> {
    let mut input = UntilError::new(input);
    match (copy_all(&mut input, output, on_loss), input.error) {
        (result @ Err(StreamError::Write(_)), _) | (result, None) => result,
        (_, Some(error)) => Err(StreamError::Read(error)),
    }
}

fn copy_all(
    input: impl Read,
    mut output: impl Write,
    on_loss: OnLoss,
) -> Result<Recovery, StreamError> {
    let mut reader = Reader::open(input, on_loss)?;
    let written = loop {
        let mut sound = reader.allowance();
        let sound_pieces = reader.pieces().map(|piece| {
            let len = piece.len().min(sound);
            sound -= len;
            &piece[..len]
        });
        if let Err(error) =
            gather::write_all(&mut output, sound_pieces).and_then(|()| output.flush())
        {
            break Err(error);
        }
        reader.skip(reader.pieces().map(<[_]>::len).sum());
        if reader.has_quit() || !reader.advance().map_err(StreamError::Read)? {
            break Ok(());
        }
    };
    match written {
        // A reader that hangs up may already have been given zeros for lost bytes.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe || reader.recovery().is_whole() => {
            Err(StreamError::Write(error))
        }
        _ => reader.recovery().clone().verdict(),
    }
}
