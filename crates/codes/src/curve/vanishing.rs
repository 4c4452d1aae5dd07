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

use alloc::{sync::Arc, vec, vec::Vec};

use agcodes_gf::kernels::{Buffer, Element, Kernels, Term};

use super::{Grid, Module, Staircase, full_fibres::FullFibres};
use crate::Scratch;

pub(crate) struct Vanishing<E> {
    /// The degree of each h·η_j.
    pub tops: Vec<usize>,
    /// The dual basis function η*_j has degree `mirror − tops[j]`.
    pub mirror: usize,
    pub dual: Arc<Module<E>>,
    /// The coefficients of η_j by degree, ending with the leading one.
    pub partial: Vec<Vec<E>>,
    /// The coefficients of h, leading one first.
    pub full: Vec<E>,
}

impl<E: Element> Vanishing<E> {
    /// Works with the given degrees, which may differ from the module's own.
    pub fn new(module: &Module<E>, degrees: &[usize]) -> Option<Self> {
        let (grid, a) = (&module.grid, module.rank());
        let leading =
            |&degree: &usize| (0..=degree).map(|d| E::new((d == degree).into())).collect();
        let mut state = Interpolation {
            grid,
            values: module.table().clone(),
            duals: Buffer::new(a * grid.cells()),
            partial: degrees.iter().map(leading).collect(),
        };
        (0..grid.xs.len())
            .filter(|&fibre| grid.sizes[fibre] != a)
            .try_for_each(|fibre| state.absorb(fibre))?;
        let Interpolation { values, mut duals, partial, .. } = state;
        invert_full_fibres(grid, a, &values, &mut duals)?;
        drop(values);
        let FullFibres { polynomial: full, weights } = grid.full_fibres(a);
        grid.scale_columns(&mut duals, weights);

        let tops: Vec<usize> =
            partial.iter().map(|eta| eta.len() - 1 + a * (full.len() - 1)).collect();
        let genus: usize = degrees.iter().map(|degree| degree / a).sum();
        let mirror = tops.iter().copied().fold(grid.points() + 2 * genus + a - 1, usize::max);
        let mut dual_degrees = vec![0; a];
        let mut table = Buffer::new(duals.len());
        for (top, cells) in tops.iter().zip(duals.chunks(grid.cells())) {
            let class = (mirror - top) % a;
            dual_degrees[class] = mirror - top;
            table[class * cells.len()..][..cells.len()].copy_from_slice(cells);
        }
        let dual = Arc::new(Module::new(grid, dual_degrees, table));
        Some(Self { tops, mirror, dual, partial, full: full.clone() })
    }

    /// The class of η*_j in the dual module.
    pub fn dual_class(&self, class: usize) -> usize {
        (self.mirror - self.tops[class]) % self.tops.len()
    }

    /// The terms of η_j, as (class, levels below the leading term, coefficient).
    pub fn terms(&self, class: usize) -> impl Iterator<Item = (usize, usize, E)> + '_ {
        let (a, eta) = (self.tops.len(), &self.partial[class]);
        let terms = eta.iter().enumerate().filter(|&(_, &c)| c != E::ZERO);
        terms.map(move |(degree, &c)| (degree % a, (eta.len() - 1) / a - degree / a, c))
    }

    /// The terms of h, placed at `offset(levels below the leading term)`.
    pub fn full_terms(&self, offset: impl Fn(usize) -> usize) -> Vec<Term<E>> {
        let terms = self.full.iter().enumerate().filter(|&(_, &c)| c != E::ZERO);
        terms
            .map(|(drop, &coefficient)| Term { offset: offset(drop) as u32, coefficient })
            .collect()
    }

    /// The coefficients, by degree, of a function of least degree with these values, which are in
    /// their public form.
    pub fn interpolate(&self, word: &[E]) -> Vec<E> {
        let (kernels, a) = (&self.dual.grid.kernels, self.tops.len());
        let levels = self.tops.iter().map(|top| top / a).max().unwrap_or(0);
        let staircase =
            Staircase::new(self.dual.degrees.iter().map(|degree| (self.mirror - degree) / a));
        let mut sums = vec![E::ZERO; staircase.total()];
        self.dual.syndromes(&staircase, word, &mut sums, &mut Scratch::default());

        let stride = 2 * levels + kernels.width();
        let (mut series, mut times_h) = (Buffer::new(stride), Buffer::new(a * stride));
        let full_terms = self.full_terms(|drop| drop);
        let mut terms = vec![Vec::new(); a];
        for class in 0..a {
            let sums = &sums[staircase.class(self.dual_class(class))];
            series.fill(E::ZERO);
            series[..sums.len()].copy_from_slice(sums);
            series[..sums.len()].reverse();
            kernels.combine_terms(&mut times_h[class * stride..][..levels], &full_terms, &series);
            for (target, drop, coefficient) in self.terms(class) {
                terms[target].push(Term { offset: (class * stride + drop) as u32, coefficient });
            }
        }
        let mut coefficients = vec![E::ZERO; levels * a];
        for (class, terms) in terms.iter().enumerate() {
            series.fill(E::ZERO);
            kernels.combine_terms(&mut series[..levels], terms, &times_h);
            (0..levels).for_each(|level| coefficients[level * a + class] = series[level]);
        }
        coefficients
    }
}

