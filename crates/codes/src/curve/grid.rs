//! The evaluation points as a grid, with one column for each fibre of x. A row is called a *sheet*:
//! the first sheet has the first point of each fibre, and so on. A *cell* is an index into the
//! grid, `sheet * stride + fibre`, and a function's *cells* are its values in this layout. Grid
//! entries without a point hold 0.
//!
//! ```text
//!   x           0    1    α    α²         The Hermitian curve over GF(4), with the position
//!   sheet 0     0    2    4    6          of each point in a word.
//!   sheet 1     1    3    5    7
//! ```
//!
//! A polynomial in x is constant down a column, so work along the fibres and work across
//! them both run on whole vectors.

use alloc::{boxed::Box, vec, vec::Vec};

use agcodes_gf::{
    kernels::{Buffer, Element, Kernels},
    runs::Runs,
};
use agcodes_poly::Polynomials;
use once_cell::race::OnceBox;

use super::{
    RingGenerator,
    full_fibres::FullFibres,
    transform::{Fft, Powers},
};

const NO_POINT: u32 = u32::MAX;

pub struct Grid<E> {
    pub kernels: Kernels<E>,
    /// The value of x on each fibre.
    pub xs: Vec<E>,
    /// The number of points in each fibre.
    pub sizes: Vec<usize>,
    /// The length of a row of the grid: the number of fibres, padded to whole SIMD vectors.
    pub stride: usize,
    pub sheets: usize,
    cell_of: Vec<u32>,
    position_of: Vec<u32>,
    /// The runs that copy a word into the transposed grid, in which each fibre's entries are
    /// adjacent. This is `None` unless the runs average at least 16 symbols, and the number of
    /// sheets is a power of two, as the fast transposition requires.
    runs: Option<Runs>,
    /// The generators of the ring other than x.
    pub generators: Vec<RingGenerator<E>>,
    pub(crate) fft: Option<Fft<E>>,
    powers: OnceBox<Powers<E>>,
    full_fibres: OnceBox<FullFibres<E>>,
}

impl<E: Element> Grid<E> {
    /// Builds the grid for a code whose positions have these values of x.
    pub fn new(kernels: &Kernels<E>, x_values: &[E]) -> Self {
        let mut fibre_of = vec![NO_POINT; kernels.field().order()];
        let (mut xs, mut sizes) = (Vec::new(), Vec::new());
        let mut fibre_and_sheet = |&x: &E| {
            let fibre = &mut fibre_of[usize::from(x.get())];
            if *fibre == NO_POINT {
                *fibre = xs.len() as u32;
                xs.push(x);
                sizes.push(0);
            }
            sizes[*fibre as usize] += 1;
            (*fibre as usize, sizes[*fibre as usize] - 1)
        };
        let locations: Vec<(usize, usize)> = x_values.iter().map(&mut fibre_and_sheet).collect();
        let stride = kernels.padded(xs.len().max(1));
        let sheets = sizes.iter().copied().max().unwrap_or(1);

        let cell_of: Vec<u32> =
            locations.iter().map(|(fibre, sheet)| (sheet * stride + fibre) as u32).collect();
        let mut position_of = vec![NO_POINT; sheets * stride];
        (0..).zip(&cell_of).for_each(|(position, &cell)| position_of[cell as usize] = position);
        let runs = Runs::to_indices(locations.iter().map(|(fibre, sheet)| fibre * sheets + sheet));
        // Copying runs of only a few symbols is no faster than copying symbol by symbol.
        let regular = sheets.is_power_of_two() && runs.as_slice().len() * 16 <= x_values.len();
        Self {
            kernels: kernels.clone(),
            runs: regular.then_some(runs),
            xs,
            sizes,
            stride,
            sheets,
            cell_of,
            position_of,
            generators: Vec::new(),
            fft: None,
            powers: OnceBox::new(),
            full_fibres: OnceBox::new(),
        }
    }

