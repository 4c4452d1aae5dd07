//! Running the trials and choosing among their codewords.

use alloc::{vec, vec::Vec};
use core::fmt;

use super::{
    Strategy,
    evidence::{Evidence, Score},
    plausibility::is_plausible,
    trials::Trials,
};
use crate::{Code, Decoder, Error, Symbol, symbols};

/// A code's soft decoder with its own work space, for many words.
///
/// It succeeds on every word on which the hard decoder does. It fails with
/// [`Error::Undecodable`] if no trial yields a codeword, or only one that fits no better
/// than noise would be expected to. On any error the caller's word stays as it was.
pub struct SoftDecoder {
    decoder: Decoder,
    strategy: Strategy,
    evidence: Evidence,
    trials: Trials,
    trial: Vec<u16>,
    /// The best credible codeword so far.
    best: Vec<u16>,
    best_score: Option<Score>,
}

/// What a [`SoftDecoder`] did to a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decision {
    corrected: usize,
    trials: usize,
}

impl Decision {
    /// The number of symbols in which the codeword differs from the hard decisions.
    pub fn corrected(&self) -> usize {
        self.corrected
    }

    /// How often the hard decoder ran. Trials end once no codeword can beat the one found.
    pub fn trials(&self) -> usize {
        self.trials
    }
}

impl SoftDecoder {
    /// A soft decoder for this code.
    pub fn new(code: &Code, strategy: Strategy) -> Self {
        Self {
            decoder: code.decoder(),
            strategy,
            evidence: Evidence::new(code),
            trials: Trials::default(),
            trial: vec![0; code.n()],
            best: vec![0; code.n()],
            best_score: None,
        }
    }

    /// The code being decoded.
    pub fn code(&self) -> &Code {
        self.decoder.code()
    }

    /// Corrects a word of n symbols in place, given how reliable each is. See the
    /// [module](super) for an example.
    ///
    /// Reliabilities are 0 (a guess) or more, on any scale; infinity counts as the largest
    /// finite one. With αᵢ the reliabilities divided by the largest, the codeword that
    /// meets [Forney's condition](Strategy::GMD) wins, and otherwise the candidate with the
    /// least Σ(1 + αᵢ) over the symbols that it changes (Σαᵢ over GF(2)).
    ///
    /// Having no second choices to try, Chase erases its sets of weak symbols.
    pub fn correct<S: Symbol>(
        &mut self,
        word: &mut [S],
        reliabilities: &[f32],
    ) -> Result<Decision, Error> {
        self.evidence.load_symbols(word, None, reliabilities)?;
        self.decide(word)
    }

    /// As [`correct`](Self::correct), knowing the second most likely value of each symbol.
    /// Chase tries those values, and a change to one costs αᵢ in place of 1 + αᵢ.
    ///
    /// ```
    /// # use agcodes_core::{Code, soft::{SoftDecoder, Strategy}};
    /// let code: Code = "line:q=7,k=3".parse()?;
    /// let mut word: [u8; 7] = [2, 5, 3, 1, 1, 1, 1];
    /// let (runners_up, reliabilities) = ([1, 1, 1, 0, 4, 2, 6], [0.1, 0.3, 0.2, 1.0, 0.9, 0.8, 1.0]);
    /// let mut decoder = SoftDecoder::new(&code, Strategy::CHASE);
    /// decoder.correct_with_runners_up(&mut word, &runners_up, &reliabilities)?;
    /// assert_eq!(word, [1; 7]);
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn correct_with_runners_up<S: Symbol>(
        &mut self,
        word: &mut [S],
        runners_up: &[S],
        reliabilities: &[f32],
    ) -> Result<Decision, Error> {
        self.evidence.load_symbols(word, Some(runners_up), reliabilities)?;
        self.decide(word)
    }

    /// Writes the most likely codeword found to `codeword`, n symbols, from the
    /// log-likelihood ratios of the n × m bits of a word over GF(2^m).
    ///
    /// An LLR is ln(P(0) / P(1)): **positive means 0**. Each symbol's **most significant
    /// bit comes first**. The scale does not matter, and infinities are welcome.
    ///
    /// ```
    /// # use agcodes_core::{Code, soft::{SoftDecoder, Strategy}};
    /// let code: Code = "hermitian:q=2,G=3Q".parse()?;
    /// // Three symbols have a weak, wrong bit, and the radius is 2.
    /// let llrs = [-0.3, -4., 5., -0.2, 0.4, 3., -4., -5., 4., -3., 5., 4., 3., 4., 5., -4.];
    /// let mut codeword = [0u8; 8];
    /// SoftDecoder::new(&code, Strategy::CHASE).correct_llrs(&llrs, &mut codeword)?;
    /// assert_eq!(codeword, [1, 0, 2, 3, 1, 0, 0, 1]);
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn correct_llrs<S: Symbol>(
        &mut self,
        llrs: &[f32],
        codeword: &mut [S],
    ) -> Result<Decision, Error> {
        Error::check_length("word", self.code().n(), codeword.len())?;
        symbols::check_type::<S>(self.code().field())?;
        self.evidence.load_llrs(llrs)?;
        self.decide(codeword)
    }

    fn decide<S: Symbol>(&mut self, codeword: &mut [S]) -> Result<Decision, Error> {
        let trials = self.run_trials();
        let score = self.best_score.ok_or_else(|| Error::undecodable(self.code(), 0))?;
        symbols::convert(&self.best, codeword);
        Ok(Decision { corrected: score.changed, trials })
    }

    fn run_trials(&mut self) -> usize {
        self.best_score = None;
        if self.settles(None) {
            return 1;
        }
        let planned = self.trials.plan(self.strategy, &self.evidence);
        1 + (0..planned).find(|&index| self.settles(Some(index))).map_or(planned, |last| last + 1)
    }

    /// Runs a planned trial, or the hard one. True if its codeword cannot be beaten.
    fn settles(&mut self, planned: Option<usize>) -> bool {
        self.trial.copy_from_slice(&self.evidence.word);
        let erasures = match planned {
            Some(index) => self.trials.apply(index, self.strategy, &self.evidence, &mut self.trial),
            None => &[],
        };
        if self.decoder.correct(&mut self.trial, erasures).is_err() {
            return false;
        }
        let score = self.evidence.score(&self.trial);
        let leads = score.is_final || self.best_score.is_none_or(|best| score.rank < best.rank);
        if leads && (planned.is_none() || score.is_nearest || is_plausible(&self.evidence, score)) {
            self.best.copy_from_slice(&self.trial);
            self.best_score = Some(score);
        }
        score.is_final
    }
}

impl fmt::Debug for SoftDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SoftDecoder({}, {})", self.code(), self.strategy)
    }
}
