//! How a command ends when it does not succeed.

use std::{error::Error, fmt::Display, io, process::ExitCode};

use crate::output::note;

#[derive(Debug)]
pub enum Failure {
    /// Some data could not be decoded: status 1.
    Undecodable(String),
    /// Bad usage or input, or a file that cannot be read or written: status 2.
    Input(String),
    /// Whoever reads the output has had enough, as `head` does: status 0, in silence.
    ClosedPipe,
}

impl Failure {
    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    /// Puts the name of a file, or a line number, before the message.
    pub fn at(self, place: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            other => other,
        }
    }

    pub fn with_advice(self, advice: &str) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{message}; {advice}")),
            other => other,
        }
    }

    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Undecodable(message) => (1, message),
            Self::Input(message) => (2, message),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        note(format_args!("agcodes: {message}"));
        ExitCode::from(status)
    }
}

impl<E: Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let mut causes =
            std::iter::successors(Some(&error as &(dyn Error + 'static)), |&cause| cause.source());
        let is_closed = |cause: &(dyn Error + 'static)| {
            cause
                .downcast_ref::<io::Error>()
                .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
        };
        if causes.any(is_closed) { Self::ClosedPipe } else { Self::input(error) }
    }
}
