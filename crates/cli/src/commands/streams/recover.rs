//! `recover` and `verify`.

use std::{io, path::PathBuf};

use agcodes::link::{self, Recovery, StreamError};
use agcodes_records as records;

use super::{
    Paths,
    ends::{Ends, Source},
};
use crate::{
    failure::Failure,
    output::{aligned, note, print, print_json},
};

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

impl Recover {
    pub fn run(self) -> Result<(), Failure> {
        let mut ends = Ends::open(&self.paths.input, &self.paths.output)?;
        ends.source.expect_binary()?;
        let result = if self.salvage {
            link::salvage_file(ends.input(), ends.output())
        } else if ends.source.may_be_live() {
            agcodes_link::internal::recover_live(ends.input(), ends.output())
        } else {
            link::recover(ends.input(), ends.output())
        };
        let recovery = match account(result) {
            Ok(recovery) => recovery,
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
            note(records::recovery(&recovery));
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

#[derive(clap::Args)]
pub struct Verify {
    /// The file to read, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Verify {
    pub fn run(self) -> Result<(), Failure> {
        let source = Source::open(&self.input)?;
        source.expect_binary()?;
        let result = link::recover(source.with_progress(true), io::sink());
        let recovery = account(result).map_err(|error| source.blame(error))?;
        let printed = match self.json {
            true => print_json(&records::recovery(&recovery)),
            false => print(summary(&recovery)),
        };
        // The verdict counts even if nobody reads the summary.
        match (recovery.is_whole(), recovery.code().is_empty()) {
            (true, _) => printed,
            (false, true) => Err(Failure::Undecodable("no header can be read".into())),
            (false, false) => {
                let advice = "`recover --salvage` writes all that is left";
                Err(Failure::Undecodable(format!("{recovery}; {advice}")))
            }
        }
    }
}

/// The account of a stream that could be read, whole or not.
fn account(result: Result<Recovery, StreamError>) -> Result<Recovery, StreamError> {
    match result {
        Err(StreamError::Damaged(recovery)) => Ok(*recovery),
        other => other,
    }
}

fn summary(recovery: &Recovery) -> String {
    let (report, len) = (recovery.report(), recovery.data_len());
    let faults = [
        (!recovery.lost().is_empty(), "damaged past repair"),
        (recovery.is_truncated(), "cut short"),
        (recovery.has_stray_bytes(), "with bytes that do not belong"),
    ];
    let faults: Vec<_> = faults.iter().filter(|fault| fault.0).map(|fault| fault.1).collect();
    let lost: u64 = recovery.lost().iter().map(|range| range.end - range.start).sum();
    let data = match (recovery.has_all_data(), lost) {
        (true, _) => format!("all {len} bytes are there"),
        (false, 0) => format!("the first {len} bytes are there, and any others are lost"),
        (false, _) => format!("{lost} of {len} bytes are lost"),
    };
    let left = match report.margin() {
        0 if recovery.has_all_data() => "none: recover the data, and protect it again".into(),
        0 => "none".into(),
        margin => {
            let percent = (100.0 * recovery.protection_left()).floor().max(1.0);
            format!("{percent}%: the worst block takes {margin} more errors")
        }
    };
    let (symbols, copies) = (report.corrected_symbols(), recovery.lost_headers());
    let rows = [
        ("stream", if faults.is_empty() { "whole".into() } else { faults.join(", ") }),
        ("data", data),
        ("code", if recovery.code().is_empty() { "unknown" } else { recovery.code() }.into()),
        ("symbols corrected", symbols.to_string()),
        ("header copies lost", copies.to_string()),
        ("protection left", left),
    ];
    aligned(&rows.map(|(name, value)| [name.to_owned(), value]))
}
