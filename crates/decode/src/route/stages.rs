//! Runs the stages for a code on a curve, in the order of the [picture](super), and decides when
//! each is worth its cost.

use alloc::vec::Vec;

use agcodes_gf::{
    kernels::{Buffer, Element},
    sorting,
};

use super::{Route, RouteReport};
use crate::{
    Errors, Task,
    blocks::{
        banded::{Banded, Halt},
        symmetric::{Lowest, Symmetric},
    },
    erasures::ErasureBasis,
    plan::Plan,
    syndrome_sequences::SyndromeSequences,
    values::{Fit, Values, filling::Filling, formula},
    voting::Voting,
};

/// If a locator has at most this many zeros whose error values are unknown, solving a linear system
/// for those values is faster than evaluating Forney's formula or another locator.
const FEW_ZEROS: usize = 8;

/// A stage's conclusion about a word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// The error has been found. It reproduces every syndrome, and the task allows its weight.
    Found,
    /// It is proven that no error that the task allows has the word's syndromes.
    Refused,
    /// The stage has neither found an error nor ruled one out. If it was the last stage that the
    /// code needs, the `Router` refuses the word.
    Open,
}

impl Verdict {
    fn or_else(self, next_stage: impl FnOnce() -> Self) -> Self {
        if self == Self::Open { next_stage() } else { self }
    }
}

/// The inputs and outputs that all stages share while one word is decoded.
pub(super) struct CurrentWord<'a, E> {
    pub plan: &'a Plan<E>,
    pub task: Task<'a, E>,
    pub errors: &'a mut Errors<E>,
    pub report: &'a mut RouteReport,
}

/// The work space of all stages for a code on a curve.
pub(super) struct Stages<E> {
    sequences: SyndromeSequences<E>,
    symmetric: Option<Symmetric<E>>,
    basis: ErasureBasis<E>,
    banded: Banded<E>,
    /// Whether the banded elimination is skipped, because voting alone is faster on this code.
    skips_blocks: bool,
    voting: Voting<E>,
    values: Values<E>,
    /// Work space for a copy of one of the voting decoder's locators.
    locator: Buffer<E>,
    /// All classes, which are sorted by their locators' degrees when those are tried in turn.
    classes: Vec<usize>,
}

/// The highest rank, and so the most errors, that the symmetric elimination may reach. It is at
/// most the radius.
///
/// For t errors it takes t³/6 products and the banded elimination takes 2·a·t², which are equal at
/// t = 12·a. The symmetric elimination has less overhead per row, so it stays faster up to about
/// 14·a rows, and for longer where wide vectors make products cheap. If the radius is above that
/// limit, it gets only a quarter of the limit. It then still settles words with few errors, and
/// wastes little time on the others.
fn most_symmetric_rows<E: Element>(plan: &Plan<E>) -> usize {
    let a = plan.multiplicity();
    let kernels = &plan.kernels;
    let while_cheap = match kernels.field().characteristic() {
        2 => (8 * kernels.width() / size_of::<E>()).max(16),
        _ => kernels.width().max(16),
    };
    let most = while_cheap.max(14 * a);
    if plan.radius <= most { plan.radius } else { most / 4 }
}

/// Whether the voting decoder works through the known syndromes faster than the banded elimination.
///
/// Voting takes a dot product for each locator and each column in which its row is known, and a
/// block of the elimination costs as much as nine dot products. On the line, where a = 1, every
/// block is a single row, so the elimination is never faster.
fn is_too_small_for_blocks<E: Element>(plan: &Plan<E>) -> bool {
    let a = plan.multiplicity();
    let module = &plan.checks.module;
    let columns =
        |&degree: &usize| module.lengths_below(plan.known.saturating_sub(degree)).sum::<usize>();
    let dot_products: usize = plan.ring.apery.iter().map(columns).sum();
    let is_short = plan.known <= 4 * plan.kernels.width().max(16);
    a == 1 || is_short && dot_products <= 9 * (plan.radius / a.min(8) + 2 * a)
}

