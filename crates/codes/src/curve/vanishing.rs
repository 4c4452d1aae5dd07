//! The functions of a module that vanish at every point, and what follows from them:
//! the dimension set, the dual module and interpolation.
//!
//! They have a basis h·η_0, …, h·η_(a−1). The polynomial h(x) vanishes on the full
//! fibres. The η_j take care of the others, one fibre at a time as in Kötter's
//! interpolation: the lowest functions that are independent there get a factor x − x₀,
//! after clearing the fibre from the rest. Lagrange's formula then reads
//!
//! ```text
//! f = Σ_j s_j(x)·h·η_j,   s_j(x) = Σ_P f(P)·η*_j(P) / (x − x(P)).
//! ```
//!
//! The values η*_j(P) define the dual module, which is L(D + W − G + ∞Q) with the
//! column multipliers included. The s_j expand into its syndromes, so interpolation is
//! a syndrome transform followed by two convolutions.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use agcodes_gf::{
    kernels::{Buffer, Element, Kernels, Term},
    linear,
};
use agcodes_poly::{FibrePivot, ReducedBasis};
use once_cell::race::OnceBox;

use super::{Grid, Module, Staircase, full_fibres::FullFibres};
use crate::{Scratch, linear::product_weight};

/// The dual module's table is deferred if it takes more products than this, which are about half a
/// second's work. Deferring has a price: the two tables that it starts from stay in memory.
const MOST_PRODUCTS_AT_ONCE: u64 = 1 << 29;

pub(crate) struct Vanishing<E> {
    /// The degree of each h·η_j.
    pub vanishing_degrees: Vec<usize>,
    /// The dual basis function η*_j has degree `mirror − vanishing_degrees[j]`: the later a class
    /// ends here, the earlier it starts in the dual.
    pub mirror: usize,
    pub dual: Arc<Module<E>>,
    /// The η_j.
    pub partial: ReducedBasis<E>,
    /// For each class, what the second convolution of an interpolation sums.
    convolution: OnceBox<Vec<Vec<Term<E>>>>,
}

impl<E: Element> Vanishing<E> {
    /// Works with the given degrees, which may differ from the module's own.
    pub fn new(module: &Module<E>, degrees: &[usize]) -> Option<Self> {
        let grid = &module.grid;
        let a = module.multiplicity();
        // The fibres that are not full make the η_j, and the full ones then only need inverting.
        let mut partial = ReducedBasis::of_monomials(degrees);
        // The cells of each η_j, and of each η*_j on the fibres done so far.
        let mut values = module.table().clone();
        let mut duals = Buffer::new(a * grid.cells());
        for fibre in (0..grid.xs.len()).filter(|&fibre| grid.sizes[fibre] != a) {
            let value = |class: usize, sheet: usize| {
                values[class * grid.cells() + sheet * grid.stride + fibre]
            };
            let pivots =
                partial.vanish_on_fibre(&grid.kernels, grid.xs[fibre], grid.sizes[fibre], value)?;
            follow_pivots(grid, fibre, &pivots, &mut values, &mut duals);
        }

        let full = grid.sizes.iter().filter(|&&size| size == a).count();
        let vanishing_degrees: Vec<usize> =
            partial.functions().iter().map(|eta| eta.len() - 1 + a * full).collect();
        debug_assert_eq!(
            vanishing_degrees
                .iter()
                .zip(degrees)
                .map(|(vanishing_degree, degree)| (vanishing_degree - degree) / a)
                .sum::<usize>(),
            grid.points(),
            "each point raises one function by one power of x"
        );
        let genus: usize = degrees.iter().map(|degree| degree / a).sum();
        // With n + 2g + a − 1 the dual degrees are true ones. Other labels may need more to stay
        // positive.
        let mirror =
            vanishing_degrees.iter().copied().fold(grid.points() + 2 * genus + a - 1, usize::max);
        let dual_degrees: Vec<usize> = vanishing_degrees.iter().map(|end| mirror - end).collect();
        let mut dual_apery = vec![0; a];
        dual_degrees.iter().for_each(|&degree| dual_apery[degree % a] = degree);

        let products = full as u64 * (a as u64).pow(3) + FullFibres::products(grid, full);
        let dual = if products * product_weight(grid.kernels.field()) <= MOST_PRODUCTS_AT_ONCE {
            Module::new(grid, dual_apery, dual_table(grid, &dual_degrees, values, duals)?)
        } else {
            let own_grid = grid.clone();
            let make = move || dual_table(&own_grid, &dual_degrees, values.clone(), duals.clone());
            Module::deferred(grid, dual_apery, make)
        };
        let dual = Arc::new(dual);
        Some(Self { vanishing_degrees, mirror, dual, partial, convolution: OnceBox::new() })
    }

    /// The class of η*_j in the dual module.
    pub fn dual_class(&self, class: usize) -> usize {
        (self.mirror - self.vanishing_degrees[class]) % self.vanishing_degrees.len()
    }

