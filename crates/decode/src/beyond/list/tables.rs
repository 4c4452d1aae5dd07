//! The list decoder's tables, which all words share, and the step from Q to the codewords that are
//! its roots.
//!
//! Q is a combination over `F[x]` of the *monomials* b·z^j, where b runs over the basis of the
//! module of −j·G. The monomial with b in class i has the index j·a + i.

use alloc::{vec, vec::Vec};

use agcodes_codes::{
    LinearCode,
    curve::{
        CurveCode,
        jets::{JetBasis, Jets, terms_for_quotients},
    },
};
use agcodes_gf::{
    kernels::{Element, Kernels, is_zero},
    linear::Echelon,
};
use agcodes_poly::Polynomials;

use super::parameters::Parameters;

pub(super) struct Tables<E> {
    pub kernels: Kernels<E>,
    /// The length of a word.
    length: usize,
    /// The positions in a word that are not shortened, ascending. The point with index i in `jets`
    /// is at `positions[i]`.
    pub positions: Vec<usize>,
    pub jets: Jets<E>,
    /// For each power z^j, the basis of the module of −j·G.
    pub bases: Vec<JetBasis<E>>,
    /// The highest degree m of a codeword's function, after shortening.
    top: usize,
    /// An echelon form that converts a function's series to its values. It spans a row for each
    /// function of degree up to m, with the first m + 1 terms of its long series followed by its
    /// values.
    functions: Echelon<E>,
}

impl<E: Element> Tables<E> {
    pub fn new(code: &CurveCode<E>, shortened: &[usize], parameters: Parameters) -> Option<Self> {
        let kernels = code.kernels();
        let module = &code.generator().module;
        let (top, _) = code.generator().rows().last()?;
        let top = top - shortened.len();
        let a = module.multiplicity();
        let is_kept = |position: &usize| shortened.binary_search(position).is_err();
        let positions: Vec<usize> = (0..code.length()).filter(is_kept).collect();
        // With D + 1 terms in the long series, the highest nonzero Q_j is known precisely enough to
        // find the roots.
        let long_terms = terms_for_quotients(module.genus(), a).max(parameters.degree.max(top) + 1);
        let (jets, [ring, basis]) =
            Jets::expand([&code.ring(), module], &positions, parameters.order, long_terms)?;
        let basis = jets.vanishing_at(module, &basis, shortened);

        let mut bases = vec![ring];
        for power in 0..parameters.list_size {
            bases.push(jets.quotient(&bases[power], &basis)?);
        }
        let mut functions = Echelon::default();
        for (mut function, lowest) in basis.functions.into_iter().zip(basis.apery) {
            for _ in (lowest..=top).step_by(a) {
                let mut row = function[jets.long()][..=top].to_vec();
                row.extend((0..positions.len()).map(|point| function[jets.at(point).start]));
                functions.insert(kernels, &mut row, 0..=top).then_some(())?;
                function = jets.product(&jets.x, &function);
            }
        }
        let (kernels, length) = (kernels.clone(), code.length());
        Some(Self { kernels, length, positions, jets, bases, top, functions })
    }

    /// The weighted degree of each monomial b·z^j of Q, for each basis function b in `bases[j]`.
    /// The weight of z is m, the highest degree of a codeword's function.
    pub fn degrees(&self) -> impl Iterator<Item = usize> {
        let powers = self.bases.iter().enumerate();
        powers.flat_map(move |(power, basis)| basis.apery.iter().map(move |d| d + power * self.top))
    }

    /// Returns the values, in their public form, of all roots of Q that have degree up to m. The
    /// result may include a few other functions. `q` holds the coefficients of all monomials for
    /// x⁰, then those for x¹, and so on.
    pub fn roots(&self, q: &[E]) -> Vec<Vec<E>> {
        let (kernels, long) = (&self.kernels, self.jets.long());
        let a = self.bases[0].apery.len();
        let x = &self.jets.x[long.clone()];
        let series_of = |(power, basis): (usize, &JetBasis<E>)| {
            // The long series of Q_j, by Horner's rule in x.
            let by_power_of_x = q.chunks_exact(a * self.bases.len()).rev();
            let by_power_of_x =
                by_power_of_x.map(|block| &block[power * a..][..a]).skip_while(|c| is_zero(c));
            by_power_of_x.fold(vec![E::ZERO; long.len()], |higher, coefficients| {
                let mut sum = vec![E::ZERO; long.len()];
                Polynomials(kernels).add_truncated_product(&mut sum, x, &higher);
                for (&c, function) in coefficients.iter().zip(&basis.functions) {
                    kernels.axpy(&mut sum, c, &function[long.clone()]);
                }
                sum
            })
        };
        let coefficients = self.bases.iter().enumerate().map(series_of).collect();
        let roots = Polynomials(kernels).series_roots(coefficients, self.top + 1);
        roots.into_iter().filter_map(|series| self.word_of(series)).collect()
    }

    /// The word of values, in their public form, of the function of degree up to m whose power
    /// series at the point of the long series starts with the terms in `row`. Returns `None` if
    /// there is no such function.
    fn word_of(&self, mut row: Vec<E>) -> Option<Vec<E>> {
        row.resize(self.top + 1 + self.positions.len(), E::ZERO);
        self.functions.reduce(&self.kernels, &mut row);
        let (rest, negated) = row.split_at(self.top + 1);
        is_zero(rest).then(|| {
            let mut word = vec![E::ZERO; self.length];
            for (&position, &value) in self.positions.iter().zip(negated) {
                word[position] = self.kernels.negative(value);
            }
            self.kernels.export(&mut word);
            word
        })
    }
}
