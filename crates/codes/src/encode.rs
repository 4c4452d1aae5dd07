//! A code's two encodings: by the generator matrix, and systematic.

use agcodes_gf::kernels::Element;

use crate::{LinearCode, Scratch};

pub trait Encode<E: Element>: LinearCode<E> {
    /// Writes to `word` the product of `message` and the generator matrix. Both `message` and
    /// `word` are in their public form.
    fn evaluate(&self, message: &[E], word: &mut [E], scratch: &mut Scratch<E>);
    /// Recovers the message from a codeword. This is the inverse of [`evaluate`](Self::evaluate),
    /// and not of systematic encoding. It does not check that `word` is a codeword.
    fn interpolate(&self, word: &[E], message: &mut [E]);

    /// The positions of the parity symbols, ascending. They are the complement of the
    /// lexicographically first information set.
    fn parity_positions(&self) -> &[usize];
    /// Fills in the parity symbols, so that `word` becomes a codeword. The word must be 0 at the
    /// parity positions beforehand.
    fn complete(&self, word: &mut [E], scratch: &mut Scratch<E>);
}
