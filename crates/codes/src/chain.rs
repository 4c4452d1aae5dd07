//! Chains of codes, as majority voting needs them.
//!
//! A chain descends from the code to the zero code, and loses one dimension at each step. Step l
//! has a *check* h_l, which the code after the step satisfies and the code before it does not. It
//! also has a *coset representative*: a word of the code before the step that is not in the code
//! after it. The step's *pairs* (i, j) are the well-behaving pairs of a *row* vector i and a
//! *column* vector j whose product is a multiple of h_l, modulo earlier checks.

use alloc::{boxed::Box, vec::Vec};

use agcodes_gf::kernels::Element;

use crate::{Duality, LinearCode};

pub trait Chain<E: Element>: LinearCode<E> {
    /// The chain's segments, from the code down to the zero code.
    fn segments(&self) -> &[Box<dyn Segment<E>>];
    /// The least number of well-behaving pairs of any step that needs a vote, or n + 1 for the zero
    /// code. Voting corrects any error whose weight is below half of this number. It equals the
    /// order bound, except that it is greater for a multi-point chain.
    fn decodable_distance(&self) -> usize;

    /// Writes the n − k entries of the parity-check matrix's column at `position`, in the working
    /// form.
    fn check_column(&self, position: usize, out: &mut [E]);
}

/// The four kinds of vector that a [`Segment`] supplies. A row vector and a column vector are the
/// two factors of a well-behaving pair. A step of the chain adds a check, and its coset
/// representative is a word of the code before the step that fails that check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Row,
    Column,
    Check,
    CosetRepresentative,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChainStep {
    /// The index of the step's check and of its coset representative in the segment.
    pub index: usize,
    /// Whether the syndrome of the step's check must be found by a majority vote. It is false if
    /// that check is one of the code's own parity checks, so that its syndrome is known.
    pub needs_vote: bool,
}

/// A run of consecutive steps of a chain whose well-behaving pairs are taken from the same row
/// vectors and column vectors. For each [`Role`] a segment has n vectors, where n is the code's
/// length.
pub trait Segment<E>: Send + Sync {
    fn vector(&self, role: Role, index: usize, out: &mut [E]);
    fn steps(&self) -> &[ChainStep];
    /// Replaces the contents of `out` by the well-behaving pairs of the step whose
    /// `ChainStep::index` is `index`. Each pair is the index of a row vector and that of a column
    /// vector. The row indices ascend, and therefore the column indices descend.
    fn pairs(&self, index: usize, out: &mut Vec<(usize, usize)>);
}

/// The steps of the chain that follows a code's own ordered basis. `chosen` marks the basis vectors
/// that span the code, or that are its checks if `duality` is `Dual`.
pub(crate) fn steps(chosen: &[bool], duality: Duality) -> Vec<ChainStep> {
    let n = chosen.len();
    match duality {
        // Each step removes the highest remaining generator. The checks are indexed in the reverse
        // order of the basis, so the step that removes b_i has the index n − 1 − i.
        Duality::Primary => (0..n)
            .filter(|&index| chosen[n - 1 - index])
            .map(|index| ChainStep { index, needs_vote: true })
            .collect(),
        // Each step adds the next basis vector as a check. An improved code already has some of
        // these checks, and their steps need no vote.
        Duality::Dual => (0..n)
            .skip_while(|&index| chosen[index])
            .map(|index| ChainStep { index, needs_vote: !chosen[index] })
            .collect(),
    }
}
