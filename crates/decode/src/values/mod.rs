//! Finds the error from its locators, and verifies it.
//!
//! The error lies among the zeros of any true locator. At most of these zeros a [`formula`] gives
//! the error value, which is 0 at a zero that is no error. The formula fails at *multiple* zeros,
//! where the derivative vanishes too, and on fibres that are not full. Such zeros stay *unsolved*.
//! Further locators may rule some of them out, and [`filling`] solves for the rest. If the code has
//! no formula, filling solves for all zeros.
//!
//! A locator may be false, so no error is accepted until it reproduces every syndrome.

pub mod filling;
pub mod formula;

use alloc::{vec, vec::Vec};

use agcodes_codes::{Scratch, curve::Staircase};
use agcodes_gf::kernels::{Buffer, Element};
use filling::Filling;
use formula::Evaluator;

use crate::{Errors, Task, plan::Plan, syndrome_sequences::SyndromeSequences};

/// The outcome of looking for an error on the zeros of a locator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// The error found reproduces every syndrome, and has at most the task's `max_errors` outside
    /// the erasures.
    Answer,
    /// The error found reproduces every syndrome, but has more than the task's `max_errors` outside
    /// the erasures.
    TooHeavy,
    /// No error was found on those zeros that reproduces every syndrome.
    Nothing,
}

/// Work space for turning locators into a verified error.
pub struct Values<E> {
    /// The layout of `coefficients`, which holds the current locator as a polynomial in x for each
    /// y_i.
    staircase: Staircase,
    coefficients: Vec<E>,
    /// The current locator's values at all points. `verify` reuses it for the corrected word.
    word: Buffer<E>,
    /// The positions of the zeros whose error value is not known, ascending.
    unsolved: Vec<u32>,
    evaluator: Option<Evaluator<E>>,
    /// The syndromes that remain after the errors found by the formula have been subtracted.
    unexplained: Vec<E>,
    filling: Filling<E>,
    scratch: Scratch<E>,
}

impl<E: Element> Values<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let a = plan.multiplicity();
        let checks = &plan.checks.staircase;
        let most_zeros = plan.end + a;
        let mut scratch = Scratch::default();
        plan.ring.reserve(most_zeros / a + 1, &mut scratch);
        plan.checks.module.reserve(checks.levels(), &mut scratch);
        let word = Buffer::new(plan.ring.grid.points());
        let mut unexplained = vec![E::ZERO; checks.total()];
        // The first call builds a table. Making that call here means that not even the first word
        // allocates.
        plan.checks.is_orthogonal(&word, &mut unexplained, &mut scratch);
        Self {
            staircase: Staircase::new(vec![0; a]),
            coefficients: vec![E::ZERO; plan.end + 2 * a],
            word,
            unsolved: Vec::with_capacity(most_zeros + 17),
            evaluator: plan.formula.as_ref().map(|_| Evaluator::new(plan)),
            unexplained,
            filling: Filling::new(plan),
            scratch,
        }
    }

    /// Whether `word` is a codeword. If it is not, its syndromes are written to `syndromes`.
    pub fn is_codeword(&mut self, plan: &Plan<E>, word: &[E], syndromes: &mut [E]) -> bool {
        plan.checks.is_orthogonal(word, syndromes, &mut self.scratch)
    }

    /// The number of the locator's zeros whose error value is not known yet.
    pub fn unsolved(&self) -> usize {
        self.unsolved.len()
    }

    /// Finds the zeros of `locator`, given by its coefficients by degree, and makes them the
    /// positions whose error values are unsolved. The zeros of any earlier locator are forgotten.
    pub fn find_zeros(&mut self, plan: &Plan<E>, locator: &[E]) {
        self.evaluate(plan, locator);
        // A function has no more zeros than its degree, and `list_zeros` needs room for 16 more.
        self.unsolved.resize(locator.len() + 16, 0);
        let count = plan.kernels.list_zeros(&self.word, &mut self.unsolved);
        self.unsolved.truncate(count);
    }

    /// Evaluates a further locator, and discards the unsolved zeros at which it does not vanish.
    pub fn keep_common_zeros(&mut self, plan: &Plan<E>, locator: &[E]) {
        self.evaluate(plan, locator);
        self.unsolved.retain(|&position| self.word[position as usize] == E::ZERO);
    }

    /// Writes the values of `locator` at all points to `self.word`.
    fn evaluate(&mut self, plan: &Plan<E>, locator: &[E]) {
        let ring = &plan.ring;
        self.staircase.reset(ring.lengths_below(locator.len()));
        for (range, &lowest) in self.staircase.classes().zip(&ring.apery) {
            for (power, target) in self.coefficients[range].iter_mut().enumerate() {
                *target = locator[lowest + power * ring.multiplicity()];
            }
        }
        ring.evaluate(&self.staircase, &self.coefficients, &mut self.word, &mut self.scratch);
    }

    /// Finds the error values by Forney's formula at those unsolved zeros that are simple and lie
    /// on full fibres, and appends the nonzero ones to `errors`. The other zeros stay unsolved.
    /// `locator` must vanish at all unsolved zeros. Nothing happens if the code has no formula, or
    /// if too few syndromes are known for it.
    pub fn apply_formula(
        &mut self,
        plan: &Plan<E>,
        sequences: &mut SyndromeSequences<E>,
        locator: &[E],
        errors: &mut Errors<E>,
    ) {
        if let Some((formula, evaluator)) = plan.formula.as_ref().zip(self.evaluator.as_mut())
            && formula::has_syndromes_for(plan, sequences, locator.len() - 1)
        {
            evaluator.set_locator(plan, sequences, locator);
            evaluator.solve_simple_zeros(plan, formula, &mut self.unsolved, errors);
        }
    }

    /// Makes the `erasures` the only unsolved zeros, for a word that may have no other error.
    pub fn take_erasures_as_zeros(&mut self, erasures: &[usize]) {
        self.unsolved.clear();
        self.unsolved.extend(erasures.iter().map(|&position| position as u32));
    }

    /// Solves a linear system for the error values at the zeros that are still unsolved, and adds
    /// them to those already in `errors`. Reports whether `errors` then reproduces `syndromes`,
    /// which are those of the task's word, and whether the task allows its weight.
    pub fn verify(
        &mut self,
        plan: &Plan<E>,
        task: Task<E>,
        syndromes: &[E],
        errors: &mut Errors<E>,
    ) -> Fit {
        let is_explained = if errors.is_empty() {
            self.filling.solve(&plan.checks, syndromes, &self.unsolved, errors)
        } else {
            self.word.copy_from_slice(task.word);
            plan.kernels.subtract_at(&mut self.word, errors);
            plan.checks.is_orthogonal(&self.word, &mut self.unexplained, &mut self.scratch)
                || self.filling.solve(&plan.checks, &self.unexplained, &self.unsolved, errors)
        };
        crate::task::sort_by_position(errors);
        match is_explained {
            true if task.allows(errors) => Fit::Answer,
            true => Fit::TooHeavy,
            false => Fit::Nothing,
        }
    }
}
