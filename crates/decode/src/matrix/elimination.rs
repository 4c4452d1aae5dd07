//! One incremental row elimination of the syndrome matrix S(i, j) = Σ u·row_i·column_j.
//!
//! A row is kept as a vector of length n: the combination of its row vector with earlier ones that
//! makes its entries 0 in the columns passed so far. A row is *open* until it has a *discrepancy*,
//! a nonzero entry that no earlier row can clear. It then *retires*, and becomes the pivot row of
//! that column. Erasures act as extra columns that come before all others.

use alloc::vec::Vec;

use agcodes_codes::{Role, Segment};
use agcodes_gf::{
    kernels::{Buffer, Element, Kernels},
    linear::Echelon,
};

/// A row of the syndrome matrix that has no discrepancy so far.
pub(super) struct OpenRow<E> {
    pub index: usize,
    /// The row's vector of length n, plus the multiples of pivot rows that have cleared its first
    /// columns. These are values at the positions, and not entries of the syndrome matrix.
    pub word: Buffer<E>,
    /// The first column that is not cleared yet.
    next: usize,
    /// The first column in which the row's entry is not known.
    limit: usize,
    /// The entry in the column `next`, if the row has stopped there because no pivot row clears it.
    /// Otherwise 0.
    entry: E,
    /// If the row is a candidate, the multiple of the step's coset representative that it votes to
    /// subtract from u, the decoder's present estimate of the error.
    pub vote: Option<E>,
}

/// The row and column vectors of one segment of the chain, as far as any word has needed them. They
/// are kept from word to word.
#[derive(Default)]
pub(super) struct Vectors<E> {
    pub rows: Vec<Buffer<E>>,
    pub columns: Vec<Buffer<E>>,
}

#[derive(Default)]
pub(super) struct Elimination<E> {
    /// The rows that have entered the elimination and are not the pivot row of a column or of an
    /// erasure, ascending.
    pub rows: Vec<OpenRow<E>>,
    /// The row and column of each discrepancy.
    pub discrepancies: Vec<(usize, usize)>,
    /// The indices of the rows that are used to clear the erased positions from later rows. They
    /// take no further part in the elimination.
    pub erased_rows: Vec<usize>,
    /// The number of rows that have entered the elimination.
    started: usize,
    /// For each column with a discrepancy d, the reduced vector of the row that has it, and −1/d.
    pivots: Vec<Option<(Buffer<E>, E)>>,
    erasure_pivots: Echelon<E>,
    /// Buffers of rows that are no longer needed, kept to avoid allocating.
    unused_buffers: Vec<Buffer<E>>,
}

impl<E: Element> Elimination<E> {
    pub fn restart(&mut self) {
        self.unused_buffers.extend(self.rows.drain(..).map(|row| row.word));
        self.unused_buffers.extend(self.pivots.drain(..).flatten().map(|(word, _)| word));
        self.erasure_pivots.clear();
        self.started = 0;
        self.discrepancies.clear();
        self.erased_rows.clear();
    }

    /// Extends the matrix to the rows and columns that the step's `pairs` reach, and updates how
    /// far each open row is known. Each new row is first made 0 at the `erasures`. If the earlier
    /// rows cannot do that, it goes to `erased_rows` and is used to clear later rows.
    pub fn extend(
        &mut self,
        kernels: &Kernels<E>,
        segment: &dyn Segment<E>,
        vectors: &mut Vectors<E>,
        pairs: &[(usize, usize)],
        erasures: &[usize],
        n: usize,
    ) {
        let rows = pairs.last().map_or(0, |pair| pair.0 + 1);
        let columns = pairs.first().map_or(0, |pair| pair.1 + 1);
        for (role, cache, count) in
            [(Role::Row, &mut vectors.rows, rows), (Role::Column, &mut vectors.columns, columns)]
        {
            for index in cache.len()..count {
                cache.push(Buffer::new(n));
                segment.vector(role, index, &mut cache[index]);
            }
        }
        self.pivots.resize_with(columns.max(self.pivots.len()), || None);
        for index in self.started..rows {
            let mut word = self.unused_buffers.pop().unwrap_or_else(|| Buffer::new(n));
            word.copy_from_slice(&vectors.rows[index]);
            if self.erasure_pivots.insert(kernels, &mut word, erasures.iter().copied()) {
                self.unused_buffers.push(word);
                self.erased_rows.push(index);
            } else {
                self.rows.push(OpenRow {
                    index,
                    word,
                    next: 0,
                    limit: 0,
                    entry: E::ZERO,
                    vote: None,
                });
            }
        }
        self.started = self.started.max(rows);

        // The pairs are the corners of the known part. A row with a pair is known up to the column
        // before that pair. Any other row is known up to and including the column of the next pair
        // below it.
        let mut pairs = pairs.iter().peekable();
        for row in &mut self.rows {
            while pairs.next_if(|pair| pair.0 < row.index).is_some() {}
            row.limit = pairs.peek().map_or(0, |&&(i, j)| if i == row.index { j } else { j + 1 });
        }
    }

