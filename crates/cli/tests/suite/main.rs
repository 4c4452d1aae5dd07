//! The command, run as a user would run it.
//!
//! The tests are one executable, since each further one would compile the generic code again.

mod bounds;
mod common;
mod curves;
mod manual;
mod past_the_radius;
mod simulate;
mod streams;
mod system;
mod terminals;
mod words;
