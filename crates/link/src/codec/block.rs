//! One block of a packet, which yields candidate codewords for its caller to judge.
//!
//! This file translates between the packet's bytes and the block's symbols: erasures and soft input on
//! the way to the corrector, and corrections on the way back. It decides nothing. Which strategy
//! runs, and which candidate is taken, is up to `correction.rs` for a packet and to the mender for a
//! stream.
//!
//! An *index* counts the symbols of a block in the order in which they are sent: its message, and then
//! its parity. A *position* counts them in the code's own order.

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
    /// The position of each index, and the index of each position.
    positions: Vec<u32>,
    indices: Vec<u32>,
    /// By position, which symbols of the block are erased. The flags are stale if none is.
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

/// The block's symbols, by position.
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
    /// [candidates](Self::candidates). With `wants_all`, the search goes on after a codeword within
    /// the radius.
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

    /// Runs a strategy as [`search`](Self::search) does, on the block's part of the packet's side
    /// information. If that is not soft, the block's erasures must have been set.
    pub(super) fn search_with(
        &mut self,
        strategy: Strategy,
        side_info: SideInfo<u8>,
        wants_all: bool,
    ) -> Result<Lead, Error> {
        let BlockDecoder { corrector, positions, indices, order, soft_values, runners_up, .. } =
            &mut *self.decoder;
        let (place, by_position) = (&self.place, || indices.iter().map(|&index| index as usize));
        // What was never sent is a 0 for certain.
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

    /// The codewords that the last search has found, the best first. A codeword that differs in bits
    /// that were never sent is left out, since those bits cannot be wrong.
    pub fn candidates(&self) -> impl Iterator<Item = Candidate<'_>> {
        let found = (0..).map_while(|index| self.decoder.corrector.candidate(index));
        let candidates = found.map(|corrections| Candidate { block: self, corrections });
        candidates.filter(|candidate| {
            !candidate.errors().any(|(index, error)| self.place.touches_padding(index, error))
        })
    }
}

impl Candidate<'_> {
    /// The offset of each byte that this codeword changes, with the bits that it inverts there.
    #[inline]
    pub fn flips(&self) -> impl Iterator<Item = (usize, u8)> {
        self.errors().flat_map(|(index, error)| self.block.place.flips(index, error))
    }

    /// The report for the block, if it is corrected to this codeword.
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

    /// The index and the error of each changed symbol.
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
    /// The offset at which the data or the parity starts, whichever holds the symbol with this index,
    /// and the number of symbols before it there.
    #[inline]
    fn locate(&self, index: usize) -> (usize, usize) {
        match index.checked_sub(self.layout.k) {
            None => (0, self.tile.data.index(index, self.column)),
            Some(row) => (self.coded_len, self.tile.parity.index(row, self.column)),
        }
    }

    /// The indices of the zeros that fill up a short block's message, and are not sent.
    #[inline]
    fn unsent(&self) -> Range<usize> {
        self.tile.data.rows..self.layout.k
    }

    /// The offsets of the bytes that hold a part of a symbol.
    #[inline]
    fn bytes(&self, index: usize) -> Range<usize> {
        if self.unsent().contains(&index) {
            return 0..0;
        }
        let (base, symbol) = self.locate(index);
        let Range { start, end } = self.layout.bytes_of(symbol);
        // The last symbol of the data may be filled up with bits that are not sent.
        let limit = if index < self.layout.k { self.coded_len } else { usize::MAX };
        base + start..limit.min(base + end)
    }

    /// For each bit of a symbol, the highest first, its number among the packet's bits, or `None` if
    /// it is not sent.
    fn bits(&self, index: usize) -> impl Iterator<Item = Option<usize>> + use<> {
        let (base, symbol) = self.locate(index);
        let (first, end) = (8 * base + symbol * self.layout.bits, 8 * self.bytes(index).end);
        (first..first + self.layout.bits).map(move |bit| (bit < end).then_some(bit))
    }

    /// Reads a symbol from bytes that are laid out as the packet is.
    fn symbol(&self, index: usize, bytes: &[u8]) -> u16 {
        let value = |bit: usize| u16::from(bytes[bit / 8] >> (7 - bit % 8) & 1);
        self.bits(index).fold(0, |high, bit| high << 1 | bit.map_or(0, value))
    }

    /// The offset of each byte that an error in a symbol changes, with the bits that it inverts there.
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

    /// The positions that are sent, in the order of sending. `kept` holds the last answer, which is
    /// still right for a block of the same length.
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
