//! Field arithmetic on one vector of elements: all that a back end must supply.

use super::{
    Element, Reduction, Square,
    isa::{Isa, KernelName},
    pivots,
    product::Product,
};
use crate::Field;

/// Moves vectors of `E` between slices and registers.
pub trait Registers<E>: Copy + Send + Sync + 'static {
    type Vector: Copy;
    const WIDTH: usize;
    /// The number of vector registers.
    const COUNT: usize;
    /// Whether `permute` does anything.
    const PERMUTES: bool = false;

    fn enter<K: KernelName, R>(self, name: K, work: impl FnOnce() -> R) -> R;
    fn zero(self) -> Self::Vector;
    fn load(self, source: &[E]) -> Self::Vector;
    fn store(self, target: &mut [E], vector: Self::Vector);
    /// Loads up to 16 entries at a time, from the slice given for the lane of the first.
    fn load_pieces<'a>(self, source: impl Fn(usize) -> &'a [E]) -> Self::Vector
    where
        E: 'a;
    fn load_part(self, source: &[E]) -> Self::Vector;
    fn store_part(self, target: &mut [E], vector: Self::Vector);
    /// The even and the odd entries of two vectors, taken end to end.
    fn unzip(self, first: Self::Vector, second: Self::Vector) -> (Self::Vector, Self::Vector);
    /// The inverse of `unzip`.
    fn zip(self, even: Self::Vector, odd: Self::Vector) -> (Self::Vector, Self::Vector);
    /// The entries in these lanes if `PERMUTES`, and otherwise the vector as it is.
    #[inline(always)]
    fn permute(self, vector: Self::Vector, _lanes: &[u8; 64]) -> Self::Vector {
        vector
    }
    /// The lanes of `first` below `lane`, and those of `second` from there on.
    fn splice(self, first: Self::Vector, lane: usize, second: Self::Vector) -> Self::Vector;
    /// A bit for each lane, set where it is 0.
    fn zeros(self, vector: Self::Vector) -> u64;
    /// See [`list_bits`].
    fn list_bits(self, bits: u64, first: u32, out: &mut [u32]) {
        list_bits(bits, first, out);
    }
}

pub type Vector<L> = <<L as Lanes>::Registers as Registers<<L as Lanes>::Element>>::Vector;

