//! Finds the wrong fibres from the linear recurrence that all rows of syndromes share.
//!
//! Every row satisfies the recurrence whose polynomial has a root at the x of each wrong fibre. One
//! row alone determines a recurrence of up to half the row's length. All rows together determine
//! one of nearly their whole length, if their errors are independent enough.
//!
//! The method is Berlekamp and Massey's algorithm with one auxiliary polynomial for each row.
//! Shorter rows start at later steps, so that all rows end together.
//!
//! Source: Feng and Tzeng, *A generalization of the Berlekamp-Massey algorithm for multisequence
//! shift-register synthesis with applications to decoding cyclic codes*.

use alloc::{vec, vec::Vec};

use agcodes_codes::curve::Span;
use agcodes_gf::kernels::Element;

use super::{checks_left, windows::refill};

pub(super) struct Recurrence<E> {
    /// The length of the longest recurrence that the syndromes can determine, and so the most
    /// fibres that can be found. It is 0 if the checks have only one class.
    longest: usize,
    /// The present recurrence c. It has c₀ = 1, and Σ c_i·S_(k−i) = 0 for all steps so far in each
    /// row of syndromes S_k = S(x^k·n_j).
    coefficients: Vec<E>,
    /// A copy of the recurrence from before an update that lengthens it.
    previous: Vec<E>,
    /// Berlekamp and Massey's auxiliary polynomial for each row of syndromes, that is, for each
    /// class of checks.
    auxiliaries: Vec<Auxiliary<E>>,
    /// The syndromes with each row reversed, so that a discrepancy is a dot product with the
    /// recurrence.
    reversed: Vec<E>,
    /// The value of the recurrence's polynomial on each fibre.
    values: Vec<E>,
}

/// The state saved at the last step in which one class's row of syndromes lengthened the
/// recurrence.
struct Auxiliary<E> {
    /// The recurrence before that step. It is empty if the row has not lengthened the recurrence
    /// yet.
    coefficients: Vec<E>,
    /// The discrepancy of the saved recurrence at that step.
    discrepancy: E,
    /// The step after the saved one, or the row's first step if none is saved.
    next_step: usize,
}

impl<E: Element> Recurrence<E> {
    pub fn new(checks: &Span<E>) -> Self {
        let (grid, rows) = (&checks.module.grid, &checks.staircase);
        // A recurrence is determined only if it has no more unknown coefficients than the rows give
        // equations.
        let leaves_enough = |&count: &usize| checks_left(rows, count) >= count;
        // With a single row this method is the same as plain decoding, which has already failed.
        let has_several_rows = checks.module.multiplicity() > 1;
        let longest = (1..).take_while(|count| has_several_rows && leaves_enough(count)).count();
        let room = || Vec::with_capacity(longest + 1);
        let unused = |_| Auxiliary { coefficients: room(), discrepancy: E::ONE, next_step: 0 };
        let mut values = vec![E::ZERO; grid.stride];
        // Evaluating builds the grid's table of powers, so that not even the first word allocates.
        grid.evaluate(&[E::ONE], &mut values);
        Self {
            longest,
            coefficients: room(),
            previous: room(),
            auxiliaries: rows.classes().map(unused).collect(),
            reversed: Vec::with_capacity(rows.total()),
            values,
        }
    }

    /// Finds the shortest recurrence that the syndromes of every class satisfy. Returns the number
    /// of fibres on which its polynomial is 0, and all positions on those fibres. Returns `None` if
    /// the recurrence is longer than `longest`, or if the number of such fibres differs from its
    /// length.
    pub fn wrong_fibres(
        &mut self,
        checks: &Span<E>,
        syndromes: &[E],
    ) -> Option<(usize, impl Iterator<Item = u32>)> {
        let grid = &checks.module.grid;
        self.find_shortest(checks, syndromes)?;
        self.coefficients.reverse();
        grid.evaluate(&self.coefficients, &mut self.values);
        let fibres = (0..grid.xs.len()).filter(|&fibre| self.values[fibre] == E::ZERO);
        let count = self.coefficients.len() - 1;
        (fibres.clone().count() == count).then(move || {
            let cells = move |fibre| (0..grid.sheets).map(move |sheet| sheet * grid.stride + fibre);
            (
                count,
                fibres
                    .flat_map(cells)
                    .filter_map(move |cell| grid.position(cell))
                    .map(|at| at as u32),
            )
        })
    }

    /// Leaves in `coefficients` the shortest recurrence that the syndromes of every class satisfy.
    /// Returns `None` as soon as it grows longer than `longest`.
    fn find_shortest(&mut self, checks: &Span<E>, syndromes: &[E]) -> Option<()> {
        let Self { coefficients, previous, auxiliaries, reversed, .. } = self;
        let (kernels, rows) = (&checks.module.grid.kernels, &checks.staircase);
        let steps = rows.levels();
        refill(reversed, rows.classes().flat_map(|row| syndromes[row].iter().rev().copied()));
        refill(coefficients, [E::ONE]);
        for (row, auxiliary) in rows.classes().zip(&mut *auxiliaries) {
            auxiliary.coefficients.clear();
            auxiliary.next_step = steps - row.len();
        }
        for step in 0..steps {
            for (row, auxiliary) in rows.classes().zip(&mut *auxiliaries) {
                let newest = steps - 1 - step;
                let terms = reversed[row].get(newest..newest + coefficients.len());
                let discrepancy = terms.map_or(E::ZERO, |terms| kernels.dot(coefficients, terms));
                if discrepancy == E::ZERO {
                    continue;
                }
                let shift = step + 1 - auxiliary.next_step;
                let len = shift + auxiliary.coefficients.len().max(1);
                let is_longer = len > coefficients.len();
                if is_longer {
                    (len <= self.longest + 1).then_some(())?;
                    previous.clone_from(coefficients);
                    coefficients.resize(len, E::ZERO);
                }
                let factor = kernels.cancelling(discrepancy, auxiliary.discrepancy);
                let target = &mut coefficients[shift..][..auxiliary.coefficients.len()];
                kernels.axpy(target, factor, &auxiliary.coefficients);
                if is_longer {
                    core::mem::swap(&mut auxiliary.coefficients, previous);
                    (auxiliary.discrepancy, auxiliary.next_step) = (discrepancy, step + 1);
                }
            }
        }
        Some(())
    }
}
