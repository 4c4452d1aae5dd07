//! Functions by their power series at the points, for list decoding.
//!
//! The rest of this crate represents a function by its values. To decide whether a function has a
//! multiple zero at a point, the list decoder needs its *jet*: the first few terms of its power
//! series there, in a local parameter t. A function's jets are stored in one slice, with one longer
//! series at the end, and two functions are multiplied series by series:
//!
//! ```text
//!   [ s terms at the first point | s at the second | … | the long series, at one of them ]
//! ```
//!
//! A function has no more zeros than its degree, so the long series determines any function whose
//! degree is below the length of that series.
//!
//! Like everything else in this crate, the jets are derived from a module's degrees and values
//! alone. `expansion.rs` computes them, and `quotients.rs` computes the further modules that a list
//! decoder needs.
//!
//! A module determines its series at a point only up to a factor 1 + c₁·t + c₂·t² + … that is
//! common to all its functions. Any such factor may be chosen, because it changes no value and no
//! order of vanishing.

mod expansion;
mod quotients;

use alloc::{vec, vec::Vec};
use core::ops::Range;

use agcodes_gf::kernels::{Element, Kernels};
use agcodes_poly::Polynomials;
use expansion::Expander;
pub use quotients::{generating_degrees, terms_for_quotients};

use super::{Module, ModuleInterpolation};

/// The layout of a function's jets in a slice, together with the jets of x.
pub struct Jets<E> {
    kernels: Kernels<E>,
    points: usize,
    /// The number of terms in the series at each point.
    terms: usize,
    /// The number of terms in the long series: a further series at one of the points, which ends
    /// each function's jets and is long enough to identify the function.
    long_terms: usize,
    /// The degrees of the ring's generators other than x.
    generator_degrees: Vec<usize>,
    pub x: Vec<E>,
}

/// A module's basis over `F[x]`: for each class, the degree of n_j and its jets.
#[derive(Clone)]
pub struct JetBasis<E> {
    pub apery: Vec<usize>,
    pub functions: Vec<Vec<E>>,
}

impl<E: Element> Jets<E> {
    /// Computes the jets of the bases of two modules that share a grid, with `terms` terms at each
    /// of `positions` and `long_terms` terms in the long series. `positions` must not be empty.
    ///
    /// The grid must have more points than the degree of any generator times any n_j, so that the
    /// values determine those products. Returns `None` if the products do not describe a smooth
    /// curve.
    pub fn expand(
        modules: [&Module<E>; 2],
        positions: &[usize],
        terms: usize,
        long_terms: usize,
    ) -> Option<(Self, [JetBasis<E>; 2])> {
        let grid = &modules[0].grid;
        let expander = Expander::new(modules)?;
        // The long series is taken on the largest fibre. If that is full, the local parameter is
        // x − x₀, so the series of x has two terms and multiplying by it is cheap.
        let on_largest_fibre = positions.iter().max_by_key(|&&at| grid.sizes[grid.fibre(at)])?;
        let wanted = positions.iter().map(|&position| (position, terms));
        let mut x = Vec::new();
        let mut bases = modules.map(|module| JetBasis {
            apery: module.apery.clone(),
            functions: vec![Vec::new(); module.multiplicity()],
        });
        for (position, terms) in wanted.chain([(*on_largest_fibre, long_terms)]) {
            let expansion = expander.at(position, terms)?;
            x.extend(expansion.x());
            for (module, basis) in bases.iter_mut().enumerate() {
                for (jets, &degree) in basis.functions.iter_mut().zip(&basis.apery) {
                    jets.extend_from_slice(expansion.function(module, degree));
                }
            }
        }
        let jets = Self {
            kernels: grid.kernels.clone(),
            points: positions.len(),
            terms,
            long_terms,
            generator_degrees: grid.generators.iter().map(|generator| generator.degree).collect(),
            x,
        };
        Some((jets, bases))
    }

    /// The range of a function's jets that holds its series at one point. `point` is an index into
    /// the `positions` that were given to `expand`, and not a position of the code.
    pub fn at(&self, point: usize) -> Range<usize> {
        point * self.terms..(point + 1) * self.terms
    }

    /// The range of a function's jets that holds the long series, which follows the short series at
    /// all the points.
    pub fn long(&self) -> Range<usize> {
        self.points * self.terms..self.points * self.terms + self.long_terms
    }

    fn all_series(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.points).map(|point| self.at(point)).chain([self.long()])
    }

    /// Multiplies the jets of two functions, series by series, and truncates each product to the
    /// length of its factors. This is fastest if `sparse` has few nonzero terms.
    pub fn product(&self, sparse: &[E], other: &[E]) -> Vec<E> {
        let mut product = vec![E::ZERO; self.x.len()];
        for series in self.all_series() {
            Polynomials(&self.kernels).add_truncated_product(
                &mut product[series.clone()],
                &sparse[series.clone()],
                &other[series],
            );
        }
        product
    }

    /// A basis of the functions of `module` that vanish at `positions`, which must not be among the
    /// points that have jets. `basis` holds the jets of the module's own basis. The result is the
    /// module of G minus those points, so all degrees are lowered by the number of positions.
    pub fn vanishing_at(
        &self,
        module: &Module<E>,
        basis: &JetBasis<E>,
        positions: &[usize],
    ) -> JetBasis<E> {
        let (a, len) = (module.multiplicity(), self.x.len());
        let mut interpolation = ModuleInterpolation::new(module, positions.len(), len);
        let rows = interpolation.start(module, positions.iter().copied());
        for (class, jets) in basis.functions.iter().enumerate() {
            rows.payload_mut(class)[..len].copy_from_slice(jets);
        }
        let mut degrees = basis.apery.clone();
        for point in 0..positions.len() {
            let pivot = rows.find_pivot(point, &degrees).expect("a module tells all points apart");
            rows.vanish_at(&self.kernels, (point, pivot), len, |jets| {
                let product = self.product(&self.x, jets);
                jets[..len].copy_from_slice(&product);
            });
            degrees[pivot] += a;
        }
        let mut vanishing = basis.clone();
        for (class, degree) in degrees.iter().map(|degree| degree - positions.len()).enumerate() {
            vanishing.apery[degree % a] = degree;
            vanishing.functions[degree % a].copy_from_slice(&rows.payload(class)[..len]);
        }
        vanishing
    }
}
