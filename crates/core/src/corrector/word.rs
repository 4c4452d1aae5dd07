//! One received word as a strategy sees it, with the tools that every strategy may use.

use alloc::{vec, vec::Vec};

use agcodes_gf::{kernels::Element, runs::convert};

use super::{
    Correction, EngineElement, Erasures, Lead, ParentWord, candidates::Candidates,
    parent::AnyParentSpace,
};
use crate::{Code, engine::Width, engine::either, symbols::Symbols};

/// What the caller wants of a search, besides a codeword.
#[derive(Clone, Copy, Debug, Default)]
pub struct Query<'a> {
    /// Whether the caller wants further candidates even when the first is proven best. A caller with
    /// a checksum does, since the best codeword need not be the one that was sent.
    pub wants_all: bool,
    /// The positions in the order in which they were sent, if that is not their order in the word.
    /// Positions that it lacks were not sent, and are right.
    pub order: Option<&'a [u32]>,
}

/// The buffers behind a [`Word`].
pub(super) struct WordSpace {
    pub parent: AnyParentSpace,
    /// The erasures of a trial, and the corrections that the hard decoder finds for it.
    pub trial_erasures: Erasures,
    pub trial_result: Candidates,
}

/// A received word that has passed the checks. A strategy reads it, and offers codewords for it.
///
/// All positions here are the code's own, from 0 to n − 1.
pub(crate) struct Word<'a> {
    pub code: &'a Code,
    /// The erased positions: distinct, and ascending.
    pub erasures: &'a [usize],
    pub query: Query<'a>,
    pub(super) symbols: Symbols<'a>,
    pub(super) space: &'a mut WordSpace,
    pub(super) candidates: &'a mut Candidates,
}

impl Word<'_> {
    /// A copy of the hard decisions.
    pub fn symbols(&self) -> Vec<u16> {
        let mut copy = vec![0; self.code.n()];
        either!(self.symbols, symbols => convert(symbols, &mut copy));
        copy
    }

    /// Runs the hard decoder on the word as it is. If a codeword lies within the radius, this offers
    /// it as proven and returns true. Call it before offering anything else.
    #[inline]
    pub fn offer_within_radius(&mut self) -> bool {
        either!(&mut self.space.parent, space => {
            let mut word = space.load(self.code, self.symbols, self.erasures, self.candidates);
            let is_found = word.decode_within_radius();
            if is_found {
                word.offer_errors();
                word.declare(Lead::Proven);
            }
            is_found
        })
    }

    /// Runs the hard decoder on a *trial*: any n elements of the field, with the word's erasures and
    /// the `further_erasures`. If that succeeds, the trial becomes the codeword and this returns true.
    /// It offers nothing.
    pub fn decode_trial(&mut self, trial: &mut [u16], further_erasures: &[usize]) -> bool {
        let WordSpace { parent, trial_erasures, trial_result } = self.space;
        trial_erasures.set(&[self.erasures, further_erasures]);
        trial_result.clear();
        self.candidates.trials += 1;
        either!(parent, space => {
            let symbols = Width::Wide(&*trial);
            let mut word = space.load(self.code, symbols, trial_erasures.as_slice(), trial_result);
            if word.decode_within_radius() {
                word.offer_errors();
            }
        });
        let Some(corrections) = trial_result.get(0) else { return false };
        corrections.iter().for_each(|change| trial[change.position] = change.symbol);
        true
    }

    /// Offers a codeword as the next candidate. Offer the best first, and each codeword once.
    pub fn offer(&mut self, codeword: &[u16]) {
        let field = self.code.field();
        either!(self.symbols, symbols => {
            let pairs = symbols.iter().map(|received| received.get()).zip(codeword).enumerate();
            let changed = pairs.filter(|&(_, (received, &symbol))| received != symbol);
            self.candidates.push(changed.map(|(position, (received, &symbol))| Correction {
                position,
                error: field.sub(received, symbol),
                symbol,
            }));
        });
    }

    /// Records how the first candidate compares with all other codewords. A strategy need not call
    /// this, as the corrector itself proves whatever the code's distance proves.
    pub fn declare(&mut self, lead: Lead) {
        self.candidates.lead = lead;
    }

    /// The word in the parent code's positions, for a strategy that uses the code's own tables.
    pub fn in_parent<E: EngineElement>(&mut self) -> ParentWord<'_, E> {
        E::space(&mut self.space.parent).load(
            self.code,
            self.symbols,
            self.erasures,
            self.candidates,
        )
    }
}
