//! A code as a choice of vectors from an ordered basis b_0, …, b_(n−1) of all words.
//!
//! A word *ends in* b_i if b_i is the last basis vector needed to write it. Each basis vector has
//! two sets of well-behaving pairs: Λ_i holds the pairs with the factor b_i, and N_i holds the
//! pairs whose product ends in b_i. A word of the primary code that ends in b_i has weight at least
//! #Λ_i. A word whose first nonzero syndrome is its inner product with b_i has weight at least
//! #N_i.
//!
//! Source: Munuera and Olaya-León, *An introduction to Algebraic Geometry codes*, §3.

use alloc::vec::Vec;

use agcodes_curves::Monomial;
use agcodes_gf::kernels::Element;

use crate::{Duality, LinearCode};

pub trait Ordered<E: Element>: LinearCode<E> {
    /// For each of the n basis vectors, whether it is one of those that span the code, or one of
    /// the code's checks if it is a dual code.
    fn chosen(&self) -> &[bool];
    fn duality(&self) -> Duality;
    fn basis_vector(&self, index: usize, out: &mut [E]);
    /// The basis vector with this index as a function, or `None` if the basis does not consist of
    /// functions.
    fn function(&self, index: usize) -> Option<Monomial>;

    /// For each of the n basis vectors, chosen or not, the number of well-behaving pairs in its
    /// set: #Λ if `duality` is `Primary`, and #N if it is `Dual`.
    fn counts(&self, duality: Duality) -> Vec<usize>;
    /// Lists one factor of each well-behaving pair in Λ_index, or in N_index if this is a dual
    /// code. On a curve this is the factor that lies in the ring L(∞T), given as its pole order.
    /// Otherwise it is an index into the basis: for Λ the partner of b_index, and for N the first
    /// factor.
    fn pair_factors(&self, index: usize) -> Vec<usize>;
    /// The order bound: the least #Λ of a chosen vector, or for a dual code the least #N of a
    /// vector that is not chosen. It is n + 1 for the zero code.
    fn order_bound(&self) -> usize;
}
