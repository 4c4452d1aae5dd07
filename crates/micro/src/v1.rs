//! The tables that `agcodes export` writes, version 1. Users keep that source, so **the fields and
//! their meanings may never change**.
//!
//! The words are those of `docs/architecture.md`. The *ring* has a basis y_0 = 1, …, y_(a−1) over
//! `F[x]`, and the parity checks are the lowest x^k·n_j of a module with the basis n_0, …, n_(a−1).
//! The degrees of y_i and of n_i are i modulo a, which is their *class*.
//!
//! Points are listed by *slot*: those of the message, then of the parity, then the punctured ones.
//! Those that shortening has dropped hold no error, and are left out.

use core::{num::NonZeroUsize, ops::Range};

use crate::space::{entry, part};

#[derive(Clone, Copy)]
pub struct Tables<'a> {
    pub name: &'a str,
    /// The field's polynomial, with the coefficient of α^i in bit i.
    pub modulus: u16,
    pub n: usize,
    pub k: usize,
    /// The most that 2 × errors + erasures may be, besides the punctured symbols.
    pub max_erasures: usize,
    pub genus: usize,
    /// The position in a word of each of the first n slots. Both message and parity ascend.
    pub positions: &'a [u16],
    /// The value of x in each slot.
    pub x: &'a [u8],
    pub ring: Basis<'a>,
    pub checks: Basis<'a>,
    /// For each class, how many x^k·n_j are checks.
    pub check_counts: &'a [u16],
    /// For each class, the least degree of a function of the module that is 0 at all points.
    pub vanishing_degrees: &'a [u16],
    /// At i·a + j, the product y_i·n_j. At a² + j, the monic function of the vanishing degree of
    /// class j. One whose degree the decoder never reaches has no terms.
    pub relations: Relations<'a>,
    /// The [steps](crate::filling::Steps) that fill all slots from k on.
    pub parity_steps: &'a [u8],
}

/// A basis over `F[x]`, with one function in each class.
#[derive(Clone, Copy)]
pub struct Basis<'a> {
    pub degrees: &'a [u16],
    /// The a values in the first slot, then those in the second, and so on.
    pub values: &'a [u8],
}

/// Functions of the checks' module, as sums of the x^k·n_j.
#[derive(Clone, Copy)]
pub struct Relations<'a> {
    /// The index of each one's first term, and lastly the number of all terms.
    pub starts: &'a [u32],
    /// How far each term's degree lies below its function's, ascending.
    pub drops: &'a [u16],
    pub coefficients: &'a [u8],
}

impl Tables<'_> {
    /// a, the degree of x.
    pub(crate) const fn multiplicity(&self) -> NonZeroUsize {
        match NonZeroUsize::new(self.ring.degrees.len()) {
            Some(a) => a,
            None => NonZeroUsize::MIN,
        }
    }

    pub(crate) fn classes(&self) -> Range<usize> {
        0..self.ring.degrees.len()
    }

    pub(crate) const fn slots(&self) -> usize {
        self.x.len()
    }

    /// The most that 2 × errors + erasures may be, with the punctured symbols as erasures.
    pub(crate) const fn budget(&self) -> usize {
        self.max_erasures + self.slots() - self.n
    }

    /// The most checks in one class.
    pub(crate) const fn levels(&self) -> usize {
        let (mut most, mut counts) = (0, self.check_counts);
        while let [count, rest @ ..] = counts {
            if *count > most {
                most = *count;
            }
            counts = rest;
        }
        most as usize
    }
}

impl<'a> Basis<'a> {
    pub(crate) fn degree(&self, class: usize) -> usize {
        entry(self.degrees, class).into()
    }

    /// Whether some x^k times a function of the basis has this degree.
    pub(crate) fn has(&self, degree: usize) -> bool {
        degree.checked_rem(self.degrees.len()).is_some_and(|class| degree >= self.degree(class))
    }

    pub(crate) fn values_in(&self, slot: usize) -> &'a [u8] {
        let a = self.degrees.len();
        part(self.values, slot * a..(slot + 1) * a)
    }
}

impl<'a> Relations<'a> {
    /// (drop, coefficient) for each term of one function.
    pub(crate) fn terms(&self, index: usize) -> impl Iterator<Item = (usize, u8)> + use<'a> {
        let terms = entry(self.starts, index) as usize..entry(self.starts, index + 1) as usize;
        let drops = part(self.drops, terms.clone()).iter().map(|&drop| drop.into());
        drops.zip(part(self.coefficients, terms).iter().copied())
    }
}
