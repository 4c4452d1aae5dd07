//! Many words in one call: across threads, and for short codes across vector lanes.

use alloc::{vec, vec::Vec};

use agcodes_decode::voting::lanes::{LaneDecoder, LanePlan};
use agcodes_gf::Symbol;
use agcodes_threads as threads;

use crate::{BuildError, Code, Decoder, Error, engine::Width, symbols};

/// Measured: a share of fewer symbols does not repay its thread and its work space.
const SHARE_SYMBOLS: usize = 1 << 14;

/// Batches. Their words lie end to end in one slice, and the work is shared among the
/// threads of the current rayon pool.
///
/// ```
/// # use agcodes_core::Code;
/// let code: Code = "hermitian:q=2,G=3Q".parse()?;
/// let mut words = code.encode_batch(&[1u8, 2, 3, 0, 1, 0])?;
/// words[9] ^= 1;
/// assert_eq!(code.correct_batch(&mut words)?, [Some(0), Some(1)]);
/// assert_eq!(code.messages(&words)?, [1, 2, 3, 0, 1, 0]);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
impl Code {
    /// The systematic codewords of several messages.
    pub fn encode_batch<S: Symbol>(&self, messages: &[S]) -> Result<Vec<S>, Error> {
        let count = Error::count_batch(self.k(), messages.len())?;
        symbols::check(self.field(), messages, |_| false)?;
        let most = isize::MAX as usize / size_of::<S>();
        let symbols = BuildError::limit("the batch's symbols", count.checked_mul(self.n()), most)?;
        let mut words = vec![S::default(); symbols];
        let (n, k, share) = (self.n(), self.k().max(1), self.share(count));
        let shares = messages.chunks(share * k).zip(words.chunks_mut(share * n));
        self.layout();
        threads::share_out(
            shares,
            || self.encoder(),
            |encoder, (messages, words)| {
                for (message, word) in messages.chunks(k).zip(words.chunks_mut(n)) {
                    encoder.encode(message, word).expect("the batch was checked");
                }
            },
        );
        Ok(words)
    }

    /// The systematic messages of one or more codewords. It corrects nothing.
    pub fn messages<S: Symbol>(&self, codewords: &[S]) -> Result<Vec<S>, Error> {
        let count = Error::count_batch(self.n(), codewords.len())?;
        symbols::check(self.field(), codewords, |_| false)?;
        let mut messages = vec![S::default(); count * self.k()];
        for (word, message) in codewords.chunks(self.n()).zip(messages.chunks_mut(self.k().max(1)))
        {
            self.layout().message_runs.gather(word, message);
        }
        Ok(messages)
    }

    /// Corrects several words in place. For each it gives the number of symbols changed,
    /// or `None` if it cannot be decoded and was left as it was.
    pub fn correct_batch<S: Symbol>(&self, words: &mut [S]) -> Result<Vec<Option<usize>>, Error> {
        Ok(self.correct_batch_counting_lanes(words, &[])?.0)
    }

    /// As [`correct_batch`](Self::correct_batch), with a flag for each symbol that says
    /// whether it is erased.
    pub fn correct_batch_with_erasures<S: Symbol>(
        &self,
        words: &mut [S],
        erased: &[bool],
    ) -> Result<Vec<Option<usize>>, Error> {
        Error::check_length("list of erasure flags", words.len(), erased.len())?;
        let erased = if erased.contains(&true) { erased } else { &[] };
        Ok(self.correct_batch_counting_lanes(words, erased)?.0)
    }

    /// The number of words that a thread takes at a time.
    fn share(&self, count: usize) -> usize {
        let is_small = count * self.n() < 2 * SHARE_SYMBOLS;
        if is_small { count } else { SHARE_SYMBOLS / self.n() }.max(1)
    }

    /// Also tells the tests how many words went through vector lanes. `erased` may be empty.
    #[doc(hidden)]
    pub fn correct_batch_counting_lanes<S: Symbol>(
        &self,
        words: &mut [S],
        erased: &[bool],
    ) -> Result<(Vec<Option<usize>>, usize), Error> {
        let (n, count) = (self.n(), Error::count_batch(self.n(), words.len())?);
        symbols::check(self.field(), words, |position| erased.get(position) == Some(&true))?;
        let suits_lanes = erased.is_empty() && !self.is_cut() && self.k() > 0;
        let lanes = match &self.0.engine {
            Width::Narrow(engine) if suits_lanes => {
                engine.lanes(count).map(|plans| (plans, engine.needs_matrix()))
            }
            _ => None,
        };
        let share = self.share(count).next_multiple_of(if lanes.is_some() {
            LanePlan::<u8>::WORDS
        } else {
            1
        });
        let mut reports = vec![None; count];
        let mut lane_counts = vec![0; count.div_ceil(share)];
        let shares = words
            .chunks_mut(share * n)
            .zip(reports.chunks_mut(share))
            .zip(&mut lane_counts)
            .enumerate();
        threads::share_out(
            shares,
            || (None, None),
            |(in_lanes, alone), (index, ((words, reports), lane_count))| {
                if let Some(((plan, lanes), may_do_better)) = lanes {
                    let (decoder, block) = in_lanes.get_or_insert_with(|| {
                        (LaneDecoder::new(plan, lanes), vec![0; LanePlan::<u8>::WORDS * n])
                    });
                    for (words, reports) in
                        words.chunks_mut(block.len()).zip(reports.chunks_mut(LanePlan::<u8>::WORDS))
                    {
                        let block = &mut block[..words.len()];
                        symbols::convert(words, block);
                        decoder.decode(plan, lanes, block, reports);
                        symbols::convert(block, words);
                        *lane_count += reports.len();
                    }
                    if !may_do_better {
                        return;
                    }
                }
                let erased = erased.get(index * share * n..).unwrap_or(&[]);
                correct_one_by_one(
                    alone.get_or_insert_with(|| self.decoder()),
                    words,
                    erased,
                    reports,
                );
            },
        );
        Ok((reports, lane_counts.iter().sum()))
    }
}

/// Decodes the words that have no report yet.
fn correct_one_by_one<S: Symbol>(
    decoder: &mut Decoder,
    words: &mut [S],
    erased: &[bool],
    reports: &mut [Option<usize>],
) {
    let (n, mut erasures) = (decoder.code().n(), Vec::new());
    let mut flags = erased.chunks(n);
    for (word, report) in words.chunks_mut(n).zip(reports) {
        let flags = flags.next().unwrap_or(&[]);
        erasures.clear();
        erasures.extend((0..flags.len()).filter(|&position| flags[position]));
        *report = report.or_else(|| decoder.correct(word, &erasures).ok().map(<[_]>::len));
    }
}
