//! GF(2^m) by the Galois-field instructions.
//!
//! The affine instruction applies any GF(2)-linear map to each byte, which covers
//! multiplication by a constant. The multiply instruction works modulo 0x11B and
//! not the Conway polynomial. GF(256) is mapped there and back, around each product
//! or, in its *working form*, around the whole work. In smaller fields one factor is
//! cut into pieces so short that the carry-less products fit a byte unreduced, and an
//! affine map shifts and reduces each piece's sum.

use alloc::{boxed::Box, sync::Arc};
use core::array::from_fn;

use super::{
    BLOCK, Form, Reduction, Square,
    isa::{Gfni, Isa},
    lanes::{
        Horner, Lanes, binary_lanes, product_or_zero, products_by_bit_planes, products_by_horner,
    },
    operations::Operations,
    pivots,
    product::Product,
};
use crate::Field;

pub fn narrow<I: Gfni>(isa: I, field: &Field) -> Arc<dyn Operations<u8>> {
    match field.degree() {
        ..=4 => Arc::new(Narrow::<I, 1, false>::new(isa, field)),
        5 | 6 => Arc::new(Narrow::<I, 2, false>::new(isa, field)),
        7 => Arc::new(Narrow::<I, 4, false>::new(isa, field)),
        _ => Arc::new(Narrow::<I, 1, true>::new(isa, field)),
    }
}

/// GF(256) as the multiply instruction has it.
pub fn working_form<I: Gfni>(isa: I, field: &Field) -> Option<Form<u8>> {
    if field.order() != 256 {
        return None;
    }
    let (inward, outward) = isomorphism(field);
    let image = |columns: [u8; 8], element: u16| {
        let bits = (0..8).filter(|bit| element >> bit & 1 == 1);
        bits.fold(0, |sum, bit| sum ^ u16::from(columns[bit]))
    };
    let field = field.relabelled(|element| image(inward, element));
    let native = Native {
        isa,
        constants: constants(&field),
        inward: matrix(|bit| inward[bit]),
        outward: matrix(|bit| outward[bit]),
    };
    Some(Form { field, operations: Arc::new(native) })
}

pub fn wide<I: Gfni>(isa: I, field: &Field) -> Arc<dyn Operations<u16>> {
    Arc::new(Wide::new(isa, field))
}

/// For each byte, the matrix that multiplies by it.
fn constants(field: &Field) -> [u64; 256] {
    let mut matrices = [0; 256];
    for c in 1..field.order() {
        // The matrix is linear in c.
        let lowest_bit = 1 << c.trailing_zeros();
        matrices[c] = if c == lowest_bit {
            matrix(|bit| product_or_zero(field, c, 1 << bit) as u8)
        } else {
            matrices[lowest_bit] ^ matrices[c ^ lowest_bit]
        };
    }
    matrices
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
    /// For products by constants only, which are the same in any form.
    native: Native<I>,
    inward: [u64; PIECES],
    outward: [u64; PIECES],
}

impl<I: Gfni, const PIECES: usize, const MAPPED: bool> Narrow<I, PIECES, MAPPED> {
    fn new(isa: I, field: &Field) -> Self {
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
        let native = Native { isa, constants: constants(field), inward: 0, outward: 0 };
        Self { isa, native, inward, outward }
    }
}

impl<I: Gfni, const PIECES: usize, const MAPPED: bool> Lanes for Narrow<I, PIECES, MAPPED> {
    binary_lanes!(u8);
    type Constant = I::Vector;
    type Sum = [I::Vector; PIECES];
    type ByConstants = Native<I>;

    fn by_constants(&self) -> &Native<I> {
        &self.native
    }

    #[inline(always)]
    fn constant(&self, c: u8) -> I::Vector {
        self.native.constant(c)
    }

