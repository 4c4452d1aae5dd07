//! Handles erasures by searching for locators only among the functions that vanish on them.
//!
//! The syndrome matrix's row for such a function does not depend on the erased symbols. These
//! functions have a basis f_0, …, f_(a−1) over `F[x]`, with the degree of f_i in class i. The
//! banded elimination and the voting decoder start from this basis in place of the ring's own.
//! [`ModuleInterpolation`] finds it, and carries each function's coefficients along as its payload.

use alloc::{vec, vec::Vec};

use agcodes_codes::curve::ModuleInterpolation;
use agcodes_gf::kernels::{Element, Kernels};

use crate::plan::Plan;

/// The basis of the functions that vanish on the erasures.
pub struct ErasureBasis<E> {
    degrees: Vec<usize>,
    interpolation: ModuleInterpolation<E>,
}

impl<E: Element> ErasureBasis<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        Self {
            degrees: vec![0; plan.multiplicity()],
            interpolation: ModuleInterpolation::new(
                &plan.ring,
                plan.most_erasures,
                plan.end + plan.multiplicity() + 1,
            ),
        }
    }

    pub fn degrees(&self) -> &[usize] {
        &self.degrees
    }

    /// The class of the basis function that has the lowest degree.
    pub fn lowest(&self) -> usize {
        self.degrees.iter().min().map_or(0, |degree| degree % self.degrees.len())
    }

    /// Whether there are no erasures, so that this is the ring's own basis.
    pub fn is_monomial(&self) -> bool {
        self.interpolation.functions.payload_start() == 0
    }

    /// The coefficients by degree of the basis function of `class`, ending with the leading 1.
    pub fn function(&self, class: usize) -> &[E] {
        &self.interpolation.functions.payload(class)[..=self.degrees[class]]
    }

    /// Adds `polynomial`(x) times the basis function of `class` to `sum`, which holds coefficients
    /// by degree.
    pub fn add_multiple(
        &self,
        kernels: &Kernels<E>,
        class: usize,
        polynomial: &[E],
        sum: &mut [E],
    ) {
        let function = self.function(class);
        for (shift, &c) in (0..).step_by(self.degrees.len()).zip(polynomial) {
            if self.is_monomial() {
                let term = &mut sum[shift + self.degrees[class]];
                *term = kernels.sum(*term, c);
            } else {
                kernels.axpy(&mut sum[shift..][..function.len()], c, function);
            }
        }
    }

    /// Replaces the basis by that of the functions that vanish at the positions `erasures`.
    pub fn interpolate(&mut self, plan: &Plan<E>, erasures: &[usize]) {
        let a = plan.multiplicity();
        let functions = self.interpolation.start(&plan.ring, erasures.iter().copied());
        self.degrees.copy_from_slice(&plan.ring.apery);
        for (class, &degree) in self.degrees.iter().enumerate() {
            functions.payload_mut(class)[degree] = E::ONE;
        }
        for point in 0..erasures.len() {
            let pivot = functions.find_pivot(point, &self.degrees);
            let pivot = pivot.expect("the ring's functions tell all points apart");
            let len = self.degrees[pivot] + 1;
            functions.vanish_at(&plan.kernels, (point, pivot), len, |coefficients| {
                coefficients.copy_within(..len, a);
                coefficients[..a].fill(E::ZERO);
            });
            self.degrees[pivot] += a;
        }
    }
}
