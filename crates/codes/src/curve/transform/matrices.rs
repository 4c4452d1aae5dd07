//! The transforms for any points, in two stages on the [`Grid`](crate::curve::Grid)'s cells.
//!
//! A function is Σ p_j(x)·n_j. Across the fibres, one matrix product with the powers of x
//! gives every p_j on every fibre. Along the fibres, each cell then sums its a products
//! p_j·n_j. The syndromes are the same two stages transposed, in the other order.

use alloc::vec::Vec;

use agcodes_gf::kernels::{Buffer, Element, Kernels, Left, Right, Target, row_offsets};

use crate::{
    Scratch,
    curve::{Module, Staircase},
};

/// Powers of x are tabulated this many at a time, which keeps the tables linear in n.
const POWERS: usize = 64;

/// The first powers of x on each fibre.
pub(crate) struct Powers<E> {
    kernels: Kernels<E>,
    /// The length of a row with an entry for each fibre.
    stride: usize,
    /// x^k for k ≤ POWERS, a row for each k.
    by_exponent: Buffer<E>,
    exponent_offsets: Vec<u32>,
    /// x^k for k < POWERS, a row for each fibre.
    by_fibre: Buffer<E>,
    fibre_offsets: Vec<u32>,
}

impl<E: Element> Powers<E> {
    pub fn new(kernels: &Kernels<E>, xs: &[E], stride: usize) -> Self {
        let mut by_exponent = Buffer::new((POWERS + 1) * stride);
        by_exponent[..xs.len()].fill(E::ONE);
        for start in (1..=POWERS).map(|exponent| exponent * stride) {
            by_exponent.copy_within(start - stride..start, start);
            kernels.mul(&mut by_exponent[start..][..xs.len()], xs);
        }
        let mut by_fibre = Buffer::new(xs.len() * POWERS);
        for (fibre, row) in by_fibre.chunks_mut(POWERS).enumerate() {
            let column = by_exponent[fibre..].iter().step_by(stride);
            row.iter_mut().zip(column).for_each(|(entry, &power)| *entry = power);
        }
        Self {
            kernels: kernels.clone(),
            exponent_offsets: row_offsets(POWERS, stride),
            fibre_offsets: row_offsets(xs.len(), POWERS),
            stride,
            by_exponent,
            by_fibre,
        }
    }

    /// Multiplies each row of values by x^POWERS.
    fn skip_ahead(&self, rows: &mut [E]) {
        for row in rows.chunks_mut(self.stride) {
            self.kernels.mul(row, &self.by_exponent[POWERS * self.stride..]);
        }
    }

    /// Writes to each of `rows` the values of a polynomial of `levels` coefficients.
    pub fn evaluate(&self, polynomials: &[E], levels: usize, rows: &mut [E]) {
        let stride = self.stride;
        let count = rows.len() / self.stride;
        rows.fill(E::ZERO);
        // Horner's rule in x^POWERS.
        for first in (0..levels).step_by(POWERS).rev() {
            let terms = POWERS.min(levels - first);
            self.kernels.multiply_add(
                Target::new(rows, stride, count, stride),
                Left::by_rows(&polynomials[first..], levels),
                Right::new(&self.by_exponent, &self.exponent_offsets[..terms]),
            );
            if first > 0 {
                self.skip_ahead(rows);
            }
        }
    }

    /// Writes Σ_f `row[f]`·x_f^k for all k below `levels`, for each of `rows`, and spoils those.
    fn power_sums(&self, rows: &mut [E], levels: usize, sums: &mut [E]) {
        let count = rows.len() / self.stride;
        let pitch = self.kernels.padded(levels);
        for first in (0..levels).step_by(POWERS) {
            if first > 0 {
                self.skip_ahead(rows);
            }
            self.kernels.multiply(
                Target::new(&mut sums[first..], pitch, count, POWERS.min(levels - first)),
                Left::by_rows(rows, self.stride),
                Right::new(&self.by_fibre, &self.fibre_offsets),
            );
        }
    }

    /// Sets `out[k]` to c·x^k, with x that of the given fibre.
    pub fn scaled(&self, fibre: usize, mut c: E, out: &mut [E]) {
        for block in out.chunks_mut(POWERS) {
            self.kernels.scale_from(block, c, &self.by_fibre[fibre * POWERS..]);
            c = self.kernels.product(c, self.by_exponent[POWERS * self.stride + fibre]);
        }
    }
}

pub(super) fn reserve<E: Element>(module: &Module<E>, levels: usize, scratch: &mut Scratch<E>) {
    let grid = &*module.grid;
    let a = module.multiplicity();
    scratch.polynomials.get(a * grid.kernels.padded(levels));
    scratch.fibres.get(a * grid.stride);
    scratch.cells.get(grid.cells());
    scratch.spare.get(grid.cells());
}

pub(super) fn evaluate<E: Element>(
    module: &Module<E>,
    staircase: &Staircase,
    coefficients: &[E],
    word: &mut [E],
    scratch: &mut Scratch<E>,
) {
    let grid = &*module.grid;
    let a = module.multiplicity();
    let levels = staircase.levels().max(1);
    let polynomials = scratch.polynomials.get(a * levels);
    let fibres = scratch.fibres.get(a * grid.stride);
    staircase.pad(0..a, coefficients, polynomials, levels);
    grid.powers().evaluate(polynomials, levels, fibres);
    let cells = scratch.cells.get(grid.cells());
    module.combine_basis(fibres, cells);
    grid.gather(cells, scratch.spare.get(grid.cells()), word);
}

pub(super) fn syndromes<E: Element>(
    module: &Module<E>,
    staircase: &Staircase,
    word: &[E],
    out: &mut [E],
    scratch: &mut Scratch<E>,
) {
    let grid = &*module.grid;
    // An extended code of length 1 has no point on the grid, and so no powers of x to multiply by.
    if grid.points() == 0 {
        return out.fill(E::ZERO);
    }
    let a = module.multiplicity();
    let cells = grid.spread(word, scratch.cells.get(grid.cells()), scratch.spare.get(grid.cells()));
    grid.kernels.import(cells);
    let classes = (0..a).filter(|&class| !staircase.class(class).is_empty());
    let fibres = scratch.fibres.get(classes.clone().count() * grid.stride);
    for (class, row) in classes.clone().zip(fibres.chunks_mut(grid.stride)) {
        grid.kernels.column_dots(row, cells, module.values(class), grid.stride);
    }
    let pitch = grid.kernels.padded(staircase.levels());
    let sums = scratch.polynomials.get(a * pitch);
    grid.powers().power_sums(fibres, staircase.levels(), sums);
    staircase.unpad(classes, sums, pitch.max(1), out);
}
