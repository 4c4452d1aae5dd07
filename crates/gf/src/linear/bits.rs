//! Elimination over GF(2), with 64 entries in a word.

use alloc::{vec, vec::Vec};

use crate::kernels::{Element, Kernels};

/// From so many rows on, the elimination outweighs the packing.
pub(super) const FEWEST_ROWS: usize = 64;

/// As [`reduce_rows`](super::reduce_rows).
pub(super) fn reduce_rows<E: Element>(
    kernels: &Kernels<E>,
    rows: &mut [E],
    stride: usize,
    columns: usize,
) -> Vec<usize> {
    let pack = |entries: &[E]| {
        entries.iter().rev().fold(0, |word, entry| word << 1 | u64::from(entry.get()))
    };
    let mut packed: Vec<Vec<u64>> =
        rows.chunks(stride).map(|row| row.chunks(64).map(pack).collect()).collect();
    let (mut pivots, mut pivot_row) = (Vec::new(), vec![]);
    for column in 0..columns {
        let (rank, start) = (pivots.len(), column / 64);
        let is_set = |row: &[u64]| row[start] >> (column % 64) & 1 == 1;
        let Some(found) = (rank..packed.len()).find(|&row| is_set(&packed[row])) else { continue };
        packed.swap(rank, found);
        pivot_row.clone_from(&packed[rank]);
        kernels.vectorize(
            crate::kernels::names::ReduceBitRows,
            #[inline(always)]
            || {
                for (_, row) in packed
                    .iter_mut()
                    .enumerate()
                    .filter(|(index, row)| *index != rank && is_set(row))
                {
                    row[start..]
                        .iter_mut()
                        .zip(&pivot_row[start..])
                        .for_each(|(word, other)| *word ^= other);
                }
            },
        );
        pivots.push(column);
    }
    for (row, words) in rows.chunks_mut(stride).zip(&packed) {
        for (entries, word) in row.chunks_mut(64).zip(words) {
            entries
                .iter_mut()
                .enumerate()
                .for_each(|(bit, entry)| *entry = E::new((word >> bit & 1) as u16));
        }
    }
    pivots
}
