//! From a function's coefficients to its values, and the transpose: from a word to its
//! syndromes. Each goes one of two ways.
//!
//! | Way | For | Products, with m coefficients |
//! |---|---|---|
//! | [`fft`] | Additive points, and a basis of powers of y times one or two functions | About n·log₂(m)/2 |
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
    /// Whether this module's transforms are FFTs.
    pub fn has_fft(&self) -> bool {
        self.fft().is_some()
    }

    /// The FFT, if there is one and it takes so many powers of x.
    fn fft_for(&self, levels: usize) -> Option<(&Fft<E>, &[Sequence<E>])> {
        self.fft().filter(|(fft, _)| fft.reaches(levels))
    }

    /// The values, point by point, of the function with these coefficients.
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

    /// The products of a word, in its public form, with all functions of a staircase.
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

    /// Makes `scratch` large enough for both transforms on up to `levels` powers of x. It also makes
    /// a deferred table, so that no transform has to allocate.
    pub fn reserve(&self, levels: usize, scratch: &mut Scratch<E>) {
        self.table();
        self.fft().iter().for_each(|(fft, _)| fft.reserve(levels, scratch));
        if self.fft_for(levels).is_none() {
            matrices::reserve(self, levels, scratch);
        }
    }
}
