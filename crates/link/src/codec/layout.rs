//! Which symbols of a packet belong to which block. This is a stored format.
//!
//! The S data symbols make B = ⌈S/k⌉ blocks. These form groups of `depth` blocks, and the last
//! group also takes the remainder. So a group has fewer than `depth` blocks only if the whole
//! packet does. A group of d blocks deals its data symbols, and then its parity symbols, to its
//! blocks in turn, like cards.
//!
//! A checked packet is the packet of the data followed by its checksum. The caller keeps the data
//! in one buffer and all the rest in another, so the two parts of what is coded lie apart:
//!
//! ```text
//!   the caller's     [ data           ][ parity                   ]
//!   the code's       [ data            │ checksum ][ parity       ]
//! ```

use core::ops::Range;

/// The numbers that fix a packet's layout.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// Bits in a symbol.
    pub bits: usize,
    pub k: usize,
    /// n − k.
    pub redundancy: usize,
    pub depth: usize,
    /// The length of the checksum in bytes, or 0 for none.
    pub checksum: usize,
    /// The fewest blocks in a packet, however short its data. Only a stream sets this, to give a
    /// frame more parity, and there all of a frame's blocks are interleaved as one group.
    pub least_blocks: usize,
}

/// Where the data symbols, or the parity symbols, of some neighbouring blocks lie. There are
/// `columns` blocks with `rows` symbols each. Symbol `row` of block `column` is symbol number
/// `start + row × stride + column` of the packet's data, or of its parity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strip {
    pub start: usize,
    pub stride: usize,
    pub rows: usize,
    pub columns: usize,
}

impl Strip {
    #[inline]
    pub fn index(&self, row: usize, column: usize) -> usize {
        self.start + row * self.stride + column
    }
}

/// Neighbouring blocks of equal length, few enough to stay in the cache together.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tile {
    pub data: Strip,
    pub parity: Strip,
}

impl Layout {
    /// The most bytes in a packet. The limit keeps a count of its bits from overflowing `usize`.
    pub const MAX_BYTES: usize = usize::MAX / 16;

    /// The length of the packet for `data_len` bytes of data, or `usize::MAX` if that overflows.
    pub fn encoded_len(&self, data_len: usize) -> usize {
        data_len.saturating_add(self.parity_len(data_len))
    }

    /// The length of all that follows the data, the checksum included, or `usize::MAX` if that
    /// overflows.
    pub fn parity_len(&self, data_len: usize) -> usize {
        let checksum = self.checksum as u128;
        let blocks = ((data_len as u128 + checksum) * 8).div_ceil((self.bits * self.k) as u128);
        let blocks = blocks.max(self.least_blocks as u128);
        let bytes = (blocks * (self.redundancy * self.bits) as u128).div_ceil(8);
        (checksum + bytes).try_into().unwrap_or(usize::MAX)
    }

    /// The most bytes of data whose packet has at most `packet_len` bytes, or 0 if no packet is
    /// short enough.
    pub fn capacity(&self, packet_len: usize) -> usize {
        // The answer is nearly always that for whole blocks with only the last one short. Trying it
        // first saves the search, which takes longer than decoding a short block that has no
        // errors.
        let blocks = (packet_len as u64)
            .saturating_mul(8)
            .div_ceil((self.bits * (self.k + self.redundancy)) as u64);
        let parity = (blocks.saturating_mul((self.redundancy * self.bits) as u64)).div_ceil(8);
        let likely = (packet_len as u64).saturating_sub(parity + self.checksum as u64) as usize;
        // A packet grows with its data, so no more data fits if this fills the packet exactly.
        if packet_len < usize::MAX && self.encoded_len(likely) == packet_len {
            return likely;
        }
        let mut low = 0;
        let mut high = packet_len;
        while low < high {
            let middle = high - (high - low) / 2;
            if self.parity_len(middle) <= packet_len - middle {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        low
    }

    pub fn blocks(&self, data_len: usize) -> usize {
        self.symbols(data_len).div_ceil(self.k).max(self.least_blocks)
    }

    fn symbols(&self, data_len: usize) -> usize {
        ((data_len + self.checksum) * 8).div_ceil(self.bits)
    }

    /// The bytes that hold any bit of symbol number `index`. Symbols and bytes both count from the
    /// start of the data, or both from the start of the code's parity.
    #[inline]
    pub(super) fn bytes_of(&self, index: usize) -> Range<usize> {
        index * self.bits / 8..((index + 1) * self.bits).div_ceil(8)
    }

    /// All blocks of a packet, in tiles of at most `width` blocks.
    pub(super) fn tiles(self, data_len: usize, width: usize) -> impl Iterator<Item = Tile> {
        let symbols = self.symbols(data_len);
        let blocks = self.blocks(data_len);
        let groups = (blocks / self.depth).max(1).min(blocks);
        (0..groups).flat_map(move |group| {
            let first = group * self.depth;
            let stride = if group + 1 == groups { blocks - first } else { self.depth };
            let dealt = (symbols - first * self.k).min(stride * self.k);
            // The first `longer` blocks get one more data symbol. The dealing goes on from there,
            // so the block after them gets the first parity symbol.
            let longer = dealt % stride;
            let cut = move |part: Range<usize>| {
                part.clone().step_by(width).map(move |at| (at, width.min(part.end - at)))
            };
            cut(0..longer).chain(cut(longer..stride)).map(move |(column, columns)| Tile {
                data: Strip {
                    start: first * self.k + column,
                    rows: dealt / stride + usize::from(column < longer),
                    stride,
                    columns,
                },
                parity: Strip {
                    start: first * self.redundancy + (column + stride - longer) % stride,
                    rows: self.redundancy,
                    stride,
                    columns,
                },
            })
        })
    }
}
