//! Computes most of a long word's discrepancies ahead, for a *round* of steps at a time and on two
//! threads.
//!
//! In a long run of votes the locators hardly change, and nearly all the time goes to their
//! discrepancies. At step r, the coefficient p degrees below a locator's leading one multiplies the
//! entry whose degrees add up to r − p. So in a round of B steps, only the first B coefficients
//! multiply entries that the round itself votes on. They are the locator's *head*, and the rest is
//! its *tail*:
//!
//! ```text
//!   locator    [ head │ tail ■ ■ ■ ■ ■ ■ ■ ■ ■ ■ ■ ■ ]
//!   entries      new  │ known when the round begins
//! ```
//!
//! The tail's part in all B discrepancies is therefore one matrix product, computed when the round
//! begins. That is faster than B dot products on any back end that multiplies a vector by a
//! constant faster than by another vector. It also lets half of the locators go to another thread.
//! Each step then adds the head's part. If a locator changes, its sums are discarded, and it uses
//! whole dot products for the rest of the round.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{Buffer, Element, Kernels, Left, Right, Target};
use agcodes_threads::{self as threads, Job, Pending};

use crate::{plan::Plan, syndrome_sequences::SyndromeSequences};

/// The number of consecutive voting steps in a round, for which sums are computed together. It is
/// also the number of a locator's highest coefficients, its head, that those sums leave out. It is
/// a multiple of every vector width.
pub const ROUND: usize = 128;
/// The number of voting steps until the locators are examined again, if none qualifies for
/// computing ahead. It is small, so that a locator that stops changing is noticed soon.
const WATCH: usize = 32;

/// A locator's coefficients by falling degree.
type Coefficients<'a, E> = &'a [E];

/// The parts of the discrepancies that were computed ahead for the current round, which is a run of
/// consecutive voting steps, and the statistics that decide which to compute for the next.
pub struct Ahead<E> {
    /// The current round is the run of voting steps `first..end`.
    first: usize,
    end: usize,
    classes: Vec<Steadiness>,
    /// For each class, [`ROUND`] sums, one for each step from `first` on. Each is the part of that
    /// step's discrepancy that comes from the locator's tail, which is all but its `ROUND` highest
    /// coefficients.
    sums: Buffer<E>,
    terms: Terms<E>,
    /// The job for the second thread, kept between rounds so that its buffers are reused.
    other_half: Option<OtherHalf<E>>,
}

/// What has happened to one class's locator in the current round of voting steps.
#[derive(Clone, Copy, Default)]
struct Steadiness {
    /// The number of steps of the current round at which the locator's discrepancy was needed.
    active_steps: usize,
    has_changed: bool,
    /// Whether the locator's row of `Ahead::sums` is valid.
    has_sums: bool,
}

impl<E: Element> Ahead<E> {
    /// Returns `None` if the code's locators are too short for computing ahead to be worth it.
    pub fn new(plan: &Plan<E>) -> Option<Self> {
        (plan.radius + plan.ring.genus() >= 4 * ROUND).then(|| Self {
            first: 0,
            end: 0,
            classes: vec![Steadiness::default(); plan.multiplicity()],
            sums: Buffer::new(plan.multiplicity() * ROUND),
            terms: Terms::new(plan),
            other_half: None,
        })
    }

    /// Discards the state of the previous word.
    pub fn reset(&mut self) {
        (self.first, self.end) = (0, 0);
        self.classes.fill(Steadiness::default());
    }

    /// Notes that the discrepancy of the locator of `class` is needed at step r. Returns the part
    /// of it that comes from all but the locator's `ROUND` highest coefficients, if that was
    /// computed ahead.
    #[inline]
    pub fn tail_sum(&mut self, class: usize, r: usize) -> Option<E> {
        self.classes[class].active_steps += 1;
        self.classes[class].has_sums.then(|| self.sums[class * ROUND + r - self.first])
    }

    /// Notes that the locator of `class` has changed, so that its sums are no longer valid.
    #[inline]
    pub fn invalidate(&mut self, class: usize) {
        self.classes[class].has_changed = true;
        self.classes[class].has_sums = false;
    }

    /// Begins a new round of voting steps at step r, if the current one is over. It then computes
    /// the tails' sums of the long locators that were often active in the last round and did not
    /// change. `locator` gives each class's coefficients. Returns the number of jobs started for
    /// another thread, which is 0 or 1.
    pub fn start_round_if_due<'a>(
        &mut self,
        sequences: &SyndromeSequences<E>,
        r: usize,
        locator: impl Fn(usize) -> Coefficients<'a, E>,
    ) -> usize {
        if r < self.end {
            return 0;
        }
        // A locator is steady if it did not change in the last round, and was active in over half
        // of its steps.
        let fewest_active_steps = (self.end - self.first) / 2 + 1;
        for (index, class) in self.classes.iter_mut().enumerate() {
            let is_steady = !class.has_changed && class.active_steps >= fewest_active_steps;
            let has_sums = is_steady && locator(index).len() > 2 * ROUND;
            *class = Steadiness { has_sums, ..Steadiness::default() };
        }
        let mut steady = (0..self.classes.len()).filter(|&class| self.classes[class].has_sums);
        let count = steady.clone().count();
        self.first = r;
        self.end = r + if count == 0 { WATCH } else { ROUND };

        let pending =
            (count >= OtherHalf::<E>::FEWEST_LOCATORS && threads::has_spare()).then(|| {
                let mut job = self.other_half.take().unwrap_or_else(|| OtherHalf::new(&self.terms));
                let half = steady.by_ref().take(count / 2).map(|class| (class, locator(class)));
                job.load(sequences, r, half);
                Pending::start(job)
            });
        let table = SequenceTable {
            entries: sequences.table(),
            stride: sequences.stride(),
            at: sequences.index_of(r),
        };
        for class in steady {
            self.terms.sum_tail(locator(class), table, &mut self.sums[class * ROUND..]);
        }
        let Some(job) = pending.map(Pending::wait) else { return 0 };
        for (&(class, _), sums) in job.locators.iter().zip(job.sums.chunks(ROUND)) {
            self.sums[class * ROUND..][..ROUND].copy_from_slice(sums);
        }
        self.other_half = Some(job);
        1
    }
}

