//! Scalar arithmetic by logarithm tables.
//!
//! α is the root of the Conway polynomial, so it generates the nonzero elements.
//! Sums in odd extension fields use Zech logarithms: α^i + α^j = α^i (1 + α^(j−i)).

use alloc::{string::String, sync::Arc, vec, vec::Vec};
use core::fmt;

use crate::{FieldError, conway};

/// The finite field GF(p^m). Cloning is cheap.
///
/// Elements are the integers below [`order`](Self::order). As with slice
/// indices, the arithmetic methods may panic on anything larger; check values
/// from outside with [`element`](Self::element).
#[derive(Clone)]
pub struct Field(Arc<Tables>);

struct Tables {
    order: u32,
    characteristic: u32,
    modulus: Vec<u16>,
    /// log 0 points into the zeros that end `exp`, so products need no branch.
    log: Vec<u32>,
    exp: Vec<u16>,
    /// log(1 + α^i), for odd extension fields only.
    zech: Vec<u32>,
}

/// Writes `n` as p^m with p prime, if it is such a power.
///
/// ```
/// assert_eq!(agcodes_gf::prime_power(81), Some((3, 4)));
/// assert_eq!(agcodes_gf::prime_power(12), None);
/// ```
pub const fn prime_power(n: u32) -> Option<(u32, u32)> {
    if n < 2 {
        return None;
    }
    let mut p = 2;
    while !n.is_multiple_of(p) {
        p = if p < n / p { p + 1 } else { n };
    }
    let m = n.ilog(p);
    if p.pow(m) == n { Some((p, m)) } else { None }
}

impl Field {
    /// The size of the largest field.
    pub const MAX_ORDER: usize = 1 << 16;

    /// The field of `order` elements.
    pub fn new(order: usize) -> Result<Self, FieldError> {
        if order > Self::MAX_ORDER {
            return Err(FieldError::TooLarge(order as u64));
        }
        let (p, _) = prime_power(order as u32).ok_or(FieldError::NotPrimePower(order as u64))?;
        let modulus = conway::polynomial(p, order as u32);
        let units = order - 1;
        let mut log = vec![2 * units as u32; order];
        let mut exp = vec![0; 4 * units + 1];
        for (i, power) in powers_of_root(p, &modulus).take(units).enumerate() {
            log[usize::from(power)] = i as u32;
            exp[i] = power;
            exp[i + units] = power;
        }
        let plus_one = |a: u32| if a % p == p - 1 { a + 1 - p } else { a + 1 };
        let zech = if p > 2 && modulus.len() > 2 {
            let successor_log = |&a: &u16| log[plus_one(a.into()) as usize];
            exp[..units].iter().map(successor_log).collect()
        } else {
            Vec::new()
        };
        Ok(Self(Arc::new(Tables {
            order: order as u32,
            characteristic: p,
            modulus,
            log,
            exp,
            zech,
        })))
    }