    /// Reduces each open row through its known entries, which are computed from `word`. A row with
    /// an entry that cannot be cleared becomes a pivot row. Returns false as soon as there are more
    /// than `most` discrepancies, counting those of earlier calls.
    pub fn sweep(
        &mut self,
        kernels: &Kernels<E>,
        word: &[E],
        columns: &[Buffer<E>],
        most: usize,
    ) -> bool {
        // Rows are cleared in ascending order. So if one stops at an entry, no earlier row can
        // clear that entry, and it is a discrepancy.
        let mut done = 0;
        while let Some(row) = self.rows.get_mut(done).filter(|_| self.discrepancies.len() <= most) {
            row.advance(kernels, word, columns, &self.pivots);
            if row.next < row.limit {
                self.retire(kernels, done);
            } else {
                done += 1;
            }
        }
        self.discrepancies.len() <= most
    }

    /// Removes the open row at `index` from `rows`, and makes it the pivot row of the column at
    /// which it has stopped.
    fn retire(&mut self, kernels: &Kernels<E>, index: usize) {
        let row = self.rows.remove(index);
        debug_assert!(row.entry != E::ZERO && self.pivots[row.next].is_none());
        self.pivots[row.next] = Some((row.word, kernels.cancelling(E::ONE, row.entry)));
        self.discrepancies.push((row.index, row.next));
    }

    /// Sets each open row's `vote`. A row is a candidate if it is cleared up to one of the `pairs`,
    /// and that pair's column has no pivot. It votes for the multiple of `representative` whose
    /// subtraction from `word` makes its entry there 0.
    pub fn evaluate_candidates(
        &mut self,
        kernels: &Kernels<E>,
        word: &[E],
        representative: &[E],
        columns: &[Buffer<E>],
        pairs: &[(usize, usize)],
    ) {
        for row in &mut self.rows {
            let is_pair = pairs.binary_search(&(row.index, row.next)).is_ok();
            row.vote = (is_pair && self.pivots[row.next].is_none()).then(|| {
                let [seen, unit] =
                    [word, representative].map(|u| kernels.dot3(u, &row.word, &columns[row.next]));
                kernels.quotient(seen, unit)
            });
        }
    }

    /// Moves the candidates that voted for `winner` on to their next column, as the vote has made
    /// their entry 0.
    pub fn accept(&mut self, winner: E) {
        for row in self.rows.iter_mut().filter(|row| row.vote == Some(winner)) {
            row.next += 1;
        }
    }
}

impl<E: Element> OpenRow<E> {
    /// Clears the row's entries up to its `limit`, or stops at a nonzero entry whose column has no
    /// pivot.
    fn advance(
        &mut self,
        kernels: &Kernels<E>,
        word: &[E],
        columns: &[Buffer<E>],
        pivots: &[Option<(Buffer<E>, E)>],
    ) {
        while self.next < self.limit {
            if self.entry == E::ZERO {
                self.entry = kernels.dot3(word, &self.word, &columns[self.next]);
            }
            match &pivots[self.next] {
                _ if self.entry == E::ZERO => {}
                Some((pivot, factor)) => {
                    kernels.axpy(&mut self.word, kernels.product(self.entry, *factor), pivot)
                }
                None => return,
            }
            self.next += 1;
            self.entry = E::ZERO;
        }
    }

    pub fn pair(&self) -> (usize, usize) {
        (self.index, self.next)
    }
}
