//! Which frames of the input make up the stream, and whether another stream follows it.
//!
//! A stream is followed to its last frame, or to the input's end if that frame is missing. Only
//! then does another count, since frames of another stream may as well be damage in the middle
//! of this one.
//!
//! Any step may end in an error from the input, and can be taken again.

use std::io::{self, Read};

use agcodes_core::{BuildError, internal::BuildErrorInternals};

use super::{
    Recovery, StreamError, collector,
    finder::{Found, HeaderFinder, resembles_magic},
    header::{Corrector, Header, LATEST_VERSION, MAGIC, MAX_BODY},
    mender::Mender,
    scheme::Scheme,
};

/// How far a stream's first header is sought, unless all is to be salvaged.
const MAX_LEAD: i64 = 8 << 20;
/// Where a frame is missing, so much of the input is searched for a further stream before any of it
/// is let go. One that is found there stays at hand if the input ends within [`MAX_LEAD`].
const NEAR: i64 = 3 << 20;
/// How far a frame's data may lie ahead of its position in the input. This bounds the zeros that
/// a forged header can call for.
const MAX_DROPPED: u64 = 1 << 30;

/// What a reader does at data that it cannot mend.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnLoss {
    Stop,
    /// The same, and read no further either if the stream is a live one.
    Quit,
    /// Go on, and search the whole input for more.
    Salvage,
}

pub struct Frames<R> {
    finder: HeaderFinder<R>,
    pub scheme: Scheme,
    /// Where this stream's data starts among the data of all.
    pub base: u64,
    /// The header of the frame found most recently.
    latest: Header,
    /// That frame, until it is collected.
    pending: Option<Found>,
    has_ended: bool,
    /// The first frame seen of a stream after this one.
    further: Option<Found>,
    /// The bytes in the bodies of version 2 so far.
    extra_work: u64,
    pub on_loss: OnLoss,
}

impl<R: Read> Frames<R> {
    /// Reads as far as the first header that can be read, and builds the code that it names.
    pub fn open(input: R, on_loss: OnLoss) -> Result<(Self, Recovery), StreamError> {
        let mut finder = HeaderFinder::new(input, Corrector::new()?);
        let opening = finder.peek(MAGIC.len() + 1).map_err(StreamError::Read)?.to_vec();
        let limit = if on_loss == OnLoss::Salvage { i64::MAX } else { MAX_LEAD };
        let Some(found) = finder.find_first(limit).map_err(StreamError::Read)? else {
            return Err(explain_no_header(&opening));
        };
        let scheme = scheme_of(&found, 0)?;
        finder.corrector.size = Some(found.header.size);
        let mut recovery = Recovery::new(scheme.code.to_string(), scheme.code.radius());
        if found.start > 0 {
            recovery.note_stray_bytes(0);
        }
        let latest = found.header;
        let pending = Some(found);
        let (base, has_ended, further, extra_work) = Default::default();
        let frames =
            Self { finder, scheme, base, latest, pending, has_ended, further, extra_work, on_loss };
        Ok((frames, recovery))
    }

    pub fn is_salvaging(&self) -> bool {
        self.on_loss == OnLoss::Salvage
    }

    /// Whether the input's `Interrupted` ends a step.
    pub fn notice_pauses(&mut self, are_noticed: bool) {
        self.finder.window.notices_pauses = are_noticed;
    }

    /// The header of the stream's next frame, if it has one.
    pub fn next(&mut self, recovery: &mut Recovery) -> io::Result<Option<Header>> {
        if self.pending.is_none() && !self.has_ended {
            match self.latest.is_last() {
                true => self.look_past_the_end(recovery)?,
                false => self.find_next(recovery)?,
            }
            self.has_ended = self.pending.is_none();
        }
        Ok(self.pending.map(|found| found.header))
    }

    /// Gives that frame to a mender.
    pub fn collect(&mut self, mender: &mut Mender, recovery: &mut Recovery) -> io::Result<()> {
        let found = self.pending.expect("a frame has been found");
        mender.header = found.header;
        recovery.lost_headers += collector::collect(&mut self.finder, found, &mut mender.body)?;
        self.extra_work += extra_work(&found.header);
        self.pending = None;
        Ok(())
    }

    /// Once all the stream's data is accounted for, goes on to a further stream if there is one to
    /// salvage. It is named in any case.
    pub fn go_to_further_stream(&mut self, recovery: &mut Recovery) -> bool {
        let Some(found) = self.further.take() else { return false };
        let is_at_hand = self.is_salvaging()
            && found.start >= self.finder.window.start()
            && is_paid_for(&found, self.extra_work);
        let scheme = is_at_hand.then(|| scheme_of(&found, recovery.data_len).ok()).flatten();
        recovery.note_further_stream(found.start as u64, scheme.is_some());
        let Some(scheme) = scheme else { return false };
        self.finder.corrector.size = Some(found.header.size);
        self.scheme = scheme;
        self.base = recovery.data_len;
        self.latest = found.header;
        self.pending = Some(found);
        self.has_ended = false;
        true
    }

