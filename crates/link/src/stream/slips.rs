//! Bytes that were dropped from a frame, or inserted in it.
//!
//! The copies of the header show by how much the frame has shifted between two of them, but not
//! where. So the body between them has two readings, and one holds up to the slip and the other
//! after it:
//!
//! ```text
//!   by the copy before    ■ ■ ■ ■ ■ ■ · · · · · · ·        ■ a piece passes its checksum
//!   by the copy after     · · · · · · · ■ ■ ■ ■ ■ ■
//!                                     ↑ the slip
//! ```
//!
//! The checksums narrow it down to a piece, or to the parity. The [mender](super::mender) finds the
//! rest by trial.

use std::ops::Range;

use super::{header::Header, pieces};

pub struct Slip {
    /// The part of the body in which it lies. There the body holds the reading by the copy before.
    pub range: Range<usize>,
    /// The other reading of that part.
    pub shifted: Vec<u8>,
    /// How many bytes are gone; 0 if some were inserted.
    pub dropped: usize,
}

impl Slip {
    /// Makes the body hold the shifted reading from this offset on.
    pub fn shift_from(&self, offset: usize, body: &mut [u8]) {
        body[offset..self.range.end].copy_from_slice(&self.shifted[offset - self.range.start..]);
    }

    /// The bytes that are gone, given the right body. They start where changing the reading leaves
    /// the fewest wrong bytes.
    pub fn locate(&self, arrived: &[u8], mended: &[u8]) -> Range<usize> {
        let (mut gain, mut best) = (0, (0, self.range.start));
        for (offset, &shifted) in self.range.clone().zip(&self.shifted) {
            gain += i32::from(arrived[offset] == mended[offset]);
            gain -= i32::from(shifted == mended[offset]);
            if gain > best.0 {
                best = (gain, offset + 1);
            }
        }
        best.1..best.1 + self.dropped
    }

    /// Gives up the pieces that pass in just one reading, and leaves the body with that reading.
    pub fn narrow(&mut self, header: &Header, body: &mut [u8]) {
        let Range { start, end } = self.range;
        let within: Vec<_> = pieces::overlapping(header, start..end).collect();
        let passes = |body: &[u8]| -> Vec<bool> {
            within.iter().map(|&index| pieces::is_sound(header, body, index)).collect()
        };
        let before = passes(body);
        body[start..end].swap_with_slice(&mut self.shifted);
        let after = passes(body);
        body[start..end].swap_with_slice(&mut self.shifted);

        let only = |ours: &[bool], theirs: &[bool]| -> Vec<Range<usize>> {
            let telling = (0..within.len()).filter(|&i| ours[i] && !theirs[i]);
            telling.map(|i| pieces::place(header, within[i])).collect()
        };
        let low = only(&before, &after).last().map_or(start, |piece| piece.end.min(end));
        let first_after = only(&after, &before).into_iter().find(|piece| piece.end > low);
        let high = first_after.map_or(end, |piece| piece.start.max(low));
        self.shift_from(high, body);
        self.shifted = self.shifted[low - start..high - start].to_vec();
        self.range = low..high;
    }
}
