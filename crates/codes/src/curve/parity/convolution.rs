//! Solves for the parity on any set of positions, without storing a matrix of (n − k)² entries.
//!
//! Any values on the parity positions are those of exactly one combination of the checks, and
//! Lagrange's formula in [`vanishing`](crate::curve::vanishing) finds it. The transpose of that map
//! turns syndromes into parity symbols. It treats each class's syndromes as a series in 1/x, and
//! keeps only the polynomial part of each product:
//!
//! ```text
//!   syndromes ── times the η_j ── times h ── evaluate in the dual module ── parity
//! ```

use alloc::{sync::Arc, vec, vec::Vec};

use agcodes_gf::kernels::{Element, Left, Right, Target, Term};

use crate::{
    Scratch,
    curve::{Grid, Module, Span, Staircase, vanishing::Vanishing},
};

pub(super) struct Convolution<E> {
    /// The dual of the module that results from restricting the checks' module to the parity
    /// positions. Evaluating one of its functions gives the parity symbols.
    dual: Arc<Module<E>>,
    /// The class of each η*_j in `dual`.
    dual_classes: Vec<usize>,
    /// The number of terms in the longest class of the checks.
    terms: usize,
    staircase: Staircase,
    /// The offsets at which the convolution with the vanishing functions η_j reads the table of
    /// syndromes. Each stands for one class's syndrome sequence at one shift, and is listed only if
    /// some η_j has that term.
    partial_offsets: Vec<u32>,
    /// For each of `partial_offsets`, a column with the coefficient of that term in each η_j.
    partial: Vec<E>,
    full_terms: Vec<Term<E>>,
}

impl<E: Element> Convolution<E> {
    pub fn new(checks: &Span<E>, positions: &[usize]) -> Self {
        let module = &checks.module;
        let a = checks.module.multiplicity();
        let xs: Vec<E> = positions.iter().map(|&position| module.grid.x(position)).collect();
        let grid = Arc::new(Grid::new(&module.grid.kernels, &xs));
        let values =
            |class| positions.iter().map(move |&p| module.values(class)[module.grid.cell(p)]);
        let (degrees, terms) = checks.aligned_degrees();
        let restricted = Module::from_values(&grid, degrees, values);
        let vanishing =
            Vanishing::new(&restricted, &restricted.apery).expect("the positions are independent");

        // Each syndrome sequence is preceded by at least `terms` zeros, so that a shifted read
        // stays within its own row.
        let stride = 2 * grid.kernels.padded(terms);
        // The coefficients of all rows at each offset. An offset that no row uses has none.
        let mut columns = vec![Vec::new(); a * stride];
        for row in 0..a {
            for (class, shift, coefficient) in vanishing.terms(row) {
                let column = &mut columns[class * stride + stride / 2 - shift];
                column.resize(a, E::ZERO);
                column[row] = coefficient;
            }
        }
        Self {
            dual_classes: (0..a).map(|class| vanishing.dual_class(class)).collect(),
            staircase: Staircase::new(vec![terms; a]),
            partial_offsets: (0..)
                .zip(&columns)
                .filter(|(_, column)| !column.is_empty())
                .map(|(at, _)| at)
                .collect(),
            partial: columns.concat(),
            full_terms: vanishing.full_terms(|shift| stride / 2 - shift),
            dual: vanishing.dual,
            terms,
        }
    }

    /// Replaces a word's syndromes by the parity symbols that cancel them. The syndromes come in
    /// the staircase's order and in the working form. The symbols leave by rising position and in
    /// their public form.
    pub fn find_parity(&self, checks: &Span<E>, syndromes: &mut [E], scratch: &mut Scratch<E>) {
        let kernels = &self.dual.grid.kernels;
        let a = self.dual.multiplicity();
        let terms = self.terms;
        if kernels.field().characteristic() != 2 {
            kernels.scale(syndromes, kernels.negative(E::ONE));
        }

        let half = kernels.padded(terms);
        let mut area = core::mem::take(&mut scratch.series);
        let (series, rest) = area.zeroed(5 * a * half).split_at_mut(2 * a * half);
        let (times_eta, times_h) = rest.split_at_mut(2 * a * half);
        for (range, row) in checks.staircase.classes().zip(series.chunks_mut(2 * half)) {
            row[half + terms - range.len()..half + terms].copy_from_slice(&syndromes[range]);
        }
        kernels.multiply(
            Target::new(&mut times_eta[half..], 2 * half, a, half),
            Left::by_columns(&self.partial, a),
            Right::new(series, &self.partial_offsets),
        );
        for (source, row) in times_eta.chunks(2 * half).zip(times_h.chunks_mut(half)) {
            kernels.combine_terms(row, &self.full_terms, source);
        }
        let coefficients = &mut series[..a * terms];
        for (&class, row) in self.dual_classes.iter().zip(times_h.chunks(half)) {
            let target = &mut coefficients[class * terms..][..terms];
            target.copy_from_slice(&row[..terms]);
            target.reverse();
        }
        self.dual.evaluate(&self.staircase, coefficients, syndromes, scratch);
        kernels.export(syndromes);
        scratch.series = area;
    }
}
