//! The batch driver. It divides a checked batch into *shares*, which are runs of words that threads
//! take one at a time. Where it can, it decodes a short code with one word in each vector lane.

use alloc::{vec, vec::Vec};
use core::sync::atomic::{AtomicUsize, Ordering};

use agcodes_decode::{
    DecoderKind,
    route::{BatchShape, LaneRoute},
    voting::lanes::LaneDecoder,
};

use super::{
    Certainty, List, Outcome, SideInfo, erasures::as_flags, staging::Checked, worker::Worker,
};
use crate::{
    Code, Error, Refusal, Strategy,
    engine::{Width, both, either},
    internal::CodeInternals,
    shares,
    symbols::SymbolsMut,
};

/// The greatest parent length at which several threads work on a batch for the matrix decoder. Each
/// thread's decoder has tables of n² entries, so the batch of a longer code uses one thread.
const MAX_SHARED_MATRIX_LENGTH: usize = 1024;
const LANES: usize = LaneDecoder::<u8>::WORDS;

/// A run of consecutive words of a batch, which one thread decodes, with a result for each word.
struct Share<'a, T> {
    /// The index of the share's first word in the batch.
    first: usize,
    words: SymbolsMut<'a>,
    results: &'a mut [Result<T, Refusal>],
}

/// The code of a batch, its number of words, and the side information for all those words.
#[derive(Clone, Copy)]
struct Batch<'a> {
    code: &'a Code,
    count: usize,
    side_info: Checked<'a>,
}

impl Batch<'_> {
    fn side_info(&self, word: usize) -> Checked<'_> {
        self.side_info.of_word(word, self.code.n(), self.code.field().degree())
    }
}

impl Worker {
    pub fn correct_batch(
        &mut self,
        words: SymbolsMut,
        side_info: Checked,
    ) -> Result<Vec<Result<Outcome, Refusal>>, Error> {
        let (code, mut flags) = (self.code.clone(), Vec::new());
        let batch =
            self.open_batch(&code, either!(&words, words => words.len()), side_info, &mut flags)?;
        let route = self.lane_route(batch);
        let settled = AtomicUsize::new(0);
        let unit = if route.is_some() { LANES } else { 1 };
        let outcomes = self.drive(batch, words, unit, &|worker, mut share| {
            if let Some(route) = route {
                settled.fetch_add(worker.correct_in_lanes(route, &mut share), Ordering::Relaxed);
            }
            if route.is_none_or(|route| !route.is_final) {
                worker.for_each_open_word(batch, share, Self::correct_or_refuse);
            }
        });
        self.words_settled_in_lanes = settled.into_inner();
        outcomes
    }

    pub fn list_batch(
        &mut self,
        words: &mut [u16],
        side_info: Checked,
    ) -> Result<Vec<Result<List<u16>, Refusal>>, Error> {
        let (code, mut flags) = (self.code.clone(), Vec::new());
        let batch = self.open_batch(&code, words.len(), side_info, &mut flags)?;
        self.drive(batch, Width::Wide(words), 1, &|worker, share| {
            worker.for_each_open_word(batch, share, |worker, word, side_info| match word {
                Width::Wide(word) => worker.list(word, side_info),
                Width::Narrow(_) => unreachable!("these words are of u16"),
            });
        })
    }

