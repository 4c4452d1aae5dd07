//! The span of some vectors of an ordered basis, or the words orthogonal to it.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use agcodes_curves::{BuildError, Monomial};
use agcodes_gf::{
    kernels::{Buffer, Element, Kernels},
    linear,
};
use once_cell::race::OnceBox;

use super::BasisTables;
use crate::{
    Chain, ChainStep, Duality, Encode, FullDesign, LinearCode, Ordered, Role, Scratch, Segment,
    Side,
};

pub struct BasisCode<E> {
    kernels: Kernels<E>,
    basis: Arc<BasisTables<E>>,
    chosen: Vec<bool>,
    duality: Duality,
    generator: Vec<Vec<E>>,
    checks: Vec<Vec<E>>,
    segments: Vec<Box<dyn Segment<E>>>,
    systematic: OnceBox<Systematic<E>>,
}

/// The generator matrix beside an identity matrix, brought to reduced echelon form.
struct Systematic<E> {
    rows: Buffer<E>,
    stride: usize,
    pivots: Vec<usize>,
    parity: Vec<usize>,
}

impl<E: Element> BasisCode<E> {
    pub fn new(
        basis: &Arc<BasisTables<E>>,
        design: &FullDesign,
        duality: Duality,
        kernels: Kernels<E>,
    ) -> Result<Self, BuildError> {
        let chosen = design.choose(basis.n, |kind, index| basis.pairs(kind)[index].len())?;
        let duality = design.role_of_chosen(duality);
        let span: Vec<usize> = (0..basis.n).filter(|&i| chosen[i]).collect();
        // The opposite vector of an index outside the span is orthogonal to all earlier basis
        // vectors. Adding opposite vectors of later indices makes it orthogonal to the rest of the
        // span.
        let orthogonal_to_span = |index: usize| {
            let mut row = basis.opposite(index).to_vec();
            for &i in span.iter().filter(|&&i| i > index) {
                let [entry, pivot] =
                    [&row[..], basis.opposite(i)].map(|row| kernels.dot(row, basis.vector(i)));
                kernels.axpy(&mut row, kernels.cancelling(entry, pivot), basis.opposite(i));
            }
            row
        };
        let orthogonal =
            (0..basis.n).rev().filter(|&i| !chosen[i]).map(orthogonal_to_span).collect();
        let span = span.iter().map(|&i| basis.vector(i).to_vec()).collect();
        let (generator, checks) = match duality {
            Duality::Primary => (span, orthogonal),
            Duality::Dual => (orthogonal, span),
        };
        let steps = crate::chain::steps(&chosen, duality);
        Ok(Self {
            segments: vec![Box::new(BasisSegment { basis: basis.clone(), duality, steps })],
            basis: basis.clone(),
            kernels,
            chosen,
            duality,
            generator,
            checks,
            systematic: OnceBox::new(),
        })
    }

    fn systematic(&self) -> &Systematic<E> {
        self.systematic.get_or_init(|| {
            let kernels = self.kernels();
            let n = self.length();
            let k = self.dimension();
            let stride = kernels.padded(n) + kernels.padded(k);
            let mut rows = Buffer::new(k * stride);
            for (i, row) in rows.chunks_mut(stride).enumerate() {
                row[..n].copy_from_slice(&self.generator[i]);
                row[kernels.padded(n) + i] = E::ONE;
            }
            let pivots = linear::reduce_rows(kernels, &mut rows, stride, n);
            let parity =
                (0..n).filter(|position| pivots.binary_search(position).is_err()).collect();
            Box::new(Systematic { rows, stride, pivots, parity })
        })
    }

    /// Combines the rows of the reduced generator matrix with the coefficients `information`, and
    /// writes the first `out.len()` entries of the result. The first n entries are the codeword
    /// that has `information` at the pivot positions. After padding to whole SIMD vectors, the next
    /// k are the message that `evaluate` turns into that codeword.
    fn combine_reduced(&self, information: &[E], out: &mut [E]) {
        let Systematic { rows, stride, .. } = self.systematic();
        out.fill(E::ZERO);
        self.kernels().combine(out, information, rows, *stride);
    }
}

impl<E: Element> LinearCode<E> for BasisCode<E> {
    fn kernels(&self) -> &Kernels<E> {
        &self.kernels
    }

    fn length(&self) -> usize {
        self.basis.n
    }

    fn dimension(&self) -> usize {
        self.generator.len()
    }

    fn row(&self, side: Side, index: usize, out: &mut [E]) {
        out.copy_from_slice(match side {
            Side::Generator => &self.generator[index],
            Side::Check => &self.checks[index],
        });
    }

