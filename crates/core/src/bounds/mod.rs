//! Lower bounds on the minimum distance of a code.

use crate::{Code, engine::either};

impl Code {
    /// The best known lower bound on the minimum distance; n + 1 if k is 0.
    pub fn distance(&self) -> usize {
        either!(&self.0.engine, engine => engine.code.decodable_distance())
            .saturating_sub(self.0.recipe.puncture)
            .max(1)
    }
}
