//! The matrix decoder: Feng and Rao's majority voting on any chain of codes, after
//! Munuera and Olaya-León, *An introduction to Algebraic Geometry codes*, §6.
//!
//! The decoder keeps a word u that has the same known syndromes as the error. At first u is the
//! received word. Each step of the chain has a coset representative: a word of the current code
//! that is not in the next one. Finding the next syndrome is the same as finding the multiple of
//! that representative to subtract from u. So no product ever has to be rewritten in the basis, and
//! the chain may change its rows and columns from one segment to the next. At the chain's end u is
//! the error.
//!
//! Unless a trace is wanted, the decoder stops early when the zeros of the first row without a
//! discrepancy hold an error that explains all the syndromes.

mod elimination;
mod record;

use alloc::{vec, vec::Vec};

use agcodes_codes::{Chain, Role, Scratch};
use agcodes_gf::{
    kernels::{Buffer, Element, Kernels, is_zero},
    linear::Solver,
};
use elimination::{Elimination, Vectors};
use record::Recorder;

use crate::{Errors, Task, Trace, majority::Majority};

/// Work space for the matrix decoder.
pub struct MatrixDecoder<E> {
    elimination: Elimination<E>,
    /// The row and column vectors of each segment of the chain.
    vectors: Vec<Vectors<E>>,
    /// The received word, in the working form.
    received: Buffer<E>,
    /// The word u, which has the error's known syndromes. It starts as the received word, and is
    /// the error at the chain's end. Until then it is in the working form.
    word: Buffer<E>,
    /// The current step's coset representative: a word that is in the chain's code before the step,
    /// and not in the smaller code after it. Subtracting a multiple of it from `word` changes this
    /// step's syndrome, and no earlier one.
    representative: Buffer<E>,
    /// The current step's check: the parity check that the chain's code satisfies after the step,
    /// and not before it. It is computed only for a known syndrome or for a trace.
    check: Buffer<E>,
    syndromes: Vec<E>,
    pairs: Vec<(usize, usize)>,
    zeros: Vec<usize>,
    solver: Solver<E>,
    scratch: Scratch<E>,
}

impl<E: Element> MatrixDecoder<E> {
    /// The longest code for this decoder, which holds up to three n × n tables.
    pub const MAX_LENGTH: usize = 1 << 13;

    pub fn new(code: &dyn Chain<E>) -> Self {
        let n = code.length();
        Self {
            elimination: Elimination::default(),
            vectors: code.segments().iter().map(|_| Vectors::default()).collect(),
            received: Buffer::new(n),
            word: Buffer::new(n),
            representative: Buffer::new(n),
            check: Buffer::new(n),
            syndromes: vec![E::ZERO; n - code.dimension()],
            pairs: Vec::new(),
            zeros: Vec::new(),
            solver: Solver::default(),
            scratch: Scratch::default(),
        }
    }

    /// Replaces `errors` by the errors in the task's word. Returns false if the word cannot be
    /// decoded.
    pub fn decode(&mut self, code: &dyn Chain<E>, task: Task<E>, errors: &mut Errors<E>) -> bool {
        code.syndromes(task.word, &mut self.syndromes, &mut self.scratch);
        errors.clear();
        is_zero(&self.syndromes) || self.vote(code, task, errors, None)
    }

    /// Decodes the task's word without stopping early, and records each vote as a round of the
    /// trace. If `truth` gives the true error, in its public form, each round also records the true
    /// value of its syndrome.
    pub fn trace(&mut self, code: &dyn Chain<E>, task: Task<E>, truth: Option<&[E]>) -> Trace {
        let kernels = code.kernels();
        code.syndromes(task.word, &mut self.syndromes, &mut self.scratch);
        let (mut recorder, mut errors) = (Recorder::new(kernels, truth), Vec::new());
        let decoded = self.vote(code, task, &mut errors, Some(&mut recorder));
        if decoded {
            let mut damaged: Vec<usize> = errors.iter().map(|error| error.0).collect();
            damaged.extend(task.erasures);
            recorder.find_locator(code, &damaged);
        }
        Trace {
            field: kernels.public_field().clone(),
            syndromes: kernels.symbols(&self.syndromes),
            rounds: recorder.rounds,
            error: decoded.then(|| self.word.iter().map(|value| value.get()).collect()),
            extras: recorder.extras,
        }
    }

