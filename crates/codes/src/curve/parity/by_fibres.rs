//! Parity on a few whole fibres, by an FFT and small fixed matrices.
//!
//! This solver works in the FFT's own bases, so that the FFT's sums need no conversion. Here X_k is
//! the FFT's basis of polynomials in x, and n_j is its basis of the module. The sums are stored
//! with a row for each k, which is the transpose of the picture below.
//!
//! Suppose that the parity lies on Φ fibres. If every n_j had Φ checks, the system would split into
//! two small ones. The inverse Vandermonde matrix would turn each class's syndromes into the sums Σ
//! e·n_j over each fibre, and each fibre's dual basis would turn those sums into symbols. But the
//! checks form a staircase, and not a full rectangle:
//!
//! ```text
//!               ←──── Φ ────→
//!   n_0         ■ ■ ■ ▲ ▲ ▲ ▲        ■ X_k·n_j, for k below F
//!   n_1         ■ ■ ■ ▲ ▲ ▲ ·        ▲ h·x^(k−F)·n_j
//!   n_2         ■ ■ ■ ▲ ▲ · ·        · missing
//!   n_3         ■ ■ ■ · · · ·
//!               ← F →
//! ```
//!
//! F of the fibres hold only parity symbols. Let h(x) vanish on these *whole* fibres. The syndromes
//! of the multiples of h then depend only on the few *scattered* parity symbols on the other
//! fibres, and there are as many ▲ as scattered symbols. So one small matrix gives the missing
//! syndromes from the ▲, which completes the rectangle.

use alloc::{vec, vec::Vec};

use agcodes_gf::{
    kernels::{Buffer, Element, Kernels, Left, Right, Target, row_offsets},
    linear,
    runs::Runs,
};
use agcodes_poly::Polynomials;

use crate::{
    Scratch,
    curve::{Span, transform::FFT_BLOCK},
    scratch::Area,
};

/// The limit on the number of parity symbols that share a fibre with message symbols. It also
/// limits the number of missing syndromes, which is the number of message symbols on those fibres.
/// Above it, the matrix that computes the missing syndromes costs too much to build.
const MOST_SCATTERED: usize = 256;

pub(super) struct ByFibres<E> {
    /// F, the number of fibres that hold only parity symbols.
    whole: usize,
    /// The number Φ of fibres that hold any parity, padded to whole SIMD vectors.
    stride: usize,
    /// The start of each row in a matrix whose rows have `stride` entries. There are Φ rows, as
    /// many as there are fibres that hold parity.
    offsets: Vec<u32>,
    /// The start of each of the first Φ rows of the FFT's sums, where Φ fibres hold parity. Row k
    /// has one sum for each class: the word's inner product with X_k·n_j.
    sum_offsets: Vec<u32>,
    /// The matrix that converts one class's sums from the FFT to its syndromes for the multiples of
    /// h, marked ▲ in the module's picture. h(x) vanishes on the fibres that hold only parity.
    to_multiples: Buffer<E>,
    /// The matrix that converts the Φ syndromes of a class j, given and missing, to the sum of
    /// parity symbol times n_j over each of the Φ fibres that hold parity.
    to_fibres: Buffer<E>,
    /// For each power k of x from `whole` up to Φ − 1, the number of classes that have more than k
    /// checks. Φ is the number of fibres that hold parity. These checks are the ▲ of the module's
    /// picture.
    given_counts: Vec<usize>,
    /// The matrix that computes the missing syndromes, which bring every class up to one for each
    /// fibre with parity. Its inputs are the syndromes ▲ of the checks that vanish on the
    /// parity-only fibres.
    completion: Buffer<E>,
    completion_offsets: Vec<u32>,
    /// For each fibre that holds parity, the inverse of the matrix of the n_j's values on it. There
    /// is a row for each sheet and class, with an entry for each of those fibres.
    dual_basis: Buffer<E>,
    /// The runs that copy the parity to its positions in the word, from a buffer that has all
    /// points of the fibres with parity, one fibre after another.
    runs: Runs,
}

