//! Bases of L(G) as users see them, whether the curve has monomials for them or computes them.

use alloc::vec::Vec;

use agcodes_semigroups::Divisor;

use crate::{
    BuildError, Curve, CurveDivisor, Monomial,
    computed::{CurveComputed, checked_degree},
    divisor::DivisorInternals,
    error::BuildErrorInternals,
    function_field::{calculation::Calculation, refusal},
    spaces::CurveSpaces,
};

impl Curve {
    /// A basis of L(G), by rising pole order at Q (or at the first place that G names).
    pub fn basis(&self, divisor: &Divisor) -> Result<Vec<Monomial>, BuildError> {
        CurveDivisor::of_letters(self, *divisor)?.basis()
    }

    /// A basis of L(G), for a divisor on the curve's named places.
    fn basis_on_named_places(&self, divisor: &Divisor) -> Result<Vec<Monomial>, BuildError> {
        if self.is_computed() {
            let modules = self.computed_modules(None, self.points().len() - 1, &[])?;
            let degrees = degrees_up_to(&modules.module.apery, divisor.degree())?;
            // Each monomial has an exponent for every function of the module's basis.
            let exponents = degrees.len().checked_mul(modules.module.apery.len());
            let what = "the dimension times the least pole order";
            BuildError::limit(what, exponents, Self::MAX_TABLE)?;
            return Ok(degrees.iter().map(|&degree| modules.function(degree)).collect());
        }
        let module = self.module_basis(divisor, self.pole_place(divisor)?);
        let degrees = degrees_up_to(&module.apery, divisor.degree())?;
        Ok(degrees.iter().map(|&degree| module.function(degree)).collect())
    }
}

impl CurveDivisor {
    /// A basis of L(G), so that its length is ℓ(G).
    ///
    /// On the curve's named places it is that of [`Curve::basis`]. Otherwise each monomial is a
    /// single function, spelled out in x and y, and together they are in reduced echelon form.
    pub fn basis(&self) -> Result<Vec<Monomial>, BuildError> {
        if let Some(divisor) = self.named() {
            return self.curve().basis_on_named_places(&divisor);
        }
        let field = self.curve().function_field()?;
        let work = field.allowance();
        let mut calculation = Calculation::new(&field.cover, &work);
        let divisor = self.enter(&mut calculation);
        checked_degree(&calculation, &divisor)?;
        field.plain_basis(&mut calculation, &divisor).map_err(refusal)
    }
}

/// The degrees up to `degree` that occur in a module with this Apéry set.
fn degrees_up_to(apery: &[usize], degree: i64) -> Result<Vec<usize>, BuildError> {
    if degree < 0 {
        return Ok(Vec::new());
    }
    let last = usize::try_from(degree).ok();
    let last = BuildError::limit("the divisor's degree", last, 2 * Curve::MAX_POINTS)?;
    Ok((0..last + 1).filter(|&d| d >= apery[d % apery.len()]).collect())
}
