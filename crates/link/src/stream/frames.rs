//! Which frames of the input make up the stream, and whether another stream follows it.
//!
//! A stream is followed to its last frame, or to the input's end if that frame is missing. Only
//! then does a *further stream* count, since frames of another stream could also be damage in the
//! middle of this one. The exception is a live sender that has started again, which a salvaging
//! reader follows at once.
//!
//! [`Frames`] is always in one of four [states](State):
//!
//! ```text
//!                      collect
//!   open ──▶ AtFrame ───────────▶ BetweenFrames
//!             ▲   │  ◀───────────      │
//!             │   │   next: found      │ next: none found
//!             │   │                    │
//!             │   │ collect, of        │
//!             │   ▼ the last frame     ▼
//!             │  AfterLastFrame ────▶ Ended
//!             │                 next   │
//!             └────────────────────────┘
//!                go_to_further_stream
//! ```
//!
//! `next` and `collect` may end in an error from the input. They then stay in the same state, and
//! can be called again.

use std::{
    io::{self, Read},
    mem,
};

use agcodes_core::{BuildError, internal::BuildErrorInternals};

use super::{
    Recovery, StreamError, collector,
    finder::{Found, HeaderFinder, Scope, resembles_magic},
    header::{Header, HeaderCodec, LATEST_VERSION, MAGIC, MAX_BODY},
    mender::Mender,
    scheme::Scheme,
};

/// A reader that is not salvaging searches this many bytes for a stream's first header.
const MAX_LEAD: i64 = 8 << 20;
/// After a missing frame, this many bytes are searched for a further stream before any of them is
/// discarded. A stream found there can be salvaged if the input ends within [`MAX_LEAD`] bytes.
const NEAR: i64 = 3 << 20;
/// The most by which the offset of a frame's data may exceed the frame's position in the input.
/// This bounds the number of zeros that a forged header can make a reader hand out.
const MAX_DROPPED: u64 = 1 << 30;

/// What a reader does when it reaches data that it cannot repair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnLoss {
    /// The reader hands out no more data, but can read on to report all losses.
    Stop,
    /// The reader hands out no more data. It also stops reading if the writer ended the current
    /// frame early, as such a live input may never end.
    Quit,
    /// The reader hands out zeros for the lost data, and searches the whole input for more.
    Salvage,
}

/// Where the reader stands among the frames. The module's documentation shows the transitions.
#[derive(Clone, Copy)]
enum State {
    /// This frame has been found, and its body is yet to be collected.
    AtFrame(Found),
    /// A frame has been collected, and the stream should have another.
    BetweenFrames {
        /// The header of the collected frame.
        latest: Header,
        /// The first frame of another stream, if the search for the next frame has passed one.
        further: Option<Found>,
    },
    /// The stream's last frame has been collected, and the input after it is yet to be examined.
    AfterLastFrame {
        /// The header of the collected frame.
        latest: Header,
    },
    /// The stream has no more frames.
    Ended {
        /// The first frame of the next stream, if one was found and has not been reported yet.
        further: Option<Found>,
    },
}

/// The frames of the streams in an input, in order.
pub struct Frames<R: ?Sized> {
    /// The scheme of the current stream.
    pub scheme: Scheme,
    /// Where the current stream's data starts in the output, after the data of earlier streams.
    pub base: u64,
    pub on_loss: OnLoss,
    state: State,
    /// The sum of [`extra_work`] over all frames collected so far.
    extra_work: u64,
    finder: HeaderFinder<R>,
}

impl<R: Read> Frames<R> {
    /// Reads up to the first readable header, and builds the code that it names.
    pub fn open(input: R, on_loss: OnLoss) -> Result<(Self, Recovery), StreamError> {
        let mut finder = HeaderFinder::new(input, HeaderCodec::new()?);
        let (found, scheme, recovery) = find_first_stream(&mut finder, on_loss)?;
        let state = State::AtFrame(found);
        Ok((Self { scheme, base: 0, on_loss, state, extra_work: 0, finder }, recovery))
    }
}