/// A field's operations, lane by lane.
pub trait Lanes: Sized + Send + Sync + 'static {
    type Element: Element;
    type Registers: Registers<Self::Element>;
    /// One multiplier, prepared for many vectors.
    type Constant: Copy;
    /// A running sum of products, whose reduction waits until `finish`.
    type Sum: Copy;
    /// The arithmetic that does this one's products by constants. It is mostly `Self`.
    type ByConstants: Lanes<Element = Self::Element>;

    const WIDTH: usize = <Self::Registers as Registers<Self::Element>>::WIDTH;
    const PRODUCT_STEP: usize = Self::WIDTH;
    /// Whether 16 sums fit the registers beside all that a product needs.
    const HAS_SPARE_REGISTERS: bool = <Self::Registers as Registers<Self::Element>>::COUNT >= 32
        && size_of::<Self::Constant>() <= 2 * size_of::<Vector<Self>>();
    /// Whether the field has characteristic 2.
    const IS_BINARY: bool = true;
    /// The most vectors, up to 6, that a loop over rows sums at a time. From 4 on, a matrix product
    /// also takes four rows at a time. Each size is compiled on its own, and larger blocks save only
    /// loads, so an arithmetic whose products are long sequences of instructions should take few.
    const MAX_BLOCK: usize = 6;
    /// Whether a loop over rows takes several in each turn. That pays where a product is only a
    /// few instructions, or where three vectors are summed in one instruction.
    const UNROLLS: bool = Self::HAS_SPARE_REGISTERS;

    fn registers(&self) -> Self::Registers;
    fn by_constants(&self) -> &Self::ByConstants;
    fn add(&self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    fn constant(&self, c: Self::Element) -> Self::Constant;
    fn by_constant(&self, a: Vector<Self>, c: Self::Constant) -> Vector<Self>;
    fn empty_sum(&self) -> Self::Sum;
    fn accumulate(&self, sum: Self::Sum, a: Vector<Self>, b: Vector<Self>) -> Self::Sum;
    fn finish(&self, sum: Self::Sum) -> Vector<Self>;

    /// The sum of a vector's lanes. The default suits characteristic 2.
    #[inline(always)]
    fn total(&self, vector: Vector<Self>) -> Self::Element {
        let xor = |a: Self::Element, &b: &Self::Element| Element::new(a.get() ^ b.get());
        self.to_array(vector)[..Self::WIDTH].iter().fold(Element::new(0), xor)
    }

    /// The sums of several vectors' lanes. Taken end to end, the vectors halve in length each time
    /// that their odd entries are added to their even ones.
    #[inline(always)]
    fn totals<const N: usize>(&self, mut vectors: [Vector<Self>; N]) -> [Self::Element; N] {
        let registers = self.registers();
        let mut count = N;
        for _ in 0..Self::WIDTH.ilog2() {
            for pair in 0..count.div_ceil(2) {
                let second = vectors[(2 * pair + 1).min(count - 1)];
                let (even, odd) = registers.unzip(vectors[2 * pair], second);
                vectors[pair] = self.add(even, odd);
            }
            count = count.div_ceil(2);
        }
        let mut totals = [Element::new(0); N];
        for (totals, &vector) in totals.chunks_mut(Self::WIDTH).zip(&vectors) {
            totals.copy_from_slice(&self.to_array(vector)[..totals.len()]);
        }
        totals
    }

    #[inline(always)]
    fn product(&self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self> {
        self.finish(self.accumulate(self.empty_sum(), a, b))
    }

    /// a/b, and 0 where b is 0.
    #[inline(always)]
    fn quotient(&self, field: &Field, a: Vector<Self>, b: Vector<Self>) -> Vector<Self> {
        let mut inverses = self.to_array(b);
        for entry in &mut inverses[..Self::WIDTH] {
            *entry = Element::new(field.inv(entry.get()).unwrap_or(0));
        }
        self.product(a, self.registers().load(&inverses))
    }

    /// Several products at once, for those that are one long chain of steps each.
    #[inline(always)]
    fn products<const N: usize>(
        &self,
        mut a: [Vector<Self>; N],
        b: [Vector<Self>; N],
    ) -> [Vector<Self>; N] {
        for index in 0..N {
            a[index] = self.product(a[index], b[index]);
        }
        a
    }

    #[inline(always)]
    fn reduce_square(
        &self,
        field: &Field,
        square: &mut Square<Self::Element>,
        how: Reduction,
    ) -> usize {
        pivots::reduce(self, field, square, how)
    }

    fn compute(&self, product: &mut Product<Self::Element>) {
        product.compute(self, 0);
    }

    /// As `by_constant`, with the bytes in any order that `add` can take and `settle` undoes.
    #[inline(always)]
    fn unsettled_product(&self, a: Vector<Self>, c: Self::Constant) -> Vector<Self> {
        self.by_constant(a, c)
    }

    #[inline(always)]
    fn settle(&self, sum: Vector<Self>) -> Vector<Self> {
        sum
    }

    /// `row` plus its entry in `lane` times `pivot_row`, and that entry.
    #[inline(always)]
    fn cancel(
        &self,
        row: Vector<Self>,
        lane: usize,
        pivot_row: Vector<Self>,
    ) -> (Vector<Self>, Self::Element) {
        let entry = self.to_array(row)[lane % Self::WIDTH];
        (self.add(row, self.by_constant(pivot_row, self.constant(entry))), entry)
    }

    /// From the public form to the one that this arithmetic works in.
    #[inline(always)]
    fn import(&self, symbols: Vector<Self>) -> Vector<Self> {
        symbols
    }

    #[inline(always)]
    fn export(&self, elements: Vector<Self>) -> Vector<Self> {
        elements
    }

    /// The lanes, followed by zeros.
    #[inline(always)]
    fn to_array(&self, vector: Vector<Self>) -> [Self::Element; 64] {
        let mut lanes = [Self::Element::default(); 64];
        self.registers().store(&mut lanes, vector);
        lanes
    }

    /// A vector from the front of a slice that may be shorter than one.
    #[inline(always)]
    fn read(&self, source: &[Self::Element]) -> Vector<Self> {
        if source.len() >= Self::WIDTH {
            self.registers().load(source)
        } else {
            self.registers().load_part(source)
        }
    }

    #[inline(always)]
    fn write(&self, target: &mut [Self::Element], vector: Vector<Self>) {
        if target.len() >= Self::WIDTH {
            self.registers().store(target, vector);
        } else {
            self.registers().store_part(target, vector);
        }
    }
}

impl<I: Isa, E: Element> Registers<E> for I {
    type Vector = I::Vector;
    const WIDTH: usize = I::BYTES / size_of::<E>();
    const COUNT: usize = I::REGISTERS;
    const PERMUTES: bool = I::BYTES == 64 && size_of::<E>() == 1;

    #[inline(always)]
    fn enter<K: KernelName, R>(self, name: K, work: impl FnOnce() -> R) -> R {
        Isa::enter(self, name, work)
    }
    #[inline(always)]
    fn zero(self) -> I::Vector {
        self.splat(0)
    }
    #[inline(always)]
    fn load(self, source: &[E]) -> I::Vector {
        Isa::load(self, source)
    }
    #[inline(always)]
    fn store(self, target: &mut [E], vector: I::Vector) {
        Isa::store(self, target, vector);
    }
    #[inline(always)]
    fn load_pieces<'a>(self, source: impl Fn(usize) -> &'a [E]) -> I::Vector {
        self.load_lanes(source)
    }
    #[inline(always)]
    fn load_part(self, source: &[E]) -> I::Vector {
        Isa::load_part(self, source)
    }
    #[inline(always)]
    fn store_part(self, target: &mut [E], vector: I::Vector) {
        Isa::store_part(self, target, vector);
    }
    #[inline(always)]
    fn unzip(self, first: I::Vector, second: I::Vector) -> (I::Vector, I::Vector) {
        Isa::unzip::<E>(self, first, second)
    }
    #[inline(always)]
    fn zip(self, even: I::Vector, odd: I::Vector) -> (I::Vector, I::Vector) {
        Isa::zip::<E>(self, even, odd)
    }
    #[inline(always)]
    fn permute(self, vector: I::Vector, lanes: &[u8; 64]) -> I::Vector {
        match <I as Registers<E>>::PERMUTES {
            true => Isa::permute(self, vector, Isa::load(self, lanes)),
            false => vector,
        }
    }
    #[inline(always)]
    fn splice(self, first: I::Vector, lane: usize, second: I::Vector) -> I::Vector {
        static MASKS: [[u8; 64]; 2] = [[0; 64], [0xFF; 64]];
        let mask = Isa::load(self, &MASKS.as_flattened()[64 - lane * size_of::<E>() % 64..]);
        self.xor(first, self.and(mask, self.xor(first, second)))
    }
    #[inline(always)]
    fn list_bits(self, bits: u64, first: u32, out: &mut [u32]) {
        Isa::list_bits(self, bits, first, out);
    }
    #[inline(always)]
    fn zeros(self, vector: I::Vector) -> u64 {
        Isa::zeros::<E>(self, vector)
    }
}