    fn compute(&self, product: &mut Product<u8>) {
        product.compute(&self.native, 0);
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

/// GF(256) in its working form, where a product is one instruction.
struct Native<I> {
    isa: I,
    constants: [u64; 256],
    inward: u64,
    outward: u64,
}

impl<I: Gfni> Lanes for Native<I> {
    binary_lanes!(u8);
    type Constant = I::Vector;
    type Sum = I::Vector;
    const PRODUCT_STEP: usize = if I::BYTES == 64 { 16 } else { I::BYTES };
    type ByConstants = Self;
    const UNROLLS: bool = true;

    fn by_constants(&self) -> &Self {
        self
    }

    #[inline(always)]
    fn constant(&self, c: u8) -> I::Vector {
        self.isa.splat64(self.constants[usize::from(c)])
    }

    #[inline(always)]
    fn by_constant(&self, a: I::Vector, c: I::Vector) -> I::Vector {
        self.isa.affine(a, c)
    }

    #[inline(always)]
    fn empty_sum(&self) -> I::Vector {
        self.isa.splat(0)
    }

    #[inline(always)]
    fn accumulate(&self, sum: I::Vector, a: I::Vector, b: I::Vector) -> I::Vector {
        self.isa.xor(sum, self.isa.multiply(a, b))
    }

    #[inline(always)]
    fn finish(&self, sum: I::Vector) -> I::Vector {
        sum
    }

    fn compute(&self, product: &mut Product<u8>) {
        product.take_narrow_columns(self.isa);
        product.compute(self, 0);
    }

    #[inline(always)]
    fn quotient(&self, _: &Field, a: I::Vector, b: I::Vector) -> I::Vector {
        self.isa.multiply(a, self.isa.invert(b))
    }

    #[inline(always)]
    fn reduce_square(&self, field: &Field, square: &mut Square<u8>, how: Reduction) -> usize {
        if I::BYTES == BLOCK * BLOCK {
            pivots::reduce_in_one_vector(self.isa, square, how)
        } else {
            pivots::reduce(self, field, square, how)
        }
    }

    /// The entry never leaves the registers on its way to the product.
    #[inline(always)]
    fn cancel(&self, row: I::Vector, lane: usize, pivot_row: I::Vector) -> (I::Vector, u8) {
        let entries = Isa::permute(self.isa, row, self.isa.splat(lane as u8));
        (self.accumulate(row, entries, pivot_row), self.isa.first_byte(entries))
    }

    #[inline(always)]
    fn import(&self, symbols: I::Vector) -> I::Vector {
        self.isa.affine(symbols, self.isa.splat64(self.inward))
    }

    #[inline(always)]
    fn export(&self, elements: I::Vector) -> I::Vector {
        self.isa.affine(elements, self.isa.splat64(self.outward))
    }
}

/// A constant's 16 × 16 bit matrix as four blocks: low → low with low → high, and
/// high → low with high → high. Each pair fills a 128-bit lane.
type BitMatrices = [[u8; 16]; 2];

pub struct Wide<I> {
    isa: I,
    /// For the constant's low byte and for its high byte; the two add up.
    matrices: Box<[[BitMatrices; 256]; 2]>,
    pub degree: usize,
    horner: Horner,
}

impl<I: Gfni> Wide<I> {
    pub fn new(isa: I, field: &Field) -> Self {
        let block = |c: usize, from: usize, to: usize| {
            matrix(|bit| product_or_zero(field, c, 1 << (8 * from + bit)).to_le_bytes()[to])
        };
        let blocks = |c: usize| {
            [[(0, 0), (0, 1)], [(1, 0), (1, 1)]].map(|pair| {
                let halves = pair.map(|(from, to)| block(c, from, to).to_le_bytes());
                from_fn(|i| halves[i / 8][i % 8])
            })
        };
        let matrices = Box::new([0, 8].map(|shift| from_fn(|byte| blocks(byte << shift))));
        Self { isa, matrices, degree: field.degree(), horner: Horner::new(field) }
    }

    #[inline(always)]
    pub fn matrices(&self, c: u16) -> BitMatrices {
        let mut blocks = self.matrices[0][usize::from(c & 0xFF)];
        let of_high_byte = self.matrices[1][usize::from(c >> 8)].as_flattened();
        blocks.as_flattened_mut().iter_mut().zip(of_high_byte).for_each(|(sum, term)| *sum ^= term);
        blocks
    }

    /// Each 128-bit lane's eight low bytes, twice.
    #[inline(always)]
    pub fn low_bytes(&self, a: I::Vector) -> I::Vector {
        self.isa.shuffle(a, self.isa.table(&[0, 2, 4, 6, 8, 10, 12, 14, 0, 2, 4, 6, 8, 10, 12, 14]))
    }

    #[inline(always)]
    pub fn high_bytes(&self, a: I::Vector) -> I::Vector {
        self.isa.shuffle(a, self.isa.table(&[1, 3, 5, 7, 9, 11, 13, 15, 1, 3, 5, 7, 9, 11, 13, 15]))
    }
}

const INTERLEAVE: [u8; 16] = [0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15];

impl<I: Gfni> Lanes for Wide<I> {
    binary_lanes!(u16);
    products_by_bit_planes!(16, where_negative16, add16);
    products_by_horner!();
    type Constant = [I::Vector; 2];
    type ByConstants = Self;

    fn by_constants(&self) -> &Self {
        self
    }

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
    fn by_constant(&self, a: I::Vector, c: Self::Constant) -> I::Vector {
        self.settle(self.unsettled_product(a, c))
    }

    /// Each 128-bit lane has its eight low bytes first, then its eight high bytes.
    #[inline(always)]
    fn unsettled_product(&self, a: I::Vector, [of_low, of_high]: Self::Constant) -> I::Vector {
        let isa = self.isa;
        isa.xor(isa.affine(self.low_bytes(a), of_low), isa.affine(self.high_bytes(a), of_high))
    }

    fn compute(&self, product: &mut Product<u16>) {
        let done = product.compute_packed(self);
        product.compute(self, done);
    }

    #[inline(always)]
    fn settle(&self, sum: I::Vector) -> I::Vector {
        self.isa.shuffle(sum, self.isa.table(&INTERLEAVE))
    }
}
