//! Decides which route a word takes. No other module does that.
//!
//! ```text
//!   syndromes ── all are 0 ─────────────────────────────────────────→ Clean
//!      │
//!   erasures leave room for no error: solve for their values ───────→ Erasures
//!      │
//!   symmetric elimination, if nothing is erased ── settles the word → Symmetric
//!      │
//!   banded elimination, unless its blocks are tiny ── settles it ───→ Banded
//!      │
//!   voting, from the state that the banded elimination has left, ───→ Voting
//!      │    or afresh if that was skipped or ran out of space
//!      │
//!   the matrix decoder, if the radius needs votes at a second point → Matrix
//! ```
//!
//! A stage *settles* a word in one of two ways. It finds an error within the radius that
//! reproduces every syndrome, and there is only one such. Or it proves that there is none. So
//! the route changes the time, and never the answer.
//!
//! Subfield subcodes and extended codes have no stages of their own. Their words take these routes
//! in other codes, as `derived.rs` describes.

mod derived;
mod engine;
mod stages;

use alloc::boxed::Box;

use agcodes_codes::cut::Cut;
use agcodes_gf::kernels::Element;
use derived::Derived;
pub use engine::{BatchShape, Engine, LaneRoute};
use stages::{CurrentWord, Stages, Verdict};

use crate::{
    Errors, Task,
    matrix::MatrixDecoder,
    trivial::{Reencoder, distance_to_zero},
};

/// Which of the two decoders does the work. Both give the same answer on every word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecoderKind {
    /// Eliminates the known part of the syndrome matrix in blocks, and votes on a few rows if that
    /// neither corrects nor refuses the word. It leaves to the matrix decoder what it cannot do,
    /// such as a code with no curve or a vote at a second point.
    #[default]
    Fast,
    /// Feng and Rao's voting on the whole syndrome matrix, for lengths up to 8,192.
    Matrix,
}

/// The last stage that a word went through, which corrected or refused it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Route {
    /// No stage ran, because the code has no message symbol, or corrects neither an error nor an
    /// erasure.
    #[default]
    Trivial,
    Clean,
    Erasures,
    Symmetric,
    Banded,
    Voting,
    Matrix,
}

/// How the last word was decoded or refused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RouteReport {
    pub route: Route,
    /// The number of syndromes that the voting decoder found by a vote.
    pub votes: usize,
    /// The number of the voting decoder's discrepancies for which most terms were summed in
    /// advance, by the matrix products of `voting/ahead.rs`.
    pub computed_ahead: usize,
    /// The number of jobs that the banded elimination started for another thread, whichever thread
    /// then ran them.
    pub forks: usize,
    /// The number of jobs that the voting decoder started for another thread, whichever thread then
    /// ran them.
    pub voting_forks: usize,
    /// Whether the voting decoder also worked through the known syndromes, because the banded
    /// elimination was skipped or ran out of space.
    pub voted_afresh: bool,
}

/// The first thing that a router does with each word. It depends only on the code and the kind of
/// decoder.
enum Entry<E> {
    /// The code has no message symbol, as when shortening removes them all, so 0 is its only
    /// codeword.
    ZeroWord,
    /// The code corrects nothing, so a word is only checked, by encoding it again. Voting could not
    /// do that, as there may be more punctured symbols than it can fill in.
    CheckOnly(Box<Reencoder<E>>),
    /// The stages of the fast decoder. They are boxed because they are large and aligned to cache
    /// lines, and what holds a router, such as a Python object, may not be so aligned.
    Stages(Box<Stages<E>>),
    /// The code is a subfield subcode or an extended code, and is decoded in other codes.
    Derived(Derived<E>),
    /// Every word goes to the matrix decoder.
    Matrix,
}

/// The work space of all routes, for one thread.
pub struct Router<E> {
    entry: Entry<E>,
    /// The matrix decoder. It is made on first use, because most codes need it seldom or never.
    matrix: Option<MatrixDecoder<E>>,
    report: RouteReport,
}

impl<E: Element> Router<E> {
    /// Makes a router for the engine's code, shortened and punctured by `cut`. Tasks are given in
    /// the positions of the parent code.
    pub fn new(engine: &Engine<E>, cut: Cut, kind: DecoderKind) -> Self {
        let entry = if engine.code.dimension() == cut.shorten {
            Entry::ZeroWord
        } else if engine.max_erasures(cut) == 0 {
            Entry::CheckOnly(Box::new(Reencoder::new(engine.code.encoding())))
        } else if !engine.sources.is_empty() {
            Entry::Derived(Derived::new(engine, kind))
        } else {
            let plan = match kind {
                DecoderKind::Fast => engine.plan(),
                DecoderKind::Matrix => None,
            };
            plan.map_or(Entry::Matrix, |plan| Entry::Stages(Box::new(Stages::new(plan))))
        };
        Self { entry, matrix: None, report: RouteReport::default() }
    }

    pub fn report(&self) -> RouteReport {
        self.report
    }

    /// Replaces `errors` by the errors in the task's word, ascending by position. Returns false if
    /// the word cannot be decoded.
    pub fn decode(&mut self, engine: &Engine<E>, task: Task<E>, errors: &mut Errors<E>) -> bool {
        debug_assert!(task.erasures.is_sorted_by(|a, b| a < b), "erasures are distinct and ascend");
        errors.clear();
        self.report = RouteReport::default();
        match &mut self.entry {
            Entry::ZeroWord => return distance_to_zero(task, errors),
            Entry::CheckOnly(reencoder) => return reencoder.matches(engine.code.encoding(), task),
            Entry::Derived(derived) => {
                return derived.decode(engine, task, errors, &mut self.report);
            }
            Entry::Stages(stages) => {
                let plan = engine.plan().expect("the stages were made from it");
                match stages.decode(&mut CurrentWord {
                    plan,
                    task,
                    errors,
                    report: &mut self.report,
                }) {
                    Verdict::Found => return true,
                    Verdict::Refused => return false,
                    // Voting at one point has failed. If it corrects every word within the radius,
                    // this word is not one of them.
                    Verdict::Open if !engine.needs_matrix() => return false,
                    Verdict::Open => {}
                }
            }
            Entry::Matrix => {}
        }
        self.report.route = Route::Matrix;
        let code = engine.code.chain();
        self.matrix.get_or_insert_with(|| MatrixDecoder::new(code)).decode(code, task, errors)
    }
}

#[cfg(test)]
impl<E> Engine<E> {
    /// The engines of the codes in which this code's words are decoded, if it is a subfield subcode
    /// or an extended code.
    pub(crate) fn sources(&self) -> &[Self] {
        &self.sources
    }
}
