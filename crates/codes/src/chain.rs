//! Chains of codes, as majority voting needs them.
//!
//! A chain descends from the code to 0, one dimension a step. Step l has a *check*
//! h_l, which the next code satisfies and this one does not, and a *direction*: a word
//! of this code outside the next. Its *pairs* (i, j) are the well-behaving products of
//! a *row* and a *column* vector that equal a multiple of h_l up to earlier checks.

use alloc::{boxed::Box, vec::Vec};

use agcodes_gf::kernels::Element;

use crate::{Duality, LinearCode};

pub trait Chain<E: Element>: LinearCode<E> {
    fn segments(&self) -> &[Box<dyn Segment<E>>];
    /// The least number of pairs on any step. It is the order bound, or more where the chain leaves
    /// the code's own basis.
    fn decodable_distance(&self) -> usize;

    /// The parity-check matrix's column at `position`.
    fn check_column(&self, position: usize, out: &mut [E]);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Row,
    Column,
    Check,
    CosetRepresentative,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChainStep {
    /// The index of the step's check and direction.
    pub index: usize,
    /// False where the check is one of the code's own, so that its syndrome is known.
    pub needs_vote: bool,
}

/// A stretch of a chain over which the rows and columns stay the same.
/// Each role has as many vectors as the code is long.
pub trait Segment<E>: Send + Sync {
    fn vector(&self, role: Role, index: usize, out: &mut [E]);
    fn steps(&self) -> &[ChainStep];
    /// Replaces `out` by the step's pairs, with rising rows and so falling columns.
    fn pairs(&self, index: usize, out: &mut Vec<(usize, usize)>);
}

/// The steps along a code's own basis, given its chosen vectors.
pub(crate) fn steps(chosen: &[bool], duality: Duality) -> Vec<ChainStep> {
    let n = chosen.len();
    match duality {
        // Each step takes the highest generator away, and the checks run in the opposite order.
        Duality::Primary => (0..n)
            .filter(|&index| chosen[n - 1 - index])
            .map(|index| ChainStep { index, needs_vote: true })
            .collect(),
        // Each step adds the next vector as a check. An improved code has some of those already.
        Duality::Dual => (0..n)
            .skip_while(|&index| chosen[index])
            .map(|index| ChainStep { index, needs_vote: !chosen[index] })
            .collect(),
    }
}
