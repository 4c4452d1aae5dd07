//! Finds the Q of least degree that has a zero of multiplicity s at each received symbol, by
//! Kötter's interpolation.
//!
//! At a point with the local parameter t and the received symbol r, expand Q in powers of t and
//! z − r. The coefficients of t^u·(z − r)^v with u + v < s must be 0. These are the point's
//! *conditions*. They are grouped by v, and for s = 3 their order is:
//!
//! ```text
//!   v    0 0 0 | 1 1 | 2
//!   u    0 1 2 | 0 1 | 0
//! ```
//!
//! Multiplying a polynomial by x = x₀ + x₁·t + x₂·t² + … multiplies each group as a series in t. So
//! the new value of a condition is x₀ times its old value, plus x_i times the value i places before
//! it in its group, for each i. This rule is all that Kötter's steps need. Unless a point is
//! ramified, only x₀ and x₁ are nonzero.
//!
//! The interpolation starts with one row for each monomial of `tables.rs`. A row's payload is its
//! polynomial: the coefficients of all monomials for x⁰, then those for x¹, and so on.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{Element, is_zero};
use agcodes_poly::Interpolation;

use super::{parameters::Parameters, tables::Tables};

pub(super) struct Interpolator<E> {
    parameters: Parameters,
    rows: Interpolation<E>,
    /// The exponents (v, u) of each of a point's conditions. Such a condition says that the
    /// coefficient of t^u·(z − r)^v in Q is 0.
    terms: Vec<(usize, usize)>,
}

impl<E: Element> Interpolator<E> {
    pub fn new(tables: &Tables<E>, parameters: Parameters) -> Self {
        let s = parameters.order;
        let terms: Vec<_> = (0..s).flat_map(|v| (0..s - v).map(move |u| (v, u))).collect();
        let (a, monomials) = (tables.bases[0].apery.len(), tables.degrees().count());
        let conditions = tables.positions.len() * terms.len();
        let payload_len = (parameters.degree / a + 2) * monomials;
        let rows = Interpolation::new(&tables.kernels, monomials, conditions, payload_len);
        Self { parameters, rows, terms }
    }

    /// Returns the coefficients of the interpolation polynomial Q: those of all monomials b·z^j for
    /// x⁰, then those for x¹, and so on. `symbols` has a pair (index of the point in the tables,
    /// received symbol) for each position that is neither erased nor shortened.
    pub fn interpolate(&mut self, tables: &Tables<E>, symbols: &[(usize, E)]) -> &[E] {
        let kernels = &tables.kernels;
        let a = tables.bases[0].apery.len();
        let mut degrees: Vec<usize> = tables.degrees().collect();
        let monomials = degrees.len();
        // A row of degree above D is never the pivot for a row of lower degree, so it can be
        // discarded.
        let highest = self.parameters.degree;
        self.start(tables, symbols);
        for (monomial, &degree) in degrees.iter().enumerate() {
            self.rows.payload_mut(monomial)[monomial] = E::ONE;
            if degree > highest {
                self.rows.discard(monomial);
            }
        }
        let higher_terms = (1..self.parameters.order)
            .map(|power| (power, self.term_of_x(tables, symbols, power)))
            .filter(|(_, factors)| !is_zero(factors));
        let higher_terms: Vec<(usize, Vec<E>)> = higher_terms.collect();

        let mut before = Vec::new();
        for condition in 0..symbols.len() * self.terms.len() {
            let Some(pivot) = self.rows.find_pivot(condition, &degrees) else { continue };
            let len = (degrees[pivot] / a + 1) * monomials;
            self.rows.meet_condition(kernels, (condition, pivot), len, |values, xs, payload| {
                before.clear();
                before.extend_from_slice(values);
                kernels.mul(values, xs);
                for (power, factors) in &higher_terms {
                    if let Some(count) = values.len().checked_sub(*power) {
                        let factors = &factors[factors.len() - count..];
                        kernels.mul_add(&mut values[*power..], factors, &before[..count]);
                    }
                }
                payload.copy_within(..len, monomials);
                payload[..monomials].fill(E::ZERO);
            });
            degrees[pivot] += a;
            if degrees[pivot] > highest {
                self.rows.discard(pivot);
            }
        }
        let lowest = (0..monomials).min_by_key(|&monomial| degrees[monomial]).unwrap_or(0);
        assert!(degrees[lowest] <= highest, "Q has more coefficients than conditions");
        &self.rows.payload(lowest)[..(degrees[lowest] / a + 1) * monomials]
    }

    /// Starts the interpolation, with each monomial's value for each condition at each point.
    fn start(&mut self, tables: &Tables<E>, symbols: &[(usize, E)]) {
        let Tables { kernels, jets, bases, .. } = tables;
        let (s, a) = (self.parameters.order, bases[0].apery.len());
        // For each power j and each point, the first s coefficients of z^j = (r + (z − r))^j as a
        // polynomial in z − r.
        let mut powers_of_z = vec![E::ZERO; bases.len() * symbols.len() * s];
        let index = |power: usize, point: usize| (power * symbols.len() + point) * s;
        for (point, &(_, r)) in symbols.iter().enumerate() {
            powers_of_z[index(0, point)] = E::ONE;
            for power in 1..bases.len() {
                let mut carried = E::ZERO;
                for v in 0..s {
                    let lower = powers_of_z[index(power - 1, point) + v];
                    let term = kernels.sum(kernels.product(r, lower), carried);
                    powers_of_z[index(power, point) + v] = term;
                    carried = lower;
                }
            }
        }
        let write = |monomial: usize, out: &mut [E]| {
            let function = &bases[monomial / a].functions[monomial % a];
            for (point, out) in out.chunks_mut(self.terms.len()).enumerate() {
                let in_t = &function[jets.at(symbols[point].0)];
                let in_z = &powers_of_z[index(monomial / a, point)..];
                for (out, &(v, u)) in out.iter_mut().zip(&self.terms) {
                    *out = kernels.product(in_z[v], in_t[u]);
                }
            }
        };
        let xs = self.term_of_x(tables, symbols, 0).into_iter();
        self.rows.start(kernels, xs.take(symbols.len() * self.terms.len()), write);
    }

    /// For each condition, the coefficient of t^`power` in x at the condition's point. It is 0 if
    /// u < `power`, because the group then has no condition `power` places earlier. The result is
    /// padded with zeros to whole vectors.
    fn term_of_x(&self, tables: &Tables<E>, symbols: &[(usize, E)], power: usize) -> Vec<E> {
        let mut factors = Vec::new();
        for &(point, _) in symbols {
            let term = tables.jets.x[tables.jets.at(point)][power];
            factors
                .extend(self.terms.iter().map(|&(_, u)| if u >= power { term } else { E::ZERO }));
        }
        factors.resize(tables.kernels.padded(factors.len()), E::ZERO);
        factors
    }
}