/// A view of the syndrome sequences for one round, which is a run of `ROUND` consecutive voting
/// steps. Row i of `entries` starts at i·`stride`, and holds the sequence T_i of class i, or a part
/// of it, by rising sum of degrees. Within each row, `at` is the index for the sum r, where r is
/// the round's first step. Only the entries before `at` are read.
#[derive(Clone, Copy)]
struct SequenceTable<'a, E> {
    entries: &'a [E],
    stride: usize,
    at: usize,
}

/// Work space for the terms of one locator's tail, which is all but its `ROUND` highest
/// coefficients. It holds the nonzero coefficients, and for each the offset of the run of sequence
/// entries that it multiplies.
#[derive(Clone)]
struct Terms<E> {
    kernels: Kernels<E>,
    a: usize,
    coefficients: Vec<E>,
    offsets: Vec<u32>,
}

impl<E: Element> Terms<E> {
    fn new(plan: &Plan<E>) -> Self {
        let longest = plan.end + plan.multiplicity() + 1;
        Self {
            kernels: plan.kernels.clone(),
            a: plan.multiplicity(),
            coefficients: vec![E::ZERO; longest],
            offsets: vec![0; longest],
        }
    }

    /// Writes to `sums` one value for each of the round's `ROUND` steps: the part of that step's
    /// discrepancy that comes from all but the locator's `ROUND` highest coefficients.
    fn sum_tail(&mut self, locator: Coefficients<E>, table: SequenceTable<E>, sums: &mut [E]) {
        let mut count = 0;
        let mut class = (locator.len() - 1 - ROUND) % self.a;
        for (depth, &coefficient) in locator.iter().enumerate().skip(ROUND) {
            // Most coefficients are 0 in the locators of a burst. To skip them without a branch,
            // every term is written, and `count` moves past it only if it is not 0.
            self.coefficients[count] = coefficient;
            self.offsets[count] = (class * table.stride + table.at - depth) as u32;
            count += usize::from(coefficient != E::ZERO);
            class = class.checked_sub(1).unwrap_or(self.a - 1);
        }
        self.kernels.multiply(
            Target::new(sums, 0, 1, ROUND),
            Left::by_rows(&self.coefficients, 0),
            Right::new(table.entries, &self.offsets[..count]),
        );
    }
}

/// The job that computes one round's sums ahead for half of the locators that need them, so that
/// another thread can do it. It owns a copy of those locators, and of the sequence entries that
/// their tails multiply.
struct OtherHalf<E> {
    terms: Terms<E>,
    /// The class and the length of each locator.
    locators: Vec<(usize, usize)>,
    /// The locators' coefficients, one locator after another.
    coefficients: Vec<E>,
    /// For each syndrome sequence, the `behind` entries just before that of the round's first step.
    entries: Vec<E>,
    behind: usize,
    sums: Vec<E>,
}

impl<E: Element> OtherHalf<E> {
    /// Half of the locators go to another thread only if at least this many have their sums
    /// computed ahead. With fewer, half of the work takes less time than waking that thread.
    const FEWEST_LOCATORS: usize = 8;

    fn new(terms: &Terms<E>) -> Self {
        Self {
            terms: terms.clone(),
            locators: Vec::new(),
            coefficients: Vec::new(),
            entries: Vec::new(),
            behind: 0,
            sums: Vec::new(),
        }
    }

    /// Copies in the `locators`, and the sequence entries that their tails multiply in the `ROUND`
    /// steps from step r on.
    fn load<'a>(
        &mut self,
        sequences: &SyndromeSequences<E>,
        r: usize,
        locators: impl Iterator<Item = (usize, Coefficients<'a, E>)>,
    ) {
        self.locators.clear();
        self.coefficients.clear();
        for (class, locator) in locators {
            self.locators.push((class, locator.len()));
            self.coefficients.extend_from_slice(locator);
        }
        self.behind = self.locators.iter().map(|&(_, len)| len - 1).max().unwrap_or(0);
        self.entries.clear();
        for row in sequences.table().chunks(sequences.stride()).take(self.terms.a) {
            self.entries
                .extend_from_slice(&row[sequences.index_of(r) - self.behind..][..self.behind]);
        }
        self.sums.resize(self.locators.len() * ROUND, E::ZERO);
    }
}

impl<E: Element> Job for OtherHalf<E> {
    fn run(&mut self) {
        let table = SequenceTable { entries: &self.entries, stride: self.behind, at: self.behind };
        let mut coefficients = &self.coefficients[..];
        for (&(_, len), sums) in self.locators.iter().zip(self.sums.chunks_mut(ROUND)) {
            let (locator, rest) = coefficients.split_at(len);
            self.terms.sum_tail(locator, table, sums);
            coefficients = rest;
        }
    }
}
