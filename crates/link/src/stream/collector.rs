//! Gathering a frame's body from the slices between the copies of its header.
//!
//! Each copy is first looked for where the previous readable copy, the *anchor*, predicts it. If it
//! turns up somewhere else, then bytes were dropped or inserted since the anchor. The slices in
//! between are then recorded as a [`Slip`], and the rest of the frame is read at the new alignment.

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

/// The search for a moved copy of the header reaches at least this many bytes past its expected
/// position. Backwards, it stops at the previous readable copy.
const LEAST_REACH: usize = 4 * SLICE;

/// Reads a frame's body into `body`, and moves the finder past the frame. Returns the number of
/// copies of the header that cannot be read.
///
/// After an error the finder has not moved, so the call can be repeated.
pub fn collect(
    finder: &mut HeaderFinder<dyn Read + '_>,
    Found { start, header }: Found,
    body: &mut Body,
) -> io::Result<u64> {
    body.bytes.clear();
    body.bytes.reserve_exact(header.body_len);
    body.received.clear();
    body.slips.clear();
    // The header by which the frame was found counts as confirmed, even if it claims a place that
    // no copy has. Otherwise a later search would find it again.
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
    // This frame stays in the window. If bytes were dropped from it, the next frame starts before
    // `finder.end`.
    finder.window.release(start);
    Ok(missing)
}

struct Collector<'a, 'input> {
    finder: &'a mut HeaderFinder<dyn Read + 'input>,
    header: Header,
    /// Where the frame starts in the input, according to the latest readable copy of its header.
    /// Each slip changes this position.
    start: i64,
    /// The index of the latest copy of the frame's header that could be read, if any could.
    anchor: Option<usize>,
}

impl Collector<'_, '_> {
    fn end_of_copy(&self, index: usize) -> i64 {
        self.start + (self.header.copy(index).place + self.header.size) as i64
    }

    fn has_copy(&mut self, start: i64, index: usize) -> io::Result<bool> {
        self.finder.has_copy(start, &self.header, index)
    }

    /// Appends slice `index` to `bytes`, with zeros for any part that lies before the window or
    /// past the input's end. Returns the range of the slice that came from the input.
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

    /// Looks for copy `index` of the frame's header, and returns whether it was found. If the copy
    /// has moved, this updates `start`, and records a slip in the slices since the previous
    /// readable copy. A moved closing copy that is followed by foreign bytes may not count as
    /// found, and then leaves `start` as it was, but its slip is still recorded.
    fn align(&mut self, index: usize, body: &mut Body) -> io::Result<bool> {
        if self.has_copy(self.start, index)? {
            return Ok(true);
        }
        let Some(moved) = self.find_moved(index)? else { return Ok(false) };
        let (before, first) = (self.start, self.anchor.unwrap_or(0));
        self.start = moved;
        let mut shifted = Vec::with_capacity((index - first) * SLICE);
        for slice in first..index {
            self.read_slice(slice, &mut shifted)?;
            body.received[slice] = 0..self.header.slice_len(slice);
        }
        let dropped = (before - moved).max(0) as usize;
        body.slips.push(Slip { range: first * SLICE..body.bytes.len(), shifted, dropped });
        // No later copy can confirm that the closing copy has moved, so the input's end or another
        // header must follow it. A flushed frame is exempt, as looking further might mean waiting.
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

    /// Searches near its expected position for copy `index` of the frame's header. Returns where
    /// the frame starts according to the moved copy, or `None` if no copy is accepted.
    ///
    /// A lone copy may be part of a burst of misplaced bytes, so it is accepted only if copy
    /// `index + 1` is also readable, and has moved equally far. The closing copy has no successor,
    /// and is accepted unless it seems to close another frame. A copy in a duplicate of this frame
    /// is never accepted.
    fn find_moved(&mut self, index: usize) -> io::Result<Option<i64>> {
        let copy = self.header.copy(index);
        let expected = self.start + copy.place as i64;
        // A frame cannot repair more dropped bytes than it has parity, so the search need not reach
        // further back. It reaches equally far forward, for inserted bytes.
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
                // If the first copy of the header is also readable at `moved`, then this copy
                // closes a whole other frame, which follows a fragment of this one.
                true => frame.has_copy(moved, 0).map(|has_first| !has_first),
                false => frame.has_copy(moved, index + 1),
            };
            if seen == copy && is_seconded(self)? && !self.are_twins(moved)? {
                return Ok(Some(moved));
            }
            // On a live link a longer search would wait for input, so it stops at the first later
            // header of the same stream.
            let is_later = (seen.offset, seen.place) > (copy.offset, copy.place);
            if copy.is_flushed() && seen.stream == copy.stream && is_later {
                break;
            }
            from = position + 1;
        }
        Ok(None)
    }

    /// Whether the frame at `other` is a duplicate of this frame, as in two streams of the same
    /// data, rather than this frame after a slip. It is a duplicate if the two do not overlap, and
    /// some copy of the header is readable in both.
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
