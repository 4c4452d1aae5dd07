//! A staircase of functions in a module, as the rows of a matrix.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use agcodes_gf::{
    kernels::{Buffer, Element, is_zero},
    sorting,
};
use once_cell::race::OnceBox;

use super::{Module, Staircase, vanishing::Vanishing};
use crate::Scratch;

pub struct Span<E> {
    pub module: Arc<Module<E>>,
    pub staircase: Staircase,
    /// For each row of the matrix, by rising degree: the degree of its function, and the index at
    /// which the staircase stores that function's coefficient.
    rows: Vec<(u32, u32)>,
    /// Whether the module's degrees are true pole orders. If they are artificial, the span still
    /// gives parity checks, but no decoder can rely on its degrees.
    pub graded: bool,
    /// A mask on the outputs of the transposed FFT, built on first use. A word is orthogonal to the
    /// span exactly if all the marked outputs are 0. It is `None` if the span has no such mask.
    mask: OnceBox<Option<Buffer<E>>>,
}

impl<E: Element> Span<E> {
    pub(crate) fn new(module: &Arc<Module<E>>, lengths: impl IntoIterator<Item = usize>) -> Self {
        let staircase = Staircase::new(lengths);
        let mut rows = Vec::with_capacity(staircase.total());
        for (range, &lowest) in staircase.classes().zip(&module.apery) {
            let degrees = (lowest..).step_by(module.multiplicity());
            rows.extend(degrees.zip(range).map(|(degree, index)| (degree as u32, index as u32)));
        }
        sorting::sort_by_key(&mut rows, |&(degree, _)| degree.into());
        Self { module: module.clone(), staircase, rows, graded: true, mask: OnceBox::new() }
    }

    /// Returns whether `word`, in its public form, is orthogonal to the span. If it is not,
    /// `syndromes` receives its inner products with the span's functions, in the staircase's order.
    /// If it is, `syndromes` may keep its old contents.
    pub fn is_orthogonal(&self, word: &[E], syndromes: &mut [E], scratch: &mut Scratch<E>) -> bool {
        if let Some((fft, [sequence])) = self.module.fft()
            && let Some(mask) =
                self.mask.get_or_init(|| Box::new(fft.mask(sequence, &self.staircase)))
        {
            // A codeword can be recognized from the FFT's sums. That saves converting them to the
            // basis of monomials, which takes as long as the FFT itself.
            let sums = fft.sums(
                sequence,
                self.staircase.levels(),
                word,
                (&mut scratch.cells, &mut scratch.temporary),
            );
            let any = self.module.grid.kernels.vectorize(
                agcodes_gf::kernels::names::AnyNonzero,
                #[inline(always)]
                || {
                    sums.iter().zip(&**mask).fold(E::ZERO, |any, (sum, mask)| {
                        E::new(any.get() | sum.get() & mask.get())
                    })
                },
            );
            if any != E::ZERO {
                fft.syndromes_from_sums(sequence, &self.staircase, syndromes, scratch);
            }
            return any == E::ZERO;
        }
        self.module.syndromes(&self.staircase, word, syndromes, scratch);
        is_zero(syndromes)
    }

