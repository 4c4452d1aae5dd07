//! A frame's header: 128 bytes of fields, followed by Reed-Solomon parity.
//!
//! Every version of the format must keep the magic, the version byte, the checksum and the parity
//! as they are, so that a reader can tell a later version from damage.

use agcodes_core::{BuildError, Error, internal::BuildErrorInternals};
use twox_hash::XxHash3_64;

use super::pieces::PIECE;
use crate::Codec;

pub const MAGIC: [u8; 8] = *b"\x89AGCODES";
/// The latest version of the format. Each frame has its own version, which is 2 only if the frame
/// has more blocks than its data needs.
pub const LATEST_VERSION: u8 = 2;
/// The most bytes in the name of a stream's code.
pub const MAX_NAME: usize = 64;
/// The length of a full slice, which is the part of the body between two copies of the header.
pub const SLICE: usize = 1 << 15;
/// The lengths that a copy of a header may have, parity included. Copies of these lengths correct
/// 25%, 37% and 43% of their bytes.
pub const SIZES: [usize; 3] = [256, 512, 1024];
pub const MAX_SIZE: usize = SIZES[2];
/// The longest body that a reader accepts.
pub const MAX_BODY: usize = 9 << 18;
/// The longest frame that a reader accepts: the longest body with the longest headers.
pub const MAX_FRAME: usize = MAX_BODY + (MAX_BODY / SLICE + 1) * MAX_SIZE;

/// With any code, the body of a full frame has at least this many bytes.
const LEAST_FULL_BODY: usize = 1 << 19;
/// The length of a header without its parity.
const FIELDS: usize = 128;
const NAME_AT: usize = 56;
const CHECKSUM_AT: usize = 120;
/// The bit of the flags that marks a stream's last frame.
const LAST_FRAME: u8 = 1;

/// The fields of one copy of a frame's header. The copies in a frame differ only in `place`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub version: u8,
    pub flags: u8,
    /// The length in bytes of each copy of the header, parity included.
    pub size: usize,
    /// The offset in bytes of this copy of the header from the start of its frame.
    pub place: usize,
    pub data_len: usize,
    pub body_len: usize,
    /// Where the frame's data starts in the stream's data.
    pub offset: u64,
    /// The digest of the stream's first frame, which identifies the stream.
    pub stream: u64,
    /// The digest of the frame before this one, or 0 in the first frame.
    pub previous: u64,
    /// This frame's [digest](super::pieces::digest).
    pub digest: u64,
    /// The code's name, padded with zeros.
    pub name: [u8; MAX_NAME],
}

impl Header {
    /// The header of a stream's first frame, before that has any data. `name` must have at most
    /// [`MAX_NAME`] bytes.
    pub fn first(name: &str, size: usize) -> Self {
        let mut header = Self { version: 1, size, ..Self::from_fields(&[0; FIELDS]) };
        header.name[..name.len()].copy_from_slice(name.as_bytes());
        header
    }

    pub fn is_last(&self) -> bool {
        self.flags & LAST_FRAME != 0
    }

    pub fn mark_last(&mut self) {
        self.flags |= LAST_FRAME;
    }

    pub fn code_name(&self) -> String {
        String::from_utf8_lossy(&self.name).trim_end_matches('\0').to_owned()
    }

    /// The number of slices in the body. An empty body counts as one empty slice, so that every
    /// frame has at least two copies of its header.
    pub fn slices(&self) -> usize {
        self.body_len.div_ceil(SLICE).max(1)
    }

    /// The length of slice `index`.
    pub fn slice_len(&self, index: usize) -> usize {
        SLICE.min(self.body_len - index * SLICE)
    }

    /// The copy of this header that precedes slice `index` of the body. If `index` is `slices()`,
    /// it is the closing copy, which follows the last slice.
    pub fn copy(&self, index: usize) -> Self {
        Self { place: index * self.size + self.body_len.min(index * SLICE), ..*self }
    }

    pub fn frame_len(&self) -> usize {
        self.copy(self.slices()).place + self.size
    }

    /// Whether this release knows the header's version, and the header passes
    /// [`check`](Self::check).
    pub fn is_usable(&self) -> bool {
        self.has_known_version() && self.check().is_ok()
    }

    pub fn has_known_version(&self) -> bool {
        (1..=LATEST_VERSION).contains(&self.version)
    }

    /// Whether the writer ended this frame early, as it does on a live link. The next frame may
    /// then take a long time to arrive.
    pub fn is_flushed(&self) -> bool {
        !self.is_last() && !Self::looks_full(self.data_len, self.body_len)
    }

    /// Whether a reader takes a frame with these lengths for a full one. The full frames of every
    /// code pass this test, and the writer makes sure that no frame that it ends early does.
    pub fn looks_full(data_len: usize, body_len: usize) -> bool {
        data_len.is_multiple_of(PIECE) && body_len >= LEAST_FULL_BODY
    }

