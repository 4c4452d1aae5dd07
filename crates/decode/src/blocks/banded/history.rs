//! The record of the banded elimination's row operations, and the row buffers on which they can be
//! repeated for other columns.
//!
//! For each group, with B the sources of its rows and U the earlier pivot rows that it used:
//!
//! ```text
//!   new pivot rows = combination · (B + multiples · U)
//! ```

use alloc::{vec, vec::Vec};
use core::ops::Range;

use agcodes_gf::kernels::{BLOCK, Buffer, Element, Kernels, Left, Right, RowUpdate, Target};

use crate::blocks::odd_stride;

/// One row of the banded elimination: where it starts from, and where it is stored once reduced.
#[derive(Clone, Copy)]
pub struct BandRow {
    pub class: usize,
    pub degree: usize,
    /// The row buffer of the row that this one starts from.
    pub source: usize,
    /// The column of the source's pivot, in which case this row starts as x times the source. It is
    /// `None` for a class's first row, which starts as the class's basis function.
    source_pivot: Option<usize>,
    /// The column of this row's pivot, once one is found.
    pub pivot: Option<usize>,
    /// The row buffer in which this row is stored, if it has a pivot.
    pub buffer: usize,
}

impl BandRow {
    /// The first row of a class, whose source is the class's basis function.
    pub fn first(class: usize, degree: usize) -> Self {
        Self { class, degree, source: class, source_pivot: None, pivot: None, buffer: 0 }
    }

    /// The next row of this row's class, which starts as x times this one.
    pub fn times_x(&self, a: usize) -> Self {
        Self {
            source: self.buffer,
            source_pivot: self.pivot,
            ..Self::first(self.class, self.degree + a)
        }
    }

    pub fn is_first(&self) -> bool {
        self.source_pivot.is_none()
    }

    /// The row's degree minus that of its source: 0 for a class's first row, and otherwise a.
    pub fn shift(&self, a: usize) -> usize {
        if self.is_first() { 0 } else { a }
    }

    /// The number of leading columns in which the row is sure to be 0 before it is reduced.
    pub fn zeros(&self, a: usize) -> usize {
        self.source_pivot.map_or(0, |column| column.saturating_sub(a))
    }
}

/// The recorded row operations of one group, which is up to eight rows that were reduced together.
pub struct Group<'a, E> {
    pub rows: &'a [BandRow],
    /// The row buffers of the earlier pivot rows that the group used.
    pub buffers: &'a [u32],
    /// For each of `buffers`, the multiple of that pivot row that was added to each of the group's
    /// rows, padded to [`BLOCK`] entries.
    pub multiples: &'a [E],
    /// The lower triangular matrix that combined the group's rows with each other.
    pub combination: &'a [[E; BLOCK]],
}

/// Where one group's entries end in `History::rows` and in `History::buffers`.
#[derive(Clone, Copy, Default)]
struct GroupEnd {
    rows: usize,
    buffers: usize,
}

/// The row operations of the elimination so far, in order, for each group of rows that were reduced
/// together.
#[derive(Clone)]
pub struct History<E> {
    ends: Vec<GroupEnd>,
    rows: Vec<BandRow>,
    buffers: Vec<u32>,
    multiples: Vec<E>,
    combinations: Vec<[E; BLOCK]>,
}

impl<E: Element> History<E> {
    /// Reserves space for `rows` rows, and for `columns` uses of an earlier pivot row by a group,
    /// summed over all groups. [`open_group`](Self::open_group) refuses to exceed the latter, so
    /// that no word allocates.
    pub fn with_capacity(rows: usize, columns: usize) -> Self {
        Self {
            ends: Vec::with_capacity(rows),
            rows: Vec::with_capacity(rows),
            buffers: Vec::with_capacity(columns),
            multiples: Vec::with_capacity(BLOCK * columns),
            combinations: Vec::with_capacity(rows),
        }
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.rows.clear();
        self.combinations.clear();
    }

