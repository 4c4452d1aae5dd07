//! Finding frames in the input, whichever copies of their headers survive.
//!
//! Damage seldom moves bytes, so a frame is first assumed to start where the one before it ended.
//! Only if no copy agrees with that does one copy alone say where its frame is.

use std::io::{self, Read};

use super::{
    header::{Corrector, Header, MAGIC, MAX_FRAME, SIZES},
    window::Window,
};

/// So many of a copy's last bytes show that the input ends where the stream did.
const SEAL: usize = 8;
const SEARCH_STEP: usize = 1 << 16;
/// A search may try to correct one false header for this many bytes, and a few in a row. Input
/// full of the magic then costs little more than any other.
const BYTES_PER_ATTEMPT: usize = 1 << 13;
const MOST_CREDIT: usize = 32 * BYTES_PER_ATTEMPT;

/// A frame, and the position in the input where it starts.
#[derive(Clone, Copy)]
pub struct Found {
    pub start: i64,
    pub header: Header,
}

pub struct HeaderFinder<R> {
    pub window: Window<R>,
    pub corrector: Corrector,
    /// Where the latest frame ended.
    pub end: i64,
    /// Where its last readable header ended. From there on the input may be something else.
    /// It never moves back, so no stream is found twice.
    pub confirmed: i64,
    /// A search keeps all that it passes, until it is so far past `end`.
    pub kept: i64,
    credit: usize,
}

impl<R: Read> HeaderFinder<R> {
    pub fn new(input: R, corrector: Corrector) -> Self {
        Self {
            window: Window::new(input),
            corrector,
            end: 0,
            confirmed: 0,
            kept: 0,
            credit: MOST_CREDIT,
        }
    }

    /// Up to `length` bytes that follow the latest frame.
    pub fn peek(&mut self, length: usize) -> io::Result<&[u8]> {
        self.window.get(self.end, length)
    }

    /// Whether the input ends before the latest frame, which has this header, does. A frame that
    /// has only lost bytes from its last copy still ends as it should.
    pub fn is_cut_short(&mut self, header: &Header) -> io::Result<bool> {
        if !self.window.get(self.end - 1, 1)?.is_empty() {
            return Ok(false);
        }
        let closing = self.corrector.rebuild(&header.copy(header.slices()));
        Ok(!closing.is_some_and(|closing| self.window.ends_with(&closing[header.size - SEAL..])))
    }

    /// The first frame, if it has a header before `limit`. A burst may have put the beginning of
    /// another stream in its place, so an unclosed frame yields to a rival with more copies.
    pub fn find_first(&mut self, limit: i64) -> io::Result<Option<Found>> {
        let Some(first) = self.find(limit, |_| true)? else { return Ok(None) };
        let is_doubtful =
            first.start == 0 && first.header.is_usable() && !first.header.is_flushed();
        if !is_doubtful || self.is_closed(first)? {
            return Ok(Some(first));
        }
        let is_rival = |other: &Found| {
            other.start == 0
                && other.header.is_usable()
                && other.header.copy(0) != first.header.copy(0)
        };
        Ok(Some(match self.find(MAX_FRAME as i64, is_rival)? {
            Some(rival) if self.count_copies(rival)? > self.count_copies(first)? => rival,
            _ => first,
        }))
    }

    fn count_copies(&mut self, Found { start, header }: Found) -> io::Result<usize> {
        (0..=header.slices()).map(|i| self.has_copy(start, &header, i).map(usize::from)).sum()
    }

    /// Whether the frame's first and last copies are both in place.
    pub fn is_enclosed(&mut self, found: Found) -> io::Result<bool> {
        Ok(self.has_copy(found.start, &found.header, 0)? && self.is_closed(found)?)
    }

    fn is_closed(&mut self, Found { start, header }: Found) -> io::Result<bool> {
        self.has_copy(start, &header, header.slices())
    }

    /// The next frame that `is_wanted`, if it has a header before `limit`.
    pub fn find(
        &mut self,
        mut limit: i64,
        mut is_wanted: impl FnMut(&Found) -> bool,
    ) -> io::Result<Option<Found>> {
        // A search that an error has ended may have let go of its beginning.
        let mut from = self.end.max(self.window.start());
        let mut elsewhere = None;
        let mut next = self.header_at(from)?.map(|header| (from, header));
        loop {
            if let Some((position, header)) = next {
                let found = Found { start: position - header.place as i64, header };
                if is_wanted(&found) {
                    if found.start == self.end {
                        return Ok(Some(found));
                    }
                    elsewhere.get_or_insert(found);
                    if self.ends_the_wait(found)? {
                        return Ok(elsewhere);
                    }
                    limit = limit.min(self.end + MAX_FRAME as i64);
                }
                from = position + 1;
            }
            if from >= limit || self.window.get(from, 1)?.is_empty() {
                return Ok(elsewhere);
            }
            if elsewhere.is_none() {
                self.pass(from);
            }
            next = self.search(from, SEARCH_STEP)?;
            from += SEARCH_STEP as i64;
        }
    }

