//! From locators to a verified error.
//!
//! The error lies among the zeros of any true locator f. Its value at a zero P is
//! w(P)/f′(P), where w is the polynomial part of f times the syndrome series and ′ is
//! the derivative along x; at a zero that is no error, w vanishes. The *hard* zeros,
//! where f′ is 0 or the fibre is not full, are left to further locators and at last to
//! a linear system. Nothing is accepted until it reproduces every syndrome.

use alloc::{vec, vec::Vec};

use agcodes_codes::curve::Staircase;
use agcodes_gf::kernels::{Buffer, Element};

use super::{
    Search, Stage,
    locators::Locators,
    plan::{Formula, Plan},
    series::Series,
};
use crate::{Errors, solve::Solver};

/// So few hard zeros are solved for faster than another locator is evaluated.
const FEW: usize = 8;

pub(super) struct Values<E> {
    staircase: Staircase,
    coefficients: Vec<E>,
    polynomial_part: Buffer<E>,
    fibres: Buffer<E>,
    /// Cells of the locator, of the two halves of its derivative, of w and of the error.
    cells: [Buffer<E>; 5],
    hard: Vec<usize>,
    /// One bit for each position, all clear between uses.
    marks: Vec<u64>,
    lanes: Vec<usize>,
    unexplained: Vec<E>,
    solver: Solver<E>,
}

impl<E: Element> Values<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let (grid, checks) = (&plan.ring.grid, plan.checks.staircase.total());
        Self {
            staircase: Staircase::new(vec![0; plan.rank()]),
            coefficients: vec![E::ZERO; plan.end + 2 * plan.rank()],
            polynomial_part: Buffer::new(plan.kernels.padded(plan.end)),
            fibres: Buffer::new(plan.rank() * grid.stride),
            cells: core::array::from_fn(|_| Buffer::new(grid.cells().next_multiple_of(64))),
            hard: Vec::with_capacity(plan.end + plan.rank()),
            marks: vec![0; grid.points().div_ceil(64)],
            lanes: (0..plan.rank()).collect(),
            unexplained: vec![E::ZERO; checks],
            solver: Solver::with_capacity(checks, checks),
        }
    }

    /// Whether the series reaches far enough for the values at this locator's zeros.
    pub fn can_use(plan: &Plan<E>, series: &Series<E>, degree: usize) -> bool {
        plan.formula.is_none() || polynomial_part_end(plan, degree) <= series.filled
    }

    /// Looks for the error with the lowest locator alone, or with all of them if they are `final`.
    pub fn find(
        &mut self,
        search: &mut Search<E>,
        locators: &Locators<E>,
        series: &mut Series<E>,
        is_final: bool,
    ) -> bool {
        let Search { plan, task, ref mut errors, ref mut lap } = *search;
        let grid = &*plan.ring.grid;
        let unique = 2 * task.max_errors + task.erasures.len();
        self.lanes.sort_unstable_by_key(|&lane| locators.list[lane].degree);
        errors.clear();
        for rank in 0..if is_final { plan.rank() } else { 1 } {
            let locator = locators.coefficients(self.lanes[rank]);
            self.evaluate(plan, locator);
            if rank == 0 {
                list_zeros(plan, &self.cells[0], &mut self.marks, &mut self.hard);
                lap(Stage::Zeros);
                if self.hard.len() < locators.errors + task.erasures.len() {
                    return false;
                }
            } else {
                self.hard.retain(|&position| self.cells[0][grid.cell(position)] == E::ZERO);
            }
            if let Some(formula) =
                plan.formula.as_ref().filter(|_| Self::can_use(plan, series, locator.len() - 1))
            {
                self.apply_formula(plan, formula, series, locator, errors);
            }
            if self.hard.len() <= FEW.min(unique) {
                break;
            }
        }
        // Voting on is cheaper than a large system, wherever it can make the system small.
        let affordable =
            if plan.formula.is_some() && !is_final { 4 * FEW + plan.rank() } else { usize::MAX };
        if self.hard.len() > unique.min(affordable) {
            return false;
        }

        let (kernels, checks, error) =
            (&plan.kernels, &plan.checks, &mut self.cells[4][..grid.cells()]);
        error.fill(E::ZERO);
        errors
            .iter()
            .for_each(|&(position, value)| error[grid.cell(position)] = kernels.negative(value));
        checks.module.syndromes_of_cells(
            &checks.staircase,
            error,
            &mut self.unexplained,
            &mut self.fibres,
        );
        kernels.axpy(&mut self.unexplained, E::ONE, &series.syndromes);
        let column =
            |position, out: &mut [E]| checks.module.column(&checks.staircase, position, out);
        (super::is_zero(&self.unexplained)
            || self.solver.solve(kernels, &self.unexplained, &self.hard, column, errors))
            && task.accepts(errors)
    }

    fn evaluate(&mut self, plan: &Plan<E>, locator: &[E]) {
        let ring = &plan.ring;
        self.staircase.reset(ring.lengths_below(locator.len()));
        for (range, &lowest) in self.staircase.classes().zip(&ring.degrees) {
            for (power, target) in self.coefficients[range].iter_mut().enumerate() {
                *target = locator[locator.len() - 1 - lowest - power * ring.rank()];
            }
        }
        ring.evaluate_polynomials(&self.staircase, &self.coefficients, &mut self.fibres);
        ring.combine_basis(&self.fibres, &mut self.cells[0][..ring.grid.cells()]);
    }

    /// Moves the zeros that are not hard to `errors`. Follows `evaluate` on the same locator.
    fn apply_formula(
        &mut self,
        plan: &Plan<E>,
        formula: &Formula<E>,
        series: &mut Series<E>,
        locator: &[E],
        errors: &mut Errors<E>,
    ) {
        let (kernels, grid, a) = (&plan.kernels, &*plan.ring.grid, plan.rank());
        let [_, along_y, along_x, w, _] =
            self.cells.each_mut().map(|cells| &mut cells[..grid.cells()]);
        formula.derivatives.combine_basis(&self.fibres, along_y);
        for (range, row) in self.staircase.classes().zip(self.fibres.chunks_mut(grid.stride)) {
            grid.evaluate(kernels.differentiate(&mut self.coefficients[range]), row);
        }
        plan.ring.combine_basis(&self.fibres, along_x);

        let degree = locator.len() - 1;
        let part = &mut self.polynomial_part[..kernels.padded(polynomial_part_end(plan, degree))];
        part.fill(E::ZERO);
        series.add_discrepancies(plan, locator, 0, part);
        // The coefficient of x^m·z_j is the discrepancy in the column of x^(−m−1)·n_j.
        for (lowest, row) in
            plan.checks.module.degrees.iter().zip(self.fibres.chunks_mut(grid.stride))
        {
            let polynomial = &mut self.coefficients[..(degree + lowest) / a];
            for (power, c) in polynomial.iter_mut().enumerate() {
                *c = part[degree + lowest - a * (power + 1)];
            }
            grid.evaluate(polynomial, row);
        }
        formula.dual_basis.combine_basis(&self.fibres, w);

        let (along_x, along_y, w) = (&*along_x, &*along_y, &*w);
        self.hard.retain(|&position| {
            let cell = grid.cell(position);
            let derivative = kernels.sum(along_x[cell], along_y[cell]);
            let is_hard = derivative == E::ZERO || !formula.on_full_fibre[position];
            if !is_hard && w[cell] != E::ZERO {
                errors.push((position, kernels.quotient(w[cell], derivative)));
            }
            is_hard
        });
    }
}