    /// Prepares a batch of `len` symbols in all. Erased positions are turned into a flag for each
    /// symbol, stored in `flags`. This fails, before any word is changed, if some word has more
    /// erasures than the strategy's limit on work allows.
    fn open_batch<'a>(
        &mut self,
        code: &'a Code,
        len: usize,
        mut side_info: Checked<'a>,
        flags: &'a mut Vec<bool>,
    ) -> Result<Batch<'a>, Error> {
        if let SideInfo::Erasures(_) | SideInfo::ErasureFlags(_) = side_info {
            // Flags that mark nothing would keep the batch out of the vector lanes.
            let flags = as_flags(side_info, len, flags);
            side_info =
                if flags.contains(&true) { SideInfo::ErasureFlags(flags) } else { SideInfo::None };
        }
        let batch = Batch { code, count: len / code.n(), side_info };
        if self.definition().limit_erasures.is_some() {
            (0..batch.count).try_for_each(|word| self.check_erasures(batch.side_info(word)))?;
        }
        Ok(batch)
    }

    /// Divides the words into shares and runs `work` on each, with a worker for each thread. For a
    /// fast strategy, every share but the last has a multiple of `unit` words. Every result starts
    /// as `Err(PastRadius)`, for `work` to overwrite. This fails only if the batch is interrupted.
    fn drive<T: Clone + Send>(
        &mut self,
        batch: Batch,
        words: SymbolsMut,
        unit: usize,
        work: &(dyn Fn(&mut Self, Share<T>) + Sync),
    ) -> Result<Vec<Result<T, Refusal>>, Error> {
        let n = batch.code.n();
        let is_too_large_to_share = self.kind == DecoderKind::Matrix
            && batch.code.parent_length() > MAX_SHARED_MATRIX_LENGTH;
        let each = if is_too_large_to_share {
            batch.count.max(1)
        } else if self.definition().is_slow {
            1
        } else {
            shares::words_each(batch.count, n).next_multiple_of(unit)
        };
        let mut results = vec![Err(Refusal::PastRadius); batch.count];
        let mut words = both!(words, words => words.chunks_mut(each * n));
        let shares = results.chunks_mut(each).enumerate().map(|(index, results)| {
            let words = both!(&mut words, words => words.next().expect("each share has words"));
            Share { first: index * each, words, results }
        });
        let another = self.twins();
        shares::run(shares, Some(self), another, |worker, share| {
            if !worker.stop.is_set() {
                work(worker, share);
            }
        });
        self.candidates.clear();
        if self.stop.is_set() { Err(Error::Interrupted) } else { Ok(results) }
    }

    /// Applies `step` to each word of a share whose result is still a refusal, and stores the new
    /// result. The words that the vector lanes have corrected are thus skipped.
    fn for_each_open_word<T>(
        &mut self,
        batch: Batch,
        Share { first, mut words, results }: Share<T>,
        step: fn(&mut Self, SymbolsMut, Checked) -> Result<T, Refusal>,
    ) {
        let n = batch.code.n();
        for (index, result) in results.iter_mut().enumerate() {
            if result.is_err() && !self.stop.is_set() {
                let word = both!(&mut words, words => &mut words[index * n..][..n]);
                *result = step(self, word, batch.side_info(first + index));
            }
        }
    }

    /// The tables for decoding with one word in each vector lane, if that suits the batch.
    fn lane_route<'a>(&self, batch: Batch<'a>) -> Option<LaneRoute<'a, u8>> {
        let is_plain = self.strategy() == Strategy::HARD
            && self.kind == DecoderKind::Fast
            && matches!(batch.side_info, SideInfo::None);
        let Width::Narrow(engine) = &batch.code.0.engine else { return None };
        let shape = BatchShape { words: batch.count, has_erasures: false, cut: batch.code.cut() };
        is_plain.then(|| engine.lane_route(shape))?
    }

    /// Corrects the words of a share with one word in each vector lane. Returns the number of words
    /// that were corrected or proven to be past the radius.
    fn correct_in_lanes(&mut self, route: LaneRoute<u8>, share: &mut Share<Outcome>) -> usize {
        let block = LANES * self.code.n();
        let lanes = self.lanes.get_or_insert_with(|| LaneDecoder::new(route));
        let mut settled = 0;
        for (index, results) in share.results.chunks_mut(LANES).enumerate() {
            let counts = &mut [None; LANES][..results.len()];
            either!(&mut share.words, words => {
                let end = words.len().min((index + 1) * block);
                lanes.correct(route, &mut words[index * block..end], counts);
            });
            for (result, count) in results.iter_mut().zip(counts) {
                if let Some(count) = *count {
                    *result = Ok(Outcome::new(count, 1, Certainty::Proven));
                }
                settled += usize::from(count.is_some() || route.is_final);
            }
        }
        settled
    }
}
