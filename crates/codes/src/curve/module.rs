//! A graded `F[x]`-module, known by the values of its basis n_0, …, n_(a−1), and the
//! transform between coefficients and values.

use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::ops::Range;

use agcodes_gf::kernels::{Buffer, Element};
use once_cell::race::OnceBox;

use super::{Grid, vanishing::Vanishing};
use crate::{Scratch, threads};

/// Measured: a transform with a smaller table is over before a second thread wakes.
const PARALLEL_TABLE_BYTES: usize = 1 << 20;

/// The functions x^k·n_j with k below a length for each class j. Their coefficients
/// are stored class after class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Staircase {
    starts: Vec<usize>,
}

impl Staircase {
    pub fn new(lengths: impl IntoIterator<Item = usize>) -> Self {
        let mut staircase = Self { starts: Vec::new() };
        staircase.reset(lengths);
        staircase
    }

    pub fn reset(&mut self, lengths: impl IntoIterator<Item = usize>) {
        let mut end = 0;
        self.starts.clear();
        self.starts.extend([0].into_iter().chain(lengths).map(|length| {
            end += length;
            end
        }));
    }

    #[inline]
    pub fn class(&self, class: usize) -> Range<usize> {
        self.starts[class]..self.starts[class + 1]
    }

    pub fn classes(&self) -> impl Iterator<Item = Range<usize>> + Clone + '_ {
        self.starts.windows(2).map(|pair| pair[0]..pair[1])
    }

    pub fn total(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }
}

pub struct Module<E> {
    pub grid: Arc<Grid<E>>,
    /// The degree of n_j, which is in class j.
    pub degrees: Vec<usize>,
    /// The cells of n_0, then those of n_1, and so on.
    table: Buffer<E>,
    vanishing: OnceBox<Option<Vanishing<E>>>,
}

impl<E: Element> Module<E> {
    pub fn new(grid: &Arc<Grid<E>>, degrees: Vec<usize>, table: Buffer<E>) -> Self {
        Self { grid: grid.clone(), degrees, table, vanishing: OnceBox::new() }
    }

    /// The module whose n_j has the values that `values(j)` lists point by point.
    pub fn from_values<I: Iterator<Item = E>>(
        grid: &Arc<Grid<E>>,
        degrees: Vec<usize>,
        values: impl Fn(usize) -> I,
    ) -> Self {
        let mut table = Buffer::new(degrees.len() * grid.cells());
        for (class, cells) in table.chunks_mut(grid.cells()).enumerate() {
            grid.place(values(class), cells);
        }
        Self::new(grid, degrees, table)
    }

    #[inline]
    pub fn rank(&self) -> usize {
        self.degrees.len()
    }

    /// The number of degrees that no function has.
    pub fn genus(&self) -> usize {
        self.degrees.iter().map(|degree| degree / self.rank()).sum()
    }

    /// Whether some function has this degree.
    #[inline]
    pub fn has(&self, degree: usize) -> bool {
        degree >= self.degrees[degree % self.rank()]
    }

