//! The two transforms: evaluation, from a function's coefficients to its values, and its transpose,
//! from a word to its syndromes. Each has two implementations.
//!
//! | Method | Applies to | Products, with m coefficients |
//! |---|---|---|
//! | [`fft`] | Additive points, and a basis of one or two sequences f·y^j | About n·log₂(m)/2 |
//! | [`matrices`] | Any points and any basis | n·a + m·fibres |

mod fft;
mod matrices;
mod novel;

use agcodes_gf::kernels::Element;
pub(crate) use fft::{BLOCK as FFT_BLOCK, Fft, Sequence};
pub(crate) use matrices::Powers;

use super::{Module, Staircase};
use crate::Scratch;

impl<E: Element> Module<E> {
    /// Whether this module has an FFT for evaluation and syndromes. A staircase with more powers of
    /// x than the FFT has fibres still takes the matrices.
    pub fn has_fft(&self) -> bool {
        self.fft().is_some()
    }

    /// The module's FFT, if it has one that can handle polynomials in x with `terms` coefficients.
    fn fft_for(&self, terms: usize) -> Option<(&Fft<E>, &[Sequence<E>])> {
        self.fft().filter(|(fft, _)| fft.reaches(terms))
    }

    /// Writes to `word` the values of the function that has these coefficients on the staircase.
    /// Both the coefficients and the values are in the working form.
    pub fn evaluate(
        &self,
        staircase: &Staircase,
        coefficients: &[E],
        word: &mut [E],
        scratch: &mut Scratch<E>,
    ) {
        match self.fft_for(staircase.levels()) {
            Some((fft, basis)) => fft.evaluate(basis, staircase, coefficients, word, scratch),
            None => matrices::evaluate(self, staircase, coefficients, word, scratch),
        }
    }

    /// Writes the inner products of `word` with all functions of a staircase, in the staircase's
    /// order. `word` is in its public form, and `out` gets the working form.
    pub fn syndromes(
        &self,
        staircase: &Staircase,
        word: &[E],
        out: &mut [E],
        scratch: &mut Scratch<E>,
    ) {
        match self.fft_for(staircase.levels()) {
            Some((fft, basis)) => fft.syndromes(basis, staircase, word, out, scratch),
            None => matrices::syndromes(self, staircase, word, out, scratch),
        }
    }

    /// Makes `scratch` large enough for evaluation and for syndromes, on staircases with up to
    /// `terms` powers of x in a class. This also computes the basis's values if they are deferred,
    /// so that no later transform has to.
    pub fn reserve(&self, terms: usize, scratch: &mut Scratch<E>) {
        self.table();
        self.fft().iter().for_each(|(fft, _)| fft.reserve(terms, scratch));
        if self.fft_for(terms).is_none() {
            matrices::reserve(self, terms, scratch);
        }
    }
}
