//! A *slip* is a run of bytes that was dropped from a frame, or inserted in it.
//!
//! The copies of the header show by how much the frame has shifted between two of them, but not
//! where. So the body between the two copies has two *readings*: one is aligned with the copy
//! before it, and the other with the copy after it. The first reading is right up to the slip, and
//! the second is right after the slip:
//!
//! ```text
//!   by the copy before    ■ ■ ■ ■ ■ ■ · · · · · · ·        ■ a piece passes its checksum
//!   by the copy after     · · · · · · · ■ ■ ■ ■ ■ ■
//!                                     ↑ the slip
//! ```
//!
//! The checksums narrow the slip down to a piece, or to the parity. The [mender](super::mender)
//! then finds its exact position by trial.

use std::ops::Range;

use super::{header::Header, pieces};

/// What is known of one slip.
pub struct Slip {
    /// The range of the body in which the slip lies. In this range, the body holds the bytes as
    /// they are aligned by the copy of the header before the slip.
    pub range: Range<usize>,
    /// The bytes of `range` as they are aligned by the copy of the header after the slip.
    pub shifted: Vec<u8>,
    /// The number of bytes that were dropped, or 0 if bytes were inserted.
    pub dropped: usize,
}

impl Slip {
    /// Overwrites `body` with the bytes in `shifted`, from `offset` to the end of the slip's range.
    /// That is the right alignment if the slip lies at `offset`.
    pub fn shift_from(&self, offset: usize, body: &mut [u8]) {
        body[offset..self.range.end].copy_from_slice(&self.shifted[offset - self.range.start..]);
    }

    /// The range of the body that was dropped, which is empty if bytes were inserted.
    ///
    /// `arrived` is the body as it was collected, and `mended` is the correct body. The slip is put
    /// where a switch from `arrived` to the bytes in `shifted` leaves the fewest wrong bytes.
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

    /// Shrinks the slip's range with the help of the checksums.
    ///
    /// A piece that passes its checksum only as it is in `body` lies before the slip, and one that
    /// passes only as it is in `shifted` lies after it. Such pieces are removed from the range, and
    /// `body` receives the bytes in `shifted` for the part that is removed from the range's end.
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
            let decisive = (0..within.len()).filter(|&i| ours[i] && !theirs[i]);
            decisive.map(|i| pieces::place(header, within[i])).collect()
        };
        let low = only(&before, &after).last().map_or(start, |piece| piece.end.min(end));
        let first_after = only(&after, &before).into_iter().find(|piece| piece.end > low);
        let high = first_after.map_or(end, |piece| piece.start.max(low));
        self.shift_from(high, body);
        self.shifted = self.shifted[low - start..high - start].to_vec();
        self.range = low..high;
    }
}
