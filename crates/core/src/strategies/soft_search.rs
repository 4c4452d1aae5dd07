//! The search that GMD, Chase and ordered statistics share. `agcodes_decode::soft` has the methods,
//! and this file gives them the hard decoder for their *trials*, which are variants of the word.
//! Only the codeword that fits best becomes a candidate.

use alloc::{boxed::Box, string::String, sync::Arc, vec};

use agcodes_decode::soft::{BinaryChecks, Evidence, Schedule, SoftSearch};

use super::{Built, IfOmitted, Parameter, Search};
use crate::{
    Code, Refusal,
    corrector::{Lead, Word},
};

/// The parameter that limits the number of trials.
pub(super) const fn trials(if_omitted: IfOmitted) -> Parameter {
    let range = 1..=Schedule::MAX_TRIALS;
    Parameter { key: "trials", placeholder: 'N', what: "number of trials", range, if_omitted }
}

pub(super) fn build(code: &Code, schedule: Schedule, checks: Option<Arc<BinaryChecks>>) -> Built {
    Ok(Box::new(SoftSearch::new(code.n(), schedule, checks)))
}

pub(super) fn failure(_: Option<usize>, _: Option<&Code>) -> String {
    "no codeword was found that fits better than noise would".into()
}

impl Search for SoftSearch {
    fn search(&mut self, word: &mut Word, evidence: Option<&mut Evidence>) -> Result<(), Refusal> {
        let mut uniform;
        let evidence = match evidence {
            Some(evidence) => evidence,
            None if word.offer_within_radius() => return Ok(()),
            None => {
                uniform = uniform_evidence(word);
                &mut uniform
            }
        };
        let winner = self.run(evidence, &mut |trial, erasures| word.decode_trial(trial, erasures));
        if let Some(winner) = winner {
            word.offer(winner.codeword);
            word.declare(if winner.is_proven { Lead::Proven } else { Lead::Unknown });
        }
        Ok(())
    }
}

/// Soft input for a word that has none: reliability 0 at its erasures, and 1 elsewhere.
fn uniform_evidence(word: &Word) -> Evidence {
    let code = word.code;
    let mut reliabilities = vec![1.0; code.n()];
    word.erasures.iter().for_each(|&position| reliabilities[position] = 0.0);
    let mut evidence = Evidence::new(code.field(), code.n(), code.k(), code.radius());
    evidence.load_symbols(&word.symbols(), None, &reliabilities);
    evidence
}