    /// Whether this frame, which is out of place, shows a live link. Searching on for one that is
    /// in place would then stall it.
    fn ends_the_wait(&mut self, found @ Found { start, header }: Found) -> io::Result<bool> {
        if !header.is_usable() || !header.is_flushed() || !self.is_enclosed(found)? {
            return Ok(false);
        }
        // Until the stream is known, the frame may be part of another's data. Then more follows.
        let is_of_this_stream = self.corrector.size.is_some();
        Ok(is_of_this_stream || self.window.has_paused_at(start + header.frame_len() as i64))
    }

    /// The first frame of a stream, if it is all there and directly follows the latest frame.
    pub fn find_restart(&mut self) -> io::Result<Option<Found>> {
        let opens = |header: &Header| header.offset == 0 && header.place == 0 && header.is_usable();
        let Some(header) = self.header_at(self.end)?.filter(opens) else { return Ok(None) };
        let found = Found { start: self.end, header };
        Ok(self.is_closed(found)?.then_some(found))
    }

    /// The frame of the first header from `from` to `limit`, and where that header is.
    pub fn find_any(&mut self, mut from: i64, limit: i64) -> io::Result<Option<(i64, Found)>> {
        from = from.max(self.window.start());
        let mut next = self.header_at(from)?.map(|header| (from, header));
        while next.is_none() && from < limit && !self.window.get(from, 1)?.is_empty() {
            self.pass(from);
            next = self.search(from, SEARCH_STEP)?;
            from += SEARCH_STEP as i64;
        }
        Ok(next.map(|(at, header)| (at, Found { start: at - header.place as i64, header })))
    }

    /// Lets go of the input that a search at this position has left far behind.
    fn pass(&mut self, position: i64) {
        if position > self.end + self.kept {
            self.window.release(position - MAX_FRAME as i64);
        }
    }

    fn header_at(&mut self, position: i64) -> io::Result<Option<Header>> {
        // It waits for no more than the header, and so not for the frame after it.
        let known = self.corrector.size;
        for size in SIZES.into_iter().filter(|&size| known.is_none_or(|known| known == size)) {
            // Until the stream is known, asking for more shows whether the input pauses.
            let most = if known.is_some() { size } else { SEARCH_STEP };
            if let Some(header) = self.corrector.read(self.window.get_some(position, size, most)?) {
                let end = position - header.place as i64 + header.frame_len() as i64;
                self.window.stream_end = header.is_last().then_some(end);
                return Ok(Some(header));
            }
        }
        Ok(None)
    }

    pub fn has_copy(&mut self, start: i64, header: &Header, index: usize) -> io::Result<bool> {
        let copy = header.copy(index);
        Ok(self.header_at(start + copy.place as i64)? == Some(copy))
    }

    /// The first header that starts in the `length` bytes from `from`. It looks at the input as
    /// that comes, and so never waits for what follows the header.
    pub fn search(&mut self, from: i64, length: usize) -> io::Result<Option<(i64, Header)>> {
        let (size, end) = (self.corrector.size.unwrap_or(SIZES[0]), from + length as i64);
        let mut at = from;
        while at < end {
            let left = (end - at) as usize;
            let bytes = self.window.get_some(at, size, left + size)?;
            // Near the input's end, a header may lack its parity.
            let starts = bytes.len().checked_sub(size).map_or(bytes.len(), |spare| spare + 1);
            let starts = starts.min(left);
            let skipped = bytes.windows(MAGIC.len()).take(starts).position(resembles_magic);
            self.credit = MOST_CREDIT.min(self.credit + skipped.map_or(starts, |s| s + 1));
            let Some(skipped) = skipped else {
                at = if starts == 0 { end } else { at + starts as i64 };
                continue;
            };
            let header = if self.credit >= BYTES_PER_ATTEMPT {
                self.header_at(at + skipped as i64)?
            } else {
                Header::parse(&bytes[skipped..])
            };
            if let Some(header) = header {
                return Ok(Some((at + skipped as i64, header)));
            }
            self.credit = self.credit.checked_sub(BYTES_PER_ATTEMPT).unwrap_or(self.credit);
            at += skipped as i64 + 1;
        }
        Ok(None)
    }
}

/// Whether at least five of the magic's eight bytes are there.
#[inline]
pub fn resembles_magic(bytes: &[u8]) -> bool {
    const ONES: u64 = u64::MAX / 255;
    let Some(&bytes) = bytes.first_chunk() else { return false };
    let difference = u64::from_le_bytes(bytes) ^ u64::from_le_bytes(MAGIC);
    let is_nonzero = (((difference & (0x7F * ONES)) + 0x7F * ONES) | difference) >> 7 & ONES;
    is_nonzero.wrapping_mul(ONES) >> 56 <= 3
}
