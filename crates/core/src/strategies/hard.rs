//! `hard`: the one codeword within the radius, by Feng-Rao majority voting.

use alloc::boxed::Box;

use agcodes_decode::soft::Evidence;

use super::{Definition, Input, Search};
use crate::{Refusal, corrector::Word};

pub(super) const DEFINITION: Definition = Definition {
    name: "hard",
    parameter: None,
    input: Input::ErrorsOrErasures,
    is_slow: false,
    build: |_, _| Ok(Box::new(Hard)),
    limit_erasures: None,
    failure: None,
};

struct Hard;

impl Search for Hard {
    fn search(&mut self, word: &mut Word, _: Option<&mut Evidence>) -> Result<(), Refusal> {
        word.offer_within_radius();
        Ok(())
    }
}
