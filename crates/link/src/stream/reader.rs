//! From frames to data, in order, with an account of what is missing.

use std::{
    fmt,
    io::{self, BufRead, Read},
};

use agcodes_core::{BuildError, Code};

use super::{
    Recovery, StreamError,
    header::{Corrector, Header, MAGIC, VERSION},
    jobs::Jobs,
    locator::{Found, Locator, resembles_magic},
    mender::Mender,
    pieces::{self, PIECE},
    scheme::Scheme,
};

/// How far into the input the first header is sought.
const MAX_LEAD: i64 = 8 << 20;
/// How far a frame's data may lie ahead of its position in the input. This bounds the zeros that
/// a forged header can call for.
const MAX_DROPPED: u64 = 1 << 30;

static ZEROS: [u8; 1 << 16] = [0; 1 << 16];

/// Reads the data of a protected stream. It hands out only bytes that passed their checksum, and
/// ends with an error unless the stream was [whole](Recovery::is_whole).
///
/// The input must hold one stream and nothing after it. The reader works several frames ahead, on
/// the threads of the current rayon pool.
///
/// ```
/// # use agcodes_link::{Preset, Reader, protect};
/// let mut stream = Vec::new();
/// protect(&b"two\nlines\n"[..], &mut stream, &Preset::Link.code()?)?;
/// stream[260] ^= 0b101;
///
/// let mut reader = Reader::new(&stream[..])?;
/// assert_eq!(std::io::read_to_string(&mut reader)?, "two\nlines\n");
/// assert_eq!(reader.recovery().report().corrected_bits(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Reader<R> {
    locator: Locator<R>,
    scheme: Scheme,
    /// A frame that is found but not yet collected.
    pending: Option<Found>,
    /// The header of the frame found most recently.
    latest: Header,
    has_ended: bool,
    jobs: Jobs<Mender>,
    current: Option<Mender>,
    /// The number of bytes handed out.
    position: u64,
    is_salvaging: bool,
    recovery: Recovery,
}

impl<R: Read> Reader<R> {
    /// Reads as far as the first header that can be read, and builds the code that it names.
    pub fn new(input: R) -> Result<Self, StreamError> {
        let mut locator = Locator::new(input, Corrector::new()?);
        let opening = locator.peek(MAGIC.len() + 1).map_err(StreamError::Read)?.to_vec();
        let Some(found) = locator.find_first(MAX_LEAD).map_err(StreamError::Read)? else {
            return Err(explain_no_header(&opening));
        };
        let header = found.header;
        if header.version != VERSION {
            return Err(StreamError::Version(header.version));
        }
        header.check()?;
        let scheme = Scheme::from_name(&header.code_name())?;
        check_lengths(&scheme, &found)?;
        locator.corrector.settle(header.size);
        let mut recovery = Recovery::new(scheme.code.to_string(), scheme.code.radius());
        recovery.stray_bytes = found.start > 0;
        Ok(Self {
            locator,
            pending: Some(found),
            latest: header,
            has_ended: false,
            jobs: Jobs::new(scheme.most_jobs),
            current: None,
            position: 0,
            is_salvaging: false,
            recovery,
            scheme,
        })
    }

    /// Makes the reader hand out zeros for lost bytes and go on. The error comes at the end.
    #[must_use]
    pub fn salvaging(self) -> Self {
        Self { is_salvaging: true, ..self }
    }

    /// The stream's code.
    pub fn code(&self) -> &Code {
        &self.scheme.code
    }

    /// What has been corrected and lost so far.
    pub fn recovery(&self) -> &Recovery {
        &self.recovery
    }

    pub(super) fn verdict(&self) -> Result<Recovery, StreamError> {
        let recovery = self.recovery.clone();
        if recovery.is_whole() { Ok(recovery) } else { Err(StreamError::Damaged(recovery.into())) }
    }

    /// How many more bytes may be handed out before one is wrong, as far as is known.
    pub(super) fn before_first_loss(&self) -> usize {
        let first = self.recovery.lost().first().map_or(u64::MAX, |range| range.start);
        first.saturating_sub(self.position).try_into().unwrap_or(usize::MAX)
    }

