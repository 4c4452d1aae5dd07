//! Lower bounds on the minimum distance of a code. Programs reach this crate as `agcodes::bounds`.
//!
//! Each bound is a *rule*, and each rule is one file of `rules/`. It is given a `Family`, which is
//! a curve with its coordinates, and a `Member` of it: the evaluation code of a divisor G, or the
//! dual of that. It answers with a value and a [`Witness`].
//!
//! [`Bounds`] asks every rule about one code, and a table asks each about many members at once.
//! Searches on integers alone, such as for Beelen's sequences, are in `agcodes-semigroups`.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod bound;
mod bounds;
mod by_class;
mod castle_chain;
mod cosets;
mod family;
mod rules;
mod sequence;
mod witness;

pub use bound::Bound;
pub use bounds::Bounds;
use internal::{Datum, Family, Member};
pub use rules::Rule;
pub use witness::Witness;

/// What the other crates of the workspace need. `agcodes` exports none of it, so it may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        bounds::BoundsInternals,
        family::{Family, Member},
        rules::RuleInternals,
        witness::{Datum, WitnessInternals},
    };
}
