//! The transforms as additive FFTs, in characteristic 2.
//!
//! Sort the curve's affine points by (x, y), and number them in that order. The points are
//! *additive* if x is an affine function over GF(2) of the high bits of the index, and within each
//! fibre y is an affine function of the low bits:
//!
//! ```text
//!   index = [ fibre | sheet ]      x = x_0 + Σ fibre bit · u_b
//!                                 y = y_0(fibre) + Σ sheet bit · v_b
//! ```
//!
//! The points are additive on the line, and on the Hermitian and norm-trace curves. Let X_k(x) and
//! Y_j(y) be the [novel bases](super::novel) for the u_b and the v_b, and store the coefficient of
//! X_k·Y_j at the index [ k | j ]. One FFT over all bits then gives the values in the order of the
//! word, with no transposition. Two small matrix products before the FFT convert from the monomials
//! x^k·y^j to that basis. The second of them also transposes the coefficients, from a row for each
//! j to a row for each k.
//!
//! A module's basis is split into [`Sequence`]s f, f·y, f·y², …, which take one FFT each. A
//! one-point code has a single sequence, with f = 1, and a two-point code has two.

use alloc::{vec, vec::Vec};

use agcodes_gf::{
    kernels::{Buffer, Butterflies, Element, Kernels, Left, Right, Target, row_offsets},
    runs::{Run, Runs},
    sorting,
};

use super::novel::NovelBasis;
use crate::{
    Scratch,
    curve::{Module, RingGenerator, Staircase},
    scratch::Area,
};

/// A polynomial in x with up to this many terms is converted to the novel basis by one matrix. A
/// longer polynomial is first divided into blocks of this size.
pub(crate) const BLOCK: usize = 64;
/// A module whose basis splits into more sequences f, f·y, f·y², … than this gets no FFT. Each
/// sequence takes one FFT, and together they would cost more than the matrices that they replace.
const MOST_SEQUENCES: usize = 2;

pub(crate) struct Fft<E> {
    kernels: Kernels<E>,
    butterflies: Butterflies<E>,
    /// The length of the FFT: the number of all affine points of the curve, including those that
    /// the code leaves out.
    points: usize,
    /// The number of the curve's points in each fibre, whether or not the code uses them.
    a: usize,
    /// The runs that map each position of the code to its point's index in the FFT, which has all
    /// affine points sorted by (x, y).
    runs: Runs,
    x_basis: NovelBasis<E>,
    /// The change from powers of x to the novel basis: entry i of row k is the coefficient of X_k
    /// in x^i. It covers at most `BLOCK` powers. `x_transposed` is the transpose.
    x_matrix: Buffer<E>,
    x_transposed: Buffer<E>,
    x_offsets: Vec<u32>,
    /// The change from powers of y to the novel basis: entry i of row j is the coefficient of Y_i
    /// in y^j.
    y_matrix: Buffer<E>,
    y_offsets: Vec<u32>,
    /// The start of each row in a matrix that has one row of `BLOCK` elements for each class.
    class_offsets: Vec<u32>,
}

/// A part of a module's basis that has the form f, f·y, f·y², ….
pub(crate) struct Sequence<E> {
    /// The class of f·y^j, for each j.
    pub classes: Vec<usize>,
    /// The values of the sequence's first function f at all points of the FFT, with 0 at the points
    /// that the code leaves out. This is `None` if f is 1 at all of the code's points.
    factor: Option<Buffer<E>>,
}

impl<E: Element> Fft<E> {
    /// Builds the FFT, or returns `None` if the points are not additive. `points` has the
    /// coordinates (x, y) of all affine points, ascending, and `indices` has the index in `points`
    /// of each of the code's points.
    pub fn new(
        kernels: &Kernels<E>,
        a: usize,
        points: &[(E, E)],
        indices: impl Iterator<Item = usize>,
    ) -> Option<Self> {
        let (y_steps, x_steps) = additive_steps(kernels, a, points)?;
        let y_basis = NovelBasis::new(kernels, &y_steps);
        let x_basis = NovelBasis::new(kernels, &x_steps);
        let twiddles_of = |bit: usize| {
            let twiddle = |&(x, y): &(E, E)| match bit.checked_sub(y_steps.len()) {
                Some(level) => x_basis.twiddle(level, x),
                None => y_basis.twiddle(bit, y),
            };
            points.iter().step_by(2 << bit).map(twiddle).collect()
        };
        let twiddles: Vec<Vec<E>> = (0..points.len().ilog2() as usize).map(twiddles_of).collect();

        let block = BLOCK.min(points.len() / a);
        let y_stride = kernels.padded(a);
        let x_matrix = x_basis.matrix(block, BLOCK);
        Some(Self {
            kernels: kernels.clone(),
            butterflies: Butterflies::new(kernels, &twiddles),
            points: points.len(),
            x_transposed: transposed(&x_matrix, block, BLOCK),
            x_offsets: row_offsets(block, BLOCK),
            y_matrix: transposed(&y_basis.matrix(a, y_stride), a, y_stride),
            y_offsets: row_offsets(a, y_stride),
            class_offsets: row_offsets(a, BLOCK),
            a,
            runs: Runs::to_indices(indices),
            x_basis,
            x_matrix,
        })
    }

