//! The account of a stream's damage.

use std::{fmt, ops::Range};

use super::StreamError;
use crate::Report;

/// The most ranges in each list of a [`Recovery`], and the most further streams that it lists as
/// read. This bounds the memory that an endless damaged input can take.
const MOST_RANGES: usize = 1 << 16;
/// The most entries of each list that a [`Recovery`] prints.
const MOST_RANGES_SHOWN: usize = 20;

/// What reading a stream has found: what was corrected, and what was lost. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recovery {
    pub(super) code: String,
    pub(super) data_len: u64,
    pub(super) report: Report,
    radius: usize,
    pub(super) truncated: bool,
    /// If a stream lacks its last frame, the offset in the data at which its known frames end.
    missing_end: Option<u64>,
    first_stray_byte: Option<u64>,
    lost: Vec<Range<u64>>,
    pub(super) lost_headers: u64,
    pub(super) unreadable: Vec<Range<u64>>,
    /// The message of the read error that ended the input early, if there was one.
    pub(super) read_error: Option<String>,
    /// Where each further stream starts in the input.
    further_streams: Vec<u64>,
    /// Where the data of each further stream that was read starts in the output.
    further_data: Vec<u64>,
}

impl Recovery {
    pub(super) fn new(code: String, radius: usize) -> Self {
        Self {
            code,
            data_len: 0,
            report: Report::new(radius),
            radius,
            truncated: false,
            missing_end: None,
            first_stray_byte: None,
            lost: Vec::new(),
            lost_headers: 0,
            unreadable: Vec::new(),
            read_error: None,
            further_streams: Vec::new(),
            further_data: Vec::new(),
        }
    }

    /// The name of the first stream's code, or an empty string if no header could be read.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The length of the data up to the end of the latest frame decoded, lost bytes included. It
    /// covers all streams that were read, but not the unknown length of a missing end.
    pub fn data_len(&self) -> u64 {
        self.data_len
    }

    /// The corrections made in the frames' bodies. Corrections in the headers are not counted.
    ///
    /// The margin is 0 if a block failed or a frame is missing. A failed block loses no data if its
    /// damage is all in the parity, but its protection is then used up.
    pub fn report(&self) -> Report {
        self.report
    }

    /// The share of its correcting power that the worst block has left, which is the margin divided
    /// by the radius of the first stream's code. It is 1 for an undamaged stream.
    pub fn protection_left(&self) -> f64 {
        (self.report.margin as f64 / self.radius.max(1) as f64).min(1.0)
    }

    /// Whether every byte of the data has passed its checksum, and no last frame is missing. This
    /// can be true of a stream that is not [whole](Self::is_whole), for example if it was padded,
    /// or if truncation took only parity.
    pub fn has_all_data(&self) -> bool {
        self.lost.is_empty() && self.missing_end.is_none()
    }

    /// How many copies of the frames' headers could not be read. A frame can be decoded as long as
    /// one copy of its header is readable. A frame with none is missing, and its copies are not
    /// counted.
    pub fn lost_headers(&self) -> u64 {
        self.lost_headers
    }

    /// The ranges of the input that [`salvage_file`](super::salvage_file) could not read, and
    /// treated as damage. In a long run of bad sectors, they include sectors that it skipped
    /// untried.
    pub fn unreadable(&self) -> &[Range<u64>] {
        &self.unreadable
    }

    /// The offsets in the input of the streams that follow the first one, for up to 65,536 streams.
    /// A salvaging reader appends their data. Any other reader lists only the second stream, and
    /// does not read it.
    pub fn further_streams(&self) -> &[u64] {
        &self.further_streams
    }

    /// The offset in the output at which the data of each [further stream](Self::further_streams)
    /// starts. If the last of those streams was not read, it has no entry here.
    pub fn further_data(&self) -> &[u64] {
        &self.further_data
    }

    /// The ranges of the original data that were lost, ascending. There are at most 65,536:
    /// past that, the last one grows to cover all further losses and the data between them.
    pub fn lost(&self) -> &[Range<u64>] {
        &self.lost
    }

    /// Whether a stream lacks its last frame, or is cut short within that frame. No data need be
    /// lost in the second case: see [`has_all_data`](Self::has_all_data).
    pub fn is_truncated(&self) -> bool {
        self.truncated
    }

    /// Whether there were bytes before, between or after the frames that could not be used, such
    /// as a repeated or ruined frame, all or part of another stream, or trailing garbage.
    pub fn has_stray_bytes(&self) -> bool {
        self.first_stray_byte.is_some() || !self.further_streams.is_empty()
    }

