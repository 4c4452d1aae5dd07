//! The elimination of a symmetric syndrome matrix: block L·D·Lᵀ on its upper left square.
//!
//! Rows and columns are both numbered by the ring's functions, without the gaps. Let W_g be
//! block g of the rows once the earlier blocks have been cleared from it, and D_g its square on
//! the diagonal. By symmetry, the entries that block k has to clear from block g are the
//! transpose of W_k's own entries in g's columns. So no multiple has to be searched for:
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
//! Every D_g is invertible, so the rank is the number of rows taken. Where the next square is
//! singular, the block closes before the row at fault, which then opens the next block. A row
//! that stays dependent gives the locator: a vector f with V_g·f = 0 for every g.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use agcodes_gf::kernels::{
    BLOCK, Buffer, Clear, Element, Left, Reduction, Right, Selection, Square, Target, row_offsets,
};

use super::odd_stride;
use crate::{plan::Plan, series::Series};

/// A dependent row is believed once it is 0 in so many columns that could have held its pivot.
const CONFIRMING_COLUMNS: usize = 3;
/// Columns are counted from so far before degree 0, which a [`Selection`] needs.
const HEADROOM: usize = 64;

/// The lowest locator, if the elimination reached it.
pub struct Lowest<'a, E> {
    /// Its coefficients by degree.
    pub locator: &'a [E],
    /// The number of independent rows before it.
    pub rank: usize,
    /// Whether those rows' pivots lie in their own columns, where its row is then known to be 0.
    pub meets_all_pivots: bool,
}

struct Block<E> {
    rows: Range<usize>,
    /// −D⁻¹.
    inverse: [[E; BLOCK]; BLOCK],
}

pub struct Symmetric<E> {
    /// The degree of each row and column. Every row but the last may be taken.
    degrees: Vec<usize>,
    /// Where each row's entries start in the series, counted by the column's degree.
    series_offsets: Vec<u32>,
    /// The columns that are no gaps.
    selection: Selection,
    /// Column c is stored at c + `lead`, so that the last panel is a full one.
    lead: usize,
    panel: usize,
    stride: usize,
    offsets: Vec<u32>,
    reduced: Buffer<E>,
    scaled: Buffer<E>,
    blocks: Vec<Block<E>>,
    /// The panels that have been computed for all blocks.
    panels: usize,
    square: Square<E>,
    /// The locator, by column and by degree.
    solution: Buffer<E>,
    locator: Vec<E>,
}

impl<E: Element> Symmetric<E> {
    /// For at most `most_rows` rows, and fewer if their entries are not all known.
    pub fn new(plan: &Plan<E>, series: &Series<E>, most_rows: usize) -> Self {
        let mut degrees = vec![0];
        for degree in (1..).filter(|&degree| plan.ring.has(degree)).take(most_rows) {
            if degree + degrees[degrees.len() - 1] >= plan.known {
                break;
            }
            degrees.push(degree);
        }
        let (columns, panel) = (degrees.len(), (2 * plan.kernels.width()).clamp(16, 64));
        let lead = columns.next_multiple_of(panel) - columns;
        let series_offset = |degree: usize| (series.row_offset(degree) - HEADROOM) as u32;
        let stride = odd_stride(lead + columns + BLOCK);
        Self {
            series_offsets: (0..columns + BLOCK)
                .map(|row| series_offset(degrees[row.min(columns - 1)]))
                .collect(),
            selection: Selection::new(
                plan.kernels.width(),
                lead,
                degrees.iter().map(|degree| degree + HEADROOM),
            ),
            offsets: row_offsets(columns, stride),
            reduced: Buffer::new((columns + BLOCK) * stride),
            scaled: Buffer::new(columns * stride),
            blocks: Vec::with_capacity(columns),
            panels: 0,
            square: Square::default(),
            solution: Buffer::new(stride),
            locator: vec![E::ZERO; degrees[columns - 1] + 1],
            degrees,
            lead,
            panel,
            stride,
        }
    }

    /// The most rows that it takes.
    pub fn most_rows(&self) -> usize {
        self.degrees.len() - 1
    }

