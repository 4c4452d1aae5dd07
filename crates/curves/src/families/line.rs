//! The projective line, whose codes are Reed-Solomon codes. x has divisor P − Q.

use alloc::{format, vec, vec::Vec};

use agcodes_gf::Field;
use agcodes_semigroups::Place;

use super::{family::CurveFamily, plane};
use crate::{BuildError, Curve, Point, generators::*, model::*, point::PointInternals, proposers};

pub(super) const FAMILY: CurveFamily = CurveFamily {
    name: "line",
    build: |name| Curve::line(name.required("q")?),
    examples: &["q=2", "q=13"],
};

impl Curve {
    /// The line over GF(q), with q affine points.
    pub fn line(q: usize) -> Result<Self, BuildError> {
        let field = Field::new(q)?;
        let affine = field.elements().map(|x| Point::affine(&[x]));
        let points: Vec<_> =
            name_origin(affine.chain([Point::at_infinity(Place::Q, &[1, 0])]).collect());
        let generators = vec![Generator::coordinate("x", orders(1, 1), &points, 0)];
        Ok(plane::with_any_divisor(Model {
            name: format!("line:q={q}"),
            equation: "y=0".into(),
            genus: 0,
            spaces: Spaces::monomials(
                proposers::two_point(&generators, vec![vec![0]], 0),
                generators,
            ),
            classes: ClassGroup::two_point(1),
            plane_degree: Some(1),
            field,
            points,
        }))
    }
}
