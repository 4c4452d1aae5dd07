//! Self-describing streams of any length.
//!
//! A stream is a sequence of *frames* of about 1 MiB. A frame's data is cut into *pieces*, each
//! followed by its checksum; these and their parity, interleaved over the whole frame, are the
//! *body*. The body is sent in *slices*, with a copy of the frame's *header* before each and after
//! the last. `docs/streams.md` gives the format byte by byte.

mod error;
mod gather;
mod header;
mod jobs;
mod locator;
mod mender;
mod pieces;
mod reader;
mod recovery;
mod scheme;
mod window;
mod writer;

use std::io::{self, Read, Write};

use agcodes_core::Code;
pub use error::StreamError;
pub use reader::Reader;
pub use recovery::Recovery;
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
/// that was lost. See [`protect`] for an example.
pub fn recover(input: impl Read, output: impl Write) -> Result<Recovery, StreamError> {
    copy(input, output, false)
}

/// As [`recover`], but goes on writing after a loss, with zeros in place of the lost bytes.
/// The result is still [`StreamError::Damaged`].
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
    copy(input, output, true)
}

fn copy(input: impl Read, mut output: impl Write, salvage: bool) -> Result<Recovery, StreamError> {
    let mut reader = Reader::new(input)?.salvaging();
    let written = loop {
        let mut sound = if salvage { usize::MAX } else { reader.before_first_loss() };
        let sound_pieces = reader.pieces().map(|piece| {
            let len = piece.len().min(sound);
            sound -= len;
            &piece[..len]
        });
        if let Err(error) = gather::write_all(&mut output, sound_pieces) {
            break Err(error);
        }
        reader.skip(reader.pieces().map(<[_]>::len).sum());
        if !reader.advance().map_err(StreamError::Read)? {
            break output.flush();
        }
    };
    match written {
        // A reader that hangs up may already have been given zeros for lost bytes.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe || reader.recovery().is_whole() => {
            Err(StreamError::Write(error))
        }
        _ => reader.verdict(),
    }
}