impl<E: Element> Stages<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let sequences = SyndromeSequences::new(plan);
        Self {
            symmetric: (plan.symmetry.as_ref()).map(|symmetry| {
                Symmetric::new(plan, symmetry, &sequences, most_symmetric_rows(plan))
            }),
            sequences,
            basis: ErasureBasis::new(plan),
            banded: Banded::new(plan),
            skips_blocks: is_too_small_for_blocks(plan),
            voting: Voting::new(plan),
            values: Values::new(plan),
            locator: Buffer::new(plan.end + plan.multiplicity() + 1),
            classes: (0..plan.multiplicity()).collect(),
        }
    }

    /// Runs the stages in turn, until one of them finds the error or proves that there is none.
    /// Returns `Open` if voting, which is the last of them, does neither.
    pub fn decode(&mut self, word: &mut CurrentWord<E>) -> Verdict {
        let CurrentWord { plan, task, .. } = *word;
        word.report.route = Route::Clean;
        if self.values.is_codeword(plan, task.word, &mut self.sequences.syndromes) {
            return Verdict::Found;
        }
        if task.max_errors == 0 && Filling::<E>::has_room_for(task.erasures.len()) {
            word.report.route = Route::Erasures;
            self.values.take_erasures_as_zeros(task.erasures);
            let fit = self.values.verify(plan, task, &self.sequences.syndromes, word.errors);
            return if fit == Fit::Answer { Verdict::Found } else { Verdict::Refused };
        }
        self.sequences.start(plan);
        (self.eliminate_symmetric(word))
            .or_else(|| self.eliminate_banded(word))
            .or_else(|| self.vote(word))
    }

    /// Runs the symmetric elimination, if the code has one and nothing is erased, and looks for the
    /// error at the zeros of its locator.
    fn eliminate_symmetric(&mut self, word: &mut CurrentWord<E>) -> Verdict {
        let CurrentWord { plan, task, .. } = *word;
        word.report.route = Route::Symmetric;
        let Some(symmetric) = self.symmetric.as_mut().filter(|_| task.erasures.is_empty()) else {
            return Verdict::Open;
        };
        let most_rows = symmetric.most_rows();
        let is_row_limited = most_rows < task.max_errors;
        let Lowest { locator, rank, covers_all_pivots } =
            symmetric.eliminate(plan, &mut self.sequences);
        if rank > task.max_errors {
            return Verdict::Refused;
        }
        // If the rows ran out before a dependent one was found, the word may have more errors than
        // this stage can locate.
        if is_row_limited && rank == most_rows {
            return Verdict::Open;
        }
        let is_forced = rank == task.max_errors && covers_all_pivots;
        try_lowest(
            word,
            &mut self.values,
            &mut self.sequences,
            TrialLocator { locator, rank, is_forced },
        )
    }

    /// Runs the banded elimination, unless the code skips it, and looks for the error at the zeros
    /// of its lowest locator. If the verdict is `Open`, the voting decoder is left ready to go on.
    fn eliminate_banded(&mut self, word: &mut CurrentWord<E>) -> Verdict {
        let CurrentWord { plan, task, .. } = *word;
        word.report.route = Route::Banded;
        self.basis.interpolate(plan, task.erasures);
        if self.skips_blocks {
            return self.start_voting_afresh(word);
        }
        let Self { sequences, basis, banded, voting, values, .. } = self;
        banded.start(plan, sequences, basis);
        let mut stop = banded.share_long_rows(plan, task.max_errors, &mut word.report.forks);
        for finished in 0..plan.multiplicity() {
            match stop.take().unwrap_or_else(|| banded.next_locator(plan, task.max_errors)) {
                Halt::AtLocator => {}
                Halt::TooManyErrors => return Verdict::Refused,
                Halt::OutOfSpace => return self.start_voting_afresh(word),
            }
            // Only the lowest locator is tried. If its row has no known entry in a free column,
            // nothing has tested it, and it could be true only by luck. It is then skipped, unless
            // the rank has reached `max_errors` and so allows no further pivot.
            let rank = banded.rank();
            let is_full = rank >= task.max_errors;
            if finished == 0 && (is_full || banded.last_row_was_tested(plan)) {
                let is_forced = rank == task.max_errors && banded.last_row_covers_all_pivots(plan);
                let lowest =
                    TrialLocator { locator: banded.last_locator(plan, basis), rank, is_forced };
                match try_lowest(word, values, sequences, lowest) {
                    Verdict::Open => {}
                    verdict => return verdict,
                }
            }
        }
        banded.hand_over(plan, basis, voting);
        sequences.start_voting(plan);
        Verdict::Open
    }

    /// Prepares the voting decoder to start without the work of any elimination. Its first locators
    /// are the basis of the functions that vanish on the erasures.
    fn start_voting_afresh(&mut self, word: &mut CurrentWord<E>) -> Verdict {
        word.report.voted_afresh = true;
        self.voting.start(word.plan, &self.basis);
        self.sequences.start_voting(word.plan);
        Verdict::Open
    }

    /// Runs the voting decoder until a locator gives the error. If none does, the verdict is `Open`
    /// and never `Refused`, as the matrix decoder may still correct the word.
    ///
    /// The lowest locator is nearly always true long before the step that guarantees it. So it is
    /// tried whenever it has changed and then stayed the same for a step. A try evaluates it at all
    /// points, so tries are at least max(a, 8) steps apart.
    fn vote(&mut self, word: &mut CurrentWord<E>) -> Verdict {
        let CurrentWord { plan, task, .. } = *word;
        word.report.route = Route::Voting;
        let end = plan.last_step(task.budget());
        let mut first = plan.known;
        let mut next_try = plan.known + 2;
        let mut is_untried = true;
        if word.report.voted_afresh {
            // Steps below the lowest locator's degree test no locator, so they can be skipped as
            // long as their syndromes are known.
            first = self.basis.degrees()[self.basis.lowest()].min(plan.known);
            next_try = plan.known - 1;
        }
        for r in first..end {
            let Some(step) = self.voting.step(plan, &mut self.sequences, r, task.max_errors) else {
                return Verdict::Open;
            };
            word.report.votes += usize::from(step.was_voted);
            word.report.computed_ahead += step.computed_ahead;
            word.report.voting_forks += step.forks;
            is_untried |= !step.lowest_held;
            let lowest = self.voting.lowest();
            let degree = self.voting.degrees()[lowest];
            let is_ready = plan.formula.is_none() || has_formula(plan, &self.sequences, degree);
            if is_untried && step.lowest_held && r >= next_try && is_ready {
                let locator = self.voting.locator(lowest, &mut self.locator);
                let lowest = TrialLocator { locator, rank: self.voting.errors(), is_forced: false };
                if try_lowest(word, &mut self.values, &mut self.sequences, lowest) == Verdict::Found
                {
                    return Verdict::Found;
                }
                is_untried = false;
                next_try = r + plan.multiplicity().max(8);
            }
        }
        self.try_all_locators(word)
    }

    /// Looks for the error among the common zeros of the locators, lowest first. After the last
    /// step all of them are true, if the word is within the radius.
    fn try_all_locators(&mut self, word: &mut CurrentWord<E>) -> Verdict {
        let CurrentWord { plan, task, ref mut errors, .. } = *word;
        let Self { sequences, voting, values, classes, .. } = self;
        let most_unsolved = task.budget();
        sorting::sort_indices(classes, voting.degrees());
        errors.clear();
        for (index, &class) in classes.iter().enumerate() {
            let locator = voting.locator(class, &mut self.locator);
            if index > 0 {
                values.keep_common_zeros(plan, locator);
            } else {
                values.find_zeros(plan, locator);
                if values.unsolved() < voting.errors() + task.erasures.len() {
                    return Verdict::Open;
                }
            }
            values.apply_formula(plan, sequences, locator, errors);
            if values.unsolved() <= FEW_ZEROS.min(most_unsolved) {
                break;
            }
        }
        let is_found = values.unsolved() <= most_unsolved
            && values.verify(plan, task, &sequences.syndromes, errors) == Fit::Answer;
        if is_found { Verdict::Found } else { Verdict::Open }
    }
}

