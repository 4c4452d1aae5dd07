//! Plane curves typed as equations.
//!
//! A smooth [C_ab curve](c_ab) has monomials for its spaces. Any other equation stands for the
//! smooth model of its curve, whose spaces are [computed](crate::function_field).

mod branches;
mod c_ab;
mod divisors;
mod geometry;
mod points;
mod reading;
mod smoothness;
mod spelling;

use alloc::{boxed::Box, format, string::String, vec::Vec};

use agcodes_gf::{Field, kernels::Kernels};
use agcodes_poly::Work;

use divisors::PlaneDivisors;
use geometry::PlaneField;
use reading::PlaneTerm;

use super::family::CurveFamily;
use crate::{
    BuildError, Curve,
    expression::Multivariate,
    function_field::{self, MAX_WORK, refusal},
    model::Model,
};

pub(super) const FAMILY: CurveFamily = CurveFamily {
    name: "plane",
    build: |name| Curve::plane(&Field::new(name.required("field")?)?, &name.required_text("eq")?),
    examples: &[
        "field=11,eq=y^2=x^5+4",
        "field=5,eq=y^2=x^5-x+1",
        "field=16,eq=y^2+xy=x^3+a^3",
        "field=13,eq=2y^3+xy=5x^4+x+7",
        "field=9,eq=y^5+2y=x^2+1",
        "field=2,eq=y^4+y=x^5+x^3",
        "field=16,eq=y^2+x^2y=x^7+x^5",
        "field=7,eq=y^3=x^2(x+1)(x+3)",
    ],
};

impl Curve {
    /// The smooth model of any absolutely irreducible plane curve. The equation may be singular,
    /// and have any number of places at infinity.
    ///
    /// Coefficients are elements in integer form, so that 4 is α + 1 in GF(9), or powers of the
    /// generator `a`. Products may be written with or without `*`, brackets are allowed, and `x3`
    /// is x³. A homogeneous equation in X, Y and Z is taken at Z = 1.
    ///
    /// ```
    /// # use {agcodes_curves::Curve, agcodes_gf::Field};
    /// let field = Field::new(11)?;
    /// assert_eq!(Curve::plane(&field, "y^2 = x^5 + 4")?.genus(), 2);
    /// assert_eq!(Curve::plane(&field, "y^2 = x^3")?.genus(), 0); // a cusp
    /// assert!(Curve::plane(&field, "y^2 = x^4").is_err()); // two parabolas
    /// # Ok::<(), agcodes_curves::BuildError>(())
    /// ```
    pub fn plane(field: &Field, equation: &str) -> Result<Self, BuildError> {
        let equation: String = equation.split_whitespace().collect::<String>().to_lowercase();
        let (polynomial, is_ambiguous) = reading::equation(field, &equation)?;
        let terms: Vec<PlaneTerm> = polynomial.iter().map(|(e, &c)| (e[0], e[1], c)).collect();
        let reading = is_ambiguous.then(|| spelling::equation(field, &terms));
        let name = format!("plane:field={},eq={equation}", field.order());
        let affine = reading.clone().filter(|_| equation.contains('z'));
        let texts = (name, affine.unwrap_or(equation.clone()));
        let kernels = function_field::kernels(field)?;
        let (model, plane_field) = match c_ab::degrees(&kernels, &terms) {
            Some(degrees) => (c_ab::model(&kernels, &terms, degrees, texts)?, None),
            None => {
                let (model, plane_field) = smooth_model(&kernels, &polynomial, &equation, texts)?;
                (model, Some(plane_field))
            }
        };
        let divisors = PlaneDivisors::new(&model, plane_field);
        Ok(Self::from_parts(model, Some(Box::new(divisors)), reading))
    }
}

/// The curve of a built-in model, which also takes divisors on any places. The model's equation
/// must be one in x and y, and be smooth where those are finite.
pub(super) fn with_any_divisor(model: Model) -> Curve {
    let divisors = PlaneDivisors::new(&model, None);
    Curve::from_parts(model, Some(Box::new(divisors)), None)
}

/// The computed model of any equation, and its function field. Errors quote the equation as
/// `typed`.
fn smooth_model(
    kernels: &Kernels<u16>,
    polynomial: &Multivariate,
    typed: &str,
    (name, equation): (String, String),
) -> Result<(Model, PlaneField), BuildError> {
    let (mut degree, mut degree_in_y) = (0, 0);
    for exponents in polynomial.keys() {
        degree = degree.max(exponents[0] + exponents[1]);
        degree_in_y = degree_in_y.max(exponents[1]);
    }
    points::check_search(kernels.field().order(), degree_in_y)?;
    let work = Work::new(kernels, MAX_WORK);
    let plane_field = PlaneField::new(&work, polynomial, typed)?;
    let PlaneField { plane, field } = &plane_field;
    let points = points::rational_places(&field.cover, plane, &work).map_err(refusal)?;
    // A smooth curve has the genus (d − 1)(d − 2)/2, and any singular point would lower it.
    let plane_degree = (2 * field.genus + 3 * degree == degree * degree + 2).then_some(degree);
    let model = Model::computed(name, equation, field, points, &work)?;
    Ok((Model { plane_degree, ..model }, plane_field))
}
