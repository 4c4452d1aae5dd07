//! From a frame's body to its data.
//!
//! The data is cut into pieces with a checksum each, and a piece is *sound* if its checksum holds.
//! The checksums are tested first, and a sound piece is never changed: a block that would change
//! one has been miscorrected, and counts as failed. A *pass* decodes every block of the frame once,
//! and there are three kinds, which are tried in this order.
//!
//! 1. Hard decoding, with only the bytes that never arrived as erasures.
//! 2. The pieces that are still unsound are erased, which doubles the burst that a frame can take.
//!    If a block has more erasures than its distance allows, they are solved for where its other
//!    symbols determine them, and the checksums judge the result.
//! 3. A short frame has too little parity to erase whole pieces. If its damage may be one run or a
//!    [slip](super::slips), a *window* of erasures slides over the place, with one pass for each
//!    position. Each starts from the body as it arrived, since earlier passes may have spoiled it.

use std::ops::Range;

use agcodes_core::{Error, Strategy, internal::ErrorInternals};
use agcodes_gf::sorting;

use super::{
    header::{Header, SLICE},
    jobs::Job,
    pieces::{self, CHECKED_PIECE, PIECE},
    scheme::{Scheme, WINDOW_STEP},
    slips::Slip,
};
use crate::codec::{Codec, Packet, Report};

/// The most erasures that are solved for in a block that has more than its distance allows. More
/// would take a reader past its limit on memory.
pub const MOST_FILLED: usize = 1024;
/// Limits the positions at which a window of erasures is tried. The window's step is widened until
/// there are fewer than twice this many. A code with little parity has a narrow window that moves
/// in small steps, and would otherwise need too many trials.
const MOST_TRIALS: usize = 1024;

/// A frame's body as it arrived.
#[derive(Default)]
pub struct Body {
    /// The bytes of the body, which the mender corrects in place.
    pub bytes: Vec<u8>,
    /// For each slice of the body, the range within the slice that came from the input. The other
    /// bytes are zeros, and count as erased.
    pub received: Vec<Range<usize>>,
    pub slips: Vec<Slip>,
}

/// Corrects one frame. Any thread may run it as a job, but a frame that may need a sliding window
/// of erasures is left to [`finish`](Self::finish), on the reader's thread.
pub struct Mender {
    scheme: Scheme,
    codec: Codec,
    pub header: Header,
    pub body: Body,
    /// Whether each piece passed its checksum.
    pub is_sound: Vec<bool>,
    pub report: Report,
    /// The ranges of the body to try erasing, one at a time, if the first two passes fail. If there
    /// are any, the job does not decode the frame at all, and leaves it to
    /// [`finish`](Self::finish).
    windows: Vec<Range<usize>>,
}

impl Mender {
    pub fn new(scheme: &Scheme, header: Header) -> Self {
        let (body, is_sound, windows) = Default::default();
        let (scheme, codec) = (scheme.clone(), scheme.codec());
        Self { scheme, codec, header, body, is_sound, report: Report::new(0), windows }
    }

    /// Decodes every block of the body once, in place. A block that fails is left as it was, and
    /// makes the report's margin 0. But with [`Erased::Windows`] this gives up at the first block
    /// that fails, and returns `None`.
    fn decode(&mut self, erased: Erased) -> Option<Report> {
        let Body { bytes, received, .. } = &mut self.body;
        let checked_len = pieces::checked_len(self.header.data_len);
        let knowledge = Knowledge {
            is_complete: received.iter().map(Range::len).sum::<usize>() == self.header.body_len,
            received,
            is_sound: &self.is_sound,
            checked_len,
            erased,
        };
        let (data, parity) = bytes.split_at_mut(checked_len);
        let mut report = Report::new(self.codec.code().radius());
        let walk = self.codec.for_each_block(&mut Packet { data, parity }, &mut |block, packet| {
            if knowledge.has_erasures() {
                block.erase(|offset| knowledge.is_erased(offset));
            }
            let fills = (block.code().max_erasures() + 1..=MOST_FILLED).contains(&block.erased());
            // A block that is refused has no candidate, and the reason does not matter here.
            drop(block.search(if fills { Strategy::FILL } else { Strategy::HARD }, false));
            let mut candidates = block.candidates();
            match candidates.find(|found| !found.flips().any(|(at, _)| knowledge.is_sound(at))) {
                Some(found) => {
                    found.flips().for_each(|flip| packet.flip(flip));
                    report.add(found.report());
                }
                None if matches!(erased, Erased::Windows(_)) => {
                    return Err(Error::undecodable(block.code(), block.erased()));
                }
                None => report.add(Report { blocks: 1, ..Report::new(0) }),
            }
            Ok(())
        });
        walk.ok().map(|()| report)
    }

