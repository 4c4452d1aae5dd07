//! The soft decoder's calls, for one word and for batches.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::fmt;

use agcodes_curves::internal::BuildErrorInternals;
use agcodes_decode::soft::{BinaryChecks, Evidence, SoftSearch, TrialKind};
use agcodes_threads::Stop;

use super::{
    Method, Strategy,
    input::{check_llrs, check_reliabilities},
};
use crate::{
    BuildError, Certainty, Code, Decoder, Error, Symbol, internal::ErrorInternals, shares, symbols,
};

/// A code's soft decoder with its own work space, for many words.
///
/// It succeeds on every word on which the hard decoder does. It fails with
/// [`Error::Undecodable`] if its search yields no codeword, or only one that fits no better
/// than noise would be expected to. On any error the caller's word stays as it was.
pub struct SoftDecoder {
    decoder: Decoder,
    strategy: Strategy,
    /// Or why the strategy does not suit the code.
    search: Result<SoftSearch, Error>,
}

/// What a [`SoftDecoder`] did to a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decision {
    corrected: usize,
    trials: usize,
    certainty: Certainty,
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

    /// [`Proven`](Certainty::Proven) if every other codeword fits the input worse: from LLRs, it is
    /// the most likely of all. With much noise that seldom has a proof, even where it is so.
    pub fn certainty(&self) -> Certainty {
        self.certainty
    }
}

impl SoftDecoder {
    /// A soft decoder for this code. If the strategy does not suit it, every call returns the error
    /// of [`try_new`](Self::try_new).
    pub fn new(code: &Code, strategy: Strategy) -> Self {
        Self { decoder: code.decoder(), strategy, search: new_search(code, strategy) }
    }

    /// The same, unless the strategy takes no soft decisions, or is ordered statistics on a code
    /// that is too long or not over GF(2^m).
    pub fn try_new(code: &Code, strategy: Strategy) -> Result<Self, Error> {
        let mut decoder = Self::new(code, strategy);
        decoder.evidence()?;
        Ok(decoder)
    }

    fn evidence(&mut self) -> Result<&mut Evidence, Error> {
        self.search.as_mut().map(|search| &mut search.evidence).map_err(|error| error.clone())
    }

    /// The code being decoded.
    pub fn code(&self) -> &Code {
        self.decoder.code()
    }

    /// Lets another thread end batches early. The words left get no decision.
    #[doc(hidden)]
    pub fn stop_on(&mut self, stop: Stop) {
        self.decoder.stop_on(stop);
    }

    /// Corrects a word of n symbols in place, given how reliable each is. See the
    /// [module](super) for an example.
    ///
    /// Reliabilities are 0 (a guess) or more, on any scale; infinity counts as the largest
    /// finite one. With αᵢ the reliabilities divided by the largest, the codeword that
    /// meets [Forney's condition](Strategy::GMD) wins, and otherwise the candidate with the
    /// least Σ(1 + αᵢ) over the symbols that it changes (Σαᵢ over GF(2)).
    ///
    /// Having no second choices to try, Chase erases its sets of weak symbols. Ordered statistics
    /// give each bit its symbol's reliability.
    pub fn correct<S: Symbol>(
        &mut self,
        word: &mut [S],
        reliabilities: &[f32],
    ) -> Result<Decision, Error> {
        Error::check_length("word", self.code().n(), word.len())?;
        check_reliabilities(self.code(), word, reliabilities)?;
        self.evidence()?.load_symbols(word, None, reliabilities);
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
        Error::check_length("word", self.code().n(), word.len())?;
        check_reliabilities(self.code(), word, reliabilities)?;
        Error::check_length("list of runners-up", word.len(), runners_up.len())?;
        symbols::check(self.code().field(), runners_up, |_| false)?;
        self.evidence()?.load_symbols(word, Some(runners_up), reliabilities);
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
        check_llrs(self.code(), codeword, llrs)?;
        self.evidence()?.load_llrs(llrs);
        self.decide(codeword)
    }

