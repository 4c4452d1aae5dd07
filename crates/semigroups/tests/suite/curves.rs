//! Class tables, counted from the monomial bases of the curves.

use agcodes_semigroups::{Divisor, DivisorClasses, Place::*};

pub fn two_point(a: i64, b: i64) -> Divisor {
    Divisor::at(P, a).with(Q, b)
}

/// `monomials` are (zero order at P, pole order at Q), up to powers of a function with divisor
/// period · (P − Q).
fn from_monomials(genus: i64, period: i64, monomials: &[(i64, i64)]) -> DivisorClasses {
    let dimension = |degree: usize, class: usize| {
        let (a, b) = (class as i64, degree as i64 - class as i64);
        let powers = |&(zero, pole): &(i64, i64)| {
            ((b - pole).div_euclid(period) + (a + zero).div_euclid(period) + 1).max(0) as usize
        };
        monomials.iter().map(powers).sum()
    };
    DivisorClasses::new(genus as usize, period as usize, &[(P, 1), (Q, 0)], dimension).unwrap()
}

pub fn norm_trace(q: i64, r: u32) -> DivisorClasses {
    let (u, s) = ((q.pow(r) - 1) / (q - 1), q.pow(r - 1));
    let monomials: Vec<_> = (0..u).map(|i| (i, s * i)).collect();
    from_monomials((u - 1) * (s - 1) / 2, u, &monomials)
}

pub fn hermitian(q: i64) -> DivisorClasses {
    norm_trace(q, 2)
}

pub fn suzuki(q: i64) -> DivisorClasses {
    let q0 = (q / 2).isqrt();
    let mut monomials = vec![];
    for j in 0..2 {
        for i in 0..=q0 - j {
            for k in 0..=q0 - j {
                let zero = i + j * (q0 + 1) + k * (2 * q0 + 1);
                monomials.push((zero, i * q + j * (q + q0) + k * (q + 2 * q0)));
            }
        }
    }
    from_monomials(q0 * (q - 1), q + 2 * q0 + 1, &monomials)
}

/// l(aP + bQ + cR) on the Klein quartic, for small coefficients.
pub fn klein_dimension(a: i64, b: i64, c: i64) -> usize {
    let exponents = (-25..25).flat_map(|m| (-25..25).map(move |n| (m, n)));
    exponents
        .filter(|(m, n)| {
            3 * m + n >= -a && 2 * m + 3 * n <= b && (-c..=6 - c).contains(&(2 * n - m))
        })
        .count()
}

pub fn klein() -> DivisorClasses {
    let dimension = |degree, class| klein_dimension(class as i64, degree as i64 - class as i64, 0);
    DivisorClasses::new(3, 7, &[(P, 1), (Q, 0), (R, 3)], dimension).unwrap()
}