/// Writes `first` plus the place of each set bit, and may spoil up to 16 more entries.
#[inline(always)]
pub fn list_bits(mut bits: u64, first: u32, mut out: &mut [u32]) {
    // Several at a time, wanted or not: a branch for each would be hard to predict.
    loop {
        let (places, rest) = out.split_at_mut(6);
        for place in places {
            *place = first + bits.trailing_zeros();
            bits &= bits.wrapping_sub(1);
        }
        if bits == 0 {
            return;
        }
        out = rest;
    }
}

/// Products in GF(2^m) without a multiply instruction: plane i sums the `a`s whose
/// `b` has bit BITS − 1 − i set, and Horner's rule in α joins the planes at the end.
#[allow(unused_macros, reason = "targets without vector units have no use for it")]
macro_rules! products_by_bit_planes {
    ($bits:literal, $where_negative:ident, $double:ident) => {
        type Sum = [I::Vector; $bits];

        #[inline(always)]
        fn empty_sum(&self) -> Self::Sum {
            [self.isa.splat(0); $bits]
        }

        #[inline(always)]
        fn accumulate(&self, mut sum: Self::Sum, a: I::Vector, mut b: I::Vector) -> Self::Sum {
            for plane in &mut sum {
                *plane = self.isa.xor(*plane, self.isa.$where_negative(b, a));
                b = self.isa.$double(b, b);
            }
            sum
        }

        #[inline(always)]
        fn finish(&self, sum: Self::Sum) -> I::Vector {
            let alpha = self.constant(2);
            let mut value = sum[0];
            for &plane in &sum[1..] {
                value = self.isa.xor(self.by_constant(value, alpha), plane);
            }
            value
        }
    };
}

