//! The one way to decode. Every front end and every other decoding call goes through [`Corrector`].
//!
//! ```text
//!   the caller's word and side information
//!      │  staging.rs      checks them, and brings any type of symbol to u8 or u16
//!      │  batch.rs        shares the words of a batch among threads and vector lanes
//!      │  worker.rs       hands one word to the strategy's search
//!      │    strategies/     offers candidate codewords, with the tools of word.rs and parent.rs
//!      │  candidates.rs   ranks the candidates, and decides whether the best is proven
//!   the corrected word and its outcome, or a refusal
//! ```
//!
//! Rust compiles a generic function again in every program that calls it. So only the calls in this
//! file and the checks in `staging.rs` are generic over the caller's type of symbol, and all
//! that lies below them is compiled once, in this crate.

mod batch;
mod candidates;
mod erasures;
mod outcome;
mod parent;
mod side_info;
mod staging;
mod word;
mod worker;

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use agcodes_decode::{DecoderKind, matrix::MatrixDecoder, route::RouteReport};
use agcodes_gf::{Symbol, runs::convert};
use agcodes_threads::Stop;
pub use candidates::Lead;
use erasures::Erasures;
pub use outcome::{Certainty, Correction, Outcome};
pub(crate) use parent::{EngineElement, ParentSpace, ParentWord};
pub use side_info::SideInfo;
pub use side_info::SideInfoInternals;
use staging::Staging;
pub use word::Query;
pub(crate) use word::Word;
use worker::Worker;

use crate::{
    Code, Error, Refusal, Strategy, engine::Width, internal::ErrorInternals, opaque::Opaque,
    symbols,
};

/// The codewords that a strategy has found for one word, the best first, each with its outcome.
type List<S> = Vec<(Vec<S>, Outcome)>;

/// Corrects the words of a code by any [`Strategy`], from hard, erased or soft input.
///
/// Correcting a word gives an [`Outcome`], which says whether the answer is proven, or fails with
/// [`Error::Undecodable`], whose [`Refusal`] is the reason. On any error the caller's words stay as
/// they were.
///
/// ```
/// # use agcodes_core::{Certainty, Code, Corrector, SideInfo, Strategy};
/// let code: Code = "hermitian:q=4,k=32".parse()?;
/// let sent = code.encode(&[7u8; 32])?;
///
/// // Hard decisions: any 13 errors are corrected.
/// let mut word = sent.clone();
/// word[..13].fill(0);
/// let outcome = Corrector::new(&code, Strategy::HARD)?.correct(&mut word, SideInfo::None)?;
/// assert_eq!((&word, outcome.corrected(), outcome.certainty()), (&sent, 13, Certainty::Proven));
///
/// // Soft decisions: 20 errors, in symbols that are known to be weak.
/// let mut reliabilities = [1.0; 64];
/// for position in (0..60).step_by(3) {
///     word[position] ^= 5;
///     reliabilities[position] = 0.2;
/// }
/// let mut corrector = Corrector::new(&code, "gmd".parse()?)?;
/// corrector.correct(&mut word, SideInfo::Reliabilities(&reliabilities))?;
/// assert_eq!(word, sent);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
///
/// **Damage past the radius can pass for a codeword**, and then the result is wrong with no error.
/// Noise seldom does that to a long code, but regular damage does: a word of zeros is a codeword,
/// and most codes also take an inverted word or a long constant run for one. Checked packets
/// (`agcodes::Codec::checked`) catch that.
///
/// A corrector owns its work space, so keep it for many words, and clone it for other threads.
/// Clones share the code's tables. With [`Strategy::HARD`] and no soft input, `correct` allocates
/// nothing, with three exceptions: a word that goes to the matrix decoder, a word so long that it
/// is shared between threads, and a word with over a thousand erasures.
pub struct Corrector {
    staging: Staging,
    worker: Opaque<Box<Worker>>,
}

/// Setting up.
impl Corrector {
    /// A corrector for this code. It fails if the strategy does not suit the code.
    pub fn new(code: &Code, strategy: Strategy) -> Result<Self, Error> {
        Self::with_kind(code, strategy, DecoderKind::Fast)
    }