struct Interpolation<'a, E> {
    grid: &'a Grid<E>,
    /// The cells of each η_j.
    values: Buffer<E>,
    /// The cells of each η*_j, so far on the absorbed fibres.
    duals: Buffer<E>,
    partial: Vec<Vec<E>>,
}

impl<E: Element> Interpolation<'_, E> {
    fn absorb(&mut self, fibre: usize) -> Option<()> {
        let (grid, a) = (self.grid, self.partial.len());
        let (kernels, size, cells) = (&grid.kernels, grid.sizes[fibre], grid.cells());
        let mut classes: Vec<usize> = (0..a).collect();
        classes.sort_by_key(|&class| self.partial[class].len());
        let stride = kernels.padded(a + size);
        let mut matrix = Buffer::new(size * stride);
        for (slot, row) in matrix.chunks_mut(stride).enumerate() {
            for (entry, class) in row.iter_mut().zip(&classes) {
                *entry = self.values[class * cells + slot * grid.stride + fibre];
            }
            row[a + slot] = E::ONE;
        }
        let pivots = kernels.reduce_rows(&mut matrix, stride, a);
        if pivots.len() < size {
            return None;
        }

        let x0 = grid.xs[fibre];
        let mut factors: Vec<E> = grid.xs.iter().map(|&x| kernels.difference(x, x0)).collect();
        factors.resize(grid.stride, E::ZERO);
        let inverses: Vec<E> =
            factors.iter().map(|&factor| kernels.quotient(E::ONE, factor)).collect();
        for (row, &pivot) in matrix.chunks(stride).zip(&pivots) {
            let p = classes[pivot];
            let eta = core::mem::take(&mut self.partial[p]);
            for column in (pivot + 1..a).filter(|&column| row[column] != E::ZERO) {
                let (j, c) = (classes[column], row[column]);
                kernels.axpy(&mut self.partial[j][..eta.len()], kernels.negative(c), &eta);
                add_row(kernels, &mut self.values, cells, j, kernels.negative(c), p);
                add_row(kernels, &mut self.duals, cells, p, c, j);
            }
            self.partial[p] = [&vec![E::ZERO; a], &eta[..]].concat();
            kernels.axpy(&mut self.partial[p][..eta.len()], kernels.negative(x0), &eta);
            grid.scale_columns(&mut self.values[p * cells..][..cells], &factors);
            let dual = &mut self.duals[p * cells..][..cells];
            grid.scale_columns(dual, &inverses);
            (0..size).for_each(|slot| dual[slot * grid.stride + fibre] = row[a + slot]);
        }
        Some(())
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

pub(super) fn invert_full_fibres<E: Element>(
    grid: &Grid<E>,
    a: usize,
    table: &[E],
    inverses: &mut [E],
) -> Option<()> {
    for fibre in (0..grid.xs.len()).filter(|&fibre| grid.sizes[fibre] == a) {
        let index = |class: usize, slot: usize| class * grid.cells() + slot * grid.stride + fibre;
        let inverse = grid.kernels.invert(a, |slot, class| table[index(class, slot)])?;
        for (class, row) in inverse.chunks(a).enumerate() {
            (0..a).for_each(|slot| inverses[index(class, slot)] = row[slot]);
        }
    }
    Some(())
}
