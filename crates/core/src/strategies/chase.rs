//! `chase`: changes the least reliable bits or symbols in every combination, and runs the hard
//! decoder on each result. With no second choices for the symbols, it erases them instead.
//!
//! Source: the second algorithm of Chase, *A class of algorithms for decoding block codes with
//! channel measurement information*.

use agcodes_decode::soft::{Schedule, TrialKind};

use super::{Definition, IfOmitted, Input, soft_search};

pub(super) const DEFINITION: Definition = Definition {
    name: "chase",
    parameter: Some(soft_search::trials(IfOmitted::Implied(Schedule::DEFAULT_TRIALS))),
    input: Input::Soft,
    is_slow: true,
    build: |code, trials| {
        soft_search::build(code, Schedule { kind: TrialKind::Chase, trials }, None)
    },
    limit_erasures: None,
    failure: Some(soft_search::failure),
};
