//! Results as JSON, so that the command line, Python and C give the same keys; and symbols as
//! people type them, so that the command line and the playground read them alike.
//!
//! The keys are public and stable. This crate is internal: its items change without notice.
#![forbid(unsafe_code)]

mod bounds;
mod curve;
mod measurement;
mod recovery;
mod semigroup;
pub mod symbol;
mod trace;

pub use bounds::{bounds, keys};
pub use curve::curve;
pub use measurement::{measurement, read_measurement};
pub use recovery::recovery;
pub use semigroup::{MAX_LIST, semigroup};
pub use trace::trace;
