//! A code's parameters, and the lengths of its buffers.

use core::fmt;

use crate::{
    Error,
    field::BinaryField,
    solver::{Decoder, encoder_space},
    v1::Tables,
};

/// A code over GF(2^m) with m ≤ 8, as `agcodes export` writes it. Its tables stay in flash.
///
/// A *word* has one symbol in each byte, and a *packet* is any bytes followed by their parity.
/// Every call takes a work buffer, whose contents do not matter before or after. On an error, the
/// other buffers stay as they were.
pub struct Code<'a> {
    pub(crate) field: BinaryField,
    pub(crate) tables: Tables<'a>,
}

/// Parameters and lengths.
impl<'a> Code<'a> {
    #[doc(hidden)]
    pub const fn v1(tables: Tables<'a>) -> Self {
        Self { field: BinaryField::new(tables.modulus), tables }
    }

    /// The name from which `agcodes` builds the same code.
    pub const fn name(&self) -> &'a str {
        self.tables.name
    }

    /// The length of a codeword, in symbols.
    pub const fn n(&self) -> usize {
        self.tables.n
    }

    /// The length of a message, in symbols.
    pub const fn k(&self) -> usize {
        self.tables.k
    }

    /// m, the bits in a symbol.
    pub const fn symbol_bits(&self) -> usize {
        self.field.bits
    }

    /// The number of errors that are always corrected.
    pub const fn radius(&self) -> usize {
        self.tables.max_erasures / 2
    }

    /// A word is corrected whenever 2 × errors + erasures is at most this.
    pub const fn max_erasures(&self) -> usize {
        self.tables.max_erasures
    }

    /// The bytes of a work buffer that serves every call. It may differ between releases.
    pub const fn work_len(&self) -> usize {
        Decoder::space(&self.tables)
    }

    /// The same for encoding alone, which takes far less.
    pub const fn encode_work_len(&self) -> usize {
        encoder_space(&self.tables)
    }

    pub(crate) fn check_encoder_work(&self, work: &[u8]) -> Result<(), Error> {
        Error::check_length("work buffer", work.len(), self.encode_work_len(), usize::MAX)
    }

    pub(crate) fn decoder<'w>(&'w self, work: &'w mut [u8]) -> Result<Decoder<'w>, Error> {
        Error::check_length("work buffer", work.len(), self.work_len(), usize::MAX)?;
        Ok(Decoder::new(self, work))
    }
}

impl fmt::Debug for Code<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Code({})", self.name())
    }
}

/// How much damage a word or a packet had, and how close it came to failing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Report {
    pub(crate) corrected_symbols: usize,
    pub(crate) margin: usize,
}

impl Report {
    /// The number of symbols that were wrong, erased or not.
    pub const fn corrected_symbols(&self) -> usize {
        self.corrected_symbols
    }

    /// How many more errors could have been corrected. Two erasures use up as much as one error.
    pub const fn margin(&self) -> usize {
        self.margin
    }
}
