//! A code's points, arranged in the fibres of the function x that belongs to one pole place.

use alloc::{sync::Arc, vec, vec::Vec};

use agcodes_curves::{
    Curve, Monomial,
    internal::{CurveSpaces, ModuleBasis},
};
use agcodes_gf::{
    kernels::{Element, Kernels},
    sorting,
};
use agcodes_semigroups::{Divisor, Place};

use super::{Grid, Module, RingGenerator, transform::Fft};

/// An FFT runs over all affine points of the curve, so it pays only if the code uses at least one
/// in this many of them.
const LEAST_SHARE_FOR_FFT: usize = 4;

pub struct Fibration<E> {
    pub curve: Curve,
    /// For each position of the code, the index of its point among the curve's points.
    pub points: Arc<[usize]>,
    pub place: Place,
    pub grid: Arc<Grid<E>>,
}

impl<E: Element> Fibration<E> {
    pub fn new(curve: &Curve, points: &Arc<[usize]>, place: Place, kernels: &Kernels<E>) -> Self {
        let generators = curve.ring_generators(place);
        let values = |function| curve.values(function, points).map(|value| kernels.element(value));
        let mut grid = Grid::new(kernels, &values(&generators[0].1).collect::<Vec<_>>());
        let others = generators[1..].iter().map(|(degree, function)| RingGenerator {
            degree: *degree,
            cells: grid.cells_of(values(function)),
        });
        grid.generators = others.collect();
        grid.fft = fft(curve, points, place, &generators, kernels);
        Self { curve: curve.clone(), points: points.clone(), place, grid: Arc::new(grid) }
    }

    /// The module L(G + ∞T), where G is `divisor` and T is the fibration's place.
    pub fn module(&self, divisor: &Divisor) -> Arc<Module<E>> {
        let ModuleBasis { apery, functions, .. } = self.curve.module_basis(divisor, self.place);
        let values = |class: usize| {
            let values = self.curve.values(&functions[class], &self.points);
            values.map(|value| self.grid.kernels.element(value))
        };
        Arc::new(Module::from_values(&self.grid, apery, values))
    }
}

/// Builds the FFT on all rational points other than `place`, including those that the code leaves
/// out. Returns `None` unless x and at most one more function y generate the ring, and the points
/// are additive in x and y, as [`Fft::new`] requires. The points must also fill at least one SIMD
/// vector, and the code must use at least one in `LEAST_SHARE_FOR_FFT` of them.
fn fft<E: Element>(
    curve: &Curve,
    points: &[usize],
    place: Place,
    generators: &[(usize, Monomial)],
    kernels: &Kernels<E>,
) -> Option<Fft<E>> {
    let count = curve.points().len() - 1;
    if generators.len() > 2
        || !count.is_power_of_two()
        || count < kernels.width()
        || LEAST_SHARE_FOR_FFT * points.len() < count
    {
        return None;
    }
    let affine: Vec<usize> =
        (0..=count).filter(|&point| curve.points()[point].place() != Some(place)).collect();
    let coordinate = |index: usize| match generators.get(index) {
        Some((_, function)) => curve.values(function, &affine).collect(),
        None => vec![0; affine.len()],
    };
    let mut sorted: Vec<((u16, u16), &usize)> =
        coordinate(0).into_iter().zip(coordinate(1)).zip(&affine).collect();
    sorting::sort_by_key(&mut sorted, |&((x, y), _)| sorting::pair_key(x.into(), y.into()));
    let mut index_of = vec![0; count + 1];
    sorted.iter().enumerate().for_each(|(index, &(_, &point))| index_of[point] = index);
    let elements = sorted.iter().map(|&((x, y), _)| (kernels.element(x), kernels.element(y)));
    let indices = points.iter().map(|&point| index_of[point]);
    Fft::new(kernels, generators[0].0, &elements.collect::<Vec<_>>(), indices)
}