    /// Whether the input was read to its end, and nothing was lost, cut off or stray.
    pub fn is_whole(&self) -> bool {
        self.lost.is_empty()
            && !self.truncated
            && !self.has_stray_bytes()
            && self.read_error.is_none()
    }

    /// Returns `self` if the stream is whole, and otherwise [`StreamError::Damaged`] with `self`
    /// inside.
    pub(super) fn verdict(self) -> Result<Self, StreamError> {
        if self.is_whole() { Ok(self) } else { Err(StreamError::Damaged(self.into())) }
    }

    pub(super) fn lose(&mut self, range: Range<u64>) {
        if !range.is_empty() {
            self.report.margin = 0;
            add_range(&mut self.lost, range);
        }
    }

    pub(super) fn note_stray_bytes(&mut self, offset: u64) {
        self.first_stray_byte.get_or_insert(offset);
    }

    pub(super) fn note_missing_end(&mut self, data_end: u64) {
        self.missing_end.get_or_insert(data_end);
        self.truncated = true;
        self.report.margin = 0;
    }

    pub(super) fn note_further_stream(&mut self, offset: u64, is_read: bool) {
        if self.further_streams.len() < MOST_RANGES || !is_read {
            self.further_streams.push(offset);
            self.further_data.extend(is_read.then_some(self.data_len));
        }
    }

    /// The clauses that explain why the stream is not whole.
    fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        faults.extend(self.read_error.iter().map(|error| format!("reading failed: {error}")));
        if !self.lost.is_empty() {
            faults.push(format!("lost bytes {}", list_ranges(&self.lost)));
        }
        match self.missing_end {
            Some(end) => {
                faults.push(format!("the stream is truncated: any data from byte {end} on is lost"))
            }
            None if self.truncated => {
                faults.push("the stream is truncated within its last frame".into())
            }
            None => {}
        }
        if let Some(offset) = self.first_stray_byte {
            faults.push(format!("bytes at offset {offset} of the input are unreadable or do not belong in the stream"));
        }
        let (read, unread) = self.further_streams.split_at(self.further_data.len());
        for (offset, data) in read.iter().zip(&self.further_data).take(MOST_RANGES_SHOWN) {
            faults.push(format!("another stream starts at offset {offset}, and its data at byte {data} of the output"));
        }
        if read.len() > MOST_RANGES_SHOWN {
            faults.push(format!("{} more streams were read", read.len() - MOST_RANGES_SHOWN));
        }
        if self.has_all_data() {
            faults.push(format!("all {} bytes of its data are sound", self.data_len));
        }
        faults.extend(
            unread.iter().map(|offset| {
                format!("another stream starts at offset {offset}, and was not read")
            }),
        );
        faults
    }

    /// The clauses that describe the repairs to a stream that is whole.
    fn wear(&self) -> Vec<String> {
        let (symbols, margin) = (self.report.corrected_symbols(), self.report.margin());
        let mut wear = vec![
            format!("recovered {} bytes", self.data_len),
            format!("symbols corrected: {symbols}, margin: {margin}"),
        ];
        if self.lost_headers > 0 {
            wear.push(format!("header copies lost: {}", self.lost_headers));
        }
        if margin == 0 {
            wear.push("the protection is used up, and one more wrong byte may lose data: protect the data again".into());
        }
        wear
    }
}

/// Appends a range, or extends the last one if they touch or the list is full.
pub(super) fn add_range(ranges: &mut Vec<Range<u64>>, range: Range<u64>) {
    let is_full = ranges.len() == MOST_RANGES;
    match ranges.last_mut() {
        Some(last) if last.end == range.start || is_full => last.end = range.end,
        _ => ranges.push(range),
    }
}

fn list_ranges(ranges: &[Range<u64>]) -> String {
    let total: u64 = ranges.iter().map(|range| range.end - range.start).sum();
    let shown = ranges.iter().take(MOST_RANGES_SHOWN);
    let mut shown: Vec<_> =
        shown.map(|range| format!("{}-{}", range.start, range.end - 1)).collect();
    if ranges.len() > shown.len() {
        shown.push(format!("and {} more ranges", ranges.len() - shown.len()));
    }
    format!("{} ({total} in all)", shown.join(", "))
}

impl fmt::Display for Recovery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut findings = if self.is_whole() { self.wear() } else { self.faults() };
        if !self.unreadable.is_empty() {
            findings
                .push(format!("the input could not be read at {}", list_ranges(&self.unreadable)));
        }
        f.write_str(&findings.join("; "))
    }
}
