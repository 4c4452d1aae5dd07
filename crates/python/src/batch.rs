//! Batches of words that lie end to end, in steps short enough to stop between.

use std::{
    sync::OnceLock,
    time::{Duration, Instant},
};

use agcodes::{
    BuildError, Code, Decoder, DecoderKind, Encoder, Encoding, Error, Symbol,
    soft::{SoftDecoder, Strategy},
};
use agcodes_threads as threads;

use crate::runtime::Stop;

/// The symbols that a thread takes at a time.
const SHARE: usize = 1 << 14;
/// The library's batch calls get so many symbols at first, and more while they are quick.
const FIRST_SLICE: usize = 1 << 19;
const QUICK: Duration = Duration::from_millis(50);

/// For each word the number of corrections, or `None` for a failure.
pub type Reports = Vec<Option<usize>>;

/// Encoding, or the way back from a codeword to its message.
type Step<S> = fn(&mut Encoder, &[S], &mut [S]) -> Result<(), Error>;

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
        self.map((messages, count, self.code.n()), encoding, Encoder::encode)
    }

    pub fn messages<S: Symbol>(&self, words: &[S], encoding: Encoding) -> Result<Vec<S>, Error> {
        match encoding {
            Encoding::Systematic => self.code.messages(words),
            _ => self.map(
                (words, words.len() / self.code.n(), self.code.k()),
                encoding,
                Encoder::message,
            ),
        }
    }

    /// `erased` has a byte for each symbol, or none at all. Any but 0 marks an erasure.
    pub fn correct<S: Symbol>(
        &self,
        words: &mut [S],
        erased: &[u8],
        fast: bool,
    ) -> Result<Reports, Error> {
        let (n, mut reports) = (self.code.n(), Vec::new());
        let mut matrix =
            (!fast).then(|| Decoder::new(self.code, DecoderKind::Matrix)).transpose()?;
        let mut size = if fast { (FIRST_SLICE / n).max(threads::count()) } else { 1 };
        while reports.len() * n < words.len() && !self.stop.is_set() {
            let (slice, started) =
                (reports.len() * n..words.len().min((reports.len() + size) * n), Instant::now());
            let flags: Vec<bool> =
                erased.get(slice.clone()).unwrap_or(&[]).iter().map(|&flag| flag != 0).collect();
            let words = &mut words[slice];
            if let Some(decoder) = &mut matrix {
                let erasures: Vec<usize> =
                    (0..flags.len()).filter(|&position| flags[position]).collect();
                reports
                    .push(unless_undecodable(decoder.correct(words, &erasures).map(<[_]>::len))?);
                continue;
            }
            reports.extend(match flags.is_empty() {
                true => self.code.correct_batch(words)?,
                false => self.code.correct_batch_with_erasures(words, &flags)?,
            });
            size *= if started.elapsed() < QUICK { 2 } else { 1 };
        }
        Ok(reports)
    }

    /// `evidence` holds a reliability for each symbol of the words, or if `from_llrs` an LLR for each bit.
    pub fn correct_soft<S: Symbol>(
        &self,
        words: &mut [S],
        evidence: &[f32],
        from_llrs: bool,
        strategy: Strategy,
    ) -> Result<Reports, Error> {
        let n = self.code.n();
        let each = if from_llrs { n * self.code.field().degree() } else { n };
        let mut reports = vec![None; words.len() / n];
        let items = words.chunks_mut(n).zip(evidence.chunks(each)).zip(&mut reports);
        let decoder = || SoftDecoder::new(self.code, strategy);
        self.share_out(items, decoder, |decoder, ((word, evidence), report)| {
            let decision = if from_llrs {
                decoder.correct_llrs(evidence, word)
            } else {
                decoder.correct(word, evidence)
            };
            unless_undecodable(decision.map(|decision| decision.corrected()))
                .map(|count| *report = count)
        })?;
        Ok(reports)
    }

    /// Maps `count` items to items of `length` symbols.
    fn map<S: Symbol>(
        &self,
        (input, count, length): (&[S], usize, usize),
        encoding: Encoding,
        step: Step<S>,
    ) -> Result<Vec<S>, Error> {
        let most = isize::MAX as usize / size_of::<S>();
        let symbols = BuildError::limit("the batch's symbols", count.checked_mul(length), most)?;
        let (mut output, each) = (vec![S::default(); symbols], input.len() / count.max(1));
        let share = (SHARE / self.code.n()).max(1);
        let shares = output.chunks_mut((share * length).max(1)).enumerate();
        self.share_out(
            shares,
            || Encoder::new(self.code, encoding),
            |encoder, (index, outputs)| {
                let mut items = (index * share..).zip(outputs.chunks_mut(length));
                items.try_for_each(|(item, output)| {
                    step(encoder, &input[item * each..][..each], output)
                })
            },
        )?;
        Ok(output)
    }

    /// Does the work on all threads, up to the first error or until it is stopped.
    fn share_out<T: Send, W>(
        &self,
        items: impl ExactSizeIterator<Item = T> + Send,
        new_state: impl Fn() -> W + Sync,
        work: impl Fn(&mut W, T) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let failure = OnceLock::new();
        threads::share_out(items, new_state, |state, item| {
            if !self.stop.is_set()
                && failure.get().is_none()
                && let Err(error) = work(state, item)
            {
                let _ = failure.set(error);
            }
        });
        failure.into_inner().map_or(Ok(()), Err)
    }
}

fn unless_undecodable(result: Result<usize, Error>) -> Result<Option<usize>, Error> {
    match result {
        Err(Error::Undecodable { .. }) => Ok(None),
        other => other.map(Some),
    }
}
