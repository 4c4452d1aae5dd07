//! A map from a word's positions into some table, as runs that can be copied in bulk.

use alloc::vec::Vec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Run {
    pub position: usize,
    pub index: usize,
    pub len: usize,
}

pub(crate) struct Runs(pub Vec<Run>);

impl Runs {
    /// Takes pairs (position, index in the table).
    pub fn new(pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut runs: Vec<Run> = Vec::new();
        for (position, index) in pairs {
            match runs.last_mut() {
                Some(run) if (run.position + run.len, run.index + run.len) == (position, index) => {
                    run.len += 1;
                }
                _ => runs.push(Run { position, index, len: 1 }),
            }
        }
        Self(runs)
    }

    #[inline]
    pub fn copy_to_table<E: Copy>(&self, word: &[E], table: &mut [E]) {
        for &Run { position, index, len } in &self.0 {
            table[index..][..len].copy_from_slice(&word[position..][..len]);
        }
    }

    #[inline]
    pub fn copy_to_word<E: Copy>(&self, table: &[E], word: &mut [E]) {
        for &Run { position, index, len } in &self.0 {
            word[position..][..len].copy_from_slice(&table[index..][..len]);
        }
    }
}
