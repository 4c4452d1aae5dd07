//! Checks on the soft input of one word, or of several that lie end to end.

use alloc::{format, string::String};

use agcodes_curves::internal::BuildErrorInternals;

use crate::{BuildError, Code, Error, Symbol, internal::ErrorInternals, symbols};

pub(super) fn check_reliabilities<S: Symbol>(
    code: &Code,
    words: &[S],
    reliabilities: &[f32],
) -> Result<(), Error> {
    Error::check_length("list of reliabilities", words.len(), reliabilities.len())?;
    symbols::check(code.field(), words, |_| false)?;
    match reliabilities.iter().position(|&value| value.is_nan() || value < 0.0) {
        Some(index) => {
            let expected =
                format!("0 or more, at position {}", locate(index, code.n(), words.len()));
            Err(BuildError::invalid("reliability", reliabilities[index], expected).into())
        }
        None => Ok(()),
    }
}

/// Checks the LLRs for the bits of `words`, whose contents do not matter.
pub(super) fn check_llrs<S: Symbol>(code: &Code, words: &[S], llrs: &[f32]) -> Result<(), Error> {
    let (field, bits) = (code.field(), code.field().degree());
    symbols::check_type::<S>(field)?;
    if field.characteristic() != 2 {
        return Err(BuildError::invalid("field", field, "GF(2^m), for bit LLRs").into());
    }
    let wanted = words.len() as u64 * bits as u64;
    if llrs.len() as u64 != wanted {
        let expected = format!("{wanted}, which is {bits} for each symbol");
        return Err(BuildError::invalid("number of LLRs", llrs.len(), expected).into());
    }
    match llrs.iter().position(|llr| llr.is_nan()) {
        Some(index) => {
            let expected =
                format!("a number, at bit {}", locate(index, code.n() * bits, llrs.len()));
            Err(BuildError::invalid("LLR", "NaN", expected).into())
        }
        None => Ok(()),
    }
}

/// An index among `total` values, of which each word has `each`.
fn locate(index: usize, each: usize, total: usize) -> String {
    if total == each {
        format!("{index}")
    } else {
        format!("{} of word {}", index % each, index / each)
    }
}