/// Single products in GF(2^m) on 16-bit lanes, by Horner's rule on the m bits of one factor.
#[derive(Clone, Copy)]
pub struct Horner {
    degree: u32,
    /// The modulus without its leading term, moved up so that this would be bit 16.
    modulus: u16,
}

impl Horner {
    pub fn new(field: &Field) -> Self {
        let degree = field.degree() as u32;
        let lower_terms = field.modulus().iter().rev().skip(1).fold(0, |bits, &c| bits << 1 | c);
        Self { degree, modulus: lower_terms << (16 - degree) }
    }

    /// With everything moved up to the top of its lane, a carry is a sign bit.
    #[inline(always)]
    pub fn products<I: Isa, const N: usize>(
        self,
        isa: I,
        mut a: [I::Vector; N],
        mut bits: [I::Vector; N],
    ) -> [I::Vector; N] {
        let unused = 16 - self.degree;
        let modulus = isa.splat16(self.modulus);
        let mut products = a;
        for i in 0..N {
            a[i] = isa.up16(a[i], unused);
            bits[i] = isa.up16(bits[i], unused);
            products[i] = isa.where_negative16(bits[i], a[i]);
        }
        for _ in 1..self.degree {
            for i in 0..N {
                let carry = isa.where_negative16(products[i], modulus);
                let doubled = isa.xor(isa.add16(products[i], products[i]), carry);
                bits[i] = isa.add16(bits[i], bits[i]);
                products[i] = isa.xor(doubled, isa.where_negative16(bits[i], a[i]));
            }
        }
        for product in &mut products {
            *product = isa.down16(*product, unused);
        }
        products
    }
}

/// Single products for an arithmetic with the fields `isa` and `horner`.
macro_rules! products_by_horner {
    () => {
        #[inline(always)]
        fn product(&self, a: I::Vector, b: I::Vector) -> I::Vector {
            self.products([a], [b])[0]
        }

        #[inline(always)]
        fn products<const N: usize>(&self, a: [I::Vector; N], b: [I::Vector; N]) -> [I::Vector; N] {
            self.horner.products(self.isa, a, b)
        }
    };
}
pub(super) use products_by_horner;

/// The members that all vector arithmetic in characteristic 2 shares.
#[allow(unused_macros, reason = "targets without vector units have no use for it")]
macro_rules! binary_lanes {
    ($element:ty) => {
        type Element = $element;
        type Registers = I;

        #[inline(always)]
        fn registers(&self) -> I {
            self.isa
        }

        #[inline(always)]
        fn add(&self, a: I::Vector, b: I::Vector) -> I::Vector {
            self.isa.xor(a, b)
        }
    };
}

#[allow(unused_imports, reason = "targets without vector units use neither")]
pub(super) use {binary_lanes, products_by_bit_planes};

/// a · b for table building, with 0 where either is no element of a small field.
pub fn product_or_zero(field: &Field, a: usize, b: usize) -> u16 {
    if a.max(b) < field.order() { field.mul(a as u16, b as u16) } else { 0 }
}
