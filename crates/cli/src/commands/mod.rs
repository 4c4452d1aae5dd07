//! One module for each command or group of commands.

mod bench;
mod bounds;
mod decode;
mod encode;
mod export;
mod inspect;
mod simulate;
mod streams;

use clap::CommandFactory;

use crate::{failure::Failure, output::print};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Walk through the Hermitian example over GF(4), computed live
    Example,
    /// Print a code's parameters
    Info(inspect::Info),
    /// Print a code's points, basis or matrices, one row a line
    Show(inspect::Show),
    /// Turn message lines into codeword lines
    Encode(encode::Encode),
    /// Turn received lines into message lines; FAIL for a word that cannot be decoded
    Decode(decode::Decode),
    #[command(flatten)]
    Streams(streams::Command),
    /// Print a code's tables as Rust source, for a microcontroller
    Export(export::Export),
    #[command(flatten)]
    Bounds(bounds::Command),
    #[command(flatten)]
    Simulate(simulate::Command),
    /// Measure a code's speed on this machine, verifying each result within the radius
    Bench(bench::Bench),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn run(self) -> Result<(), Failure> {
        match self {
            Self::Example => inspect::example(),
            Self::Info(command) => command.run(),
            Self::Show(command) => command.run(),
            Self::Encode(command) => command.run(),
            Self::Decode(command) => command.run(),
            Self::Streams(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Bounds(command) => command.run(),
            Self::Simulate(command) => command.run(),
            Self::Bench(command) => command.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut crate::Cli::command(), "agcodes", &mut script);
                print(String::from_utf8_lossy(&script))
            }
        }
    }
}
