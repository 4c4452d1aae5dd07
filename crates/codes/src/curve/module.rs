//! A graded `F[x]`-module, known by the values of its basis n_0, …, n_(a−1).

use alloc::{boxed::Box, sync::Arc, vec::Vec};

use agcodes_gf::kernels::{Buffer, Element};
use once_cell::race::OnceBox;

use super::{
    Grid, Staircase,
    transform::{Fft, Sequence},
    vanishing::Vanishing,
};

pub struct Module<E> {
    pub grid: Arc<Grid<E>>,
    /// The Apéry set. Entry j is the degree of n_j, which is the module's least degree that is j
    /// modulo the multiplicity a.
    pub apery: Vec<usize>,
    /// The values of n_0 on the grid, then those of n_1, and so on.
    table: Table<E>,
    vanishing: OnceBox<Option<Vanishing<E>>>,
    sequences: OnceBox<Option<Vec<Sequence<E>>>>,
}

/// The values of a module's basis on the grid. A code's parameters need only the degrees of its
/// dual module, and for the longest codes that module's values take many seconds to compute. Such a
/// table is deferred until an encoder or a decoder asks for it.
enum Table<E> {
    Made(Buffer<E>),
    /// The function that makes the table, and its cached result. The result is `None` only for a
    /// custom curve whose functions do not separate its points.
    Deferred(Box<dyn Fn() -> Option<Buffer<E>> + Send + Sync>, OnceBox<Option<Buffer<E>>>),
}

impl<E: Element> Module<E> {
    pub fn new(grid: &Arc<Grid<E>>, apery: Vec<usize>, table: Buffer<E>) -> Self {
        debug_assert_eq!(table.len(), apery.len() * grid.cells());
        Self::with_table(grid, apery, Table::Made(table))
    }

    /// A module that calls `make` for its table when the table is first needed.
    pub(crate) fn deferred(
        grid: &Arc<Grid<E>>,
        apery: Vec<usize>,
        make: impl Fn() -> Option<Buffer<E>> + Send + Sync + 'static,
    ) -> Self {
        Self::with_table(grid, apery, Table::Deferred(Box::new(make), OnceBox::new()))
    }

    fn with_table(grid: &Arc<Grid<E>>, apery: Vec<usize>, table: Table<E>) -> Self {
        debug_assert!(
            apery.iter().enumerate().all(|(class, degree)| degree % apery.len() == class)
        );
        Self {
            grid: grid.clone(),
            apery,
            table,
            vanishing: OnceBox::new(),
            sequences: OnceBox::new(),
        }
    }

    /// Builds the module in which n_j has the values that `values(j)` yields, position by position.
    pub fn from_values<I: Iterator<Item = E>>(
        grid: &Arc<Grid<E>>,
        apery: Vec<usize>,
        values: impl Fn(usize) -> I,
    ) -> Self {
        let mut table = Buffer::new(apery.len() * grid.cells());
        for (class, cells) in table.chunks_mut(grid.cells()).enumerate() {
            grid.fill_cells(values(class), cells);
        }
        Self::new(grid, apery, table)
    }

    /// The multiplicity a, which is the degree of x, the number of classes, and the size of a full
    /// fibre.
    #[inline]
    pub fn multiplicity(&self) -> usize {
        self.apery.len()
    }

    /// The genus, counted as the number of gaps: the degrees that no function of the module has.
    pub fn genus(&self) -> usize {
        self.apery.iter().map(|degree| degree / self.multiplicity()).sum()
    }

    /// Whether some function of the module has exactly this degree. The degree need not be in the
    /// footprint.
    #[inline]
    pub fn has(&self, degree: usize) -> bool {
        degree >= self.apery[degree % self.multiplicity()]
    }

