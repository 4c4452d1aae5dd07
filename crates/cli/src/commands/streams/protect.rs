//! `protect`.

use std::{fs::File, time::Duration};

use agcodes::link::{StreamError, Writer, code_for_overhead};

use super::{Paths, ends::Ends};
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Protect {
    /// A code over GF(2^m), or a preset: link (hermitian:q=16,k=3584), strong, frame or short
    #[arg(long, default_value = "link")]
    code: String,
    /// Pick the strongest code that makes a long stream at most this much larger, such as 10%
    #[arg(long, value_name = "SHARE", value_parser = share, conflicts_with = "code")]
    overhead: Option<f64>,
    /// Survive the loss of any one run of this length, such as 4KiB, however short the input
    #[arg(long, value_name = "SIZE", value_parser = size)]
    survive: Option<usize>,
    /// Pass the input on within this time, such as 200ms; a file OUT then grows in place
    #[arg(long, value_name = "TIME", value_parser = time)]
    flush: Option<Duration>,
    #[command(flatten)]
    paths: Paths,
}

impl Protect {
    pub fn run(self) -> Result<(), Failure> {
        let mut ends = Ends::open(&self.paths.input, &self.paths.output)?;
        ends.send_binary()?;
        let mut writer = self.writer(ends.output().try_clone()?)?;
        let written = match self.flush {
            None => writer
                .take_all(ends.input())
                .and_then(|_| writer.finish().map_err(StreamError::Write)),
            Some(delay) => {
                let mut writer = writer.flush_within(delay)?;
                let mut input = ends.live_input()?;
                let taken = writer.take_all(&mut input);
                input.failure.map_or(Ok(()), Err)?;
                taken.and_then(|_| writer.finish().map_err(StreamError::Write))
            }
        };
        written.map_err(|error| ends.blame(error))?;
        ends.commit()
    }

    fn writer(&self, output: File) -> Result<Writer<File>, StreamError> {
        let writer = match self.overhead {
            Some(overhead) => Writer::new(output, &code_for_overhead(overhead)?),
            None => Writer::with_name(output, &self.code),
        };
        writer?.survive(self.survive.unwrap_or(0))
    }
}

/// A bare number could be a share or a percentage, so the sign is required.
fn share(text: &str) -> Result<f64, &'static str> {
    let percent = text.trim().strip_suffix('%').and_then(|number| number.trim().parse().ok());
    percent.map(|percent: f64| percent / 100.0).ok_or("expected a percentage, such as 10% or 2.5%")
}

/// 4K and 4KB are 4,096 bytes too: whoever means a sector must not get less.
fn size(text: &str) -> Result<usize, &'static str> {
    let bytes = parse_size::Config::new().with_binary().parse_size(text.trim());
    let bytes = bytes.ok().and_then(|bytes| bytes.try_into().ok());
    bytes.ok_or("expected a number of bytes, such as 512, 4KiB or 1MiB")
}

fn time(text: &str) -> Result<Duration, &'static str> {
    humantime::parse_duration(text.trim())
        .or(Err("expected a time with its unit, such as 200ms or 2s"))
}
