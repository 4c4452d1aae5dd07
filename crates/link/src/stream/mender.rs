//! From a frame's body to its data.
//!
//! Checksums come first, and a piece that passes is never changed: a block that would change it has
//! been miscorrected, and counts as failed. A frame gets up to three rounds.
//!
//! 1. Plain decoding.
//! 2. The pieces that are still unsound are erased, which doubles the burst that a frame can take.
//!    A block with more erasures than its distance allows is filled all the same where they
//!    determine it, and the checksums judge that.
//! 3. A short frame cannot afford whole pieces. If its damage may be one run or a
//!    [slip](super::slips), a *window* of erasures slides over the place. Each trial starts from
//!    the body as it arrived, since the first two rounds may have spoiled it.

use std::ops::Range;

use agcodes_core::Error;

use super::{
    header::{Header, SLICE},
    jobs::Job,
    pieces::{self, CHECKED_PIECE, PIECE},
    scheme::{Scheme, WINDOW_STEP},
    slips::Slip,
};
use crate::codec::{Codec, Fallback, Repair, Report};

/// Filling more erasures in a block would take a reader past its limit on memory.
const MOST_FILLED: usize = 1024;
/// A weak code's window moves in steps so small that they need a limit.
const MOST_TRIALS: usize = 1024;

/// A frame's body as it arrived.
#[derive(Default)]
pub struct Body {
    /// The job mends them in place.
    pub bytes: Vec<u8>,
    /// Which part of each slice arrived.
    pub received: Vec<Range<usize>>,
    pub slips: Vec<Slip>,
}

pub struct Mender {
    scheme: Scheme,
    codec: Codec,
    pub header: Header,
    pub body: Body,
    /// Whether each piece passed its checksum.
    pub is_sound: Vec<bool>,
    pub report: Report,
    /// If there are any, the job leaves the frame to [`finish`](Self::finish).
    windows: Vec<Range<usize>>,
}

impl Mender {
    pub fn new(scheme: &Scheme, header: Header) -> Self {
        let (body, is_sound, windows) = Default::default();
        let (scheme, codec) = (scheme.clone(), scheme.codec());
        Self { scheme, codec, header, body, is_sound, report: Report::new(0), windows }
    }

    fn decode(&mut self, erased: Erased) -> Option<Report> {
        let Body { bytes, received, .. } = &mut self.body;
        let checked_len = pieces::checked_len(self.header.data_len);
        let mut knowledge = Knowledge {
            is_complete: received.iter().map(Range::len).sum::<usize>() == self.header.body_len,
            received,
            is_sound: &self.is_sound,
            checked_len,
            erased,
        };
        let (checked, parity) = bytes.split_at_mut(checked_len);
        self.codec.repair(checked, parity, &mut knowledge).ok()
    }

    /// Tests the pieces not yet known to be sound. Returns whether all are now.
    fn verify(&mut self) -> bool {
        for (index, is_sound) in self.is_sound.iter_mut().enumerate() {
            *is_sound = *is_sound || pieces::is_sound(&self.header, &self.body.bytes, index);
        }
        !self.is_sound.contains(&false)
    }

    fn verify_afresh(&mut self) {
        self.is_sound.clear();
        self.is_sound.resize(self.header.data_len.div_ceil(PIECE), false);
        self.verify();
    }

    /// The first two rounds. Returns whether all pieces are sound.
    fn mend(&mut self) -> bool {
        // Even if all pieces are sound, the report should show damage to the parity.
        self.report = self.decode(Erased::Missing).expect("failures are let pass");
        self.verify() || {
            let second = self.decode(Erased::Unsound).expect("failures are let pass");
            // Some block has failed, even if each has found a codeword.
            self.report.add(Report { blocks: 0, margin: 0, ..second });
            self.verify()
        }
    }

    /// The third round's windows, in the order in which they are tried.
    fn windows(&self) -> Vec<Range<usize>> {
        let widest = self.scheme.longest_erased_run(self.scheme.blocks(&self.header));
        let step = (widest / 4).clamp(1, WINDOW_STEP);
        let slide = |starts: Range<usize>, len: usize| {
            let step = step.max(starts.len() / MOST_TRIALS);
            starts.step_by(step).map(move |start| start..start + len)
        };
        if let Some(Slip { range, dropped, .. }) = self.body.slips.last() {
            // The narrow window leaves the code room for errors elsewhere.
            let narrow = Some(dropped + step).filter(|&len| len < widest);
            let lens = narrow.into_iter().chain(Some(widest).filter(|&len| len > *dropped));
            let starts = |len| range.start..range.end.saturating_sub(len).max(range.start) + step;
            let windows = lens.flat_map(|len| slide(starts(len), len));
            return windows.filter(|window| window.start < range.end).collect();
        }
        // A run starts in the first unsound piece, and reaches the last.
        let place = |index: usize| pieces::place(&self.header, index);
        let first = self.is_sound.iter().position(|is_sound| !is_sound).map(place);
        let last = self.is_sound.iter().rposition(|is_sound| !is_sound).map(place);
        let Some((first, last)) = first.zip(last).filter(|_| widest > 0) else { return Vec::new() };
        slide(first.start.max((last.start + 1).saturating_sub(widest))..first.end, widest).collect()
    }

