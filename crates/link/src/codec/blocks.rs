//! Encoding and correcting a packet block by block.
//!
//! A block's *line* is its message followed by its parity, and a *slot* is an index in the line.
//! The code's own order of positions is used only for the encoder's and the decoder's word.

use alloc::{borrow::ToOwned, vec, vec::Vec};

use agcodes_core::{
    BuildError, Code, Correction, Decoder, Encoder, Error,
    internal::{BuildErrorInternals, ErrorInternals},
};
use agcodes_gf::kernels::Buffer;
use agcodes_gf::runs::Runs;
use agcodes_threads::Stop;

use super::{
    Report,
    kept_guesses::KeptGuesses,
    layout::{Layout, Strip, Tile},
    packing::{Unpacked, spread},
};

/// A tile as wide as a cache line uses all of each line that it loads.
const TILE_WIDTH: usize = 64;
const TILE_SYMBOLS: usize = 1 << 18;

/// How far a block goes past the radius. Only a checksum makes that safe.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fallback {
    None,
    /// It fills up to so many erasures, where those determine it.
    #[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only streams ask for it"))]
    Filling(usize),
    /// It takes this one of its *guesses*, or its last. They are the codeword within the radius,
    /// and then those that a burst explains. A block with too many erasures for that is filled
    /// instead.
    Guess(usize),
}

/// What the caller knows about a packet, and wants done with it. Offsets count bytes, from the
/// start of the data on through the parity.
pub(crate) trait Repair {
    fn has_erasures(&self) -> bool;
    fn is_erased(&self, offset: usize) -> bool;
    fn has_sound_bytes(&self) -> bool {
        false
    }
    /// Whether a byte is known to be right. A block that would change it has been miscorrected.
    fn is_sound(&self, _offset: usize) -> bool {
        false
    }
    fn fallback(&self) -> Fallback;
    /// Called for a block that has a guess after the one taken.
    fn note_next_guess(&mut self) {}
    /// Called for the bits that are flipped in a byte.
    fn flipped(&mut self, _offset: usize, _mask: u8) {}
    /// Called for a block that cannot be decoded. An error stops the work.
    fn failed(&mut self, error: Error) -> Result<(), Error>;
}

pub(super) struct Blocks<S: Unpacked> {
    mover: S::Mover,
    encoder: Encoder,
    decoder: Decoder,
    message_runs: Runs,
    parity_runs: Runs,
    /// The position of each slot, and the slot of each position.
    positions: Vec<u32>,
    slots: Vec<u32>,
    lines: Buffer<S>,
    pitch: usize,
    word: Buffer<S>,
    erasures: Vec<usize>,
    first_guess: Vec<Correction>,
    guess: Vec<Correction>,
    kept: KeptGuesses,
}

impl<S: Unpacked> Blocks<S> {
    pub fn new(code: &Code, bits: usize) -> Self {
        let (n, message) = (code.n(), code.message_positions());
        let parity = (0..n).filter(|position| message.binary_search(position).is_err());
        let positions: Vec<_> =
            message.iter().copied().chain(parity.clone()).map(|p| p as u32).collect();
        let mut slots = vec![0; n];
        positions.iter().zip(0..).for_each(|(&position, slot)| slots[position as usize] = slot);
        // An odd multiple of 64 keeps the lines out of each other's cache sets.
        let pitch = n.next_multiple_of(64) | 64;
        Self {
            mover: S::mover(code, bits),
            encoder: code.encoder(),
            decoder: code.decoder(),
            message_runs: Runs::to_indices(message.iter().copied()),
            parity_runs: Runs::to_indices(parity),
            lines: Buffer::new(pitch * (TILE_SYMBOLS / n).clamp(1, TILE_WIDTH)),
            word: Buffer::new(n),
            erasures: Vec::with_capacity(n),
            first_guess: Vec::new(),
            guess: Vec::new(),
            kept: KeptGuesses::default(),
            positions,
            slots,
            pitch,
        }
    }

    /// Makes the room for [`Fallback::Guess`], so that no packet has to.
    pub fn prepare_to_guess(&mut self, redundancy: usize) {
        self.decoder.prepare_to_guess();
        self.first_guess.reserve(redundancy);
        self.guess.reserve(redundancy);
        self.kept.reserve(redundancy);
    }

    fn tiles(&self, layout: Layout, data: &[u8]) -> impl Iterator<Item = Tile> + use<S> {
        layout.tiles(data.len(), self.lines.len() / self.pitch)
    }