    /// For each function of the span, by rising degree: its degree, and the index of its
    /// coefficient in the staircase. This is the order of the matrix's rows.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> + ExactSizeIterator + '_ {
        self.rows.iter().map(|&(degree, index)| (degree as usize, index as usize))
    }

    pub(crate) fn row(&self, index: usize, out: &mut [E]) {
        self.module.function(self.rows[index].0 as usize, out);
    }

    /// For each class, the least degree of the module that is not in the span.
    pub fn ends(&self) -> impl Iterator<Item = usize> + '_ {
        let classes = self.staircase.classes().zip(&self.module.apery);
        classes.map(|(range, degree)| degree + range.len() * self.module.multiplicity())
    }

    /// Assigns artificial degrees to the n_j, raising those of the shorter classes of the span so
    /// that all classes end within the same run of `a` degrees. Returns these degrees and the
    /// number m of terms in the longest class. Under the new degrees, the span consists of exactly
    /// the functions of degree below m·a.
    pub(crate) fn aligned_degrees(&self) -> (Vec<usize>, usize) {
        let lengths = self.staircase.classes().map(|range| range.len());
        let terms = lengths.clone().max().unwrap_or(0);
        let degree =
            |(class, length): (usize, usize)| (terms - length) * self.module.multiplicity() + class;
        (lengths.enumerate().map(degree).collect(), terms)
    }

    /// The span of all words that are orthogonal to this span, which must lie within the footprint.
    /// `dual` is the dual of this span's module. The result has artificial degrees, and is not
    /// `graded`, if this span skips a degree of the footprint and some fibre is not full.
    ///
    /// In each class, the functions of the footprint pair off with those of the dual module in
    /// reverse order. So the part of the footprint outside the span, read backwards, is again a
    /// staircase:
    ///
    /// ```text
    ///   n_0    ■ ■ · ·        ■ the span                  · ·
    ///   n_1    ■ · · ·        · the rest; mirrored:       · · ·
    /// ```
    pub(crate) fn orthogonal(&self, dual: &Arc<Module<E>>) -> Self {
        let (vanishing, a) = (self.module.vanishing(), self.module.multiplicity());
        let ends: Vec<usize> = self.ends().collect();
        let mirrored = |vanishing: &Vanishing<E>, ends: &[usize]| {
            let mut lengths = vec![0; a];
            for (class, (vanishing_degree, end)) in
                vanishing.vanishing_degrees.iter().zip(ends).enumerate()
            {
                lengths[vanishing.dual_class(class)] = (vanishing_degree - end) / a;
            }
            lengths
        };
        // The span is an initial segment if it holds every degree of the footprint up to its own
        // highest. Its dual is then an initial segment too, in any basis of the dual module.
        let last = self.rows.last().map_or(0, |&(degree, _)| degree as usize);
        if ends
            .iter()
            .zip(&vanishing.vanishing_degrees)
            .all(|(&end, &vanishing_degree)| end >= last || end == vanishing_degree)
        {
            return Self::new(dual, mirrored(vanishing, &ends));
        }
        // The span is not an initial segment, so the basis of the dual module matters. If all
        // fibres are full, the basis η*_j of `Vanishing` pairs off with the n_j one to one.
        if self.module.grid.sizes.iter().all(|&size| size == a) {
            return Self::new(&vanishing.dual, mirrored(vanishing, &ends));
        }
        // Otherwise, artificial degrees make the span an initial segment. They are not pole orders,
        // so the result gives parity checks but does not support the fast decoders.
        let (degrees, terms) = self.aligned_degrees();
        let aligned =
            Vanishing::new(&self.module, &degrees).expect("degrees do not affect independence");
        let ends: Vec<usize> = (terms * a..).take(a).collect();
        Self { graded: false, ..Self::new(&aligned.dual, mirrored(&aligned, &ends)) }
    }

    /// Writes `word`, which must lie in the span, as a combination of the span's functions, and
    /// puts their coefficients in `message` by rising degree. Both `word` and `message` are in
    /// their public form.
    pub(crate) fn interpolate(&self, word: &[E], message: &mut [E]) {
        let module = &self.module;
        let kernels = &self.module.grid.kernels;
        let mut coefficients = module.vanishing().interpolate(word);
        // Only the leading term of the interpolating function is sure to be in the footprint. Going
        // down by degree, each term outside it is cancelled with a multiple of the vanishing
        // function of its class.
        let mut relations = Vec::new();
        for degree in (0..coefficients.len()).rev() {
            let class = degree % module.multiplicity();
            let c = coefficients[degree];
            if degree >= module.vanishing_degrees()[class] && c != E::ZERO {
                if relations.is_empty() {
                    relations = module.vanishing_relations();
                }
                for &(offset, term) in &relations[class] {
                    coefficients[degree - offset] =
                        kernels.difference(coefficients[degree - offset], kernels.product(c, term));
                }
            }
        }
        for (symbol, (degree, _)) in message.iter_mut().zip(self.rows()) {
            *symbol = coefficients[degree];
        }
        kernels.export(message);
    }
}
