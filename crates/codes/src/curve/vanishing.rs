//! The functions of a module that vanish at every point, and what follows from them:
//! the dimension set, the dual module and interpolation.
//!
//! The vanishing functions have a basis h·η_0, …, h·η_(a−1) over `F[x]`. The polynomial h(x)
//! vanishes on the full fibres, and the η_j vanish on the other fibres. The η_j are built one fibre
//! at a time, as in Kötter's interpolation. The lowest functions that are independent on the fibre
//! are the pivots. Multiples of them are subtracted from the other functions to make those vanish
//! there, and then each pivot is multiplied by x − x₀. Lagrange's formula then reads
//!
//! ```text
//! f = Σ_j s_j(x)·h·η_j,   s_j(x) = Σ_P f(P)·η*_j(P) / (x − x(P)).
//! ```
//!
//! The values η*_j(P) define the dual module. It is L(D + W − G + ∞Q) with the column multipliers
//! included, where D is the sum of the points and W is a canonical divisor. The coefficients of s_j
//! as a series in 1/x are syndromes of the word f in the dual module. So interpolation is a
//! syndrome transform followed by two convolutions, one with h and one with the η_j.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use agcodes_gf::{
    kernels::{Buffer, Element, Kernels, Term},
    linear,
};
use agcodes_poly::{FibrePivot, ReducedBasis};
use once_cell::race::OnceBox;

use super::{Grid, Module, Staircase, full_fibres::FullFibres};
use crate::{Scratch, linear::product_weight};

/// If computing the values of the dual module's basis takes more products than this, which is about
/// half a second's work, it is deferred until they are first needed. Deferring has a price: the two
/// tables from which they are computed stay in memory.
const MOST_PRODUCTS_AT_ONCE: u64 = 1 << 29;

pub(crate) struct Vanishing<E> {
    /// For each class j, the least degree of a function that vanishes at every point. That function
    /// is h·η_j.
    pub vanishing_degrees: Vec<usize>,
    /// The constant that reflects degrees into the dual module: the dual basis function η*_j has
    /// the degree `mirror − vanishing_degrees[j]`. It is n + 2g + a − 1, or possibly more if the
    /// degrees are artificial. So the higher a class's vanishing degree is, the lower the matching
    /// class starts in the dual module.
    pub mirror: usize,
    pub dual: Arc<Module<E>>,
    /// The functions η_j, which vanish on the fibres that are not full.
    pub partial: ReducedBasis<E>,
    /// The terms of an interpolation's convolution with the η_j, grouped by the class of the result
    /// to which they add.
    convolution: OnceBox<Vec<Vec<Term<E>>>>,
}

impl<E: Element> Vanishing<E> {
    /// Finds the vanishing functions when the n_j have these `degrees`, which may differ from the
    /// module's own. Returns `None` if the module's functions do not separate the points.
    pub fn new(module: &Module<E>, degrees: &[usize]) -> Option<Self> {
        let grid = &module.grid;
        let a = module.multiplicity();
        // Only the fibres that are not full change the η_j. On a full fibre it is enough to invert
        // the matrix of their values afterwards.
        let mut partial = ReducedBasis::of_monomials(degrees);
        // The values on the grid of each η_j, and of each η*_j on the fibres handled so far.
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
        // With a mirror of n + 2g + a − 1, the dual degrees are the true ones. If `degrees` are
        // artificial, the mirror may have to be larger so that no dual degree is negative.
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

    /// The class of the dual module that pairs off with class j = `class` of this module. It is the
    /// class of the dual basis function η*_j.
    pub fn dual_class(&self, class: usize) -> usize {
        (self.mirror - self.vanishing_degrees[class]) % self.vanishing_degrees.len()
    }

    /// The nonzero terms of η_j for j = `class`, each as (the term's own class, offset,
    /// coefficient). The offset is ⌊d/a⌋ for the degree d of the leading term, minus ⌊d/a⌋ for the
    /// degree d of this term.
    pub fn terms(&self, class: usize) -> impl Iterator<Item = (usize, usize, E)> + '_ {
        let a = self.vanishing_degrees.len();
        let eta = &self.partial.functions()[class];
        let terms = eta.iter().enumerate().filter(|&(_, &c)| c != E::ZERO);
        terms.map(move |(degree, &c)| (degree % a, (eta.len() - 1) / a - degree / a, c))
    }

