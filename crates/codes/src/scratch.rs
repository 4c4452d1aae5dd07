//! Work space that is kept from word to word.

use agcodes_gf::kernels::{Buffer, Element};

/// Work space for one thread. Each area grows to the largest size requested and never shrinks. The
/// areas are named after their main use, but other steps borrow them too.
#[derive(Default)]
pub struct Scratch<E> {
    pub(crate) cells: Area<E>,
    pub(crate) temporary: Area<E>,
    pub(crate) fibres: Area<E>,
    pub(crate) polynomials: Area<E>,
    pub(crate) syndromes: Area<E>,
    pub(crate) series: Area<E>,
}

#[derive(Default)]
pub(crate) struct Area<E>(Buffer<E>);

impl<E: Element> Area<E> {
    /// Borrows `len` elements with arbitrary contents, and allocates if the area is smaller than
    /// that.
    pub fn get(&mut self, len: usize) -> &mut [E] {
        if self.0.len() < len {
            self.0 = Buffer::new(len);
        }
        &mut self.0[..len]
    }

    pub fn zeroed(&mut self, len: usize) -> &mut [E] {
        let area = self.get(len);
        area.fill(E::ZERO);
        area
    }
}
