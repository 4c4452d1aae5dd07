//! Error rates by simulation. Programs reach this crate as `agcodes::sim`, which gives the method.
#![forbid(unsafe_code)]

use agcodes_core::internal::BuildErrorInternals;

mod binomial;
mod bursty;
mod channel;
mod estimate;
mod experiment;
mod frame;
mod measurement;
mod modem;
mod noise;
mod random;
mod run;
mod theory;

pub use channel::{Bursts, Channel};
pub use estimate::Estimate;
pub use experiment::Experiment;
pub use measurement::{Counts, Measurement};
pub use modem::Qam;

fn invalid(
    what: &'static str,
    found: impl std::fmt::Display,
    expected: impl std::fmt::Display,
) -> agcodes_core::Error {
    agcodes_core::BuildError::invalid(what, found, expected).into()
}