    /// The lengths of the staircase of all degrees below `end`.
    pub fn lengths_below(&self, end: usize) -> impl Iterator<Item = usize> + '_ {
        self.degrees.iter().map(move |&degree| end.saturating_sub(degree).div_ceil(self.rank()))
    }

    pub fn table(&self) -> &Buffer<E> {
        &self.table
    }

    /// The cells of n_j.
    #[inline]
    pub fn values(&self, class: usize) -> &[E] {
        &self.table[class * self.grid.cells()..][..self.grid.cells()]
    }

    /// The values, point by point, of the x^k·n_j that has this degree.
    pub fn function(&self, degree: usize, word: &mut [E]) {
        let (grid, class) = (&*self.grid, degree % self.rank());
        let exponent = ((degree - self.degrees[class]) / self.rank()) as u64;
        let (values, kernels) = (self.values(class), &grid.kernels);
        for (fibre, x) in grid.xs.iter().enumerate() {
            let power = E::new(kernels.field().pow(x.get(), exponent));
            for cell in (0..grid.sizes[fibre]).map(|slot| slot * grid.stride + fibre) {
                if let Some(position) = grid.position(cell) {
                    word[position] = kernels.product(power, values[cell]);
                }
            }
        }
    }

    /// The values at one point of all functions of a staircase.
    pub fn column(&self, staircase: &Staircase, position: usize, out: &mut [E]) {
        let cell = self.grid.cell(position);
        for (class, range) in staircase.classes().enumerate() {
            self.grid.scaled_powers(
                cell % self.grid.stride,
                self.values(class)[cell],
                &mut out[range],
            );
        }
    }

    /// The first stage of evaluation: a row of `fibres` for each class's polynomial.
    pub fn evaluate_polynomials(
        &self,
        staircase: &Staircase,
        coefficients: &[E],
        fibres: &mut [E],
    ) {
        self.for_each_row(fibres, |class, row| {
            self.grid.evaluate(&coefficients[staircase.class(class)], row)
        });
    }

    /// The second stage: the cells of Σ p_j·n_j, from the rows of the polynomials p_j.
    pub fn combine_basis(&self, fibres: &[E], cells: &mut [E]) {
        let grid = &*self.grid;
        self.for_each_row(cells, |slot, row| {
            grid.kernels.column_dots(row, fibres, &self.table[slot * grid.stride..], grid.cells())
        });
    }

    fn is_worth_forking(&self) -> bool {
        size_of_val(&self.table[..]) >= PARALLEL_TABLE_BYTES
            && self.rank() > 1
            && threads::available()
    }

    /// Calls `work` on each row with its index, for a long code on two threads.
    fn for_each_row(&self, rows: &mut [E], work: impl Fn(usize, &mut [E]) + Sync) {
        let stride = self.grid.stride;
        let from = |first: usize, rows: &mut [E]| {
            (first..).zip(rows.chunks_mut(stride)).for_each(|(index, row)| work(index, row))
        };
        if self.is_worth_forking() {
            let half = rows.len() / stride / 2;
            let (low, high) = rows.split_at_mut(half * stride);
            threads::join(|| from(0, low), || from(half, high));
        } else {
            from(0, rows);
        }
    }

    /// The values, point by point, of the function with these coefficients.
    pub fn evaluate(
        &self,
        staircase: &Staircase,
        coefficients: &[E],
        word: &mut [E],
        scratch: &mut Scratch<E>,
    ) {
        let fibres = scratch.fibres.get(self.rank() * self.grid.stride);
        let cells = scratch.cells.get(self.grid.cells());
        self.evaluate_polynomials(staircase, coefficients, fibres);
        self.combine_basis(fibres, cells);
        self.grid.collect(cells, word);
    }

    /// The products of a word with all functions of a staircase: the transpose of `evaluate`.
    pub fn syndromes(
        &self,
        staircase: &Staircase,
        word: &[E],
        out: &mut [E],
        scratch: &mut Scratch<E>,
    ) {
        let grid = &*self.grid;
        let cells = scratch.cells.get(grid.cells());
        grid.spread(word, cells, scratch.spare.get(grid.cells()));
        self.syndromes_of_cells(
            staircase,
            cells,
            out,
            scratch.fibres.get(self.rank() * grid.stride),
        );
    }

    /// As `syndromes`, for a word in cells. `fibres` is work space, with a row for each class.
    pub fn syndromes_of_cells(
        &self,
        staircase: &Staircase,
        cells: &[E],
        out: &mut [E],
        fibres: &mut [E],
    ) {
        let grid = &*self.grid;
        let of_classes = |classes: Range<usize>, out: &mut [E], row: &mut [E]| {
            let first = staircase.class(classes.start).start;
            for (class, range) in classes
                .map(|class| (class, staircase.class(class)))
                .filter(|(_, range)| !range.is_empty())
            {
                grid.kernels.column_dots(row, cells, self.values(class), grid.stride);
                grid.add_power_sums(row, &mut out[range.start - first..range.end - first]);
            }
        };
        out.fill(E::ZERO);
        let ((row, others), half) = (fibres.split_at_mut(grid.stride), self.rank() / 2);
        if self.is_worth_forking() {
            let (low, high) = out.split_at_mut(staircase.class(half).start);
            threads::join(
                || of_classes(0..half, low, row),
                || of_classes(half..self.rank(), high, &mut others[..grid.stride]),
            );
        } else {
            of_classes(0..self.rank(), out, row);
        }
    }

    /// `None` if the functions do not tell the points apart, which no true curve allows.
    pub(crate) fn try_vanishing(&self) -> Option<&Vanishing<E>> {
        self.vanishing.get_or_init(|| Box::new(Vanishing::new(self, &self.degrees))).as_ref()
    }

    pub(crate) fn vanishing(&self) -> &Vanishing<E> {
        self.try_vanishing().expect("the curve was checked when the code was built")
    }

    /// For each class, the least degree of a function that vanishes at every point.
    /// The degrees below those form the *footprint*, or dimension set.
    pub fn tops(&self) -> &[usize] {
        &self.vanishing().tops
    }

    /// The dimension set, ascending.
    pub fn footprint(&self) -> Vec<usize> {
        let tops = self.tops();
        let end = tops.iter().copied().max().unwrap_or(0);
        (0..end).filter(|&degree| self.has(degree) && degree < tops[degree % self.rank()]).collect()
    }

    /// For the full fibres, the table z with Σ_j z_j(P)·n_j(P′) = 1 if P = P′ and 0
    /// for the other P′ of P's fibre. It is 0 on the other fibres.
    pub fn fibre_inverses(&self) -> Option<Buffer<E>> {
        let mut inverses = Buffer::new(self.table.len());
        super::vanishing::invert_full_fibres(&self.grid, self.rank(), &self.table, &mut inverses)?;
        Some(inverses)
    }
}
