//! The library's batch calls, made so that Ctrl-C ends them soon. The slow decoders stop between
//! words, and the other calls get slices short enough to stop between.

use std::{
    ops::Range,
    time::{Duration, Instant},
};

use agcodes::{
    BuildError, Certainty, Code, Decoder, DecoderKind, Encoder, Encoding, Error, ListDecoder,
    Symbol,
    soft::{Decision, SoftDecoder, Strategy},
};
use agcodes_core::internal::BuildErrorInternals;
use agcodes_threads::{self as threads, Stop};

/// The symbols in the first slice.
const FIRST_SLICE: usize = 1 << 19;
/// Slices double while they take less than this.
const QUICK: Duration = Duration::from_millis(50);

/// For each word the number of corrections, or `None` for a failure.
pub type Reports = Vec<Option<usize>>;

/// The same, with what is known of each answer.
pub type Verdicts = Vec<Option<(usize, Certainty)>>;

/// What a soft decoder is told of each word.
#[derive(Clone, Copy)]
pub enum SoftInput {
    /// One for each symbol.
    Reliabilities,
    /// One for each bit.
    Llrs,
}

pub struct Batch<'a> {
    pub code: &'a Code,
    pub stop: &'a Stop,
}

impl Batch<'_> {
    pub fn encode<S: Symbol>(
        &self,
        messages: &[S],
        count: usize,
        encoding: Encoding,
    ) -> Result<Vec<S>, Error> {
        let (n, k) = (self.code.n(), self.code.k());
        let most = isize::MAX as usize / size_of::<S>();
        let symbols = BuildError::limit("the batch's symbols", count.checked_mul(n), most)?;
        if k == 0 {
            // Empty messages do not tell the library how many they are.
            return Ok(vec![S::default(); symbols]);
        }
        if encoding == Encoding::Systematic {
            return self
                .in_slices(count, |words| self.code.encode_batch(&messages[span(&words, k)]));
        }
        let mut encoder = Encoder::new(self.code, encoding);
        self.in_slices(count, |words| encoder.encode_batch(&messages[span(&words, k)]))
    }

    pub fn messages<S: Symbol>(&self, words: &[S], encoding: Encoding) -> Result<Vec<S>, Error> {
        if encoding == Encoding::Systematic {
            return self.code.messages(words);
        }
        let n = self.code.n();
        let mut encoder = Encoder::new(self.code, encoding);
        self.in_slices(words.len() / n, |slice| encoder.messages(&words[span(&slice, n)]))
    }

    /// `erased` has a byte for each symbol, or none at all. Any but 0 marks an erasure.
    pub fn correct<S: Symbol>(
        &self,
        words: &mut [S],
        erased: &[u8],
        kind: DecoderKind,
    ) -> Result<Reports, Error> {
        if kind != DecoderKind::Fast {
            return self.decoder(kind)?.correct_batch(words, &flags(erased));
        }
        let n = self.code.n();
        self.in_slices(words.len() / n, |slice| {
            let symbols = span(&slice, n);
            match erased.get(symbols.clone()) {
                Some(erased) => {
                    self.code.correct_batch_with_erasures(&mut words[symbols], &flags(erased))
                }
                None => self.code.correct_batch(&mut words[symbols]),
            }
        })
    }

    pub fn fill<S: Symbol>(&self, words: &mut [S], erased: &[u8]) -> Result<Reports, Error> {
        self.decoder(DecoderKind::Fast)?.fill_batch(words, &flags(erased))
    }

    pub fn correct_bursts<S: Symbol>(
        &self,
        words: &mut [S],
        erased: &[u8],
    ) -> Result<Verdicts, Error> {
        self.decoder(DecoderKind::Fast)?.correct_bursts_batch(words, &flags(erased))
    }

    /// The length of each word's list, and all their codewords.
    pub fn list<S: Symbol>(
        &self,
        words: &[S],
        erased: &[u8],
        errors: usize,
    ) -> Result<(Reports, Vec<S>), Error> {
        let mut decoder = ListDecoder::new(self.code, errors)?;
        decoder.stop_on(self.stop.clone());
        let lists = decoder.decode_batch(words, &flags(erased))?;
        let lengths = lists.iter().map(|list| list.as_ref().map(Vec::len)).collect();
        Ok((lengths, lists.into_iter().flatten().flatten().flatten().collect()))
    }

    pub fn correct_soft<S: Symbol>(
        &self,
        words: &mut [S],
        evidence: &[f32],
        input: SoftInput,
        strategy: Strategy,
    ) -> Result<Verdicts, Error> {
        let mut decoder = SoftDecoder::new(self.code, strategy);
        decoder.stop_on(self.stop.clone());
        let decisions = match input {
            SoftInput::Reliabilities => decoder.correct_batch(words, evidence)?,
            SoftInput::Llrs => decoder.correct_llrs_batch(evidence, words)?,
        };
        let verdict = |decision: Decision| (decision.corrected(), decision.certainty());
        Ok(decisions.into_iter().map(|decision| decision.map(verdict)).collect())
    }

    fn decoder(&self, kind: DecoderKind) -> Result<Decoder, Error> {
        let mut decoder = Decoder::new(self.code, kind)?;
        decoder.stop_on(self.stop.clone());
        Ok(decoder)
    }

    /// Joins the results of `work` on ranges of `count` words, until it is stopped.
    fn in_slices<T>(
        &self,
        count: usize,
        mut work: impl FnMut(Range<usize>) -> Result<Vec<T>, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut size = (FIRST_SLICE / self.code.n()).max(threads::count());
        let mut results = Vec::new();
        let mut done = 0;
        while done < count && !self.stop.is_set() {
            let end = count.min(done + size);
            let started = Instant::now();
            let part = work(done..end)?;
            if done == 0 {
                results = part;
                results.reserve_exact(results.len() / end * (count - end));
            } else {
                results.extend(part);
            }
            done = end;
            if started.elapsed() < QUICK {
                size *= 2;
            }
        }
        Ok(results)
    }
}

fn flags(bytes: &[u8]) -> Vec<bool> {
    bytes.iter().map(|&flag| flag != 0).collect()
}

/// The entries of some words, if each has `each`.
fn span(words: &Range<usize>, each: usize) -> Range<usize> {
    words.start * each..words.end * each
}
