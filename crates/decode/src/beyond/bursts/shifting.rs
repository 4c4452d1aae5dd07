//! Derives the error in one window from the error in another. That saves a *fill*, which solves for
//! the window's symbols as if they were erased.
//!
//! On each full fibre there is an error pattern z, unique up to a factor, that affects only the
//! shortest row of syndromes. On a Hermitian curve z is constant, which is the error that inverting
//! a run of symbols makes. If the shortest row has ℓ checks, then λ·z on a fibre g has the same
//! syndromes as suitable multiples of z on any ℓ other fibres f. The multiples come from Lagrange's
//! formula:
//!
//! ```text
//!   λ·x_g^k = Σ over f of  λ·L_f(x_g)·x_f^k    for k < ℓ
//!
//!   L_f(x) = Π over the fibres h ≠ f of  (x − x_h) / (x_f − x_h)
//! ```
//!
//! So every window with ℓ full fibres explains such an error. Given the error in one window, we
//! move the part that lies outside the next window onto ℓ full fibres of that window, the
//! *targets*. If nothing is left outside, the result is that window's error, because a window has
//! at most one. For a window of s symbols this takes about s products, whereas a fill takes a·s²/2.

use alloc::{vec, vec::Vec};

use agcodes_codes::curve::{Grid, Span};
use agcodes_gf::kernels::Element;

use super::windows::refill;
use crate::Errors;

pub(super) struct Shifting<E> {
    /// ℓ, the number of checks in the class that has the fewest. Their syndromes are the shortest
    /// row.
    row_length: usize,
    /// The value at each position of the error pattern z, which on each full fibre affects only the
    /// syndromes of the class with the fewest checks. It is 0 on the fibres that are not full.
    pattern: Vec<E>,
    /// The known error from which each shift starts.
    start: Errors<E>,
    /// The error while it is being shifted, with an entry for each position, in the working form.
    error: Vec<E>,
    /// For each position, whether it is in the new window.
    is_inside: Vec<bool>,
    /// For each fibre, the number of its symbols in the new window. The count is reset to 0 for the
    /// targets kept from the previous window, so that they are not chosen twice.
    counts: Vec<usize>,
    targets: Vec<Target<E>>,
}

/// One of the ℓ full fibres of the new window, onto which the part of the error outside that window
/// is moved.
struct Target<E> {
    fibre: usize,
    /// The denominator of the Lagrange polynomial L_f of this fibre.
    denominator: E,
    /// The multiple of the error pattern z that has been moved onto this fibre so far.
    multiple: E,
}

impl<E: Element> Shifting<E> {
    /// Makes the work space. Returns `None` if the checks have only one class, because shifting is
    /// then not needed: only the windows that contain a burst explain it.
    pub fn new(checks: &Span<E>) -> Option<Self> {
        let (module, grid) = (&checks.module, &checks.module.grid);
        let lengths = checks.staircase.classes().map(|row| row.len()).enumerate();
        let (class, row_length) =
            lengths.min_by_key(|&(_, length)| length).filter(|_| module.multiplicity() > 1)?;
        let mut pattern = vec![E::ZERO; grid.points()];
        grid.collect(&module.fibre_inverses()?[class * grid.cells()..], &mut pattern);
        Some(Self {
            row_length,
            pattern,
            start: Vec::with_capacity(checks.staircase.total()),
            error: vec![E::ZERO; grid.points()],
            is_inside: vec![false; grid.points()],
            counts: vec![0; grid.xs.len()],
            targets: Vec::with_capacity(row_length),
        })
    }

    /// Stores an error that explains the present word, as the starting point of later shifts.
    pub fn start_from(&mut self, errors: &Errors<E>) {
        self.start.clone_from(errors);
    }

