//! The Klein quartic X³Y + Y³Z + Z³X = 0 over GF(8), with x = X/Z and y = Y/Z.
//!
//! With P = (0:0:1), Q = (0:1:0) and R = (1:0:0), x has divisor 3P − 2Q − R and y has
//! P − 3Q + 2R, so monomials with integer exponents span every L(aP + bQ + cR).

use alloc::{boxed::Box, vec, vec::Vec};

use agcodes_gf::Field;
use agcodes_semigroups::{
    Divisor,
    Place::{self, P, Q, R},
};

use super::{family::CurveFamily, plane};
use crate::{Curve, Point, generators::*, model::*, point::PointInternals};

pub(super) const FAMILY: CurveFamily =
    CurveFamily { name: "klein", build: |_| Ok(Curve::klein()), examples: &[""] };

impl Curve {
    /// The Klein quartic over GF(8), with 24 points.
    pub fn klein() -> Self {
        let field = Field::new(8).expect("8 is a prime power");
        let mut points = Vec::new();
        for x in field.elements() {
            let is_on_curve = |&y: &u16| field.mul(field.pow(x, 3), y) ^ field.pow(y, 3) == x;
            points.extend(field.elements().filter(is_on_curve).map(|y| Point::affine(&[x, y])));
        }
        points.push(Point::at_infinity(Q, &[0, 1, 0]));
        points.push(Point::at_infinity(R, &[1, 0, 0]));
        let points = name_origin(points);
        let generators = vec![
            Generator::coordinate("x", Divisor::at(P, -3).with(Q, 2).with(R, 1), &points, 0),
            Generator::coordinate("y", Divisor::at(P, -1).with(Q, 3).with(R, -2), &points, 1),
        ];
        plane::with_any_divisor(Model {
            name: "klein".into(),
            equation: "x^3*y+y^3+x=0".into(),
            genus: 3,
            spaces: Spaces::monomials(Box::new(propose), generators),
            classes: ClassGroup { period: 7, classes: vec![(P, 1), (Q, 0), (R, 3)] },
            plane_degree: Some(4),
            field,
            points,
        })
    }
}

/// The curve's proposer. A monomial's order at one place fixes its orders at the other two modulo
/// 7. Taking the largest pole that G allows at the next place leaves the smallest one at the third.
fn propose(at: Place, order: i64, divisor: &Divisor) -> Exponents {
    let next = if at == P {
        Q
    } else if at == Q {
        R
    } else {
        P
    };
    let allowed = divisor.coefficient(next);
    let pole_next = allowed - (allowed - 4 * order).rem_euclid(7);
    let pole = |place| match place {
        _ if place == at => order,
        _ if place == next => pole_next,
        _ => -order - pole_next,
    };
    vec![(2 * pole(Q) + 3 * pole(R)) / 7, (pole(Q) - 2 * pole(R)) / 7]
}