    /// Splits a module's basis into sequences f, f·y, f·y², …. Returns `None` if that takes more
    /// than `MOST_SEQUENCES` of them.
    pub fn sequences(
        &self,
        module: &Module<E>,
        y: Option<&RingGenerator<E>>,
    ) -> Option<Vec<Sequence<E>>> {
        let grid = &*module.grid;
        let a = module.multiplicity();
        let mut product = Buffer::new(grid.cells());
        let mut continues = |last: usize, class: usize| {
            let Some(y) = y.filter(|y| module.apery[last] + y.degree == module.apery[class]) else {
                return false;
            };
            product.copy_from_slice(module.values(last));
            self.kernels.mul(&mut product, &y.cells);
            *product == *module.values(class)
        };
        let mut classes: Vec<usize> = (0..a).collect();
        sorting::sort_indices(&mut classes, &module.apery);
        let mut lists: Vec<Vec<usize>> = Vec::new();
        for class in classes {
            match lists.iter().position(|list| continues(list[list.len() - 1], class)) {
                Some(index) => lists[index].push(class),
                None if lists.len() < MOST_SEQUENCES => lists.push(vec![class]),
                None => return None,
            }
        }
        let mut word = vec![E::ZERO; grid.points()];
        let sequence = |classes: Vec<usize>| {
            grid.collect(module.values(classes[0]), &mut word);
            let factor = word.iter().any(|&value| value != E::ONE).then(|| {
                let mut factor = Buffer::new(self.points);
                self.runs.scatter(&word, &mut factor);
                factor
            });
            Sequence { classes, factor }
        };
        Some(lists.into_iter().map(sequence).collect())
    }

    /// Whether the FFT can handle polynomials in x with `terms` coefficients. It needs the powers
    /// of x to be independent on the points, so `terms` must not exceed the number of fibres.
    pub fn reaches(&self, terms: usize) -> bool {
        terms * self.a <= self.points
    }

    pub fn reserve(&self, terms: usize, scratch: &mut Scratch<E>) {
        scratch.polynomials.get(self.a * terms.next_multiple_of(BLOCK));
        scratch.fibres.get(self.a * BLOCK);
        scratch.cells.get(self.butterflies.padded_len() + BLOCK);
        scratch.temporary.get(self.butterflies.padded_len());
    }

    pub fn evaluate(
        &self,
        basis: &[Sequence<E>],
        staircase: &Staircase,
        coefficients: &[E],
        word: &mut [E],
        scratch: &mut Scratch<E>,
    ) {
        let kernels = &self.kernels;
        let terms = staircase.levels().max(1);
        let stride = terms.next_multiple_of(BLOCK);
        // The extra `BLOCK` elements leave room to write the last row of coefficients as a whole
        // vector.
        let values = scratch.cells.get(self.butterflies.padded_len() + BLOCK);
        for (number, Sequence { classes, factor }) in basis.iter().enumerate() {
            let used = classes.iter().rposition(|&class| !staircase.class(class).is_empty());
            let classes = &classes[..=used.unwrap_or(0)];
            let polynomials = scratch.polynomials.get(classes.len() * stride);
            staircase.pad(classes.iter().copied(), coefficients, polynomials, stride);
            self.to_novel_basis(polynomials, terms, scratch.fibres.get(self.a * BLOCK), values);
            kernels.fft(&self.butterflies, values, terms * self.a);
            if let Some(factor) = factor {
                kernels.mul(&mut values[..self.points], factor);
            }
            for &Run { position, index, len } in self.runs.as_slice() {
                let target = &mut word[position..][..len];
                let source = &values[index..][..len];
                match number {
                    0 => target.copy_from_slice(source),
                    _ => kernels.axpy(target, E::ONE, source),
                }
            }
        }
    }