/// The lowest locator of some stage, to be tried on the word.
struct TrialLocator<'a, E> {
    /// The locator's coefficients by degree.
    locator: &'a [E],
    /// The number of pivots that the stage has found. The word has at least this many errors
    /// outside the erasures.
    rank: usize,
    /// Whether the locator must vanish at all errors if the word is within the radius, so that its
    /// failure refuses the word. This holds if the rank allows no further pivot, and the locator's
    /// row is known to be 0 in the columns of all pivots found.
    is_forced: bool,
}

/// Whether the code has a formula for the error values, and enough syndromes are known to use it on
/// a locator of `degree`.
fn has_formula<E: Element>(
    plan: &Plan<E>,
    sequences: &SyndromeSequences<E>,
    degree: usize,
) -> bool {
    plan.formula.is_some() && formula::has_syndromes_for(plan, sequences, degree)
}

/// The most zeros of a locator of `degree` whose error values are worth finding by a linear system.
/// Zeros whose values Forney's formula has given do not count.
fn most_to_fill<E: Element>(
    plan: &Plan<E>,
    sequences: &SyndromeSequences<E>,
    degree: usize,
) -> usize {
    match plan.formula {
        None => usize::MAX,
        // The formula leaves the multiple zeros unsolved. If they are many, further locators remove
        // some of them for less work than a large system takes.
        Some(_) if has_formula(plan, sequences, degree) => 16 * plan.multiplicity() + 32,
        // The formula lacks some syndromes, and voting finds them for less work than a large system
        // takes.
        Some(_) => 32 * plan.multiplicity(),
    }
}

