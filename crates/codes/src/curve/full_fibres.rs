//! The polynomial h(x) that vanishes on the full fibres, and its Lagrange weights.
//!
//! Building h takes time quadratic in the number of its roots. So if over two thirds of the field's
//! elements are roots, h is found as x^q − x divided by the polynomial whose roots are the other
//! elements. The weights then follow from that polynomial too, since the derivative of x^q − x is
//! −1.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::Element;
use agcodes_poly::Polynomials;

use super::Grid;

pub(crate) struct FullFibres<E> {
    /// The coefficients, by rising power, of the monic polynomial h(x) whose roots are the values
    /// of x on the full fibres.
    pub polynomial: Vec<E>,
    /// For each fibre, 1/h(x), or 1/h′(x) if x is a root of h.
    pub weights: Vec<E>,
}

impl<E: Element> FullFibres<E> {
    /// Estimates the number of products that [`new`](Self::new) takes on a grid with `full` full
    /// fibres.
    pub fn products(grid: &Grid<E>, full: usize) -> u64 {
        let others = grid.kernels.field().order() - full;
        let degree = if full <= 2 * others { full } else { others };
        3 * degree as u64 * grid.xs.len() as u64
    }

    pub fn new(grid: &Grid<E>, a: usize) -> Self {
        let kernels = &grid.kernels;
        let order = grid.kernels.field().order();
        let mut is_root = vec![false; order];
        grid.xs
            .iter()
            .zip(&grid.sizes)
            .for_each(|(x, &size)| is_root[usize::from(x.get())] = size == a);
        let elements = kernels.field().elements().map(E::new);
        let (roots, others): (Vec<E>, Vec<E>) =
            elements.partition(|x| is_root[usize::from(x.get())]);
        let ring = Polynomials(kernels);
        if roots.len() <= 2 * others.len() {
            let polynomial = ring.with_roots(&roots);
            let products = products_of_differences(grid, &polynomial);
            let weights = products.map(|product| kernels.quotient(E::ONE, product)).collect();
            return Self { polynomial, weights };
        }
        let divisor = ring.with_roots(&others);
        let products = products_of_differences(grid, &divisor);
        Self {
            polynomial: ring.divide(ring.with_all_roots(), &divisor).0,
            weights: products.map(|product| kernels.negative(product)).collect(),
        }
    }
}

/// On each fibre, the product of x − r over the roots r of `polynomial` other than x itself. The
/// polynomial must be monic and split into distinct linear factors.
fn products_of_differences<E: Element>(
    grid: &Grid<E>,
    polynomial: &[E],
) -> impl Iterator<Item = E> + use<E> {
    let [mut values, mut slopes] = [0; 2].map(|_| vec![E::ZERO; grid.stride]);
    grid.evaluate(polynomial, &mut values);
    grid.evaluate_derivative(polynomial, &mut slopes);
    values
        .into_iter()
        .zip(slopes)
        .map(|(value, slope)| if value == E::ZERO { slope } else { value })
}
