//! Codes from any ordered basis b_0, …, b_(n−1) of the words, after Munuera and
//! Olaya-León, *An introduction to Algebraic Geometry codes*, §2 and §3.
//!
//! The *rank* of a word is the least i such that b_0, …, b_i span it. A pair (i, j) is
//! *well-behaving* if b_i∗b_j has a higher rank than every other product of a vector
//! up to b_i with one up to b_j.

mod code;
mod monomials;

use alloc::{vec, vec::Vec};

use agcodes_curves::{BuildError, Monomial};
use agcodes_gf::{
    kernels::{Buffer, Element, Kernels},
    linear,
};
pub use code::BasisCode;

pub struct OrderedBasis<E> {
    pub kernels: Kernels<E>,
    pub n: usize,
    stride: usize,
    vectors: Buffer<E>,
    /// Vector i is orthogonal to b_0, …, b_(i−1) and not to b_i.
    opposite: Buffer<E>,
    /// The well-behaving pairs by the rank of their product, with rising i.
    pub pairs_by_rank: Vec<Vec<(u16, u16)>>,
    /// For each i, its partners j with the ranks of their products, with rising j.
    pub partners: Vec<Vec<(u16, u16)>>,
    /// The basis as functions, if it consists of monomials.
    pub functions: Vec<Monomial>,
    /// The points at which those were evaluated.
    pub points: Vec<Vec<u16>>,
}

impl<E: Element> OrderedBasis<E> {
    /// Finding the pairs of an arbitrary basis takes about n⁴ products.
    pub const MAX_LENGTH: usize = 256;

    /// `entry(i, p)` is position p of b_i.
    pub fn new(
        kernels: &Kernels<E>,
        n: usize,
        entry: impl Fn(usize, usize) -> E,
    ) -> Result<Self, BuildError> {
        let mut basis = Self::without_pairs(kernels, n, entry);
        basis.invert()?;
        let mut product = vec![E::ZERO; n];
        // For each column j, the highest rank in the rectangle up to (i, j), plus one.
        let mut highest = vec![0; n];
        for i in 0..n {
            let mut left = 0;
            for (j, highest) in highest.iter_mut().enumerate() {
                product.copy_from_slice(basis.vector(i));
                kernels.mul(&mut product, basis.vector(j));
                left = left.max(*highest);
                if let Some(rank) =
                    (left..n).rev().find(|&l| kernels.dot(&product, basis.opposite(l)) != E::ZERO)
                {
                    basis.add_pair(i, j, rank);
                    left = rank + 1;
                }
                *highest = left;
            }
        }
        Ok(basis)
    }

    fn without_pairs(kernels: &Kernels<E>, n: usize, entry: impl Fn(usize, usize) -> E) -> Self {
        let stride = kernels.padded(n);
        let mut vectors = Buffer::new(n * stride);
        for (i, row) in vectors.chunks_mut(stride).enumerate() {
            (0..n).for_each(|p| row[p] = entry(i, p));
        }
        Self {
            kernels: kernels.clone(),
            n,
            stride,
            vectors,
            opposite: Buffer::new(n * stride),
            pairs_by_rank: vec![Vec::new(); n],
            partners: vec![Vec::new(); n],
            functions: Vec::new(),
            points: Vec::new(),
        }
    }

    fn invert(&mut self) -> Result<(), BuildError> {
        let inverse = linear::invert(&self.kernels, self.n, |p, i| self.vector(i)[p]);
        let dependent =
            || BuildError::invalid("basis", "dependent rows", "linearly independent rows");
        for (row, inverse) in
            self.opposite.chunks_mut(self.stride).zip(inverse.ok_or_else(dependent)?.chunks(self.n))
        {
            row[..self.n].copy_from_slice(inverse);
        }
        Ok(())
    }

    fn add_pair(&mut self, i: usize, j: usize, rank: usize) {
        self.pairs_by_rank[rank].push((i as u16, j as u16));
        self.partners[i].push((j as u16, rank as u16));
    }

    pub fn vector(&self, index: usize) -> &[E] {
        &self.vectors[index * self.stride..][..self.n]
    }

    fn opposite(&self, index: usize) -> &[E] {
        &self.opposite[index * self.stride..][..self.n]
    }
}
