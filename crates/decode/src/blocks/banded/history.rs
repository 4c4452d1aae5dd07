//! What the banded elimination has done to its rows, so that it can be done to other columns.
//!
//! For each group, with U the earlier pivot rows that it met and B the rows that it started from:
//!
//! ```text
//!   new pivot rows = combination · (B + multiples · U)
//! ```

use alloc::vec::Vec;
use core::ops::Range;

use agcodes_gf::kernels::{BLOCK, Buffer, Element, Kernels, Left, Right, Target};

use crate::blocks::odd_stride;

#[derive(Clone, Copy)]
pub struct Row {
    pub class: usize,
    pub degree: usize,
    /// The slot of the row that it starts from, and that row's pivot. Without one, it starts
    /// from its class's basis function; with one, from x times that row.
    pub source: usize,
    source_pivot: Option<usize>,
    /// Its own pivot's column, and then the slot where it is stored.
    pub pivot: Option<usize>,
    pub slot: usize,
}

impl Row {
    pub fn first(class: usize, degree: usize) -> Self {
        Self { class, degree, source: class, source_pivot: None, pivot: None, slot: 0 }
    }

    pub fn times_x(&self, a: usize) -> Self {
        Self {
            source: self.slot,
            source_pivot: self.pivot,
            ..Self::first(self.class, self.degree + a)
        }
    }

    pub fn is_first(&self) -> bool {
        self.source_pivot.is_none()
    }

    /// By how many degrees it is above the row that it starts from.
    pub fn shift(&self, a: usize) -> usize {
        if self.is_first() { 0 } else { a }
    }

    /// The number of columns in which it starts as 0.
    pub fn zeros(&self, a: usize) -> usize {
        self.source_pivot.map_or(0, |column| column.saturating_sub(a))
    }
}

pub struct Group<'a, E> {
    pub rows: &'a [Row],
    /// The slots of the earlier pivot rows that it met.
    pub slots: &'a [u32],
    /// A column of `height` for each of those, of which the group's rows are the first.
    pub multiples: &'a [E],
    pub height: usize,
    /// A lower triangular square.
    pub combination: &'a [[E; BLOCK]],
}

/// Where a group's parts end in the history's lists.
#[derive(Clone, Copy, Default)]
struct Ends {
    rows: usize,
    slots: usize,
    multiples: usize,
    /// Not an end: the length of a column of multiples.
    height: usize,
}

#[derive(Clone)]
pub struct History<E> {
    ends: Vec<Ends>,
    rows: Vec<Row>,
    slots: Vec<u32>,
    multiples: Vec<E>,
    combinations: Vec<[E; BLOCK]>,
    open_height: usize,
}

impl<E: Element> History<E> {
    /// It never grows past this many rows and multiples, so that no word allocates.
    pub fn with_capacity(rows: usize, multiples: usize) -> Self {
        Self {
            ends: Vec::with_capacity(rows),
            rows: Vec::with_capacity(rows),
            slots: Vec::with_capacity(multiples / 2),
            multiples: Vec::with_capacity(multiples),
            combinations: Vec::with_capacity(rows),
            open_height: 0,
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

    pub fn last_row(&self) -> &Row {
        &self.rows[self.rows.len() - 1]
    }

    fn start_of(&self, group: usize) -> Ends {
        group.checked_sub(1).map_or(Ends::default(), |before| self.ends[before])
    }

    /// Makes room for the next group's multiples, in place of any attempt that was not pushed.
    /// False if there is none.
    pub fn open_group(&mut self, slots: &[u32], height: usize) -> bool {
        let start = self.start_of(self.len());
        let multiples = start.multiples + slots.len() * height;
        if start.slots + slots.len() > self.slots.capacity()
            || multiples > self.multiples.capacity()
        {
            return false;
        }
        self.slots.truncate(start.slots);
        self.slots.extend_from_slice(slots);
        self.multiples.resize(multiples, E::ZERO);
        self.open_height = height;
        true
    }

    /// The open group's multiples.
    pub fn multiples_mut(&mut self) -> &mut [E] {
        let start = self.start_of(self.len()).multiples;
        &mut self.multiples[start..]
    }

    /// Completes the open group.
    pub fn push(&mut self, rows: &[Row], combination: &[[E; BLOCK]]) {
        self.rows.extend_from_slice(rows);
        self.combinations.extend_from_slice(&combination[..rows.len()]);
        self.ends.push(Ends {
            rows: self.rows.len(),
            slots: self.slots.len(),
            multiples: self.multiples.len(),
            height: self.open_height,
        });
    }

    pub fn group(&self, index: usize) -> Group<'_, E> {
        let (start, end) = (self.start_of(index), self.ends[index]);
        Group {
            rows: &self.rows[start.rows..end.rows],
            slots: &self.slots[start.slots..end.slots],
            multiples: &self.multiples[start.multiples..end.multiples],
            height: end.height,
            combination: &self.combinations[start.rows..end.rows],
        }
    }

    /// Becomes a copy of these groups of another history.
    pub fn copy_groups(&mut self, other: &Self, groups: Range<usize>) {
        self.clear();
        self.slots.clear();
        self.multiples.clear();
        for group in groups.map(|index| other.group(index)) {
            self.slots.extend_from_slice(group.slots);
            self.multiples.extend_from_slice(group.multiples);
            self.open_height = group.height;
            self.push(group.rows, group.combination);
        }
    }
}

/// Some columns of the rows, each row in a *slot*, and of the group in work.
///
/// The first a slots are for the basis functions. Pivot rows take the others in turn, and
/// overwrite the oldest.
pub struct Pool<E> {
    slots: usize,
    /// The first column.
    origin: usize,
    stride: usize,
    rows: Buffer<E>,
    work: Buffer<E>,
    offsets: Vec<u32>,
}

impl<E: Element> Pool<E> {
    pub fn new(slots: usize, columns: Range<usize>) -> Self {
        // Whole vectors, shifted by a, may reach a vector past the last column.
        let stride = odd_stride(columns.len() + 64);
        Self {
            slots,
            origin: columns.start,
            stride,
            rows: Buffer::new(slots * stride),
            work: Buffer::new(BLOCK * stride),
            offsets: Vec::with_capacity(slots),
        }
    }