    /// Tests the checksum of each piece that has not passed it yet. Returns whether all pieces have
    /// now passed.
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

    /// Decodes the body with only the missing bytes erased. If any piece then fails its checksum, a
    /// second pass decodes it with those pieces erased too. Sets `report`, and returns whether all
    /// pieces pass their checksums.
    fn mend(&mut self) -> bool {
        // Even if all pieces are sound, the report should show damage to the parity.
        self.report = self.decode(Erased::Missing).expect("only windows end at a failure");
        self.verify() || {
            let second = self.decode(Erased::Unsound).expect("only windows end at a failure");
            // The first pass left a piece unsound, so some block failed or was miscorrected. The
            // margin is therefore 0, and the blocks have been counted already.
            self.report.add(Report { blocks: 0, margin: 0, ..second });
            self.verify()
        }
    }

    /// The ranges of the body to try erasing, one at a time and in this order. They slide over the
    /// slip with the longest range or, without slips, over the pieces that fail their checksums.
    /// There are none if there is no such damage, or if it is too long for one window.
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

    /// Restores the body to `arrived`, and makes one attempt to mend it. Returns whether all pieces
    /// then pass their checksums. An attempt with a window also needs every block to decode, and a
    /// plain attempt on a frame with slips also needs a margin above 0.
    fn attempt(&mut self, attempt: Attempt, arrived: &[u8]) -> bool {
        let Body { bytes, slips, .. } = &mut self.body;
        bytes.copy_from_slice(arrived);
        let Attempt::Window(window) = attempt else {
            self.verify_afresh();
            // A slip in the parity leaves the data sound but makes blocks fail. The windows must
            // then be tried too, so that the report shows how much protection is really left.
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

    /// Mends a frame that its job has left undecoded because it may need a sliding window of
    /// erasures, and does nothing for any other frame. This runs on the reader's thread, as trying
    /// windows takes a second buffer for the body, and the limit on memory has room for only one.
    pub fn finish(&mut self) {
        let windows = std::mem::take(&mut self.windows);
        if windows.is_empty() {
            return;
        }
        let arrived = self.body.bytes.clone();
        let mut attempts = [Attempt::Plain].into_iter().chain(windows.iter().map(Attempt::Window));
        match (attempts.find(|&attempt| self.attempt(attempt, &arrived)), self.body.slips.last()) {
            (None, _) => drop(self.attempt(Attempt::Plain, &arrived)),
            // A window near the slip mends the frame too, but its report would count the bytes that
            // were shifted needlessly as damage. So the frame is mended again with the exact place.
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
    /// The first two passes, which use no window: one erases only the missing bytes, and the other
    /// also the pieces that fail their checksums.
    Plain,
    /// One pass that erases this range of the body, supposing that it holds the run of damage, or
    /// the slip with the longest range. The whole range of every other slip is erased too. Pieces
    /// that pass their checksums are not erased.
    Window(&'a Range<usize>),
}

impl Job for Mender {
    fn run(&mut self) {
        self.codec.set_least_blocks(self.scheme.blocks(&self.header));
        let Body { bytes, slips, .. } = &mut self.body;
        slips.iter_mut().for_each(|slip| slip.narrow(&self.header, bytes));
        slips.retain(|slip| !slip.range.is_empty());
        sorting::sort_by_key(slips, |slip| slip.range.len() as u64);
        self.verify_afresh();
        self.windows = self.windows();
        if self.windows.is_empty() {
            self.mend();
            self.body.slips.clear();
        }
    }
}

/// Which bytes a pass of decoding takes as erased, besides those that never arrived.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Erased<'a> {
    /// No further bytes.
    Missing,
    /// Every piece that fails its checksum.
    Unsound,
    /// Every byte in these ranges that is not known to be sound.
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

/// What is known of each byte of a body before its blocks are decoded.
struct Knowledge<'a> {
    /// Whether every byte has arrived.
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

    fn is_sound(&self, offset: usize) -> bool {
        self.soundness(offset) == Soundness::Sound
    }
}
