use alloc::{vec, vec::Vec};
use core::ops::{Deref, DerefMut};

use super::Element;

const CACHE_LINE: usize = 64;

/// A zeroed slice that starts on a cache line, since split loads cost double.
#[derive(Default)]
pub struct Buffer<E> {
    storage: Vec<E>,
    start: usize,
}

impl<E: Element> Buffer<E> {
    #[inline(never)]
    pub fn new(len: usize) -> Self {
        let mut storage = vec![E::default(); len + CACHE_LINE];
        let start = storage.as_ptr().align_offset(CACHE_LINE).min(CACHE_LINE);
        storage.truncate(start + len);
        Self { storage, start }
    }
}

impl<E: Element> Clone for Buffer<E> {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl<E> Deref for Buffer<E> {
    type Target = [E];

    #[inline]
    fn deref(&self) -> &[E] {
        &self.storage[self.start..]
    }
}

impl<E> DerefMut for Buffer<E> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [E] {
        &mut self.storage[self.start..]
    }
}
