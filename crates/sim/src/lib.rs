//! Error rates by simulation. Programs reach this crate as `agcodes::sim`, which gives the method.
#![forbid(unsafe_code)]

mod binomial;
mod channel;
mod estimate;
mod experiment;
mod frame;
mod measurement;
mod noise;
mod random;
mod run;

pub use channel::{Bursts, Channel};
pub use estimate::Estimate;
pub use experiment::Experiment;
pub use measurement::{Counts, Measurement};

fn invalid(
    what: &'static str,
    found: impl std::fmt::Display,
    expected: impl std::fmt::Display,
) -> agcodes_core::Error {
    agcodes_core::BuildError::invalid(what, found, expected).into()
}
