//! Many words in one call: across threads, and for short codes across vector lanes.

use alloc::{vec, vec::Vec};

use agcodes_curves::internal::BuildErrorInternals;
use agcodes_decode::{
    route::{BatchShape, LaneRoute},
    voting::lanes::LaneDecoder,
};
use agcodes_gf::Symbol;
use agcodes_threads as threads;

use crate::{
    BuildError, Code, Decoder, DecoderKind, Encoder, Encoding, Error,
    engine::Width,
    internal::{CodeInternals, ErrorInternals},
    shares, symbols,
};

/// Each matrix decoder has tables of n² entries, so a longer code's batch keeps to one.
const MAX_SHARED_MATRIX_LENGTH: usize = 1024;

/// Batches. Their words lie end to end in one slice, and the work is shared among the threads of
/// the current rayon pool. [`Encoder`] and [`Decoder`] have the same calls, for the other encoding
/// and the other decoder.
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
        let lengths = (self.k(), self.n());
        self.map_batch(Encoding::Systematic, None, messages, lengths, Encoder::encode)
    }

    /// The systematic messages of one or more codewords. It corrects nothing.
    pub fn messages<S: Symbol>(&self, codewords: &[S]) -> Result<Vec<S>, Error> {
        let count = Error::count_batch(self.n(), codewords.len())?;
        symbols::check(self.field(), codewords, |_| false)?;
        let mut messages = vec![S::default(); count * self.k()];
        for (word, message) in codewords.chunks(self.n()).zip(messages.chunks_mut(self.k().max(1)))
        {
            self.positions().message_runs.gather(word, message);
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
        Ok(self.correct_batch_counting_lanes(words, unless_all_false(erased))?.0)
    }

    /// Also tells the tests how many words went through vector lanes. `erased` may be empty.
    #[doc(hidden)]
    pub fn correct_batch_counting_lanes<S: Symbol>(
        &self,
        words: &mut [S],
        erased: &[bool],
    ) -> Result<(Vec<Option<usize>>, usize), Error> {
        let n = self.n();
        let count = self.check_batch(words, erased)?;
        let lanes = self.lane_route(count, erased);
        let unit = if lanes.is_some() { LaneDecoder::<u8>::WORDS } else { 1 };
        let each = shares::words_each(count, n).next_multiple_of(unit);

        let mut reports = vec![None; count];
        // Either decoder is made only by a thread that needs it.
        threads::share_out(
            Share::all(words, erased, &mut reports, (each, n)),
            || (None, None),
            |(in_lanes, one_by_one), share| {
                if let Some(route) = lanes {
                    let decoder = in_lanes.get_or_insert_with(|| LaneDecoder::new(route));
                    decoder.correct(route, share.words, share.reports);
                }
                if lanes.is_none_or(|route| !route.is_final) {
                    share.decode(
                        one_by_one.get_or_insert_with(|| self.decoder()),
                        count_corrections,
                    );
                }
            },
        );
        Ok((reports, if lanes.is_some() { count } else { 0 }))
    }

    /// Applies an encoder's `step` to each item of `from` symbols, which gives one of `to` symbols.
    fn map_batch<S: Symbol>(
        &self,
        encoding: Encoding,
        own: Option<&mut Encoder>,
        input: &[S],
        (from, to): (usize, usize),
        step: impl Fn(&mut Encoder, &[S], &mut [S]) -> Result<(), Error> + Sync,
    ) -> Result<Vec<S>, Error> {
        let count = Error::count_batch(from, input.len())?;
        symbols::check(self.field(), input, |_| false)?;
        let most = isize::MAX as usize / size_of::<S>();
        let symbols = BuildError::limit("the batch's symbols", count.checked_mul(to), most)?;
        let mut output = vec![S::default(); symbols];
        if output.is_empty() {
            return Ok(output);
        }
        let each = shares::words_each(count, self.n());
        let shares = input.chunks(each * from).zip(output.chunks_mut(each * to));
        // Found once here, where every thread would otherwise race to find them.
        self.positions();
        shares::run(
            shares,
            own,
            || Encoder::new(self, encoding),
            |encoder, (input, output)| {
                for (input, output) in input.chunks(from).zip(output.chunks_mut(to)) {
                    step(encoder, input, output).expect("the batch was checked");
                }
            },
        );
        Ok(output)
    }

    /// Returns the number of words.
    pub(crate) fn check_batch<S: Symbol>(
        &self,
        words: &[S],
        erased: &[bool],
    ) -> Result<usize, Error> {
        check_flags(words, erased)?;
        let count = Error::count_batch(self.n(), words.len())?;
        symbols::check(self.field(), words, |position| erased.get(position) == Some(&true))?;
        Ok(count)
    }

    fn lane_route(&self, words: usize, erased: &[bool]) -> Option<LaneRoute<'_, u8>> {
        let Width::Narrow(engine) = &self.0.engine else { return None };
        engine.lane_route(BatchShape { words, has_erasures: !erased.is_empty(), cut: self.cut() })
    }
}

/// Batches, as for a [`Code`](Code::encode_batch) but in this encoder's encoding.
///
/// ```
/// # use agcodes_core::{Code, Encoder, Encoding};
/// let code: Code = "hermitian:q=2,G=3Q".parse()?;
/// let mut encoder = Encoder::new(&code, Encoding::Evaluation);
/// let words = encoder.encode_batch(&[1u8, 1, 1, 2, 0, 0])?;
/// assert_eq!(words, [1, 0, 2, 3, 1, 0, 0, 1, 2, 2, 2, 2, 2, 2, 2, 2]);
/// assert_eq!(encoder.messages(&words)?, [1, 1, 1, 2, 0, 0]);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
impl Encoder {
    /// The codewords of several messages.
    pub fn encode_batch<S: Symbol>(&mut self, messages: &[S]) -> Result<Vec<S>, Error> {
        let code = self.code.clone();
        code.map_batch(self.encoding, Some(self), messages, (code.k(), code.n()), Self::encode)
    }

