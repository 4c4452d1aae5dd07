//! What every code can do, whether it comes from a curve or from an ordered basis.

use alloc::{boxed::Box, vec::Vec};

use agcodes_curves::Monomial;
use agcodes_gf::kernels::{Buffer, Element, Kernels};

use crate::{Leg, curve::CurveCode};

/// A code's generator matrix or its parity-check matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Generator,
    Check,
}

/// Work space for one thread. It grows to the largest need and then stays.
#[derive(Default)]
pub struct Scratch<E> {
    pub(crate) cells: Area<E>,
    pub(crate) spare: Area<E>,
    pub(crate) fibres: Area<E>,
    pub(crate) polynomials: Area<E>,
    pub(crate) syndromes: Area<E>,
    pub(crate) series: Area<E>,
}

#[derive(Default)]
pub(crate) struct Area<E>(Buffer<E>);

impl<E: Element> Area<E> {
    /// `len` elements with arbitrary contents.
    pub fn get(&mut self, len: usize) -> &mut [E] {
        if self.0.len() < len {
            self.0 = Buffer::new(len);
        }
        &mut self.0[..len]
    }

    pub fn zeroed(&mut self, len: usize) -> &mut [E] {
        let area = self.get(len);
        area.fill(E::ZERO);
        area
    }
}

/// Words and messages are in their public form. Vectors, rows and syndromes are in the kernels'.
pub trait LinearCode<E: Element>: Send + Sync {
    fn kernels(&self) -> &Kernels<E>;
    fn length(&self) -> usize;
    fn dimension(&self) -> usize;

    /// The least number of pairs on any step along the code's own basis; n + 1 if k = 0.
    fn order_bound(&self) -> usize;
    /// The same along [`chain`](Self::chain), which may be a better one.
    fn decodable_distance(&self) -> usize {
        self.order_bound()
    }
    /// #Λ and #N for each vector of the ordered basis.
    fn counts(&self) -> (Vec<usize>, Vec<usize>);
    /// Which vectors of the ordered basis span the code, or if `is_dual` its checks.
    fn chosen(&self) -> &[bool];
    fn is_dual(&self) -> bool;
    fn basis_vector(&self, index: usize, out: &mut [E]);
    /// The ordered basis as functions, where it has that form.
    fn function(&self, index: usize) -> Option<Monomial>;
    fn chain(&self) -> &[Box<dyn Leg<E>>];

    fn row(&self, side: Side, index: usize, out: &mut [E]);
    /// The parity-check matrix's column at `position`.
    fn check_column(&self, position: usize, out: &mut [E]);
    fn syndromes(&self, word: &[E], out: &mut [E], scratch: &mut Scratch<E>);
    /// `message` times the generator matrix.
    fn evaluate(&self, message: &[E], word: &mut [E], scratch: &mut Scratch<E>);
    /// The inverse of `evaluate`, for a codeword.
    fn interpolate(&self, word: &[E], message: &mut [E]);

    /// The complement of the lexicographically first information set, ascending.
    fn parity_positions(&self) -> &[usize];
    /// Makes a codeword of a word that is 0 at the parity positions, by filling those.
    fn complete(&self, word: &mut [E], scratch: &mut Scratch<E>);

    fn on_curve(&self) -> Option<&CurveCode<E>> {
        None
    }
}
