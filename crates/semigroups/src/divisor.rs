//! Divisors on the named places P, Q and R, and their text form.

use crate::Error;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::ops::{Add, Neg, Sub};
use core::str::FromStr;

/// A rational point of a curve that a divisor can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Place {
    /// The point (0, 0); on the Klein quartic, (0:0:1).
    P,
    /// The point at infinity; on the Klein quartic, (0:1:0).
    Q,
    /// The point (1:0:0) of the Klein quartic.
    R,
}

impl Place {
    /// Every place, in the order in which divisors are written.
    pub const ALL: [Place; 3] = [Place::P, Place::Q, Place::R];
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["P", "Q", "R"][*self as usize])
    }
}

/// An integer combination of places.
///
/// A divisor *names* places, possibly with coefficient 0, and a named place is never a coordinate
/// of a code. So `12Q` and `0P+12Q` differ. The default names nothing and is written `0`.
/// Arithmetic names the places of both operands, and saturates at the ends of `i64`.
///
/// ```
/// use agcodes_semigroups::{Divisor, Place};
///
/// let divisor: Divisor = "40 q − 3*p".parse()?;
/// assert_eq!(divisor, Divisor::at(Place::Q, 40).with(Place::P, -3));
/// assert_eq!(divisor.degree(), 37);
/// assert_eq!(divisor.plus(Place::P, 3).to_string(), "0P+40Q");
/// # Ok::<(), agcodes_semigroups::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Divisor {
    coefficients: [i64; 3],
    named: [bool; 3],
}

impl Divisor {
    /// The largest absolute value of a coefficient in text.
    pub const MAX_COEFFICIENT: i64 = 1_000_000_000_000;

    /// A multiple of one place.
    pub const fn at(place: Place, coefficient: i64) -> Self {
        let nothing = Self { coefficients: [0; 3], named: [false; 3] };
        nothing.with(place, coefficient)
    }

    /// Names `place` and sets its coefficient.
    #[must_use]
    pub const fn with(mut self, place: Place, coefficient: i64) -> Self {
        self.coefficients[place as usize] = coefficient;
        self.named[place as usize] = true;
        self
    }

    /// Names `place` and adds to its coefficient.
    #[must_use]
    pub const fn plus(self, place: Place, amount: i64) -> Self {
        self.with(place, self.coefficient(place).saturating_add(amount))
    }

    /// The coefficient of `place`; 0 if it is not named.
    pub const fn coefficient(self, place: Place) -> i64 {
        self.coefficients[place as usize]
    }

    /// Whether `place` is named, with any coefficient.
    pub const fn names(self, place: Place) -> bool {
        self.named[place as usize]
    }

    /// The named places, in the order P, Q, R.
    pub fn places(self) -> impl Iterator<Item = Place> + Clone {
        Place::ALL.into_iter().filter(move |&p| self.names(p))
    }

    /// The sum of the coefficients.
    pub fn degree(self) -> i64 {
        let sum: i128 = self.coefficients.into_iter().map(i128::from).sum();
        sum.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// Refuses a place that `curve` does not name, and a coefficient too large to compute with.
    pub(crate) fn check(self, curve: Divisor) -> Result<(), Error> {
        for place in self.places() {
            if !curve.names(place) {
                let valid: Vec<_> = curve.places().map(|p| p.to_string()).collect();
                let valid = valid.join(", ");
                return Err(Error::UnknownPlace { place, valid });
            }
            let coefficient = self.coefficient(place);
            if coefficient.unsigned_abs() > 1000 * Self::MAX_COEFFICIENT as u64 {
                return Err(Error::CoefficientTooLarge(coefficient.to_string()));
            }
        }
        Ok(())
    }
}

impl Add for Divisor {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        other.places().fold(self, |sum, p| sum.plus(p, other.coefficient(p)))
    }
}

impl Sub for Divisor {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        other.places().fold(self, |rest, p| {
            rest.with(p, rest.coefficient(p).saturating_sub(other.coefficient(p)))
        })
    }
}

impl Neg for Divisor {
    type Output = Self;

    fn neg(self) -> Self {
        Self::default() - self
    }
}

impl fmt::Display for Divisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for place in self.places() {
            let coefficient = self.coefficient(place);
            if coefficient < 0 {
                text.push('-');
            } else if !text.is_empty() {
                text.push('+');
            }
            if coefficient.unsigned_abs() != 1 {
                text += &coefficient.unsigned_abs().to_string();
            }
            text += &place.to_string();
        }
        f.pad(if text.is_empty() { "0" } else { &text })
    }
}

impl fmt::Debug for Divisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Divisor {
    type Err = Error;

    /// Forgives spaces, letter case, `*` and the Unicode minus. A repeated place adds up.
    fn from_str(text: &str) -> Result<Self, Error> {
        let mut rest = text.trim();
        let mut divisor = Self::default();
        if rest == "0" {
            return Ok(divisor);
        }
        loop {
            let (place, coefficient, after) = read_term(rest, divisor == Self::default())?;
            divisor = divisor.plus(place, coefficient);
            let total = divisor.coefficient(place);
            if total.abs() > Self::MAX_COEFFICIENT {
                return Err(Error::CoefficientTooLarge(total.to_string()));
            }
            rest = after.trim_start();
            if rest.is_empty() {
                return Ok(divisor);
            }
        }
    }
}

/// Reads `[sign] [digits [*]] place` and returns the rest too. Only a first term may lack the sign.
fn read_term(text: &str, first: bool) -> Result<(Place, i64, &str), Error> {
    let syntax = || Error::DivisorSyntax(excerpt(text));
    let (sign, rest) = match (text.strip_prefix(['-', '−', '–']), text.strip_prefix('+')) {
        (Some(rest), _) => (-1, rest),
        (_, Some(rest)) => (1, rest),
        _ if first => (1, text),
        _ => return Err(syntax()),
    };
    let rest = rest.trim_start();
    let digit_count = rest.bytes().take_while(u8::is_ascii_digit).count();
    let (digits, rest) = rest.split_at(digit_count);
    let mut rest = rest.trim_start();
    let mut size = 1;
    if !digits.is_empty() {
        size = (digits.parse().ok())
            .filter(|&size| size <= Divisor::MAX_COEFFICIENT)
            .ok_or_else(|| Error::CoefficientTooLarge(excerpt(digits)))?;
        rest = rest.strip_prefix('*').unwrap_or(rest).trim_start();
    }
    let place = match rest.bytes().next() {
        Some(b'P' | b'p') => Place::P,
        Some(b'Q' | b'q') => Place::Q,
        Some(b'R' | b'r') => Place::R,
        _ => return Err(syntax()),
    };
    Ok((place, sign * size, &rest[1..]))
}

/// The start of `text`, short enough for a message.
fn excerpt(text: &str) -> String {
    match text.char_indices().nth(32) {
        Some((end, _)) => String::from(&text[..end]) + "…",
        None => text.into(),
    }
}
