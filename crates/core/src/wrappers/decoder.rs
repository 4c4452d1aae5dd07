//! The shorthand for hard decisions.

use alloc::vec::Vec;
use core::fmt;

use super::{counts, flags};
use crate::{
    Certainty, Code, Correction, Corrector, DecoderKind, Error, Refusal, SideInfo, Strategy, Symbol,
};

/// A shorthand for a [`Corrector`] on hard decisions, with methods for the strategies `hard`,
/// `fill` and `bursts`.
///
/// What the corrector says of failures, of damage that passes for a codeword, and of allocation
/// holds here too. Every `erasures` is as in [`SideInfo::Erasures`]. In a
/// [batch](Corrector::correct_batch), `erased` is empty or has a flag for each symbol, and a word
/// that is refused gets `None`.
///
/// ```
/// # use agcodes_core::Code;
/// let code: Code = "hermitian:q=2,G=3Q".parse()?;
/// let mut decoder = code.decoder();
/// let mut message = [0u8; 3];
/// assert_eq!(decoder.decode(&[0, 0, 2, 1, 1, 0, 0, 1], &[], &mut message)?.len(), 2);
/// assert_eq!(message, [1, 0, 2]);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Decoder(Corrector);

impl Decoder {
    /// A decoder of the given kind.
    pub fn new(code: &Code, kind: DecoderKind) -> Result<Self, Error> {
        Corrector::with_kind(code, Strategy::HARD, kind).map(Self)
    }

    /// The code being decoded.
    pub fn code(&self) -> &Code {
        self.0.code()
    }

    /// Corrects a word of n symbols in place by [`Strategy::HARD`], and lists the changes by
    /// position.
    pub fn correct<S: Symbol>(
        &mut self,
        word: &mut [S],
        erasures: &[usize],
    ) -> Result<&[Correction], Error> {
        self.using(Strategy::HARD)?.correct(word, SideInfo::Erasures(erasures))?;
        Ok(self.0.corrections())
    }

    /// Decodes a received word by [`Strategy::HARD`] without changing it. This writes the
    /// codeword's systematic message to `message`, k symbols, and lists the errors in the whole
    /// word, parity included.
    pub fn decode<S: Symbol>(
        &mut self,
        word: &[S],
        erasures: &[usize],
        message: &mut [S],
    ) -> Result<&[Correction], Error> {
        self.using(Strategy::HARD)?.decode(word, erasures, message)?;
        Ok(self.0.corrections())
    }

    /// Fills a word's erasures by [`Strategy::FILL`], and lists the changes. The answer is always
    /// [`Proven`](Certainty::Proven).
    pub fn fill<S: Symbol>(
        &mut self,
        word: &mut [S],
        erasures: &[usize],
    ) -> Result<&[Correction], Error> {
        self.using(Strategy::FILL)?.correct(word, SideInfo::Erasures(erasures))?;
        Ok(self.0.corrections())
    }

    /// Corrects a word by [`Strategy::BURSTS`], and gives the changes and their certainty. Every
    /// refusal is reported as [`PastRadius`](Refusal::PastRadius), even a tie between two equally
    /// short bursts.
    pub fn correct_bursts<S: Symbol>(
        &mut self,
        word: &mut [S],
        erasures: &[usize],
    ) -> Result<(&[Correction], Certainty), Error> {
        let mut result = self.using(Strategy::BURSTS)?.correct(word, SideInfo::Erasures(erasures));
        if let Err(Error::Undecodable { refusal, .. }) = &mut result {
            *refusal = Refusal::PastRadius;
        }
        result.map(|outcome| (self.0.corrections(), outcome.certainty()))
    }

    /// Applies [`correct`](Self::correct) to a batch, and counts each word's changes.
    pub fn correct_batch<S: Symbol>(
        &mut self,
        words: &mut [S],
        erased: &[bool],
    ) -> Result<Vec<Option<usize>>, Error> {
        self.using(Strategy::HARD)?.correct_batch(words, flags(erased)).map(counts)
    }

    /// Applies [`fill`](Self::fill) to a batch, and counts each word's changes.
    pub fn fill_batch<S: Symbol>(
        &mut self,
        words: &mut [S],
        erased: &[bool],
    ) -> Result<Vec<Option<usize>>, Error> {
        self.using(Strategy::FILL)?.correct_batch(words, flags(erased)).map(counts)
    }

    /// Applies [`correct_bursts`](Self::correct_bursts) to a batch, and gives each word's number of
    /// changes and their certainty.
    pub fn correct_bursts_batch<S: Symbol>(
        &mut self,
        words: &mut [S],
        erased: &[bool],
    ) -> Result<Vec<Option<(usize, Certainty)>>, Error> {
        let outcomes = self.using(Strategy::BURSTS)?.correct_batch(words, flags(erased))?;
        let outcomes = outcomes.into_iter().map(Result::ok);
        Ok(outcomes
            .map(|found| found.map(|found| (found.corrected(), found.certainty())))
            .collect())
    }

    #[inline]
    fn using(&mut self, strategy: Strategy) -> Result<&mut Corrector, Error> {
        self.0.set_strategy(strategy).map(|()| &mut self.0)
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Decoder({})", self.code())
    }
}
