//! One incremental row elimination of the syndrome matrix S(i, j) = Σ u·row_i·column_j.
//!
//! A row is kept as a word: its combination with earlier rows that clears the columns
//! passed so far. It retires where it meets a *discrepancy*, a nonzero entry that no
//! earlier row can clear. Erasures act as extra columns that come before all others.

use alloc::vec::Vec;

use agcodes_codes::{Leg, Role};
use agcodes_gf::kernels::{Buffer, Element, Kernels};

use crate::threads;

/// Measured: below this many products in a sweep, a fork costs more than it saves.
const PARALLEL_PRODUCTS: usize = 1 << 14;

pub(super) struct Row<E> {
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

/// A leg's row and column vectors, kept from word to word.
#[derive(Default)]
pub(super) struct Vectors<E> {
    pub rows: Vec<Buffer<E>>,
    pub columns: Vec<Buffer<E>>,
}

#[derive(Default)]
pub(super) struct Elimination<E> {
    /// The rows that have not retired, ascending.
    pub rows: Vec<Row<E>>,
    pub discrepancies: usize,
    started: usize,
    /// For each column, the retired row with a discrepancy there, and that entry.
    pivots: Vec<Option<(Buffer<E>, E)>>,
    erasure_pivots: Vec<(usize, Buffer<E>)>,
    spare: Vec<Buffer<E>>,
}

impl<E: Element> Elimination<E> {
    pub fn restart(&mut self) {
        self.spare.extend(self.rows.drain(..).map(|row| row.word));
        self.spare.extend(self.pivots.drain(..).flatten().map(|(word, _)| word));
        self.spare.extend(self.erasure_pivots.drain(..).map(|(_, word)| word));
        (self.started, self.discrepancies) = (0, 0);
    }

    /// Takes in the rows and columns that these pairs reach.
    pub fn extend(
        &mut self,
        kernels: &Kernels<E>,
        leg: &dyn Leg<E>,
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
                leg.vector(role, index, &mut cache[index]);
            }
        }
        self.pivots.resize_with(columns.max(self.pivots.len()), || None);
        for index in self.started..rows {
            let mut word = self.spare.pop().unwrap_or_else(|| Buffer::new(n));
            word.copy_from_slice(&vectors.rows[index]);
            for (position, pivot) in &self.erasure_pivots {
                let factor = kernels.cancelling(word[*position], pivot[*position]);
                kernels.axpy(&mut word, factor, pivot);
            }
            match erasures.iter().find(|&&position| word[position] != E::ZERO) {
                Some(&position) => self.erasure_pivots.push((position, word)),
                None => self.rows.push(Row {
                    index,
                    word,
                    next: 0,
                    limit: 0,
                    entry: E::ZERO,
                    vote: None,
                }),
            }
        }
        self.started = self.started.max(rows);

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
        loop {
            let unfinished = self.rows.iter().filter(|row| row.next < row.limit).count();
            if unfinished == 0 || self.discrepancies > most {
                return self.discrepancies <= most;
            }
            let pivots = &self.pivots;
            threads::for_each(is_worth_forking(unfinished, word), &mut self.rows, |row| {
                while row.next < row.limit {
                    if row.entry == E::ZERO {
                        row.entry = kernels.dot3(word, &row.word, &columns[row.next]);
                    }
                    match &pivots[row.next] {
                        _ if row.entry == E::ZERO => {}
                        Some((pivot, entry)) => kernels.axpy(
                            &mut row.word,
                            kernels.cancelling(row.entry, *entry),
                            pivot,
                        ),
                        None => break,
                    }
                    (row.next, row.entry) = (row.next + 1, E::ZERO);
                }
            });
            // A waiting row owns its column only once every earlier row is past it.
            let mut frontier = usize::MAX;
            self.rows.retain_mut(|row| {
                if row.next >= row.limit {
                    return true;
                }
                if row.next >= frontier || self.pivots[row.next].is_some() {
                    frontier = frontier.min(row.next);
                    return true;
                }
                self.pivots[row.next] = Some((core::mem::take(&mut row.word), row.entry));
                self.discrepancies += 1;
                false
            });
        }
    }

    /// Sets each row's `vote`.
    pub fn evaluate_candidates(
        &mut self,
        kernels: &Kernels<E>,
        word: &[E],
        direction: &[E],
        columns: &[Buffer<E>],
        pairs: &[(usize, usize)],
    ) {
        let pivots = &self.pivots;
        threads::for_each(is_worth_forking(self.rows.len(), word), &mut self.rows, |row| {
            let is_pair = pairs.binary_search(&(row.index, row.next)).is_ok();
            row.vote = (is_pair && pivots[row.next].is_none()).then(|| {
                let [seen, unit] =
                    [word, direction].map(|u| kernels.dot3(u, &row.word, &columns[row.next]));
                kernels.quotient(seen, unit)
            });
        });
    }

    /// The candidates that voted with the majority have a zero in their column.
    pub fn accept(&mut self, winner: E) {
        for row in self.rows.iter_mut().filter(|row| row.vote == Some(winner)) {
            row.next += 1;
        }
    }
}

impl<E> Row<E> {
    pub fn pair(&self) -> (usize, usize) {
        (self.index, self.next)
    }
}

fn is_worth_forking<E>(rows: usize, word: &[E]) -> bool {
    rows * word.len() >= PARALLEL_PRODUCTS && threads::available()
}