impl<E: Element> ByFibres<E> {
    /// Builds the solver for these parity positions. Returns `None` unless the checks' module has
    /// an FFT with a single sequence f·y^j, and the parity lies on at most `FFT_BLOCK` fibres, all
    /// full, within the limit `MOST_SCATTERED`. No class may have more checks than there are such
    /// fibres, or more than the class of the next lower power of y.
    pub fn new(checks: &Span<E>, positions: &[usize]) -> Option<Self> {
        let module = &checks.module;
        let grid = &*checks.module.grid;
        let a = checks.module.multiplicity();
        let (kernels, Some((fft, [sequence]))) = (&grid.kernels, module.fft()) else { return None };
        let lengths: Vec<usize> =
            sequence.classes.iter().map(|&class| checks.staircase.class(class).len()).collect();
        let fibre_of = |position: usize| grid.cell(position) % grid.stride;
        let mut counts = vec![0; grid.xs.len()];
        positions.iter().for_each(|&position| counts[fibre_of(position)] += 1);
        let fibres: Vec<usize> = (0..counts.len()).filter(|&fibre| counts[fibre] > 0).collect();
        let scattered: Vec<usize> =
            positions.iter().copied().filter(|&position| counts[fibre_of(position)] < a).collect();
        let size = fibres.len();
        // The method has four conditions. The rectangle must contain all checks and fit in one
        // block of the FFT. The classes must not get longer as j rises. The completion matrix must
        // be small. And every fibre with parity must be full, so that it has a dual basis.
        if !(checks.staircase.levels()..=FFT_BLOCK).contains(&size)
            || !lengths.iter().rev().is_sorted()
            || scattered.len().max(a * size - positions.len()) > MOST_SCATTERED
            || fibres.iter().any(|&fibre| grid.sizes[fibre] < a)
        {
            return None;
        }

        let stride = kernels.padded(size);
        let whole = fibres.iter().filter(|&&fibre| counts[fibre] == a);
        let h = Polynomials(kernels)
            .with_roots(&whole.map(|&fibre| grid.xs[fibre]).collect::<Vec<_>>());
        let whole = h.len() - 1;
        // Column k holds basis polynomial k: x^k for the ■, and h·x^(k−F) for the ▲.
        let mut polynomials = Buffer::new(size * stride);
        for k in 0..size {
            let factor = if k < whole { &[E::ONE][..] } else { &h[..] };
            for (power, &coefficient) in (k + 1 - factor.len()..).zip(factor) {
                polynomials[power * stride + k] = coefficient;
            }
        }
        // `values` gets a row for each fibre, with the values of the basis polynomials on it.
        let offsets = row_offsets(size, stride);
        let mut values = Buffer::new(size * stride);
        let mut powers = vec![E::ZERO; size * size];
        for (&fibre, row) in fibres.iter().zip(powers.chunks_mut(size)) {
            grid.powers().scaled(fibre, E::ONE, row);
        }
        kernels.multiply(
            Target::new(&mut values, stride, size, size),
            Left::by_rows(&powers, size),
            Right::new(&polynomials, &offsets),
        );
        let mut to_multiples = Buffer::new(size * stride);
        kernels.multiply(
            Target::new(&mut to_multiples, stride, size, size),
            fft.x_matrix(),
            Right::new(&polynomials, &offsets),
        );
        let inverse = linear::invert(kernels, size, |fibre, k| values[fibre * stride + k])?;
        // The ■ stay in the FFT's basis X_k, so their conversion to powers of x is multiplied into
        // the inverse.
        let inverse = padded_rows(&inverse, size, stride);
        let mut to_fibres = inverse.clone();
        kernels.multiply(
            Target::new(&mut to_fibres, stride, whole, size),
            fft.x_matrix(),
            Right::new(&inverse, &offsets[..whole]),
        );
        let cells = fft.novel_cells(module, sequence);
        let basis = |class: usize, cell: usize| cells[class * grid.cells() + cell];

        // The multiples of h vanish on the whole fibres, so both the ▲ and the missing syndromes
        // depend on the scattered symbols alone. Eliminating those symbols gives the completion
        // matrix.
        let rectangle = (whole..size).flat_map(|k| (0..a).map(move |class| (class, k)));
        let (given, missing): (Vec<_>, Vec<_>) =
            rectangle.partition(|&(class, k)| k < lengths[class]);
        let column_of =
            |position: usize| fibres.partition_point(|&fibre| fibre < fibre_of(position));
        let scattered: Vec<_> = scattered.iter().map(|&p| (grid.cell(p), column_of(p))).collect();
        let value = |(class, k): (usize, usize), (cell, column): (usize, usize)| {
            kernels.product(basis(class, cell), values[column * stride + k])
        };
        let (completion, completion_stride) =
            solve_for(kernels, &given, &missing, &scattered, value);

        let mut dual_basis = Buffer::new(a * a * stride);
        for (column, &fibre) in fibres.iter().enumerate() {
            let inverse = linear::invert(kernels, a, |class, sheet| {
                basis(class, sheet * grid.stride + fibre)
            })?;
            for (row, entry) in inverse.into_iter().enumerate() {
                dual_basis[row * stride + column] = entry;
            }
        }
        let index = |position: usize| column_of(position) * a + grid.cell(position) / grid.stride;
        Some(Self {
            sum_offsets: row_offsets(size, a),
            given_counts: (whole..size).map(|k| lengths.partition_point(|&len| len > k)).collect(),
            completion_offsets: row_offsets(given.len(), completion_stride),
            runs: Runs::new(positions.iter().map(|&position| (position, index(position)))),
            whole,
            stride,
            offsets,
            to_multiples,
            to_fibres,
            completion,
            dual_basis,
        })
    }

