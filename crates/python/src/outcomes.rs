//! The outcomes of a batch, as the arrays that Python's `Corrected` holds.

use agcodes::{Certainty, Corrector, Error, Outcome, Refusal};
use agcodes_core::internal::{ErrorInternals, RefusalInternals};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

/// One entry for each word, or for each codeword of some lists.
#[derive(Default)]
pub struct Outcomes {
    /// The number of changed symbols, or −1 for a word that was refused.
    corrected: Vec<i64>,
    proven: Vec<bool>,
    /// 0 for a word that was decoded, and otherwise 1 more than the index of its refusal in `names`.
    refusals: Vec<u8>,
    names: Vec<&'static str>,
    /// Why the first word that was refused was refused, in words.
    reason: Option<String>,
}

/// The fields of [`Outcomes`] as Python objects, in their order.
pub type Arrays<'py> = (
    Bound<'py, PyArray1<i64>>,
    Bound<'py, PyArray1<bool>>,
    Bound<'py, PyArray1<u8>>,
    Vec<&'static str>,
    Option<String>,
);

impl Outcomes {
    pub fn push(&mut self, outcome: Outcome) {
        self.corrected.push(outcome.corrected() as i64);
        self.proven.push(outcome.certainty() == Certainty::Proven);
        self.refusals.push(0);
    }

    /// Adds the refusal of the word with this index, in a batch with these erasure flags.
    pub fn push_refusal(
        &mut self,
        refusal: Refusal,
        corrector: &Corrector,
        (index, erased): (usize, Option<&[bool]>),
    ) {
        if self.reason.is_none() {
            let (code, n) = (corrector.code(), corrector.code().n());
            let flags = erased.map_or(&[][..], |erased| &erased[index * n..][..n]);
            let count = flags.iter().filter(|&&flag| flag).count();
            self.reason =
                Error::refused(code, corrector.strategy(), count, refusal).reason(Some(code));
        }
        let known = self.names.iter().position(|&name| name == refusal.name());
        let place = known.unwrap_or_else(|| {
            self.names.push(refusal.name());
            self.names.len() - 1
        });
        self.corrected.push(-1);
        self.proven.push(false);
        self.refusals.push(place as u8 + 1);
    }

    pub fn into_arrays(self, py: Python<'_>) -> Arrays<'_> {
        let Self { corrected, proven, refusals, names, reason } = self;
        (
            corrected.into_pyarray(py),
            proven.into_pyarray(py),
            refusals.into_pyarray(py),
            names,
            reason,
        )
    }
}