    /// The next bytes, or zeros in their place, in the pieces in which they lie.
    pub(super) fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        self.current.iter().flat_map(|Mender { header, bytes, is_sound, .. }| {
            let lost = header.offset.saturating_sub(self.position).min(ZEROS.len() as u64);
            let done = self
                .position
                .checked_sub(header.offset)
                .map_or(header.data_len, |done| done as usize);
            [&ZEROS[..lost as usize]].into_iter().chain(pieces::data(header, bytes, is_sound, done))
        })
    }

    /// The first of those.
    fn available(&self) -> &[u8] {
        self.pieces().find(|piece| !piece.is_empty()).unwrap_or(&[])
    }

    /// Passes over so many bytes of the pieces.
    pub(super) fn skip(&mut self, count: usize) {
        self.position += count as u64;
    }

    /// Makes bytes available, unless the stream has ended.
    pub(super) fn advance(&mut self) -> io::Result<bool> {
        while self.available().is_empty() {
            while !self.jobs.is_full() && !self.has_ended {
                self.start_next()?;
            }
            let Some(mender) = self.jobs.next() else { return Ok(false) };
            self.account_for(&mender);
            self.current = Some(mender);
        }
        Ok(true)
    }

    fn start_next(&mut self) -> io::Result<()> {
        let Some(found) = self.pending else { return self.find_next() };
        let mut mender =
            self.current.take().unwrap_or_else(|| Mender::new(self.scheme.codec(), found.header));
        mender.header = found.header;
        self.locator.collect(found, &mut mender.bytes, &mut mender.received)?;
        self.pending = None;
        self.jobs.start(mender);
        Ok(())
    }

    fn find_next(&mut self) -> io::Result<()> {
        if self.latest.is_last() {
            self.recovery.has_last_frame = true;
            self.recovery.truncated = self.locator.is_cut_short()?;
            self.recovery.stray_bytes |= !self.locator.peek(1)?.is_empty();
            self.has_ended = true;
            return Ok(());
        }
        let (scheme, latest) = (&self.scheme, &self.latest);
        let is_wanted = |found: &Found| {
            follows(latest, &found.header)
                && found.header.is_usable()
                && check_lengths(scheme, found).is_ok()
        };
        self.pending = self.locator.find(i64::MAX, is_wanted)?;
        match self.pending {
            Some(found) => {
                self.recovery.stray_bytes |= found.start > self.locator.end;
                self.latest = found.header;
            }
            None => (self.recovery.truncated, self.has_ended) = (true, true),
        }
        Ok(())
    }

    fn account_for(&mut self, mender: &Mender) {
        let (start, recovery) = (mender.header.offset, &mut self.recovery);
        let end = start + mender.header.data_len as u64;
        recovery.lose(recovery.data_len..start);
        for (at, _) in (start..end).step_by(PIECE).zip(&mender.is_sound).filter(|piece| !piece.1) {
            recovery.lose(at..end.min(at + PIECE as u64));
        }
        recovery.report.add(mender.report);
        recovery.data_len = end;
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

fn check_lengths(scheme: &Scheme, Found { start, header }: &Found) -> Result<(), BuildError> {
    let (needed, furthest) = (scheme.body_len(header.data_len), start.unsigned_abs() + MAX_DROPPED);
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
        Some(&[version]) if version > VERSION => StreamError::Version(version),
        _ if is_ours => {
            let mut recovery = Recovery::new(String::new(), 0);
            recovery.truncated = true;
            StreamError::Damaged(recovery.into())
        }
        _ => StreamError::NotAStream,
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let has_more = self.advance()?;
        let sound = if self.is_salvaging { usize::MAX } else { self.before_first_loss() };
        if !has_more || sound == 0 {
            self.verdict()?;
        }
        let bytes = self.available();
        Ok(&bytes[..bytes.len().min(sound)])
    }

    fn consume(&mut self, count: usize) {
        self.skip(count.min(self.available().len()));
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        // Only the first piece may wait for input, or fail.
        while count == 0
            || !self.available().is_empty() && (self.is_salvaging || self.before_first_loss() > 0)
        {
            let read = self.fill_buf()?.read(&mut buffer[count..])?;
            self.consume(read);
            count += read;
            if read == 0 {
                break;
            }
        }
        Ok(count)
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Reader({})", self.scheme.code)
    }
}
