//! The caller's work buffer, cut into arrays, and indexing that cannot panic.
//!
//! Where Rust's indexing would panic, these read 0 or an empty slice, and write nothing. That
//! leaves the compiler no panic to emit.

use core::ops::Range;

pub fn entry<T: Copy + Default>(items: &[T], index: usize) -> T {
    items.get(index).copied().unwrap_or_default()
}

pub fn set_entry<T>(items: &mut [T], index: usize, value: T) {
    if let Some(item) = items.get_mut(index) {
        *item = value;
    }
}

pub fn part<T>(items: &[T], range: Range<usize>) -> &[T] {
    items.get(range).unwrap_or_default()
}

pub fn part_mut<T>(items: &mut [T], range: Range<usize>) -> &mut [T] {
    items.get_mut(range).unwrap_or_default()
}

pub fn tail<T>(items: &[T], from: usize) -> &[T] {
    items.get(from..).unwrap_or_default()
}

pub fn tail_mut<T>(items: &mut [T], from: usize) -> &mut [T] {
    items.get_mut(from..).unwrap_or_default()
}

/// Copies as many bytes as both have.
pub fn copy(target: &mut [u8], source: &[u8]) {
    target.iter_mut().zip(source).for_each(|(target, &source)| *target = source);
}

/// What is left of the work buffer.
pub struct Space<'a>(pub &'a mut [u8]);

impl<'a> Space<'a> {
    /// The next bytes, set to 0.
    pub(crate) fn bytes(&mut self, len: usize) -> &'a mut [u8] {
        let all = core::mem::take(&mut self.0);
        let (taken, rest) = all.split_at_mut_checked(len).unwrap_or_default();
        self.0 = rest;
        taken.fill(0);
        taken
    }

    /// The next bytes as a table of zeros.
    pub fn rows(&mut self, count: usize, len: usize) -> Rows<'a> {
        Rows { bytes: self.bytes(count * len), len }
    }

    /// Each takes two bytes.
    pub(crate) fn numbers(&mut self, count: usize) -> Numbers<'a> {
        Numbers(self.bytes(2 * count).as_chunks_mut().0)
    }
}

/// A table of symbols.
pub struct Rows<'a> {
    bytes: &'a mut [u8],
    len: usize,
}

impl Rows<'_> {
    pub(crate) fn row(&self, index: usize) -> &[u8] {
        part(self.bytes, index * self.len..(index + 1) * self.len)
    }

    /// One row, to write to.
    pub fn row_mut(&mut self, index: usize) -> &mut [u8] {
        part_mut(self.bytes, index * self.len..(index + 1) * self.len)
    }

    pub(crate) fn copy_from(&mut self, other: &Rows) {
        copy(self.bytes, other.bytes);
    }
}

/// Numbers below 65,536, in a buffer of any alignment.
pub struct Numbers<'a>(&'a mut [[u8; 2]]);

impl Numbers<'_> {
    pub fn get(&self, index: usize) -> usize {
        u16::from_ne_bytes(entry(self.0, index)).into()
    }

    pub fn set(&mut self, index: usize, number: usize) {
        set_entry(self.0, index, (number as u16).to_ne_bytes());
    }

    pub fn copy_from(&mut self, numbers: &[u16]) {
        self.0.iter_mut().zip(numbers).for_each(|(own, number)| *own = number.to_ne_bytes());
    }
}
