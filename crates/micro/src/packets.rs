//! Packets of one block, in the format of `docs/packets.md`.
//!
//! The data and the parity each hold their symbols most significant bit first, and each starts on a
//! byte. Zeros that are not sent fill the message up to k symbols.

use core::ops::Range;

use crate::{
    Code, Error, Report, solver,
    space::{entry, set_entry, tail_mut},
};

/// Packets of bytes, which the `Codec` of `agcodes` reads and writes too.
impl Code<'_> {
    /// The most bytes of data in a packet.
    pub const fn capacity(&self) -> usize {
        self.k() * self.symbol_bits() / 8
    }

    /// The bytes of parity at the end of every packet.
    pub const fn parity_len(&self) -> usize {
        ((self.n() - self.k()) * self.symbol_bits()).div_ceil(8)
    }

    /// Writes the parity into a packet's last [`parity_len`](Self::parity_len) bytes. The data is
    /// the 1 to [`capacity`](Self::capacity) bytes before them.
    ///
    /// ```
    /// # mod code { include!("../tests/data/v1_hermitian.rs"); }
    /// # use code::CODE;
    /// let mut work = [0; CODE.work_len()];
    /// let mut packet = [0; 12 + CODE.parity_len()];
    /// packet[..12].copy_from_slice(b"21.5 degrees");
    /// CODE.encode_packet(&mut packet, &mut work)?;
    ///
    /// packet[..4].copy_from_slice(b"????");
    /// let (data, report) = CODE.correct_packet(&mut packet, &[], &mut work)?;
    /// assert_eq!((data, report.corrected_symbols()), (&b"21.5 degrees"[..], 5));
    /// # Ok::<(), agcodes_micro::Error>(())
    /// ```
    pub fn encode_packet(&self, packet: &mut [u8], work: &mut [u8]) -> Result<(), Error> {
        let layout = self.layout(packet)?;
        self.check_encoder_work(work)?;
        tail_mut(packet, layout.data_len).fill(0);
        let (data, parity) = packet.split_at_mut_checked(layout.data_len).unwrap_or_default();
        let in_parity = Layout { data_len: 0, ..layout };
        let mut write = |slot: usize, symbol: u8| in_parity.flip(parity, slot, symbol);
        solver::encode(self, &|slot| layout.read(data, slot), work, &mut write);
        Ok(())
    }

    /// Corrects a packet in place, and gives its data and a report. `erasures` lists the offsets of
    /// bytes known to be unreliable; they may repeat and come in any order.
    ///
    /// The packet has no checksum. Damage past the radius can give wrong data and no error, and
    /// regular damage often does: zeros, inverted bytes or the 0xFF of erased flash. So put a
    /// checksum in the data.
    pub fn correct_packet<'p>(
        &self,
        packet: &'p mut [u8],
        erasures: &[usize],
        work: &mut [u8],
    ) -> Result<(&'p [u8], Report), Error> {
        let layout = self.layout(packet)?;
        Error::check_positions(erasures, packet.len())?;
        let mut decoder = self.decoder(work)?;
        let erased = erasures.iter().flat_map(|&offset| layout.slots_in(offset));
        erased.filter(|&slot| slot < self.n()).for_each(|slot| decoder.erase(slot));
        let report = decoder.decode(&|slot| layout.read(packet, slot))?;
        if decoder.errors().any(|(slot, error)| error & !layout.sent_mask(slot) != 0) {
            return Err(decoder.refusal());
        }
        decoder.errors().for_each(|(slot, error)| layout.flip(packet, slot, error));
        Ok((packet.get(..layout.data_len).unwrap_or_default(), report))
    }

    fn layout(&self, packet: &[u8]) -> Result<Layout, Error> {
        let parity = self.parity_len();
        Error::check_length("packet", packet.len(), parity + 1, parity + self.capacity())?;
        Ok(Layout { bits: self.symbol_bits(), k: self.k(), data_len: packet.len() - parity })
    }
}

#[derive(Clone, Copy)]
struct Layout {
    bits: usize,
    k: usize,
    data_len: usize,
}

impl Layout {
    /// Where a slot's symbol starts in the packet, in bits.
    fn start(self, slot: usize) -> usize {
        match slot.checked_sub(self.k) {
            None => slot * self.bits,
            Some(index) => 8 * self.data_len + index * self.bits,
        }
    }

    /// Which bits of a slot's symbol are sent. The others lie past the data's end.
    fn sent_mask(self, slot: usize) -> u8 {
        let unsent = match slot < self.k {
            true => ((slot + 1) * self.bits).saturating_sub(8 * self.data_len).min(self.bits),
            false => 0,
        };
        ((1u16 << self.bits) - (1 << unsent)) as u8
    }

    /// The first of two bytes that hold the symbol, and how far it lies from their low end.
    /// The second may lie past the packet, and then has no part of it.
    fn place(self, slot: usize) -> (usize, usize) {
        let start = self.start(slot);
        (start / 8, 16 - self.bits - start % 8)
    }

    fn read(self, packet: &[u8], slot: usize) -> u8 {
        let (first, shift) = self.place(slot);
        let both = u16::from_be_bytes([entry(packet, first), entry(packet, first + 1)]);
        (both >> shift) as u8 & self.sent_mask(slot)
    }

    fn flip(self, packet: &mut [u8], slot: usize, error: u8) {
        let (first, shift) = self.place(slot);
        for (offset, mask) in (first..).zip((u16::from(error) << shift).to_be_bytes()) {
            set_entry(packet, offset, entry(packet, offset) ^ mask);
        }
    }

    /// The slots with a bit in this byte.
    fn slots_in(self, offset: usize) -> Range<usize> {
        let (base, byte) = offset.checked_sub(self.data_len).map_or((0, offset), |at| (self.k, at));
        let slot_of = |bit: usize| base + bit.checked_div(self.bits).unwrap_or(0);
        slot_of(8 * byte)..slot_of(8 * byte + 7) + 1
    }
}
