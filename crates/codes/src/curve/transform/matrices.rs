//! The transforms for any points, in two stages on the [`Grid`](crate::curve::Grid).
//!
//! A function is Σ p_j(x)·n_j. The first stage works across the fibres: one matrix product with the
//! powers of x gives the value of every p_j on every fibre. The second works along the fibres: each
//! grid entry sums its `a` products p_j·n_j. The syndromes take the transposes of these two stages,
//! in the reverse order.

use alloc::vec::Vec;

use agcodes_gf::kernels::{Buffer, Element, Kernels, Left, Right, Target, row_offsets};

use crate::{
    Scratch,
    curve::{Module, Staircase},
};

/// Only the powers of x up to this exponent are tabulated, and longer polynomials are handled in
/// blocks of this many terms. This keeps the size of the tables linear in n.
const POWERS: usize = 64;

/// The values of 1, x, …, x^POWERS on each fibre.
pub(crate) struct Powers<E> {
    kernels: Kernels<E>,
    /// The length of a row with an entry for each fibre.
    stride: usize,
    /// The values of x^k for k ≤ `POWERS`, with a row for each k.
    by_exponent: Buffer<E>,
    exponent_offsets: Vec<u32>,
    /// The values of x^k for k < `POWERS`, with a row for each fibre.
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

    /// Multiplies each of `rows`, which have one entry for each fibre, by the value of x^POWERS on
    /// that fibre.
    fn skip_ahead(&self, rows: &mut [E]) {
        for row in rows.chunks_mut(self.stride) {
            self.kernels.mul(row, &self.by_exponent[POWERS * self.stride..]);
        }
    }

    /// Evaluates polynomials on every fibre. Each polynomial has `terms` coefficients, and its
    /// values go to one row of `rows`.
    pub fn evaluate(&self, polynomials: &[E], terms: usize, rows: &mut [E]) {
        let stride = self.stride;
        let count = rows.len() / self.stride;
        rows.fill(E::ZERO);
        // Horner's rule in x^POWERS.
        for first in (0..terms).step_by(POWERS).rev() {
            let len = POWERS.min(terms - first);
            self.kernels.multiply_add(
                Target::new(rows, stride, count, stride),
                Left::by_rows(&polynomials[first..], terms),
                Right::new(&self.by_exponent, &self.exponent_offsets[..len]),
            );
            if first > 0 {
                self.skip_ahead(rows);
            }
        }
    }

    /// For each row of `rows`, writes the power sums Σ_f `row[f]`·x_f^k over the fibres f, for all
    /// k below `terms`. They go to one row of `sums`, which is padded to whole SIMD vectors. This
    /// may overwrite `rows`.
    fn power_sums(&self, rows: &mut [E], terms: usize, sums: &mut [E]) {
        let count = rows.len() / self.stride;
        let pitch = self.kernels.padded(terms);
        for first in (0..terms).step_by(POWERS) {
            if first > 0 {
                self.skip_ahead(rows);
            }
            self.kernels.multiply(
                Target::new(&mut sums[first..], pitch, count, POWERS.min(terms - first)),
                Left::by_rows(rows, self.stride),
                Right::new(&self.by_fibre, &self.fibre_offsets),
            );
        }
    }

    /// Sets `out[k]` to c·x^k, where x has its value on the given fibre.
    pub fn scaled(&self, fibre: usize, mut c: E, out: &mut [E]) {
        for block in out.chunks_mut(POWERS) {
            self.kernels.scale_from(block, c, &self.by_fibre[fibre * POWERS..]);
            c = self.kernels.product(c, self.by_exponent[POWERS * self.stride + fibre]);
        }
    }
}

pub(super) fn reserve<E: Element>(module: &Module<E>, terms: usize, scratch: &mut Scratch<E>) {
    let grid = &*module.grid;
    let a = module.multiplicity();
    scratch.polynomials.get(a * grid.kernels.padded(terms));
    scratch.fibres.get(a * grid.stride);
    scratch.cells.get(grid.cells());
    scratch.temporary.get(grid.cells());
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
    let terms = staircase.levels().max(1);
    let polynomials = scratch.polynomials.get(a * terms);
    let fibres = scratch.fibres.get(a * grid.stride);
    staircase.pad(0..a, coefficients, polynomials, terms);
    grid.powers().evaluate(polynomials, terms, fibres);
    let cells = scratch.cells.get(grid.cells());
    module.combine_basis(fibres, cells);
    grid.gather(cells, scratch.temporary.get(grid.cells()), word);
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
    let cells =
        grid.spread(word, scratch.cells.get(grid.cells()), scratch.temporary.get(grid.cells()));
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
