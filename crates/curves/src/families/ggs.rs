//! The maximal curves of Garcia, Güneri and Stichtenoth over GF(q^(2r)), for odd r:
//!
//! ```text
//!   x^q + x = y^(q+1),    y^(q²) − y = z^m,    m = (q^r + 1)/(q + 1).
//! ```
//!
//! r = 3 is the curve of Giulietti and Korchmáros. x, y and z have the pole orders (q + 1)m, qm and
//! q³, which generate the semigroup at Q.

use alloc::{format, string::String, vec, vec::Vec};

use agcodes_semigroups::Place;

use super::family::CurveFamily;
use crate::{
    BuildError, Curve, Point, error::BuildErrorInternals, generators::*, model::*,
    point::PointInternals,
};

// The smallest has 225 points, too many for the tests of every code. They have tests of their own.
pub(super) const GK: CurveFamily =
    CurveFamily { name: "gk", build: |name| Curve::gk(name.required("q")?), examples: &[] };

pub(super) const FAMILY: CurveFamily = CurveFamily {
    name: "ggs",
    build: |name| Curve::ggs(name.required("q")?, name.required("r")?),
    examples: &[],
};

impl Curve {
    /// The Giulietti-Korchmáros curve over GF(q⁶), with q⁸ − q⁶ + q⁵ affine points (x, y, z).
    pub fn gk(q: usize) -> Result<Self, BuildError> {
        ggs(format!("gk:q={q}"), q, 3)
    }

    /// The Garcia-Güneri-Stichtenoth curve over GF(q^(2r)) for odd r, with
    /// q^(2r+2) − q^(r+3) + q^(r+2) affine points (x, y, z).
    pub fn ggs(q: usize, r: usize) -> Result<Self, BuildError> {
        if r < 3 || r.is_multiple_of(2) {
            return Err(BuildError::invalid("r", r, "an odd number, at least 3"));
        }
        ggs(format!("ggs:q={q},r={r}"), q, r)
    }
}

fn ggs(name: String, q: usize, r: usize) -> Result<Curve, BuildError> {
    let field = extension_field(q, r.saturating_mul(2))?;
    let root = field.order().isqrt();
    let m = (root + 1) / (q + 1);
    check_size(Some(q * q * root * (root - q + 1)), (q * m).min(q.pow(3)))?;

    let power = |a: u16, exponent: usize| field.pow(a, exponent as u64);
    let with_power = preimages(&field, &|z| power(z, m));
    let mut points = Vec::new();
    let hermitian = separated_points(&field, &|y| power(y, q + 1), &|x| field.add(power(x, q), x));
    for point in hermitian.iter().filter(|point| point.is_affine()) {
        let (x, y) = (point.coordinates()[0], point.coordinates()[1]);
        let above = &with_power[usize::from(field.sub(power(y, q * q), y))];
        points.extend(above.iter().map(|&z| Point::affine(&[x, y, z])));
    }
    // x has the highest pole.
    points.push(Point::at_infinity(Place::Q, &[1, 0, 0, 0]));

    let generators = vec![
        Generator::coordinate("x", pole_at_q(root + 1), &points, 0),
        Generator::coordinate("y", pole_at_q(q * m), &points, 1),
        Generator::coordinate("z", pole_at_q(q.pow(3)), &points, 2),
    ];
    let equations = format!("x^{q}+x=y^{}; y^{}-y=z^{m}", q + 1, q * q);
    Ok(Curve::new(Model::one_point(name, equations, field, points, generators)))
}
