//! Plane curves typed as equations.
//!
//! A smooth [C_ab curve](c_ab) has monomials for its spaces. Any other equation stands for the
//! smooth model of its curve, whose spaces are [computed](crate::function_field).

mod branches;
mod c_ab;
mod equation;
mod geometry;
mod points;
mod smoothness;
mod spelling;

use alloc::{collections::BTreeSet, format, string::String, vec::Vec};

use agcodes_gf::{Field, kernels::Kernels};

pub(crate) use equation::{Fraction, read_function};
pub use equation::{Multivariate, parse_polynomial};
pub(crate) use geometry::{Plane, of_equation};

use super::CurveFamily;
use crate::{
    BuildError, Curve,
    function_field::{self, refusal},
    internal::BuildErrorInternals,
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

/// The coefficient of x^i·y^j, as (i, j, coefficient).
type PlaneTerm = (usize, usize, u16);

impl Curve {
    /// The smooth model of any absolutely irreducible plane curve. The equation may be singular, and
    /// have any number of places at infinity.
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
        let (terms, is_ambiguous) = affine_terms(field, &equation)?;
        let reading = is_ambiguous.then(|| spelling::equation(field, &terms));
        let name = format!("plane:field={},eq={equation}", field.order());
        let affine = reading.clone().filter(|_| equation.contains('z'));
        let texts = (name, affine.unwrap_or(equation.clone()));
        let kernels = function_field::kernels(field)?;
        let model = match c_ab::degrees(&kernels, &terms) {
            Some(degrees) => c_ab::model(&kernels, &terms, degrees, texts)?,
            None => smooth_model(&kernels, &terms, &equation, texts)?,
        };
        Ok(Self::with_reading(model, reading))
    }
}

fn smooth_model(
    kernels: &Kernels<u16>,
    terms: &[PlaneTerm],
    typed: &str,
    name_and_equation: (String, String),
) -> Result<Model, BuildError> {
    let degree_in_y = terms.iter().map(|term| term.1).max().unwrap_or(0);
    points::check_search(kernels.field().order(), degree_in_y)?;
    let work = function_field::allowance(kernels);
    let polynomial = terms.iter().map(|&(i, j, c)| ([i, j].into(), c)).collect();
    let field = Plane::function_field(&work, &polynomial, typed)?;
    let plane = field.cover.plane.as_ref().expect("it was made from one");
    let points = points::rational_places(&field.cover, plane, &work).map_err(refusal)?;
    // Any singular point would lower the genus.
    let degree = terms.iter().map(|term| term.0 + term.1).max().unwrap_or(0);
    let plane_degree = (2 * field.genus + 3 * degree == degree * degree + 2).then_some(degree);
    Ok(Model { plane_degree, ..Curve::computed(name_and_equation, points, field, &work)? })
}

/// The terms in x and y, and whether the text could be read in another way.
fn affine_terms(field: &Field, text: &str) -> Result<(Vec<PlaneTerm>, bool), BuildError> {
    let is_projective = text.contains('z');
    let variables = if is_projective { &["x", "y", "z"][..] } else { &["x", "y"] };
    let (polynomial, is_ambiguous) = equation::read(field, variables, text)?;
    let degrees: BTreeSet<usize> =
        polynomial.keys().map(|exponents| exponents.iter().sum()).collect();
    if is_projective && degrees.len() > 1 {
        let expected = "an equation in x and y, or a homogeneous one in X, Y and Z; \
            the field's generator is `a`";
        return Err(BuildError::invalid("equation", text, expected));
    }
    let terms = polynomial.iter().map(|(exponents, &c)| (exponents[0], exponents[1], c));
    Ok((terms.collect(), is_ambiguous || is_projective))
}
