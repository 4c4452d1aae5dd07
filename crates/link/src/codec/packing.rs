//! Moving symbols between a packet's bytes and one line of memory for each block.
//!
//! Symbols are packed most significant bit first. Bits past the end of the bytes read as 0.

use agcodes_core::Code;
use agcodes_gf::kernels::Element;

use super::{layout::Strip, transposer::Transposer};

/// How symbols are held while they are coded: `u8` for bytes, and `u16` for any other width.
/// Block `column` of a strip has the line that starts at `lines[column × pitch]`.
pub(super) trait Unpacked: Element {
    /// The tables and kernels that move symbols of this type.
    type Mover;

    fn mover(code: &Code, bits: usize) -> Self::Mover;
    fn unpack(mover: &Self::Mover, bytes: &[u8], strip: Strip, lines: &mut [Self], pitch: usize);
    /// Reads as many symbols as `line` holds from the concatenation of the two `parts`. `indices`
    /// gives the index of the first symbol, and the step in the index from each symbol to the next.
    fn unpack_across(
        mover: &Self::Mover,
        parts: [&[u8]; 2],
        indices: (usize, usize),
        line: &mut [Self],
    );
    /// Writes the lines to their strip of `bytes`, where all of the strip's bits must be 0 before.
    fn pack(mover: &Self::Mover, lines: &[Self], pitch: usize, strip: Strip, bytes: &mut [u8]);
}

impl Unpacked for u8 {
    type Mover = Transposer;

    fn mover(code: &Code, _: usize) -> Transposer {
        Transposer::new(code)
    }

    fn unpack(mover: &Transposer, bytes: &[u8], strip: Strip, lines: &mut [u8], pitch: usize) {
        mover.transpose(
            (&bytes[strip.start..], strip.stride),
            (lines, pitch),
            strip.rows,
            strip.columns,
        );
    }

    #[inline]
    fn unpack_across(
        _: &Transposer,
        parts: [&[u8]; 2],
        (first, step): (usize, usize),
        line: &mut [u8],
    ) {
        match first.checked_sub(parts[0].len()) {
            Some(start) if step == 1 => line.copy_from_slice(&parts[1][start..][..line.len()]),
            _ => (first..)
                .step_by(step)
                .zip(line)
                .for_each(|(at, byte)| *byte = byte_across(parts, at)),
        }
    }

    fn pack(mover: &Transposer, lines: &[u8], pitch: usize, strip: Strip, bytes: &mut [u8]) {
        if strip.rows > 0 {
            mover.transpose(
                (lines, pitch),
                (&mut bytes[strip.start..], strip.stride),
                strip.columns,
                strip.rows,
            );
        }
    }
}

impl Unpacked for u16 {
    /// Packed symbols need no tables, only the number of bits in a symbol.
    type Mover = usize;

    fn mover(_: &Code, bits: usize) -> usize {
        bits
    }

    fn unpack(&bits: &usize, bytes: &[u8], strip: Strip, lines: &mut [u16], pitch: usize) {
        for (column, line) in lines.chunks_mut(pitch).take(strip.columns).enumerate() {
            for (row, symbol) in line[..strip.rows].iter_mut().enumerate() {
                *symbol = read(bytes, bits, strip.index(row, column));
            }
        }
    }

    fn unpack_across(
        &bits: &usize,
        parts: [&[u8]; 2],
        (first, step): (usize, usize),
        line: &mut [u16],
    ) {
        for (index, symbol) in (first..).step_by(step).zip(line) {
            let window = core::array::from_fn(|i| byte_across(parts, index * bits / 8 + i));
            *symbol = from_window(window, bits, index);
        }
    }

    fn pack(&bits: &usize, lines: &[u16], pitch: usize, strip: Strip, bytes: &mut [u8]) {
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
        .unwrap_or_else(|| core::array::from_fn(|i| rest.get(i).copied().unwrap_or(0)));
    from_window(window, bits, index)
}

/// The byte at an offset in two slices that are taken as one, or 0 past their end.
#[inline]
fn byte_across([first, second]: [&[u8]; 2], at: usize) -> u8 {
    first.get(at).or_else(|| second.get(at - first.len())).copied().unwrap_or(0)
}

#[inline]
fn from_window(window: [u8; 4], bits: usize, index: usize) -> u16 {
    (u32::from_be_bytes(window) << (index * bits % 8) >> (32 - bits)) as u16
}

/// The first byte that symbol `index` touches, and the symbol's bits in three bytes from there.
#[inline]
pub(super) fn spread(symbol: u16, bits: usize, index: usize) -> (usize, [u8; 3]) {
    let [a, b, c, _] = (u32::from(symbol) << (32 - bits - index * bits % 8)).to_be_bytes();
    (index * bits / 8, [a, b, c])
}
