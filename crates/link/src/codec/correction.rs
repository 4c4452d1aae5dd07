//! Correcting a packet: which strategies its blocks run, and which of their candidates are taken.
//!
//! A packet gets up to two rounds. In each, all blocks yield their candidates first, and the packet
//! is changed only once every block has one.
//!
//! 1. Hard decoding. In a checked packet a block also goes past the radius: if it has more erasures
//!    than the distance allows, they are solved for, and otherwise it is searched for a burst.
//! 2. If that fails and the caller has named a strategy other than `hard`, every block runs that
//!    strategy on the caller's side information.
//!
//! Without a checksum, a round takes each block's best candidate. With one, it goes through the
//! [attempts](super::choices) until the checksum holds.

use alloc::vec::Vec;
use core::mem;

use agcodes_core::{
    Error, Refusal, SideInfo, Strategy,
    internal::{ErrorInternals, Lead, SideInfoInternals},
};

use super::{
    CHECKSUM, Codec, CodecInternals, Report,
    block::Block,
    checksum,
    choices::{Choices, MOST_ATTEMPTS},
    packet::Packet,
};

/// The buffers that correcting a packet needs, which a codec keeps from one packet to the next.
pub(super) struct CorrectionSpace {
    choices: Choices,
    /// For each byte of the packet, whether it is erased. This is empty if the caller gave no
    /// erasures.
    is_erased: Vec<bool>,
}

impl CorrectionSpace {
    pub fn new() -> Self {
        Self { choices: Choices::new(), is_erased: Vec::new() }
    }

    fn load_erasures(&mut self, side_info: SideInfo<u8>, len: usize) {
        self.is_erased.clear();
        match side_info {
            SideInfo::Erasures(offsets @ [_, ..]) => {
                self.is_erased.resize(len, false);
                offsets.iter().for_each(|&offset| self.is_erased[offset] = true);
            }
            SideInfo::ErasureFlags(flags) => self.is_erased.extend_from_slice(flags),
            _ => {}
        }
    }
}

impl Codec {
    /// Makes room for a packet of one block, so that not even the first such packet allocates.
    pub(super) fn reserve_for_one_block(&mut self) {
        self.space.choices.reset(0, 1, self.candidates_kept() + 1, self.layout.redundancy);
        self.space.is_erased.reserve((self.code.n() * self.layout.bits).div_ceil(8) + 1);
    }

    /// The most candidate codewords kept for each block. Without a checksum to choose among them,
    /// only the best is kept.
    fn candidates_kept(&self) -> usize {
        if self.is_checked() { MOST_ATTEMPTS } else { 1 }
    }

    /// Corrects a packet of hard decisions, whose lengths have been checked. On failure the packet
    /// is as it was.
    pub(super) fn correct_packet(
        &mut self,
        packet: &mut Packet,
        side_info: SideInfo<u8>,
        strategy: Strategy,
    ) -> Result<Report, Error> {
        side_info.check(packet.len(), packet.len(), 8)?;
        // A strategy that does not suit the code is refused, whether or not this packet needs it.
        self.prepare(strategy)?;
        let mut space = mem::replace(&mut self.space, CorrectionSpace::new());
        space.load_erasures(side_info, packet.len());
        let mut result = self.first_round(packet, &mut space);
        if strategy != Strategy::HARD && matches!(result, Err(Error::Undecodable { .. })) {
            result = self.second_round(packet, &mut space, side_info, strategy);
        }
        self.space = space;
        result.map_err(|error| error.in_packet(packet.len()))
    }

    fn first_round(
        &mut self,
        packet: &mut Packet,
        space: &mut CorrectionSpace,
    ) -> Result<Report, Error> {
        let (is_checked, has_bursts) = (self.is_checked(), self.has_bursts);
        self.collect(packet, space, &mut |block| {
            let strategy = if is_checked && block.erased() > block.code().max_erasures() {
                Strategy::FILL
            } else if has_bursts {
                Strategy::BURSTS
            } else {
                Strategy::HARD
            };
            // The input is valid, so every error means too much damage, even one for exceeding the
            // limit on the work of solving for erasures.
            let is_within_radius = block.search(strategy, false) == Ok(Lead::Proven);
            let mut is_open = strategy == Strategy::BURSTS && is_within_radius;
            if is_open && block.candidates().next().is_none() {
                // The codeword within the radius differs in the padding, so a burst is the only
                // hope.
                drop(block.search(strategy, true));
                is_open = false;
            }
            Ok(is_open)
        })?;
        if let Some(report) = self.judge(packet, &space.choices, 0) {
            return Ok(report);
        }
        // A burst can bring a block within the radius of a wrong codeword. Searching for bursts in
        // blocks that already have such a codeword is slow, so it is done only after the checksum
        // has failed.
        if space.choices.has_open() {
            let CorrectionSpace { choices, is_erased } = space;
            self.walk(packet, is_erased, &mut |number, block| {
                choices.complete(number, block, |block| drop(block.search(Strategy::BURSTS, true)));
                Ok(())
            })?;
        }
        self.judge_from(1, packet, space, Strategy::HARD)
    }

