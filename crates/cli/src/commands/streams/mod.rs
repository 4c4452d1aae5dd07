//! `protect` and `recover`.

mod ends;
mod interrupt;

use std::{io::IsTerminal, path::PathBuf};

use agcodes::link::{self, Recovery, StreamError, Writer};
use ends::Ends;
use serde_json::json;

use crate::{failure::Failure, output::note};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Turn any bytes into a stream that survives damage
    Protect(Protect),
    /// Get the bytes back from a protected stream, or learn which were lost
    Recover(Recover),
}

#[derive(clap::Args)]
pub struct Protect {
    /// A code over GF(2^m), or a preset: link (hermitian:q=16,k=3584), strong, frame or short
    #[arg(long, default_value = "link")]
    code: String,
    #[command(flatten)]
    paths: Paths,
}

#[derive(clap::Args)]
pub struct Recover {
    #[command(flatten)]
    paths: Paths,
    /// Write the output even if data was lost, with zeros in its place; the status is still 1
    #[arg(long)]
    salvage: bool,
    /// Report as JSON, on the first line of standard error
    #[arg(long)]
    json: bool,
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
        }
    }
}

impl Protect {
    fn run(self) -> Result<(), Failure> {
        let ends = Ends::open(&self.paths.input, &self.paths.output)?;
        if ends.output().is_terminal() {
            return Err(Failure::input(
                "a protected stream is binary, so it is not written to a terminal: \
                 name a file with -o, or use a pipe",
            ));
        }
        let protect = |mut writer: Writer<_>| {
            ends.read_with_progress(|input| writer.take_all(input))?;
            writer.finish().map_err(StreamError::Write)
        };
        match Writer::with_name(ends.output(), &self.code).and_then(protect) {
            Ok(_) => ends.commit(),
            Err(error @ StreamError::Refused(_)) => Err(error.into()),
            Err(error) => Err(ends.blame(error)),
        }
    }
}

impl Recover {
    fn run(self) -> Result<(), Failure> {
        let ends = Ends::open(&self.paths.input, &self.paths.output)?;
        let result = ends.read_with_progress(|input| {
            if self.salvage {
                link::salvage(input, ends.output())
            } else {
                link::recover(input, ends.output())
            }
        });
        let recovery = match result {
            Ok(recovery) => recovery,
            Err(StreamError::Damaged(recovery)) => *recovery,
            Err(error) => return Err(ends.blame(error)),
        };
        let has_data = !recovery.code().is_empty();
        if recovery.is_whole() || (self.salvage && has_data) {
            ends.commit()?;
        }
        if self.json {
            note(to_json(&recovery));
        }
        if !recovery.is_whole() {
            let advice = match (has_data, self.salvage) {
                (false, _) => "no header can be read",
                (true, false) => "--salvage writes all that is left",
                (true, true) if recovery.lost().is_empty() => "all that is left was written",
                (true, true) => "the rest was written, with zeros for the lost bytes",
            };
            return Err(Failure::Undecodable(format!("{recovery}; {advice}")));
        }
        if !self.json && recovery.report().corrected_symbols() > 0 {
            note(recovery);
        }
        Ok(())
    }
}

fn to_json(recovery: &Recovery) -> serde_json::Value {
    let report = recovery.report();
    let lost: Vec<_> = recovery.lost().iter().map(|range| [range.start, range.end]).collect();
    json!({
        "whole": recovery.is_whole(),
        "code": Some(recovery.code()).filter(|name| !name.is_empty()),
        "data_len": recovery.data_len(),
        "blocks": report.blocks(),
        "corrected_symbols": report.corrected_symbols(),
        "corrected_bits": report.corrected_bits(),
        "margin": report.margin(),
        "lost": lost,
        "truncated": recovery.is_truncated(),
        "has_stray_bytes": recovery.has_stray_bytes(),
    })
}
