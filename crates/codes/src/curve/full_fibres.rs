//! The polynomial h(x) that vanishes on the full fibres, and its Lagrange weights.
//!
//! The work is quadratic in the number of roots. Where nearly every element is one, h is
//! x^q − x divided by the polynomial of the others, and the derivative of x^q − x is −1.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{Element, Kernels};

use super::Grid;

pub(crate) struct FullFibres<E> {
    /// The coefficients of the monic h, leading one first.
    pub polynomial: Vec<E>,
    /// For each fibre, the inverse of h(x), or of h′(x) at a root.
    pub weights: Vec<E>,
}

impl<E: Element> FullFibres<E> {
    pub fn new(grid: &Grid<E>, rank: usize) -> Self {
        let (kernels, order) = (&grid.kernels, grid.kernels.field().order());
        let mut is_root = vec![false; order];
        grid.xs
            .iter()
            .zip(&grid.sizes)
            .for_each(|(x, &size)| is_root[usize::from(x.get())] = size == rank);
        let (roots, others): (Vec<u16>, Vec<u16>) =
            kernels.field().elements().partition(|&x| is_root[usize::from(x)]);
        if roots.len() <= 2 * others.len() {
            let polynomial = with_roots(kernels, &roots);
            let inverse = |value| kernels.quotient(E::ONE, value);
            return Self {
                weights: products_of_differences(grid, &polynomial).map(inverse).collect(),
                polynomial,
            };
        }
        let divisor = with_roots(kernels, &others);
        let mut polynomial = vec![E::ZERO; order + 1];
        (polynomial[0], polynomial[order - 1]) = (E::ONE, kernels.negative(E::ONE));
        for index in 0..=roots.len() {
            let factor = kernels.negative(polynomial[index]);
            kernels.axpy(&mut polynomial[index + 1..][..others.len()], factor, &divisor[1..]);
        }
        polynomial.truncate(roots.len() + 1);
        Self {
            polynomial,
            weights: products_of_differences(grid, &divisor)
                .map(|value| kernels.negative(value))
                .collect(),
        }
    }
}

/// The monic polynomial with these roots, leading coefficient first.
pub(super) fn with_roots<E: Element>(kernels: &Kernels<E>, roots: &[u16]) -> Vec<E> {
    let (mut polynomial, mut previous) = (vec![E::ONE], Vec::new());
    for &root in roots {
        previous.clone_from(&polynomial);
        polynomial.push(E::ZERO);
        kernels.axpy(&mut polynomial[1..], kernels.negative(E::new(root)), &previous);
    }
    polynomial
}

/// On each fibre, the product of x − r over the polynomial's roots r other than x itself.
fn products_of_differences<E: Element>(
    grid: &Grid<E>,
    polynomial: &[E],
) -> impl Iterator<Item = E> + use<E> {
    let coefficients: Vec<E> = polynomial.iter().rev().copied().collect();
    let [mut values, mut slopes] = [0; 2].map(|_| vec![E::ZERO; grid.stride]);
    grid.evaluate(&coefficients, &mut values);
    grid.evaluate_derivative(&coefficients, &mut slopes);
    values
        .into_iter()
        .zip(slopes)
        .map(|(value, slope)| if value == E::ZERO { slope } else { value })
}
