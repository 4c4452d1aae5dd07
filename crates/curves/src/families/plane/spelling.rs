//! An equation written out so that it can be read in one way only.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};

use agcodes_gf::{Field, sorting::sort_by};

use super::reading::PlaneTerm;

/// The equation's text, with the terms that have y on the left and the others on the right. The
/// coefficients are written in α.
pub fn equation(field: &Field, terms: &[PlaneTerm]) -> String {
    let mut terms = terms.to_vec();
    sort_by(&mut terms, |a, b| (b.1, b.0).cmp(&(a.1, a.0)));
    let (left, right) = terms.split_at(terms.partition_point(|term| term.1 > 0));
    let side = |terms: &[PlaneTerm], sign: u16| {
        let spell = |&(i, j, c): &PlaneTerm| {
            product(&element(field, field.mul(sign, c)), &(power("x", i) + &power("y", j)))
        };
        let sum = terms.iter().map(spell).collect::<Vec<_>>().join("+");
        if sum.is_empty() { "0".into() } else { sum }
    };
    format!("{}={}", side(left, 1), side(right, field.neg(1)))
}

/// A nonzero element as a polynomial in α, whose coefficients are the base-p digits of its integer
/// form.
fn element(field: &Field, value: u16) -> String {
    let p = field.characteristic();
    let digits = (0..field.degree()).rev().map(|i| (i, usize::from(value) / p.pow(i as u32) % p));
    let terms = digits.filter(|&(_, digit)| digit != 0);
    let terms = terms.map(|(i, digit)| product(&digit.to_string(), &power("α", i)));
    terms.collect::<Vec<_>>().join("+")
}

fn power(base: &str, exponent: usize) -> String {
    match exponent {
        0 => String::new(),
        1 => base.into(),
        _ => format!("{base}^{exponent}"),
    }
}

fn product(coefficient: &str, monomial: &str) -> String {
    match coefficient {
        "1" if !monomial.is_empty() => monomial.into(),
        sum if sum.contains('+') => format!("({sum}){monomial}"),
        _ => format!("{coefficient}{monomial}"),
    }
}
