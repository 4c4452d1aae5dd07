//! The error type of streams.

use std::io;

use agcodes_core::{BuildError, Error};

use super::{Recovery, header::LATEST_VERSION};

/// Why a stream could not be written or read.
///
/// [`Damaged`](Self::Damaged) means that the stream was harmed in storage or in transit.
///
/// On conversion to an [`io::Error`], [`Read`](Self::Read) and [`Write`](Self::Write) give the
/// error that they hold. Every other variant gets the kind `InvalidData`, and
/// [`io::Error::downcast`] gives it back.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StreamError {
    /// Data was lost, or the stream is cut short or holds foreign bytes.
    #[error("{0}")]
    Damaged(Box<Recovery>),
    /// No header was found in the first 8 MiB, or anywhere when salvaging.
    #[error("not a protected stream: no header was found")]
    NotAStream,
    /// The stream has a version of the format that this release does not know.
    #[error("the stream has format version {0}, but this release reads only 1 to {LATEST_VERSION}")]
    Version(u8),
    /// The code, or a value in the header, is invalid or past a limit.
    #[error(transparent)]
    Refused(#[from] Error),
    /// The input could not be read.
    #[error(transparent)]
    Read(io::Error),
    /// The output could not be written.
    #[error(transparent)]
    Write(io::Error),
}

impl From<BuildError> for StreamError {
    fn from(error: BuildError) -> Self {
        Self::Refused(error.into())
    }
}

impl From<StreamError> for io::Error {
    fn from(error: StreamError) -> Self {
        match error {
            StreamError::Read(error) | StreamError::Write(error) => error,
            other => Self::new(io::ErrorKind::InvalidData, other),
        }
    }
}