    /// The nonzero terms of the polynomial h(x) that vanishes on the full fibres, for a
    /// convolution. The term whose power of x is i below the leading one gets the offset
    /// `offset(i)`.
    pub fn full_terms(&self, offset: impl Fn(usize) -> usize) -> Vec<Term<E>> {
        let h = &self.dual.grid.full_fibres(self.vanishing_degrees.len()).polynomial;
        let terms = h.iter().rev().enumerate().filter(|&(_, &c)| c != E::ZERO);
        terms.map(|(i, &coefficient)| Term { offset: offset(i) as u32, coefficient }).collect()
    }

    /// Finds a function of least degree that has the values in `word`, and returns its coefficients
    /// indexed by degree. Its lower terms may lie outside the footprint. `word` is in its public
    /// form, and the coefficients are in the working form.
    pub fn interpolate(&self, word: &[E]) -> Vec<E> {
        let kernels = &self.dual.grid.kernels;
        let a = self.vanishing_degrees.len();
        let len = self
            .vanishing_degrees
            .iter()
            .map(|vanishing_degree| vanishing_degree / a)
            .max()
            .unwrap_or(0);
        let staircase =
            Staircase::new(self.dual.apery.iter().map(|degree| (self.mirror - degree) / a));
        let mut sums = vec![E::ZERO; staircase.total()];
        self.dual.syndromes(&staircase, word, &mut sums, &mut Scratch::default());

        // The first convolution multiplies each series s_j by h, and the second sums the products
        // of the results with the η_j. Both keep only the polynomial part.
        let stride = 2 * len + kernels.width();
        let mut series = Buffer::new(stride);
        let mut times_h = Buffer::new(a * stride);
        let full_terms = self.full_terms(|offset| offset);
        for class in 0..a {
            let sums = &sums[staircase.class(self.dual_class(class))];
            series.fill(E::ZERO);
            series[..sums.len()].copy_from_slice(sums);
            series[..sums.len()].reverse();
            kernels.combine_terms(&mut times_h[class * stride..][..len], &full_terms, &series);
        }
        let terms = self.convolution.get_or_init(|| {
            let mut terms = vec![Vec::new(); a];
            for class in 0..a {
                for (target, offset, coefficient) in self.terms(class) {
                    terms[target]
                        .push(Term { offset: (class * stride + offset) as u32, coefficient });
                }
            }
            Box::new(terms)
        });
        let mut coefficients = vec![E::ZERO; len * a];
        for (class, terms) in terms.iter().enumerate() {
            series.fill(E::ZERO);
            kernels.combine_terms(&mut series[..len], terms, &times_h);
            (0..len).for_each(|i| coefficients[i * a + class] = series[i]);
        }
        coefficients
    }
}

/// Computes the dual module's table. `values` holds the η_j on the grid, and `duals` holds the η*_j
/// on the fibres that are not full. `degrees` are those of the η*_j, whose classes give their order
/// in the table.
fn dual_table<E: Element>(
    grid: &Grid<E>,
    degrees: &[usize],
    values: Buffer<E>,
    mut duals: Buffer<E>,
) -> Option<Buffer<E>> {
    let a = degrees.len();
    invert_full_fibres(grid, a, &values, &mut duals)?;
    grid.scale_columns(&mut duals, &grid.full_fibres(a).weights);
    // The values of the η_j are not needed again, so their memory is reused for the result.
    let mut table = values;
    for (degree, cells) in degrees.iter().zip(duals.chunks(grid.cells())) {
        table[degree % a * cells.len()..][..cells.len()].copy_from_slice(cells);
    }
    Some(table)
}

/// Applies to the values of the η_j the row operations that a fibre's pivots have applied to their
/// coefficients. The η*_j get the inverse transposed operations, so that Σ η*_j(P)·η_j stays the
/// same for every point P handled before.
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

/// On each full fibre, inverts the `a` × `a` matrix of the values in `table`, which has one grid
/// for each class. Writes the inverse to the same fibre of `inverses`, and leaves the other fibres
/// unchanged. Returns `None` if one of the matrices is singular.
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
