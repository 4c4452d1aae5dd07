//! Element types that implement [`ff::Field`], with arithmetic that needs no tables.

use core::{
    iter::{Product, Sum},
    ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign},
};

use ff::Field as _;
use rand_core::TryRng;
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq, CtOption};

use crate::{Symbol, conway, symbol::Sealed};

/// An element of the field of `ORDER` elements. Any other `ORDER` than that of a
/// field of up to 65,536 elements fails to compile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Gf<const ORDER: u32>(u16);

/// GF(4), the field of `hermitian:q=2`.
pub type Gf4 = Gf<4>;
/// GF(8), the field of `klein` and `suzuki:q=8`.
pub type Gf8 = Gf<8>;
/// GF(16), the field of `hermitian:q=4`.
pub type Gf16 = Gf<16>;
/// GF(64), the field of `hermitian:q=8`.
pub type Gf64 = Gf<64>;
/// GF(256), the field of `hermitian:q=16`.
pub type Gf256 = Gf<256>;

impl<const ORDER: u32> Gf<ORDER> {
    const P: u32 = match crate::prime_power(ORDER) {
        Some((p, _)) if ORDER <= 1 << 16 => p,
        _ => panic!("ORDER must be a prime power of at most 65,536"),
    };
    const MODULUS_TAIL: u32 = conway::extension_tail(ORDER);

    /// The element with this integer form, if it is below `ORDER`.
    pub const fn new(value: u16) -> Option<Self> {
        if (value as u32) < ORDER && Self::P > 1 { Some(Self(value)) } else { None }
    }

    /// The element's integer form.
    pub const fn value(self) -> u16 {
        self.0
    }

    /// a + c·b, digit by digit.
    fn add_multiple(a: u32, c: u32, b: u32) -> u32 {
        let p = Self::P;
        if p == 2 {
            return a ^ (c * b);
        }
        let places = (0..ORDER.ilog(p)).map(|i| p.pow(i));
        places.map(|place| (a / place % p + c * (b / place % p)) % p * place).sum()
    }

    fn plus(self, other: Self) -> Self {
        Self(Self::add_multiple(self.0.into(), 1, other.0.into()) as u16)
    }

    fn minus(self, other: Self) -> Self {
        Self(Self::add_multiple(self.0.into(), Self::P - 1, other.0.into()) as u16)
    }

    /// Horner's rule in α over the digits of `other`.
    fn times(self, other: Self) -> Self {
        let p = Self::P;
        let top = ORDER / Self::P;
        let product = (0..ORDER.ilog(p)).rev().fold(0, |sum, i| {
            let shifted =
                Self::add_multiple(sum % top * p, (p - sum / top) % p, Self::MODULUS_TAIL);
            Self::add_multiple(shifted, u32::from(other.0) / p.pow(i) % p, self.0.into())
        });
        Self(product as u16)
    }

    fn root(self) -> Option<Self> {
        if Self::P == 2 {
            return Some(self.pow_vartime([u64::from(ORDER / 2)]));
        }
        (0..ORDER).map(|x| Self(x as u16)).find(|x| x.square() == self)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $assign:ident, $assign_method:ident, $function:ident) => {
        operator!(@for Self, $name, $method, $assign, $assign_method, $function);
        operator!(@for &Self, $name, $method, $assign, $assign_method, $function);
    };
    (@for $other:ty, $name:ident, $method:ident, $assign:ident, $assign_method:ident, $function:ident) => {
        impl<const ORDER: u32> $name<$other> for Gf<ORDER> {
            type Output = Self;

            fn $method(self, other: $other) -> Self {
                self.$function(Self(other.0))
            }
        }

        impl<const ORDER: u32> $assign<$other> for Gf<ORDER> {
            fn $assign_method(&mut self, other: $other) {
                *self = self.$function(Self(other.0));
            }
        }
    };
}

operator!(Add, add, AddAssign, add_assign, plus);
operator!(Sub, sub, SubAssign, sub_assign, minus);
operator!(Mul, mul, MulAssign, mul_assign, times);

impl<const ORDER: u32> Neg for Gf<ORDER> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(0).minus(self)
    }
}

impl<const ORDER: u32, T: core::borrow::Borrow<Self>> Sum<T> for Gf<ORDER> {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self(0), |sum, term| sum.plus(*term.borrow()))
    }
}

impl<const ORDER: u32, T: core::borrow::Borrow<Self>> Product<T> for Gf<ORDER> {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors.fold(Self(1), |product, factor| product.times(*factor.borrow()))
    }
}

impl<const ORDER: u32> ConditionallySelectable for Gf<ORDER> {
    fn conditional_select(a: &Self, b: &Self, choice: Choice) -> Self {
        Self(u16::conditional_select(&a.0, &b.0, choice))
    }
}

impl<const ORDER: u32> ConstantTimeEq for Gf<ORDER> {
    fn ct_eq(&self, other: &Self) -> Choice {
        self.0.ct_eq(&other.0)
    }
}

impl<const ORDER: u32> ff::Field for Gf<ORDER> {
    const ZERO: Self = Self(0);
    const ONE: Self = Self(1);

    fn try_random<R: TryRng + ?Sized>(rng: &mut R) -> Result<Self, R::Error> {
        Ok(Self((rng.try_next_u64()? % u64::from(ORDER)) as u16))
    }

    fn square(&self) -> Self {
        self.times(*self)
    }

    fn double(&self) -> Self {
        self.plus(*self)
    }

    fn invert(&self) -> CtOption<Self> {
        CtOption::new(self.pow_vartime([u64::from(ORDER - 2)]), !self.is_zero())
    }

    fn sqrt_ratio(numerator: &Self, divisor: &Self) -> (Choice, Self) {
        let Some(inverse) = divisor.invert().into_option() else {
            return (numerator.is_zero(), Self(0));
        };
        let ratio = *numerator * inverse;
        if let Some(root) = ratio.root() {
            return (Choice::from(1), root);
        }
        // The trait then asks for a root of the ratio times a fixed non-square.
        let is_non_square = |x: &Self| x.pow_vartime([u64::from(ORDER / 2)]) != Self(1);
        let non_square = (1..ORDER).map(|x| Self(x as u16)).find(is_non_square);
        let root = non_square.and_then(|g| (g * ratio).root());
        (Choice::from(0), root.unwrap_or_default())
    }
}

impl<const ORDER: u32> Symbol for Gf<ORDER> {}

impl<const ORDER: u32> Sealed for Gf<ORDER> {
    const MAX_BITS: u32 = ORDER - 1;

    fn suits(order: usize) -> bool {
        order == ORDER as usize
    }

    fn to_bits(self) -> u32 {
        self.0.into()
    }

    fn from_element(element: u16) -> Self {
        Self(element)
    }
}
