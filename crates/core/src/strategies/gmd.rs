//! `gmd`: generalized minimum-distance decoding, which erases the 2, 4, … least reliable symbols.
//!
//! Source: Forney, *Generalized minimum distance decoding*.

use agcodes_decode::soft::{Schedule, TrialKind};

use super::{Definition, IfOmitted, Input, soft_search};

pub(super) const DEFINITION: Definition = Definition {
    name: "gmd",
    // With no number given, GMD exceeds the default number of trials where its guarantee needs
    // more.
    parameter: Some(soft_search::trials(IfOmitted::Unset)),
    input: Input::Soft,
    is_slow: true,
    build: |code, trials| soft_search::build(code, Schedule { kind: TrialKind::Gmd, trials }, None),
    limit_erasures: None,
    failure: Some(soft_search::failure),
};
