//! Parity on a few whole fibres, by an FFT and small fixed matrices.
//!
//! The FFT's own basis in y serves for the n_j here, so that its sums need no conversion.
//! Say the parity lies on Φ fibres. If every n_j had Φ checks, the solve would fall apart: the
//! inverse Vandermonde matrix would turn each class's syndromes into its sums Σ e·n_j over each
//! fibre, and the fibre's dual basis would turn those into symbols. But the checks are a staircase:
//!
//! ```text
//!               ←──── Φ ────→
//!   n_0         ■ ■ ■ ▲ ▲ ▲ ▲        ■ x^k·n_j, for k below F
//!   n_1         ■ ■ ■ ▲ ▲ ▲ ·        ▲ h·x^(k−F)·n_j
//!   n_2         ■ ■ ■ ▲ ▲ · ·        · missing
//!   n_3         ■ ■ ■ · · · ·
//!               ← F →
//! ```
//!
//! F of the fibres are all parity; let h(x) vanish on those. Its multiples see only the few parity
//! symbols on the other fibres, and the ▲ are as many as these. So one matrix of that size gives
//! the missing syndromes from the ▲, and then the square is full.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use agcodes_gf::kernels::{Buffer, Element, Kernels, Left, Right, Target, row_offsets};

use crate::{
    Scratch,
    curve::{Span, full_fibres::with_roots, transform::FFT_BLOCK},
};

/// With more symbols than this outside the whole fibres, their matrix costs too much to make.
const MOST_SCATTERED: usize = 256;

pub(super) struct ByFibres<E> {
    /// The length of a row with an entry for each fibre.
    stride: usize,
    offsets: Vec<u32>,
    /// From the FFT's sums to the syndromes of the basis above, and from there to the sums over fibres.
    to_multiples: Buffer<E>,
    to_sums: Buffer<E>,
    /// Where the ▲ and the missing syndromes are in the square, and the matrix between them.
    given: Vec<Range<usize>>,
    missing: Vec<Range<usize>>,
    missing_count: usize,
    completion: Buffer<E>,
    completion_offsets: Vec<u32>,
    /// For each slot, a row of z_j for each class.
    dual_basis: Buffer<E>,
    /// Each parity symbol's position, and its place among the slots' rows.
    places: Vec<(u32, u32)>,
}

impl<E: Element> ByFibres<E> {
    pub fn new(checks: &Span<E>, positions: &[usize]) -> Option<Self> {
        let (module, grid, a) = (&checks.module, &*checks.module.grid, checks.module.rank());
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
        if !(checks.staircase.levels()..=FFT_BLOCK).contains(&size)
            || !lengths.iter().rev().is_sorted()
            || scattered.len().max(a * size - positions.len()) > MOST_SCATTERED
            || fibres.iter().any(|&fibre| grid.sizes[fibre] < a)
        {
            return None;
        }

        let stride = kernels.padded(size);
        let whole = fibres.iter().filter(|&&fibre| counts[fibre] == a);
        let h = with_roots(kernels, &whole.map(|&fibre| grid.xs[fibre].get()).collect::<Vec<_>>());
        let whole = h.len() - 1;
        let mut polynomials = Buffer::new(size * stride);
        for k in 0..size {
            let terms = if k < whole { &h[..1] } else { &h[..] };
            for (drop, &coefficient) in terms.iter().enumerate() {
                polynomials[(k - drop) * stride + k] = coefficient;
            }
        }
        // A row for each fibre, with the values there of the basis polynomials.
        let (offsets, mut values) = (row_offsets(size, stride), Buffer::new(size * stride));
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
        let inverse = kernels.invert(size, |fibre, k| values[fibre * stride + k])?;
        let cells = fft.novel_cells(module, sequence);
        let basis = |class: usize, cell: usize| cells[class * grid.cells() + cell];

        let square = (0..a).flat_map(|class| (whole..size).map(move |k| (class, k)));
        let (given, missing): (Vec<_>, Vec<_>) = square.partition(|&(class, k)| k < lengths[class]);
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
            let inverse =
                kernels.invert(a, |class, slot| basis(class, slot * grid.stride + fibre))?;
            for (row, entry) in inverse.into_iter().enumerate() {
                dual_basis[row * stride + column] = entry;
            }
        }
        let rows = (0..).step_by(stride).zip(&lengths);
        let place = |&position: &usize| {
            (
                position as u32,
                (grid.cell(position) / grid.stride * stride + column_of(position)) as u32,
            )
        };
        Some(Self {
            to_sums: padded_rows(&inverse, size, stride),
            completion_offsets: row_offsets(given.len(), completion_stride),
            given: rows.clone().map(|(row, len)| row + whole..row + len).collect(),
            missing: rows.map(|(row, len)| row + len..row + size).collect(),
            missing_count: missing.len(),
            places: positions.iter().map(place).collect(),
            stride,
            offsets,
            to_multiples,
            completion,
            dual_basis,
        })
    }

    /// Fills the parity positions of a word that is 0 there.
    pub fn complete(&self, checks: &Span<E>, word: &mut [E], scratch: &mut Scratch<E>) {
        let (kernels, a, stride) = (&checks.module.grid.kernels, checks.module.rank(), self.stride);
        let (fft, basis) = checks.module.fft().expect("the solve was made from it");
        let sums =
            fft.sums(&basis[0], self.offsets.len(), word, (&mut scratch.cells, &mut scratch.spare));
        let (square, by_fibre) =
            (scratch.polynomials.get(a * stride), scratch.fibres.get(a * stride));
        kernels.multiply(
            Target::new(square, stride, a, stride),
            Left::by_columns(sums, a),
            Right::new(&self.to_multiples, &self.offsets),
        );

        let (given, missing) = scratch.series.get(2 * MOST_SCATTERED).split_at_mut(MOST_SCATTERED);
        let mut count = 0;
        for run in &self.given {
            given[count..count + run.len()].copy_from_slice(&square[run.clone()]);
            count += run.len();
        }
        kernels.multiply(
            Target::new(missing, 0, 1, self.missing_count),
            Left::by_rows(given, 0),
            Right::new(&self.completion, &self.completion_offsets),
        );
        count = 0;
        for run in &self.missing {
            square[run.clone()].copy_from_slice(&missing[count..count + run.len()]);
            count += run.len();
        }

        kernels.multiply(
            Target::new(by_fibre, stride, a, stride),
            Left::by_rows(square, stride),
            Right::new(&self.to_sums, &self.offsets),
        );
        for (row, dual_basis) in square.chunks_mut(stride).zip(self.dual_basis.chunks(a * stride)) {
            kernels.column_dots(row, by_fibre, dual_basis, stride);
        }
        for &(position, place) in &self.places {
            word[position as usize] = square[place as usize];
        }
    }
}

/// The matrix that gives some functions' syndromes from those of others, for words on as many
/// points as there are of the `given` ones. It has a row for each of those, and returns its stride.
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
    let rank = kernels.reduce_rows(&mut rows, left + right, given.len()).len();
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
