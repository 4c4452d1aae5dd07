//! The elimination of a symmetric syndrome matrix: block L·D·Lᵀ on its upper left square.
//!
//! Rows and columns are both numbered by the ring's functions, without the gaps. Let S_g be block g
//! of the rows, W_g that block once the earlier blocks have been cleared from it, and D_g the
//! square of W_g on the diagonal. By symmetry, the entries that block k has to clear from block g
//! are the transpose of W_k's own entries in g's columns. So the multiples can be read off W_k:
//!
//! ```text
//!   W_g = S_g + Σ_(k<g) W_k[g's columns]ᵀ · V_k        `reduced`
//!   V_g = −D_g⁻¹ · W_g                                 `scaled`
//!
//!          panel 0   panel 1
//!        ┌────┬────┬─────────┐
//!   W_0  │ D_0│    ┊         │      Only the part from the diagonal on is kept.
//!        └────┼────┼─────────┤      Columns come in panels, each computed when the
//!   W_1       │ D_1┊         │      diagonal reaches it, so light damage costs little.
//!             └────┼────┬────┤
//!   W_2            │ D_2│    │
//!                  └────┴────┘
//! ```
//!
//! Every D_g is invertible, so the rank is the number of rows in the blocks. If the next square is
//! singular, the block is *closed* early, at the last row up to which its square is invertible, and
//! the remaining rows open the next block. A row that stays dependent gives the locator: a vector f
//! with V_g·f = 0 for every g.
//!
//! A two-point code's matrix is symmetric except for δ *extra* columns, which are carried along at
//! the right. Each row then has δ fewer known entries in the symmetric part. So for a word near the
//! radius, the last δ rows find their pivots in the extra columns, by plain elimination.
//!
//! Column c of W and V is stored at the *padded index* c + `padding`. Parameters called `indices`
//! are ranges of padded indices.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use agcodes_gf::kernels::{
    BLOCK, Buffer, Clear, Dot, Element, Left, Reduction, Right, Selection, Square, Target,
    row_offsets,
};

use super::odd_stride;
use crate::{
    plan::{Plan, Symmetry},
    syndrome_sequences::SyndromeSequences,
};

/// A dependent row is accepted as the locator once it is 0 in this many columns that could have
/// held its pivot. It is accepted with fewer if no rows before it can close a block, or if it comes
/// after all blocks.
const CONFIRMING_COLUMNS: usize = 3;
/// A [`Selection`] cannot choose a column below 64. So this is added to the index of every column,
/// and subtracted from the offset of every row.
const HEADROOM: usize = 64;

/// The result of the elimination: the locator of lowest degree. If the limit on rows came before
/// any dependent row, it is a combination of the rows up to the next one, and nothing has tested
/// it.
pub struct Lowest<'a, E> {
    /// The locator's coefficients by degree.
    pub locator: &'a [E],
    /// The number of independent rows before the locator's.
    pub rank: usize,
    /// Whether the locator's row is known to be 0 in the pivot columns of all rows before it.
    pub covers_all_pivots: bool,
}

/// A finished block of rows.
struct DiagonalBlock<E> {
    rows: Range<usize>,
    /// −D⁻¹ for the block's square D on the diagonal. Like D, it is symmetric.
    inverse: [[E; BLOCK]; BLOCK],
}

/// Work space for the symmetric elimination.
pub struct Symmetric<E> {
    /// The degree of the ring's function for each row, and for the symmetric column with the same
    /// number. Every row but the last may get a pivot.
    degrees: Vec<usize>,
    /// The most rows that go into blocks. Later rows look for their pivots in the extra columns.
    block_rows: usize,
    /// For each row, its offset in the table of syndrome sequences, minus [`HEADROOM`].
    sequence_offsets: Vec<u32>,
    /// For each column, what to add to a row's offset to find its entry in that column. The extra
    /// columns come last.
    in_sequence: Vec<usize>,
    /// `in_sequence` in the form that the kernels use to gather those columns.
    selection: Selection,
    /// The number of unused indices before column 0, chosen so that the last panel is full.
    padding: usize,
    /// The number of columns in a panel.
    panel: usize,
    /// The number of columns that a matrix product handles at a time. A new block is computed from
    /// the last multiple of this at or before its diagonal.
    step: usize,
    stride: usize,
    /// The offset of each row in `reduced` and in `scaled`.
    offsets: Vec<u32>,
    /// The rows of W: each block of the syndrome matrix's rows, with all earlier blocks cleared
    /// from it.
    reduced: Buffer<E>,
    /// The rows of V: each block of `reduced` times −D⁻¹, where D is its square on the diagonal.
    scaled: Buffer<E>,
    blocks: Vec<DiagonalBlock<E>>,
    /// All finished blocks have been computed for the columns whose index, with `padding` added, is
    /// below this. It is the end of a panel.
    end: usize,
    square: Square<E>,
    /// The rows after the blocks. Each holds its entries in the extra columns, and then the
    /// combination of those rows that it has become.
    last_rows: Buffer<E>,
    /// For each of `last_rows`, the extra column that holds its pivot.
    last_pivots: Vec<usize>,
    /// The locator's coefficients, one for each row, starting at the index `padding`.
    solution: Buffer<E>,
    /// The locator's coefficients, by degree.
    locator: Vec<E>,
}

