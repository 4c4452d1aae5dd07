//! One incremental row elimination of the syndrome matrix S(i, j) = Σ u·row_i·column_j.
//!
//! A row is kept as a word: its combination with earlier rows that clears the columns
//! passed so far. It retires where it meets a *discrepancy*, a nonzero entry that no
//! earlier row can clear. Erasures act as extra columns that come before all others.

use alloc::vec::Vec;

use agcodes_codes::{Role, Segment};
use agcodes_gf::{
    kernels::{Buffer, Element, Kernels},
    linear::Echelon,
};

pub(super) struct OpenRow<E> {
    pub index: usize,
    pub word: Buffer<E>,
    /// The first column not yet cleared, and the end of the known entries.
    next: usize,
    limit: usize,
    /// The entry at `next`, where it is known and waits for a pivot; else 0.
    entry: E,
    /// For a candidate, the multiple of the step's direction that it sees in the word.
    pub vote: Option<E>,
}

/// A segment's row and column vectors, kept from word to word.
#[derive(Default)]
pub(super) struct Vectors<E> {
    pub rows: Vec<Buffer<E>>,
    pub columns: Vec<Buffer<E>>,
}

#[derive(Default)]
pub(super) struct Elimination<E> {
    /// The rows that have not retired, ascending.
    pub rows: Vec<OpenRow<E>>,
    /// The row and column of each discrepancy, and the rows that have retired at an erasure.
    pub discrepancies: Vec<(usize, usize)>,
    pub erased_rows: Vec<usize>,
    started: usize,
    /// For each column, the retired row with a discrepancy there, and −1 over that entry.
    pivots: Vec<Option<(Buffer<E>, E)>>,
    erasure_pivots: Echelon<E>,
    spare: Vec<Buffer<E>>,
}

impl<E: Element> Elimination<E> {
    pub fn restart(&mut self) {
        self.spare.extend(self.rows.drain(..).map(|row| row.word));
        self.spare.extend(self.pivots.drain(..).flatten().map(|(word, _)| word));
        self.erasure_pivots.clear();
        self.started = 0;
        self.discrepancies.clear();
        self.erased_rows.clear();
    }

    /// Takes in the rows and columns that these pairs reach.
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
            let mut word = self.spare.pop().unwrap_or_else(|| Buffer::new(n));
            word.copy_from_slice(&vectors.rows[index]);
            if self.erasure_pivots.insert(kernels, &mut word, erasures.iter().copied()) {
                self.spare.push(word);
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

        // The pairs are the corners of the known part. A row with a pair is known before it, and
        // any other up to and including the column of the next pair below.
        let mut pairs = pairs.iter().peekable();
        for row in &mut self.rows {
            while pairs.next_if(|pair| pair.0 < row.index).is_some() {}
            row.limit = pairs.peek().map_or(0, |&&(i, j)| if i == row.index { j } else { j + 1 });
        }
    }

    /// Clears all known entries. False as soon as there are over `most` discrepancies.
    pub fn sweep(
        &mut self,
        kernels: &Kernels<E>,
        word: &[E],
        columns: &[Buffer<E>],
        most: usize,
    ) -> bool {
        // The first unfinished row owns any column at which it has to wait.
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

    /// Makes a row the pivot of the column at which it has stopped.
    fn retire(&mut self, kernels: &Kernels<E>, index: usize) {
        let row = self.rows.remove(index);
        debug_assert!(row.entry != E::ZERO && self.pivots[row.next].is_none());
        self.pivots[row.next] = Some((row.word, kernels.cancelling(E::ONE, row.entry)));
        self.discrepancies.push((row.index, row.next));
    }

    /// Sets each row's `vote`. A candidate has reached its pair, and that column has no pivot.
    pub fn evaluate_candidates(
        &mut self,
        kernels: &Kernels<E>,
        word: &[E],
        direction: &[E],
        columns: &[Buffer<E>],
        pairs: &[(usize, usize)],
    ) {
        for row in &mut self.rows {
            let is_pair = pairs.binary_search(&(row.index, row.next)).is_ok();
            row.vote = (is_pair && self.pivots[row.next].is_none()).then(|| {
                let [seen, unit] =
                    [word, direction].map(|u| kernels.dot3(u, &row.word, &columns[row.next]));
                kernels.quotient(seen, unit)
            });
        }
    }

    /// The candidates that voted with the majority have a zero in their column.
    pub fn accept(&mut self, winner: E) {
        for row in self.rows.iter_mut().filter(|row| row.vote == Some(winner)) {
            row.next += 1;
        }
    }
}

impl<E: Element> OpenRow<E> {
    /// Clears entries up to the limit, or up to one that has no pivot.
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
