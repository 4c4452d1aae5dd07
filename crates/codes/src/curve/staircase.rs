//! The layout in memory of the coefficients of a module's function.

use alloc::vec::Vec;
use core::ops::Range;

use agcodes_gf::kernels::Element;

/// A set of functions x^k·n_j, in which each class j has all k below some length. The coefficients
/// of these functions are stored class after class, by rising k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Staircase {
    starts: Vec<usize>,
    longest: usize,
}

impl Staircase {
    pub fn new(lengths: impl IntoIterator<Item = usize>) -> Self {
        let mut staircase = Self { starts: Vec::new(), longest: 0 };
        staircase.reset(lengths);
        staircase
    }

    pub fn reset(&mut self, lengths: impl IntoIterator<Item = usize>) {
        let mut end = 0;
        self.starts.clear();
        self.starts.push(0);
        self.longest = 0;
        for length in lengths {
            end += length;
            self.starts.push(end);
            self.longest = self.longest.max(length);
        }
    }

    /// The indices at which the coefficients of this class are stored.
    #[inline]
    pub fn class(&self, class: usize) -> Range<usize> {
        self.starts[class]..self.starts[class + 1]
    }

    #[inline]
    pub fn classes(&self) -> impl Iterator<Item = Range<usize>> + Clone + '_ {
        self.starts.windows(2).map(|pair| pair[0]..pair[1])
    }

    #[inline]
    pub fn total(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The number of terms in the longest class. Every function x^k·n_j of the staircase has k
    /// below this number.
    #[inline]
    pub fn levels(&self) -> usize {
        self.longest
    }

    /// Copies the coefficients of each of `classes` to one row of `table`, and pads the row with
    /// zeros to the length `stride`.
    pub(crate) fn pad<E: Element>(
        &self,
        classes: impl IntoIterator<Item = usize>,
        coefficients: &[E],
        table: &mut [E],
        stride: usize,
    ) {
        table.fill(E::ZERO);
        for (class, row) in classes.into_iter().zip(table.chunks_mut(stride)) {
            let range = self.class(class);
            row[..range.len()].copy_from_slice(&coefficients[range]);
        }
    }

    /// Copies the coefficients of each of `classes` back from its row of `table`, and ignores the
    /// rest of the row. This is the inverse of [`pad`](Self::pad).
    pub(crate) fn unpad<E: Element>(
        &self,
        classes: impl IntoIterator<Item = usize>,
        table: &[E],
        stride: usize,
        coefficients: &mut [E],
    ) {
        for (class, row) in classes.into_iter().zip(table.chunks(stride)) {
            let target = &mut coefficients[self.class(class)];
            target.copy_from_slice(&row[..target.len()]);
        }
    }
}
