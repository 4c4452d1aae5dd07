//! GF(2^m) by byte shuffles.
//!
//! Multiplying by a constant is linear over GF(2), so it is the sum of one
//! 16-entry look-up for each nibble of the other factor.

use alloc::{boxed::Box, sync::Arc};
use core::array::from_fn;

use super::{
    isa::Isa,
    lanes::{
        Horner, Lanes, binary_lanes, product_or_zero, products_by_bit_planes, products_by_horner,
    },
    operations::Operations,
};
use crate::Field;

pub fn narrow<I: Isa>(isa: I, field: &Field) -> Arc<dyn Operations<u8>> {
    let tables = from_fn(|c| from_fn(|nibble| table(field, c, nibble, 0)));
    Arc::new(Narrow { isa, tables })
}

pub fn wide<I: Isa>(isa: I, field: &Field) -> Arc<dyn Operations<u16>> {
    let tables_for = |c| from_fn(|i| table(field, c, i / 2, i % 2));
    let tables = (0..256).chain((0..256).map(|high| high << 8));
    let tables = tables.map(tables_for).collect();
    Arc::new(Wide { isa, tables, horner: Horner::new(field) })
}

/// One `byte` of c times each value that the other factor's `nibble` can take.
fn table(field: &Field, c: usize, nibble: usize, byte: usize) -> [u8; 16] {
    from_fn(|value| product_or_zero(field, c, value << (4 * nibble)).to_le_bytes()[byte])
}

struct Narrow<I> {
    isa: I,
    tables: [[[u8; 16]; 2]; 256],
}

impl<I: Isa> Lanes for Narrow<I> {
    binary_lanes!(u8);
    products_by_bit_planes!(8, where_negative, add);
    type Constant = [I::Vector; 2];
    type ByConstants = Self;
    const UNROLLS: bool = true;

    fn by_constants(&self) -> &Self {
        self
    }

    #[inline(always)]
    fn constant(&self, c: u8) -> Self::Constant {
        let [low, high] = &self.tables[usize::from(c)];
        [self.isa.table(low), self.isa.table(high)]
    }

    #[inline(always)]
    fn by_constant(&self, a: I::Vector, [low, high]: Self::Constant) -> I::Vector {
        let isa = self.isa;
        let mask = self.isa.splat(0x0F);
        let low = isa.shuffle(low, isa.and(a, mask));
        isa.xor(low, isa.shuffle(high, isa.and(isa.down16(a, 4), mask)))
    }
}

struct Wide<I> {
    isa: I,
    /// For the constant's low byte, then for its high byte; the two add up.
    tables: Box<[[[u8; 16]; 8]]>,
    horner: Horner,
}

impl<I: Isa> Lanes for Wide<I> {
    binary_lanes!(u16);
    products_by_bit_planes!(16, where_negative16, add16);
    products_by_horner!();
    type Constant = [I::Vector; 8];
    type ByConstants = Self;

    fn by_constants(&self) -> &Self {
        self
    }

    #[inline(always)]
    fn constant(&self, c: u16) -> Self::Constant {
        let low = &self.tables[usize::from(c & 0xFF)];
        let high = &self.tables[256 + usize::from(c >> 8)];
        let mut tables = [self.isa.splat(0); 8];
        for i in 0..8 {
            tables[i] = self.isa.xor(self.isa.table(&low[i]), self.isa.table(&high[i]));
        }
        tables
    }

    #[inline(always)]
    fn by_constant(&self, mut a: I::Vector, tables: Self::Constant) -> I::Vector {
        let isa = self.isa;
        let (mut low, mut high) = (isa.splat(0), isa.splat(0));
        for nibble in 0..4 {
            // Each word's upper index byte is 0, and every table maps 0 to 0.
            let indices = isa.and(a, isa.splat16(0x000F));
            low = isa.xor(low, isa.shuffle(tables[2 * nibble], indices));
            high = isa.xor(high, isa.shuffle(tables[2 * nibble + 1], indices));
            a = isa.down16(a, 4);
        }
        isa.xor(low, isa.up16(high, 8))
    }
}
