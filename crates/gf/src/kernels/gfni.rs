//! GF(2^m) by the Galois-field instructions.
//!
//! The affine instruction applies any GF(2)-linear map to each byte, which covers
//! multiplication by a constant. The multiply instruction works modulo 0x11B and
//! not the Conway polynomial. GF(256) is mapped there and back. In smaller fields
//! one factor is cut into pieces so short that the carry-less products fit a byte
//! unreduced, and an affine map shifts and reduces each piece's sum.

use alloc::{boxed::Box, sync::Arc};
use core::array::from_fn;

use super::{
    isa::Gfni,
    lanes::{Lanes, binary_lanes, product_or_zero, products_by_bit_planes},
    loops::Operations,
    odd,
};
use crate::Field;

pub fn narrow<I: Gfni>(isa: I, field: &Field) -> Option<Arc<dyn Operations<u8>>> {
    if field.characteristic() != 2 {
        return odd::narrow(isa, field);
    }
    Some(match field.degree() {
        ..=4 => Arc::new(Narrow::<I, 1, false>::new(isa, field)),
        5 | 6 => Arc::new(Narrow::<I, 2, false>::new(isa, field)),
        7 => Arc::new(Narrow::<I, 4, false>::new(isa, field)),
        _ => Arc::new(Narrow::<I, 1, true>::new(isa, field)),
    })
}

pub fn wide<I: Gfni>(isa: I, field: &Field) -> Arc<dyn Operations<u16>> {
    let block = |c: usize, from: usize, to: usize| {
        matrix(|bit| product_or_zero(field, c, 1 << (8 * from + bit)).to_le_bytes()[to])
    };
    let blocks = |c: usize| {
        [[(0, 0), (1, 1)], [(1, 0), (0, 1)]].map(|pair| {
            let halves = pair.map(|(from, to)| block(c, from, to).to_le_bytes());
            from_fn(|i| halves[i / 8][i % 8])
        })
    };
    let matrices = Box::new([0, 8].map(|shift| from_fn(|byte| blocks(byte << shift))));
    Arc::new(Wide { isa, matrices })
}

/// The affine instruction's form of the linear map that sends bit i to `image(i)`.
fn matrix(image: impl Fn(usize) -> u8) -> u64 {
    let mut matrix = 0;
    for input in 0..8 {
        let column = image(input);
        for output in 0..8 {
            matrix |= u64::from(column >> output & 1) << (8 * (7 - output) + input);
        }
    }
    matrix
}

/// A root in the Conway field of the instruction's modulus, and the inverse map's columns.
fn isomorphism(field: &Field) -> ([u8; 8], [u8; 8]) {
    let at = |root: u16, polynomial: usize| {
        let bits = (0..9).filter(|bit| polynomial >> bit & 1 == 1);
        bits.fold(0, |sum, bit| sum ^ field.pow(root, bit))
    };
    let root = field.elements().find(|&root| at(root, 0x11B) == 0);
    let root = root.expect("GF(256) splits every irreducible polynomial of degree 8");
    let mut inward = [0; 8];
    for polynomial in 0..256 {
        let element = at(root, polynomial);
        if element.is_power_of_two() {
            inward[element.ilog2() as usize] = polynomial as u8;
        }
    }
    (inward, from_fn(|bit| at(root, 1 << bit) as u8))
}

struct Narrow<I, const PIECES: usize, const MAPPED: bool> {
    isa: I,
    constants: [u64; 256],
    inward: [u64; PIECES],
    outward: [u64; PIECES],
}