    /// A corrector whose strategy runs on the given kind of hard decoder. The kind changes the
    /// speed, and never the answer.
    pub fn with_kind(code: &Code, strategy: Strategy, kind: DecoderKind) -> Result<Self, Error> {
        if kind == DecoderKind::Matrix {
            let what = "the length for the matrix decoder";
            code.limit_parent(what, MatrixDecoder::<u8>::MAX_LENGTH)?;
        }
        Ok(Self::ready(Worker::new(code, strategy, kind)?))
    }

    /// Changes the strategy for the words that follow. If the new strategy does not suit the code,
    /// this fails and the old one stays. Each strategy's work space is kept until that strategy is
    /// set with another parameter, so changing back is cheap.
    #[inline]
    pub fn set_strategy(&mut self, strategy: Strategy) -> Result<(), Error> {
        self.worker.set_strategy(strategy)
    }

    /// The code being decoded.
    #[inline]
    pub fn code(&self) -> &Code {
        &self.worker.code
    }

    /// The strategy in use.
    pub fn strategy(&self) -> Strategy {
        self.worker.strategy()
    }

    /// A corrector for [`Strategy::HARD`] that makes its work space only if a word needs it. A
    /// batch that goes to other threads or to vector lanes then makes no such space on the caller's
    /// thread.
    pub(crate) fn for_one_call(code: &Code) -> Self {
        let worker = Worker::new(code, Strategy::HARD, DecoderKind::Fast);
        let worker = worker.expect("hard decoding suits every code");
        Self { staging: Staging::default(), worker: Opaque::new(Box::new(worker)) }
    }

    /// Wraps a worker in a corrector. The hard decoder's work space and the buffers for a copy of a
    /// word are made at once, so that not even the first word has to allocate them.
    fn ready(mut worker: Worker) -> Self {
        worker.workspace();
        Self { staging: Staging::with_room(worker.code.n()), worker: Opaque::new(Box::new(worker)) }
    }
}

/// One word.
impl Corrector {
    /// Replaces a word of n symbols by the best codeword that the strategy finds. It fails if the
    /// strategy finds none, or if the best two are [tied](Refusal::Tie).
    pub fn correct<S: Symbol>(
        &mut self,
        word: &mut [S],
        side_info: SideInfo<S>,
    ) -> Result<Outcome, Error> {
        Error::check_length("word", self.code().n(), word.len())?;
        match self.staging.admit(&self.worker.code, word, side_info)? {
            (None, side_info) => self.worker.correct(symbols::view_mut(word), side_info),
            (Some(copy), side_info) => {
                let outcome = self.worker.correct(Width::Wide(copy), side_info)?;
                convert(copy, word);
                Ok(outcome)
            }
        }
    }

    /// The changes that the last successful [`correct`](Self::correct) made to the hard decisions,
    /// by rising position. Any later decoding call may replace or clear them, even one that fails.
    ///
    /// ```
    /// # use agcodes_core::{Code, Corrector, SideInfo, Strategy};
    /// let code: Code = "hermitian:q=2,G=3Q".parse()?;
    /// let mut corrector = Corrector::new(&code, Strategy::HARD)?;
    /// corrector.correct(&mut [0u8, 0, 2, 1, 1, 0, 0, 1], SideInfo::None)?;
    /// let found = corrector.corrections().iter().map(|change| (change.position(), change.error()));
    /// assert!(found.eq([(0, 1), (3, 2)]));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    #[inline]
    pub fn corrections(&self) -> &[Correction] {
        self.candidate(0).unwrap_or(&[])
    }

