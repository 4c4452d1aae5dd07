//! Field arithmetic on one vector of elements: all that a back end must supply.

use super::{Element, isa::Isa};
use crate::Field;

/// Moves vectors of `E` between slices and registers.
pub trait Registers<E>: Copy + Send + Sync + 'static {
    type Vector: Copy;
    const WIDTH: usize;

    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    fn zero(self) -> Self::Vector;
    fn load(self, source: &[E]) -> Self::Vector;
    fn store(self, target: &mut [E], vector: Self::Vector);
    fn load_part(self, source: &[E]) -> Self::Vector;
    fn store_part(self, target: &mut [E], vector: Self::Vector);
}

pub type Vector<L> = <<L as Lanes>::Registers as Registers<<L as Lanes>::Element>>::Vector;

/// A field's operations, lane by lane.
pub trait Lanes: Send + Sync + 'static {
    type Element: Element;
    type Registers: Registers<Self::Element>;
    /// One multiplier, prepared for many vectors.
    type Constant: Copy;
    /// A running sum of products, whose reduction waits until `finish`.
    type Sum: Copy;

    fn registers(&self) -> Self::Registers;
    fn add(&self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    fn constant(&self, c: Self::Element) -> Self::Constant;
    fn by_constant(&self, a: Vector<Self>, c: Self::Constant) -> Vector<Self>;
    fn empty_sum(&self) -> Self::Sum;
    fn accumulate(&self, sum: Self::Sum, a: Vector<Self>, b: Vector<Self>) -> Self::Sum;
    fn finish(&self, sum: Self::Sum) -> Vector<Self>;

    /// The sum of a vector's lanes. The default suits characteristic 2.
    #[inline(always)]
    fn total(&self, lanes: &[Self::Element]) -> Self::Element {
        let xor = |a: Self::Element, &b: &Self::Element| Element::new(a.get() ^ b.get());
        lanes.iter().fold(Element::new(0), xor)
    }

    #[inline(always)]
    fn product(&self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self> {
        self.finish(self.accumulate(self.empty_sum(), a, b))
    }
}

impl<I: Isa, E: Element> Registers<E> for I {
    type Vector = I::Vector;
    const WIDTH: usize = I::BYTES / size_of::<E>();

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        Isa::enter(self, work)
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
    fn load_part(self, source: &[E]) -> I::Vector {
        Isa::load_part(self, source)
    }
    #[inline(always)]
    fn store_part(self, target: &mut [E], vector: I::Vector) {
        Isa::store_part(self, target, vector);
    }
}

/// The sum of a slice in any field.
pub fn field_total<E: Element>(field: &Field, lanes: &[E]) -> E {
    E::new(lanes.iter().fold(0, |sum, lane| field.add(sum, lane.get())))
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
