//! Field arithmetic by tables of logarithms.

use crate::space::entry;

/// A field of up to 256 elements. Voting works in any, so that tests can run it in odd ones too.
pub trait Arithmetic {
    /// a + b.
    fn add(&self, a: u8, b: u8) -> u8;
    /// a·b.
    fn multiply(&self, a: u8, b: u8) -> u8;
    /// −a/b, which times b cancels a. b is not 0.
    fn cancelling(&self, a: u8, b: u8) -> u8;

    /// Σ left_i·right_i, as far as both reach.
    fn dot(&self, left: &[u8], right: &[u8]) -> u8 {
        left.iter().zip(right).fold(0, |sum, (&a, &b)| self.add(sum, self.multiply(a, b)))
    }

    /// target += factor·source, as far as both reach.
    fn add_multiple(&self, target: &mut [u8], factor: u8, source: &[u8]) {
        if factor != 0 {
            for (target, &source) in target.iter_mut().zip(source) {
                *target = self.add(*target, self.multiply(factor, source));
            }
        }
    }
}

/// GF(2^m) with m ≤ 8.
pub struct BinaryField {
    pub(crate) bits: usize,
    logs: [u8; 256],
    /// α^i, up to the sum of any two logarithms.
    powers: [u8; 512],
}

impl BinaryField {
    /// `modulus` is a primitive polynomial, as Conway's are.
    #[allow(clippy::indexing_slicing, reason = "both indices are within the arrays by their types")]
    pub const fn new(modulus: u16) -> Self {
        let bits = (modulus | 1).ilog2() as usize;
        let mut field = Self { bits, logs: [0; 256], powers: [0; 512] };
        let (mut log, mut power) = (0, 1);
        while log < field.powers.len() {
            field.powers[log] = power as u8;
            if log < (1 << bits) - 1 {
                field.logs[power as u8 as usize] = log as u8;
            }
            power = power << 1 ^ if (power << 1) >> bits == 0 { 0 } else { modulus };
            log += 1;
        }
        field
    }

    #[inline(always)]
    fn log(&self, a: u8) -> usize {
        entry(&self.logs, a.into()).into()
    }

    #[inline(always)]
    fn power(&self, exponent: usize) -> u8 {
        entry(&self.powers, exponent)
    }

    pub(crate) fn contains(&self, symbol: u8) -> bool {
        usize::from(symbol) >> self.bits == 0
    }
}

impl Arithmetic for BinaryField {
    #[inline(always)]
    fn add(&self, a: u8, b: u8) -> u8 {
        a ^ b
    }

    #[inline(always)]
    fn multiply(&self, a: u8, b: u8) -> u8 {
        if a == 0 || b == 0 { 0 } else { self.power(self.log(a) + self.log(b)) }
    }

    fn cancelling(&self, a: u8, b: u8) -> u8 {
        let units: usize = (1 << self.bits) - 1;
        self.multiply(a, self.power(units.saturating_sub(self.log(b))))
    }
}
