//! Bases of monomials on the points of an affine variety; the whole space gives
//! Reed-Muller codes.
//!
//! Monomials are ordered by weight, and then lexicographically from the last variable. The basis is
//! the *footprint*: the monomials whose values on the points are independent of those of all
//! earlier monomials. Two monomials whose product is in the footprint are a well-behaving pair.

use alloc::{collections::BTreeMap, string::String, sync::Arc, vec, vec::Vec};

use agcodes_curves::{BuildError, Monomial, internal::MonomialInternals};
use agcodes_gf::{
    kernels::{Element, Kernels},
    linear::Echelon,
    sorting,
};

use super::BasisTables;

impl<E: Element> BasisTables<E> {
    /// Builds the ordered basis of the monomials whose values on `points` are independent of those
    /// of all earlier monomials. They are ordered first by their degree under these `weights` of
    /// the variables. There must be 1 to 4,096 distinct points, each with one coordinate for each
    /// weight.
    pub fn monomials(
        kernels: &Kernels<E>,
        variables: Arc<[String]>,
        weights: &[usize],
        points: Vec<Vec<u16>>,
    ) -> Result<Self, BuildError> {
        let n = points.len();
        let order = kernels.field().order();
        let whole_space = is_whole_space(kernels, weights.len(), n);
        let footprint = footprint(kernels, weights, &points);
        let mut basis = Self::without_pairs(kernels, n, |i, p| footprint[i].1[p]);
        let exponents: Vec<Vec<usize>> =
            footprint.into_iter().map(|(exponents, _)| exponents).collect();
        let mut index = BTreeMap::new();
        for (i, monomial) in exponents.iter().enumerate() {
            index.insert(monomial.clone(), i);
        }

        if whole_space {
            // A monomial sums to 0 over the whole space unless all its exponents are positive
            // multiples of q − 1. So the opposite of a monomial is the one whose exponents
            // complement its own to q − 1, and no matrix has to be inverted.
            for (i, monomial) in exponents.iter().enumerate() {
                let complement: Vec<usize> = monomial.iter().map(|e| order - 1 - e).collect();
                let source = &basis.vectors[index[&complement[..]] * basis.stride..][..n];
                basis.opposite[i * basis.stride..][..n].copy_from_slice(source);
            }
        } else {
            basis.invert()?;
        }
        for (l, monomial) in exponents.iter().enumerate() {
            // The monomial's divisors are listed in mixed-radix order, so that reversing the list
            // pairs each with its cofactor.
            let mut divisor = vec![0; monomial.len()];
            let mut divisors = vec![0];
            while let Some(v) = (0..monomial.len()).find(|&v| divisor[v] < monomial[v]) {
                divisor[..v].fill(0);
                divisor[v] += 1;
                divisors.push(index[&divisor[..]]);
            }
            for (&i, &j) in divisors.iter().zip(divisors.iter().rev()) {
                basis.add_pair(i, j, l);
            }
            let pairs = &mut basis.pairs_by_product[l];
            sorting::sort_by_key(pairs, |&(i, j)| sorting::pair_key(i.into(), j.into()));
        }
        let function = |exponents: &Vec<usize>| {
            Monomial::new(variables.clone(), exponents.iter().map(|&e| e as i64).collect())
        };
        basis.functions = exponents.iter().map(function).collect();
        basis.points = points;
        Ok(basis)
    }
}

fn is_whole_space<E: Element>(kernels: &Kernels<E>, dimension: usize, points: usize) -> bool {
    kernels.field().order().checked_pow(dimension as u32) == Some(points)
}

/// The exponents and the values of each monomial of the footprint, in the order of the basis.
fn footprint<E: Element>(
    kernels: &Kernels<E>,
    weights: &[usize],
    points: &[Vec<u16>],
) -> Vec<(Vec<usize>, Vec<E>)> {
    // On the whole space the monomials with exponents below q are independent, so no elimination is
    // needed.
    let whole_space = is_whole_space(kernels, weights.len(), points.len());
    let coordinate = |v: usize| points.iter().map(|point| E::new(point[v])).collect::<Vec<E>>();
    let coordinates: Vec<_> = (0..weights.len()).map(coordinate).collect();
    let mut footprint = Vec::new();
    let mut independent = Echelon::default();
    // The queue yields monomials in order: each key is the weight, followed by the exponents
    // starting from the last variable. It maps to the index of the monomial's values in `pending`.
    let mut pending = vec![vec![E::ONE; points.len()]];
    let mut queue = BTreeMap::new();
    queue.insert(vec![0; 1 + weights.len()], 0);
    while let Some((key, place)) = queue.pop_first() {
        let values = core::mem::take(&mut pending[place]);
        // The multiples of a dependent monomial are dependent too, so the search ends there.
        if !whole_space && !independent.insert(kernels, &mut values.clone(), 0..points.len()) {
            continue;
        }
        for v in 0..weights.len() {
            let mut next = key.clone();
            next[0] += weights[v];
            next[weights.len() - v] += 1;
            // Weights are positive, so a multiple that has been seen before is still in the queue.
            if next[weights.len() - v] < kernels.field().order() && !queue.contains_key(&next) {
                let mut product = values.clone();
                kernels.mul(&mut product, &coordinates[v]);
                queue.insert(next, pending.len());
                pending.push(product);
            }
        }
        footprint.push((key[1..].iter().rev().copied().collect(), values));
    }
    footprint
}