    /// Checks the values that do not depend on the code.
    pub fn check(&self) -> Result<(), BuildError> {
        BuildError::limit("the length of a frame's body", Some(self.body_len), MAX_BODY)?;
        BuildError::limit("the length of a frame's data", Some(self.data_len), self.body_len)?;
        if self.flags & !LAST_FRAME != 0 {
            Err(BuildError::invalid("header flags", self.flags, "0 or 1"))
        } else if !SIZES.contains(&self.size) {
            Err(BuildError::invalid("header size", self.size, "256, 512 or 1024"))
        } else if self.data_len == 0 && !self.is_last() {
            Err(BuildError::invalid("frame length", 0, "at least 1, except in the last frame"))
        } else {
            BuildError::limit("a header's place", Some(self.place), self.frame_len()).map(drop)
        }
    }

    /// The header at the start of `bytes`, if its magic and checksum are right without correction.
    /// This neither reads the parity nor checks the values of the fields.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let fields = bytes.first_chunk::<FIELDS>()?;
        let is_valid = fields.starts_with(&MAGIC) && fields[CHECKSUM_AT..] == checksum(fields);
        is_valid.then(|| Self::from_fields(fields))
    }

    fn from_fields(fields: &[u8; FIELDS]) -> Self {
        let number = |at: usize, length: usize| {
            fields[at..at + length].iter().rfold(0, |high, &byte| high << 8 | u64::from(byte))
        };
        Self {
            version: fields[8],
            flags: fields[9],
            size: number(10, 2) as usize,
            place: number(12, 4) as usize,
            data_len: number(16, 4) as usize,
            body_len: number(20, 4) as usize,
            offset: number(24, 8),
            stream: number(32, 8),
            previous: number(40, 8),
            digest: number(48, 8),
            name: std::array::from_fn(|i| fields[NAME_AT + i]),
        }
    }

    /// Writes the fields and their parity to `copy`, which must have `self.size` bytes. `codec`
    /// must be the [`codec`] for that size.
    pub fn write(&self, codec: &mut Codec, copy: &mut [u8]) -> Result<(), Error> {
        let (fields, parity) = copy.split_at_mut(FIELDS);
        let mut put = |at: usize, bytes: &[u8]| fields[at..at + bytes.len()].copy_from_slice(bytes);
        put(0, &MAGIC);
        put(8, &[self.version, self.flags]);
        put(10, &(self.size as u16).to_le_bytes());
        put(12, &(self.place as u32).to_le_bytes());
        put(16, &(self.data_len as u32).to_le_bytes());
        put(20, &(self.body_len as u32).to_le_bytes());
        put(24, &self.offset.to_le_bytes());
        put(32, &self.stream.to_le_bytes());
        put(40, &self.previous.to_le_bytes());
        put(48, &self.digest.to_le_bytes());
        put(NAME_AT, &self.name);
        let sum = checksum(fields);
        fields[CHECKSUM_AT..].copy_from_slice(&sum);
        codec.encode_parity(fields, parity)
    }
}

fn checksum(fields: &[u8]) -> [u8; 8] {
    XxHash3_64::oneshot(&fields[..CHECKSUM_AT]).to_le_bytes()
}

/// The codec for copies of a header that have `size` bytes. Such a copy consists of one, two or
/// four interleaved Reed-Solomon blocks.
pub fn codec(size: usize) -> Result<Codec, Error> {
    let codec: Codec = format!("line:q=256,k={}", FIELDS * 256 / size).parse()?;
    Ok(codec.interleaved(usize::MAX))
}

/// Corrects and rebuilds copies of headers, of any of the [`SIZES`].
pub struct HeaderCodec {
    /// Each size, with the codec for copies of that size.
    codecs: Vec<(usize, Codec)>,
}

impl HeaderCodec {
    pub fn new() -> Result<Self, Error> {
        let codecs = SIZES.iter().map(|&size| codec(size).map(|codec| (size, codec)));
        Ok(Self { codecs: codecs.collect::<Result<_, _>>()? })
    }

    /// The bytes that a writer sends for this copy of a header, parity included. Returns `None` if
    /// its size is invalid.
    pub fn rebuild(&mut self, copy: &Header) -> Option<Vec<u8>> {
        let (_, codec) = self.codecs.iter_mut().find(|(size, _)| *size == copy.size)?;
        let mut bytes = vec![0; copy.size];
        copy.write(codec, &mut bytes).ok().map(|()| bytes)
    }

    /// The header at the start of `bytes`, if it is intact or can be corrected. Correction assumes
    /// a copy of `known_size` bytes, or tries every size if that is `None`.
    pub fn read(&mut self, bytes: &[u8], known_size: Option<usize>) -> Option<Header> {
        let correct = |(size, codec): &mut (usize, Codec)| {
            let mut copy = [0; MAX_SIZE];
            copy[..*size].copy_from_slice(bytes.get(..*size)?);
            let (fields, parity) = copy[..*size].split_at_mut(FIELDS);
            codec.correct_parts(fields, parity, &[]).ok().and_then(|_| Header::parse(fields))
        };
        let is_tried = |entry: &&mut (usize, Codec)| known_size.is_none_or(|size| size == entry.0);
        Header::parse(bytes).or_else(|| self.codecs.iter_mut().filter(is_tried).find_map(correct))
    }
}
