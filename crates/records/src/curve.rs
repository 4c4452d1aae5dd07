use agcodes::{BuildError, Curve, Point};
use agcodes_curves::internal::{BuildErrorInternals, CurveComputed};
use serde_json::{Value, json};

/// A curve's invariants and rational places; the Weierstrass semigroup `at` one of those, or else
/// at the one that `k=` takes; and the space of a `divisor`, if one is given.
pub fn curve(curve: &Curve, at: Option<&str>, divisor: Option<&str>) -> Result<Value, BuildError> {
    let own = curve.points().iter().find(|point| point.place() == Some(agcodes::Place::Q));
    let (place, semigroup) = match at {
        Some(place) => (Some(place.to_owned()), Some(curve.weierstrass_semigroup(place)?)),
        None => (own.map(Point::name), own.map(|_| curve.semigroup())),
    };
    let divisor = divisor.map(|text| curve.divisor(text)).transpose()?;
    let basis = divisor.as_ref().map(|divisor| divisor.basis()).transpose()?;
    Ok(json!({
        "curve": curve.to_string(),
        "field": curve.field().order(),
        "equation": curve.equation(),
        "equation_as_read": curve.equation_as_read(),
        "genus": curve.genus(),
        "points": curve.place_count(),
        "places": curve.points().iter().map(Point::name).collect::<Vec<_>>(),
        "at": place,
        "semigroup": semigroup.as_ref().map(|semigroup| semigroup.minimal_generators()),
        "gaps": semigroup.as_ref().map(|semigroup| semigroup.gaps().collect::<Vec<_>>()),
        "divisor": divisor.as_ref().map(ToString::to_string),
        "degree": divisor.as_ref().map(|divisor| divisor.degree()),
        "dimension": basis.as_ref().map(Vec::len),
        "basis": basis.as_deref().map(texts).transpose()?,
    }))
}

/// Each function repeats the text of its factors, so a long basis can be huge.
fn texts(basis: &[agcodes::Monomial]) -> Result<Vec<String>, BuildError> {
    const MAX_BYTES: usize = 1 << 27;
    let mut bytes = 0;
    let spell = |function: &agcodes::Monomial| {
        let text = function.to_string();
        bytes += text.len();
        BuildError::limit("the bytes of the basis as text", Some(bytes), MAX_BYTES).map(|_| text)
    };
    basis.iter().map(spell).collect()
}
