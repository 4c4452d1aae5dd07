//! The quotient of two modules, such as L(A − G + ∞Q) from L(A + ∞Q) and L(G + ∞Q).
//!
//! The quotient N/M consists of the functions φ with φ·M ⊂ N. It is enough to test φ on functions
//! ν₀, ν₁, … that generate M over the ring. A one-point code has one such generator, and a
//! two-point code usually has two. So φ corresponds to a list of functions ψ_i = φ·ν_i of N, with
//!
//! ```text
//!   ψ₀·ν_i − ψ_i·ν₀ = 0      for each i > 0,        deg φ = deg ψ₀ − deg ν₀.
//! ```
//!
//! These conditions are linear, and they are tested on the long series. Gaussian elimination first
//! gets a row for each function ψ of N in the role of each ψ_i with i > 0. It then gets a row for
//! each ψ in the role of ψ₀, by rising degree. Whenever one of these last rows depends on the rows
//! before it, the dependence gives a φ of the corresponding degree.
//!
//! ```text
//!                    conditions                 payload
//!   ψ as ψ₁       [ −ψ·ν₀ |   0    |  ψ/ν₁ on the series assigned to ν₁, else 0 ]
//!   ψ as ψ₂       [   0   | −ψ·ν₀  |  ψ/ν₂ on the series assigned to ν₂, else 0 ]
//!   ψ as ψ₀       [  ψ·ν₁ |  ψ·ν₂  |  ψ/ν₀ on the series assigned to ν₀, else 0 ]
//! ```
//!
//! The series at each point is assigned to the first ν_i that is not 0 there. The payloads of a
//! dependence then add up to the jets of φ. Every division is by a series with a nonzero constant
//! term, so it loses no precision.

use alloc::{vec, vec::Vec};

use agcodes_gf::{kernels::Element, linear::Echelon, sorting};
use agcodes_poly::Polynomials;

use super::{JetBasis, Jets};

/// The degrees, ascending, of basis functions n_j that generate the module over the ring. They are
/// the degrees in `apery` that are not a ring generator's degree plus another degree of the module.
pub fn generating_degrees(apery: &[usize], ring_generators: &[usize]) -> Vec<usize> {
    let has = |degree: usize| degree >= apery[degree % apery.len()];
    let is_multiple =
        |degree: usize| ring_generators.iter().any(|&y| degree.checked_sub(y).is_some_and(has));
    let mut degrees: Vec<usize> = apery.iter().copied().filter(|&d| !is_multiple(d)).collect();
    sorting::sort(&mut degrees);
    degrees
}

/// The highest degree that any module's basis can have.
fn highest_in_basis(genus: usize, a: usize) -> usize {
    2 * genus + a - 1
}

/// The number of terms of the long series that suffices to compute a quotient of modules. Its
/// conditions say that a function with the degree of φ·ν₀·ν_i is 0, where φ and ν_i are basis
/// functions and the degree of ν₀ is at most the genus. The result is one more than the highest
/// such degree, as only the function 0 has more zeros than its degree.
pub fn terms_for_quotients(genus: usize, a: usize) -> usize {
    2 * highest_in_basis(genus, a) + genus + 1
}

impl<E: Element> Jets<E> {
    /// The basis of the module of all functions φ with φ·`divisor` ⊂ `dividend`. For the modules of
    /// divisors A and G, this is the module of A − G. Returns `None` if the two are not modules of
    /// the same smooth curve.
    pub fn quotient(&self, dividend: &JetBasis<E>, divisor: &JetBasis<E>) -> Option<JetBasis<E>> {
        let a = dividend.apery.len();
        let genus = dividend.apery.iter().map(|degree| degree / a).sum();
        let degrees = generating_degrees(&divisor.apery, &self.generator_degrees);
        let generators: Vec<&[E]> = degrees.iter().map(|d| &divisor.functions[d % a][..]).collect();
        let block = terms_for_quotients(genus, a);
        let conditions = (generators.len() - 1) * block;
        let inverses = self.share_inverses(&generators)?;
        let series = Polynomials(&self.kernels);
        let factors: Vec<&[E]> =
            generators.iter().map(|jets| &jets[self.long()][..block]).collect();
        let x = &self.x[self.long()][..block];

        let row_of = |role: usize, function: &[E]| {
            let mut row = vec![E::ZERO; conditions];
            for (other, target) in (1..).zip(row.chunks_mut(block)) {
                let function = &function[self.long()][..block];
                if role == 0 {
                    series.add_truncated_product(target, factors[other], function);
                } else if role == other {
                    series.add_truncated_product(target, factors[0], function);
                    self.kernels.scale(target, self.kernels.negative(E::ONE));
                }
            }
            row.extend(self.product(&inverses[role], function));
            row
        };
        let times_x = |row: &[E]| {
            let mut product = vec![E::ZERO; conditions];
            for (target, source) in product.chunks_mut(block).zip(row.chunks(block)) {
                series.add_truncated_product(target, x, source);
            }
            product.extend(self.product(&self.x, &row[conditions..]));
            product
        };

        let mut echelon = Echelon::default();
        let mut found: Vec<Option<(usize, Vec<E>)>> = vec![None; a];
        for role in (0..generators.len()).rev() {
            let mut rows: Vec<_> = dividend.functions.iter().map(|f| row_of(role, f)).collect();
            let all = 0..=highest_in_basis(genus, a) + degrees[role];
            for degree in all.filter(|degree| *degree >= dividend.apery[degree % a]) {
                // Once a class of the quotient has its φ, the later rows for that class are x times
                // dependent rows, and can be skipped.
                let own = degree.checked_sub(degrees[role]).filter(|_| role == 0);
                if own.is_some_and(|own| found[own % a].is_some()) {
                    continue;
                }
                let next = times_x(&rows[degree % a]);
                let mut row = core::mem::replace(&mut rows[degree % a], next);
                if !echelon.insert(&self.kernels, &mut row, 0..conditions) {
                    found[own? % a] = Some((own?, row.split_off(conditions)));
                }
            }
        }
        let (apery, functions) = found.into_iter().collect::<Option<_>>()?;
        Some(JetBasis { apery, functions })
    }

    /// Assigns each series to the first of `functions` that is not 0 at its point. Returns, for
    /// each function, jets that hold its inverse on the series assigned to it and 0 on the others.
    /// Returns `None` if all the functions vanish at some point.
    fn share_inverses(&self, functions: &[&[E]]) -> Option<Vec<Vec<E>>> {
        let mut inverses = vec![vec![E::ZERO; self.x.len()]; functions.len()];
        for series in self.all_series() {
            let first = functions.iter().position(|jets| jets[series.start] != E::ZERO)?;
            Polynomials(&self.kernels)
                .truncated_inverse(&mut inverses[first][series.clone()], &functions[first][series]);
        }
        Some(inverses)
    }
}
