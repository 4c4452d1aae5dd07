//! The candidates of all blocks of a packet, kept so that a checksum can judge them without any
//! block being decoded twice.
//!
//! *Attempt* r takes candidate r of each block, or the block's last if it has fewer. Damage that
//! has fooled the decoder is mostly of one kind throughout a packet, so the right codeword tends to
//! have the same number in each block. These attempts therefore find the right combination far
//! sooner than trying all combinations would.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Report, block::Block, packet::Packet};

/// The most candidate codewords kept for a block, and so the most combinations of them that the
/// checksum tests. Hard decoding and the caller's strategy each get this many. A wrong combination
/// passes the checksum with a chance of 2⁻⁶⁴.
pub(super) const MOST_ATTEMPTS: usize = 4;
/// The most changes to bytes for which room is reserved in advance. For blocks and candidates the
/// limit is a sixteenth of this. The lists still grow further if a packet needs it.
const MOST_RESERVED: usize = 1 << 16;

pub(super) struct Choices {
    /// The sum of the reports of the blocks that need no change, and have no other candidate.
    settled: Report,
    /// The other blocks, in the order of the walk.
    blocks: Vec<Entry>,
    /// The candidate codewords of the entries in `blocks`. Each has its range of `flips`, which
    /// lists byte offsets with the bits to invert there, and its report.
    candidates: Vec<(Range<usize>, Report)>,
    flips: Vec<(usize, u8)>,
}

struct Entry {
    /// How many blocks come before this one in the walk.
    number: usize,
    /// The block's part of `candidates`.
    candidates: Range<usize>,
    /// Whether the block's search stopped at a codeword within the radius without looking for
    /// bursts, so that a full search might find more candidates.
    is_open: bool,
}

impl Choices {
    pub fn new() -> Self {
        let (blocks, candidates, flips) = Default::default();
        Self { settled: Report::new(0), blocks, candidates, flips }
    }

    /// Forgets the last packet, and makes room for `blocks` blocks with `each` candidates apiece.
    pub fn reset(&mut self, radius: usize, blocks: usize, each: usize, redundancy: usize) {
        self.settled = Report::new(radius);
        self.blocks.clear();
        self.candidates.clear();
        self.flips.clear();
        let candidates = blocks.saturating_mul(each);
        self.blocks.reserve(blocks.min(MOST_RESERVED / 16));
        self.candidates.reserve(candidates.min(MOST_RESERVED / 16));
        // A candidate changes at most n − k symbols, and each symbol lies in at most three bytes.
        self.flips.reserve(candidates.saturating_mul(3 * redundancy).min(MOST_RESERVED));
    }

    /// Keeps up to `most` candidates from the last search of `block`, and returns false if it has
    /// none. Blocks must be pushed in ascending order of `number`. `is_open` says that the search
    /// stopped early, and might find more.
    pub fn push(&mut self, number: usize, block: &Block, most: usize, is_open: bool) -> bool {
        let candidates = self.store(block, most);
        match &self.candidates[candidates.clone()] {
            [] => return false,
            [(flips, report)] if flips.is_empty() => {
                self.settled.add(*report);
                self.candidates.pop();
            }
            _ => self.blocks.push(Entry { number, candidates, is_open }),
        }
        true
    }

    /// Whether the search of any block that needs changes stopped early, and so might find more
    /// candidates.
    pub fn has_open(&self) -> bool {
        self.blocks.iter().any(|entry| entry.is_open)
    }

    /// If the search of the block with this number might find more, lets `search` run it to the
    /// end, and keeps the new candidates in place of the old.
    pub fn complete(&mut self, number: usize, block: &mut Block, search: impl FnOnce(&mut Block)) {
        let found = self.blocks.binary_search_by_key(&number, |entry| entry.number);
        let Some(index) = found.ok().filter(|&index| self.blocks[index].is_open) else { return };
        search(block);
        let candidates = self.store(block, MOST_ATTEMPTS);
        self.blocks[index] = Entry { number, candidates, is_open: false };
    }

    /// The number of combinations of candidates that can be tried. Attempt r takes candidate r of
    /// every block, so this is the length of the longest list of candidates, and at least 1.
    pub fn attempts(&self) -> usize {
        self.blocks.iter().map(|entry| entry.candidates.len()).fold(1, usize::max)
    }

    /// Corrects each block of the packet to its candidate number `attempt`, or to its last if it
    /// has fewer. Returns the report for the whole packet. A second call undoes the changes.
    pub fn toggle(&self, attempt: usize, packet: &mut Packet) -> Report {
        let mut total = self.settled;
        for Entry { candidates, .. } in &self.blocks {
            let (flips, report) =
                &self.candidates[(candidates.start + attempt).min(candidates.end - 1)];
            self.flips[flips.clone()].iter().for_each(|&flip| packet.flip(flip));
            total.add(*report);
        }
        total
    }

    fn store(&mut self, block: &Block, most: usize) -> Range<usize> {
        let first = self.candidates.len();
        for candidate in block.candidates().take(most) {
            let start = self.flips.len();
            candidate.flips().for_each(|flip| self.flips.push(flip));
            self.candidates.push((start..self.flips.len(), candidate.report()));
        }
        first..self.candidates.len()
    }
}