    fn load_messages(&mut self, layout: Layout, tile: Tile, data: &[u8], checksum: &[u8]) {
        let strip = tile.data;
        // The last few rows reach into the checksum.
        let rows = match (8 * data.len() / layout.bits).checked_sub(strip.start + strip.columns) {
            _ if checksum.is_empty() => strip.rows,
            Some(room) => strip.rows.min(room / strip.stride + 1),
            None => 0,
        };
        if rows > 0 {
            S::unpack(&self.mover, data, Strip { rows, ..strip }, &mut self.lines, self.pitch);
        }
        for (column, line) in self.lines.chunks_mut(self.pitch).take(strip.columns).enumerate() {
            if rows < strip.rows {
                let first = strip.index(rows, column);
                S::unpack_across(
                    &self.mover,
                    [data, checksum],
                    (first, strip.stride),
                    &mut line[rows..strip.rows],
                );
            }
            line[strip.rows..layout.k].fill(S::default());
        }
    }

    /// `parity` starts with the checksum, which must be in place.
    pub fn encode(
        &mut self,
        layout: Layout,
        data: &[u8],
        parity: &mut [u8],
        stop: &Stop,
    ) -> Result<(), Error> {
        let (checksum, parity) = parity.split_at_mut(layout.checksum);
        parity.fill(0);
        for tile in self.tiles(layout, data) {
            go_on(stop)?;
            self.load_messages(layout, tile, data, checksum);
            for line in self.lines.chunks_mut(self.pitch).take(tile.data.columns) {
                self.encoder.encode(&line[..layout.k], &mut self.word)?;
                self.parity_runs.gather(&self.word, &mut line[layout.k..]);
            }
            S::pack(&self.mover, &self.lines[layout.k..], self.pitch, tile.parity, parity);
        }
        Ok(())
    }

    pub fn correct(
        &mut self,
        layout: Layout,
        data: &mut [u8],
        parity: &mut [u8],
        repair: &mut impl Repair,
        stop: &Stop,
    ) -> Result<Report, Error> {
        let mut report = Report::new(self.decoder.code().radius());
        if repair.fallback() == Fallback::Guess(0) {
            self.kept.clear();
        }
        for tile in self.tiles(layout, data) {
            let (checksum, symbols) = parity.split_at(layout.checksum);
            self.load_messages(layout, tile, data, checksum);
            if layout.redundancy > 0 {
                let lines = &mut self.lines[layout.k..];
                S::unpack(&self.mover, symbols, tile.parity, lines, self.pitch);
            }
            for column in 0..tile.data.columns {
                go_on(stop)?;
                let block = Block { layout, tile, column, data_len: data.len() + layout.checksum };
                match self.correct_block(&block, data, parity, repair) {
                    Ok(done) => report.add(done),
                    Err(error) => {
                        repair.failed(error)?;
                        report.add(Report { blocks: 1, ..Report::new(0) });
                    }
                }
            }
        }
        Ok(report)
    }

    fn correct_block(
        &mut self,
        block: &Block,
        data: &mut [u8],
        parity: &mut [u8],
        repair: &mut impl Repair,
    ) -> Result<Report, Error> {
        self.load_word(block);
        self.erasures.clear();
        if repair.has_erasures() {
            let erased = (0..self.word.len()).filter(|&slot| block.is_erased(slot, repair));
            self.erasures.extend(erased.map(|slot| self.positions[slot] as usize));
        }
        let (erased, most) = (self.erasures.len(), self.decoder.code().max_erasures());
        let fallback = repair.fallback();
        let fills = match fallback {
            Fallback::None => false,
            Fallback::Filling(limit) => (most + 1..=limit).contains(&erased),
            Fallback::Guess(_) => erased > most,
        };
        let first = match fills {
            true => self.decoder.fill(&mut self.word, &self.erasures),
            false => self.decoder.correct(&mut self.word, &self.erasures),
        };
        // The input is valid, so even a limit on filling only means too much damage.
        let first = first.ok().filter(|found| block.allows(&self.slots, found, repair));
        let corrections = match (first, fallback) {
            // No burst hides in a block that is right.
            (Some(found), Fallback::Guess(rank)) if rank == 0 || found.is_empty() => first,
            (_, Fallback::Guess(rank)) if !fills => {
                let has_first =
                    first.map(|found| found.clone_into(&mut self.first_guess)).is_some();
                self.choose_guess(block, has_first, rank, repair)?.then_some(&self.guess[..])
            }
            _ => first,
        };
        let Some(corrections) = corrections else {
            return Err(Error::undecodable(self.decoder.code(), erased));
        };

        let mut report = Report { blocks: 1, ..Report::new(0) };
        let mut weight = erased;
        for (slot, error) in in_slots(&self.slots, corrections) {
            report.symbols += 1;
            report.bits += u64::from(error.count_ones());
            weight += if repair.has_erasures() && block.is_erased(slot, repair) { 0 } else { 2 };
            for (offset, mask) in block.flips(slot, error) {
                repair.flipped(offset, mask);
                flip(data, parity, offset, mask);
            }
        }
        report.margin = most.saturating_sub(weight) / 2;
        Ok(report)
    }

