//! One received word as a strategy sees it, with the tools that every strategy may use.

use alloc::{vec, vec::Vec};

use agcodes_gf::{kernels::Element, runs::convert};

use super::{
    Correction, EngineElement, Erasures, Lead, ParentWord, candidates::Candidates,
    parent::AnyParentSpace,
};
use crate::{Code, engine::Width, engine::either, symbols::Symbols};

/// A caller's options for the search on one word. A strategy for damage that depends on which
/// symbols are neighbours, as a burst does, must follow `order` to work on packets.
#[derive(Clone, Copy, Debug, Default)]
pub struct Query<'a> {
    /// Whether the caller wants further candidates even when the first is proven best. A caller
    /// with a checksum does, since the best codeword need not be the one that was sent.
    pub wants_all: bool,
    /// The word's positions in the order in which they were sent, or `None` for the order 0 to
    /// n − 1. A position that is not listed was not sent, and its symbol is known to be right.
    pub order: Option<&'a [u32]>,
}

/// The buffers behind a [`Word`].
pub(super) struct WordSpace {
    pub parent: AnyParentSpace,
    /// The erasures of the variant of the word that `decode_trial` is decoding. `trial_result`
    /// receives the hard decoder's corrections to that variant.
    pub trial_erasures: Erasures,
    pub trial_result: Candidates,
}

/// A received word that has passed the checks. A strategy reads it, and *offers* codewords for it,
/// which adds them to the candidates from which the corrector chooses.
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

    /// Runs the hard decoder on the word as it is. If a codeword lies within the radius, this adds
    /// it to the candidates, marks it as proven best, and returns true. Call it before adding any
    /// other candidate, as the mark applies to the first.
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

    /// Runs the hard decoder on a *trial*, which may be any n elements of the field. Both the
    /// word's erasures and the `further_erasures` count as erased. If decoding succeeds, this
    /// overwrites `trial` with the codeword and returns true. The codeword is not added to the
    /// word's candidates: to add it, call [`offer`](Self::offer).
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

    /// Appends a codeword to the word's candidates. The order does not matter unless the strategy
    /// calls [`declare`](Self::declare), and a repeat is ignored. Nothing checks that it is a
    /// codeword.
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

    /// Declares that the candidates were added the best first, and how the first compares with all
    /// other codewords. Only a strategy with a measure or a proof of its own needs this. Otherwise
    /// the corrector puts the nearest candidate first, refuses a tie, and proves whatever the
    /// code's distance proves.
    pub fn declare(&mut self, lead: Lead) {
        self.candidates.declare(lead);
    }

    /// The word in the positions of the code before shortening and puncturing, for a strategy that
    /// uses that code's tables. `E` must be the code's element type, `u8` or `u16`, or this panics.
    pub fn in_parent<E: EngineElement>(&mut self) -> ParentWord<'_, E> {
        E::space(&mut self.space.parent).load(
            self.code,
            self.symbols,
            self.erasures,
            self.candidates,
        )
    }
}