    pub fn syndromes(
        &self,
        basis: &[Sequence<E>],
        staircase: &Staircase,
        word: &[E],
        out: &mut [E],
        scratch: &mut Scratch<E>,
    ) {
        for sequence in basis {
            self.sums(
                sequence,
                staircase.levels(),
                word,
                (&mut scratch.cells, &mut scratch.temporary),
            );
            self.syndromes_from_sums(sequence, staircase, out, scratch);
        }
    }

    /// Converts the [`sums`](Self::sums) that `scratch.cells` holds from the novel basis to
    /// monomials, which gives the syndromes of the sequence's classes. Writes them to `out` in the
    /// staircase's order, and leaves the entries of other classes unchanged.
    pub fn syndromes_from_sums(
        &self,
        Sequence { classes, .. }: &Sequence<E>,
        staircase: &Staircase,
        out: &mut [E],
        scratch: &mut Scratch<E>,
    ) {
        let terms = staircase.levels().max(1);
        let stride = terms.next_multiple_of(BLOCK);
        let sums = scratch.cells.get(self.butterflies.padded_len() + BLOCK);
        let polynomials = scratch.polynomials.get(classes.len() * stride);
        self.to_monomials(sums, terms, scratch.fibres.get(self.a * BLOCK), polynomials);
        staircase.unpad(classes.iter().copied(), polynomials, stride, out);
    }

    /// Builds a mask on a sequence's [`sums`](Self::sums), with all bits set for X_k·Y_j if the
    /// staircase has x^k·f·y^j. The change of basis is triangular, so if the classes do not get
    /// longer as j rises, the marked sums are all 0 exactly if the sequence's syndromes are.
    /// Returns `None` if the classes do get longer, or if the staircase is too long for the FFT.
    pub fn mask(&self, sequence: &Sequence<E>, staircase: &Staircase) -> Option<Buffer<E>> {
        let lengths = sequence.classes.iter().map(|&class| staircase.class(class).len());
        if !self.reaches(staircase.levels()) || !lengths.clone().rev().is_sorted() {
            return None;
        }
        let mut mask = Buffer::new(self.kernels.padded(staircase.levels() * self.a));
        for (power, len) in lengths.enumerate() {
            (0..len).for_each(|k| mask[k * self.a + power] = E::new(u16::MAX));
        }
        Some(mask)
    }

