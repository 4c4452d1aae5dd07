//! Systematic encoding: one syndrome transform, and a fixed solve for the parity that cancels it.
//!
//! ```text
//!   [ message | 0 … 0 ] ── syndromes ──→ s ── solve H_p·p = −s ──→ [ message | p ]
//! ```
//!
//! H_p is the square submatrix of the parity-check matrix at the parity [`positions`]. Its inverse
//! would take (n − k)² entries, and as many products for each word, so neither solver stores it.
//! Parity that lies on few fibres of a code with an FFT is found [by fibres](by_fibres), and any
//! other by [`convolution`].

mod by_fibres;
mod convolution;
mod positions;

use alloc::{boxed::Box, vec::Vec};

use agcodes_gf::kernels::Element;
use by_fibres::ByFibres;
use convolution::Convolution;
use once_cell::race::OnceBox;

use super::Span;
use crate::Scratch;

pub(crate) struct Parity<E> {
    pub positions: Vec<usize>,
    /// The solver is built on first use, since a decoder needs only the positions.
    solver: OnceBox<Method<E>>,
}

enum Method<E> {
    ByFibres(ByFibres<E>),
    Convolution(Convolution<E>),
}

impl<E: Element> Parity<E> {
    pub fn new(checks: &Span<E>) -> Self {
        Self { positions: positions::last_independent(checks), solver: OnceBox::new() }
    }

    fn solver(&self, checks: &Span<E>) -> &Method<E> {
        self.solver.get_or_init(|| {
            Box::new(match ByFibres::new(checks, &self.positions) {
                Some(solver) => Method::ByFibres(solver),
                None => Method::Convolution(Convolution::new(checks, &self.positions)),
            })
        })
    }

    /// Whether the parity is found by fibres, and not by convolution. It is false if there is no
    /// parity. Asking builds the solver.
    pub fn is_by_fibres(&self, checks: &Span<E>) -> bool {
        !self.positions.is_empty() && matches!(self.solver(checks), Method::ByFibres(_))
    }

    /// Writes the parity symbols into `word`, which must be 0 at their positions, so that it passes
    /// the `checks`.
    pub fn complete(&self, checks: &Span<E>, word: &mut [E], scratch: &mut Scratch<E>) {
        debug_assert!(self.positions.iter().all(|&position| word[position] == E::ZERO));
        if self.positions.is_empty() {
            return;
        }
        match self.solver(checks) {
            Method::ByFibres(solver) => solver.complete(checks, word, scratch),
            Method::Convolution(solver) => {
                let mut area = core::mem::take(&mut scratch.syndromes);
                let symbols = area.get(self.positions.len());
                checks.module.syndromes(&checks.staircase, word, symbols, scratch);
                solver.find_parity(checks, symbols, scratch);
                for (&position, &symbol) in self.positions.iter().zip(&*symbols) {
                    word[position] = symbol;
                }
                scratch.syndromes = area;
            }
        }
    }
}