    /// The same field of characteristic 2, with each element written as its image under an
    /// isomorphism. Logarithms stay as they are.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    pub(crate) fn relabelled(&self, image: impl Fn(u16) -> u16) -> Self {
        let tables = &*self.0;
        let images: Vec<u16> = self.elements().map(image).collect();
        let mut log = tables.log.clone();
        images.iter().zip(&tables.log).for_each(|(&a, &of_a)| log[usize::from(a)] = of_a);
        let exp = tables.exp.iter().map(|&power| images[usize::from(power)]).collect();
        Self(Arc::new(Tables {
            modulus: tables.modulus.clone(),
            log,
            exp,
            zech: Vec::new(),
            ..*tables
        }))
    }

    /// How this field writes the element that another form of it writes as `a`.
    #[inline]
    pub(crate) fn relabel(&self, other: &Self, a: u16) -> u16 {
        self.0.exp[other.0.log[usize::from(a)] as usize]
    }

    /// The number of elements, p^m.
    #[inline]
    pub fn order(&self) -> usize {
        self.0.order as usize
    }

    /// The prime p.
    #[inline]
    pub fn characteristic(&self) -> usize {
        self.0.characteristic as usize
    }

    /// The exponent m.
    pub fn degree(&self) -> usize {
        self.0.modulus.len() - 1
    }

    /// The Conway polynomial, from the constant term up to the leading 1.
    pub fn modulus(&self) -> &[u16] {
        &self.0.modulus
    }

    /// All elements, ascending.
    pub fn elements(&self) -> impl DoubleEndedIterator<Item = u16> + Clone + use<> {
        0..=(self.0.order - 1) as u16
    }

    /// Checks that `value` is an element.
    pub fn element(&self, value: i64) -> Result<u16, FieldError> {
        let order = self.order();
        let element = u16::try_from(value).ok();
        element
            .filter(|&element| usize::from(element) < order)
            .ok_or(FieldError::NotAnElement { value, order })
    }

    /// a + b.
    #[inline(always)]
    pub fn add(&self, a: u16, b: u16) -> u16 {
        if self.0.characteristic == 2 { a ^ b } else { self.add_odd(a, b) }
    }

    #[inline]
    fn add_odd(&self, a: u16, b: u16) -> u16 {
        let tables = &*self.0;
        if tables.zech.is_empty() {
            let sum = u32::from(a) + u32::from(b);
            sum.min(sum.wrapping_sub(tables.order)) as u16
        } else if a == 0 || b == 0 {
            a | b
        } else {
            let (i, j) = (tables.log[usize::from(a)], tables.log[usize::from(b)]);
            tables.exp[(i.min(j) + tables.zech[i.abs_diff(j) as usize]) as usize]
        }
    }

    /// −a.
    #[inline]
    pub fn neg(&self, a: u16) -> u16 {
        match self.0.characteristic {
            2 => a,
            p => self.mul(a, (p - 1) as u16),
        }
    }

    /// a − b.
    #[inline]
    pub fn sub(&self, a: u16, b: u16) -> u16 {
        self.add(a, self.neg(b))
    }

    /// a · b.
    #[inline]
    pub fn mul(&self, a: u16, b: u16) -> u16 {
        let tables = &*self.0;
        tables.exp[(tables.log[usize::from(a)] + tables.log[usize::from(b)]) as usize]
    }

    /// 1/a, or `None` for 0.
    #[inline]
    pub fn inv(&self, a: u16) -> Option<u16> {
        self.div(1, a)
    }

    /// a/b, or `None` if b is 0.
    #[inline]
    pub fn div(&self, a: u16, b: u16) -> Option<u16> {
        let tables = &*self.0;
        let inverse_log = (tables.order - 1).checked_sub(tables.log[usize::from(b)])?;
        Some(tables.exp[(tables.log[usize::from(a)] + inverse_log) as usize])
    }

    /// a raised to `exponent`, with 0⁰ = 1.
    pub fn pow(&self, a: u16, exponent: u64) -> u16 {
        match self.log(a) {
            Some(log) => self.exp(i64::from(log) * (exponent % u64::from(self.0.order - 1)) as i64),
            None => u16::from(exponent == 0),
        }
    }

    /// α raised to any integer.
    #[inline]
    pub fn exp(&self, exponent: i64) -> u16 {
        self.0.exp[exponent.rem_euclid(i64::from(self.0.order - 1)) as usize]
    }

    /// The least i with α^i = a, or `None` for 0.
    #[inline]
    pub fn log(&self, a: u16) -> Option<u32> {
        (a != 0).then(|| self.0.log[usize::from(a)])
    }

    /// The trace of `a` onto the subfield of `subfield` elements.
    pub fn trace(&self, a: u16, subfield: usize) -> Result<u16, FieldError> {
        Ok(self.conjugates(a, subfield)?.fold(0, |x, y| self.add(x, y)))
    }

    /// The norm of `a` onto the subfield of `subfield` elements.
    pub fn norm(&self, a: u16, subfield: usize) -> Result<u16, FieldError> {
        Ok(self.conjugates(a, subfield)?.fold(1, |x, y| self.mul(x, y)))
    }

    fn conjugates(&self, a: u16, subfield: usize) -> Result<impl Iterator<Item = u16>, FieldError> {
        let order = self.order();
        let count = order
            .checked_ilog(subfield)
            .filter(|&count| subfield.pow(count) == order)
            .ok_or(FieldError::NotASubfield { subfield, order })?;
        let frobenius = move |&x: &u16| Some(self.pow(x, subfield as u64));
        Ok(core::iter::successors(Some(self.element(a.into())?), frobenius).take(count as usize))
    }

    /// An element as the literature writes it: 0, 1, α, α², …, or a residue in a prime field.
    ///
    /// ```
    /// assert_eq!(agcodes_gf::Field::new(4)?.display(3), "α²");
    /// # Ok::<(), agcodes_gf::FieldError>(())
    /// ```
    pub fn display(&self, a: u16) -> String {
        const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
        if a < 2 || self.degree() == 1 || usize::from(a) >= self.order() {
            return alloc::format!("{a}");
        }
        let mut text = String::from("α");
        if let Some(log @ 2..) = self.log(a) {
            let digits = alloc::format!("{log}");
            text.extend(digits.bytes().map(|d| SUPERSCRIPTS[usize::from(d - b'0')]));
        }
        text
    }
}

/// 1, α, α², … for a root α of the monic `modulus` over GF(p).
fn powers_of_root(p: u32, modulus: &[u16]) -> impl Iterator<Item = u16> {
    let mut digits = vec![0u32; modulus.len() - 1];
    digits[0] = 1;
    core::iter::repeat_with(move || {
        let power = digits.iter().rev().fold(0, |value, digit| value * p + digit);
        digits.rotate_right(1);
        let carry = p - core::mem::take(&mut digits[0]);
        for (digit, &coefficient) in digits.iter_mut().zip(modulus) {
            *digit = (*digit + carry * u32::from(coefficient)) % p;
        }
        power as u16
    })
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.order() == other.order()
    }
}

impl Eq for Field {}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.order())
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