impl Frames<dyn Read + '_> {
    pub fn is_salvaging(&self) -> bool {
        self.on_loss == OnLoss::Salvage
    }

    /// Sets whether an `Interrupted` from the input is returned as an error, instead of retried.
    pub fn notice_pauses(&mut self, are_noticed: bool) {
        self.finder.window.notices_pauses = are_noticed;
    }

    /// Finds the stream's next frame and returns its header, or `None` if the stream has ended. The
    /// result stays the same until that frame is [collected](Self::collect).
    pub fn next(&mut self, recovery: &mut Recovery) -> io::Result<Option<Header>> {
        match self.state {
            State::BetweenFrames { latest, mut further } => {
                let next = self.find_next(&latest, &mut further);
                // `further` is saved even after an error, as the search may have discarded that
                // part of the input, and would not find the frame again.
                self.state = State::BetweenFrames { latest, further };
                if let Some(found) = next? {
                    if found.start > self.finder.end {
                        recovery.note_stray_bytes(self.finder.end as u64);
                    }
                    self.state = State::AtFrame(found);
                } else {
                    recovery.note_missing_end(self.base + latest.offset + latest.data_len as u64);
                    self.state = State::Ended { further };
                }
            }
            State::AfterLastFrame { latest } => {
                self.state = State::Ended { further: self.look_past_the_end(&latest, recovery)? };
            }
            State::AtFrame(_) | State::Ended { .. } => {}
        }
        Ok(if let State::AtFrame(found) = self.state { Some(found.header) } else { None })
    }

    /// Reads the frame that [`next`](Self::next) has found into `mender`.
    pub fn collect(&mut self, mender: &mut Mender, recovery: &mut Recovery) -> io::Result<()> {
        let State::AtFrame(found) = self.state else { unreachable!("`next` has found no frame") };
        let latest = found.header;
        mender.header = latest;
        recovery.lost_headers += collector::collect(&mut self.finder, found, &mut mender.body)?;
        self.extra_work += extra_work(&latest);
        self.state = match latest.is_last() {
            true => State::AfterLastFrame { latest },
            false => State::BetweenFrames { latest, further: None },
        };
        Ok(())
    }

    /// Records in `recovery` the stream that follows the current one, if one was found. Returns
    /// whether reading continues with that stream. That happens only when salvaging, if the
    /// stream's start is still in the window and its header is within the limits.
    ///
    /// All the current stream's data must be in `recovery` already, as the new data follows it.
    pub fn go_to_further_stream(&mut self, recovery: &mut Recovery) -> bool {
        let State::Ended { further } = &mut self.state else { return false };
        let Some(found) = further.take() else { return false };
        let can_read = self.is_salvaging()
            && found.start >= self.finder.window.start()
            && is_paid_for(&found, self.extra_work);
        let scheme = can_read.then(|| scheme_of(&found, recovery.data_len).ok()).flatten();
        recovery.note_further_stream(found.start as u64, scheme.is_some());
        let Some(scheme) = scheme else { return false };
        self.finder.scope = Scope::OneStream { header_size: found.header.size };
        self.scheme = scheme;
        self.base = recovery.data_len;
        self.state = State::AtFrame(found);
        true
    }

    /// Examines the input after the stream's last frame, whose header is `latest`. Notes truncation
    /// and stray bytes in `recovery`, and returns the first frame of a further stream, if any.
    fn look_past_the_end(
        &mut self,
        latest: &Header,
        recovery: &mut Recovery,
    ) -> io::Result<Option<Found>> {
        let end = self.finder.end;
        let is_cut_short = self.finder.is_cut_short(latest)?;
        let has_more = !self.finder.peek(1)?.is_empty();
        if !is_cut_short && !has_more {
            return Ok(None);
        }
        let limit = if self.is_salvaging() { i64::MAX } else { end + MAX_LEAD };
        let further = self.find_further_stream(latest, limit)?;
        let next_start = further.map(|found| found.start);
        // A stream that starts inside the last frame shows that the frame was cut short.
        recovery.truncated |= is_cut_short || next_start.is_some_and(|start| start < end);
        if has_more && next_start.is_none_or(|start| start > end) {
            recovery.note_stray_bytes(end as u64);
        }
        Ok(further)
    }

    /// Finds the next surviving frame of the stream after the frame whose header is `latest`, even
    /// if frames between them are missing. Returns `None` if there is none, or if a salvaging
    /// reader finds that a live sender has started again. If the search passes the first frame of
    /// another stream, it stores that frame in `further`.
    fn find_next(
        &mut self,
        latest: &Header,
        further: &mut Option<Found>,
    ) -> io::Result<Option<Found>> {
        let near = self.finder.end + NEAR;
        self.finder.kept = NEAR;
        // On a live link, a new stream directly after a flushed frame means that the sender was
        // killed and has started again. The old stream will not go on.
        if self.is_salvaging()
            && latest.is_flushed()
            && let Some(restart) = self.finder.find_restart()?
        {
            *further = Some(restart);
            return Ok(None);
        }
        if let Some(found) = self.find_sequel(latest, further, near)? {
            return Ok(Some(found));
        }
        // The search through the rest of the input discards the nearby bytes, so they are checked
        // for another stream first. If there is one to salvage, more input is kept for it.
        if further.is_none() {
            *further = self.find_further_stream(latest, near)?;
        }
        if self.is_salvaging() && further.is_some() {
            self.finder.kept = MAX_LEAD;
        }
        self.find_sequel(latest, further, i64::MAX)
    }

    /// Finds a valid frame of the current stream that comes after `latest`, and has a header before
    /// `limit`.
    ///
    /// If `further` is empty, it receives the first frame of any other stream that the search
    /// passes at least [`NEAR`] bytes after the end of the latest frame. Nearer streams are left to
    /// the stricter [`find_further_stream`](Self::find_further_stream).
    fn find_sequel(
        &mut self,
        latest: &Header,
        further: &mut Option<Found>,
        limit: i64,
    ) -> io::Result<Option<Found>> {
        let Self { finder, scheme, base, extra_work, .. } = self;
        let far = finder.end.max(finder.confirmed) + NEAR;
        finder.find(limit, |found| {
            if found.start >= far && found.header.offset == 0 && found.header.is_usable() {
                further.get_or_insert(*found);
            }
            follows(latest, &found.header)
                && found.header.is_usable()
                && check_lengths(scheme, found, *base).is_ok()
                && is_paid_for(found, *extra_work)
        })
    }

    /// Finds the first surviving frame of another stream, with a header before `limit`. The search
    /// starts after the last readable copy of the header `latest`, and not at the end of its frame,
    /// since that frame may have been cut short.
    fn find_further_stream(&mut self, latest: &Header, limit: i64) -> io::Result<Option<Found>> {
        let scope = mem::replace(&mut self.finder.scope, Scope::AnyStream);
        let mut search = || {
            let mut from = self.finder.confirmed;
            while let Some((at, found)) = self.finder.find_any(from, limit)? {
                if self.begins_a_stream(latest, found)? {
                    return Ok(Some(found));
                }
                from = at + 1;
            }
            Ok(None)
        };
        // The scope is restored even if the search ends in an error.
        let further = search();
        self.finder.scope = scope;
        further
    }

    /// Whether `found` is the first surviving frame of another stream, rather than a stray
    /// fragment. `latest` is the header of the current stream's latest frame.
    fn begins_a_stream(&mut self, latest: &Header, found: Found) -> io::Result<bool> {
        let Found { start, header } = found;
        // If the other stream has lost its first frames, their data must fit in the gap before it.
        let has_room =
            u64::try_from(start - self.finder.confirmed).is_ok_and(|gap| gap >= header.offset);
        if !has_room || !header.is_usable() {
            return Ok(false);
        }
        if start >= self.finder.end && header.stream != latest.stream {
            return Ok(true);
        }
        // The frame carries this stream's identity, or starts inside the latest frame. So it may be
        // this stream's own last frame, displaced, or a stream that is stored in this one's data.
        // It counts only if it is a complete first frame, and no more of the latest frame follows.
        let end = start + header.frame_len() as i64;
        let after = self.finder.window.get(end, MAGIC.len())?;
        let stands_free = end >= self.finder.end || after.is_empty() || resembles_magic(after);
        Ok(header.offset == 0 && stands_free && self.finder.is_enclosed(found)?)
    }
}

