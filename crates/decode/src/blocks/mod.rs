//! Feng and Rao's elimination of the syndrome matrix, as far as it is known, in blocks.
//!
//! The matrix has a row for each function φ of the ring and a column for each function ψ of the
//! checks' module, both by rising degree. Its entry is S(φ·ψ) = Σ e_P·φ(P)·ψ(P), which is known
//! while the two degrees sum to less than `Plan::known`:
//!
//! ```text
//!            ψ →
//!      φ  ■ ■ ■ ■ ■ ■ ■ ·        ■ known
//!      ↓  ■ ■ ■ ■ ■ ■ · ·        · unknown
//!         ■ ■ ■ ■ ■ · · ·
//!         ■ ■ ■ ■ · · · ·
//! ```
//!
//! The rank of the whole matrix is the error's weight. Each row is reduced by the rows above it. A
//! row that keeps a nonzero entry gives a *pivot*, which the papers call a discrepancy, and proves
//! one more error. The first row without a pivot gives the lowest *locator*: a function that nearly
//! always vanishes at all errors.
//!
//! Up to eight rows are reduced at a time, so that almost all the work is matrix products.
//!
//! | Method | Products for t errors | Needs |
//! |---|---|---|
//! | [`symmetric`] | t³/6 | Nearly the same functions as rows and as columns, and no erasures |
//! | [`banded`] | 2·a·t² | Nothing |
//!
//! Source: Feng and Rao, *Decoding algebraic-geometric codes up to the designed minimum distance*.

pub mod banded;
pub mod symmetric;

/// A stride for rows of at least `len` elements. It is an odd multiple of 64, so that the entries
/// of one column fall in different cache sets.
fn odd_stride(len: usize) -> usize {
    len.next_multiple_of(64) | 64
}
