//! The polynomial basis of Lin, Chung and Han, *Novel polynomial basis and its application
//! to Reed-Solomon erasure codes*.
//!
//! Let v_0, v_1, … be independent over GF(2). The *subspace polynomial* W_b vanishes on the
//! span of the first b of them and is 1 at v_b. It is additive, so it has only the terms
//! z, z², z⁴, …, z^(2^b). The basis polynomial X_k, of degree k, is the product of the W_b
//! over the set bits b of k.
//!
//! Two points that differ by v_b have the same value of every W_c with c > b, and their values of
//! W_b differ by 1. This gives the FFT's butterfly, whose twiddle factor is the value of W_b at the
//! first of the two points.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{Buffer, Element, Kernels};

pub(super) struct NovelBasis<E> {
    kernels: Kernels<E>,
    /// For each subspace polynomial W_b, its coefficients of z, z², z⁴, …, z^(2^b).
    polynomials: Vec<Vec<E>>,
}

impl<E: Element> NovelBasis<E> {
    pub fn new(kernels: &Kernels<E>, vectors: &[E]) -> Self {
        let mut basis = Self { kernels: kernels.clone(), polynomials: Vec::new() };
        let mut polynomial = vec![E::ONE];
        for (level, &vector) in vectors.iter().enumerate() {
            basis.polynomials.push(polynomial);
            let scale = kernels.quotient(E::ONE, basis.twiddle(level, vector));
            kernels.scale(&mut basis.polynomials[level], scale);
            // The next subspace polynomial is a multiple of W² + W, which vanishes where W is 0 or
            // 1.
            let last = &basis.polynomials[level];
            polynomial =
                [E::ZERO].into_iter().chain(last.iter().map(|&c| kernels.product(c, c))).collect();
            kernels.axpy(&mut polynomial[..=level], E::ONE, last);
        }
        basis
    }

    /// The value of the subspace polynomial W_`level` at z.
    pub fn twiddle(&self, level: usize, z: E) -> E {
        let kernels = &self.kernels;
        let mut power = z;
        let mut sum = E::ZERO;
        for &c in &self.polynomials[level] {
            sum = kernels.sum(sum, kernels.product(c, power));
            power = kernels.product(power, power);
        }
        sum
    }

    /// The `size` × `size` matrix that converts from the powers of z to the novel basis. Row k
    /// holds the coefficient of X_k in each of 1, z, z², …, and rows are `stride` apart.
    pub fn matrix(&self, size: usize, stride: usize) -> Buffer<E> {
        let mut matrix = Buffer::new(size * stride);
        (0..size).for_each(|k| matrix[k * stride + k] = E::ONE);
        self.divide(&mut matrix, stride, 0);
        matrix
    }

    /// Divides a polynomial in place by the highest W_b, then both the quotient and the remainder
    /// by the next lower one, and so on down to W_`lowest`. That leaves blocks of 2^`lowest`
    /// coefficients. The block that starts at index k is the polynomial by which X_k is multiplied.
    /// Each coefficient is a row of `unit` elements, so that `unit` polynomials are divided at
    /// once.
    pub fn divide(&self, coefficients: &mut [E], unit: usize, lowest: usize) {
        for level in (lowest..self.polynomials.len()).rev() {
            let (leading, lower) = self.terms(level);
            for (start, len) in quotient_parts(coefficients.len() / unit, level).rev() {
                let (remainder, rest) = coefficients.split_at_mut(start * unit);
                let quotient = &mut rest[..len * unit];
                self.kernels.scale(quotient, self.kernels.quotient(E::ONE, leading));
                for (offset, c) in lower.clone() {
                    let target = &mut remainder[(start - offset) * unit..][..len * unit];
                    self.kernels.axpy(target, c, quotient);
                }
            }
        }
    }

    /// The transpose of [`divide`](Self::divide). It runs the same steps in reverse order, with the
    /// source and the target of each step exchanged.
    pub fn transposed_divide(&self, sums: &mut [E], lowest: usize) {
        for level in lowest..self.polynomials.len() {
            let (leading, lower) = self.terms(level);
            for (start, len) in quotient_parts(sums.len(), level) {
                let (remainder, rest) = sums.split_at_mut(start);
                for (offset, c) in lower.clone() {
                    self.kernels.axpy(&mut rest[..len], c, &remainder[start - offset..]);
                }
                self.kernels.scale(&mut rest[..len], self.kernels.quotient(E::ONE, leading));
            }
        }
    }

    /// The leading coefficient of W_`level`, and its other terms as (degree offset below the
    /// leading term, coefficient).
    fn terms(&self, level: usize) -> (E, impl Iterator<Item = (usize, E)> + Clone + '_) {
        let polynomial = &self.polynomials[level];
        let lower = (0..level).map(move |term| ((1 << level) - (1 << term), polynomial[term]));
        (polynomial[level], lower)
    }
}

/// The ranges of coefficients, as (start, length), in which the quotients are left when each block
/// of 2^(`level` + 1) of the `len` coefficients is divided in place by W_`level`. The second term
/// of W has half the degree of the first, so half of a quotient can be found in one step, and each
/// range is such a half.
fn quotient_parts(len: usize, level: usize) -> impl DoubleEndedIterator<Item = (usize, usize)> {
    let part = (1usize << level).div_ceil(2);
    let starts = (0..len).step_by(part).filter(move |start| start >> level & 1 == 1);
    starts.map(move |start| (start, part.min(len - start)))
}