    /// The messages of several codewords. It corrects nothing.
    pub fn messages<S: Symbol>(&mut self, codewords: &[S]) -> Result<Vec<S>, Error> {
        let code = self.code.clone();
        code.map_batch(self.encoding, Some(self), codewords, (code.n(), code.k()), Self::message)
    }
}

/// Batches, as for a [`Code`](Code::correct_batch) but by this kind of decoder.
impl Decoder {
    /// Corrects several words in place. For each it gives the number of symbols changed, or `None`
    /// if it cannot be decoded and was left as it was. `erased` is empty, or has a flag for each
    /// symbol.
    ///
    /// The matrix decoder uses one thread if the code is longer than 1,024, to bound its memory.
    ///
    /// ```
    /// # use agcodes_core::{Code, Decoder, DecoderKind};
    /// let code: Code = "hermitian:q=2,G=3Q".parse()?;
    /// let mut words = [0u8, 0, 2, 1, 1, 0, 0, 1, 1, 1, 1, 0, 0, 0, 0, 0];
    /// let mut decoder = Decoder::new(&code, DecoderKind::Matrix)?;
    /// assert_eq!(decoder.correct_batch(&mut words, &[])?, [Some(2), None]);
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn correct_batch<S: Symbol>(
        &mut self,
        words: &mut [S],
        erased: &[bool],
    ) -> Result<Vec<Option<usize>>, Error> {
        if self.kind == DecoderKind::Fast {
            check_flags(words, erased)?;
            return Ok(self
                .code()
                .correct_batch_counting_lanes(words, unless_all_false(erased))?
                .0);
        }
        self.each_word(words, erased, count_corrections)
    }

    /// Checks a batch, and applies `step` to each word and its erasures.
    pub(crate) fn each_word<S: Symbol, T: Clone + Send>(
        &mut self,
        words: &mut [S],
        erased: &[bool],
        step: Step<S, T>,
    ) -> Result<Vec<Option<T>>, Error> {
        let code = self.code().clone();
        let kind = self.kind;
        let count = code.check_batch(words, erased)?;
        let is_shared =
            kind == DecoderKind::Fast || code.parent_length() <= MAX_SHARED_MATRIX_LENGTH;
        let each = if is_shared { shares::words_each(count, code.n()) } else { count.max(1) };
        let mut reports = vec![None; count];
        let shares = Share::all(words, erased, &mut reports, (each, code.n()));
        let stop = self.stop.clone();
        let another = || {
            let mut decoder = Self::unchecked(&code, kind);
            decoder.stop_on(stop.clone());
            decoder
        };
        shares::run(shares, Some(self), another, |decoder, share| share.decode(decoder, step));
        Ok(reports)
    }
}

/// Decodes one word of a checked batch in place, given its erasures. `None` if it cannot.
type Step<S, T> = fn(&mut Decoder, &mut [S], &[usize]) -> Option<T>;

fn count_corrections<S: Symbol>(
    decoder: &mut Decoder,
    word: &mut [S],
    erasures: &[usize],
) -> Option<usize> {
    decoder.correct(word, erasures).ok().map(<[_]>::len)
}

fn check_flags<S>(words: &[S], erased: &[bool]) -> Result<(), Error> {
    match erased {
        [] => Ok(()),
        _ => Error::check_length("list of erasure flags", words.len(), erased.len()),
    }
}

/// The positions that one word's flags mark.
pub(crate) fn flagged(flags: &[bool]) -> impl Iterator<Item = usize> {
    (0..flags.len()).filter(|&position| flags[position])
}

/// Flags that mark nothing would keep a batch out of the vector lanes.
fn unless_all_false(erased: &[bool]) -> &[bool] {
    if erased.contains(&true) { erased } else { &[] }
}

/// Some words of a checked batch.
struct Share<'a, S, T> {
    words: &'a mut [S],
    /// Empty if the batch has no flags.
    erased: &'a [bool],
    reports: &'a mut [Option<T>],
}

impl<'a, S: Symbol, T: Send> Share<'a, S, T> {
    /// The whole batch, in shares of `each` words of length n.
    fn all(
        words: &'a mut [S],
        erased: &'a [bool],
        reports: &'a mut [Option<T>],
        (each, n): (usize, usize),
    ) -> impl ExactSizeIterator<Item = Self> + Send {
        let mut erased = erased.chunks(each * n);
        (words.chunks_mut(each * n).zip(reports.chunks_mut(each))).map(move |(words, reports)| {
            Self { words, erased: erased.next().unwrap_or(&[]), reports }
        })
    }

    /// Decodes the words that have no report yet, one by one.
    fn decode(self, decoder: &mut Decoder, step: Step<S, T>) {
        let n = decoder.code().n();
        let mut erasures = Vec::new();
        let mut flags = self.erased.chunks(n);
        for (word, report) in self.words.chunks_mut(n).zip(self.reports) {
            let flags = flags.next().unwrap_or(&[]);
            if report.is_none() && !decoder.stop.is_set() {
                erasures.clear();
                erasures.extend(flagged(flags));
                *report = step(decoder, word, &erasures);
            }
        }
    }
}
