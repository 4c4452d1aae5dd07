//! Records each vote of the matrix decoder as one round of a trace, in the literature's terms.

use alloc::{vec, vec::Vec};

use agcodes_codes::{Chain, Role};
use agcodes_gf::{
    kernels::{Element, Kernels},
    linear::Echelon,
    sorting,
};

use super::{MatrixDecoder, elimination::Vectors};
use crate::{Candidate, Round, trace::Extras};

#[derive(Default)]
pub(super) struct Recorder<E> {
    pub rounds: Vec<Round>,
    pub extras: Extras,
    /// The known entries of the current segment's matrix, row by row.
    entries: Vec<Vec<u16>>,
    /// The true error in the working form, if the caller gave it.
    truth: Option<Vec<E>>,
}

impl<E: Element> Recorder<E> {
    pub fn new(kernels: &Kernels<E>, truth: Option<&[E]>) -> Self {
        let mut truth = truth.map(<[E]>::to_vec);
        truth.iter_mut().for_each(|error| kernels.import(error));
        Self { truth, ..Self::default() }
    }

    /// Starts on a new segment of the chain, which has a new matrix.
    pub fn restart(&mut self) {
        self.entries.clear();
    }

    /// Records the vote of step `index`. It must be called before the `winner`'s multiple of the
    /// coset representative is subtracted from the decoder's `word`.
    pub fn record(
        &mut self,
        decoder: &MatrixDecoder<E>,
        kernels: &Kernels<E>,
        vectors: &Vectors<E>,
        index: usize,
        winner: Option<E>,
    ) {
        let round = self.before_the_vote(decoder, kernels, vectors, index);
        // The value that a linear `form` has on u, once `multiple` times the coset representative
        // is subtracted.
        let after = |multiple: E, form: &dyn Fn(&[E]) -> E| {
            let subtracted = kernels.product(multiple, form(&decoder.representative));
            kernels.symbol(kernels.difference(form(&decoder.word), subtracted))
        };
        let syndrome = |multiple| after(multiple, &|word| kernels.dot(word, &decoder.check));
        let candidates = decoder.elimination.rows.iter().filter_map(|row| {
            let multiple = row.vote?;
            let (i, j) = row.pair();
            let entry = |word: &[E]| kernels.dot3(word, &vectors.rows[i], &vectors.columns[j]);
            let predicted = after(multiple, &entry);
            let unit = kernels.dot(&decoder.representative, &decoder.check);
            let slope = kernels.symbol(kernels.quotient(entry(&decoder.representative), unit));
            Some(Candidate { pair: (i + 1, j + 1), predicted, vote: syndrome(multiple), slope })
        });
        let (candidates, result) = (candidates.collect(), winner.map(syndrome));
        self.rounds.push(Round { candidates, result, ..round });
    }

    /// Records that decoding ends at step `index` without a vote, because the known entries prove
    /// too many errors.
    pub fn halt(
        &mut self,
        decoder: &MatrixDecoder<E>,
        kernels: &Kernels<E>,
        vectors: &Vectors<E>,
        index: usize,
    ) {
        self.extras.halt = Some(self.before_the_vote(decoder, kernels, vectors, index));
    }

    /// The trace's record of step `index` as it stands before the vote, with no candidates and no
    /// result.
    fn before_the_vote(
        &mut self,
        decoder: &MatrixDecoder<E>,
        kernels: &Kernels<E>,
        vectors: &Vectors<E>,
        index: usize,
    ) -> Round {
        let has_new_matrix = self.entries.is_empty() && !self.rounds.is_empty();
        let entry = |i: usize, j: usize| {
            kernels.symbol(kernels.dot3(&decoder.word, &vectors.rows[i], &vectors.columns[j]))
        };
        for &(last_row, last_column) in &decoder.pairs {
            self.entries.resize(self.entries.len().max(last_row + 1), Vec::new());
            for (i, row) in self.entries[..=last_row].iter_mut().enumerate() {
                let end = last_column + usize::from(i < last_row);
                row.extend((row.len()..end).map(|j| entry(i, j)));
            }
        }
        let from_1 = |pairs: &[(usize, usize)]| -> Vec<_> {
            pairs.iter().map(|&(i, j)| (i + 1, j + 1)).collect()
        };
        let mut discrepancies = from_1(&decoder.elimination.discrepancies);
        sorting::sort_by(&mut discrepancies, Ord::cmp);
        let syndrome = |error: &Vec<E>| kernels.symbol(kernels.dot(error, &decoder.check));
        Round {
            unknown: index + 1,
            known_entries: self.entries.clone(),
            pairs: from_1(&decoder.pairs),
            discrepancies,
            erased_rows: decoder.elimination.erased_rows.iter().map(|row| row + 1).collect(),
            has_new_matrix,
            truth: self.truth.as_ref().map(syndrome),
            candidates: Vec::new(),
            result: None,
        }
    }

    /// Records the error locator and its zeros. It is the first combination of the last segment's
    /// row vectors that is 0 at all `damaged` positions. Each row is extended by a unit vector, so
    /// that the elimination also yields the combination's coefficients.
    pub fn find_locator(&mut self, code: &dyn Chain<E>, damaged: &[usize]) {
        let (kernels, n) = (code.kernels(), code.length());
        let Some(segment) = code.segments().last() else { return };
        let mut echelon = Echelon::default();
        for index in 0..n {
            let mut row = vec![E::ZERO; 2 * n];
            segment.vector(Role::Row, index, &mut row[..n]);
            row[n + index] = E::ONE;
            if !echelon.insert(kernels, &mut row, damaged.iter().copied()) {
                self.extras.locator = kernels.symbols(&row[n..=n + index]);
                self.extras.zeros = (0..n).filter(|&position| row[position] == E::ZERO).collect();
                return;
            }
        }
    }
}