    /// Starts again from the body as it arrived. Returns whether all blocks are right then, as far
    /// as can be told.
    fn attempt(&mut self, attempt: Attempt, arrived: &[u8]) -> bool {
        let Body { bytes, slips, .. } = &mut self.body;
        bytes.copy_from_slice(arrived);
        let Attempt::Window(window) = attempt else {
            self.verify_afresh();
            // A slip in the parity spares the data, but only a window shows what protection is
            // left.
            return self.mend() && (self.body.slips.is_empty() || self.report.margin > 0);
        };
        let mut erased = vec![window.clone()];
        if let Some((slip, others)) = slips.split_last() {
            slip.shift_from(window.start, bytes);
            erased.extend(others.iter().map(|other| other.range.clone()));
        }
        self.verify_afresh();
        let Some(report) = self.decode(Erased::Windows(&erased)) else { return false };
        self.report = report;
        self.verify()
    }

    /// Mends a frame that its job has left alone, as it may need windows. That takes a copy of the
    /// body, and the reader has room for just one.
    pub fn finish(&mut self) {
        let windows = std::mem::take(&mut self.windows);
        if windows.is_empty() {
            return;
        }
        let arrived = self.body.bytes.clone();
        let mut attempts = [Attempt::Plain].into_iter().chain(windows.iter().map(Attempt::Window));
        match (attempts.find(|&attempt| self.attempt(attempt, &arrived)), self.body.slips.last()) {
            (None, _) => drop(self.attempt(Attempt::Plain, &arrived)),
            // A window near the slip works too, but its report would count the miss as damage.
            (Some(successful), Some(slip)) => {
                let exact = slip.locate(&arrived, &self.body.bytes);
                if !self.attempt(Attempt::Window(&exact), &arrived) {
                    self.attempt(successful, &arrived);
                }
            }
            (Some(_), None) => {}
        }
        self.body.slips.clear();
    }
}

#[derive(Clone, Copy)]
enum Attempt<'a> {
    /// The first two rounds.
    Plain,
    /// Supposes that the run or the last slip lies there. Other slips are erased whole.
    Window(&'a Range<usize>),
}

impl Job for Mender {
    fn run(&mut self) {
        self.codec.set_least_blocks(self.scheme.blocks(&self.header));
        let Body { bytes, slips, .. } = &mut self.body;
        slips.iter_mut().for_each(|slip| slip.narrow(&self.header, bytes));
        slips.retain(|slip| !slip.range.is_empty());
        slips.sort_by_key(|slip| slip.range.len());
        self.verify_afresh();
        self.windows = self.windows();
        if self.windows.is_empty() {
            self.mend();
            self.body.slips.clear();
        }
    }
}

/// Which bytes an attempt takes as erased, besides those that never arrived.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Erased<'a> {
    Missing,
    /// Every piece that fails its checksum.
    Unsound,
    /// All in these ranges that is not known to be sound. This attempt ends at its first failure.
    Windows(&'a [Range<usize>]),
}

/// What the checksums say of a byte.
#[derive(PartialEq, Eq)]
enum Soundness {
    Sound,
    Unsound,
    /// The parity has no checksums.
    Unknown,
}

struct Knowledge<'a> {
    is_complete: bool,
    received: &'a [Range<usize>],
    is_sound: &'a [bool],
    checked_len: usize,
    erased: Erased<'a>,
}

impl Knowledge<'_> {
    fn soundness(&self, offset: usize) -> Soundness {
        if offset >= self.checked_len {
            Soundness::Unknown
        } else if self.is_sound[offset / CHECKED_PIECE] {
            Soundness::Sound
        } else {
            Soundness::Unsound
        }
    }
}

impl Repair for Knowledge<'_> {
    fn fallback(&self) -> Fallback {
        Fallback::Filling(MOST_FILLED)
    }

    fn has_erasures(&self) -> bool {
        self.erased != Erased::Missing || !self.is_complete
    }

    fn is_erased(&self, offset: usize) -> bool {
        !self.received[offset / SLICE].contains(&(offset % SLICE))
            || match self.erased {
                Erased::Missing => false,
                Erased::Unsound => self.soundness(offset) == Soundness::Unsound,
                Erased::Windows(windows) => {
                    windows.iter().any(|window| window.contains(&offset)) && !self.is_sound(offset)
                }
            }
    }

    fn has_sound_bytes(&self) -> bool {
        true
    }

    fn is_sound(&self, offset: usize) -> bool {
        self.soundness(offset) == Soundness::Sound
    }

    fn failed(&mut self, error: Error) -> Result<(), Error> {
        if matches!(self.erased, Erased::Windows(_)) { Err(error) } else { Ok(()) }
    }
}
