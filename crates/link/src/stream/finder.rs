//! Finding frames in the input, whichever copies of their headers survive.
//!
//! Each copy of a header records its own place in the frame, so any one copy gives the frame's
//! start. Damage seldom moves bytes, so the finder prefers a frame that is *in place*, which means
//! that it starts where the previous frame ended. Only if no copy describes such a frame does the
//! finder trust a copy that puts its frame somewhere else.
//!
//! The finder's [`Scope`] says whether it knows which stream it is reading:
//!
//! ```text
//!                        a stream's first frame is accepted
//!   start ──▶ AnyStream ───────────────────────────────────▶ OneStream
//!                       ◀───────────────────────────────────
//!                        while a further stream is sought
//! ```

use std::io::{self, Read};

use super::{
    header::{Header, HeaderCodec, MAGIC, MAX_FRAME, SIZES},
    window::Window,
};

/// The number of bytes that are compared to recognise the end of a frame. If the input ends with
/// this many final bytes of the header's closing copy, then the frame is taken to end there.
const SEAL: usize = 8;
/// A long search covers this many bytes at a time, and may release old input between two steps.
const SEARCH_STEP: usize = 1 << 16;
/// Correcting a header is slow, so a search rations its attempts. It earns a unit of credit for
/// each byte that it passes, and pays this many units for each failed attempt. An input that is
/// full of the magic then costs little more than any other.
const BYTES_PER_ATTEMPT: usize = 1 << 13;
/// The most credit for correcting headers that a search can save up. It allows 32 failed attempts
/// in a row.
const MOST_CREDIT: usize = 32 * BYTES_PER_ATTEMPT;

/// A frame that has been found: the position in the input where it starts, and the copy of its
/// header by which it was found. That need not be the first copy.
#[derive(Clone, Copy)]
pub struct Found {
    pub start: i64,
    pub header: Header,
}

/// Which headers the finder expects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The next header may belong to any stream, so every size of header is tried.
    AnyStream,
    /// The finder follows a stream whose headers have this size, and corrects only such headers.
    OneStream { header_size: usize },
}

impl Scope {
    fn header_size(self) -> Option<usize> {
        match self {
            Self::AnyStream => None,
            Self::OneStream { header_size } => Some(header_size),
        }
    }
}

/// Searches an input for headers. The *latest frame* is the one that was collected most recently.
pub struct HeaderFinder<R: ?Sized> {
    codec: HeaderCodec,
    pub scope: Scope,
    /// Where the latest frame ends according to its header, even if the input ends sooner.
    pub end: i64,
    /// Where the last readable copy of the latest frame's header ends. The input from there on may
    /// belong to something else. This position never moves back, so no stream is found twice.
    pub confirmed: i64,
    /// A search discards no input until it is more than this many bytes past `end`.
    pub kept: i64,
    /// The credit for attempts to correct a header. See [`BYTES_PER_ATTEMPT`].
    credit: usize,
    pub window: Window<R>,
}

impl<R> HeaderFinder<R> {
    pub fn new(input: R, codec: HeaderCodec) -> Self {
        Self {
            codec,
            scope: Scope::AnyStream,
            end: 0,
            confirmed: 0,
            kept: 0,
            credit: MOST_CREDIT,
            window: Window::new(input),
        }
    }
}

