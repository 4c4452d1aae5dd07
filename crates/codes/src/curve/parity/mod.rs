//! Systematic encoding: one syndrome transform, and a fixed solve for the parity that cancels it.
//!
//! The parity positions are the last ones, counting from the end, whose columns of
//! the parity-check matrix are independent; on full fibres they form a staircase.
//! A short parity is found [by fibres](by_fibres), and any other by [`convolution`].

mod by_fibres;
mod convolution;

use alloc::{boxed::Box, vec::Vec};

use agcodes_gf::kernels::Element;
use by_fibres::ByFibres;
use convolution::Convolution;
use once_cell::race::OnceBox;

use super::Span;
use crate::Scratch;

pub(crate) struct Parity<E> {
    pub positions: Vec<usize>,
    /// Made on first use, since a decoder needs the positions alone.
    solver: OnceBox<Solver<E>>,
}

enum Solver<E> {
    ByFibres(ByFibres<E>),
    Convolution(Convolution<E>),
}

impl<E: Element> Parity<E> {
    pub fn new(checks: &Span<E>) -> Self {
        Self { positions: last_independent_positions(checks), solver: OnceBox::new() }
    }

    fn solver(&self, checks: &Span<E>) -> &Solver<E> {
        self.solver.get_or_init(|| {
            Box::new(match ByFibres::new(checks, &self.positions) {
                Some(solver) => Solver::ByFibres(solver),
                None => Solver::Convolution(Convolution::new(checks, &self.positions)),
            })
        })
    }

    /// Whether the solve is the one by fibres.
    pub fn is_by_fibres(&self, checks: &Span<E>) -> bool {
        !self.positions.is_empty() && matches!(self.solver(checks), Solver::ByFibres(_))
    }

    pub fn complete(&self, checks: &Span<E>, word: &mut [E], scratch: &mut Scratch<E>) {
        if self.positions.is_empty() {
            return;
        }
        match self.solver(checks) {
            Solver::ByFibres(solver) => solver.complete(checks, word, scratch),
            Solver::Convolution(solver) => {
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

/// Kötter's interpolation from the last point backwards. It tracks the checks that
/// vanish on the points taken so far, and takes a point if one of them does not vanish there.
fn last_independent_positions<E: Element>(checks: &Span<E>) -> Vec<usize> {
    let (module, grid, a) = (&checks.module, &checks.module.grid, checks.module.rank());
    let kernels = &grid.kernels;
    let mut remaining: Vec<usize> = checks.staircase.classes().map(|range| range.len()).collect();
    let mut eliminations: Vec<(usize, E, Vec<E>)> = Vec::new();
    let mut positions = Vec::with_capacity(checks.staircase.total());
    let mut end = grid.points();
    while positions.len() < checks.staircase.total() {
        let x = grid.x(end - 1);
        if end >= a && !remaining.contains(&0) && (end - a..end).all(|p| grid.x(p) == x) {
            // A whole fibre gives every function the same factor, which changes no zero.
            positions.extend((end - a..end).rev());
            remaining.iter_mut().for_each(|count| *count -= 1);
            end -= a;
            continue;
        }
        end -= 1;
        let mut values: Vec<E> = (0..a).map(|class| module.values(class)[grid.cell(end)]).collect();
        for (pivot, x0, multipliers) in &eliminations {
            let value = values[*pivot];
            kernels.axpy(&mut values, value, multipliers);
            values[*pivot] = kernels.product(value, kernels.difference(x, *x0));
        }
        let able = (0..a).filter(|&class| remaining[class] > 0 && values[class] != E::ZERO);
        if let Some(pivot) = able.max_by_key(|&class| remaining[class]) {
            let factor = kernels.cancelling(E::ONE, values[pivot]);
            kernels.scale(&mut values, factor);
            eliminations.push((pivot, x, values));
            remaining[pivot] -= 1;
            positions.push(end);
        }
    }
    positions.reverse();
    positions
}
