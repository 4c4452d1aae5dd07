//! The module L(G + ∞T) that a code is taken from, whichever way the curve gives its functions.

use alloc::{sync::Arc, vec::Vec};

use agcodes_curves::{
    BuildError, Curve, CurveDivisor, Monomial,
    internal::{
        BuildErrorInternals, ComputedModule, ComputedModules, CurveComputed, CurveSpaces,
        ModuleBasis,
    },
};
use agcodes_gf::kernels::{Element, Kernels};
use agcodes_semigroups::Divisor;

use super::{Grid, Module, RingGenerator, fibration::Fibration};
use crate::linear::product_weight;

pub(crate) struct Ambient<E> {
    pub curve: Curve,
    /// For each position of the code, the index of its point among the curve's points.
    pub points: Arc<[usize]>,
    pub module: Arc<Module<E>>,
    /// The Apéry set of the Weierstrass semigroup at T.
    pub ring_apery: Vec<usize>,
    /// The degree of the part of G that is not at the pole place T: deg G minus the coefficient of
    /// T.
    pub elsewhere: i64,
    pub functions: Functions<E>,
}

pub(crate) enum Functions<E> {
    /// Monomials in the curve's generators, for a divisor on its named places.
    Monomials(Fibration<E>, ModuleBasis),
    /// Functions computed in the function field, for any other divisor or for a computed curve.
    Computed(ComputedModules),
}

impl<E: Element> Ambient<E> {
    /// Builds the module of a divisor on the curve's named places.
    pub fn of_named(
        curve: &Curve,
        points: &Arc<[usize]>,
        divisor: &Divisor,
        kernels: &Kernels<E>,
    ) -> Result<Self, BuildError> {
        let place = curve.pole_place(divisor)?;
        if curve.is_computed() {
            return Self::computed(curve, None, curve.points().len() - 1, points, kernels);
        }
        let fibration = Fibration::new(curve, points, place, kernels);
        Ok(Self {
            curve: curve.clone(),
            points: points.clone(),
            module: fibration.module(divisor),
            ring_apery: curve.module_basis(&Divisor::default(), place).apery,
            elsewhere: divisor.degree() - divisor.coefficient(place),
            functions: Functions::Monomials(fibration, curve.module_basis(divisor, place)),
        })
    }

    /// Computes the module of any divisor in the function field, or the ring if `divisor` is
    /// `None`. The place T is the curve's point with the index `pole`.
    pub fn computed(
        curve: &Curve,
        divisor: Option<&CurveDivisor>,
        pole: usize,
        points: &Arc<[usize]>,
        kernels: &Kernels<E>,
    ) -> Result<Self, BuildError> {
        let modules = curve.computed_modules(divisor, pole, points)?;
        let elements =
            |values: &[u16]| values.iter().map(|&value| kernels.element(value)).collect::<Vec<_>>();
        let mut grid = Grid::new(kernels, &elements(modules.z()));
        let a = modules.ring.apery.len();
        check_set_up(&grid, a, modules.generators.len())?;
        let generators = modules.generators.iter().map(|&degree| RingGenerator {
            degree,
            cells: grid.cells_of(elements(&modules.ring.values[degree % a])),
        });
        grid.generators = generators.collect();
        Ok(Self {
            curve: curve.clone(),
            points: points.clone(),
            module: on_grid(&Arc::new(grid), &modules.module),
            ring_apery: modules.ring.apery.clone(),
            elsewhere: modules.elsewhere,
            functions: Functions::Computed(modules),
        })
    }

    /// The ring L(∞T).
    pub fn ring(&self) -> Arc<Module<E>> {
        match &self.functions {
            Functions::Monomials(fibration, _) => fibration.module(&Divisor::default()),
            Functions::Computed(modules) => on_grid(&self.module.grid, &modules.ring),
        }
    }

    /// The module's function of this degree.
    pub fn function(&self, degree: usize) -> Monomial {
        match &self.functions {
            Functions::Monomials(_, basis) => basis.function(degree),
            Functions::Computed(modules) => modules.function(degree),
        }
    }

    /// The fibration from which a multi-point chain builds its modules at other places than T. It
    /// is `None` if the functions are computed.
    pub fn fibration(&self) -> Option<&Fibration<E>> {
        match &self.functions {
            Functions::Monomials(fibration, _) => Some(fibration),
            Functions::Computed(_) => None,
        }
    }
}

/// Returns an error if building the code's tables is estimated to take over 2³⁸ products, weighted
/// by their cost in the field, which is a few seconds' work. Two costs dominate when the pole place
/// is a general one. Few fibres are full, and each point on the others needs a step of Kötter's
/// interpolation. And the ring has about g `generators`, whose products with each of the `a` basis
/// functions must be interpolated.
fn check_set_up<E: Element>(grid: &Grid<E>, a: usize, generators: usize) -> Result<(), BuildError> {
    const MAX_MILLIONS: usize = 1 << 18;
    let on_other_fibres: usize = grid.sizes.iter().filter(|&&size| size != a).sum();
    let [a, generators, on_other_fibres, fibres, n, cells] =
        [a, generators, on_other_fibres, grid.xs.len(), grid.points(), grid.sheets * grid.xs.len()]
            .map(|size| size as u64);
    let vanishing = 2 * a * on_other_fibres * cells;
    let interpolation = a * cells + n * (on_other_fibres + fibres);
    let weight = product_weight(grid.kernels.field());
    let millions = weight * (vanishing + generators * a * interpolation) / (1 << 20);
    let what = "the millions of products for this code's tables (`points=` can shorten the code)";
    BuildError::limit(what, millions.try_into().ok(), MAX_MILLIONS).map(drop)
}

fn on_grid<E: Element>(grid: &Arc<Grid<E>>, module: &ComputedModule) -> Arc<Module<E>> {
    let values =
        |class: usize| module.values[class].iter().map(|&value| grid.kernels.element(value));
    Arc::new(Module::from_values(grid, module.apery.clone(), values))
}