    /// Finds an error on `positions`, which ascend, that has the same syndromes as the error given
    /// to `start_from`, and replaces the contents of `errors` by it. Returns false if shifting
    /// fails, in which case the `Filler` may still find an error there.
    pub fn shift_to(
        &mut self,
        checks: &Span<E>,
        positions: &[u32],
        errors: &mut Errors<E>,
    ) -> bool {
        let (grid, kernels) = (&*checks.module.grid, &checks.module.grid.kernels);
        if !self.choose_targets(grid, checks.module.multiplicity(), positions) {
            return false;
        }
        self.error.fill(E::ZERO);
        self.start.iter().for_each(|&(at, value)| self.error[at] = kernels.element(value.get()));
        for index in 0..self.start.len() {
            let position = self.start[index].0;
            if self.is_outside(position) && !self.move_fibre(grid, position) {
                return false;
            }
        }
        for index in 0..self.targets.len() {
            let Target { fibre, multiple, .. } = self.targets[index];
            self.add_pattern(grid, fibre, multiple);
        }
        let value = |&at: &u32| (at as usize, E::new(kernels.symbol(self.error[at as usize])));
        refill(errors, positions.iter().map(value).filter(|&(_, value)| value != E::ZERO));
        true
    }

    /// Marks `positions` as the new window, and chooses ℓ of its full fibres as the targets.
    /// Returns false if it has fewer than ℓ.
    fn choose_targets(&mut self, grid: &Grid<E>, a: usize, positions: &[u32]) -> bool {
        self.is_inside.fill(false);
        self.counts.fill(0);
        for &position in positions {
            self.is_inside[position as usize] = true;
            self.counts[grid.fibre(position as usize)] += 1;
        }
        // Neighbouring windows share nearly all their targets, so the denominators are only updated
        // for the targets that leave or join.
        let kernels = &grid.kernels;
        let factor = |own: usize, other: usize| kernels.difference(grid.xs[own], grid.xs[other]);
        while let Some(index) = self.targets.iter().position(|old| self.counts[old.fibre] < a) {
            let gone = self.targets.swap_remove(index).fibre;
            for Target { fibre, denominator, .. } in &mut self.targets {
                *denominator = kernels.quotient(*denominator, factor(*fibre, gone));
            }
        }
        for target in &mut self.targets {
            (self.counts[target.fibre], target.multiple) = (0, E::ZERO);
        }
        for new in 0..self.counts.len() {
            if self.counts[new] == a && self.targets.len() < self.row_length {
                for Target { fibre, denominator, .. } in &mut self.targets {
                    *denominator = kernels.product(*denominator, factor(*fibre, new));
                }
                let denominator = self.differences(grid, new);
                self.targets.push(Target { fibre: new, denominator, multiple: E::ZERO });
            }
        }
        self.targets.len() == self.row_length
    }

    /// The product of x − x_h over all targets h, where x has its value on `fibre`. That fibre must
    /// not be a target.
    fn differences(&self, grid: &Grid<E>, fibre: usize) -> E {
        let kernels = &grid.kernels;
        self.targets.iter().fold(E::ONE, |product, other| {
            kernels.product(product, kernels.difference(grid.xs[fibre], grid.xs[other.fibre]))
        })
    }

    /// Whether `position` is outside the new window and the error is not 0 there.
    fn is_outside(&self, position: usize) -> bool {
        !self.is_inside[position] && self.error[position] != E::ZERO
    }

    /// Cancels the error at `position` by moving a multiple of z from its fibre onto the targets.
    /// Returns whether the fibre then has no error left outside the window.
    fn move_fibre(&mut self, grid: &Grid<E>, position: usize) -> bool {
        let (kernels, fibre) = (&grid.kernels, grid.fibre(position));
        let moved = kernels.quotient(self.error[position], self.pattern[position]);
        self.add_pattern(grid, fibre, kernels.negative(moved));
        let numerator = kernels.product(moved, self.differences(grid, fibre));
        for target in &mut self.targets {
            let own_factor = kernels.difference(grid.xs[fibre], grid.xs[target.fibre]);
            let share =
                kernels.quotient(numerator, kernels.product(own_factor, target.denominator));
            target.multiple = kernels.sum(target.multiple, share);
        }
        !positions_on(grid, fibre).any(|position| self.is_outside(position))
    }

    fn add_pattern(&mut self, grid: &Grid<E>, fibre: usize, multiple: E) {
        for at in positions_on(grid, fibre) {
            let term = grid.kernels.product(multiple, self.pattern[at]);
            self.error[at] = grid.kernels.sum(self.error[at], term);
        }
    }
}

fn positions_on<E: Element>(grid: &Grid<E>, fibre: usize) -> impl Iterator<Item = usize> {
    (0..grid.sheets).filter_map(move |sheet| grid.position(sheet * grid.stride + fibre))
}
