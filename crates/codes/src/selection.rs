//! Which vectors of an ordered basis span a code.

use alloc::{format, vec::Vec};

use agcodes_curves::BuildError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// The first so many vectors.
    Dimension(usize),
    /// The vectors whose #Λ is at least δ (Andersen and Geil).
    Improved(usize),
    /// The vectors whose #N is below δ, taken as checks (Feng and Rao).
    ImprovedDual(usize),
}

impl Selection {
    /// Whether the chosen vectors are the code's checks.
    pub fn is_dual(self) -> bool {
        matches!(self, Self::ImprovedDual(_))
    }

    /// Marks the chosen ones of `n` vectors, given their counts #Λ and #N.
    pub(crate) fn choose(
        self,
        n: usize,
        lambda: impl Fn(usize) -> usize,
        nu: impl Fn(usize) -> usize,
    ) -> Result<Vec<bool>, BuildError> {
        let (what, value, least) = match self {
            Self::Dimension(k) => ("dimension k", k, 0),
            Self::Improved(delta) | Self::ImprovedDual(delta) => ("designed distance", delta, 1),
        };
        if !(least..=n).contains(&value) {
            return Err(BuildError::invalid(
                what,
                value,
                format!("{least} to {n}, the code's length"),
            ));
        }
        let is_chosen = |i| match self {
            Self::Dimension(k) => i < k,
            Self::Improved(delta) => lambda(i) >= delta,
            Self::ImprovedDual(delta) => nu(i) < delta,
        };
        Ok((0..n).map(is_chosen).collect())
    }
}
