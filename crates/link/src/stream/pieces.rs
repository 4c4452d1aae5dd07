//! A frame's data in pieces, each followed by a checksum.
//!
//! The checksum's seed is the frame's digest plus the piece's offset in the data, so a piece is
//! valid only at its own position in its own stream.

use std::ops::Range;

use twox_hash::XxHash3_64;

use super::header::Header;

/// The length of a full piece. Only a frame's last piece may be shorter.
pub const PIECE: usize = 4096;
const CHECKSUM: usize = 8;
/// The length of a full piece with its checksum.
pub const CHECKED_PIECE: usize = PIECE + CHECKSUM;

/// The length of `data_len` bytes of data together with their checksums.
pub fn checked_len(data_len: usize) -> usize {
    data_len + CHECKSUM * data_len.div_ceil(PIECE)
}

/// A frame's digest, which is the hash of its data seeded with the `previous` frame's digest. It
/// therefore depends on all of the stream's data up to the end of this frame.
pub fn digest(previous: u64, data: &[u8]) -> u64 {
    XxHash3_64::oneshot_with_seed(previous, data)
}

fn checksum(header: &Header, index: usize, piece: &[u8]) -> [u8; CHECKSUM] {
    let seed = header.digest.wrapping_add(header.offset).wrapping_add((index * PIECE) as u64);
    XxHash3_64::oneshot_with_seed(seed, piece).to_le_bytes()
}

/// Spreads out the data at the start of `body`, and puts the checksums in the gaps.
pub fn insert_checksums(header: &Header, body: &mut [u8]) {
    // The last piece moves first, so that none is overwritten before it has moved.
    for index in (0..header.data_len.div_ceil(PIECE)).rev() {
        let piece = index * PIECE..header.data_len.min((index + 1) * PIECE);
        let sum = checksum(header, index, &body[piece.clone()]);
        let end = index * CHECKED_PIECE + piece.len();
        body.copy_within(piece, index * CHECKED_PIECE);
        body[end..end + CHECKSUM].copy_from_slice(&sum);
    }
}

/// The range of the body that piece `index` and its checksum occupy.
pub fn place(header: &Header, index: usize) -> Range<usize> {
    index * CHECKED_PIECE..checked_len(header.data_len).min((index + 1) * CHECKED_PIECE)
}

/// The indices of the pieces that overlap `range` of the body. A piece's checksum counts as part of
/// the piece.
pub fn overlapping(header: &Header, range: Range<usize>) -> Range<usize> {
    let end = range.end.min(checked_len(header.data_len));
    if range.start < end { range.start / CHECKED_PIECE..end.div_ceil(CHECKED_PIECE) } else { 0..0 }
}

/// Whether piece `index` of `body` passes its checksum.
pub fn is_sound(header: &Header, body: &[u8], index: usize) -> bool {
    let checked = &body[place(header, index)];
    let (piece, sum) = checked.split_at(checked.len() - CHECKSUM);
    checksum(header, index, piece) == sum
}

/// A frame's data from byte `from` on, piece by piece and without the checksums. A piece that has
/// failed its checksum, according to `is_sound`, is replaced by zeros. `checked` is the body, or at
/// least its pieces and checksums.
pub fn data<'a>(
    header: &Header,
    checked: &'a [u8],
    is_sound: &'a [bool],
    from: usize,
) -> impl Iterator<Item = &'a [u8]> + use<'a> {
    static ZEROS: [u8; PIECE] = [0; PIECE];
    let end = header.data_len;
    (from / PIECE..is_sound.len()).map(move |index| {
        let piece = if is_sound[index] { &checked[index * CHECKED_PIECE..] } else { &ZEROS };
        &piece[from.saturating_sub(index * PIECE)..PIECE.min(end - index * PIECE)]
    })
}