    /// Takes rows up to the first dependent one. If there is none, the locator is the function
    /// that fits all rows taken.
    pub fn eliminate(&mut self, plan: &Plan<E>, series: &mut Series<E>) -> Lowest<'_, E> {
        self.blocks.clear();
        self.panels = 0;
        self.solution.fill(E::ZERO);
        let mut start = 0;
        while start < self.most_rows() {
            let rows = start..self.most_rows().min(start + BLOCK);
            series.extend_to(plan, self.degrees[rows.end - 1]);
            self.reach_column(plan, series, rows.end - 1);
            let panels = (self.lead + start) / self.panel..self.panels;
            self.reduce_rows(plan, series, rows.clone(), panels.clone());

            let independent = self.invert_square(plan, rows.clone());
            let closed = self.closed_rows(independent);
            let zeros = rows.len() - independent;
            if zeros >= CONFIRMING_COLUMNS || zeros > 0 && closed == 0 {
                let combination = &self.square.record[independent][..=independent];
                self.solution[self.lead + start..][..=independent].copy_from_slice(combination);
                let (rank, meets_all_pivots) = (start + independent, closed == independent);
                return Lowest {
                    locator: self.substitute_back(plan, rank),
                    rank,
                    meets_all_pivots,
                };
            }
            if closed < independent {
                self.invert_square(plan, start..start + closed);
            }
            let mut block = Block { rows: start..start + closed, inverse: Default::default() };
            for row in 0..closed {
                block.inverse[usize::from(self.square.pivots[row])] = self.square.record[row];
            }
            self.blocks.push(block);
            self.scale_block(plan, self.blocks.len() - 1, panels);
            start += closed;
        }
        self.reach_column(plan, series, start);
        self.solution[self.lead + start] = E::ONE;
        Lowest { locator: self.substitute_back(plan, start), rank: start, meets_all_pivots: true }
    }

    /// Extends every block by whole panels, until they hold this column.
    fn reach_column(&mut self, plan: &Plan<E>, series: &Series<E>, column: usize) {
        let panels = self.panels..(self.lead + column) / self.panel + 1;
        if panels.is_empty() {
            return;
        }
        for block in 0..self.blocks.len() {
            self.reduce_rows(plan, series, self.blocks[block].rows.clone(), panels.clone());
            self.scale_block(plan, block, panels.clone());
        }
        self.panels = panels.end;
    }

    /// Computes W for these rows, which follow a block, in these panels.
    fn reduce_rows(
        &mut self,
        plan: &Plan<E>,
        series: &Series<E>,
        rows: Range<usize>,
        panels: Range<usize>,
    ) {
        let (first, len) = (panels.start * self.panel, panels.len() * self.panel);
        let (earlier, target) = self.reduced.split_at_mut(rows.start * self.stride);
        // A short block runs on into the rows of the next, which are filled after it.
        let entries = Right::new(series.table(), &self.series_offsets[rows.start..][..BLOCK]);
        plan.kernels.select((target, self.stride), entries, &self.selection, first..first + len);
        if rows.start > 0 {
            plan.kernels.multiply_add(
                Target::new(&mut target[first..], self.stride, rows.len(), len),
                Left::by_columns(&earlier[self.lead + rows.start..], self.stride),
                Right::new(&self.scaled[first..], &self.offsets[..rows.start]),
            );
        }
    }

    /// Computes V for a block, in these panels.
    fn scale_block(&mut self, plan: &Plan<E>, block: usize, panels: Range<usize>) {
        let Block { rows, inverse } = &self.blocks[block];
        let (first, len) = (panels.start * self.panel, panels.len() * self.panel);
        plan.kernels.multiply(
            Target::at(&mut self.scaled[first..], &self.offsets[rows.clone()], len),
            Left::by_rows(inverse.as_flattened(), BLOCK),
            Right::new(&self.reduced[first..], &self.offsets[rows.clone()]),
        );
    }

    /// Gauss-Jordan elimination on these rows' square. Returns how many come before a dependent one.
    fn invert_square(&mut self, plan: &Plan<E>, rows: Range<usize>) -> usize {
        let corner = &self.reduced[rows.start * self.stride + self.lead + rows.start..];
        for (row, entries) in self.square.matrix.iter_mut().enumerate() {
            entries.copy_from_slice(&corner[row * self.stride..][..BLOCK]);
        }
        let how = Reduction { rows: rows.len(), columns: rows.len(), clear: Clear::All };
        plan.kernels.reduce(&mut self.square, how)
    }

    /// The most leading rows whose pivots all lie in their own columns, so that their square is
    /// invertible. In characteristic 2 a pivot off the diagonal is nothing rare.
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

    /// Completes the solution, whose entries past the last block are set and end at `rank`.
    fn substitute_back(&mut self, plan: &Plan<E>, rank: usize) -> &[E] {
        let (kernels, end) = (&plan.kernels, plan.kernels.padded(self.lead + rank + 1));
        for Block { rows, .. } in self.blocks.iter().rev() {
            // Whole vectors start before the next block, where the solution is still 0.
            let first = (self.lead + rows.end) & !(kernels.width() - 1);
            let mut entries = [E::ZERO; BLOCK];
            let scaled = Right::new(&self.scaled[first..], &self.offsets[rows.clone()]);
            kernels.dots(&mut entries[..rows.len()], scaled, &self.solution[first..end]);
            self.solution[self.lead..][rows.clone()].copy_from_slice(&entries[..rows.len()]);
        }
        let locator = &mut self.locator[..=self.degrees[rank]];
        for (&degree, &coefficient) in self.degrees[..=rank].iter().zip(&self.solution[self.lead..])
        {
            locator[degree] = coefficient;
        }
        locator
    }
}
