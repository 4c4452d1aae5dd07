//! The candidates of all blocks of a packet, kept so that a checksum can judge them without any block
//! being decoded twice.
//!
//! *Attempt* r takes candidate r of each block, or the block's last if it has fewer. Damage that has
//! fooled the decoder is mostly of one kind throughout a packet, so this finds the right combination
//! far sooner than trying them all would.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Report, block::Block, packet::Packet};

/// The checksum judges up to this many attempts in a round. Each has a chance of 2⁻⁶⁴ to fool it.
pub(super) const MOST_ATTEMPTS: usize = 4;
/// Room for more flips than this, or for more blocks, is made only if a packet needs it.
const MOST_RESERVED: usize = 1 << 16;

pub(super) struct Choices {
    /// The sum of the reports of the blocks that need no change, and have no other candidate.
    settled: Report,
    /// The other blocks, in the order of the walk.
    blocks: Vec<Entry>,
    /// The candidates of those blocks: each one's part of `flips`, and its report.
    candidates: Vec<(Range<usize>, Report)>,
    flips: Vec<(usize, u8)>,
}

struct Entry {
    /// How many blocks come before this one in the walk.
    number: usize,
    /// The block's part of `candidates`.
    candidates: Range<usize>,
    /// Whether the search has stopped at its first codeword, and so might find more.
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

    /// Keeps up to `most` candidates of the walk's next block. It returns false if the block has none.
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

    /// Whether any block's search might find more candidates.
    pub fn has_open(&self) -> bool {
        self.blocks.iter().any(|entry| entry.is_open)
    }

    /// If the search of the block with this number might find more, lets `search` run it to the end,
    /// and keeps the new candidates in place of the old.
    pub fn complete(&mut self, number: usize, block: &mut Block, search: impl FnOnce(&mut Block)) {
        let found = self.blocks.binary_search_by_key(&number, |entry| entry.number);
        let Some(index) = found.ok().filter(|&index| self.blocks[index].is_open) else { return };
        search(block);
        let candidates = self.store(block, MOST_ATTEMPTS);
        self.blocks[index] = Entry { number, candidates, is_open: false };
    }

    /// The number of different attempts.
    pub fn attempts(&self) -> usize {
        self.blocks.iter().map(|entry| entry.candidates.len()).fold(1, usize::max)
    }

    /// Makes an attempt's changes to the packet, and gives its report. A second call undoes them.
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
