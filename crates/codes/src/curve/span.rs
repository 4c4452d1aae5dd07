//! A staircase of functions in a module, as the rows of a matrix.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use agcodes_gf::kernels::{Buffer, Element, is_zero};
use once_cell::race::OnceBox;

use super::{Module, Staircase, vanishing::Vanishing};
use crate::Scratch;

pub struct Span<E> {
    pub module: Arc<Module<E>>,
    pub staircase: Staircase,
    /// The degree of each row, ascending, and where the staircase stores its coefficient.
    rows: Vec<(u32, u32)>,
    /// False if the module's degrees are mere labels, so that no decoder can use them.
    pub graded: bool,
    /// Which of an FFT's sums are 0 exactly for the words orthogonal to the span.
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
        rows.sort();
        Self { module: module.clone(), staircase, rows, graded: true, mask: OnceBox::new() }
    }

    /// Whether a word is orthogonal to the span. If it is not, this writes its syndromes.
    pub fn is_orthogonal(&self, word: &[E], syndromes: &mut [E], scratch: &mut Scratch<E>) -> bool {
        if let Some((fft, [sequence])) = self.module.fft()
            && let Some(mask) =
                self.mask.get_or_init(|| Box::new(fft.mask(sequence, &self.staircase)))
        {
            // A codeword shows before the change to monomials, which takes as long as the FFT.
            let sums = fft.sums(
                sequence,
                self.staircase.levels(),
                word,
                (&mut scratch.cells, &mut scratch.spare),
            );
            let any = self.module.grid.kernels.vectorize(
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

    /// (degree, index in the staircase) for each row.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> + ExactSizeIterator + '_ {
        self.rows.iter().map(|&(degree, index)| (degree as usize, index as usize))
    }

    pub(crate) fn row(&self, index: usize, out: &mut [E]) {
        self.module.function(self.rows[index].0 as usize, out);
    }

    /// For each class, the least degree that is not in the span.
    pub fn ends(&self) -> impl Iterator<Item = usize> + '_ {
        let classes = self.staircase.classes().zip(&self.module.apery);
        classes.map(|(range, degree)| degree + range.len() * self.module.multiplicity())
    }

    /// Degrees under which the span is everything below the returned number of levels.
    pub(crate) fn levelled_apery(&self) -> (Vec<usize>, usize) {
        let lengths = self.staircase.classes().map(|range| range.len());
        let levels = lengths.clone().max().unwrap_or(0);
        let degree = |(class, length): (usize, usize)| {
            (levels - length) * self.module.multiplicity() + class
        };
        (lengths.enumerate().map(degree).collect(), levels)
    }

    /// The words orthogonal to a span within the footprint, given the module's `dual`.
    ///
    /// In each class the footprint's functions pair off with the dual's in the opposite order. So
    /// what the span leaves of the footprint, read from the far end, is again a staircase:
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
        // An initial segment holds every degree of the footprint up to its last.
        let last = self.rows.last().map_or(0, |&(degree, _)| degree as usize);
        if ends
            .iter()
            .zip(&vanishing.vanishing_degrees)
            .all(|(&end, &vanishing_degree)| end >= last || end == vanishing_degree)
        {
            return Self::new(dual, mirrored(vanishing, &ends));
        }
        // Not an initial segment. On full fibres the η*_j pair off with the n_j one to one.
        if self.module.grid.sizes.iter().all(|&size| size == a) {
            return Self::new(&vanishing.dual, mirrored(vanishing, &ends));
        }
        // Otherwise new degrees make it an initial segment. They are no pole orders, so the result
        // gives checks but no decoder.
        let (degrees, levels) = self.levelled_apery();
        let levelled =
            Vanishing::new(&self.module, &degrees).expect("degrees do not affect independence");
        let ends: Vec<usize> = (levels * a..).take(a).collect();
        Self { graded: false, ..Self::new(&levelled.dual, mirrored(&levelled, &ends)) }
    }

    /// The coefficients, row by row, of a word in the span. Both are in their public form.
    pub(crate) fn interpolate(&self, word: &[E], message: &mut [E]) {
        let module = &self.module;
        let kernels = &self.module.grid.kernels;
        let mut coefficients = module.vanishing().interpolate(word);
        // Only the leading term is sure to be in the footprint; the others are rewritten.
        let mut relations = Vec::new();
        for degree in (0..coefficients.len()).rev() {
            let class = degree % module.multiplicity();
            let c = coefficients[degree];
            if degree >= module.vanishing_degrees()[class] && c != E::ZERO {
                if relations.is_empty() {
                    relations = module.vanishing_relations();
                }
                for &(drop, term) in &relations[class] {
                    coefficients[degree - drop] =
                        kernels.difference(coefficients[degree - drop], kernels.product(c, term));
                }
            }
        }
        for (symbol, (degree, _)) in message.iter_mut().zip(self.rows()) {
            *symbol = coefficients[degree];
        }
        kernels.export(message);
    }
}
