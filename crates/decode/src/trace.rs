//! The record of the matrix decoder's rounds of voting on one word.

use alloc::{string::String, vec::Vec};

use agcodes_gf::Field;

/// A record of the matrix decoder's work on one word, in the terms of Munuera and
/// Olaya-León, *An introduction to Algebraic Geometry codes*, §6.
///
/// Syndromes, rows and columns are numbered from 1, as in the literature.
///
/// A trace prints as a student would write it out, with symbols as powers of α.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub(crate) field: Field,
    pub(crate) syndromes: Vec<u16>,
    pub(crate) rounds: Vec<Round>,
    pub(crate) error: Option<Vec<u16>>,
    pub(crate) extras: Extras,
}

/// What a picture of the trace shows besides its rounds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extras {
    /// The state of the matrix, if decoding ended before a vote because the known entries prove too
    /// many errors. This round has no candidates and no result, and is not among the trace's
    /// rounds.
    pub halt: Option<Round>,
    /// The error locator, as its coefficients on the functions of the matrix's rows. It is the
    /// first combination of those functions that is 0 at all errors and erasures. It is empty if
    /// the word was refused.
    pub locator: Vec<u16>,
    /// The positions of all zeros of `locator`.
    pub zeros: Vec<usize>,
    /// The names of the functions of the matrix's rows, for as many rows as have names.
    pub row_names: Vec<String>,
    /// The names of the functions of the matrix's columns, for as many columns as have names.
    pub column_names: Vec<String>,
}

impl Trace {
    /// The received word's products with the rows of the parity-check matrix.
    pub fn known_syndromes(&self) -> &[u16] {
        &self.syndromes
    }

    /// One round for each syndrome put to the vote.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// The error vector, which is the received word minus the codeword, or `None` if no codeword
    /// lies within the radius.
    pub fn error(&self) -> Option<&[u16]> {
        self.error.as_deref()
    }
}

/// What the pictures and the checked API in `agcodes-core` need of a trace.
#[easy_ext::ext(TraceInternals)]
pub impl Trace {
    /// The details that only the pictures use.
    fn extras(&self) -> &Extras {
        &self.extras
    }

    /// The details for the pictures, so that `agcodes-core` can add the names of the functions.
    fn extras_mut(&mut self) -> &mut Extras {
        &mut self.extras
    }

    /// This trace with its rounds but no error vector, for a result that the caller rejects on
    /// conditions of its own.
    fn without_error(self) -> Self {
        Self { error: None, ..self }
    }
}

/// The vote on one unknown syndrome.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Round {
    pub(crate) unknown: usize,
    pub(crate) known_entries: Vec<Vec<u16>>,
    pub(crate) pairs: Vec<(usize, usize)>,
    pub(crate) discrepancies: Vec<(usize, usize)>,
    pub(crate) erased_rows: Vec<usize>,
    pub(crate) candidates: Vec<Candidate>,
    pub(crate) has_new_matrix: bool,
    pub(crate) truth: Option<u16>,
    pub(crate) result: Option<u16>,
}

impl Round {
    /// The number l of the unknown syndrome s_l that is put to the vote, counted from 1.
    pub fn unknown(&self) -> usize {
        self.unknown
    }

    /// The part of the syndrome matrix that is known before this vote. Each row is given from its
    /// first column up to its last known entry, so the rows differ in length.
    pub fn known_entries(&self) -> &[Vec<u16>] {
        &self.known_entries
    }

    /// The entries (row, column) of the syndrome matrix that depend on the unknown syndrome s_l and
    /// on no later one. Rows and columns are counted from 1.
    pub fn pairs(&self) -> &[(usize, usize)] {
        &self.pairs
    }

    /// The known entries (row, column) at which the rank rises, by rising row. Each proves an
    /// error.
    pub fn discrepancies(&self) -> &[(usize, usize)] {
        &self.discrepancies
    }

    /// The numbers, counted from 1, of the syndrome matrix's rows that were used to clear the
    /// erased positions from the other rows. They hold no discrepancy and no candidate.
    pub fn erased_rows(&self) -> &[usize] {
        &self.erased_rows
    }

    /// The entries that vote. They are the pairs that have no discrepancy before them in their row
    /// or column, and are not in an erased row.
    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    /// The value of the unknown syndrome that over half of the candidates vote for. If there is
    /// none, the word is refused.
    pub fn result(&self) -> Option<u16> {
        self.result
    }
}

/// What the pictures need of a round.
#[easy_ext::ext(RoundInternals)]
pub impl Round {
    /// Whether the matrix has other rows and columns than in the round before, as it has when a new
    /// segment of the chain begins.
    fn has_new_matrix(&self) -> bool {
        self.has_new_matrix
    }

    /// The true value of the syndrome that is put to the vote, if the trace was given the true
    /// error.
    fn truth(&self) -> Option<u16> {
        self.truth
    }
}

/// An entry of the syndrome matrix that casts one vote for the value of the unknown syndrome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub(crate) pair: (usize, usize),
    pub(crate) predicted: u16,
    pub(crate) vote: u16,
    pub(crate) slope: u16,
}

impl Candidate {
    /// The entry's row and column in the syndrome matrix, counted from 1.
    pub fn pair(&self) -> (usize, usize) {
        self.pair
    }

    /// The value of the entry that keeps the rank from growing.
    pub fn predicted(&self) -> u16 {
        self.predicted
    }

    /// The value of the unknown syndrome that gives the entry its predicted value.
    pub fn vote(&self) -> u16 {
        self.vote
    }
}

/// What the pictures need of a candidate.
#[easy_ext::ext(CandidateInternals)]
pub impl Candidate {
    /// The coefficient of the unknown syndrome in the entry. The rest of the entry comes from
    /// earlier syndromes.
    fn slope(&self) -> u16 {
        self.slope
    }
}
