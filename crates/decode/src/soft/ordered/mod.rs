//! Ordered-statistics decoding, on the code's binary image.
//!
//! Sort the bits by reliability, and take the weakest whose parity-check columns are independent as
//! the *solved* bits. The others are *free*: for any set of flips among them, exactly one set of
//! flips among the solved bits gives a codeword. The free bits are the reliable ones, so usually
//! few of them are wrong. A *pattern* is a set of free bits to flip. Order i tries every pattern of
//! up to i bits, and keeps the cheapest codeword.
//!
//! ```text
//!   weak ──────────────────────────────────────→ reliable
//!   [ 1 0 0 · 0 │ 1 0 1 1 0 1 │ 1 ]     after the elimination, the solved bits to flip are the
//!   [ 0 1 0 · 0 │ 0 1 1 0 0 1 │ 0 ]     syndrome plus the columns of the flipped free bits
//!   [ 0 0 1 · 0 │ 1 1 0 0 1 1 │ 1 ]
//!      solved        free       syndrome
//! ```
//!
//! Three rules prune the search, and none has a constant that depends on the code:
//!
//! 1. A pattern is skipped once a lower bound on its cost reaches the best cost. This loses
//!    nothing.
//! 2. The search ends at a codeword that is beyond chance, as `plausibility.rs` defines it. This
//!    loses 2⁻²⁰ of the words, for a code whose weights are like those of a random code.
//! 3. If there are too many patterns of one size, only those among the weakest free bits are tried.
//!    This loses the least likely patterns, and happens only in long codes.
//!
//! Source: Fossorier and Lin, *Soft-decision decoding of linear block codes based on ordered
//! statistics*.

mod patterns;
mod system;

use alloc::sync::Arc;

use patterns::Patterns;
pub use system::BinaryChecks;
use system::System;

use super::{Evidence, plausibility::cost_beyond_chance};

/// What a search has shown about the codeword that it returns.
pub(super) struct Found {
    /// Whether the codeword's cost is so low that a wrong codeword is very unlikely to have it.
    pub is_beyond_chance: bool,
    /// Whether it is proven that every other codeword costs more, in the magnitudes of the bits.
    pub is_cheapest: bool,
}

/// One thread's work space for ordered-statistics decoding.
pub(super) struct OrderedSearch {
    system: System,
    patterns: Patterns,
}

impl OrderedSearch {
    pub fn new(checks: Arc<BinaryChecks>) -> Self {
        Self { system: System::new(checks), patterns: Patterns::default() }
    }

    /// Searches up to this `order`, and writes the cheapest codeword found. `rival` is a codeword
    /// that is already known, and it is the result unless the search finds a cheaper one.
    pub fn search(
        &mut self,
        evidence: &Evidence,
        order: usize,
        rival: Option<&[u16]>,
        codeword: &mut [u16],
    ) -> Found {
        let enough = cost_beyond_chance(evidence);
        let to_beat = rival.map_or(f64::INFINITY, |rival| evidence.cost_of_bits(rival));
        codeword.copy_from_slice(rival.unwrap_or(&evidence.word));
        if to_beat <= enough {
            return Found { is_beyond_chance: true, is_cheapest: false };
        }
        self.system.eliminate(evidence);
        let is_cheapest = self.patterns.search(&self.system, order, to_beat, enough);
        if self.patterns.least_cost() < to_beat {
            let bits = evidence.field.degree();
            codeword.copy_from_slice(&evidence.word);
            for bit in self.patterns.flipped_bits(&self.system) {
                codeword[bit / bits] ^= 1 << (bits - 1 - bit % bits);
            }
        }
        Found { is_beyond_chance: self.patterns.least_cost() <= enough, is_cheapest }
    }
}