    /// Every codeword that the strategy finds for a word, the best first, each with its outcome.
    /// Only the first can be proven. Where `correct` would refuse the word as
    /// [`PastRadius`](Refusal::PastRadius), the list is empty, and where it would report a tie, the
    /// list has the tied codewords. Every other refusal is an error here too.
    ///
    /// [`Strategy::list`] finds all codewords within its number of errors, and orders those that
    /// are equally near by their symbols. [`Strategy::BURSTS`] finds up to five, and the others
    /// one.
    ///
    /// ```
    /// # use agcodes_core::{Certainty, Code, Corrector, SideInfo, Strategy};
    /// let code: Code = "line:q=7,k=1".parse()?;
    /// let mut corrector = Corrector::new(&code, Strategy::list(4))?;
    /// let list = corrector.list(&[2u8, 2, 2, 5, 5, 5, 5], SideInfo::None)?;
    /// assert_eq!((&list[0].0, list[0].1.certainty()), (&vec![5; 7], Certainty::Proven));
    /// assert_eq!((&list[1].0, list[1].1.corrected()), (&vec![2; 7], 4));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn list<S: Symbol>(
        &mut self,
        word: &[S],
        side_info: SideInfo<S>,
    ) -> Result<Vec<(Vec<S>, Outcome)>, Error> {
        Error::check_length("word", self.code().n(), word.len())?;
        let (copy, side_info) = self.staging.admit_copy(&self.worker.code, word, side_info)?;
        self.worker.check_erasures(side_info)?;
        let list = self.worker.list(copy, side_info);
        list.map(in_symbols).map_err(|refusal| self.worker.error(refusal))
    }

    /// Checks a word and its erasures, and calls `visit` with the [`Word`] that a strategy's search
    /// would get. No search is run.
    pub(crate) fn visit<S: Symbol>(
        &mut self,
        word: &[S],
        erasures: &[usize],
        visit: &mut dyn FnMut(&mut Word),
    ) -> Result<(), Error> {
        Error::check_length("word", self.code().n(), word.len())?;
        let side_info = SideInfo::Erasures(erasures);
        let (copy, side_info) = self.staging.admit_copy(&self.worker.code, word, side_info)?;
        self.worker.visit(copy, side_info, visit);
        Ok(())
    }

    /// Decodes a received word, and writes the systematic message of the best codeword to
    /// `message`. The word itself is not changed.
    pub(crate) fn decode<S: Symbol>(
        &mut self,
        word: &[S],
        erasures: &[usize],
        message: &mut [S],
    ) -> Result<(), Error> {
        let code = &self.worker.code;
        Error::check_length("message", code.k(), message.len())?;
        Error::check_length("word", code.n(), word.len())?;
        let (copy, side_info) = self.staging.admit(code, word, SideInfo::Erasures(erasures))?;
        let received = copy.map_or_else(|| symbols::view(word), |copy| Width::Wide(copy));
        self.worker.choose(received, side_info)?;

        let runs = &self.worker.code.positions().message_runs;
        crate::engine::either!(received, received => runs.gather(received, message));
        // The runs and the corrections both ascend, so one pass through each pairs them up.
        let mut runs = runs.as_slice().iter().peekable();
        for change in self.corrections() {
            while runs.next_if(|run| run.index + run.len <= change.position()).is_some() {}
            if let Some(run) = runs.peek().filter(|run| run.index <= change.position()) {
                let index = run.position + change.position() - run.index;
                message[index] = S::from_element(change.symbol());
            }
        }
        Ok(())
    }
}

/// Batches. The words lie end to end in one slice, and so does their side information. The work is
/// shared among the threads of the current rayon pool. If any of the input is invalid, the call
/// fails before it changes any word.
///
/// The matrix decoder uses one thread if the code is longer than 1,024, to bound its memory.
impl Corrector {
    /// Corrects several words in place. A word that is refused stays as it was.
    ///
    /// ```
    /// # use agcodes_core::{Code, Corrector, Refusal, SideInfo, Strategy};
    /// let code: Code = "hermitian:q=2,G=3Q".parse()?;
    /// let mut words = [0u8, 0, 2, 1, 1, 0, 0, 1, 1, 1, 1, 0, 0, 0, 0, 0];
    /// let mut corrector = Corrector::new(&code, Strategy::HARD)?;
    /// let outcomes = corrector.correct_batch(&mut words, SideInfo::None)?;
    /// assert_eq!(outcomes[0].map(|outcome| outcome.corrected()), Ok(2));
    /// assert_eq!(outcomes[1], Err(Refusal::PastRadius));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn correct_batch<S: Symbol>(
        &mut self,
        words: &mut [S],
        side_info: SideInfo<S>,
    ) -> Result<Vec<Result<Outcome, Refusal>>, Error> {
        let n = self.code().n();
        Error::count_batch(n, words.len())?;
        // A copy of a whole batch may be large, so it is not kept for the next call.
        match Staging::default().admit(&self.worker.code, words, side_info)? {
            (None, side_info) => self.worker.correct_batch(symbols::view_mut(words), side_info),
            (Some(copy), side_info) => {
                let outcomes = self.worker.correct_batch(Width::Wide(copy), side_info)?;
                for ((codeword, word), outcome) in
                    copy.chunks(n).zip(words.chunks_mut(n)).zip(&outcomes)
                {
                    if outcome.is_ok() {
                        convert(codeword, word);
                    }
                }
                Ok(outcomes)
            }
        }
    }

    /// The [`list`](Self::list) of each word, which may be empty, or the refusal for which `list`
    /// would fail on that word.
    #[expect(clippy::type_complexity, reason = "an alias would hide the type from the reader")]
    pub fn list_batch<S: Symbol>(
        &mut self,
        words: &[S],
        side_info: SideInfo<S>,
    ) -> Result<Vec<Result<Vec<(Vec<S>, Outcome)>, Refusal>>, Error> {
        Error::count_batch(self.code().n(), words.len())?;
        let mut staging = Staging::default();
        let (copy, side_info) = staging.admit_copy(&self.worker.code, words, side_info)?;
        let lists = self.worker.list_batch(copy, side_info)?;
        Ok(lists.into_iter().map(|list| list.map(in_symbols)).collect())
    }
}

