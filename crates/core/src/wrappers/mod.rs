//! Shorthands for a [`Corrector`](crate::Corrector) with one strategy and one kind of input. They
//! hold no logic of their own, and only reshape its arguments and results.

mod code;
mod decoder;
mod list_decoder;
mod soft_decoder;

use alloc::vec::Vec;

pub use decoder::Decoder;
pub use list_decoder::ListDecoder;
pub use soft_decoder::{Decision, SoftDecoder};

use crate::{Outcome, Refusal, SideInfo};

/// Wraps erasure flags as side information. An empty slice means that no symbol is erased.
fn flags<S>(erased: &[bool]) -> SideInfo<'_, S> {
    if erased.is_empty() { SideInfo::None } else { SideInfo::ErasureFlags(erased) }
}

/// The number of changed symbols in each word of a batch, or `None` for a word that was refused.
fn counts(outcomes: Vec<Result<Outcome, Refusal>>) -> Vec<Option<usize>> {
    outcomes.into_iter().map(|outcome| Some(outcome.ok()?.corrected())).collect()
}