    /// For each class, the number of functions x^k·n_j whose degree is below `end`.
    pub fn lengths_below(&self, end: usize) -> impl Iterator<Item = usize> + '_ {
        self.apery
            .iter()
            .map(move |&degree| end.saturating_sub(degree).div_ceil(self.multiplicity()))
    }

    /// Whether the basis's table of values is still to be computed, because it is deferred and
    /// nothing has asked for it yet.
    pub fn awaits_table(&self) -> bool {
        matches!(&self.table, Table::Deferred(_, table) if table.get().is_none())
    }

    /// The values of the basis on the grid, which this computes first if they are deferred. It is
    /// `None` if that fails, because a custom curve's functions do not separate its points.
    #[inline]
    pub(crate) fn try_table(&self) -> Option<&Buffer<E>> {
        match &self.table {
            Table::Made(table) => Some(table),
            Table::Deferred(make, table) => table.get_or_init(|| Box::new(make())).as_ref(),
        }
    }

    #[inline]
    pub fn table(&self) -> &Buffer<E> {
        self.try_table().expect("the curve was checked when the code was built")
    }

    /// The values on the grid of the basis function n_j of this class.
    #[inline]
    pub fn values(&self, class: usize) -> &[E] {
        &self.table()[class * self.grid.cells()..][..self.grid.cells()]
    }

    /// Writes to `word` the values, in the working form, of the function x^k·n_j that has this
    /// degree. The module must have a function of this degree.
    pub fn function(&self, degree: usize, word: &mut [E]) {
        let grid = &*self.grid;
        let class = degree % self.multiplicity();
        let exponent = ((degree - self.apery[class]) / self.multiplicity()) as u64;
        let values = self.values(class);
        let kernels = &grid.kernels;
        for (fibre, x) in grid.xs.iter().enumerate() {
            let power = E::new(kernels.field().pow(x.get(), exponent));
            for cell in (0..grid.sizes[fibre]).map(|sheet| sheet * grid.stride + fibre) {
                if let Some(position) = grid.position(cell) {
                    word[position] = kernels.product(power, values[cell]);
                }
            }
        }
    }

    /// Returns the values of the function x^k·n_j that has this degree, as a newly allocated word.
    pub fn word(&self, degree: usize) -> Vec<E> {
        let mut word = alloc::vec![E::ZERO; self.grid.points()];
        self.function(degree, &mut word);
        word
    }

    /// Writes the values at `position` of all functions of a staircase, in the staircase's order.
    pub fn column(&self, staircase: &Staircase, position: usize, out: &mut [E]) {
        let cell = self.grid.cell(position);
        for (class, range) in staircase.classes().enumerate() {
            self.grid.powers().scaled(
                cell % self.grid.stride,
                self.values(class)[cell],
                &mut out[range],
            );
        }
    }

    /// Writes to `cells` the values of Σ p_j(x)·n_j on the grid. Row j of `fibres` holds the value
    /// of the polynomial p_j on each fibre.
    pub(crate) fn combine_basis(&self, fibres: &[E], cells: &mut [E]) {
        let (grid, table) = (&*self.grid, self.table());
        for (sheet, row) in cells.chunks_mut(grid.stride).enumerate() {
            grid.kernels.column_dots(row, fibres, &table[sheet * grid.stride..], grid.cells());
        }
    }

    /// The grid's FFT, and this module's basis split into the sequences f, f·y, f·y², … that the
    /// FFT works on. It is `None` if the points or the basis allow no FFT.
    pub(crate) fn fft(&self) -> Option<(&Fft<E>, &[Sequence<E>])> {
        let fft = self.grid.fft.as_ref()?;
        let sequences = || Box::new(fft.sequences(self, self.grid.generators.first()));
        Some((fft, self.sequences.get_or_init(sequences).as_ref()?))
    }

    /// The functions that vanish at every point, computed on first use. It is `None` if the
    /// module's functions do not separate the points, which cannot happen on a true curve.
    pub(crate) fn try_vanishing(&self) -> Option<&Vanishing<E>> {
        self.vanishing.get_or_init(|| Box::new(Vanishing::new(self, &self.apery))).as_ref()
    }

    pub(crate) fn vanishing(&self) -> &Vanishing<E> {
        self.try_vanishing().expect("the curve was checked when the code was built")
    }

    /// For each class, the least degree of a function that vanishes at every point. The module's
    /// degrees below these form the *footprint*, or dimension set.
    pub fn vanishing_degrees(&self) -> &[usize] {
        &self.vanishing().vanishing_degrees
    }

    /// The footprint, or dimension set, ascending: the degrees whose functions are independent of
    /// all lower ones on the points.
    pub fn footprint(&self) -> Vec<usize> {
        let vanishing_degrees = self.vanishing_degrees();
        let end = vanishing_degrees.iter().copied().max().unwrap_or(0);
        (0..end)
            .filter(|&degree| {
                self.has(degree) && degree < vanishing_degrees[degree % self.multiplicity()]
            })
            .collect()
    }

    /// The inverse of the basis's matrix of values on each full fibre, as a table of functions z_j.
    /// For points P and P′ of one full fibre, Σ_j z_j(P)·n_j(P′) is 1 if P = P′ and 0 otherwise.
    /// The table is 0 on the fibres that are not full. Returns `None` if the module's functions do
    /// not separate the points.
    pub fn fibre_inverses(&self) -> Option<Buffer<E>> {
        let mut inverses = Buffer::new(self.table().len());
        let grid = &*self.grid;
        let a = self.multiplicity();
        if grid.sizes.iter().any(|&size| size != a) {
            super::vanishing::invert_full_fibres(grid, a, self.table(), &mut inverses)?;
            return Some(inverses);
        }
        // If all fibres are full, the dual module's table is the wanted table times a weight for
        // each fibre. Dividing by the weights avoids inverting the matrices again.
        let vanishing = self.try_vanishing()?;
        for (class, cells) in inverses.chunks_mut(grid.cells()).enumerate() {
            cells.copy_from_slice(vanishing.dual.values(vanishing.dual_class(class)));
        }
        let mut factors = alloc::vec![E::ONE; grid.stride];
        grid.kernels.divide(&mut factors, &grid.full_fibres(a).weights);
        grid.scale_columns(&mut inverses, &factors);
        Some(inverses)
    }
}
