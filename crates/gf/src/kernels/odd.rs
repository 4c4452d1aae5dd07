//! Odd characteristic up to 128 elements, by byte shuffles.
//!
//! Sums go digit by digit and products through logarithms. Twice an element fits a
//! byte, so min(s, s − m) in wrapping arithmetic reduces a sum s modulo m.

use alloc::{sync::Arc, vec::Vec};
use core::array::from_fn;

use super::{isa::Isa, lanes::Lanes, operations::Operations};
use crate::Field;

/// A function on the field, followed by zeros.
type ByteTable = [u8; 128];

struct Odd<I> {
    isa: I,
    order: u8,
    log: ByteTable,
    exp: ByteTable,
    /// For each digit i but the top one: p^(i+1), and the table of digit · p^i.
    digits: Vec<(u8, ByteTable)>,
}

pub fn narrow<I: Isa>(isa: I, field: &Field) -> Option<Arc<dyn Operations<u8>>> {
    let (order, p) = (field.order(), field.characteristic());
    if order > 128 {
        return None;
    }
    let table = |value: &dyn Fn(usize) -> usize| -> ByteTable {
        from_fn(|a| if a < order { value(a) as u8 } else { 0 })
    };
    let places = (0..field.degree() as u32 - 1).map(|i| p.pow(i));
    let digit = |place: usize| ((place * p) as u8, table(&|a| a / place % p * place));
    Some(Arc::new(Odd {
        isa,
        order: order as u8,
        log: table(&|a| field.log(a as u16).unwrap_or(0) as usize),
        exp: table(&|i| field.exp(i as i64).into()),
        digits: places.map(digit).collect(),
    }))
}

impl<I: Isa> Odd<I> {
    #[inline(always)]
    fn look_up(&self, table: &ByteTable, indices: I::Vector) -> I::Vector {
        self.isa.look_up(table, self.order.into(), indices)
    }

    #[inline(always)]
    fn add_modulo(&self, a: I::Vector, b: I::Vector, modulus: u8) -> I::Vector {
        let sum = self.isa.add(a, b);
        self.isa.min(sum, self.isa.sub(sum, self.isa.splat(modulus)))
    }

    #[inline(always)]
    fn times(&self, a: I::Vector, b: I::Vector, log_b: I::Vector) -> I::Vector {
        let isa = self.isa;
        let log = self.add_modulo(self.look_up(&self.log, a), log_b, self.order - 1);
        let both_nonzero = isa.sub(isa.splat(0), isa.min(a, b));
        isa.where_negative(both_nonzero, self.look_up(&self.exp, log))
    }
}

impl<I: Isa> Lanes for Odd<I> {
    type Element = u8;
    type Registers = I;
    type Constant = (I::Vector, I::Vector);
    type Sum = I::Vector;
    // The look-up tables take the registers that would be spare.
    const HAS_SPARE_REGISTERS: bool = false;
    type ByConstants = Self;
    const IS_BINARY: bool = false;
    const MAX_BLOCK: usize = 2;

    fn by_constants(&self) -> &Self {
        self
    }

    #[inline(always)]
    fn registers(&self) -> I {
        self.isa
    }

    #[inline(always)]
    fn add(&self, mut a: I::Vector, mut b: I::Vector) -> I::Vector {
        let isa = self.isa;
        let mut lower = isa.splat(0);
        for (modulus, table) in &self.digits {
            let (digit_a, digit_b) = (self.look_up(table, a), self.look_up(table, b));
            lower = isa.add(lower, self.add_modulo(digit_a, digit_b, *modulus));
            (a, b) = (isa.sub(a, digit_a), isa.sub(b, digit_b));
        }
        isa.add(lower, self.add_modulo(a, b, self.order))
    }

    #[inline(always)]
    fn constant(&self, c: u8) -> Self::Constant {
        let log = self.log[usize::from(c) % 128];
        (self.isa.splat(c), self.isa.splat(log))
    }

    #[inline(always)]
    fn by_constant(&self, a: I::Vector, (c, log): Self::Constant) -> I::Vector {
        self.times(a, c, log)
    }

    #[inline(always)]
    fn empty_sum(&self) -> I::Vector {
        self.isa.splat(0)
    }

    #[inline(always)]
    fn accumulate(&self, sum: I::Vector, a: I::Vector, b: I::Vector) -> I::Vector {
        self.add(sum, self.times(a, b, self.look_up(&self.log, b)))
    }

    #[inline(always)]
    fn finish(&self, sum: I::Vector) -> I::Vector {
        sum
    }

    #[inline(always)]
    fn total(&self, vector: I::Vector) -> u8 {
        self.totals([vector])[0]
    }
}
