//! A frame's header: 128 bytes of fields, followed by Reed-Solomon parity.
//!
//! Every version of the format must keep the magic, the version byte, the checksum and the parity
//! as they are, so that a reader can tell a later version from damage.

use agcodes_core::{BuildError, Error, internal::BuildErrorInternals};
use twox_hash::XxHash3_64;

use super::pieces::PIECE;
use crate::Codec;

pub const MAGIC: [u8; 8] = *b"\x89AGCODES";
/// A frame has version 2 only if it has more blocks than its data needs.
pub const LATEST_VERSION: u8 = 2;
pub const MAX_NAME: usize = 64;
/// The bytes of the body between two copies of the header.
pub const SLICE: usize = 1 << 15;
/// The lengths that a copy may have with its parity. They correct 25%, 37% and 43% of their bytes.
pub const SIZES: [usize; 3] = [256, 512, 1024];
pub const MAX_SIZE: usize = SIZES[2];
/// The longest body that a reader accepts.
pub const MAX_BODY: usize = 9 << 18;
pub const MAX_FRAME: usize = MAX_BODY + (MAX_BODY / SLICE + 1) * MAX_SIZE;

const LEAST_FULL_BODY: usize = 1 << 19;
const FIELDS: usize = 128;
const NAME_AT: usize = 56;
const CHECKSUM_AT: usize = 120;
const LAST_FRAME: u8 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub version: u8,
    pub flags: u8,
    /// The length of each copy.
    pub size: usize,
    /// Where this copy starts in its frame.
    pub place: usize,
    pub data_len: usize,
    pub body_len: usize,
    /// Where the frame's data starts in the stream's data.
    pub offset: u64,
    /// The digests of the first frame, of the frame before, and of this one.
    pub stream: u64,
    pub previous: u64,
    pub digest: u64,
    /// The code's name, filled up with zeros.
    pub name: [u8; MAX_NAME],
}

impl Header {
    /// The header of a frame with nothing in it yet. `name` must fit.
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

    /// An empty body is one empty slice, so that every frame has at least two copies.
    pub fn slices(&self) -> usize {
        self.body_len.div_ceil(SLICE).max(1)
    }

    /// The length of slice `index`.
    pub fn slice_len(&self, index: usize) -> usize {
        SLICE.min(self.body_len - index * SLICE)
    }

    /// The copy that precedes slice `index`, or closes the frame if that is `slices()`.
    pub fn copy(&self, index: usize) -> Self {
        Self { place: index * self.size + self.body_len.min(index * SLICE), ..*self }
    }

    pub fn frame_len(&self) -> usize {
        self.copy(self.slices()).place + self.size
    }

    pub fn is_usable(&self) -> bool {
        self.has_known_version() && self.check().is_ok()
    }

    pub fn has_known_version(&self) -> bool {
        (1..=LATEST_VERSION).contains(&self.version)
    }

    /// Whether the writer ended this frame early, so that more input may be long in coming.
    pub fn is_flushed(&self) -> bool {
        !self.is_last() && !Self::looks_full(self.data_len, self.body_len)
    }

    /// True for the full frames of every code.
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

    /// The header at the start of `bytes`, if it needs no correction.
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

    /// Fills `copy`, `size` bytes, with the help of [`codec`]`(size)`.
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

/// The codec that makes copies of this size: one, two or four interleaved blocks.
pub fn codec(size: usize) -> Result<Codec, Error> {
    let codec: Codec = format!("line:q=256,k={}", FIELDS * 256 / size).parse()?;
    Ok(codec.interleaved(usize::MAX))
}

/// Reads damaged headers.
pub struct Corrector {
    codecs: Vec<(usize, Codec)>,
    /// The one size to try, while the stream's is known.
    pub size: Option<usize>,
}

impl Corrector {
    pub fn new() -> Result<Self, Error> {
        let codecs = SIZES.iter().map(|&size| codec(size).map(|codec| (size, codec)));
        Ok(Self { codecs: codecs.collect::<Result<_, _>>()?, size: None })
    }

    /// The bytes of a copy.
    pub fn rebuild(&mut self, copy: &Header) -> Option<Vec<u8>> {
        let (_, codec) = self.codecs.iter_mut().find(|(size, _)| *size == copy.size)?;
        let mut bytes = vec![0; copy.size];
        copy.write(codec, &mut bytes).ok().map(|()| bytes)
    }

    pub fn read(&mut self, bytes: &[u8]) -> Option<Header> {
        let correct = |(size, codec): &mut (usize, Codec)| {
            let mut copy = [0; MAX_SIZE];
            copy[..*size].copy_from_slice(bytes.get(..*size)?);
            let (fields, parity) = copy[..*size].split_at_mut(FIELDS);
            codec.correct_parts(fields, parity, &[]).ok().and_then(|_| Header::parse(fields))
        };
        let is_tried = |entry: &&mut (usize, Codec)| self.size.is_none_or(|size| size == entry.0);
        Header::parse(bytes).or_else(|| self.codecs.iter_mut().filter(is_tried).find_map(correct))
    }
}
