//! Systematic encoding without a matrix.
//!
//! The parity positions are the last ones, counting from the end, whose columns of
//! the parity-check matrix are independent; on full fibres they form a staircase. The
//! checks interpolate uniquely on them, and the transpose of that interpolation turns
//! syndromes into parity symbols: two short convolutions and one small evaluation.

use alloc::{sync::Arc, vec, vec::Vec};

use agcodes_gf::kernels::{Element, Term};

use super::{Grid, Module, Span, Staircase, vanishing::Vanishing};
use crate::Scratch;

pub(crate) struct Parity<E> {
    pub positions: Vec<usize>,
    /// The dual module on the parity positions, and the class in it of each η*_j.
    dual: Arc<Module<E>>,
    dual_classes: Vec<usize>,
    levels: usize,
    staircase: Staircase,
    partial_terms: Vec<Vec<Term<E>>>,
    full_terms: Vec<Term<E>>,
}

impl<E: Element> Parity<E> {
    pub fn new(checks: &Span<E>) -> Self {
        let (module, a) = (&checks.module, checks.module.rank());
        let positions = last_independent_positions(checks);
        let xs: Vec<E> = positions.iter().map(|&position| module.grid.x(position)).collect();
        let grid = Arc::new(Grid::new(&module.grid.kernels, &xs));
        let values =
            |class| positions.iter().map(move |&p| module.values(class)[module.grid.cell(p)]);
        let (degrees, levels) = checks.levelled_degrees();
        let restricted = Module::from_values(&grid, degrees, values);
        let vanishing = Vanishing::new(&restricted, &restricted.degrees)
            .expect("the positions are independent");

        // Each series follows as many zeros as it has levels, which the shifts read.
        let stride = 2 * grid.kernels.padded(levels);
        let term = |(class, drop, coefficient)| Term {
            offset: (class * stride + stride / 2 - drop) as u32,
            coefficient,
        };
        Self {
            dual_classes: (0..a).map(|class| vanishing.dual_class(class)).collect(),
            staircase: Staircase::new(vec![levels; a]),
            partial_terms: (0..a).map(|class| vanishing.terms(class).map(term).collect()).collect(),
            full_terms: vanishing.full_terms(|drop| stride / 2 - drop),
            dual: vanishing.dual,
            positions,
            levels,
        }
    }

    pub fn complete(&self, checks: &Span<E>, word: &mut [E], scratch: &mut Scratch<E>) {
        if self.positions.is_empty() {
            return;
        }
        let (kernels, a, levels) = (&self.dual.grid.kernels, self.dual.rank(), self.levels);
        let (mut first, mut second) =
            (core::mem::take(&mut scratch.syndromes), core::mem::take(&mut scratch.series));
        let syndromes = first.get(self.positions.len());
        checks.module.syndromes(&checks.staircase, word, syndromes, scratch);
        if kernels.field().characteristic() != 2 {
            kernels.scale(syndromes, kernels.negative(E::ONE));
        }

        let half = kernels.padded(levels);
        let (series, rest) = second.zeroed(5 * a * half).split_at_mut(2 * a * half);
        let (times_eta, times_h) = rest.split_at_mut(2 * a * half);
        for (range, row) in checks.staircase.classes().zip(series.chunks_mut(2 * half)) {
            row[half + levels - range.len()..half + levels].copy_from_slice(&syndromes[range]);
        }
        for (terms, row) in self.partial_terms.iter().zip(times_eta.chunks_mut(2 * half)) {
            kernels.combine_terms(&mut row[half..], terms, series);
        }
        for (source, row) in times_eta.chunks(2 * half).zip(times_h.chunks_mut(half)) {
            kernels.combine_terms(row, &self.full_terms, source);
        }
        let coefficients = &mut series[..a * levels];
        for (&class, row) in self.dual_classes.iter().zip(times_h.chunks(half)) {
            let target = &mut coefficients[class * levels..][..levels];
            target.copy_from_slice(&row[..levels]);
            target.reverse();
        }
        self.dual.evaluate(&self.staircase, coefficients, syndromes, scratch);
        for (&position, &symbol) in self.positions.iter().zip(&*syndromes) {
            word[position] = symbol;
        }
        (scratch.syndromes, scratch.series) = (first, second);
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