    /// Writes the parity symbols into `word`, which must be 0 at their positions, so that it passes
    /// the `checks`.
    pub fn complete(&self, checks: &Span<E>, word: &mut [E], scratch: &mut Scratch<E>) {
        let kernels = &checks.module.grid.kernels;
        let a = checks.module.multiplicity();
        let stride = self.stride;
        let (fft, basis) = checks.module.fft().expect("the solve was made from it");
        let rectangle = fft.sums(
            &basis[0],
            self.offsets.len(),
            word,
            (&mut scratch.cells, &mut scratch.temporary),
        );
        if !self.given_counts.is_empty() {
            self.fill_rectangle(kernels, a, rectangle, &mut scratch.series);
        }
        let sums = scratch.polynomials.get(a * stride);
        let symbols = scratch.fibres.get(a * stride);
        kernels.multiply(
            Target::new(sums, stride, a, self.offsets.len()),
            Left::by_columns(rectangle, a),
            Right::new(&self.to_fibres, &self.offsets),
        );
        for (row, dual_basis) in symbols.chunks_mut(stride).zip(self.dual_basis.chunks(a * stride))
        {
            kernels.column_dots(row, sums, dual_basis, stride);
        }
        kernels.export(symbols);
        self.runs.gather(kernels.interleave(symbols, a, sums), word);
    }

    /// Gives every class one syndrome for each fibre with parity. `rectangle` has the FFT's sums,
    /// with a row of `a` sums for each k. The rows from k = `whole` on are replaced by the
    /// syndromes of the h·x^(k−F)·n_j: the ▲ where those are checks, and the missing syndromes
    /// where they are not.
    fn fill_rectangle(
        &self,
        kernels: &Kernels<E>,
        a: usize,
        rectangle: &mut [E],
        area: &mut Area<E>,
    ) {
        const ROOM: usize = MOST_SCATTERED + 64;
        let rows = self.given_counts.len();
        let given_count = self.completion_offsets.len();
        let (given, rest) = area.get(4 * ROOM).split_at_mut(ROOM);
        let (missing, multiples) = rest.split_at_mut(ROOM);
        kernels.multiply(
            Target::new(multiples, a, rows, a),
            Left::by_columns(&self.to_multiples[self.whole..], self.stride),
            Right::new(rectangle, &self.sum_offsets),
        );
        let mut done = 0;
        for (row, &count) in multiples.chunks(a).zip(&self.given_counts) {
            given[done..done + count].copy_from_slice(&row[..count]);
            done += count;
        }
        kernels.multiply(
            Target::new(missing, 0, 1, rows * a - given_count),
            Left::by_rows(given, 0),
            Right::new(&self.completion, &self.completion_offsets),
        );
        let rectangle = &mut rectangle[self.whole * a..][..rows * a];
        let mut missing = &*missing;
        rectangle.copy_from_slice(&multiples[..rows * a]);
        for (row, &count) in rectangle.chunks_mut(a).zip(&self.given_counts) {
            let (found, rest) = missing.split_at(a - count);
            row[count..].copy_from_slice(found);
            missing = rest;
        }
    }
}

/// Finds the matrix that gives the syndromes of the `wanted` functions from those of the `given`
/// functions, for words that are 0 outside `points`. There must be as many points as given
/// functions. Returns the matrix, which has a row for each given function, and its stride.
fn solve_for<E: Element, F: Copy, P: Copy>(
    kernels: &Kernels<E>,
    given: &[F],
    wanted: &[F],
    points: &[P],
    value: impl Fn(F, P) -> E,
) -> (Buffer<E>, usize) {
    let (left, right) = (kernels.padded(given.len()), kernels.padded(wanted.len()));
    let mut rows = Buffer::new(points.len() * (left + right));
    for (&point, row) in points.iter().zip(rows.chunks_mut((left + right).max(1))) {
        let entries = (0..).zip(given).chain((left..).zip(wanted));
        entries.for_each(|(column, &function)| row[column] = value(function, point));
    }
    let rank = linear::reduce_rows(kernels, &mut rows, left + right, given.len()).len();
    assert_eq!(rank, given.len(), "the parity positions are independent");
    let mut solution = Buffer::new(rank * right);
    for row in 0..rank {
        solution[row * right..][..right]
            .copy_from_slice(&rows[row * (left + right) + left..][..right]);
    }
    (solution, right)
}

fn padded_rows<E: Element>(matrix: &[E], len: usize, stride: usize) -> Buffer<E> {
    let mut padded = Buffer::new(matrix.len() / len * stride);
    for (target, row) in padded.chunks_mut(stride).zip(matrix.chunks(len)) {
        target[..len].copy_from_slice(row);
    }
    padded
}