impl<E: Element> Symmetric<E> {
    /// Makes work space for a rank of at most `most_rows`, or less if too few entries are known.
    pub fn new(
        plan: &Plan<E>,
        symmetry: &Symmetry<E>,
        sequences: &SyndromeSequences<E>,
        most_rows: usize,
    ) -> Self {
        // Counts the symmetric columns and the extra columns in which the row of `degree` is known.
        let known_columns = |degree: usize| {
            let end = plan.known.saturating_sub(degree);
            let symmetric: usize =
                plan.ring.lengths_below(end.saturating_sub(symmetry.lowest)).sum();
            (symmetric, symmetry.extra_columns.partition_point(|&column| column < end))
        };
        // A row can give the locator only if it is known in as many columns as there are rows
        // before it.
        let fits = |&(row, degree): &(usize, usize)| {
            let (symmetric, extra) = known_columns(degree);
            row <= most_rows.min(symmetric + extra)
        };
        let rows = (0..).filter(|&degree| plan.ring.has(degree)).enumerate();
        let degrees: Vec<usize> = rows.take_while(fits).map(|(_, degree)| degree).collect();
        let columns = degrees.len();
        let block_rows = known_columns(degrees[columns - 1]).0.min(columns - 1);
        let extra = columns - 1 - block_rows;
        let in_sequence = degrees.iter().map(|degree| sequences.symmetric_offset() + degree);
        let in_sequence = in_sequence.chain(symmetry.extra_columns[..extra].iter().copied());
        let in_sequence: Vec<usize> = in_sequence.map(|column| column + HEADROOM).collect();

        let panel = (2 * plan.kernels.width()).clamp(16, 64);
        let padding = (columns + extra).next_multiple_of(panel) - (columns + extra);
        let last_stride = plan.kernels.padded(2 * extra + 1);
        let sequence_offset = |degree: usize| (sequences.row_offset(degree) - HEADROOM) as u32;
        let stride = odd_stride(padding + columns + extra + 64);
        Self {
            sequence_offsets: (0..columns + BLOCK)
                .map(|row| sequence_offset(degrees[row.min(columns - 1)]))
                .collect(),
            selection: plan.kernels.selection(padding, &in_sequence),
            in_sequence,
            offsets: row_offsets(columns, stride),
            reduced: Buffer::new((columns + BLOCK) * stride),
            scaled: Buffer::new(columns * stride),
            blocks: Vec::with_capacity(columns),
            end: 0,
            square: Square::default(),
            solution: Buffer::new(stride),
            locator: vec![E::ZERO; degrees[columns - 1] + 1],
            last_rows: Buffer::new((extra + 1) * last_stride),
            last_pivots: Vec::with_capacity(extra),
            block_rows,
            degrees,
            padding,
            panel,
            step: plan.kernels.product_step(),
            stride,
        }
    }

    /// The highest rank that the elimination can reach.
    pub fn most_rows(&self) -> usize {
        self.degrees.len() - 1
    }