    /// Walks the chain from the code down to the zero code, and writes the error to `errors`.
    /// Without a `recorder` it stops as soon as a locator gives the error. Returns false if the
    /// word cannot be decoded.
    fn vote(
        &mut self,
        code: &dyn Chain<E>,
        task: Task<E>,
        errors: &mut Errors<E>,
        mut recorder: Option<&mut Recorder<E>>,
    ) -> bool {
        let kernels = code.kernels();
        self.received.copy_from_slice(task.word);
        kernels.import(&mut self.received);
        self.word.copy_from_slice(&self.received);
        let mut votes = 0usize;
        for (number, segment) in code.segments().iter().enumerate() {
            self.elimination.restart();
            if let Some(recorder) = &mut recorder {
                recorder.restart();
            }
            for step in segment.steps() {
                segment.vector(Role::CosetRepresentative, step.index, &mut self.representative);
                if !step.needs_vote || recorder.is_some() {
                    segment.vector(Role::Check, step.index, &mut self.check);
                }
                let multiple = if step.needs_vote {
                    if !self.eliminate_known(code, task, number, step.index) {
                        if let Some(recorder) = &mut recorder {
                            recorder.halt(self, kernels, &self.vectors[number], step.index);
                        }
                        return false;
                    }
                    // An attempt to finish early solves a linear system, so it is made only before
                    // the votes 1, 2, 4, 8, ….
                    votes += 1;
                    let is_due = recorder.is_none() && votes.is_power_of_two();
                    if is_due && self.finish_early(code, task, errors) {
                        return true;
                    }
                    let winner = self.poll(code, number);
                    if let Some(recorder) = &mut recorder {
                        recorder.record(self, kernels, &self.vectors[number], step.index, winner);
                    }
                    let Some(winner) = winner else { return false };
                    self.elimination.accept(winner);
                    winner
                } else {
                    self.known_multiple(kernels)
                };
                kernels.axpy(&mut self.word, kernels.negative(multiple), &self.representative);
            }
        }
        kernels.export(&mut self.word);
        errors.clear();
        errors.extend(self.word.iter().copied().enumerate().filter(|&(_, value)| value != E::ZERO));
        task.allows(errors)
    }

    /// Reduces the part of the syndrome matrix that is known before the vote of this `step` of this
    /// `segment`. Returns false if that proves more errors than the task allows.
    fn eliminate_known(
        &mut self,
        code: &dyn Chain<E>,
        task: Task<E>,
        segment: usize,
        step: usize,
    ) -> bool {
        let kernels = code.kernels();
        let vectors = &mut self.vectors[segment];
        let segment = &*code.segments()[segment];
        segment.pairs(step, &mut self.pairs);
        self.elimination.extend(
            kernels,
            segment,
            vectors,
            &self.pairs,
            task.erasures,
            code.length(),
        );
        self.elimination.sweep(kernels, &self.word, &vectors.columns, task.max_errors)
    }

    /// The multiple of the step's coset representative to subtract from `word`, so that `word`
    /// agrees with the received word on the step's check. This replaces the vote if that check is
    /// one of the code's own, so that its syndrome is known.
    fn known_multiple(&self, kernels: &Kernels<E>) -> E {
        let syndrome = |word: &[E]| kernels.dot(word, &self.check);
        let excess = kernels.difference(syndrome(&self.word), syndrome(&self.received));
        kernels.quotient(excess, syndrome(&self.representative))
    }

    /// Holds the current step's vote on which multiple of its coset representative to subtract from
    /// `word`. Returns the multiple that over half of the candidates vote for, if there is one.
    fn poll(&mut self, code: &dyn Chain<E>, segment: usize) -> Option<E> {
        let columns = &self.vectors[segment].columns;
        self.elimination.evaluate_candidates(
            code.kernels(),
            &self.word,
            &self.representative,
            columns,
            &self.pairs,
        );
        let votes = self.elimination.rows.iter().filter_map(|row| row.vote);
        let mut majority = Majority::default();
        votes.clone().for_each(|vote| majority.add(vote, 1));
        let wins = |&value: &E| {
            2 * votes.clone().filter(|&vote| vote == value).count() > votes.clone().count()
        };
        majority.winner().filter(wins)
    }

    /// Tries the first row without a discrepancy as a locator, and solves for errors at its zeros.
    /// Returns true if they explain all syndromes and the task allows them.
    fn finish_early(&mut self, code: &dyn Chain<E>, task: Task<E>, errors: &mut Errors<E>) -> bool {
        let Some(locator) = self.elimination.rows.first() else {
            return false;
        };
        self.zeros.clear();
        self.zeros.extend((0..code.length()).filter(|&position| locator.word[position] == E::ZERO));
        let plausible =
            self.elimination.discrepancies.len() + task.erasures.len()..=self.syndromes.len();
        if !plausible.contains(&self.zeros.len()) {
            return false;
        }
        let kernels = code.kernels();
        let zeros = &self.zeros;
        let column = |index: usize, out: &mut [E]| code.check_column(zeros[index], out);
        let Some(values) = self.solver.solve(kernels, &self.syndromes, zeros.len(), column) else {
            return false;
        };
        kernels.export(values);
        let at_zeros = zeros.iter().copied().zip(values.iter().copied());
        errors.clear();
        errors.extend(at_zeros.filter(|&(_, value)| value != E::ZERO));
        task.allows(errors)
    }
}
