//! Smoothness over the algebraic closure.
//!
//! F = 0 is smooth exactly when the two partial derivatives generate the whole ring
//! F[x, y]/(F). As an `F[x]`-module their ideal is spanned by their products with
//! 1, y, …, y^(a−1); a reduced basis of those must hold a constant.
//! A function is stored by weight: entry a·i + b·j, with j < a, belongs to x^i·y^j.

use alloc::vec;

use agcodes_gf::kernels::Kernels;
use agcodes_poly::ReducedBasis;

use super::reading::PlaneTerm;

pub(super) fn is_smooth(kernels: &Kernels<u16>, terms: &[PlaneTerm], a: usize, b: usize) -> bool {
    let field = kernels.field();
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

    let mut basis = ReducedBasis::empty(a);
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
            basis.insert(kernels, core::mem::replace(&mut multiple, next));
            if basis.functions()[0].len() == 1 {
                return true;
            }
        }
    }
    false
}
