//! A packet in the caller's two buffers.

/// The data and the parity of a packet. An *offset* counts bytes from the start of the data on
/// through the parity.
pub(crate) struct Packet<'a> {
    pub data: &'a mut [u8],
    /// All that follows the data, which starts with the checksum if there is one.
    pub parity: &'a mut [u8],
}

impl Packet<'_> {
    pub fn len(&self) -> usize {
        self.data.len() + self.parity.len()
    }

    /// Inverts the bits of `mask` in the byte at `offset`. Doing that twice restores the byte.
    #[inline]
    pub fn flip(&mut self, (offset, mask): (usize, u8)) {
        match offset.checked_sub(self.data.len()) {
            None => self.data[offset] ^= mask,
            Some(offset) => self.parity[offset] ^= mask,
        }
    }
}
