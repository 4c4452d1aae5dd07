//! `protect`, `recover` and `verify`.

mod ends;
mod input;
mod protect;
mod recover;

use std::path::PathBuf;

use crate::failure::Failure;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Turn any bytes into a stream that survives damage
    Protect(protect::Protect),
    /// Get the bytes back from a protected stream, or learn which were lost
    Recover(recover::Recover),
    /// Check a protected stream and say how much protection is left, without writing its data
    Verify(recover::Verify),
}

#[derive(clap::Args)]
struct Paths {
    /// The file to read, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl Command {
    pub fn run(self) -> Result<(), Failure> {
        match self {
            Self::Protect(command) => command.run(),
            Self::Recover(command) => command.run(),
            Self::Verify(command) => command.run(),
        }
    }
}
