//! What decoding had to do.

/// How much damage a packet or a stream had, and how close it came to failing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Report {
    pub(crate) blocks: u64,
    pub(crate) symbols: u64,
    pub(crate) bits: u64,
    pub(crate) margin: usize,
}

impl Report {
    pub(crate) fn new(radius: usize) -> Self {
        Self { blocks: 0, symbols: 0, bits: 0, margin: radius }
    }

    /// The number of blocks, damaged or not. Each block is one codeword. In a stream this includes
    /// the blocks that failed, but not those of missing frames.
    pub fn blocks(&self) -> u64 {
        self.blocks
    }

    /// The number of symbols that decoding changed, in data and parity. Over GF(256) they are
    /// bytes. The damage in a stream's block that could not be corrected is not counted.
    pub fn corrected_symbols(&self) -> u64 {
        self.symbols
    }

    /// The number of bits that decoding changed, in data and parity.
    pub fn corrected_bits(&self) -> u64 {
        self.bits
    }

    /// How many more wrong symbols the worst block could have taken: the code's radius on a
    /// clean link, and 0 at the edge of failure. Two erasures use up as much as one error.
    pub fn margin(&self) -> usize {
        self.margin
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.blocks += other.blocks;
        self.symbols += other.symbols;
        self.bits += other.bits;
        self.margin = self.margin.min(other.margin);
    }
}