/// Finds the first frame of the input. Returns it with its stream's scheme, and a new [`Recovery`]
/// for that stream.
fn find_first_stream(
    finder: &mut HeaderFinder<dyn Read + '_>,
    on_loss: OnLoss,
) -> Result<(Found, Scheme, Recovery), StreamError> {
    let opening = finder.peek(MAGIC.len() + 1).map_err(StreamError::Read)?.to_vec();
    let limit = if on_loss == OnLoss::Salvage { i64::MAX } else { MAX_LEAD };
    let Some(found) = finder.find_first(limit).map_err(StreamError::Read)? else {
        return Err(explain_no_header(&opening));
    };
    let scheme = scheme_of(&found, 0)?;
    finder.scope = Scope::OneStream { header_size: found.header.size };
    let mut recovery = Recovery::new(scheme.code.to_string(), scheme.code.radius());
    if found.start > 0 {
        recovery.note_stray_bytes(0);
    }
    Ok((found, scheme, recovery))
}

/// Whether `next` is a later frame of the same stream as `latest`.
///
/// Two streams with the same first frame have the same identity. Their digests differ from the
/// first frame in which their data differs, so an adjacent frame must also name the right digest.
fn follows(latest: &Header, next: &Header) -> bool {
    let identity = |header: &Header| (header.size, header.stream, header.name);
    let end = latest.offset + latest.data_len as u64;
    identity(next) == identity(latest)
        && (next.offset > end || (next.offset == end && next.previous == latest.digest))
}

