//! A code as a subspace: its size and its two matrices.

use agcodes_gf::{
    Field,
    kernels::{Element, Kernels},
};

use crate::Scratch;

/// A code's generator matrix or its parity-check matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Generator,
    Check,
}

pub trait LinearCode<E: Element>: Send + Sync {
    fn kernels(&self) -> &Kernels<E>;
    fn length(&self) -> usize;
    fn dimension(&self) -> usize;

    /// Writes row `index` of the generator matrix or of the parity-check matrix, in the working
    /// form.
    fn row(&self, side: Side, index: usize, out: &mut [E]);
    /// Writes the inner products of `word` with the n − k rows of the parity-check matrix. `word`
    /// is in its public form, and `out` gets the working form.
    fn syndromes(&self, word: &[E], out: &mut [E], scratch: &mut Scratch<E>);
}

/// The factor by which the limits on the work of building a code weight each multiplication in this
/// field. It is 16 for fields of odd characteristic with over 128 elements, which have no vector
/// kernels, and 1 for all others.
pub(crate) fn product_weight(field: &Field) -> u64 {
    if field.characteristic() == 2 || field.order() <= 128 { 1 } else { 16 }
}
