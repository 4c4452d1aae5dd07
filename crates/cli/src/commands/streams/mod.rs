//! `protect` and `recover`.

mod ends;
mod input;

use std::{io::IsTerminal, ops::Range, path::PathBuf};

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
    /// Write the output even if data was lost, with zeros in its place, and go on past
    /// unreadable sectors and into further streams; the status is still 1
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
            writer.take_all(ends.input())?;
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
        let result = if self.salvage {
            link::salvage_file(ends.input(), ends.output())
        } else {
            link::recover(ends.input(), ends.output())
        };
        let recovery = match result {
            Ok(recovery) => recovery,
            Err(StreamError::Damaged(recovery)) => *recovery,
            Err(error @ StreamError::NotAStream) if !self.salvage => {
                let advice = "if its first 8 MiB are ruined, --salvage searches on";
                return Err(ends.blame(error).with_advice(advice));
            }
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
            let has_unread_stream =
                recovery.further_data().len() < recovery.further_streams().len();
            let advice = match (has_data, self.salvage, recovery.further_streams().last()) {
                (false, ..) => "no header can be read".into(),
                (_, false, _) => "--salvage writes all that is left".into(),
                (.., Some(offset)) if has_unread_stream => {
                    format!(
                        "what came before it was written, and `tail -c +{}` cuts it out",
                        offset + 1
                    )
                }
                _ if recovery.lost().is_empty() => "all that is left was written".into(),
                _ => "the rest was written, with zeros for the lost bytes".into(),
            };
            return Err(Failure::Undecodable(format!("{recovery}; {advice}")));
        }
        let report = recovery.report();
        let is_worn = report.corrected_symbols() + recovery.lost_headers() > 0
            || !recovery.unreadable().is_empty();
        if !self.json && (is_worn || report.margin() == 0) {
            note(recovery);
        }
        Ok(())
    }
}

fn to_json(recovery: &Recovery) -> serde_json::Value {
    let report = recovery.report();
    let pairs =
        |ranges: &[Range<u64>]| Vec::from_iter(ranges.iter().map(|range| [range.start, range.end]));
    json!({
        "whole": recovery.is_whole(),
        "code": Some(recovery.code()).filter(|name| !name.is_empty()),
        "data_len": recovery.data_len(),
        "blocks": report.blocks(),
        "corrected_symbols": report.corrected_symbols(),
        "corrected_bits": report.corrected_bits(),
        "margin": report.margin(),
        "lost": pairs(recovery.lost()),
        "truncated": recovery.is_truncated(),
        "has_stray_bytes": recovery.has_stray_bytes(),
        "lost_headers": recovery.lost_headers(),
        "unreadable": pairs(recovery.unreadable()),
        "further_streams": recovery.further_streams(),
        "further_data": recovery.further_data(),
    })
}