fn polynomial_part_end<E: Element>(plan: &Plan<E>, degree: usize) -> usize {
    let highest = plan.checks.module.degrees.iter().copied().max().unwrap_or(0);
    (degree + highest + 1).saturating_sub(plan.rank())
}

/// The positions whose cells hold 0, ascending. `cells` is padded to a multiple of 64.
fn list_zeros<E: Element>(plan: &Plan<E>, cells: &[E], marks: &mut [u64], zeros: &mut Vec<usize>) {
    /// Multiplying by this gathers the lowest bits of eight bytes in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let grid = &*plan.ring.grid;
    plan.kernels.vectorize(
        #[inline(always)]
        || {
            for (index, (block, occupied)) in
                cells.as_chunks::<64>().0.iter().zip(&plan.occupied).enumerate()
            {
                let mut flags = [0u8; 64];
                flags
                    .iter_mut()
                    .zip(block)
                    .for_each(|(flag, &cell)| *flag = u8::from(cell == E::ZERO));
                let bytes = flags
                    .as_chunks::<8>()
                    .0
                    .iter()
                    .map(|&flags| u64::from_le_bytes(flags).wrapping_mul(GATHER) >> 56);
                for bit in set_bits(bytes.rfold(0, |mask, byte| mask << 8 | byte) & occupied) {
                    let position = grid.position(index * 64 + bit).unwrap_or(0);
                    marks[position / 64] |= 1 << (position % 64);
                }
            }
        },
    );
    zeros.clear();
    for (index, mark) in marks.iter_mut().enumerate() {
        set_bits(core::mem::take(mark)).for_each(|bit| zeros.push(index * 64 + bit));
    }
}

#[inline(always)]
fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lowest = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
