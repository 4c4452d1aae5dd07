//! One block of a packet, which yields candidate codewords for its caller to judge.
//!
//! This file translates between the packet's bytes and the block's symbols: erasures and soft input
//! on the way to the corrector, and corrections on the way back. It decides nothing. Which strategy
//! runs, and which candidate is taken, is up to `correction.rs` for a packet and to the mender for
//! a stream.
//!
//! An *index* counts the symbols of a block in the order in which they are sent: its message, and
//! then its parity. A *position* counts them in the code's own order.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use agcodes_core::{
    Code, Correction, Corrector, Error, SideInfo, Strategy, Symbol,
    internal::{CorrectorInternals, Lead, Query},
};

use super::{
    Report,
    layout::{Layout, Tile},
    packing::spread,
};

/// The corrector and the buffers that all blocks of a codec use in turn.
pub(crate) struct BlockDecoder {
    pub(super) corrector: Corrector,
    /// `positions` maps a symbol's index in the order of sending to its position in the code's
    /// word, and `indices` is the inverse map.
    positions: Vec<u32>,
    indices: Vec<u32>,
    /// For each position in the code's word, whether the current block's symbol there is erased. If
    /// the block has no erasures, the flags may be left over from an earlier block.
    is_erased: Vec<bool>,
    /// The positions that are sent, in the order of sending, for the length of block last searched.
    order: Vec<u32>,
    /// The soft input of the block, by position.
    soft_values: Vec<f32>,
    runners_up: Vec<u16>,
}

impl BlockDecoder {
    pub(super) fn new(code: &Code) -> Self {
        let (n, message) = (code.n(), code.message_positions());
        let parity = (0..n).filter(|position| message.binary_search(position).is_err());
        let positions: Vec<u32> = message.iter().copied().chain(parity).map(|p| p as u32).collect();
        let mut indices = vec![0; n];
        positions.iter().zip(0..).for_each(|(&position, index)| indices[position as usize] = index);
        let corrector =
            Corrector::new(code, Strategy::HARD).expect("hard decoding suits every code");
        let (soft_values, runners_up) = Default::default();
        let (is_erased, order) = (vec![false; n], positions.clone());
        Self { corrector, positions, indices, is_erased, order, soft_values, runners_up }
    }
}

/// One block of a packet, as it was received.
pub(crate) struct Block<'a> {
    place: Place,
    word: Word<'a>,
    /// The number of erased symbols.
    erased: usize,
    decoder: &'a mut BlockDecoder,
}

/// The block's received symbols, in the order of the code's word.
#[derive(Clone, Copy)]
enum Word<'a> {
    Bytes(&'a [u8]),
    Packed(&'a [u16]),
}

/// A codeword that a block may have been sent as.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'a> {
    block: &'a Block<'a>,
    corrections: &'a [Correction],
}

impl<'a> Block<'a> {
    pub(super) fn new<S: Symbol>(
        place: Place,
        word: &'a [S],
        decoder: &'a mut BlockDecoder,
    ) -> Self {
        let word = S::as_u8(word).map(Word::Bytes).or(S::as_u16(word).map(Word::Packed));
        Self { place, word: word.expect("symbols are unpacked to u8 or u16"), erased: 0, decoder }
    }

    pub fn code(&self) -> &Code {
        self.decoder.corrector.code()
    }

    /// The number of erased symbols.
    pub fn erased(&self) -> usize {
        self.erased
    }

    /// Erases each symbol that has bits in a byte for whose offset `is_erased` holds.
    pub fn erase(&mut self, is_erased: impl Fn(usize) -> bool) {
        self.erased = 0;
        for (index, &position) in self.decoder.positions.iter().enumerate() {
            let flag = self.place.bytes(index).any(&is_erased);
            self.decoder.is_erased[position as usize] = flag;
            self.erased += usize::from(flag);
        }
    }