    fn look_past_the_end(&mut self, recovery: &mut Recovery) -> io::Result<()> {
        let is_cut_short = self.finder.is_cut_short(&self.latest)?;
        let has_more = !self.finder.peek(1)?.is_empty();
        if is_cut_short || has_more {
            let lead = self.finder.end + MAX_LEAD;
            self.further =
                self.find_further_stream(if self.is_salvaging() { i64::MAX } else { lead })?;
        }
        let next_start = self.further.map(|found| found.start);
        recovery.truncated |=
            is_cut_short || next_start.is_some_and(|start| start < self.finder.end);
        if has_more && next_start.is_none_or(|start| start > self.finder.end) {
            recovery.note_stray_bytes(self.finder.end as u64);
        }
        Ok(())
    }

    fn find_next(&mut self, recovery: &mut Recovery) -> io::Result<()> {
        let near = self.finder.end + NEAR;
        self.finder.kept = NEAR;
        // On a live link, the sender has been killed and has started again.
        let may_restart = self.is_salvaging() && self.latest.is_flushed();
        let restart = if may_restart { self.finder.find_restart()? } else { None };
        self.further = restart.or(self.further);
        self.pending = if restart.is_none() { self.find_sequel(near)? } else { None };
        if self.pending.is_none() && restart.is_none() {
            if self.further.is_none() {
                self.further = self.find_further_stream(near)?;
            }
            if self.is_salvaging() && self.further.is_some() {
                self.finder.kept = MAX_LEAD;
            }
            self.pending = self.find_sequel(i64::MAX)?;
        }
        let Some(found) = self.pending else {
            recovery.note_missing_end(self.base + self.latest.offset + self.latest.data_len as u64);
            return Ok(());
        };
        if found.start > self.finder.end {
            recovery.note_stray_bytes(self.finder.end as u64);
        }
        self.latest = found.header;
        self.further = None;
        Ok(())
    }

    /// A later frame of this stream. On the way, it notes the first frame of another.
    fn find_sequel(&mut self, limit: i64) -> io::Result<Option<Found>> {
        let Self { finder, scheme, base, latest, further, extra_work, .. } = self;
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

    fn find_further_stream(&mut self, limit: i64) -> io::Result<Option<Found>> {
        let size = self.finder.corrector.size.take();
        let mut search = || {
            let mut from = self.finder.confirmed;
            while let Some((at, found)) = self.finder.find_any(from, limit)? {
                if self.begins_a_stream(found)? {
                    return Ok(Some(found));
                }
                from = at + 1;
            }
            Ok(None)
        };
        let further = search();
        self.finder.corrector.size = size;
        further
    }

    /// Whether a frame begins what is left of another stream, and is no stray piece of one.
    fn begins_a_stream(&mut self, found @ Found { start, header }: Found) -> io::Result<bool> {
        // Any frames that it has lost must have had room before it.
        let has_room =
            u64::try_from(start - self.finder.confirmed).is_ok_and(|gap| gap >= header.offset);
        if !has_room || !header.is_usable() {
            return Ok(false);
        }
        if start >= self.finder.end && header.stream != self.latest.stream {
            return Ok(true);
        }
        // It may be this stream's own last frame, displaced, or a stream that its data holds.
        let end = start + header.frame_len() as i64;
        let after = self.finder.window.get(end, MAGIC.len())?;
        let stands_free = end >= self.finder.end || after.is_empty() || resembles_magic(after);
        Ok(header.offset == 0 && stands_free && self.finder.is_enclosed(found)?)
    }
}

/// Whether `next` is a later frame of the same stream. Two streams that begin alike differ in
/// their digests from the first frame in which their data does.
fn follows(latest: &Header, next: &Header) -> bool {
    let identity = |header: &Header| (header.size, header.stream, header.name);
    let end = latest.offset + latest.data_len as u64;
    identity(next) == identity(latest)
        && (next.offset > end || (next.offset == end && next.previous == latest.digest))
}

/// The cost of a frame that [`MAX_DROPPED`] does not bound, since its body may far exceed its data.
fn extra_work(header: &Header) -> u64 {
    if header.version > 1 { header.body_len as u64 } else { 0 }
}

/// Whether the input so far is long enough to have held most of that, so that a few forged headers
/// cannot call for hours of decoding. The allowance is for a lost run, and a body still to come.
fn is_paid_for(Found { start, header }: &Found, earlier_work: u64) -> bool {
    let position = (start + header.place as i64).unsigned_abs();
    header.version == 1 || earlier_work + extra_work(header) <= 2 * (position + MAX_BODY as u64)
}

/// The scheme of the stream that starts with this frame, after `base` bytes of other data.
fn scheme_of(found: &Found, base: u64) -> Result<Scheme, StreamError> {
    if !found.header.has_known_version() {
        return Err(StreamError::Version(found.header.version));
    }
    found.header.check()?;
    let scheme = Scheme::from_name(&found.header.code_name())?;
    check_lengths(&scheme, found, base)?;
    Ok(scheme)
}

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

/// The verdict on an input without a readable header, from its first bytes.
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