/// The bytes that a frame counts against the limit on decoding work: the length of its body in
/// version 2, and 0 in version 1. [`MAX_DROPPED`] bounds only the length of the data, and a body of
/// version 2 may be far longer than its data.
fn extra_work(header: &Header) -> u64 {
    if header.version > 1 { header.body_len as u64 } else { 0 }
}

/// Whether the input up to this header is long enough to justify the frame's [`extra_work`] on top
/// of `earlier_work`. Without this check, a few forged headers could cause hours of decoding.
///
/// The factor 2 allows for runs that were dropped from the input, and `MAX_BODY` allows for the
/// body that follows the header.
fn is_paid_for(Found { start, header }: &Found, earlier_work: u64) -> bool {
    let position = (start + header.place as i64).unsigned_abs();
    header.version == 1 || earlier_work + extra_work(header) <= 2 * (position + MAX_BODY as u64)
}

/// Checks the first frame found of a stream, and builds the scheme that it names. `base` is the
/// length of the data of all earlier streams.
fn scheme_of(found: &Found, base: u64) -> Result<Scheme, StreamError> {
    if !found.header.has_known_version() {
        return Err(StreamError::Version(found.header.version));
    }
    found.header.check()?;
    let scheme = Scheme::from_name(&found.header.code_name())?;
    check_lengths(&scheme, found, base)?;
    Ok(scheme)
}

/// Checks that the length of a frame's body agrees with `scheme`. It also checks that the offset of
/// the frame's data in the output, after `base` bytes of earlier streams, exceeds the frame's
/// position in the input by at most [`MAX_DROPPED`].
fn check_lengths(
    scheme: &Scheme,
    Found { start, header }: &Found,
    base: u64,
) -> Result<(), BuildError> {
    if header.version > 1 {
        scheme.check_extra_blocks()?;
    }
    let needed = scheme.body_len(header.data_len, scheme.blocks(header));
    let furthest = (start.unsigned_abs() + MAX_DROPPED).saturating_sub(base);
    if header.body_len != needed {
        Err(BuildError::invalid("length of a frame's body", header.body_len, needed))
    } else if header.offset > furthest {
        Err(BuildError::invalid("frame offset", header.offset, format!("at most {furthest}")))
    } else {
        Ok(())
    }
}

/// The error for an input without a readable header. Its first bytes, `opening`, show whether it is
/// a stream of a later version, a damaged stream, or no stream at all.
fn explain_no_header(opening: &[u8]) -> StreamError {
    let is_ours = resembles_magic(opening) || (!opening.is_empty() && MAGIC.starts_with(opening));
    match opening.strip_prefix(&MAGIC) {
        Some(&[version]) if version > LATEST_VERSION => StreamError::Version(version),
        _ if is_ours => {
            let mut recovery = Recovery::new(String::new(), 0);
            recovery.note_missing_end(0);
            StreamError::Damaged(recovery.into())
        }
        _ => StreamError::NotAStream,
    }
}