    /// Runs a strategy on the block's hard decisions and erasures, which replaces the
    /// [candidates](Self::candidates). Returns how the best codeword found compares with all
    /// others, or an error if none is found. With `wants_all`, the search for bursts goes on even
    /// after it has found a codeword within the radius.
    pub fn search(&mut self, strategy: Strategy, wants_all: bool) -> Result<Lead, Error> {
        let BlockDecoder { corrector, positions, is_erased, order, .. } = &mut *self.decoder;
        corrector.set_strategy(strategy)?;
        let query = Query { wants_all, order: Some(self.place.order(positions, order)) };
        let flags = (self.erased > 0).then_some(&is_erased[..]);
        match self.word {
            Word::Bytes(word) => {
                corrector.find(word, flags.map_or(SideInfo::None, SideInfo::ErasureFlags), query)
            }
            Word::Packed(word) => {
                corrector.find(word, flags.map_or(SideInfo::None, SideInfo::ErasureFlags), query)
            }
        }?;
        Ok(corrector.lead())
    }

    /// Runs a strategy as [`search`](Self::search) does, with the block's part of the packet's soft
    /// input. Erasures in `side_info` are ignored: the caller must have passed them to
    /// [`erase`](Self::erase).
    pub(super) fn search_with(
        &mut self,
        strategy: Strategy,
        side_info: SideInfo<u8>,
        wants_all: bool,
    ) -> Result<Lead, Error> {
        let BlockDecoder { corrector, positions, indices, order, soft_values, runners_up, .. } =
            &mut *self.decoder;
        let (place, by_position) = (&self.place, || indices.iter().map(|&index| index as usize));
        // A symbol is as reliable as the least reliable of its bytes. Padding that was never sent
        // is known to be 0, so its reliability is infinite.
        let least = |values: &[f32], index| {
            place.bytes(index).fold(f32::INFINITY, |least, at| least.min(values[at]))
        };
        soft_values.clear();
        let side_info = match side_info {
            SideInfo::Llrs(llrs) => {
                let bits = by_position().flat_map(|index| place.bits(index));
                soft_values.extend(bits.map(|bit| bit.map_or(f32::INFINITY, |bit| llrs[bit])));
                SideInfo::Llrs(soft_values)
            }
            SideInfo::Reliabilities(values) => {
                soft_values.extend(by_position().map(|index| least(values, index)));
                SideInfo::Reliabilities(soft_values)
            }
            SideInfo::RunnersUp(bytes, values) => {
                soft_values.extend(by_position().map(|index| least(values, index)));
                runners_up.clear();
                runners_up.extend(by_position().map(|index| place.symbol(index, bytes)));
                SideInfo::RunnersUp(runners_up, soft_values)
            }
            _ => return self.search(strategy, wants_all),
        };
        let widened: Vec<u16>;
        let word = match self.word {
            Word::Bytes(word) => {
                widened = word.iter().map(|&byte| byte.into()).collect();
                &widened
            }
            Word::Packed(word) => word,
        };
        corrector.set_strategy(strategy)?;
        let query = Query { wants_all, order: Some(place.order(positions, order)) };
        corrector.find(word, side_info, query).map(|()| corrector.lead())
    }

    /// The codewords that the last search has found, the best first. A codeword that differs in
    /// bits that were never sent is left out, since those bits cannot be wrong.
    pub fn candidates(&self) -> impl Iterator<Item = Candidate<'_>> {
        let found = (0..).map_while(|index| self.decoder.corrector.candidate(index));
        let candidates = found.map(|corrections| Candidate { block: self, corrections });
        candidates.filter(|candidate| {
            !candidate.errors().any(|(index, error)| self.place.touches_padding(index, error))
        })
    }
}

impl Candidate<'_> {
    /// The packet offset of each byte that this codeword changes, with a mask of the bits that it
    /// inverts there. A byte comes once for each changed symbol that alters it.
    #[inline]
    pub fn flips(&self) -> impl Iterator<Item = (usize, u8)> {
        self.errors().flat_map(|(index, error)| self.block.place.flips(index, error))
    }

    /// Counts the symbols and bits that this codeword changes in the block, and how many more
    /// errors the block could have taken. That margin is 0 for a codeword past the radius.
    pub fn report(&self) -> Report {
        let Block { erased, decoder, .. } = self.block;
        let is_error = |change: &&Correction| *erased == 0 || !decoder.is_erased[change.position()];
        let weight = erased + 2 * self.corrections.iter().filter(is_error).count();
        Report {
            blocks: 1,
            symbols: self.corrections.len() as u64,
            bits: self
                .corrections
                .iter()
                .map(|change| u64::from(change.error().count_ones()))
                .sum(),
            margin: self.block.code().max_erasures().saturating_sub(weight) / 2,
        }
    }

    /// For each symbol that this codeword changes, its index in the order of sending, and the error
    /// value.
    #[inline]
    fn errors(&self) -> impl Iterator<Item = (usize, u16)> {
        let indices = &self.block.decoder.indices;
        self.corrections.iter().map(|change| (indices[change.position()] as usize, change.error()))
    }
}

