//! Equations and functions in x and y, or homogeneous ones in X, Y and Z, which are taken at Z = 1.

use agcodes_gf::Field;

use crate::{
    BuildError,
    error::BuildErrorInternals,
    expression::{Fraction, Multivariate, read_equation, read_function},
};

/// The coefficient of x^i·y^j, as (i, j, coefficient).
pub(super) type PlaneTerm = (usize, usize, u16);

/// Reads an equation as a polynomial in x and y. Also returns whether the text could be read in
/// another way.
pub(super) fn equation(field: &Field, text: &str) -> Result<(Multivariate, bool), BuildError> {
    if !text.contains('z') {
        return read_equation(field, &["x", "y"], text);
    }
    let (form, _) = read_equation(field, &["x", "y", "z"], text)?;
    let affine = at_z_one(&form, &mut None).ok_or_else(|| {
        let expected = "an equation in x and y, or a homogeneous one in X, Y and Z; \
            the field's generator is `a`";
        BuildError::invalid("equation", text, expected)
    })?;
    Ok((affine, true))
}

/// Reads a rational function as one of x and y. `work` is as for [`read_function`].
pub(super) fn function(
    field: &Field,
    text: &str,
    work: &mut usize,
) -> Result<Fraction, BuildError> {
    if !text.contains('z') {
        return read_function(field, &["x", "y"], text, work);
    }
    let Fraction { top, bottom } = read_function(field, &["x", "y", "z"], text, work)?;
    let mut degree = None;
    match (at_z_one(&top, &mut degree), at_z_one(&bottom, &mut degree)) {
        (Some(top), Some(bottom)) => Ok(Fraction { top, bottom }),
        _ => {
            let expected = "a function of x and y, or a quotient of two forms of the same degree in \
                X, Y and Z, such as X/Z";
            Err(BuildError::invalid("function", text.replace("**", "^"), expected))
        }
    }
}

/// A form in x, y and z as a polynomial in x and y; `None` unless all its terms have the given
/// `degree`. If no degree is given, the first term sets it.
fn at_z_one(form: &Multivariate, degree: &mut Option<usize>) -> Option<Multivariate> {
    let mut affine = Multivariate::new();
    for (exponents, &coefficient) in form {
        let own = exponents[0] + exponents[1] + exponents[2];
        if *degree.get_or_insert(own) != own {
            return None;
        }
        // The terms of a form differ in their powers of x and y, so none merge.
        affine.insert(exponents[..2].to_vec(), coefficient);
    }
    Some(affine)
}
