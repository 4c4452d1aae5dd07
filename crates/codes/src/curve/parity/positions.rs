//! The parity positions, which are the last positions whose columns of the parity-check matrix are
//! independent.
//!
//! The search goes backwards from the last point, and tracks the combinations of checks that vanish
//! on the points chosen so far. A point's column is independent of the chosen columns exactly if
//! one of those combinations is not 0 at the point. Kötter's interpolation keeps the combinations
//! as a staircase: one function f_j for each class, with those of its multiples by powers of x that
//! are still checks. Choosing a point removes one such multiple from the pivot's class.
//!
//! On full fibres the positions form a staircase too, here for `hermitian:q=2,k=3`:
//!
//! ```text
//!   x          0   1   α   α²
//!   sheet 0    m   m   p   p          m  message
//!   sheet 1    m   p   p   p          p  parity
//! ```

use alloc::vec::Vec;

use agcodes_gf::kernels::Element;

use crate::curve::{ModuleInterpolation, Span};

/// Finds the parity positions, and returns them in ascending order. Going back from the last
/// position, it takes each one whose column of the `checks` is independent of those already taken.
pub(super) fn last_independent<E: Element>(checks: &Span<E>) -> Vec<usize> {
    let module = &checks.module;
    let grid = &checks.module.grid;
    let a = checks.module.multiplicity();
    let (wanted, terms) = (checks.staircase.total(), checks.staircase.levels());
    // Class j has `terms − spent[j]` checks left. The interpolation uses `spent` as the degrees, so
    // that it picks as the pivot the function with the most checks left.
    let mut spent: Vec<usize> =
        checks.staircase.classes().map(|range| terms - range.len()).collect();
    // A function has no more zeros than its degree, so the search ends within the highest degree
    // plus one points.
    let highest = checks.rows().last().map_or(0, |(degree, _)| degree);
    let reach = if checks.graded { grid.points().min(highest + 1) } else { grid.points() };
    let position = |step: usize| grid.points() - 1 - step;
    let is_whole_fibre = |step: usize| {
        let x = grid.x(position(step));
        step + a <= reach && (step..step + a).all(|step| grid.x(position(step)) == x)
    };

    let mut interpolation = ModuleInterpolation::new(module, reach, 0);
    let functions = interpolation.start(module, (0..reach).map(position));
    let mut positions = Vec::with_capacity(wanted);
    let mut step = 0;
    while positions.len() < wanted {
        assert!(step < reach, "the checks are independent");
        if !spent.contains(&terms) && is_whole_fibre(step) {
            // All points of a full fibre can be chosen at once, without updating the functions.
            // Each function would only be multiplied by x − x₀, which does not change where it
            // vanishes on the other fibres.
            positions.extend((step..step + a).map(position));
            spent.iter_mut().for_each(|count| *count += 1);
            step += a;
            continue;
        }
        if let Some(pivot) =
            functions.find_pivot(step, &spent).filter(|&pivot| spent[pivot] < terms)
        {
            functions.vanish_at(&grid.kernels, (step, pivot), 0, |_| ());
            spent[pivot] += 1;
            positions.push(position(step));
        }
        step += 1;
    }
    positions.reverse();
    positions
}
