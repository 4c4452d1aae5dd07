//! The library's batch calls, made so that Ctrl-C ends them soon. A corrector stops between two words
//! by itself. An encoder is given slices of the batch that are short enough to stop between.

use std::{
    ops::Range,
    time::{Duration, Instant},
};

use agcodes::{
    BuildError, Code, Corrector, DecoderKind, Encoder, Encoding, Error, Strategy, Symbol,
};
use agcodes_core::internal::{BuildErrorInternals, CorrectorInternals};
use agcodes_threads::{self as threads, Stop};

/// The symbols in the first slice.
const FIRST_SLICE: usize = 1 << 19;
/// Slices double while they take less than this.
const QUICK: Duration = Duration::from_millis(50);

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

    pub fn corrector(&self, strategy: Strategy, kind: DecoderKind) -> Result<Corrector, Error> {
        let mut corrector = Corrector::with_kind(self.code, strategy, kind)?;
        corrector.stop_on(self.stop.clone());
        Ok(corrector)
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

/// Where a range of words lies in a batch whose words have `each` symbols.
fn span(words: &Range<usize>, each: usize) -> Range<usize> {
    words.start * each..words.end * each
}