    fn second_round(
        &mut self,
        packet: &mut Packet,
        space: &mut CorrectionSpace,
        side_info: SideInfo<u8>,
        strategy: Strategy,
    ) -> Result<Report, Error> {
        let is_checked = self.is_checked();
        self.collect(packet, space, &mut |block| {
            let refused = |block: &Block, refusal| {
                Error::refused(block.code(), strategy, block.erased(), refusal)
            };
            let error = match block.search_with(strategy, side_info, is_checked) {
                // Only a checksum can choose between two codewords that fit equally well.
                Ok(Lead::Tied) if !is_checked && block.candidates().nth(1).is_some() => {
                    return Err(refused(block, Refusal::Tie));
                }
                Ok(_) if block.candidates().next().is_some() => return Ok(false),
                Err(error @ Error::Undecodable { .. }) => error,
                Ok(_) | Err(_) => refused(block, Refusal::PastRadius),
            };
            // A strategy may fail on a block that hard decoding corrects, as `fill` does if the
            // block has errors.
            drop(block.search(Strategy::HARD, false));
            block.candidates().next().map(|_| false).ok_or(error)
        })?;
        // Hard decoding has failed, so no margin is left.
        self.judge_from(0, packet, space, strategy).map(|report| Report { margin: 0, ..report })
    }

    /// Runs `search` on every block, and keeps the candidates without changing the packet. It fails
    /// at the first block with none. `search` returns whether it has stopped at its first codeword,
    /// and so might find more.
    fn collect(
        &mut self,
        packet: &mut Packet,
        CorrectionSpace { choices, is_erased }: &mut CorrectionSpace,
        search: &mut dyn FnMut(&mut Block) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let (blocks, most) = (self.layout.blocks(packet.data.len()), self.candidates_kept());
        choices.reset(self.code.radius(), blocks, most, self.layout.redundancy);
        self.walk(packet, is_erased, &mut |number, block| {
            let is_open = search(block)?;
            let has_any = choices.push(number, block, most, is_open);
            has_any.then_some(()).ok_or_else(|| Error::undecodable(block.code(), block.erased()))
        })
    }

    /// Shows each block to `visit` with its erasures set, and with its number in the walk.
    fn walk(
        &mut self,
        packet: &mut Packet,
        is_erased: &[bool],
        visit: &mut dyn FnMut(usize, &mut Block) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut count = 0;
        self.for_each_block(packet, &mut |block, _| {
            if !is_erased.is_empty() {
                block.erase(|offset| is_erased[offset]);
            }
            count += 1;
            visit(count - 1, block)
        })
    }

    /// Tries the combinations of the blocks' candidates from number `first` on, and leaves the
    /// packet corrected by the first that passes the checksum. In an unchecked packet any
    /// combination passes. If none passes, the packet is unchanged, and the error names `strategy`.
    fn judge_from(
        &self,
        first: usize,
        packet: &mut Packet,
        space: &CorrectionSpace,
        strategy: Strategy,
    ) -> Result<Report, Error> {
        let mut attempts = first..space.choices.attempts();
        attempts.find_map(|attempt| self.judge(packet, &space.choices, attempt)).ok_or_else(|| {
            let erased = space.is_erased.iter().filter(|&&is_erased| is_erased).count();
            Error::refused(&self.code, strategy, erased, Refusal::Checksum)
        })
    }

    /// Corrects the packet by combination number `attempt` of the blocks' candidates, and returns
    /// the report. If the packet is checked and its checksum then fails, this undoes the changes
    /// and returns `None`.
    fn judge(&self, packet: &mut Packet, choices: &Choices, attempt: usize) -> Option<Report> {
        let report = choices.toggle(attempt, packet);
        if !self.is_checked() || packet.parity[..CHECKSUM] == checksum(packet.data) {
            return Some(report);
        }
        choices.toggle(attempt, packet);
        None
    }
}