    /// As [`correct`](Self::correct), for words and reliabilities that lie end to end, on the
    /// threads of the current rayon pool. A word that cannot be decoded gets `None`, and stays as
    /// it was. Bad input anywhere changes no word.
    ///
    /// ```
    /// # use agcodes_core::{Code, soft::{SoftDecoder, Strategy}};
    /// let code: Code = "line:q=7,k=3".parse()?;
    /// let mut words: [u8; 14] = [2, 5, 1, 1, 1, 1, 1, 4, 4, 4, 4, 4, 4, 4];
    /// let decisions = SoftDecoder::new(&code, Strategy::GMD).correct_batch(&mut words, &[1.0; 14])?;
    /// assert!(decisions.iter().flatten().map(|decision| decision.corrected()).eq([2, 0]));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn correct_batch<S: Symbol>(
        &mut self,
        words: &mut [S],
        reliabilities: &[f32],
    ) -> Result<Vec<Option<Decision>>, Error> {
        let n = self.code().n();
        Error::count_batch(n, words.len())?;
        check_reliabilities(self.code(), words, reliabilities)?;
        self.decide_each(words, reliabilities.chunks(n), |evidence, word, reliabilities| {
            evidence.load_symbols(word, None, reliabilities);
        })
    }

    /// As [`correct_llrs`](Self::correct_llrs), for a [batch](Self::correct_batch).
    pub fn correct_llrs_batch<S: Symbol>(
        &mut self,
        llrs: &[f32],
        codewords: &mut [S],
    ) -> Result<Vec<Option<Decision>>, Error> {
        Error::count_batch(self.code().n(), codewords.len())?;
        check_llrs(self.code(), codewords, llrs)?;
        let llrs = llrs.chunks(self.code().n() * self.code().field().degree());
        self.decide_each(codewords, llrs, |evidence, _, llrs| evidence.load_llrs(llrs))
    }

    fn decide_each<S: Symbol>(
        &mut self,
        words: &mut [S],
        inputs: core::slice::Chunks<f32>,
        load: fn(&mut Evidence, &[S], &[f32]),
    ) -> Result<Vec<Option<Decision>>, Error> {
        self.evidence()?;
        let code = self.code().clone();
        let strategy = self.strategy;
        let stop = self.decoder.stop.clone();
        let mut decisions = vec![None; inputs.len()];
        // One word may take a thousand times as long as another, so each is a share of its own.
        let items = words.chunks_mut(code.n()).zip(inputs).zip(&mut decisions);
        let another = || Self::new(&code, strategy);
        shares::run(items, Some(self), another, |decoder, ((word, input), decision)| {
            if !stop.is_set()
                && let Ok(evidence) = decoder.evidence()
            {
                load(evidence, word, input);
                *decision = decoder.decide(word).ok();
            }
        });
        Ok(decisions)
    }

    fn decide<S: Symbol>(&mut self, codeword: &mut [S]) -> Result<Decision, Error> {
        let decoder = &mut self.decoder;
        let search = self.search.as_mut().map_err(|error| error.clone())?;
        let winner = search.run(&mut |word, erasures| decoder.correct(word, erasures).is_ok());
        let winner = winner.ok_or_else(|| Error::undecodable(decoder.code(), 0))?;
        symbols::convert(winner.codeword, codeword);
        let certainty = if winner.is_proven { Certainty::Proven } else { Certainty::Likely };
        Ok(Decision { corrected: winner.changed, trials: winner.trials, certainty })
    }
}

fn new_search(code: &Code, strategy: Strategy) -> Result<SoftSearch, Error> {
    let Method::Search(schedule) = strategy.method() else {
        let expected = "hard, gmd, chase or osd, as the others take no soft decisions";
        return Err(BuildError::invalid("strategy", strategy, expected).into());
    };
    let is_ordered = matches!(schedule.kind, TrialKind::Ordered { .. });
    let checks = is_ordered.then(|| binary_checks(code)).transpose()?;
    let evidence = Evidence::new(code.field(), code.n(), code.k(), code.radius());
    Ok(SoftSearch::new(evidence, schedule, checks))
}

pub(super) fn binary_checks(code: &Code) -> Result<Arc<BinaryChecks>, Error> {
    let field = code.field();
    if field.characteristic() != 2 {
        return Err(BuildError::invalid("field", field, "GF(2^m), for ordered statistics").into());
    }
    let what = "the bits in a word for ordered statistics";
    BuildError::limit(what, Some(code.n() * field.degree()), Strategy::MAX_OSD_BITS)?;
    let build = || -> Result<_, Error> {
        let matrix = code.parity_check_matrix()?;
        let entry = |row: usize, column: usize| matrix[(row, column)];
        Ok(Box::new(Arc::new(BinaryChecks::new(field, code.backend(), matrix.dim(), entry)?)))
    };
    code.0.binary_checks.get_or_try_init(build).cloned()
}

impl fmt::Debug for SoftDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SoftDecoder({}, {})", self.code(), self.strategy)
    }
}
