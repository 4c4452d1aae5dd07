//! Smoothness over the algebraic closure.
//!
//! F = 0 is smooth exactly when the two partial derivatives generate the whole ring
//! F[x, y]/(F). As an `F[x]`-module their ideal is spanned by their products with
//! 1, y, …, y^(a−1); cancelling leading terms among those must produce a constant.
//! A function is stored by weight: entry a·i + b·j, with j < a, belongs to x^i·y^j.

use alloc::{vec, vec::Vec};

use agcodes_gf::{Backend, Field, FieldError, kernels::Kernels};

use super::Term;

pub(super) fn is_smooth(
    field: &Field,
    terms: &[Term],
    a: usize,
    b: usize,
) -> Result<bool, FieldError> {
    let kernels = Kernels::<u16>::new(field, Backend::detect()?)?;
    let length = 2 * a * b + 1;
    let lead = terms.iter().find(|term| term.1 == a).map_or(1, |term| term.2);
    let times_y = |function: &[u16]| {
        let mut product = vec![0; length];
        for (weight, &c) in function.iter().enumerate().filter(|&(_, &c)| c != 0) {
            if !(weight + b).is_multiple_of(a) {
                product[weight + b] = field.add(product[weight + b], c);
                continue;
            }
            // The term has reached y^a, which the equation rewrites.
            for &(i, j, coefficient) in terms.iter().filter(|term| term.1 < a) {
                let entry = &mut product[weight + b - a * b + a * i + b * j];
                *entry = field.add(*entry, field.mul(kernels.cancelling(c, lead), coefficient));
            }
        }
        product
    };

    let mut basis: Vec<Vec<u16>> = vec![Vec::new(); a];
    for (in_x, step) in [(true, a), (false, b)] {
        let mut multiple = vec![0; length];
        for &(i, j, c) in terms {
            let exponent = if in_x { i } else { j };
            if exponent > 0 {
                multiple[a * i + b * j - step] =
                    field.mul(c, (exponent % field.characteristic()) as u16);
            }
        }
        for _ in 0..a {
            let next = times_y(&multiple);
            if insert(&kernels, &mut basis, core::mem::replace(&mut multiple, next)) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Adds a function to a basis with one leading weight in each class, and tells
/// whether that produced a nonzero constant.
fn insert(kernels: &Kernels<u16>, basis: &mut [Vec<u16>], mut function: Vec<u16>) -> bool {
    while let Some(top) = function.iter().rposition(|&c| c != 0) {
        if top == 0 {
            return true;
        }
        function.truncate(top + 1);
        let class = top % basis.len();
        let other = &mut basis[class];
        match other.last() {
            Some(&lead) if other.len() <= function.len() => {
                let factor = kernels.cancelling(function[top], lead);
                kernels.axpy(&mut function[top + 1 - other.len()..], factor, other);
            }
            _ => core::mem::swap(other, &mut function),
        }
    }
    false
}