/// Looks for the error at the zeros of one locator. A failure refuses the word only if the locator
/// `is_forced`, and otherwise leaves it open.
fn try_lowest<E: Element>(
    word: &mut CurrentWord<E>,
    values: &mut Values<E>,
    sequences: &mut SyndromeSequences<E>,
    TrialLocator { locator, rank, is_forced }: TrialLocator<E>,
) -> Verdict {
    let CurrentWord { plan, task, ref mut errors, .. } = *word;
    let affordable = most_to_fill(plan, sequences, locator.len() - 1);
    if rank + task.erasures.len() > affordable && !has_formula(plan, sequences, locator.len() - 1) {
        return Verdict::Open;
    }
    values.find_zeros(plan, locator);
    // A true locator has a zero at each proven error and at each erasure.
    if values.unsolved() < rank + task.erasures.len() {
        return if is_forced { Verdict::Refused } else { Verdict::Open };
    }
    errors.clear();
    if values.unsolved() > FEW_ZEROS.min(task.budget()) {
        values.apply_formula(plan, sequences, locator, errors);
    }
    // With at most `budget` unsolved zeros, the syndromes determine the error values there. With a
    // few more they usually still do. Trying that tentatively saves a code of a high rate the votes
    // that its formula would need. But a solution that is too heavy then proves nothing, as there
    // may be another.
    let is_decisive = values.unsolved() <= task.budget();
    if values.unsolved() > affordable
        || !is_decisive && values.unsolved() > Filling::most_tentative(plan)
    {
        return Verdict::Open;
    }
    match values.verify(plan, task, &sequences.syndromes, errors) {
        Fit::Answer => Verdict::Found,
        Fit::Nothing if is_forced => Verdict::Refused,
        Fit::TooHeavy if is_forced && is_decisive => Verdict::Refused,
        _ => Verdict::Open,
    }
}
