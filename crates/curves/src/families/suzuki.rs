//! Suzuki curves, y^q + y = x^q₀ (x^q + x) over GF(q) with q = 2q₀².
//!
//! Beside x and y the generators are z = x^(2q₀+1) + y^(2q₀) and w = x·y^(2q₀) + z^(2q₀),
//! whose divisor is (q + 2q₀ + 1)(P − Q).

use alloc::{format, vec, vec::Vec};

use agcodes_gf::Field;

use super::{family::CurveFamily, plane};
use crate::{BuildError, Curve, error::BuildErrorInternals, generators::*, model::*, proposers};

pub(super) const FAMILY: CurveFamily = CurveFamily {
    name: "suzuki",
    build: |name| Curve::suzuki(name.required("q")?),
    examples: &["q=8"],
};

impl Curve {
    /// The Suzuki curve over GF(q) for q = 8, 32 or 128, with q² affine points.
    pub fn suzuki(q: usize) -> Result<Self, BuildError> {
        if ![8, 32, 128].contains(&q) {
            return Err(BuildError::invalid("q", q, "8, 32 or 128 for a Suzuki curve"));
        }
        let field = Field::new(q)?;
        let q0 = (q / 2).isqrt();
        let period = q + 2 * q0 + 1;
        // Both sides of the equation vanish on all of GF(q).
        let points = name_origin(separated_points(&field, &|_| 0, &|_| 0));
        let twist = |a| field.pow(a, 2 * q0 as u64);
        let z = |point: &[u16]| field.mul(point[0], twist(point[0])) ^ twist(point[1]);
        let w = |point: &[u16]| field.mul(point[0], twist(point[1])) ^ twist(z(point));
        let generators = vec![
            Generator::coordinate("x", orders(1, q), &points, 0),
            Generator::coordinate("y", orders(q0 + 1, q + q0), &points, 1),
            Generator::new("z", orders(2 * q0 + 1, q + 2 * q0), &points, z),
            Generator::new("w", orders(period, period), &points, w),
        ];
        // The x^i·y^j·z^k whose orders differ modulo the period, at P and at Q.
        let mut base = Vec::new();
        for (j, count) in [(0, q0 as i64 + 1), (1, q0 as i64)] {
            base.extend((0..count * count).map(|ik| vec![ik / count, j, ik % count, 0]));
        }
        Ok(plane::with_any_divisor(Model {
            name: format!("suzuki:q={q}"),
            equation: format!("y^{q}+y=x^{}+x^{}", q + q0, q0 + 1),
            genus: q0 * (q - 1),
            spaces: Spaces::monomials(proposers::two_point(&generators, base, 3), generators),
            classes: ClassGroup::two_point(period),
            plane_degree: None,
            field,
            points,
        }))
    }
}