    pub fn slots(&self) -> usize {
        self.slots
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    pub fn row(&self, slot: usize) -> &[E] {
        &self.rows[slot * self.stride..][..self.stride]
    }

    pub fn row_mut(&mut self, slot: usize) -> &mut [E] {
        &mut self.rows[slot * self.stride..][..self.stride]
    }

    /// The slots and the group in work.
    pub fn split(&mut self) -> (&mut [E], &mut [E]) {
        (&mut self.rows, &mut self.work)
    }

    /// Takes some columns of one slot from another pool.
    pub fn copy_from(&mut self, other: &Self, slot: usize, columns: Range<usize>) {
        let (source, start) =
            (&other.row(slot)[columns.start - other.origin..], columns.start - self.origin);
        self.row_mut(slot)[start..][..columns.len()].copy_from_slice(&source[..columns.len()]);
    }

    /// Puts the entries that these rows start with to work.
    pub fn load(&mut self, rows: &[Row], a: usize, columns: Range<usize>) {
        let (start, end) = (columns.start - self.origin, columns.end - self.origin);
        for (row, target) in rows.iter().zip(self.work.chunks_mut(self.stride)) {
            // A pivot row is stored only from its pivot on.
            let first = row.zeros(a).clamp(columns.start, columns.end) - self.origin;
            let source = &self.rows[row.source * self.stride + row.shift(a)..];
            target[start..first].fill(E::ZERO);
            target[first..end].copy_from_slice(&source[first..end]);
        }
    }

    /// Does to these columns what the group has done to others. They start on a whole vector.
    pub fn repeat(
        &mut self,
        kernels: &Kernels<E>,
        group: &Group<E>,
        a: usize,
        columns: Range<usize>,
    ) {
        self.load(group.rows, a, columns.start..kernels.padded(columns.end));
        self.add_multiples(kernels, group, columns.clone());
        self.store(kernels, group, columns);
    }

    /// Adds a group's multiples of earlier pivot rows to the work.
    pub fn add_multiples(&mut self, kernels: &Kernels<E>, group: &Group<E>, columns: Range<usize>) {
        let start = columns.start - self.origin;
        self.offsets.clear();
        self.offsets.extend(group.slots.iter().map(|&slot| slot * self.stride as u32));
        kernels.multiply_add(
            Target::new(&mut self.work[start..], self.stride, group.rows.len(), columns.len()),
            Left::by_columns(group.multiples, group.height),
            Right::new(&self.rows[start..], &self.offsets),
        );
    }

    /// Stores a group's combination of the work in its rows' slots.
    pub fn store(&mut self, kernels: &Kernels<E>, group: &Group<E>, columns: Range<usize>) {
        let (start, count) = (columns.start - self.origin, group.rows.len());
        let (slots, in_work) = self.group_offsets(group);
        kernels.multiply(
            Target::at(&mut self.rows[start..], &slots[..count], columns.len()),
            Left::by_rows(group.combination.as_flattened(), BLOCK),
            Right::new(&self.work[start..], &in_work[..count]),
        );
    }

    /// The transpose of [`store`](Self::store), on the first `len` columns, which it leaves 0.
    pub fn take_back(&mut self, kernels: &Kernels<E>, group: &Group<E>, len: usize) {
        let (count, (slots, _)) = (group.rows.len(), self.group_offsets(group));
        kernels.multiply(
            Target::new(&mut self.work, self.stride, count, len),
            Left::by_columns(group.combination.as_flattened(), BLOCK),
            Right::new(&self.rows, &slots[..count]),
        );
        group.rows.iter().for_each(|row| self.row_mut(row.slot)[..len].fill(E::ZERO));
    }

    /// The transpose of [`add_multiples`](Self::add_multiples), on the first `len` columns.
    pub fn spread_multiples(&mut self, kernels: &Kernels<E>, group: &Group<E>, len: usize) {
        let (_, in_work) = self.group_offsets(group);
        self.offsets.clear();
        self.offsets.extend(group.slots.iter().map(|&slot| slot * self.stride as u32));
        kernels.multiply_add(
            Target::at(&mut self.rows, &self.offsets, len),
            Left::by_rows(group.multiples, group.height),
            Right::new(&self.work, &in_work[..group.rows.len()]),
        );
    }

    /// Where a group's rows are stored, and where they are in the work.
    fn group_offsets(&self, group: &Group<E>) -> ([u32; BLOCK], [u32; BLOCK]) {
        let mut slots = [0; BLOCK];
        for (offset, row) in slots.iter_mut().zip(group.rows) {
            *offset = (row.slot * self.stride) as u32;
        }
        (slots, core::array::from_fn(|index| (index * self.stride) as u32))
    }
}
