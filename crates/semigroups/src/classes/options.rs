//! The choices that turn Beelen's Remark 5 into a particular bound.

use crate::{Divisor, Place};

/// How the divisor of each step is split into F₁ + F₂.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Splits {
    /// The best split at each step: Beelen's Remark 5.
    #[default]
    Best,
    /// One part is 0: Beelen's Definition 6.
    Trivial,
    /// F₁ is this divisor throughout. With a single place, this is a Kirfel-Pellikaan bound.
    Fixed(Divisor),
}

/// What [`best_sequence`](crate::DivisorClasses::best_sequence) may choose from.
///
/// ```
/// use agcodes_semigroups::{Place, SequenceOptions, Splits};
///
/// // The ordinary order bound at Q.
/// let options = SequenceOptions::new().splits(Splits::Trivial).places([Place::Q]);
/// assert_ne!(options, SequenceOptions::default());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SequenceOptions {
    pub(super) splits: Splits,
    /// Names the voting places.
    pub(super) places: Option<Divisor>,
    pub(super) dual_sum: Option<Divisor>,
    pub(super) work_limit: Option<u64>,
}

impl SequenceOptions {
    /// The best splits and every place that G names, skipping only the steps with L(G + T) = L(G).
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses how divisors are split.
    #[must_use]
    pub fn splits(mut self, splits: Splits) -> Self {
        self.splits = splits;
        self
    }

    /// Lets the sequence use only these places, which G must name. Splits may still use the others.
    #[must_use]
    pub fn places(mut self, places: impl IntoIterator<Item = Place>) -> Self {
        let named = places.into_iter();
        self.places = Some(named.fold(Divisor::default(), |all, place| all.with(place, 0)));
        self
    }

    /// Also skips the steps that leave the code unchanged, and ends at the zero code: Beelen's d_𝒫.
    ///
    /// `dual_sum` must be equivalent to W + D, a canonical divisor plus all coordinates, so that
    /// the dual of the code of G has dimension l(W + D − G) − (l(G) − deg G − 1 + g).
    #[must_use]
    pub fn coordinates(mut self, dual_sum: Divisor) -> Self {
        self.dual_sum = Some(dual_sum);
        self
    }

    /// Gives up a search sooner than at [`MAX_WORK`](crate::DivisorClasses::MAX_WORK).
    #[must_use]
    pub fn work_limit(mut self, operations: u64) -> Self {
        self.work_limit = Some(operations);
        self
    }
}
