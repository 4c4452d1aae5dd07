//! Gathering a frame's body from between the copies of its header, which show where it has shifted.

use std::{
    io::{self, Read},
    ops::Range,
};

use super::{
    finder::{Found, HeaderFinder, resembles_magic},
    header::{Header, MAGIC, SLICE},
    mender::Body,
    pieces::checked_len,
    slips::Slip,
};

/// A copy that has moved is sought at least this far from its place.
const LEAST_REACH: usize = 4 * SLICE;

/// Fills `body`, and moves the finder past the frame. Returns how many copies cannot be read.
pub fn collect<R: Read>(
    finder: &mut HeaderFinder<R>,
    Found { start, header }: Found,
    body: &mut Body,
) -> io::Result<u64> {
    body.bytes.clear();
    body.bytes.reserve_exact(header.body_len);
    body.received.clear();
    body.slips.clear();
    // The header that was found counts, even if it claims a place that no copy has.
    let mut confirmed = finder.confirmed.max(start + (header.place + header.size) as i64);
    finder.window.awaited_end = start + header.frame_len() as i64;
    let mut frame = Collector { finder, header, start, anchor: None };
    let mut missing = 0;
    for index in 0..=header.slices() {
        if frame.align(index, body)? {
            frame.anchor = Some(index);
            confirmed = confirmed.max(frame.end_of_copy(index));
        } else {
            missing += 1;
        }
        if index < header.slices() {
            body.received.push(frame.read_slice(index, &mut body.bytes)?);
        }
    }
    let start = frame.start;
    finder.end = start + header.frame_len() as i64;
    finder.confirmed = confirmed;
    finder.window.awaited_end = finder.end;
    // If bytes were dropped from this frame, the next one starts inside it.
    finder.window.release(start);
    Ok(missing)
}

struct Collector<'a, R> {
    finder: &'a mut HeaderFinder<R>,
    header: Header,
    /// Where the frame would start, by the latest copy that could be read.
    start: i64,
    /// That copy.
    anchor: Option<usize>,
}

impl<R: Read> Collector<'_, R> {
    fn end_of_copy(&self, index: usize) -> i64 {
        self.start + (self.header.copy(index).place + self.header.size) as i64
    }

    fn has_copy(&mut self, start: i64, index: usize) -> io::Result<bool> {
        self.finder.has_copy(start, &self.header, index)
    }

    /// Appends a slice, with zeros for what the input lacks, and returns the part that it has.
    fn read_slice(&mut self, index: usize, bytes: &mut Vec<u8>) -> io::Result<Range<usize>> {
        let (position, len) = (self.end_of_copy(index), self.header.slice_len(index));
        let window = &mut self.finder.window;
        let gone = (window.start() - position).clamp(0, len as i64) as usize;
        let present = window.get(position + gone as i64, len - gone)?;
        let end = bytes.len() + len;
        bytes.resize(end - len + gone, 0);
        bytes.extend_from_slice(present);
        bytes.resize(end, 0);
        Ok(gone..gone + present.len())
    }

    /// Finds a copy, and returns whether it could. If it has moved, the slices since the anchor
    /// hold a slip.
    fn align(&mut self, index: usize, body: &mut Body) -> io::Result<bool> {
        if self.has_copy(self.start, index)? {
            return Ok(true);
        }
        let Some(moved) = self.find_moved(index)? else { return Ok(false) };
        let (before, first) = (self.start, self.anchor.unwrap_or(0));
        self.start = moved;
        let mut shifted = Vec::new();
        for slice in first..index {
            self.read_slice(slice, &mut shifted)?;
            body.received[slice] = 0..self.header.slice_len(slice);
        }
        let dropped = (before - moved).max(0) as usize;
        body.slips.push(Slip { range: first * SLICE..body.bytes.len(), shifted, dropped });
        // The closing copy has no next one to agree with it, so what follows it must.
        if index == self.header.slices() && !self.header.is_flushed() {
            let after = self.end_of_copy(index);
            let after = self.finder.window.get(after, MAGIC.len())?;
            if !after.is_empty() && !resembles_magic(after) {
                self.start = before;
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A start for the frame on which copy `index` and the next agree. One copy is not enough,
    /// as it may be part of a burst of misplaced bytes.
    fn find_moved(&mut self, index: usize) -> io::Result<Option<i64>> {
        let copy = self.header.copy(index);
        let expected = self.start + copy.place as i64;
        // A frame can mend no longer run of dropped bytes than it has parity, and we allow as many
        // inserted ones.
        let parity = self.header.body_len.saturating_sub(checked_len(self.header.data_len));
        let reach = parity.max(LEAST_REACH) as i64;
        let from = self.anchor.map_or(expected - reach, |anchor| self.end_of_copy(anchor));
        let mut from = from.max(self.finder.window.start()).max(self.finder.confirmed);
        let limit = expected + reach;
        while from < limit {
            let Some((position, seen)) = self.finder.search(from, (limit - from) as usize)? else {
                break;
            };
            let moved = position - copy.place as i64;
            let is_seconded = |frame: &mut Self| match index == copy.slices() {
                true if moved.abs_diff(frame.start) < copy.size as u64 => Ok(true),
                // With a first copy of its own, it is another frame that follows a part of this
                // one.
                true => frame.has_copy(moved, 0).map(|has_first| !has_first),
                false => frame.has_copy(moved, index + 1),
            };
            if seen == copy && is_seconded(self)? && !self.are_twins(moved)? {
                return Ok(Some(moved));
            }
            // On a live link, searching on would mean waiting.
            let is_later = (seen.offset, seen.place) > (copy.offset, copy.place);
            if copy.is_flushed() && seen.stream == copy.stream && is_later {
                break;
            }
            from = position + 1;
        }
        Ok(None)
    }

    /// Whether a second frame starts there, as in two streams of the same data, and not this one
    /// after a move: they do not overlap, and some copy of the header is in place in both.
    fn are_twins(&mut self, other: i64) -> io::Result<bool> {
        if self.start.abs_diff(other) < self.header.frame_len() as u64 {
            return Ok(false);
        }
        for index in 0..=self.header.slices() {
            if self.has_copy(self.start, index)? && self.has_copy(other, index)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
