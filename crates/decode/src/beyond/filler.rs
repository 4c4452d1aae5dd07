//! Filling: finds the unique error on given positions that has a word's syndromes. It works for any
//! code.
//!
//! There is at most one such error exactly if the columns of the parity-check matrix at those
//! positions are independent. That holds for every set of fewer positions than the minimum
//! distance, and for most sets of up to n − k. A code on a curve uses the interpolation of
//! `values/filling.rs`, which also detects any dependence among the columns. Every other code uses
//! Gaussian elimination.

use alloc::{vec, vec::Vec};

use agcodes_codes::{AnyCode, Scratch, Side};
use agcodes_gf::{
    kernels::{Buffer, Element},
    linear,
};

use crate::{Errors, task::sort_by_position, values::filling::Filling};

/// The most positions that the interpolation solves for. For s positions it stores about s²/2
/// entries.
const MOST_INTERPOLATED: usize = 1 << 14;
/// The limit on (n − k)·s², the field products of a Gaussian elimination for s positions. It is a
/// few seconds' work.
const MOST_PRODUCTS: u64 = 1 << 36;

/// The reason why the given positions do not have exactly one error with the word's syndromes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfilled {
    /// No error on the positions has the word's syndromes.
    Contradicted,
    /// Several errors on the positions have the word's syndromes, because some nonzero codeword is
    /// 0 at all other positions.
    Undetermined,
}

/// One thread's work space for filling, which solves for the error at given positions as if they
/// were erased.
pub struct Filler<E> {
    /// The syndromes of the loaded word. For a code on a curve they are in the order of the checks'
    /// staircase.
    syndromes: Vec<E>,
    /// The work space of the interpolation. It is `None` for a code that uses Gaussian elimination.
    filling: Option<Filling<E>>,
    scratch: Scratch<E>,
}

impl<E: Element> Filler<E> {
    pub fn new(code: &AnyCode<E>) -> Self {
        let redundancy = code.length() - code.dimension();
        let most = Self::most_positions(code);
        let mut filler = Self {
            syndromes: vec![E::ZERO; redundancy],
            filling: code.on_curve().map(|code| Filling::with_room(code.checks(), most)),
            scratch: Scratch::default(),
        };
        // Loading a word grows the scratch space to its full size, so that not even the first real
        // word allocates.
        filler.load(code, &vec![E::ZERO; code.length()]);
        filler
    }

    /// The most positions that [`solve`](Self::solve) accepts. This is n − k, or fewer if that
    /// would be too much work.
    pub fn most_positions(code: &AnyCode<E>) -> usize {
        let redundancy = code.length() - code.dimension();
        let affordable = match code.on_curve() {
            Some(_) => MOST_INTERPOLATED,
            None => (MOST_PRODUCTS / redundancy.max(1) as u64).isqrt() as usize,
        };
        redundancy.min(affordable)
    }

    /// Estimates the number of products that solving for `count` positions takes.
    pub fn products(code: &AnyCode<E>, count: usize) -> u64 {
        let [n, k, count] = [code.length(), code.dimension(), count].map(|size| size as u64);
        match code.on_curve() {
            Some(code) => code.ring_apery().len() as u64 * count * count / 2,
            // The second term is for generating each row of the parity-check matrix again, which
            // does not use the vector kernels.
            None => (n - k) * (count * count / 2 + 64 * n),
        }
    }

    /// Computes and stores the syndromes of `word`, for later calls of [`solve`](Self::solve).
    pub fn load(&mut self, code: &AnyCode<E>, word: &[E]) {
        let Self { syndromes, scratch, .. } = self;
        match code.on_curve().map(|code| code.checks()) {
            Some(checks) => checks.module.syndromes(&checks.staircase, word, syndromes, scratch),
            None => code.linear().syndromes(word, syndromes, scratch),
        }
    }

    /// Finds the unique error on `positions` that has the loaded word's syndromes, and replaces the
    /// contents of `errors` by it, sorted by position. The positions must be distinct.
    pub fn solve(
        &mut self,
        code: &AnyCode<E>,
        positions: &[u32],
        errors: &mut Errors<E>,
    ) -> Result<(), Unfilled> {
        debug_assert!(positions.len() <= Self::most_positions(code));
        errors.clear();
        let rank = match code.on_curve().zip(self.filling.as_mut()) {
            Some((code, filling)) => {
                let is_solved = filling.solve(code.checks(), &self.syndromes, positions, errors);
                is_solved.then(|| filling.rank())
            }
            None => eliminate(code, &self.syndromes, positions, errors),
        };
        if rank.ok_or(Unfilled::Contradicted)? < positions.len() {
            return Err(Unfilled::Undetermined);
        }
        sort_by_position(errors);
        Ok(())
    }
}

/// Solves by Gaussian elimination for an error on `positions` that has these `syndromes`. If there
/// is one, appends it to `errors` and returns the rank of the parity-check columns at the
/// positions.
fn eliminate<E: Element>(
    code: &AnyCode<E>,
    syndromes: &[E],
    positions: &[u32],
    errors: &mut Errors<E>,
) -> Option<usize> {
    let kernels = code.kernels();
    let count = positions.len();
    let stride = kernels.padded(count + 1);
    let mut system = Buffer::new(syndromes.len() * stride);
    let mut check = vec![E::ZERO; code.length()];
    for (index, equation) in system.chunks_mut(stride).enumerate() {
        code.linear().row(Side::Check, index, &mut check);
        for (entry, &position) in equation.iter_mut().zip(positions) {
            *entry = check[position as usize];
        }
        equation[count] = syndromes[index];
    }
    let pivots = linear::reduce_rows(kernels, &mut system, stride, count + 1);
    if pivots.last() == Some(&count) {
        return None;
    }
    for (equation, &pivot) in system.chunks(stride).zip(&pivots) {
        let value = E::new(kernels.symbol(equation[count]));
        errors.extend((value != E::ZERO).then_some((positions[pivot] as usize, value)));
    }
    Some(pivots.len())
}