    pub(crate) fn powers(&self) -> &Powers<E> {
        self.powers.get_or_init(|| Box::new(Powers::new(&self.kernels, &self.xs, self.stride)))
    }

    /// The polynomial in x that vanishes on the full fibres, which have `a` points, and its
    /// Lagrange weights. The result is cached, which is sound because all modules on one grid have
    /// the same multiplicity.
    pub(crate) fn full_fibres(&self, a: usize) -> &FullFibres<E> {
        self.full_fibres.get_or_init(|| Box::new(FullFibres::new(self, a)))
    }

    pub fn points(&self) -> usize {
        self.cell_of.len()
    }

    pub fn cells(&self) -> usize {
        self.position_of.len()
    }

    #[inline]
    pub fn cell(&self, position: usize) -> usize {
        self.cell_of[position] as usize
    }

    #[inline]
    pub fn position(&self, cell: usize) -> Option<usize> {
        let position = self.position_of[cell];
        (position != NO_POINT).then_some(position as usize)
    }

    #[inline]
    pub fn fibre(&self, position: usize) -> usize {
        self.cell(position) % self.stride
    }

    /// The value of x at a point.
    #[inline]
    pub fn x(&self, position: usize) -> E {
        self.xs[self.fibre(position)]
    }

    /// Allocates a grid and lays `values` out on it. There is one value for each position.
    pub fn cells_of(&self, values: impl IntoIterator<Item = E>) -> Buffer<E> {
        let mut cells = Buffer::new(self.cells());
        self.fill_cells(values, &mut cells);
        cells
    }

    pub(crate) fn fill_cells(&self, values: impl IntoIterator<Item = E>, cells: &mut [E]) {
        for (&cell, value) in self.cell_of.iter().zip(values) {
            cells[cell as usize] = value;
        }
    }

    /// Lays a word out on the grid. Both buffers have the size of the grid and may be overwritten.
    /// Returns the one that holds the result.
    pub(crate) fn spread<'a>(
        &self,
        word: &[E],
        cells: &'a mut [E],
        temporary: &'a mut [E],
    ) -> &'a mut [E] {
        cells.fill(E::ZERO);
        let Some(runs) = &self.runs else {
            self.fill_cells(word.iter().copied(), cells);
            return cells;
        };
        runs.scatter(word, cells);
        self.kernels.deinterleave(cells, self.sheets, temporary)
    }

    /// Reads a word off the grid in `cells`, which inverts [`spread`](Self::spread). Both buffers
    /// may be overwritten.
    pub(crate) fn gather(&self, cells: &mut [E], temporary: &mut [E], word: &mut [E]) {
        match &self.runs {
            Some(runs) => runs.gather(self.kernels.interleave(cells, self.sheets, temporary), word),
            None => self.collect(cells, word),
        }
    }

    /// Reads a word off the grid in `cells`, point by point. Unlike `gather`, this needs no second
    /// buffer and leaves `cells` unchanged.
    pub fn collect(&self, cells: &[E], word: &mut [E]) {
        for (symbol, &cell) in word.iter_mut().zip(&self.cell_of) {
            *symbol = cells[cell as usize];
        }
    }

    /// Multiplies each column of the grid in `cells` by that fibre's entry of `factors`. `cells`
    /// may hold several grids, one after another, and all of them are scaled.
    pub(crate) fn scale_columns(&self, cells: &mut [E], factors: &[E]) {
        for row in cells.chunks_mut(self.stride) {
            self.kernels.mul(row, factors);
        }
    }

    /// Writes to `row` the value of a polynomial's derivative on each fibre.
    pub fn evaluate_derivative(&self, coefficients: &[E], row: &mut [E]) {
        self.evaluate(&Polynomials(&self.kernels).derivative(coefficients), row);
    }

    /// Writes to `row` the value of a polynomial in x on each fibre.
    pub fn evaluate(&self, coefficients: &[E], row: &mut [E]) {
        self.powers().evaluate(coefficients, coefficients.len(), row);
    }
}