fn in_symbols<S: Symbol>(list: List<u16>) -> List<S> {
    let convert = |codeword: Vec<u16>| codeword.into_iter().map(S::from_element).collect();
    list.into_iter().map(|(codeword, outcome)| (convert(codeword), outcome)).collect()
}

/// What packets, the front ends and the tests need of a corrector.
#[easy_ext::ext(CorrectorInternals)]
pub impl Corrector {
    /// Lets another thread end a batch early by setting `stop`. The batch then fails with
    /// [`Error::Interrupted`], and some of its words may already have been corrected.
    fn stop_on(&mut self, stop: Stop) {
        self.worker.stop = stop;
    }

    /// Makes the erasure solver that the strategies `fill` and `bursts` share, and room for the
    /// candidates of `bursts`, so that no later word has to allocate them.
    fn reserve_for_filling(&mut self) {
        self.worker.reserve_for_filling();
    }

    /// Runs the strategy on a word without changing the word, for a caller that chooses among the
    /// [candidates](Self::candidate) itself. It fails if there is no candidate, but not on a tie.
    fn find<S: Symbol>(
        &mut self,
        word: &[S],
        side_info: SideInfo<S>,
        query: Query,
    ) -> Result<(), Error> {
        self.worker.candidates.clear();
        Error::check_length("word", self.code().n(), word.len())?;
        let (copy, side_info) = self.staging.admit(&self.worker.code, word, side_info)?;
        let received = copy.map_or_else(|| symbols::view(word), |copy| Width::Wide(copy));
        self.worker.check_and_search(received, side_info, query)
    }

    /// The corrections that turn the last word's hard decisions into one of its candidate
    /// codewords. The best candidate has index 0, and an index past the last gives `None`.
    #[inline]
    fn candidate(&self, index: usize) -> Option<&[Correction]> {
        self.worker.candidates.get(index)
    }

    /// Whether the last word's best candidate is proven to beat all other codewords, is tied with
    /// the second candidate, or neither.
    #[inline]
    fn lead(&self) -> Lead {
        self.worker.candidates.lead
    }

    /// The stage that corrected or refused the word in the last run of this corrector's hard
    /// decoder, with counts of that run's work. Words that go to other threads or to lanes leave no
    /// report.
    fn route_report(&self) -> RouteReport {
        self.worker.route_report()
    }

    /// The number of words in the last `correct_batch` that the vector lanes corrected or proved to
    /// be past the radius. A word that had to be decoded again on its own does not count.
    fn words_settled_in_lanes(&self) -> usize {
        self.worker.words_settled_in_lanes
    }
}

/// A clone has the same code, strategy and kind of decoder, and a work space of its own.
impl Clone for Corrector {
    fn clone(&self) -> Self {
        Self::ready(self.worker.twins()())
    }
}

impl fmt::Debug for Corrector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Corrector({}, {})", self.code(), self.strategy())
    }
}