    fn syndromes(&self, word: &[E], out: &mut [E], _: &mut Scratch<E>) {
        out.iter_mut()
            .zip(&self.checks)
            .for_each(|(out, row)| *out = self.kernels().dot(word, row));
    }
}

impl<E: Element> Encode<E> for BasisCode<E> {
    fn evaluate(&self, message: &[E], word: &mut [E], _: &mut Scratch<E>) {
        word.fill(E::ZERO);
        message
            .iter()
            .zip(&self.generator)
            .for_each(|(&symbol, row)| self.kernels().axpy(word, symbol, row));
    }

    fn interpolate(&self, word: &[E], message: &mut [E]) {
        let information: Vec<E> = self.systematic().pivots.iter().map(|&p| word[p]).collect();
        let start = self.kernels().padded(self.length());
        let mut combination = vec![E::ZERO; start + message.len()];
        self.combine_reduced(&information, &mut combination);
        message.copy_from_slice(&combination[start..]);
    }

    fn parity_positions(&self) -> &[usize] {
        &self.systematic().parity
    }

    fn complete(&self, word: &mut [E], scratch: &mut Scratch<E>) {
        let information = scratch.syndromes.get(self.dimension());
        information
            .iter_mut()
            .zip(&self.systematic().pivots)
            .for_each(|(symbol, &p)| *symbol = word[p]);
        self.combine_reduced(information, word);
    }
}

impl<E: Element> Ordered<E> for BasisCode<E> {
    fn chosen(&self) -> &[bool] {
        &self.chosen
    }

    fn duality(&self) -> Duality {
        self.duality
    }

    fn basis_vector(&self, index: usize, out: &mut [E]) {
        out.copy_from_slice(self.basis.vector(index));
    }

    fn function(&self, index: usize) -> Option<Monomial> {
        self.basis.functions.get(index).cloned()
    }

    fn counts(&self, duality: Duality) -> Vec<usize> {
        self.basis.pairs(duality).iter().map(Vec::len).collect()
    }

    fn pair_factors(&self, index: usize) -> Vec<usize> {
        self.basis.pairs(self.duality)[index].iter().map(|&(factor, _)| factor.into()).collect()
    }

    fn order_bound(&self) -> usize {
        let counts_the_chosen = self.duality == Duality::Primary;
        let sets = self.basis.pairs(self.duality).iter().zip(&self.chosen);
        let counted = sets.filter(|&(_, &is_chosen)| is_chosen == counts_the_chosen);
        counted.map(|(pairs, _)| pairs.len().max(1)).min().unwrap_or(self.length() + 1)
    }
}

impl<E: Element> Chain<E> for BasisCode<E> {
    fn segments(&self) -> &[Box<dyn Segment<E>>] {
        &self.segments
    }

    fn check_column(&self, position: usize, out: &mut [E]) {
        out.iter_mut().zip(&self.checks).for_each(|(out, row)| *out = row[position]);
    }

    fn decodable_distance(&self) -> usize {
        self.order_bound()
    }
}

/// The single segment of the chain of a code from a basis. A dual code votes on the products of the
/// basis with itself. A primary code votes on the products of the basis with the opposite basis, as
/// Geil, Matsumoto and Ruano showed.
struct BasisSegment<E> {
    basis: Arc<BasisTables<E>>,
    duality: Duality,
    steps: Vec<ChainStep>,
}

impl<E: Element> Segment<E> for BasisSegment<E> {
    fn vector(&self, role: Role, index: usize, out: &mut [E]) {
        let basis = &self.basis;
        let mirrored = self.basis.n - 1 - index;
        out.copy_from_slice(match (role, self.duality) {
            (Role::Row, _) | (Role::Column | Role::Check, Duality::Dual) => basis.vector(index),
            (Role::Column | Role::Check, Duality::Primary) => basis.opposite(mirrored),
            (Role::CosetRepresentative, Duality::Dual) => basis.opposite(index),
            (Role::CosetRepresentative, Duality::Primary) => basis.vector(mirrored),
        });
    }

    fn steps(&self) -> &[ChainStep] {
        &self.steps
    }

    fn pairs(&self, index: usize, out: &mut Vec<(usize, usize)>) {
        let last = self.basis.n - 1;
        out.clear();
        match self.duality {
            Duality::Primary => {
                let partners = self.basis.partners[last - index].iter();
                out.extend(partners.map(|&(j, product)| (j.into(), last - usize::from(product))));
            }
            Duality::Dual => {
                let pairs = self.basis.pairs_by_product[index].iter();
                out.extend(pairs.map(|&(i, j)| (i.into(), j.into())));
            }
        }
    }
}
