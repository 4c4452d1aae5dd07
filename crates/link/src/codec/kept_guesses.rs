//! One block's guesses, kept from one attempt at a checked packet to the next.
//!
//! Every attempt starts from the packet as it arrived, so a block's search for bursts would find the
//! same guesses each time. The slow searches are those that find several, and they are also the
//! ones that cause further attempts. So the first block with several guesses keeps them.

use alloc::vec::Vec;

use agcodes_core::{Correction, Error};

/// Room is made for this many guesses, which is the most that a search gives.
const MOST_GUESSES: usize = 4;

#[derive(Default)]
pub(super) struct KeptGuesses {
    /// The block that they belong to, if any.
    block: Option<usize>,
    /// The guesses end to end, and the length of each.
    corrections: Vec<Correction>,
    lengths: Vec<usize>,
}

impl KeptGuesses {
    pub fn reserve(&mut self, redundancy: usize) {
        self.corrections.reserve(MOST_GUESSES * redundancy);
        self.lengths.reserve(MOST_GUESSES);
    }

    /// Forgets the guesses, for a new packet.
    pub fn clear(&mut self) {
        self.block = None;
        self.corrections.clear();
        self.lengths.clear();
    }

    /// Shows a block's guesses to `visit`: those that are kept, or else those that `search` finds.
    /// `block` is any number that tells the packet's blocks apart.
    pub fn visit(
        &mut self,
        block: usize,
        visit: &mut dyn FnMut(&[Correction]),
        search: impl FnOnce(&mut dyn FnMut(&[Correction])) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match self.block {
            Some(other) if other != block => return search(visit),
            Some(_) => {}
            None => {
                self.clear();
                search(&mut |guess| {
                    self.corrections.extend_from_slice(guess);
                    self.lengths.push(guess.len());
                })?;
                self.block = (self.lengths.len() > 1).then_some(block);
            }
        }
        let mut start = 0;
        for length in &self.lengths {
            visit(&self.corrections[start..start + length]);
            start += length;
        }
        Ok(())
    }
}