    /// The terms of η_j, as (class, levels below the leading term, coefficient).
    pub fn terms(&self, class: usize) -> impl Iterator<Item = (usize, usize, E)> + '_ {
        let a = self.vanishing_degrees.len();
        let eta = &self.partial.functions()[class];
        let terms = eta.iter().enumerate().filter(|&(_, &c)| c != E::ZERO);
        terms.map(move |(degree, &c)| (degree % a, (eta.len() - 1) / a - degree / a, c))
    }

    /// The terms of h, placed at `offset(levels below the leading term)`.
    pub fn full_terms(&self, offset: impl Fn(usize) -> usize) -> Vec<Term<E>> {
        let h = &self.dual.grid.full_fibres(self.vanishing_degrees.len()).polynomial;
        let terms = h.iter().rev().enumerate().filter(|&(_, &c)| c != E::ZERO);
        terms
            .map(|(drop, &coefficient)| Term { offset: offset(drop) as u32, coefficient })
            .collect()
    }

    /// The coefficients, by degree, of a function of least degree with these values, which are in
    /// their public form.
    pub fn interpolate(&self, word: &[E]) -> Vec<E> {
        let kernels = &self.dual.grid.kernels;
        let a = self.vanishing_degrees.len();
        let levels = self
            .vanishing_degrees
            .iter()
            .map(|vanishing_degree| vanishing_degree / a)
            .max()
            .unwrap_or(0);
        let staircase =
            Staircase::new(self.dual.apery.iter().map(|degree| (self.mirror - degree) / a));
        let mut sums = vec![E::ZERO; staircase.total()];
        self.dual.syndromes(&staircase, word, &mut sums, &mut Scratch::default());

        // The two convolutions keep polynomial parts: each s_j times h, then the sum with the η_j.
        let stride = 2 * levels + kernels.width();
        let mut series = Buffer::new(stride);
        let mut times_h = Buffer::new(a * stride);
        let full_terms = self.full_terms(|drop| drop);
        for class in 0..a {
            let sums = &sums[staircase.class(self.dual_class(class))];
            series.fill(E::ZERO);
            series[..sums.len()].copy_from_slice(sums);
            series[..sums.len()].reverse();
            kernels.combine_terms(&mut times_h[class * stride..][..levels], &full_terms, &series);
        }
        let terms = self.convolution.get_or_init(|| {
            let mut terms = vec![Vec::new(); a];
            for class in 0..a {
                for (target, drop, coefficient) in self.terms(class) {
                    terms[target]
                        .push(Term { offset: (class * stride + drop) as u32, coefficient });
                }
            }
            Box::new(terms)
        });
        let mut coefficients = vec![E::ZERO; levels * a];
        for (class, terms) in terms.iter().enumerate() {
            series.fill(E::ZERO);
            kernels.combine_terms(&mut series[..levels], terms, &times_h);
            (0..levels).for_each(|level| coefficients[level * a + class] = series[level]);
        }
        coefficients
    }
}

/// The dual module's table. `values` has the cells of the η_j, and `duals` those of the η*_j on the
/// fibres that are not full. The η*_j have these `degrees`, which give their places in the table.
fn dual_table<E: Element>(
    grid: &Grid<E>,
    degrees: &[usize],
    values: Buffer<E>,
    mut duals: Buffer<E>,
) -> Option<Buffer<E>> {
    let a = degrees.len();
    invert_full_fibres(grid, a, &values, &mut duals)?;
    grid.scale_columns(&mut duals, &grid.full_fibres(a).weights);
    // The values have served, and their memory takes the result.
    let mut table = values;
    for (degree, cells) in degrees.iter().zip(duals.chunks(grid.cells())) {
        table[degree % a * cells.len()..][..cells.len()].copy_from_slice(cells);
    }
    Some(table)
}

/// Does to the cells of the η_j what a fibre's pivots have done to their coefficients. The η*_j
/// take the inverse transposed steps, so that Σ η*_j(P)·η_j stays the same for every P done before.
fn follow_pivots<E: Element>(
    grid: &Grid<E>,
    fibre: usize,
    pivots: &[FibrePivot<E>],
    values: &mut [E],
    duals: &mut [E],
) {
    let kernels = &grid.kernels;
    let cells = grid.cells();
    let mut factors: Vec<E> =
        grid.xs.iter().map(|&x| kernels.difference(x, grid.xs[fibre])).collect();
    factors.resize(grid.stride, E::ZERO);
    let inverses: Vec<E> = factors.iter().map(|&factor| kernels.quotient(E::ONE, factor)).collect();
    for &FibrePivot { class, ref multiples, ref dual } in pivots {
        for &(other, multiple) in multiples {
            add_row(kernels, values, cells, other, kernels.negative(multiple), class);
            add_row(kernels, duals, cells, class, multiple, other);
        }
        grid.scale_columns(&mut values[class * cells..][..cells], &factors);
        let dual_cells = &mut duals[class * cells..][..cells];
        grid.scale_columns(dual_cells, &inverses);
        for (sheet, &weight) in dual.iter().enumerate() {
            dual_cells[sheet * grid.stride + fibre] = weight;
        }
    }
}

fn add_row<E: Element>(
    kernels: &Kernels<E>,
    rows: &mut [E],
    len: usize,
    target: usize,
    c: E,
    source: usize,
) {
    let ranges = [target, source].map(|row| row * len..(row + 1) * len);
    let [target, source] = rows.get_disjoint_mut(ranges).expect("two different rows");
    kernels.axpy(target, c, source);
}

/// On each full fibre the basis has an invertible a × a matrix of values. This writes its inverse.
pub(super) fn invert_full_fibres<E: Element>(
    grid: &Grid<E>,
    a: usize,
    table: &[E],
    inverses: &mut [E],
) -> Option<()> {
    for fibre in (0..grid.xs.len()).filter(|&fibre| grid.sizes[fibre] == a) {
        let index = |class: usize, sheet: usize| class * grid.cells() + sheet * grid.stride + fibre;
        let inverse = linear::invert(&grid.kernels, a, |sheet, class| table[index(class, sheet)])?;
        for (class, row) in inverse.chunks(a).enumerate() {
            (0..a).for_each(|sheet| inverses[index(class, sheet)] = row[sheet]);
        }
    }
    Some(())
}
