//! From a frame's body to its data.
//!
//! Checksums come first, and a piece that passes is never changed: a block that would change it has
//! been miscorrected, and counts as failed. If decoding leaves pieces unsound, a second round takes
//! them as erasures, which doubles the burst that a frame can take.

use agcodes_core::Error;

use super::{
    header::{Header, SLICE},
    jobs::Job,
    pieces::{self, CHECKED_PIECE, PIECE},
};
use crate::codec::{Codec, Repair, Report};

pub struct Mender {
    codec: Codec,
    pub header: Header,
    /// The body, which the job mends in place.
    pub bytes: Vec<u8>,
    /// How much of each slice arrived.
    pub received: Vec<usize>,
    /// Whether each piece passed its checksum.
    pub is_sound: Vec<bool>,
    pub report: Report,
}

impl Mender {
    pub fn new(codec: Codec, header: Header) -> Self {
        let (bytes, received, is_sound) = Default::default();
        Self { codec, header, bytes, received, is_sound, report: Report::new(0) }
    }

    fn decode(&mut self, erase_unsound: bool) -> Report {
        let checked_len = pieces::checked_len(self.header.data_len);
        let mut knowledge = Knowledge {
            is_complete: self.received.iter().sum::<usize>() == self.header.body_len,
            received: &self.received,
            is_sound: &self.is_sound,
            checked_len,
            erase_unsound,
        };
        let (checked, parity) = self.bytes.split_at_mut(checked_len);
        self.codec.repair(checked, parity, &mut knowledge).expect("failures are let pass")
    }

    fn verify(&mut self) -> bool {
        let checked = &self.bytes[..pieces::checked_len(self.header.data_len)];
        pieces::verify(&self.header, checked, &mut self.is_sound)
    }
}

impl Job for Mender {
    fn run(&mut self) {
        self.is_sound.clear();
        self.is_sound.resize(self.header.data_len.div_ceil(PIECE), false);
        self.verify();
        // Even if all pieces are sound, the report should show damage to the parity.
        self.report = self.decode(false);
        if !self.verify() {
            let second = self.decode(true);
            // Some block has failed, even if each has found a codeword.
            self.report.add(Report { blocks: 0, margin: 0, ..second });
            self.verify();
        }
    }
}

struct Knowledge<'a> {
    is_complete: bool,
    received: &'a [usize],
    is_sound: &'a [bool],
    checked_len: usize,
    erase_unsound: bool,
}

impl Knowledge<'_> {
    /// `None` in the parity, which has no checksums.
    fn passed(&self, offset: usize) -> Option<bool> {
        (offset < self.checked_len).then(|| self.is_sound[offset / CHECKED_PIECE])
    }
}

impl Repair for Knowledge<'_> {
    fn has_erasures(&self) -> bool {
        self.erase_unsound || !self.is_complete
    }

    fn is_erased(&self, offset: usize) -> bool {
        offset % SLICE >= self.received[offset / SLICE]
            || (self.erase_unsound && self.passed(offset) == Some(false))
    }

    fn has_sound_bytes(&self) -> bool {
        true
    }

    fn is_sound(&self, offset: usize) -> bool {
        self.passed(offset) == Some(true)
    }

    fn failed(&mut self, _: Error) -> Result<(), Error> {
        Ok(())
    }
}
