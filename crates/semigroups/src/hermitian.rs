//! Beelen's closed forms for two-point Hermitian codes: *The order bound for general algebraic
//! geometric codes*, section 4.

use crate::{Divisor, Error, Place};
use alloc::format;

/// The largest q.
pub const MAX_Q: u64 = 1 << 16;

/// The bound of Proposition 16; `None` unless a < 0, b < q² and a + b ≥ 0 after the move.
///
/// # Errors
/// Unless 2 ≤ q ≤ [`MAX_Q`] and `divisor` is on P and Q.
pub fn proposition_16(q: u64, divisor: Divisor) -> Result<Option<u64>, Error> {
    let (q, a, b) = reduce(q, divisor)?;
    Ok((a < 0 && b < q * q && a + b >= 0).then(|| (1 + b / (q + 1)) as u64))
}

/// The bound of Theorem 17; `None` unless the degree is above 2g − 2 = q² − q − 2.
///
/// # Errors
/// Unless 2 ≤ q ≤ [`MAX_Q`] and `divisor` is on P and Q.
pub fn theorem_17(q: u64, divisor: Divisor) -> Result<Option<u64>, Error> {
    let (q, l, b) = reduce(q, divisor)?;
    let excess = b - (q * q - q - 2);
    if l + excess <= 0 {
        return Ok(None);
    }
    let j = -(-excess).rem_euclid(q + 1);
    let i = (excess - j) / (q + 1);
    let bound = match (l >= -i, j >= -i) {
        (true, true) => i * (q + 1) + l + j,
        (true, false) => i * q + l,
        (false, true) => i * q + j,
        (false, false) if (l, j) != (-q, -q) => i * (q - 1),
        (false, false) => (i - 1) * q,
    };
    Ok(Some(bound as u64))
}

/// q, and the a and b of the equivalent divisor with −q ≤ a ≤ 0.
fn reduce(q: u64, divisor: Divisor) -> Result<(i64, i64, i64), Error> {
    if !(2..=MAX_Q).contains(&q) {
        return Err(Error::out_of_range("q", q, format!("from 2 to {MAX_Q}")));
    }
    divisor.check(Divisor::at(Place::P, 0).with(Place::Q, 0))?;
    let q = q as i64;
    let a = -(-divisor.coefficient(Place::P)).rem_euclid(q + 1);
    Ok((q, a, divisor.degree() - a))
}
