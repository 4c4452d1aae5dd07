//! Walking through a packet block by block, to encode it or to show each block to a caller.
//!
//! The blocks of an interleaved packet lie in columns, so a tile of neighbouring blocks is first
//! transposed into *lines*. A block's line is its message followed by its parity. From there the
//! symbols go to their positions in the code's word, for the encoder or the corrector.

use agcodes_core::{Code, Encoder, Error};
use agcodes_gf::{kernels::Buffer, runs::Runs};
use agcodes_threads::Stop;

use super::{
    block::{Block, BlockDecoder, Place},
    layout::{Layout, Strip, Tile},
    packet::Packet,
    packing::Unpacked,
};

/// The most blocks in a tile. Interleaved blocks have neighbouring bytes, so a tile of this many
/// uses all of each cache line that it loads.
const TILE_WIDTH: usize = 64;
/// The most symbols in a tile of more than one block, so that the tile stays in the cache.
const TILE_SYMBOLS: usize = 1 << 18;

/// What a caller does with each block of a packet. An error ends the walk.
pub(crate) type Visit<'a> = dyn FnMut(&mut Block, &mut Packet) -> Result<(), Error> + 'a;

/// The work space for packets whose symbols are unpacked to the type `S`.
pub(super) struct Blocks<S: Unpacked> {
    mover: S::Mover,
    encoder: Encoder,
    /// The positions of a block's message symbols and of its parity symbols in the code's word.
    message_runs: Runs,
    parity_runs: Runs,
    /// The blocks of one tile. Each has a line, which holds its message followed by its parity. The
    /// lines start `pitch` symbols apart.
    lines: Buffer<S>,
    pitch: usize,
    word: Buffer<S>,
}

impl<S: Unpacked> Blocks<S> {
    pub fn new(code: &Code, bits: usize) -> Self {
        let (n, message) = (code.n(), code.message_positions());
        let parity = (0..n).filter(|position| message.binary_search(position).is_err());
        // An odd multiple of 64 keeps the lines out of each other's cache sets.
        let pitch = n.next_multiple_of(64) | 64;
        Self {
            mover: S::mover(code, bits),
            encoder: code.encoder(),
            message_runs: Runs::to_indices(message.iter().copied()),
            parity_runs: Runs::to_indices(parity),
            lines: Buffer::new(pitch * (TILE_SYMBOLS / n).clamp(1, TILE_WIDTH)),
            word: Buffer::new(n),
            pitch,
        }
    }

    fn tiles(&self, layout: Layout, data: &[u8]) -> impl Iterator<Item = Tile> + use<S> {
        layout.tiles(data.len(), self.lines.len() / self.pitch)
    }

    /// Copies the message of each of a tile's blocks to the start of that block's line, and pads it
    /// with zeros to k symbols. The messages come from `data` followed by `checksum`.
    fn load_messages(&mut self, layout: Layout, tile: Tile, data: &[u8], checksum: &[u8]) {
        let strip = tile.data;
        // Row i of the strip is symbol i of each block. The first `rows` rows lie wholly in the
        // data. The few after them reach into the checksum, which is in another buffer.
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

    /// Writes the parity of all blocks. `parity` starts with the checksum, which must be in place.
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
            check_not_stopped(stop)?;
            self.load_messages(layout, tile, data, checksum);
            for line in self.lines.chunks_mut(self.pitch).take(tile.data.columns) {
                self.encoder.encode(&line[..layout.k], &mut self.word)?;
                self.parity_runs.gather(&self.word, &mut line[layout.k..]);
            }
            S::pack(&self.mover, &self.lines[layout.k..], self.pitch, tile.parity, parity);
        }
        Ok(())
    }

    /// Shows each block to `visit`, always in the same order. `visit` may change the bits of the
    /// block that it is shown, since no other block has them.
    pub fn walk(
        &mut self,
        layout: Layout,
        packet: &mut Packet,
        decoder: &mut BlockDecoder,
        stop: &Stop,
        visit: &mut Visit,
    ) -> Result<(), Error> {
        let coded_len = packet.data.len() + layout.checksum;
        for tile in self.tiles(layout, packet.data) {
            let (checksum, parity) = packet.parity.split_at(layout.checksum);
            self.load_messages(layout, tile, packet.data, checksum);
            if layout.redundancy > 0 {
                let lines = &mut self.lines[layout.k..];
                S::unpack(&self.mover, parity, tile.parity, lines, self.pitch);
            }
            for column in 0..tile.data.columns {
                check_not_stopped(stop)?;
                let line = &self.lines[column * self.pitch..];
                self.message_runs.scatter(line, &mut self.word);
                self.parity_runs.scatter(&line[layout.k..], &mut self.word);
                let place = Place { layout, tile, column, coded_len };
                visit(&mut Block::new(place, &self.word, decoder), packet)?;
            }
        }
        Ok(())
    }
}

#[inline]
fn check_not_stopped(stop: &Stop) -> Result<(), Error> {
    if stop.is_set() { Err(Error::Interrupted) } else { Ok(()) }
}
