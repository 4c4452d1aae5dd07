//! A curve's code as a choice from an ordered basis: the functions of the footprint, by degree.
//!
//! Degrees add up under multiplication. So a function of the ring and one of the module are a
//! well-behaving pair whenever the sum of their degrees is in the footprint, and the counts follow
//! from the degrees alone. They are the #Λ* and #N* of Munuera and Olaya-León, *An introduction to
//! Algebraic Geometry codes*.

use alloc::{vec, vec::Vec};

use agcodes_curves::Monomial;
use agcodes_gf::{kernels::Element, sorting};

use super::{CurveCode, Module, Span};
use crate::{Duality, LinearCode, Ordered};

pub(super) struct PairCounts<'a, E> {
    pub ring_apery: &'a [usize],
    pub module: &'a Module<E>,
}

impl<E: Element> PairCounts<'_, E> {
    /// The number of well-behaving pairs for the function of this degree: #Λ if `duality` is
    /// `Primary`, and #N if it is `Dual`.
    pub fn of(&self, duality: Duality, degree: usize) -> usize {
        match duality {
            Duality::Primary => self.lambda(degree),
            Duality::Dual => self.nu(degree),
        }
    }

    /// Counts #Λ: the ring's functions x^k·y_i whose degree, added to `degree`, gives a degree in
    /// the footprint. Each basis function y_i of the ring contributes one term of the sum.
    fn lambda(&self, degree: usize) -> usize {
        let (a, ends) = (self.module.multiplicity(), self.module.vanishing_degrees());
        let multiples = |rho: &usize| ends[(degree + rho) % a].saturating_sub(degree + rho) / a;
        self.ring_apery.iter().map(multiples).sum()
    }

    /// Counts #N: the ways to write `degree` as the degree of a ring function x^k·y_i plus a degree
    /// of the module. Each basis function y_i of the ring contributes one term of the sum.
    fn nu(&self, degree: usize) -> usize {
        let a = self.module.multiplicity();
        let pairs = |&rho: &usize| {
            let rest = degree.checked_sub(rho)?;
            Some(rest.checked_sub(self.module.apery[rest % a])? / a + 1)
        };
        self.ring_apery.iter().filter_map(pairs).sum()
    }

    /// The order bound of the code that `span` generates, or of its dual. It is `None` for the zero
    /// code.
    ///
    /// Multiplying a function by x never raises #Λ and never lowers #N, so only the edge of the
    /// staircase matters. In each class that is the last function inside the span, or for a dual
    /// code the first one outside it.
    pub fn order_bound(&self, span: &Span<E>, duality: Duality) -> Option<usize> {
        let module = self.module;
        let at_edge = |(class, end): (usize, usize)| match duality {
            Duality::Primary => {
                (end > module.apery[class]).then(|| self.lambda(end - module.multiplicity()))
            }
            Duality::Dual => (end < module.vanishing_degrees()[class]).then(|| self.nu(end)),
        };
        span.ends().enumerate().filter_map(at_edge).min()
    }
}

impl<E: Element> Ordered<E> for CurveCode<E> {
    fn chosen(&self) -> &[bool] {
        &self.chosen
    }

    fn duality(&self) -> Duality {
        self.duality
    }

    fn basis_vector(&self, index: usize, out: &mut [E]) {
        self.ambient.module.function(self.footprint[index], out);
    }

    fn function(&self, index: usize) -> Option<Monomial> {
        Some(self.ambient.function(self.footprint[index]))
    }

    fn counts(&self, duality: Duality) -> Vec<usize> {
        let counts = PairCounts { ring_apery: self.ring_apery(), module: &self.ambient.module };
        self.footprint.iter().map(|&degree| counts.of(duality, degree)).collect()
    }

    fn pair_factors(&self, index: usize) -> Vec<usize> {
        let footprint = &self.footprint;
        let apery = self.ring_apery();
        let others = match self.duality {
            Duality::Primary => &footprint[index..],
            Duality::Dual => &footprint[..=index],
        };
        let differences = others.iter().map(|degree| degree.abs_diff(footprint[index]));
        let mut pole_orders: Vec<_> =
            differences.filter(|&order| order >= apery[order % apery.len()]).collect();
        sorting::sort(&mut pole_orders);
        pole_orders
    }

    fn order_bound(&self) -> usize {
        self.order_bound
    }
}

impl<E: Element> CurveCode<E> {
    /// The isometry vector of a chain of one-point codes, in the working form. It is `None` if the
    /// chain has none, or if the ordered basis does not start at degree 0, as a one-point code's
    /// does. This is the vector v such that, for every i, the componentwise products of v with the
    /// first i basis vectors span the dual of the first n − i.
    ///
    /// The only candidate for v is the dual module's lowest function. It is an isometry vector if
    /// the dimension set is symmetric under reflection. For lengths above 2g + 2 that symmetry is
    /// also necessary. Shorter chains without it are tested product by product.
    pub fn isometry_vector(&self) -> Option<Vec<E>> {
        let (n, is_mirrored) = (self.length(), self.has_mirrored_footprint());
        if self.footprint[0] != 0 || !is_mirrored && n > 2 * self.curve().genus() + 2 {
            return None;
        }
        let [mut vector, mut left, mut right] = [0; 3].map(|_| vec![E::ZERO; n]);
        self.dual_module.function(self.dual_module.footprint()[0], &mut vector);
        let mut is_orthogonal = |i: usize| {
            self.basis_vector(i, &mut left);
            (0..n - 1 - i).rev().all(|j| {
                self.basis_vector(j, &mut right);
                self.kernels().dot3(&vector, &left, &right) == E::ZERO
            })
        };
        let holds = is_mirrored || !vector.contains(&E::ZERO) && (1..n).all(&mut is_orthogonal);
        holds.then_some(vector)
    }

    /// Whether there is an [`isometry_vector`](Self::isometry_vector). For a length above 2g + 2
    /// the degrees alone decide this, so no table of values is built.
    pub fn is_isometry_dual(&self) -> bool {
        self.footprint[0] == 0 && self.has_mirrored_footprint() || self.isometry_vector().is_some()
    }

    fn has_mirrored_footprint(&self) -> bool {
        let mut pairs = self.footprint.iter().zip(self.footprint.iter().rev());
        pairs.all(|(low, high)| low + high == self.footprint[self.length() - 1])
    }
}
