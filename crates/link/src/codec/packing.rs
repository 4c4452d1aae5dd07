//! Moving symbols between a packet's bytes and one line of memory for each block.
//!
//! Symbols are packed most significant bit first. Bits past the end of the bytes read as 0.

use agcodes_core::Symbol;
use wide::u8x16;

use super::layout::Strip;

/// How symbols are held while they are coded: `u8` for bytes, and `u16` for any other width.
/// Block `column` of a strip has the line that starts at `lines[column × pitch]`.
pub(super) trait Unpacked: Symbol {
    fn unpack(bytes: &[u8], bits: usize, strip: Strip, lines: &mut [Self], pitch: usize);
    /// The strip's bits in `bytes` must be 0.
    fn pack(lines: &[Self], pitch: usize, bits: usize, strip: Strip, bytes: &mut [u8]);
}

impl Unpacked for u8 {
    fn unpack(bytes: &[u8], _: usize, strip: Strip, lines: &mut [u8], pitch: usize) {
        transpose(&bytes[strip.start..], strip.stride, lines, pitch, strip.rows, strip.columns);
    }

    fn pack(lines: &[u8], pitch: usize, _: usize, strip: Strip, bytes: &mut [u8]) {
        if strip.rows > 0 {
            let target = &mut bytes[strip.start..];
            transpose(lines, pitch, target, strip.stride, strip.columns, strip.rows);
        }
    }
}

impl Unpacked for u16 {
    fn unpack(bytes: &[u8], bits: usize, strip: Strip, lines: &mut [u16], pitch: usize) {
        for (column, line) in lines.chunks_mut(pitch).take(strip.columns).enumerate() {
            for (row, symbol) in line[..strip.rows].iter_mut().enumerate() {
                *symbol = read(bytes, bits, strip.index(row, column));
            }
        }
    }

    fn pack(lines: &[u16], pitch: usize, bits: usize, strip: Strip, bytes: &mut [u8]) {
        for (column, line) in lines.chunks(pitch).take(strip.columns).enumerate() {
            for (row, &symbol) in line[..strip.rows].iter().enumerate() {
                let (first, masks) = spread(symbol, bits, strip.index(row, column));
                bytes[first..].iter_mut().zip(masks).for_each(|(byte, mask)| *byte |= mask);
            }
        }
    }
}

#[inline]
fn read(bytes: &[u8], bits: usize, index: usize) -> u16 {
    let rest = &bytes[index * bits / 8..];
    let window = rest
        .first_chunk()
        .copied()
        .unwrap_or_else(|| std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0)));
    (u32::from_be_bytes(window) << (index * bits % 8) >> (32 - bits)) as u16
}

/// The first byte that symbol `index` touches, and the symbol's bits in three bytes from there.
#[inline]
pub(super) fn spread(symbol: u16, bits: usize, index: usize) -> (usize, [u8; 3]) {
    let [a, b, c, _] = (u32::from(symbol) << (32 - bits - index * bits % 8)).to_be_bytes();
    (index * bits / 8, [a, b, c])
}

/// `target[column × target_pitch + row] = source[row × source_pitch + column]`.
fn transpose(
    source: &[u8],
    source_pitch: usize,
    target: &mut [u8],
    target_pitch: usize,
    rows: usize,
    columns: usize,
) {
    if (columns == 1 && source_pitch == 1) || (rows == 1 && target_pitch == 1) {
        return target[..rows * columns].copy_from_slice(&source[..rows * columns]);
    }
    if rows < SIDE || columns < SIDE {
        for column in 0..columns {
            for (row, byte) in target[column * target_pitch..][..rows].iter_mut().enumerate() {
                *byte = source[row * source_pitch + column];
            }
        }
        return;
    }
    // The last square in each direction overlaps the one before it.
    let starts = |count: usize| (0..count).step_by(SIDE).map(move |at| at.min(count - SIDE));
    for row in starts(rows) {
        for column in starts(columns) {
            let source = &source[row * source_pitch + column..];
            let target = &mut target[column * target_pitch + row..];
            transpose_square(source, source_pitch, target, target_pitch);
        }
    }
}

const SIDE: usize = 16;

/// Riffles the upper half of the rows into the lower half. That rotates the eight bits of a byte's
/// row and column by one, so four riffles exchange row and column.
#[inline]
fn transpose_square(source: &[u8], source_pitch: usize, target: &mut [u8], target_pitch: usize) {
    let mut rows = [u8x16::ZERO; SIDE];
    for (i, row) in rows.iter_mut().enumerate() {
        let mut bytes = [0; SIDE];
        bytes.copy_from_slice(&source[i * source_pitch..][..SIDE]);
        *row = bytes.into();
    }
    for (i, row) in riffle(riffle(riffle(riffle(rows)))).iter().enumerate() {
        target[i * target_pitch..][..SIDE].copy_from_slice(&row.to_array());
    }
}

#[inline(always)]
#[allow(deprecated, reason = "the new names need a `wide` past our minimum Rust version")]
fn riffle(rows: [u8x16; SIDE]) -> [u8x16; SIDE] {
    let mut riffled = rows;
    for i in 0..SIDE / 2 {
        riffled[2 * i] = u8x16::unpack_low(rows[i], rows[i + SIDE / 2]);
        riffled[2 * i + 1] = u8x16::unpack_high(rows[i], rows[i + SIDE / 2]);
    }
    riffled
}
