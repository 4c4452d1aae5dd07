//! The shorthand for soft decisions.

use alloc::vec::Vec;
use core::fmt;

use crate::{
    BuildError, Certainty, Code, Corrector, Error, Outcome, SideInfo, Strategy, Symbol,
    internal::{BuildErrorInternals, Input, StrategyInternals},
};

/// A shorthand for a [`Corrector`] on soft input, by `hard`, `gmd`, `chase` or `osd`.
///
/// In a [batch](Self::correct_batch), a word that is refused gets `None` and stays as it was.
///
/// ```
/// # use agcodes_core::{Code, SoftDecoder, Strategy};
/// let code: Code = "hermitian:q=2,G=3Q".parse()?;
/// // Three symbols have a weak, wrong bit, and the radius is 2.
/// let llrs = [-0.3, -4., 5., -0.2, 0.4, 3., -4., -5., 4., -3., 5., 4., 3., 4., 5., -4.];
/// let mut codeword = [0u8; 8];
/// SoftDecoder::new(&code, Strategy::CHASE).correct_llrs(&llrs, &mut codeword)?;
/// assert_eq!(codeword, [1, 0, 2, 3, 1, 0, 0, 1]);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
#[derive(Clone)]
pub struct SoftDecoder {
    code: Code,
    strategy: Strategy,
    /// The corrector, or the reason why the strategy does not suit the code.
    corrector: Result<Corrector, Error>,
}

/// The [`Outcome`] that a [`SoftDecoder`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decision(Outcome);

impl Decision {
    /// The number of symbols in which the codeword differs from the hard decisions.
    pub fn corrected(&self) -> usize {
        self.0.corrected()
    }

    /// The number of times that the hard decoder ran for this word, including the run on the
    /// unchanged word.
    pub fn trials(&self) -> usize {
        self.0.trials()
    }

    /// Whether the codeword is proven to fit best.
    pub fn certainty(&self) -> Certainty {
        self.0.certainty()
    }
}

impl SoftDecoder {
    /// A soft decoder for this code. If the strategy does not suit it, every call returns the error
    /// of [`try_new`](Self::try_new).
    pub fn new(code: &Code, strategy: Strategy) -> Self {
        let corrector = if strategy == Strategy::HARD || strategy.input() == Input::Soft {
            Corrector::new(code, strategy)
        } else {
            let expected = "hard, gmd, chase or osd, as the others use no soft decisions; a Corrector takes them all";
            Err(BuildError::invalid("strategy", strategy, expected).into())
        };
        Self { code: code.clone(), strategy, corrector }
    }

    /// A soft decoder for this code. It fails if the strategy is not `hard`, `gmd`, `chase` or
    /// `osd`, or is `osd` on a code that is too long or not over GF(2^m).
    pub fn try_new(code: &Code, strategy: Strategy) -> Result<Self, Error> {
        let mut decoder = Self::new(code, strategy);
        decoder.corrector()?;
        Ok(decoder)
    }

    /// The code being decoded.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// Corrects a word of n symbols in place, given its [reliabilities](SideInfo::Reliabilities).
    pub fn correct<S: Symbol>(
        &mut self,
        word: &mut [S],
        reliabilities: &[f32],
    ) -> Result<Decision, Error> {
        self.corrector()?.correct(word, SideInfo::Reliabilities(reliabilities)).map(Decision)
    }

    /// Corrects a word in place, given its reliabilities and [the second most likely
    /// value](SideInfo::RunnersUp) of each symbol.
    pub fn correct_with_runners_up<S: Symbol>(
        &mut self,
        word: &mut [S],
        runners_up: &[S],
        reliabilities: &[f32],
    ) -> Result<Decision, Error> {
        self.corrector()?
            .correct(word, SideInfo::RunnersUp(runners_up, reliabilities))
            .map(Decision)
    }

    /// Writes the most likely codeword found to `codeword`, n symbols, from the
    /// [log-likelihood ratios](SideInfo::Llrs) of its bits.
    pub fn correct_llrs<S: Symbol>(
        &mut self,
        llrs: &[f32],
        codeword: &mut [S],
    ) -> Result<Decision, Error> {
        self.corrector()?.correct(codeword, SideInfo::Llrs(llrs)).map(Decision)
    }

    /// Applies [`correct`](Self::correct) to a batch.
    pub fn correct_batch<S: Symbol>(
        &mut self,
        words: &mut [S],
        reliabilities: &[f32],
    ) -> Result<Vec<Option<Decision>>, Error> {
        self.decide_batch(words, SideInfo::Reliabilities(reliabilities))
    }

    /// Applies [`correct_llrs`](Self::correct_llrs) to a batch.
    pub fn correct_llrs_batch<S: Symbol>(
        &mut self,
        llrs: &[f32],
        codewords: &mut [S],
    ) -> Result<Vec<Option<Decision>>, Error> {
        self.decide_batch(codewords, SideInfo::Llrs(llrs))
    }

    fn decide_batch<S: Symbol>(
        &mut self,
        words: &mut [S],
        side_info: SideInfo<S>,
    ) -> Result<Vec<Option<Decision>>, Error> {
        let outcomes = self.corrector()?.correct_batch(words, side_info)?;
        Ok(outcomes.into_iter().map(|outcome| outcome.ok().map(Decision)).collect())
    }

    fn corrector(&mut self) -> Result<&mut Corrector, Error> {
        self.corrector.as_mut().map_err(|error| error.clone())
    }
}

impl fmt::Debug for SoftDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SoftDecoder({}, {})", self.code, self.strategy)
    }
}