    /// The number of groups.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn last_row(&self) -> &BandRow {
        &self.rows[self.rows.len() - 1]
    }

    fn start_of(&self, group: usize) -> GroupEnd {
        group.checked_sub(1).map_or(GroupEnd::default(), |before| self.ends[before])
    }

    /// Opens a group that uses the pivot rows in `buffers`, and makes room for its multiples. This
    /// replaces any group that was opened and not pushed. Returns false if there is no room.
    pub fn open_group(&mut self, buffers: &[u32]) -> bool {
        self.buffers.truncate(self.start_of(self.len()).buffers);
        if buffers.len() > self.buffers.capacity() - self.buffers.len() {
            return false;
        }
        self.buffers.extend_from_slice(buffers);
        // Values left by an earlier word need no clearing, as every multiple is written before it
        // is used.
        self.multiples.resize(self.multiples.len().max(BLOCK * self.buffers.len()), E::ZERO);
        true
    }

    /// The space for the open group's multiples: `BLOCK` entries for each pivot row that it uses,
    /// one for each of its own rows. The slice may be longer than that.
    pub fn multiples_mut(&mut self) -> &mut [E] {
        let start = BLOCK * self.start_of(self.len()).buffers;
        &mut self.multiples[start..]
    }

    /// Completes the open group, by recording its `rows` and the matrix that combined them with
    /// each other.
    pub fn push(&mut self, rows: &[BandRow], combination: &[[E; BLOCK]]) {
        self.rows.extend_from_slice(rows);
        self.combinations.extend_from_slice(&combination[..rows.len()]);
        self.ends.push(GroupEnd { rows: self.rows.len(), buffers: self.buffers.len() });
    }

    pub fn group(&self, index: usize) -> Group<'_, E> {
        let start = self.start_of(index);
        let end = self.ends[index];
        Group {
            rows: &self.rows[start.rows..end.rows],
            buffers: &self.buffers[start.buffers..end.buffers],
            multiples: &self.multiples[BLOCK * start.buffers..BLOCK * end.buffers],
            combination: &self.combinations[start.rows..end.rows],
        }
    }

    /// Replaces this history by a copy of some `groups` of `other`.
    pub fn copy_groups(&mut self, other: &Self, groups: Range<usize>) {
        self.clear();
        self.buffers.clear();
        self.multiples.clear();
        for group in groups.map(|index| other.group(index)) {
            self.buffers.extend_from_slice(group.buffers);
            self.multiples.extend_from_slice(group.multiples);
            self.push(group.rows, group.combination);
        }
    }
}

/// A pool of row buffers that hold one range of columns, and the *work rows* of the group that is
/// being reduced.
///
/// The first a buffers are for the basis functions. Pivot rows take the others in turn, and
/// overwrite the oldest.
pub struct RowBuffers<E> {
    /// The number of row buffers.
    buffers: usize,
    /// The column of the matrix that is stored at index 0 of each buffer.
    origin: usize,
    stride: usize,
    rows: Buffer<E>,
    work: Buffer<E>,
    /// For each buffer, the first column that has been written. Its row is 0 before that column,
    /// whatever the buffer holds there.
    starts: Vec<usize>,
    /// Work space for the offsets of the pivot rows that a group uses.
    offsets: Vec<u32>,
}

impl<E: Element> RowBuffers<E> {
    pub fn new(buffers: usize, columns: Range<usize>) -> Self {
        // Rows are read in whole vectors and shifted by a, which may reach one vector past the last
        // column.
        let stride = odd_stride(columns.len() + 64);
        Self {
            buffers,
            origin: columns.start,
            stride,
            rows: Buffer::new(buffers * stride),
            work: Buffer::new(BLOCK * stride),
            starts: vec![0; buffers],
            offsets: Vec::with_capacity(buffers),
        }
    }

