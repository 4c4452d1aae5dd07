//! Garcia and Stichtenoth's generalized Hermitian curves: the trace of y equals the
//! second symmetric polynomial in the conjugates of x.
//!
//! For r > 2 the semigroup needs a third generator, z = x^(q+1) − y^q + x^(q−1)·y.

use alloc::{format, vec, vec::Vec};

use super::{family::CurveFamily, plane};
use crate::{BuildError, Curve, generators::*, model::*};

pub(super) const FAMILY: CurveFamily = CurveFamily {
    name: "gen-hermitian",
    build: |name| Curve::gen_hermitian(name.required("q")?, name.required("r")?),
    examples: &["q=2,r=3"],
};

impl Curve {
    /// The generalized Hermitian curve over GF(q^r), with q^(2r−1) affine points.
    pub fn gen_hermitian(q: usize, r: usize) -> Result<Self, BuildError> {
        let field = extension_field(q, r)?;
        // The pole order of x, which is also the size of a fibre.
        let s = field.order() / q;
        check_size(field.order().checked_mul(s), s)?;
        // The exponents of the conjugates, and of the products of two.
        let conjugates: Vec<usize> = (0..r as u32).rev().map(|i| q.pow(i)).collect();
        let mut pairs = Vec::new();
        for (i, high) in conjugates.iter().enumerate() {
            pairs.extend(conjugates[i + 1..].iter().map(|low| high + low));
        }

        let power = |a, exponent: usize| field.pow(a, exponent as u64);
        let symmetric = |x| pairs.iter().fold(0, |sum, &e| field.add(sum, power(x, e)));
        let points = separated_points(&field, &|y| field.trace(y, q).unwrap_or(0), &symmetric);
        let z = |point: &[u16]| {
            let (x, y) = (point[0], point[1]);
            field.add(field.sub(power(x, q + 1), power(y, q)), field.mul(power(x, q - 1), y))
        };
        let mut generators = vec![
            Generator::coordinate("x", pole_at_q(s), &points, 0),
            Generator::coordinate("y", pole_at_q(s + s / q), &points, 1),
        ];
        if r > 2 {
            generators.push(Generator::new("z", pole_at_q(field.order() + 1), &points, z));
        }
        let name = format!("gen-hermitian:q={q},r={r}");
        let (left, right) = (sum_of_powers('y', &conjugates), sum_of_powers('x', &pairs));
        Ok(plane::with_any_divisor(Model {
            plane_degree: (r == 2).then_some(q + 1),
            ..Model::one_point(name, format!("{left}={right}"), field, points, generators)
        }))
    }
}