    fn load_word(&mut self, block: &Block) {
        let line = &self.lines[block.column * self.pitch..];
        self.message_runs.scatter(line, &mut self.word);
        self.parity_runs.scatter(&line[block.layout.k..], &mut self.word);
    }

    /// Sets `guess` to the one of this rank, or else the last, and returns whether there is any.
    /// The one within the radius, if there is one, is in `first_guess`.
    fn choose_guess(
        &mut self,
        block: &Block,
        has_first: bool,
        rank: usize,
        repair: &mut impl Repair,
    ) -> Result<bool, Error> {
        let mut count = usize::from(has_first);
        self.guess.clone_from(&self.first_guess);
        self.load_word(block);
        let mut consider = |burst: &[Correction]| {
            let is_new = !has_first || burst != self.first_guess;
            if is_new && block.allows(&self.slots, burst, repair) {
                if count <= rank {
                    burst.clone_into(&mut self.guess);
                }
                count += 1;
            }
        };
        let sent = (0..self.word.len()).filter(|&slot| !block.is_unsent(slot));
        let order = sent.map(|slot| self.positions[slot] as usize);
        let first_parity = block.tile.parity.index(0, block.column);
        self.kept.visit(first_parity, &mut consider, |visit| {
            self.decoder.guess_bursts(&self.word, &self.erasures, order, visit)
        })?;
        if count > rank + 1 {
            repair.note_next_guess();
        }
        Ok(count > 0)
    }
}

/// Each correction's slot and error.
fn in_slots<'a>(
    slots: &'a [u32],
    corrections: &'a [Correction],
) -> impl Iterator<Item = (usize, u16)> + 'a {
    corrections.iter().map(|change| (slots[change.position()] as usize, change.error()))
}

pub(super) fn flip(data: &mut [u8], parity: &mut [u8], offset: usize, mask: u8) {
    match offset.checked_sub(data.len()) {
        None => data[offset] ^= mask,
        Some(offset) => parity[offset] ^= mask,
    }
}

/// Where one block lies in its packet.
struct Block {
    layout: Layout,
    tile: Tile,
    column: usize,
    /// With the checksum.
    data_len: usize,
}

impl Block {
    /// The offset of the data or the parity, whichever holds the slot, and its index there.
    #[inline]
    fn locate(&self, slot: usize) -> (usize, usize) {
        match slot.checked_sub(self.layout.k) {
            None => (0, self.tile.data.index(slot, self.column)),
            Some(row) => (self.data_len, self.tile.parity.index(row, self.column)),
        }
    }

    /// The offset of each byte that an error changes, with its bits there.
    #[inline]
    fn flips(&self, slot: usize, error: u16) -> impl Iterator<Item = (usize, u8)> + use<> {
        let (base, index) = self.locate(slot);
        let (first, masks) = spread(error, self.layout.bits, index);
        (base + first..).zip(masks).filter(|&(_, mask)| mask != 0)
    }

    #[inline]
    fn is_unsent(&self, slot: usize) -> bool {
        (self.tile.data.rows..self.layout.k).contains(&slot)
    }

    #[inline]
    fn is_erased(&self, slot: usize, repair: &impl Repair) -> bool {
        if self.is_unsent(slot) {
            return false;
        }
        let (base, index) = self.locate(slot);
        let end = if slot < self.layout.k { self.data_len } else { usize::MAX };
        self.layout.bytes_of(index).any(|byte| byte < end && repair.is_erased(base + byte))
    }

    /// Whether the corrections change only what can be wrong.
    fn allows(&self, slots: &[u32], corrections: &[Correction], repair: &impl Repair) -> bool {
        !in_slots(slots, corrections).any(|(slot, error)| {
            self.is_padding(slot, error)
                || repair.has_sound_bytes()
                    && self.flips(slot, error).any(|(at, _)| repair.is_sound(at))
        })
    }

    /// Whether the error touches bits that were never sent, and so cannot be wrong.
    fn is_padding(&self, slot: usize, error: u16) -> bool {
        let last_bit =
            || (self.locate(slot).1 + 1) * self.layout.bits - 1 - error.trailing_zeros() as usize;
        self.is_unsent(slot) || (slot < self.layout.k && last_bit() >= 8 * self.data_len)
    }
}

#[inline]
pub(super) fn go_on(stop: &Stop) -> Result<(), BuildError> {
    if stop.is_set() {
        return Err(BuildError::invalid("call", "interrupted", "one that is left to finish"));
    }
    Ok(())
}