    pub fn count(&self) -> usize {
        self.buffers
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    pub fn row(&self, buffer: usize) -> &[E] {
        &self.rows[buffer * self.stride..][..self.stride]
    }

    pub fn row_mut(&mut self, buffer: usize) -> &mut [E] {
        &mut self.rows[buffer * self.stride..][..self.stride]
    }

    /// Returns all row buffers, and the work rows.
    pub fn split(&mut self) -> (&mut [E], &mut [E]) {
        (&mut self.rows, &mut self.work)
    }

    /// Copies some `columns` of one row buffer from the buffer with the same number in `other`.
    pub fn copy_from(&mut self, other: &Self, buffer: usize, columns: Range<usize>) {
        let source = &other.row(buffer)[columns.start - other.origin..];
        let start = columns.start - self.origin;
        self.row_mut(buffer)[start..][..columns.len()].copy_from_slice(&source[..columns.len()]);
    }

    /// Notes that the row in `buffer` is stored from `column` on, and is 0 before it.
    pub fn set_start(&mut self, buffer: usize, column: usize) {
        self.starts[buffer] = column;
    }

    /// Makes `buffer` readable from `column` on, by writing the leading zeros that were not stored.
    pub fn write_zeros_from(&mut self, buffer: usize, column: usize) {
        let start = self.starts[buffer];
        if column < start {
            self.row_mut(buffer)[column..start].fill(E::ZERO);
            self.starts[buffer] = column;
        }
    }

    /// Sets the work rows, in `columns`, to the rows at the offsets `sources` plus `multiples` of
    /// the rows at `offsets`.
    pub fn combine(
        &mut self,
        kernels: &Kernels<E>,
        sources: &[u32],
        (multiples, offsets): (Left<E>, &[u32]),
        columns: Range<usize>,
    ) {
        let start = columns.start - self.origin;
        let rows = &*self.rows;
        kernels.multiply_onto(
            Target::new(&mut self.work[start..], self.stride, sources.len(), columns.len()),
            Right::new(&rows[start..], sources),
            multiples,
            Right::new(&rows[start..], offsets),
        );
    }

    /// For each of `rows`, the offset at which to read the stored row that it starts from. A factor
    /// x moves the entries a columns to the left, so they are read a columns further on, except for
    /// a class's first row.
    pub fn sources(&self, rows: &[BandRow], a: usize) -> [u32; BLOCK] {
        offsets_of(rows, |row| row.source * self.stride + row.shift(a))
    }

    /// Sets the work rows, in `columns`, to the rows at the offsets `sources` plus the multiples of
    /// earlier pivot rows that `group` has recorded.
    pub fn combine_again(
        &mut self,
        kernels: &Kernels<E>,
        group: &Group<E>,
        sources: [u32; BLOCK],
        columns: Range<usize>,
    ) {
        let mut offsets = core::mem::take(&mut self.offsets);
        offsets.clear();
        offsets.extend(group.buffers.iter().map(|&buffer| buffer * self.stride as u32));
        let multiples = Left::by_columns(group.multiples, BLOCK);
        self.combine(kernels, &sources[..group.rows.len()], (multiples, &offsets), columns);
        self.offsets = offsets;
    }

    /// Repeats all row operations of `group` on further `columns` of entries, and stores the
    /// results.
    pub fn repeat(
        &mut self,
        kernels: &Kernels<E>,
        group: &Group<E>,
        a: usize,
        columns: Range<usize>,
    ) {
        self.combine_again(kernels, group, self.sources(group.rows, a), columns.clone());
        self.store(kernels, group, columns);
    }

    /// Multiplies the work rows by the group's combination, in `columns`, and stores the results in
    /// the buffers of the group's rows.
    pub fn store(&mut self, kernels: &Kernels<E>, group: &Group<E>, columns: Range<usize>) {
        let start = columns.start - self.origin;
        let count = group.rows.len();
        let (buffers, in_work) = self.group_offsets(group);
        kernels.multiply(
            Target::at(&mut self.rows[start..], &buffers[..count], columns.len()),
            Left::by_rows(group.combination.as_flattened(), BLOCK),
            Right::new(&self.work[start..], &in_work[..count]),
        );
    }

    /// Sets the first `len` columns of the work rows to the transposed combination times the
    /// group's stored rows. This is the transpose of [`store`](Self::store).
    pub fn load_transposed(&mut self, kernels: &Kernels<E>, group: &Group<E>, len: usize) {
        let count = group.rows.len();
        let (buffers, _) = self.group_offsets(group);
        kernels.multiply(
            Target::new(&mut self.work, self.stride, count, len),
            Left::by_columns(group.combination.as_flattened(), BLOCK),
            Right::new(&self.rows, &buffers[..count]),
        );
    }

    /// Adds each work row, as a polynomial in x with `len` coefficients, to the buffer of its
    /// source, which is the row that it started from. If it started as x times that row, the
    /// polynomial is multiplied by x first. Its last coefficient must be 0.
    pub fn add_to_sources(&mut self, kernels: &Kernels<E>, group: &Group<E>, len: usize) {
        let mut updates = [RowUpdate::default(); BLOCK];
        for (index, (update, row)) in updates.iter_mut().zip(group.rows).enumerate() {
            let target = (row.source * self.stride + usize::from(!row.is_first())) as u32;
            *update =
                RowUpdate { target, source: (index * self.stride) as u32, coefficient: E::ONE };
        }
        kernels.update_rows(&mut self.rows, &updates[..group.rows.len()], &self.work, len);
    }

    /// Adds the transposed multiples times the work rows to the buffers of the pivot rows that the
    /// group used, in the first `len` columns.
    pub fn spread_multiples(&mut self, kernels: &Kernels<E>, group: &Group<E>, len: usize) {
        let (_, in_work) = self.group_offsets(group);
        self.offsets.clear();
        self.offsets.extend(group.buffers.iter().map(|&buffer| buffer * self.stride as u32));
        kernels.multiply_add(
            Target::at(&mut self.rows, &self.offsets, len),
            Left::by_rows(group.multiples, BLOCK),
            Right::new(&self.work, &in_work[..group.rows.len()]),
        );
    }

    /// The offsets of a group's rows among the row buffers, and their offsets among the work rows.
    fn group_offsets(&self, group: &Group<E>) -> ([u32; BLOCK], [u32; BLOCK]) {
        let buffers = offsets_of(group.rows, |row| row.buffer * self.stride);
        (buffers, core::array::from_fn(|index| (index * self.stride) as u32))
    }
}

#[inline]
pub fn offsets_of(rows: &[BandRow], offset: impl Fn(&BandRow) -> usize) -> [u32; BLOCK] {
    let mut offsets = [0; BLOCK];
    offsets.iter_mut().zip(rows).for_each(|(target, row)| *target = offset(row) as u32);
    offsets
}
