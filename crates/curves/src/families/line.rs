//! The projective line, whose codes are Reed-Solomon codes. x has divisor P − Q.

use alloc::{format, vec, vec::Vec};

use agcodes_gf::Field;
use agcodes_semigroups::Place;

use super::CurveFamily;
use crate::{BuildError, Curve, Point, internal::PointInternals, model::*, proposers};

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
        let generators = vec![Generator::new("x", orders(1, 1), &points, |point| point[0])];
        Ok(Self::new(Model {
            name: format!("line:q={q}"),
            equation: "y=0".into(),
            genus: 0,
            propose: proposers::two_point(&generators, vec![vec![0]], 0),
            classes: ClassGroup::two_point(1),
            plane_degree: Some(1),
            field,
            points,
            generators,
            computed: None,
        }))
    }
}