impl<I, const PIECES: usize, const MAPPED: bool> Narrow<I, PIECES, MAPPED> {
    fn new(isa: I, field: &Field) -> Self {
        let times = |c| matrix(|bit| product_or_zero(field, c, 1 << bit) as u8);
        let (inward, outward) = if MAPPED {
            let (inward, outward) = isomorphism(field);
            ([matrix(|bit| inward[bit]); PIECES], [matrix(|bit| outward[bit]); PIECES])
        } else {
            let bits = 9 - field.degree();
            let piece = |i: usize, bit: usize| u8::from(bit / bits == i) << (bit % bits);
            (
                from_fn(|i| matrix(|bit| piece(i, bit))),
                from_fn(|i| matrix(|bit| field.exp((i * bits + bit) as i64) as u8)),
            )
        };
        Self { isa, constants: from_fn(times), inward, outward }
    }
}

impl<I: Gfni, const PIECES: usize, const MAPPED: bool> Lanes for Narrow<I, PIECES, MAPPED> {
    binary_lanes!(u8);
    type Constant = I::Vector;
    type Sum = [I::Vector; PIECES];

    #[inline(always)]
    fn constant(&self, c: u8) -> I::Vector {
        self.isa.splat64(self.constants[usize::from(c)])
    }

    #[inline(always)]
    fn by_constant(&self, a: I::Vector, c: I::Vector) -> I::Vector {
        self.isa.affine(a, c)
    }

    #[inline(always)]
    fn empty_sum(&self) -> Self::Sum {
        [self.isa.splat(0); PIECES]
    }

    #[inline(always)]
    fn accumulate(&self, mut sum: Self::Sum, a: I::Vector, b: I::Vector) -> Self::Sum {
        let isa = self.isa;
        for (sum, &inward) in sum.iter_mut().zip(&self.inward) {
            let inward = isa.splat64(inward);
            let a = if MAPPED { isa.affine(a, inward) } else { a };
            let b = if MAPPED || PIECES > 1 { isa.affine(b, inward) } else { b };
            *sum = isa.xor(*sum, isa.multiply(a, b));
        }
        sum
    }

    #[inline(always)]
    fn finish(&self, sum: Self::Sum) -> I::Vector {
        let isa = self.isa;
        let mut value = isa.splat(0);
        for (&sum, &outward) in sum.iter().zip(&self.outward) {
            value = isa.xor(value, isa.affine(sum, isa.splat64(outward)));
        }
        value
    }
}

/// A constant's 16 × 16 bit matrix as four blocks: low → low with high → high, and
/// high → low with low → high. Each pair fills a 128-bit lane.
type Blocks = [[u8; 16]; 2];

struct Wide<I> {
    isa: I,
    /// For the constant's low byte and for its high byte; the two add up.
    matrices: Box<[[Blocks; 256]; 2]>,
}

const LOW_THEN_HIGH: [u8; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15];
const HIGH_THEN_LOW: [u8; 16] = [1, 3, 5, 7, 9, 11, 13, 15, 0, 2, 4, 6, 8, 10, 12, 14];
const INTERLEAVE: [u8; 16] = [0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15];

impl<I: Gfni> Lanes for Wide<I> {
    binary_lanes!(u16);
    products_by_bit_planes!(16, where_negative16, add16);
    type Constant = [I::Vector; 2];

    #[inline(always)]
    fn constant(&self, c: u16) -> Self::Constant {
        let isa = self.isa;
        let low = &self.matrices[0][usize::from(c & 0xFF)];
        let high = &self.matrices[1][usize::from(c >> 8)];
        [
            isa.xor(isa.table(&low[0]), isa.table(&high[0])),
            isa.xor(isa.table(&low[1]), isa.table(&high[1])),
        ]
    }

    #[inline(always)]
    fn by_constant(&self, a: I::Vector, [straight, crossed]: Self::Constant) -> I::Vector {
        let isa = self.isa;
        let straight = isa.affine(isa.shuffle(a, isa.table(&LOW_THEN_HIGH)), straight);
        let crossed = isa.affine(isa.shuffle(a, isa.table(&HIGH_THEN_LOW)), crossed);
        isa.shuffle(isa.xor(straight, crossed), isa.table(&INTERLEAVE))
    }
}
