//! Where the coefficients of a function of a module are kept.

use alloc::vec::Vec;
use core::ops::Range;

use agcodes_gf::kernels::Element;

/// The functions x^k·n_j with k below a length for each class j. Their coefficients
/// are stored class after class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Staircase {
    starts: Vec<usize>,
    levels: usize,
}

impl Staircase {
    pub fn new(lengths: impl IntoIterator<Item = usize>) -> Self {
        let mut staircase = Self { starts: Vec::new(), levels: 0 };
        staircase.reset(lengths);
        staircase
    }

    pub fn reset(&mut self, lengths: impl IntoIterator<Item = usize>) {
        let mut end = 0;
        self.starts.clear();
        self.starts.push(0);
        self.levels = 0;
        for length in lengths {
            end += length;
            self.starts.push(end);
            self.levels = self.levels.max(length);
        }
    }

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

    /// The greatest length.
    #[inline]
    pub fn levels(&self) -> usize {
        self.levels
    }

    /// Writes these classes' coefficients to the rows of `table`, each followed by zeros.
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

    /// The inverse of [`pad`](Self::pad), which drops what follows the coefficients.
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
