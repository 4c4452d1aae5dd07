//! The library as a whole, through the crate that programs use.
//!
//! The tests are one executable, since each further one would compile the generic code again.

mod allocation;
mod any_divisor;
mod batches;
mod common;
mod decoding;
mod input;
mod known_answers;
mod lists;
mod micro;
mod names;
mod past_the_radius;
mod random_curves;
mod reference;
mod routes;
mod sage_curves;
mod subfields;
mod sweep;
