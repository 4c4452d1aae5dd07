//! The account of a stream's damage.

use std::{fmt, ops::Range};

use crate::Report;

/// Keeps memory bounded on an endless damaged stream.
const MOST_RANGES: usize = 1 << 16;
const MOST_RANGES_SHOWN: usize = 20;

/// What reading a stream has found: what was corrected, and what was lost. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recovery {
    pub(super) code: String,
    pub(super) data_len: u64,
    pub(super) report: Report,
    pub(super) truncated: bool,
    pub(super) has_last_frame: bool,
    pub(super) stray_bytes: bool,
    lost: Vec<Range<u64>>,
}

impl Recovery {
    pub(super) fn new(code: String, radius: usize) -> Self {
        let report = Report::new(radius);
        Self {
            code,
            data_len: 0,
            report,
            truncated: false,
            has_last_frame: false,
            stray_bytes: false,
            lost: Vec::new(),
        }
    }

    /// The name of the stream's code, or nothing if no header could be read.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The number of bytes of data accounted for, lost ones included.
    pub fn data_len(&self) -> u64 {
        self.data_len
    }

    /// The corrections made, in all but the headers. The margin is 0 if a block failed, which
    /// loses no data when the damage is all in the parity.
    pub fn report(&self) -> Report {
        self.report
    }

    /// The ranges of the original data that were lost, ascending. There are at most 65,536:
    /// past that, the last one grows to cover all further losses and the data between them.
    pub fn lost(&self) -> &[Range<u64>] {
        &self.lost
    }

    /// Whether the stream's end is missing. Any data after [`data_len`](Self::data_len) is lost.
    pub fn is_truncated(&self) -> bool {
        self.truncated
    }

    /// Whether there were bytes before, between or after the frames that could not be used, such
    /// as a repeated or ruined frame, a part of another stream, or trailing garbage.
    pub fn has_stray_bytes(&self) -> bool {
        self.stray_bytes
    }

    /// Whether nothing was lost, cut off or stray.
    pub fn is_whole(&self) -> bool {
        self.lost.is_empty() && !self.truncated && !self.stray_bytes
    }

    pub(super) fn lose(&mut self, range: Range<u64>) {
        let is_full = self.lost.len() == MOST_RANGES;
        match self.lost.last_mut() {
            _ if range.is_empty() => {}
            Some(last) if last.end == range.start || is_full => last.end = range.end,
            _ => self.lost.push(range),
        }
    }
}

impl fmt::Display for Recovery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_whole() {
            let (symbols, margin) = (self.report.corrected_symbols(), self.report.margin());
            let length = self.data_len;
            return write!(
                f,
                "recovered {length} bytes; symbols corrected: {symbols}, margin: {margin}"
            );
        }
        let mut findings = Vec::new();
        if !self.lost.is_empty() {
            let total: u64 = self.lost.iter().map(|range| range.end - range.start).sum();
            let shown = self.lost.iter().take(MOST_RANGES_SHOWN);
            let mut ranges: Vec<_> = shown.map(|r| format!("{}-{}", r.start, r.end - 1)).collect();
            if self.lost.len() > ranges.len() {
                ranges.push(format!("and {} more ranges", self.lost.len() - ranges.len()));
            }
            findings.push(format!("lost bytes {} ({total} in all)", ranges.join(", ")));
        }
        if self.truncated && self.has_last_frame {
            findings.push("the stream is truncated within its last frame".into());
        } else if self.truncated {
            findings.push(format!(
                "the stream is truncated: any data from byte {} on is lost",
                self.data_len
            ));
        }
        if self.stray_bytes {
            findings.push("the stream has bytes that are unreadable or do not belong in it".into());
        }
        if self.lost.is_empty() && self.has_last_frame {
            findings.push(format!("all {} bytes of its data are sound", self.data_len));
        }
        f.write_str(&findings.join("; "))
    }
}
