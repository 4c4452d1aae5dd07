//! The codewords that a strategy has found for one word, and what is known of the best.

use alloc::{borrow::ToOwned, vec::Vec};
use core::ops::Range;

use agcodes_decode::soft::{Evidence, Score};

use super::{Certainty, Correction, Outcome};

/// How the first candidate compares with all other codewords.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lead {
    /// The search has found no better codeword, but one may exist.
    #[default]
    Unknown,
    /// Every other codeword fits worse.
    Proven,
    /// The first two candidates fit equally well, so a corrector refuses to choose between them.
    Tied,
}

/// What a search has said about the candidates that it added.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Claim {
    /// The candidates are in any order, and a nearer codeword may be missing.
    #[default]
    Nothing,
    /// The candidates are in any order, but they include every codeword that is nearest the word.
    Complete,
    /// The search has put the best candidate first, and has set the lead.
    Ranked,
}

/// The candidate codewords for one word, the best first. Each is held as the corrections that turn
/// the hard decisions into it.
#[derive(Default)]
pub(super) struct Candidates {
    /// The corrections of all candidates, end to end. `parts` has each candidate's range in this
    /// list, the best candidate first.
    corrections: Vec<Correction>,
    parts: Vec<Range<usize>>,
    pub lead: Lead,
    pub claim: Claim,
    /// How often the hard decoder has run on this word.
    pub trials: usize,
}

impl Candidates {
    /// Removes all candidates, and makes room for `count` of them with `each` corrections apiece.
    pub fn reserve(&mut self, count: usize, each: usize) {
        self.clear();
        self.corrections.reserve(count * each);
        self.parts.reserve(count);
    }

    pub fn clear(&mut self) {
        self.corrections.clear();
        self.parts.clear();
        (self.lead, self.claim, self.trials) = (Lead::Unknown, Claim::Nothing, 0);
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&[Correction]> {
        self.parts.get(index).map(|part| &self.corrections[part.clone()])
    }

    /// Appends the candidate with these corrections, which ascend by position. It is dropped if it
    /// equals an earlier candidate.
    #[inline]
    pub fn push(&mut self, corrections: impl Iterator<Item = Correction>) {
        let start = self.corrections.len();
        self.corrections.extend(corrections);
        let new = &self.corrections[start..];
        if self.parts.iter().any(|part| self.corrections[part.clone()] == *new) {
            self.corrections.truncate(start);
        } else {
            self.parts.push(start..self.corrections.len());
        }
    }

    pub fn outcome(&self, index: usize) -> Outcome {
        let is_proven = index == 0 && self.lead == Lead::Proven;
        let certainty = if is_proven { Certainty::Proven } else { Certainty::Likely };
        Outcome::new(self.parts[index].len(), self.trials, certainty)
    }

    /// Overwrites `codeword` with the candidate at `index`, by applying that candidate's
    /// corrections to the hard `decisions`.
    pub fn write(&self, index: usize, decisions: &[u16], codeword: &mut Vec<u16>) {
        decisions.clone_into(codeword);
        for change in &self.corrections[self.parts[index].clone()] {
            codeword[change.position] = change.symbol;
        }
    }

    /// Accepts the search's own order of the candidates, and its verdict on the first.
    #[inline]
    pub fn declare(&mut self, lead: Lead) {
        (self.lead, self.claim) = (lead, Claim::Ranked);
    }

    /// Sorts the candidates by their numbers of errors, which are their changes outside the erased
    /// positions, and sets `lead`. Equally near candidates keep their order. There must be a
    /// candidate, and `erasures` must ascend.
    pub fn rank_by_distance(&mut self, erasures: &[usize], max_erasures: usize) {
        let is_error = |change: &&Correction| erasures.binary_search(&change.position).is_err();
        let errors =
            |part: &Range<usize>| self.corrections[part.clone()].iter().filter(is_error).count();
        for next in 1..self.parts.len() {
            let count = errors(&self.parts[next]);
            let place = self.parts[..next].partition_point(|part| errors(part) <= count);
            self.parts[place..=next].rotate_right(1);
        }
        let fewest = errors(&self.parts[0]);
        self.lead = if self.parts.get(1).map(errors) == Some(fewest) {
            Lead::Tied
        } else if self.claim == Claim::Complete || 2 * fewest + erasures.len() <= max_erasures {
            Lead::Proven
        } else {
            Lead::Unknown
        };
    }

    /// Sorts the candidates by their fit to the soft input, and sets `lead` from the soft input
    /// alone, whatever it was before. There must be a candidate. `scratch` is room for a codeword.
    pub fn rank_by(&mut self, evidence: &Evidence, scratch: &mut Vec<u16>) {
        let mut score_of = |candidates: &Self, index: usize| {
            candidates.write(index, evidence.hard_decisions(), scratch);
            evidence.score(scratch)
        };
        let mut best = score_of(self, 0);
        let mut is_tied = false;
        if self.len() > 1 {
            // A proven candidate wins whatever its penalty. Penalties are floats that are not
            // negative, so their bit patterns have the same order as their values.
            let key = |score: Score| (!score.is_proven, score.penalty.to_bits());
            let mut ranked: Vec<(Score, Range<usize>)> = Vec::new();
            for index in 0..self.len() {
                let score = score_of(self, index);
                let place = ranked.partition_point(|other| key(other.0) <= key(score));
                ranked.insert(place, (score, self.parts[index].clone()));
            }
            (best, is_tied) = (ranked[0].0, key(ranked[0].0) == key(ranked[1].0));
            self.parts = ranked.into_iter().map(|(_, part)| part).collect();
        }
        self.lead = match (is_tied, best.is_proven) {
            (true, _) => Lead::Tied,
            (false, true) => Lead::Proven,
            (false, false) => Lead::Unknown,
        };
    }
}
