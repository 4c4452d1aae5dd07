//! Where a code's symbols sit in the *parent*: the same code before shortening and puncturing.

use alloc::{vec, vec::Vec};

use agcodes_gf::Symbol;

use crate::symbols::convert;

/// A list of positions as runs of consecutive ones, for copying in bulk.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Runs(Vec<(usize, usize)>);

#[doc(hidden)]
impl Runs {
    pub fn new(positions: impl IntoIterator<Item = usize>) -> Self {
        let mut runs: Vec<(usize, usize)> = Vec::new();
        for position in positions {
            match runs.last_mut() {
                Some((start, len)) if *start + *len == position => *len += 1,
                _ => runs.push((position, 1)),
            }
        }
        Self(runs)
    }

    /// `packed[i] = spread[position i]`.
    pub fn gather<S: Symbol, T: Symbol>(&self, spread: &[S], packed: &mut [T]) {
        self.0.iter().fold(0, |done, &(start, len)| {
            convert(&spread[start..start + len], &mut packed[done..done + len]);
            done + len
        });
    }

    /// As [`scatter`](Self::scatter) for ascending positions, with 0 at all others.
    pub(crate) fn scatter_among_zeros<S: Symbol, T: Symbol>(&self, packed: &[S], spread: &mut [T]) {
        let first_gap = self.0.first().filter(|run| run.0 == 0).map_or(0, |run| run.1);
        spread[first_gap..].fill(T::default());
        self.scatter(packed, spread);
    }

    /// `spread[position i] = packed[i]`.
    pub fn scatter<S: Symbol, T: Symbol>(&self, packed: &[S], spread: &mut [T]) {
        self.0.iter().fold(0, |done, &(start, len)| {
            convert(&packed[done..done + len], &mut spread[start..start + len]);
            done + len
        });
    }
}

const PUNCTURED: u32 = u32::MAX - 1;
const SHORTENED: u32 = u32::MAX;

pub(crate) struct Layout {
    /// The parent's position of each symbol.
    pub kept: Vec<usize>,
    pub kept_runs: Runs,
    /// The message's positions in the code, and in the parent.
    pub message: Vec<usize>,
    pub message_runs: Runs,
    pub parent_message_runs: Runs,
    pub punctured: Vec<usize>,
    /// The inverse of `kept`, with the two marks above at the other positions.
    positions: Vec<u32>,
}

impl Layout {
    /// Shortening drops the last message symbols, and puncturing the last parity symbols.
    pub fn new(n: usize, parity: &[usize], shorten: usize, puncture: usize) -> Self {
        let mut is_parity = vec![false; n];
        parity.iter().for_each(|&position| is_parity[position] = true);
        let mut information: Vec<usize> = (0..n).filter(|&position| !is_parity[position]).collect();
        let shortened = information.split_off(information.len() - shorten);
        let punctured = parity[parity.len() - puncture..].to_vec();
        let mut positions = vec![0; n];
        shortened.iter().for_each(|&position| positions[position] = SHORTENED);
        punctured.iter().for_each(|&position| positions[position] = PUNCTURED);
        let kept: Vec<usize> = (0..n).filter(|&position| positions[position] == 0).collect();
        (0..).zip(&kept).for_each(|(index, &position)| positions[position] = index);
        let message: Vec<usize> = (0..kept.len()).filter(|&i| !is_parity[kept[i]]).collect();
        Self {
            kept_runs: Runs::new(kept.iter().copied()),
            message_runs: Runs::new(message.iter().copied()),
            parent_message_runs: Runs::new(information),
            kept,
            message,
            punctured,
            positions,
        }
    }

    /// Takes changes from the parent's positions to the code's, and drops those of punctured
    /// symbols. False if one is at a shortened position, where every codeword is 0.
    pub fn renumber<T>(
        &self,
        changes: &mut Vec<T>,
        position: impl Fn(&mut T) -> &mut usize,
    ) -> bool {
        let mut is_possible = true;
        changes.retain_mut(|change| {
            let position = position(change);
            let own = self.positions[*position];
            *position = own as usize;
            is_possible &= own != SHORTENED;
            own != PUNCTURED
        });
        is_possible
    }
}