    /// Computes the inner products of `word` with the functions f·X_k·Y_j of a sequence, by the
    /// transposed FFT. For each k below `terms`, the result has a row with one sum for each j below
    /// the fibre size. `word` is in its public form, and the sums are in the working form.
    pub fn sums<'a>(
        &self,
        Sequence { factor, .. }: &Sequence<E>,
        terms: usize,
        word: &[E],
        (sums, temporary): (&'a mut Area<E>, &mut Area<E>),
    ) -> &'a mut [E] {
        // The extra `BLOCK` elements leave room to read and write each row as whole vectors.
        let len = self.butterflies.padded_len();
        let sums = sums.get(self.butterflies.padded_len() + BLOCK);
        let values = if factor.is_none() && self.runs.as_slice()[0].len == len {
            word
        } else {
            let values = temporary.zeroed(len);
            self.runs.scatter(word, values);
            if let Some(factor) = factor {
                self.kernels.import(values);
                self.kernels.mul(&mut values[..self.points], factor);
                self.kernels.export(values);
            }
            values
        };
        self.kernels.transposed_fft(&self.butterflies, values, sums, terms * self.a);
        sums
    }

    /// The matrix that converts up to `BLOCK` powers of x to the novel basis: entry i of row k is
    /// the coefficient of X_k in x^i.
    pub fn x_matrix(&self) -> Left<'_, E> {
        Left::by_rows(&self.x_matrix, BLOCK)
    }

    /// The values on the grid of a sequence's functions f·Y_j, for one j after another.
    pub fn novel_cells(&self, module: &Module<E>, sequence: &Sequence<E>) -> Buffer<E> {
        let kernels = &self.kernels;
        let len = module.grid.cells();
        let mut table = Buffer::new(sequence.classes.len() * len);
        let rows = self.y_matrix.chunks(kernels.padded(self.a));
        for (power, (&class, coefficients)) in sequence.classes.iter().zip(rows).enumerate() {
            let (lower, rest) = table.split_at_mut(power * len);
            let cells = &mut rest[..len];
            cells.copy_from_slice(module.values(class));
            kernels.combine(cells, &coefficients[..power], lower, len);
            kernels.scale(cells, kernels.quotient(E::ONE, coefficients[power]));
        }
        table
    }

    /// Converts coefficients from the monomials x^k·y^j to the basis X_k·Y_j. `polynomials` has a
    /// row for each j, and `out` gets a row for each k. `rows` is work space.
    fn to_novel_basis(&self, polynomials: &mut [E], terms: usize, rows: &mut [E], out: &mut [E]) {
        let stride = terms.next_multiple_of(BLOCK);
        let count = polynomials.len() / stride;
        if terms > BLOCK {
            for polynomial in polynomials.chunks_mut(stride) {
                self.x_basis.divide(&mut polynomial[..terms], 1, BLOCK.ilog2() as usize);
            }
        }
        for first in (0..terms).step_by(BLOCK) {
            let len = BLOCK.min(terms - first);
            self.kernels.multiply(
                Target::new(rows, BLOCK, count, len),
                Left::by_rows(&polynomials[first..], stride),
                Right::new(&self.x_transposed, &self.x_offsets[..len]),
            );
            self.kernels.multiply(
                Target::new(&mut out[first * self.a..], self.a, len, self.a),
                Left::by_columns(rows, BLOCK),
                Right::new(&self.y_matrix, &self.y_offsets[..count]),
            );
        }
    }

    /// Converts a word's inner products with the X_k·Y_j to those with the monomials x^k·y^j.
    /// `sums` has a row for each k, `polynomials` gets a row for each j, and `rows` is work space.
    /// This is the transpose of [`to_novel_basis`](Self::to_novel_basis), and not its inverse.
    fn to_monomials(&self, sums: &[E], terms: usize, rows: &mut [E], polynomials: &mut [E]) {
        let stride = terms.next_multiple_of(BLOCK);
        let count = polynomials.len() / stride;
        for first in (0..terms).step_by(BLOCK) {
            let len = BLOCK.min(terms - first);
            self.kernels.multiply(
                Target::new(rows, BLOCK, count, len),
                Left::by_columns(&sums[first * self.a..], self.a),
                Right::new(&self.x_matrix, &self.x_offsets[..len]),
            );
            self.kernels.multiply(
                Target::new(&mut polynomials[first..], stride, count, len),
                Left::by_rows(&self.y_matrix, self.kernels.padded(self.a)),
                Right::new(rows, &self.class_offsets[..count]),
            );
        }
        if terms > BLOCK {
            for polynomial in polynomials.chunks_mut(stride) {
                self.x_basis.transposed_divide(&mut polynomial[..terms], BLOCK.ilog2() as usize);
            }
        }
    }
}

/// Returns the v_b and the u_b: what each sheet bit of a point's index adds to y, and what each
/// fibre bit adds to x. Returns `None` if the points are not additive.
fn additive_steps<E: Element>(
    kernels: &Kernels<E>,
    a: usize,
    points: &[(E, E)],
) -> Option<(Vec<E>, Vec<E>)> {
    if kernels.field().characteristic() != 2
        || !points.len().is_power_of_two()
        || !points.len().is_multiple_of(a)
    {
        return None;
    }
    let change = |from: usize, to: usize| {
        (kernels.sum(points[from].0, points[to].0), kernels.sum(points[from].1, points[to].1))
    };
    let steps: Vec<(E, E)> = (0..points.len().ilog2()).map(|bit| change(0, 1 << bit)).collect();
    let (within, across) = steps.split_at(a.ilog2() as usize);
    // Clearing the lowest set bit again and again leads from any index to 0. So it is enough to
    // compare each point with the one whose index lacks that bit.
    let is_additive = |index: usize| {
        let bit = index.trailing_zeros() as usize;
        let (x_step, y_step) = change(index - (1 << bit), index);
        match bit.checked_sub(within.len()) {
            Some(level) => x_step == across[level].0 && x_step != E::ZERO,
            None => x_step == E::ZERO && y_step == within[bit].1 && y_step != E::ZERO,
        }
    };
    (1..points.len()).all(is_additive).then(|| {
        (within.iter().map(|step| step.1).collect(), across.iter().map(|step| step.0).collect())
    })
}

fn transposed<E: Element>(matrix: &[E], size: usize, stride: usize) -> Buffer<E> {
    let mut transposed = Buffer::new(matrix.len());
    for (row, entries) in transposed.chunks_mut(stride).enumerate() {
        (0..size).for_each(|column| entries[column] = matrix[column * stride + row]);
    }
    transposed
}
