//! A code's distance bounds.

use core::num::NonZeroUsize;

use agcodes_bounds::{Bounds, internal::BoundsInternals};

use crate::{Code, engine::either, internal::CodeInternals};

/// Distance bounds.
impl Code {
    /// The best known lower bound on the minimum distance; n + 1 if k is 0. It is
    /// [`Bounds::best`], computed on first use.
    pub fn distance(&self) -> usize {
        let compute = || {
            let best = either!(&self.0.engine, engine => Bounds::best_of(&engine.code, self.cut()));
            NonZeroUsize::new(best).unwrap_or(NonZeroUsize::MIN)
        };
        self.0.distance.get_or_init(compute).get()
    }

    /// Every lower bound on the minimum distance that applies, each with its witness.
    ///
    /// ```
    /// # use {agcodes_bounds::Rule, agcodes_core::Code};
    /// // From Table 1 of Beelen, The order bound for general algebraic geometric codes.
    /// let bounds = "suzuki:q=8,G=P+27Q,dual".parse::<Code>()?.bounds();
    /// let value = |rule| bounds.get(rule).map(|bound| bound.value());
    /// assert_eq!([Rule::Goppa, Rule::Floor, Rule::Unsplit].map(value), [2, 4, 7].map(Some));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn bounds(&self) -> Bounds {
        either!(&self.0.engine, engine => Bounds::of(&engine.code, self.cut()))
    }
}
