//! A reduced basis of a submodule, by its coefficients.
//!
//! Entry d of a function is its coefficient of the one monomial x^k·n_j of degree d. Multiplying by
//! x thus moves the entries up by a, and the last entry is the leading coefficient:
//!
//! ```text
//!   degree    0    1    2     3     4     5          for a = 2
//!             n_0  n_1  xn_0  xn_1  x²n_0 x²n_1
//!   f         ■    ■    ■     1                      class 1
//!   x·f       0    0    ■     ■     ■     1
//! ```
//!
//! Source: Mulders and Storjohann, *On lattice reduction for polynomial matrices*, who call such a
//! basis a weak Popov form.

use alloc::{vec, vec::Vec};

use agcodes_gf::{
    kernels::{Buffer, Element, Kernels},
    linear, sorting,
};

use crate::arithmetic::trimmed;

/// For each class, the lowest function of a submodule; empty while it has none.
pub struct ReducedBasis<E> {
    functions: Vec<Vec<E>>,
}

/// What [`ReducedBasis::vanish_on_fibre`] has done with one function.
pub struct FibrePivot<E> {
    /// The function's class.
    pub class: usize,
    /// The classes from which a multiple of the function was subtracted, each with that multiple.
    /// This was before the function took the factor x − x₀.
    pub multiples: Vec<(usize, E)>,
    /// Weights on the fibre's points, whose product was 1 with this pivot and 0 with the others.
    pub dual: Vec<E>,
}

impl<E: Element> ReducedBasis<E> {
    /// The zero submodule of a module of rank a.
    pub fn empty(a: usize) -> Self {
        Self { functions: vec![Vec::new(); a] }
    }

    /// The monomials of these degrees, of which entry j is in class j.
    pub fn of_monomials(degrees: &[usize]) -> Self {
        let monomial = |&degree: &usize| {
            let mut function = vec![E::ZERO; degree + 1];
            function[degree] = E::ONE;
            function
        };
        let basis = Self { functions: degrees.iter().map(monomial).collect() };
        debug_assert!(basis.is_reduced());
        basis
    }

    /// The function of each class.
    pub fn functions(&self) -> &[Vec<E>] {
        &self.functions
    }

    /// Extends the submodule by a function.
    ///
    /// Of two functions in one class, a power of x times the lower cancels the leading term of the
    /// higher. That one then goes on to another class, or to a lower degree, until it is 0.
    pub fn insert(&mut self, kernels: &Kernels<E>, function: Vec<E>) {
        let mut function = trimmed(function);
        while let Some(&lead) = function.last() {
            let class = (function.len() - 1) % self.functions.len();
            let other = &mut self.functions[class];
            match other.last() {
                Some(&other_lead) if other.len() <= function.len() => {
                    let shift = function.len() - other.len();
                    let factor = kernels.cancelling(lead, other_lead);
                    kernels.axpy(&mut function[shift..], factor, other);
                    function = trimmed(function);
                }
                _ => core::mem::swap(other, &mut function),
            }
        }
        debug_assert!(self.is_reduced());
    }

    /// Passes to the functions that vanish at `size` points, at all of which x is `x0`.
    /// `value(class, point)` gives the values there. Returns `None` if their rank is below `size`.
    ///
    /// This is [`Interpolation`](crate::Interpolation) for several points at once. The lowest
    /// functions that are independent on the points are the pivots. They clear the points from the
    /// higher ones, which raises no degree, and then take the factor x − x₀.
    pub fn vanish_on_fibre(
        &mut self,
        kernels: &Kernels<E>,
        x0: E,
        size: usize,
        value: impl Fn(usize, usize) -> E,
    ) -> Option<Vec<FibrePivot<E>>> {
        let a = self.functions.len();
        let mut classes: Vec<usize> = (0..a).collect();
        sorting::sort_by_key(&mut classes, |&class| self.functions[class].len() as u64);
        // A row for each point: the values by rising degree, and then a unit vector.
        let stride = kernels.padded(a + size);
        let mut matrix = Buffer::new(size * stride);
        for (point, row) in matrix.chunks_mut(stride).enumerate() {
            row.iter_mut().zip(&classes).for_each(|(entry, &class)| *entry = value(class, point));
            row[a + point] = E::ONE;
        }
        let pivot_columns = linear::reduce_rows(kernels, &mut matrix, stride, a);
        if pivot_columns.len() < size {
            return None;
        }

        let mut pivots = Vec::with_capacity(size);
        for (row, &pivot_column) in matrix.chunks(stride).zip(&pivot_columns) {
            let class = classes[pivot_column];
            let higher = (pivot_column + 1..a).filter(|&column| row[column] != E::ZERO);
            let multiples: Vec<_> = higher.map(|column| (classes[column], row[column])).collect();
            let function = core::mem::take(&mut self.functions[class]);
            for &(other, multiple) in &multiples {
                let target = &mut self.functions[other][..function.len()];
                kernels.axpy(target, kernels.negative(multiple), &function);
            }
            let mut product = [&vec![E::ZERO; a], &function[..]].concat();
            kernels.axpy(&mut product[..function.len()], kernels.negative(x0), &function);
            self.functions[class] = product;
            pivots.push(FibrePivot { class, multiples, dual: row[a..a + size].to_vec() });
        }
        debug_assert!(self.is_reduced());
        Some(pivots)
    }

    fn is_reduced(&self) -> bool {
        let a = self.functions.len();
        self.functions.iter().enumerate().all(|(class, function)| {
            function.last().is_none_or(|&lead| lead != E::ZERO && (function.len() - 1) % a == class)
        })
    }
}