/// Where one block lies in its packet.
pub(super) struct Place {
    pub layout: Layout,
    pub tile: Tile,
    /// Which of the tile's blocks this is.
    pub column: usize,
    /// The length of the data with its checksum, which is the offset of the code's parity.
    pub coded_len: usize,
}

impl Place {
    /// Finds the block's symbol `index` in the packet. Returns the byte offset of the part that
    /// holds it, which is the data or the code's parity, and the number of symbols before it in
    /// that part.
    #[inline]
    fn locate(&self, index: usize) -> (usize, usize) {
        match index.checked_sub(self.layout.k) {
            None => (0, self.tile.data.index(index, self.column)),
            Some(row) => (self.coded_len, self.tile.parity.index(row, self.column)),
        }
    }

    /// The indices of the zeros that pad a short block's message, and are not sent.
    #[inline]
    fn unsent(&self) -> Range<usize> {
        self.tile.data.rows..self.layout.k
    }

    /// The packet offsets of the bytes that hold any bit of the block's symbol `index`. The range
    /// is empty for a symbol that is not sent.
    #[inline]
    fn bytes(&self, index: usize) -> Range<usize> {
        if self.unsent().contains(&index) {
            return 0..0;
        }
        let (base, symbol) = self.locate(index);
        let Range { start, end } = self.layout.bytes_of(symbol);
        // The last symbol of the data may be padded with bits that are not sent.
        let limit = if index < self.layout.k { self.coded_len } else { usize::MAX };
        base + start..limit.min(base + end)
    }

    /// For each bit of a symbol, the highest first, its number among the packet's bits, or `None`
    /// if it is not sent.
    fn bits(&self, index: usize) -> impl Iterator<Item = Option<usize>> + use<> {
        let (base, symbol) = self.locate(index);
        let (first, end) = (8 * base + symbol * self.layout.bits, 8 * self.bytes(index).end);
        (first..first + self.layout.bits).map(move |bit| (bit < end).then_some(bit))
    }

    /// Reads the block's symbol `index` from `bytes`, which are laid out as the packet is. Bits
    /// that are not sent read as 0.
    fn symbol(&self, index: usize, bytes: &[u8]) -> u16 {
        let value = |bit: usize| u16::from(bytes[bit / 8] >> (7 - bit % 8) & 1);
        self.bits(index).fold(0, |high, bit| high << 1 | bit.map_or(0, value))
    }

    /// The offset of each byte that an error in a symbol changes, with the bits that it inverts
    /// there.
    #[inline]
    fn flips(&self, index: usize, error: u16) -> impl Iterator<Item = (usize, u8)> + use<> {
        let (base, symbol) = self.locate(index);
        let (first, masks) = spread(error, self.layout.bits, symbol);
        (base + first..).zip(masks).filter(|&(_, mask)| mask != 0)
    }

    /// Whether an error in a symbol changes bits that were never sent.
    #[inline]
    fn touches_padding(&self, index: usize, error: u16) -> bool {
        let last_bit =
            || (self.locate(index).1 + 1) * self.layout.bits - 1 - error.trailing_zeros() as usize;
        self.unsent().contains(&index)
            || (index < self.layout.k && last_bit() >= 8 * self.coded_len)
    }

    /// The positions in the code's word of the symbols that this block sends, in the order of
    /// sending. `kept` caches the result, and is rebuilt only for a block of another length.
    fn order<'a>(&self, positions: &[u32], kept: &'a mut Vec<u32>) -> &'a [u32] {
        let unsent = self.unsent();
        if kept.len() != positions.len() - unsent.len() {
            kept.clear();
            kept.extend_from_slice(&positions[..unsent.start]);
            kept.extend_from_slice(&positions[unsent.end..]);
        }
        kept
    }
}