    /// Reduces the rows up to the first dependent one, and returns its function as the locator. If
    /// the first [`most_rows`](Self::most_rows) rows are independent, it returns the next function
    /// that is consistent with all of them, which nothing has tested.
    pub fn eliminate(
        &mut self,
        plan: &Plan<E>,
        sequences: &mut SyndromeSequences<E>,
    ) -> Lowest<'_, E> {
        self.blocks.clear();
        self.end = 0;
        self.solution.fill(E::ZERO);
        let mut start = 0;
        while start < self.block_rows {
            let rows = start..self.block_rows.min(start + BLOCK);
            sequences.extend_symmetric_to(plan, self.degrees[rows.end - 1]);
            self.reach_column(plan, sequences, rows.end - 1);
            let indices = ((self.padding + start) & !(self.step - 1))..self.end;
            self.fill_rows(plan, sequences, rows.clone(), indices.clone());
            self.reduce_rows(plan, sequences, rows.clone(), indices.clone());

            let independent = self.invert_square(plan, rows.clone());
            let closed = self.closed_rows(independent);
            // The first dependent row is 0 in `zeros` columns of the square that have no pivot. If
            // they are too few to confirm it, the block closes early. That row then moves to the
            // next block, which tests it in more columns. If no row can be closed, it is accepted
            // anyway.
            let zeros = rows.len() - independent;
            if zeros >= CONFIRMING_COLUMNS || zeros > 0 && closed == 0 {
                let combination = &self.square.record[independent][..=independent];
                self.solution[self.padding + start..][..=independent].copy_from_slice(combination);
                let rank = start + independent;
                let covers_all_pivots = closed == independent;
                return Lowest {
                    locator: self.substitute_back(plan, rank),
                    rank,
                    covers_all_pivots,
                };
            }
            if closed < independent {
                let inverted = self.invert_square(plan, start..start + closed);
                debug_assert_eq!(inverted, closed, "closed rows have an invertible square");
            }
            debug_assert!(closed > 0, "each block takes a row");
            let mut block =
                DiagonalBlock { rows: start..start + closed, inverse: Default::default() };
            for row in 0..closed {
                block.inverse[usize::from(self.square.pivots[row])] = self.square.record[row];
            }
            self.blocks.push(block);
            self.scale_block(plan, self.blocks.len() - 1, indices);
            start += closed;
        }
        let rank = start + self.eliminate_last_rows(plan, sequences);
        Lowest { locator: self.substitute_back(plan, rank), rank, covers_all_pivots: true }
    }

    /// Reduces the rows after the blocks in the extra columns, and writes the combination for the
    /// first dependent one to `solution`. Returns how many of those rows come before it. The last
    /// row is always dependent, as no column is left for its pivot.
    fn eliminate_last_rows(
        &mut self,
        plan: &Plan<E>,
        sequences: &mut SyndromeSequences<E>,
    ) -> usize {
        let kernels = &plan.kernels;
        let columns = self.degrees.len();
        let first = self.block_rows;
        let extra = columns - 1 - first;
        let padded_index = self.padding + columns;
        self.reach_column(plan, sequences, columns + extra - 1);
        for start in (first..columns).step_by(BLOCK).filter(|_| extra > 0) {
            let rows = start..columns.min(start + BLOCK);
            sequences.extend_symmetric_to(plan, self.degrees[rows.end - 1]);
            let indices = (padded_index & !(self.step - 1))..self.end;
            self.fill_rows(plan, sequences, rows.clone(), indices.clone());
            self.reduce_rows(plan, sequences, rows, indices);
        }
        let stride = self.last_rows.len() / (extra + 1);
        self.last_pivots.clear();
        loop {
            let index = self.last_pivots.len();
            let (earlier, rest) = self.last_rows.split_at_mut(index * stride);
            let row = &mut rest[..stride];
            row.fill(E::ZERO);
            row[..extra].copy_from_slice(
                &self.reduced[(first + index) * self.stride + padded_index..][..extra],
            );
            row[extra + index] = E::ONE;
            for (pivot_row, &pivot) in earlier.chunks(stride).zip(&self.last_pivots) {
                kernels.axpy(row, row[pivot], pivot_row);
            }
            let Some(pivot) = row[..extra].iter().position(|&entry| entry != E::ZERO) else {
                self.solution[self.padding + first..][..=index]
                    .copy_from_slice(&row[extra..][..=index]);
                return index;
            };
            kernels.scale(row, kernels.cancelling(E::ONE, row[pivot]));
            self.last_pivots.push(pivot);
        }
    }

    /// Computes further columns of every finished block, a whole panel of columns at a time, until
    /// they include `column`.
    fn reach_column(&mut self, plan: &Plan<E>, sequences: &SyndromeSequences<E>, column: usize) {
        if self.padding + column < self.end {
            return;
        }
        let indices = self.end..(self.padding + column + 1).next_multiple_of(self.panel);
        self.fill_rows(
            plan,
            sequences,
            0..self.blocks.last().map_or(0, |block| block.rows.end),
            indices.clone(),
        );
        for block in 0..self.blocks.len() {
            self.reduce_rows(plan, sequences, self.blocks[block].rows.clone(), indices.clone());
            self.scale_block(plan, block, indices.clone());
        }
        self.end = indices.end;
    }

    /// Copies the entries of `rows`, in the columns with the padded `indices`, from the syndrome
    /// sequences to `reduced`, unless `reduce_rows` can read them in place. It copies a multiple of
    /// [`BLOCK`] rows, and so may overwrite the rows just after `rows`, which are computed later.
    fn fill_rows(
        &mut self,
        plan: &Plan<E>,
        sequences: &SyndromeSequences<E>,
        rows: Range<usize>,
        indices: Range<usize>,
    ) {
        if self.adjacent_from(&indices).is_some() {
            return;
        }
        let offsets = &self.sequence_offsets[rows.start..][..rows.len().next_multiple_of(BLOCK)];
        let target = (&mut self.reduced[rows.start * self.stride..], self.stride);
        plan.kernels.select(
            target,
            Right::new(sequences.table(), offsets),
            &self.selection,
            indices,
        );
    }

    /// Clears all earlier blocks from `rows`, in the columns with the padded `indices`, and leaves
    /// the result W in `reduced`.
    fn reduce_rows(
        &mut self,
        plan: &Plan<E>,
        sequences: &SyndromeSequences<E>,
        rows: Range<usize>,
        indices: Range<usize>,
    ) {
        let first = indices.start;
        let len = indices.len();
        let source = self.adjacent_from(&indices);
        let (earlier, target) = self.reduced.split_at_mut(rows.start * self.stride);
        let terms = rows.start.min(self.block_rows);
        let target = Target::new(&mut target[first..], self.stride, rows.len(), len);
        let left =
            Left::by_columns(earlier.get(self.padding + rows.start..).unwrap_or(&[]), self.stride);
        let right = Right::new(&self.scaled[first..], &self.offsets[..terms]);
        match source {
            Some(start) => {
                let entries = Right::new(&sequences.table()[start..], &self.sequence_offsets[rows]);
                plan.kernels.multiply_onto(target, entries, left, right);
            }
            None => plan.kernels.multiply_add(target, left, right),
        }
    }

    /// If the columns with the padded `indices` are adjacent in a row's syndrome sequence, returns
    /// where they start there. The matrix product can then read them in place, and they need not be
    /// copied first.
    fn adjacent_from(&self, indices: &Range<usize>) -> Option<usize> {
        let [first, last] = [indices.start, indices.end - 1]
            .map(|padded_index| self.in_sequence.get(padded_index.wrapping_sub(self.padding)));
        first.copied().filter(|first| last == Some(&(first + indices.len() - 1)))
    }

    /// Computes one block of `scaled` from `reduced`, as V = −D⁻¹·W, in the columns with the padded
    /// `indices`.
    fn scale_block(&mut self, plan: &Plan<E>, block: usize, indices: Range<usize>) {
        let DiagonalBlock { rows, inverse } = &self.blocks[block];
        let first = indices.start & !(plan.kernels.width() - 1);
        let len = indices.end - first;
        plan.kernels.multiply(
            Target::at(&mut self.scaled[first..], &self.offsets[rows.clone()], len),
            Left::by_columns(inverse.as_flattened(), BLOCK),
            Right::new(&self.reduced[first..], &self.offsets[rows.clone()]),
        );
    }

    /// Runs Gauss-Jordan elimination on the square that `rows` have on the diagonal. Returns the
    /// number of rows before the first dependent one.
    fn invert_square(&mut self, plan: &Plan<E>, rows: Range<usize>) -> usize {
        let corner = &self.reduced[rows.start * self.stride + self.padding + rows.start..];
        for (row, entries) in self.square.matrix.iter_mut().enumerate() {
            entries.copy_from_slice(&corner[row * self.stride..][..BLOCK]);
        }
        let how = Reduction { rows: rows.len(), columns: rows.len(), clear: Clear::All };
        plan.kernels.reduce(&mut self.square, how)
    }

    /// The largest c, up to `independent`, such that the square's first c rows have their pivots in
    /// its first c columns. The leading c × c square is then invertible, so a block can close
    /// there. In characteristic 2, pivots off the diagonal are common.
    fn closed_rows(&self, independent: usize) -> usize {
        let (mut closed, mut last_pivot) = (0, 0);
        for row in 0..independent {
            last_pivot = last_pivot.max(self.square.pivots[row].into());
            if last_pivot == row {
                closed = row + 1;
            }
        }
        closed
    }

    /// Completes the locator by back substitution through the blocks, and returns its coefficients
    /// by degree. The caller has set `solution` from the end of the last block up to the row
    /// `rank`.
    fn substitute_back(&mut self, plan: &Plan<E>, rank: usize) -> &[E] {
        let kernels = &plan.kernels;
        let end = plan.kernels.padded(self.padding + rank + 1);
        for DiagonalBlock { rows, .. } in self.blocks.iter().rev() {
            // Rounding down to a whole vector adds columns before the next block. They do no harm,
            // as the solution is still 0 there.
            let first = (self.padding + rows.end) & !(kernels.width() - 1);
            let pairs: [_; BLOCK] = core::array::from_fn(|row| Dot {
                a: (rows.start + row) * self.stride + first,
                b: first,
                len: end - first,
            });
            let entries = kernels.dots(&self.scaled, &self.solution, &pairs[..rows.len()]);
            self.solution[self.padding..][rows.clone()].copy_from_slice(&entries[..rows.len()]);
        }
        let locator = &mut self.locator[..=self.degrees[rank]];
        for (&degree, &coefficient) in
            self.degrees[..=rank].iter().zip(&self.solution[self.padding..])
        {
            locator[degree] = coefficient;
        }
        locator
    }
}
