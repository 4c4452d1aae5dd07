//! Solves for the error values at known positions, from the syndromes alone.
//!
//! Kötter's interpolation runs on the basis of the checks' module. The payload of a function f is
//! its syndromes S(f), S(x·f), S(x²·f), …, for as long as those functions are checks. Multiplying f
//! by x therefore removes the first of them. The pivot function f at a point vanishes on all points
//! before it, and thus gives one row of a triangular system:
//!
//! ```text
//!   Σ e_P·f(P) over this point and the later ones  =  S(f)
//! ```
//!
//! At the end all basis functions vanish on all points. Their multiples and the pivot functions
//! together span the checks. So the solution explains every syndrome exactly if the syndromes left
//! in the payloads are all 0. For s points this takes a·s²/2 products, where Gaussian elimination
//! takes s² for each check.

use alloc::vec::Vec;

use agcodes_codes::curve::{ModuleInterpolation, Span};
use agcodes_gf::kernels::{Buffer, Element, is_zero};

use crate::{Errors, plan::Plan};

/// The most entries of the triangular system that are allocated in advance. A larger system
/// allocates when it is solved.
const MOST_RESERVED: usize = 1 << 20;
/// The most positions that are solved for when they are too many for the solution to be surely
/// unique. See [`Filling::most_tentative`]. The locator of a few errors seldom has more zeros than
/// this.
const MOST_TENTATIVE: usize = 64;

/// Work space for solving for the error values at known positions.
pub struct Filling<E> {
    interpolation: ModuleInterpolation<E>,
    /// For each class, the number of syndromes that its basis function still carries as its
    /// payload, subtracted from the most that any class had at the start. The interpolation uses
    /// this in place of the degree, and so chooses the pivot with the longest payload. That is
    /// needed because multiples of it are added to the other payloads.
    deficits: Vec<usize>,
    /// The rows of the system, one after another. Each holds a pivot function's values, from the
    /// start of the SIMD vector that contains its point.
    triangle: Vec<E>,
    /// For each row of the system, the index of its point and its right-hand side S(f).
    pivots: Vec<(usize, E)>,
    solution: Buffer<E>,
}

impl<E: Element> Filling<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        Self::with_room(&plan.checks, plan.most_erasures.max(Self::most_tentative(plan)))
    }

    /// Makes work space for up to `most` positions.
    pub fn with_room(checks: &Span<E>, most: usize) -> Self {
        let kernels = &checks.module.grid.kernels;
        let width = kernels.width();
        Self {
            interpolation: ModuleInterpolation::new(
                &checks.module,
                most,
                checks.staircase.levels(),
            ),
            deficits: Vec::with_capacity(checks.module.multiplicity()),
            triangle: Vec::with_capacity(
                most.saturating_mul(most / 2 + 2 * width).min(MOST_RESERVED),
            ),
            pivots: Vec::with_capacity(most),
            solution: Buffer::new(kernels.padded(most)),
        }
    }

    /// The most positions that are worth solving for tentatively, when they are too many for the
    /// solution to be surely unique.
    pub fn most_tentative(plan: &Plan<E>) -> usize {
        plan.checks.staircase.total().min(MOST_TENTATIVE)
    }

    /// Whether the triangular system for `count` positions surely fits in `MOST_RESERVED` entries,
    /// the cap on what is allocated in advance.
    pub fn has_room_for(count: usize) -> bool {
        count.saturating_mul(count / 2 + 128) <= MOST_RESERVED
    }

    /// Looks for an error on the `positions` that has exactly these `syndromes`. If there is one,
    /// appends its nonzero values to `errors` and returns true.
    ///
    /// The error is unique if the [`rank`](Self::rank) equals the number of positions. That always
    /// holds when there are fewer positions than the code's distance.
    pub fn solve(
        &mut self,
        checks: &Span<E>,
        syndromes: &[E],
        positions: &[u32],
        errors: &mut Errors<E>,
    ) -> bool {
        let kernels = &checks.module.grid.kernels;
        let staircase = &checks.staircase;
        let terms = staircase.levels();
        let points = positions.iter().map(|&position| position as usize);
        let functions = self.interpolation.start(&checks.module, points);
        self.deficits.clear();
        for (class, range) in staircase.classes().enumerate() {
            self.deficits.push(terms - range.len());
            functions.payload_mut(class)[..range.len()].copy_from_slice(&syndromes[range]);
        }
        self.triangle.clear();
        self.pivots.clear();
        let end = functions.payload_start();
        let values_from = |point: usize| point & !(kernels.width() - 1)..end;
        for point in 0..positions.len() {
            // If every check that vanishes on the earlier points is 0 here too, this point's
            // parity-check column depends on theirs, and its error value can be left as 0.
            let pivot = functions.find_pivot(point, &self.deficits);
            let Some(pivot) = pivot.filter(|&pivot| self.deficits[pivot] < terms) else { continue };
            let len = terms - self.deficits[pivot];
            let remove_first = |syndromes: &mut [E]| syndromes.copy_within(1..len, 0);
            let row = functions.vanish_at(kernels, (point, pivot), len, remove_first);
            let (values, syndromes) = row.split_at(values_from(point).len());
            self.triangle.extend_from_slice(values);
            self.pivots.push((point, syndromes[0]));
            self.deficits[pivot] += 1;
        }
        let mut left = self.deficits.iter().enumerate();
        if !left.all(|(class, deficit)| is_zero(&functions.payload(class)[..terms - deficit])) {
            return false;
        }

        // Substitute back, from the last row. Each row is −1 at its own point, where the solution
        // is still 0. So the row's dot product with the solution, minus its syndrome, is the value
        // there.
        let solution = &mut self.solution[..end];
        let mut rows = &self.triangle[..];
        solution.fill(E::ZERO);
        for &(point, syndrome) in self.pivots.iter().rev() {
            let (earlier, values) = rows.split_at(rows.len() - values_from(point).len());
            debug_assert_eq!(values[point - values_from(point).start], kernels.negative(E::ONE));
            solution[point] =
                kernels.difference(kernels.dot(values, &solution[values_from(point)]), syndrome);
            rows = earlier;
        }
        kernels.export(solution);
        let values = positions.iter().zip(&*solution).filter(|&(_, &value)| value != E::ZERO);
        errors.extend(values.map(|(&position, &value)| (position as usize, value)));
        true
    }

    /// The rank of the parity-check columns at the positions last solved for.
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }
}
