//! The library as a whole, through the crate that programs use.
//!
//! The tests are one executable, since each further one would have to be linked.

mod allocation;
mod any_divisor;
mod batches;
mod common;
mod corrector;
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
