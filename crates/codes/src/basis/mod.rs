//! Codes from any ordered basis b_0, …, b_(n−1) of the words, after Munuera and
//! Olaya-León, *An introduction to Algebraic Geometry codes*, §2 and §3.
//!
//! A word *ends in* b_l if b_l is the last vector needed to write it. A pair (i, j) is
//! *well-behaving* if b_i∗b_j ends later than every other product of a vector up to b_i with one up
//! to b_j.

mod code;
mod monomials;
mod variety;

use alloc::{vec, vec::Vec};

use agcodes_curves::{BuildError, Monomial, internal::BuildErrorInternals};
use agcodes_gf::{
    kernels::{Buffer, Element, Kernels},
    linear,
};
pub use code::BasisCode;
pub use variety::{rational_points, space_size};

use crate::Duality;

/// An ordered basis with its well-behaving pairs.
pub struct BasisTables<E> {
    pub kernels: Kernels<E>,
    pub n: usize,
    stride: usize,
    vectors: Buffer<E>,
    /// The *opposite basis*. Its vector i is orthogonal to b_0, …, b_(i−1) and not to b_i.
    opposite: Buffer<E>,
    /// For each l, the set N_l: the well-behaving pairs (i, j) whose product ends in b_l, by rising
    /// i.
    pub pairs_by_product: Vec<Vec<(u16, u16)>>,
    /// For each i, the set Λ_i: a pair (j, l) for each well-behaving pair (i, j), whose product
    /// ends in b_l. The pairs are sorted by j.
    pub partners: Vec<Vec<(u16, u16)>>,
    /// The basis as functions if it consists of monomials, and otherwise empty.
    pub functions: Vec<Monomial>,
    /// The points at which `functions` were evaluated.
    pub points: Vec<Vec<u16>>,
}

impl<E: Element> BasisTables<E> {
    /// The greatest length of a basis that is given by its vectors, as finding its well-behaving
    /// pairs takes about n⁴ products. The caller of `new` checks this. A basis of monomials may be
    /// longer.
    pub const MAX_LENGTH: usize = 256;

    /// Builds the tables for the basis in which b_i has the symbol `entry(i, p)` at position p. It
    /// is an error if the vectors are dependent.
    pub fn new(
        kernels: &Kernels<E>,
        n: usize,
        entry: impl Fn(usize, usize) -> E,
    ) -> Result<Self, BuildError> {
        let mut basis = Self::without_pairs(kernels, n, entry);
        basis.invert()?;
        let mut product = vec![E::ZERO; n];
        // `highest[j]` is one more than the greatest l such that a product ends in b_l, among the
        // products of the b_i handled so far with b_0, …, b_j. A pair is well-behaving if its
        // product ends later than all those before it.
        let mut highest = vec![0; n];
        for i in 0..n {
            let mut left = 0;
            for (j, highest) in highest.iter_mut().enumerate() {
                product.copy_from_slice(basis.vector(i));
                kernels.mul(&mut product, basis.vector(j));
                left = left.max(*highest);
                if let Some(l) =
                    (left..n).rev().find(|&l| kernels.dot(&product, basis.opposite(l)) != E::ZERO)
                {
                    basis.add_pair(i, j, l);
                    left = l + 1;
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
            pairs_by_product: vec![Vec::new(); n],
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

    fn add_pair(&mut self, i: usize, j: usize, l: usize) {
        self.pairs_by_product[l].push((i as u16, j as u16));
        self.partners[i].push((j as u16, l as u16));
    }

    /// The sets Λ if `duality` is `Primary`, and the sets N if it is `Dual`. Their sizes give the
    /// order bound.
    fn pairs(&self, duality: Duality) -> &[Vec<(u16, u16)>] {
        match duality {
            Duality::Primary => &self.partners,
            Duality::Dual => &self.pairs_by_product,
        }
    }

    pub fn vector(&self, index: usize) -> &[E] {
        &self.vectors[index * self.stride..][..self.n]
    }

    fn opposite(&self, index: usize) -> &[E] {
        &self.opposite[index * self.stride..][..self.n]
    }
}