impl HeaderFinder<dyn Read + '_> {
    /// Up to `length` bytes that follow the latest frame.
    pub fn peek(&mut self, length: usize) -> io::Result<&[u8]> {
        self.window.get(self.end, length)
    }

    /// Whether the input ends before the latest frame does. `header` is that frame's header.
    ///
    /// An input that is too short does not count as cut short if it ends with the last [`SEAL`]
    /// bytes of the header's closing copy. The missing bytes were then dropped from within that
    /// copy.
    pub fn is_cut_short(&mut self, header: &Header) -> io::Result<bool> {
        if !self.window.get(self.end - 1, 1)?.is_empty() {
            return Ok(false);
        }
        let closing = self.codec.rebuild(&header.copy(header.slices()));
        Ok(!closing.is_some_and(|closing| self.window.ends_with(&closing[header.size - SEAL..])))
    }

    /// Finds the first frame of the input, if a copy of its header starts before `limit`.
    ///
    /// A burst may have overwritten the start of the input with the start of another stream. So if
    /// the frame at position 0 lacks the closing copy of its header, this looks for a different
    /// frame that also starts at 0, and returns whichever has more readable copies of its header. A
    /// flushed frame is not checked in this way, as the search might have to wait for input.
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

    /// The number of copies of the frame's header that are readable and where they should be.
    fn count_copies(&mut self, Found { start, header }: Found) -> io::Result<usize> {
        (0..=header.slices()).map(|i| self.has_copy(start, &header, i).map(usize::from)).sum()
    }

    /// Whether the first and the closing copy of the frame's header are both where they should be.
    pub fn is_enclosed(&mut self, found: Found) -> io::Result<bool> {
        Ok(self.has_copy(found.start, &found.header, 0)? && self.is_closed(found)?)
    }

    /// Whether the closing copy of the frame's header is where it should be.
    fn is_closed(&mut self, Found { start, header }: Found) -> io::Result<bool> {
        self.has_copy(start, &header, header.slices())
    }

    /// Finds the next frame for which `is_wanted` holds, if a copy of its header starts before
    /// `limit`. The search may overshoot `limit` by up to [`SEARCH_STEP`] bytes.
    ///
    /// A wanted frame that is in place, which means that it starts where the latest frame ended, is
    /// returned at once. The first one that is out of place is returned only after the search has
    /// covered all the input that a frame in place could occupy, or has reached `limit`, or has
    /// found that the link is [live](Self::shows_a_live_link).
    pub fn find(
        &mut self,
        mut limit: i64,
        mut is_wanted: impl FnMut(&Found) -> bool,
    ) -> io::Result<Option<Found>> {
        // If an error ended an earlier try, that try may have discarded the input at `end`.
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
                    if self.shows_a_live_link(found)? {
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
                self.release_behind(from);
            }
            next = self.search(from, SEARCH_STEP)?;
            from += SEARCH_STEP as i64;
        }
    }

    /// Whether `found`, which does not start where the latest frame ended, shows that the input is
    /// a live link. It does if its writer ended it early, and the first and the closing copy of its
    /// header are readable. If the stream is not known yet, the input must also pause at the
    /// frame's end. On a live link a longer search would wait for input, and hold this frame up.
    fn shows_a_live_link(&mut self, found @ Found { start, header }: Found) -> io::Result<bool> {
        if !header.is_usable() || !header.is_flushed() || !self.is_enclosed(found)? {
            return Ok(false);
        }
        // Until the stream is known, the frame may just be data inside another stream. In that case
        // the rest of the outer frame follows it without a pause.
        let is_of_this_stream = self.scope != Scope::AnyStream;
        Ok(is_of_this_stream || self.window.has_paused_at(start + header.frame_len() as i64))
    }

    /// Finds the first frame of a new stream that starts exactly where the latest frame ended. Both
    /// the first and the closing copy of its header must be readable.
    pub fn find_restart(&mut self) -> io::Result<Option<Found>> {
        let opens = |header: &Header| header.offset == 0 && header.place == 0 && header.is_usable();
        let Some(header) = self.header_at(self.end)?.filter(opens) else { return Ok(None) };
        let found = Found { start: self.end, header };
        Ok(self.is_closed(found)?.then_some(found))
    }

    /// Finds the first readable header between `from` and `limit`, of any frame. Returns the
    /// position of that header, and its frame. The search may overshoot `limit` by up to
    /// [`SEARCH_STEP`] bytes.
    pub fn find_any(&mut self, mut from: i64, limit: i64) -> io::Result<Option<(i64, Found)>> {
        from = from.max(self.window.start());
        let mut next = self.header_at(from)?.map(|header| (from, header));
        while next.is_none() && from < limit && !self.window.get(from, 1)?.is_empty() {
            self.release_behind(from);
            next = self.search(from, SEARCH_STEP)?;
            from += SEARCH_STEP as i64;
        }
        Ok(next.map(|(at, header)| (at, Found { start: at - header.place as i64, header })))
    }

    /// Allows the window to discard the input behind a search at `position`, once that is more than
    /// `kept` bytes past the latest frame. The length of the longest frame is always kept, as the
    /// next header found may be the closing copy of its frame.
    fn release_behind(&mut self, position: i64) {
        if position > self.end + self.kept {
            self.window.release(position - MAX_FRAME as i64);
        }
    }

    /// The header that starts exactly at `position`, if it is intact or can be corrected.
    fn header_at(&mut self, position: i64) -> io::Result<Option<Header>> {
        // Smaller sizes are tried first, so that reading a frame's closing copy does not wait for
        // bytes of the next frame.
        let known = self.scope.header_size();
        for size in SIZES.into_iter().filter(|&size| known.is_none_or(|known| known == size)) {
            // Until the stream is known, the window is asked for more than the header. A short read
            // then shows where the input pauses.
            let most = if known.is_some() { size } else { SEARCH_STEP };
            let bytes = self.window.get_some(position, size, most)?;
            if let Some(header) = self.codec.read(bytes, known) {
                let end = position - header.place as i64 + header.frame_len() as i64;
                self.window.stream_end = header.is_last().then_some(end);
                return Ok(Some(header));
            }
        }
        Ok(None)
    }

    /// Whether copy `index` of `header` is readable where a frame at `start` would have it.
    pub fn has_copy(&mut self, start: i64, header: &Header, index: usize) -> io::Result<bool> {
        let copy = header.copy(index);
        Ok(self.header_at(start + copy.place as i64)? == Some(copy))
    }

    /// Finds the first readable header that starts in the `length` bytes from `from`, and returns
    /// it with its position. Only positions that [resemble the magic](resembles_magic) are tried.
    /// While failed corrections have used up the [credit](BYTES_PER_ATTEMPT), only intact headers
    /// are found.
    ///
    /// The input is examined as it arrives, so the search never waits for bytes after that header.
    pub fn search(&mut self, from: i64, length: usize) -> io::Result<Option<(i64, Header)>> {
        let (size, end) = (self.scope.header_size().unwrap_or(SIZES[0]), from + length as i64);
        let mut at = from;
        while at < end {
            let left = (end - at) as usize;
            let bytes = self.window.get_some(at, size, left + size)?;
            // `starts` counts the positions to try, which are those with room for a whole copy of a
            // header after them. At the input's end all are tried, since an intact header is
            // readable without parity.
            let starts = bytes.len().checked_sub(size).map_or(bytes.len(), |extra| extra + 1);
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

/// Whether `bytes` starts with eight bytes of which at least five match the magic.
#[inline]
pub fn resembles_magic(bytes: &[u8]) -> bool {
    const ONES: u64 = u64::MAX / 255;
    let Some(&bytes) = bytes.first_chunk() else { return false };
    let difference = u64::from_le_bytes(bytes) ^ u64::from_le_bytes(MAGIC);
    // Each byte of `is_nonzero` is 1 where the bytes differ, and 0 elsewhere. The product with
    // `ONES` adds those eight bytes up in its top byte.
    let is_nonzero = (((difference & (0x7F * ONES)) + 0x7F * ONES) | difference) >> 7 & ONES;
    is_nonzero.wrapping_mul(ONES) >> 56 <= 3
}
