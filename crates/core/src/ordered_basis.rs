//! Ordered bases, checked as they come from the caller.

use alloc::{
    format,
    string::{String, ToString},
    sync::Arc,
    vec::Vec,
};
use core::fmt;

use agcodes_codes::basis::{BasisTables, rational_points, space_size};
use agcodes_curves::{
    BuildError, Monomial,
    internal::{BuildErrorInternals, parse_polynomial},
};
use agcodes_gf::{Backend, Field, kernels::Element};
use ndarray::{Array2, ArrayView2};

use crate::engine::{Width, both, either, kernels};

/// The most points for a basis on a whole affine space, that is, on a variety with no equations.
const MAX_SPACE: usize = 4096;
/// The most points of a variety with equations.
const MAX_VARIETY: usize = 1024;
/// The limit on the search for a variety's points: the number of points of the affine space times
/// the number of terms in all the equations.
const MAX_SEARCH: usize = 1 << 24;

/// An ordered basis b₁, …, bₙ of all words of length n, from which
/// [`Code::from_basis`](crate::Code::from_basis) takes codes with order bounds and a
/// matrix decoder (Munuera and Olaya-León, *An introduction to Algebraic Geometry
/// codes*, §2, §3 and §6). Here the vectors are numbered from 0.
///
/// ```
/// # use agcodes_core::{Code, Design, Field, OrderedBasis};
/// // Hyperbolic codes: the improved codes of the plane over GF(8).
/// let basis = OrderedBasis::affine_variety(&Field::new(8)?, &[("x", 1), ("y", 1)], &[])?;
/// let code = Code::from_basis(&basis, Design::Improved(9))?;
/// assert_eq!((code.n(), code.k(), code.radius()), (64, 44, 4));
/// # Ok::<(), agcodes_core::Error>(())
/// ```
#[derive(Clone)]
pub struct OrderedBasis(pub(crate) Width<Arc<BasisTables<u8>>, Arc<BasisTables<u16>>>);

impl OrderedBasis {
    /// The basis whose vectors are the rows of an invertible matrix, of size at most 256.
    pub fn new(field: &Field, rows: ArrayView2<u16>) -> Result<Self, BuildError> {
        let n = BuildError::limit(
            "the size of the basis",
            Some(rows.nrows()),
            BasisTables::<u8>::MAX_LENGTH,
        )?;
        if n == 0 || rows.ncols() != n {
            let shape = format!("{n} × {}", rows.ncols());
            return Err(BuildError::invalid("shape of the basis", shape, "a square matrix"));
        }
        rows.iter().try_for_each(|&entry| field.element(entry.into()).map(drop))?;
        Ok(Self(both!(kernels(field, Backend::detect()?)?, kernels => {
            Arc::new(BasisTables::new(&kernels, n, |i, position| Element::new(rows[[i, position]]))?)
        })))
    }

    /// The basis of an affine variety. The positions are the rational points that satisfy all the
    /// `equations`, in ascending order, and the vectors are the values of the footprint monomials
    /// at those points. There may be up to 1,024 points, or 4,096 with no equation.
    ///
    /// `variables` gives each variable's name and positive weight. Monomials are ordered by
    /// weight, then by their exponents from the last variable on. The pairs counted as
    /// well-behaving are those whose product is again in the footprint.
    pub fn affine_variety(
        field: &Field,
        variables: &[(&str, usize)],
        equations: &[&str],
    ) -> Result<Self, BuildError> {
        let (names, weights): (Vec<&str>, Vec<usize>) = variables.iter().copied().unzip();
        for (index, &(name, weight)) in variables.iter().enumerate() {
            let is_word =
                name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric);
            if !is_word || names[..index].contains(&name) || !(1..=1 << 16).contains(&weight) {
                let expected = "distinct names such as x or x1, with weights from 1 to 65536";
                return Err(BuildError::invalid(
                    "variable",
                    format!("{name}, weight {weight}"),
                    expected,
                ));
            }
        }
        let parse = |equation: &&str| parse_polynomial(field, &names, equation);
        let polynomials = equations.iter().map(parse).collect::<Result<Vec<_>, _>>()?;
        let terms = polynomials.iter().map(|polynomial| polynomial.len()).sum::<usize>().max(1);
        let most_tried = if equations.is_empty() { MAX_SPACE } else { MAX_SEARCH / terms };
        space_size(field, names.len(), most_tried)?;

        let most_points = if equations.is_empty() { MAX_SPACE } else { MAX_VARIETY };
        let points: Vec<_> =
            rational_points(field, names.len(), &polynomials).take(most_points + 1).collect();
        BuildError::limit("the number of points on the variety", Some(points.len()), most_points)?;
        if points.is_empty() {
            return Err(BuildError::invalid(
                "equations",
                equations.join("; "),
                "at least one rational solution",
            ));
        }
        let names: Arc<[String]> = names.iter().map(ToString::to_string).collect();
        Ok(Self(both!(kernels(field, Backend::detect()?)?, kernels => {
            Arc::new(BasisTables::monomials(&kernels, names, &weights, points)?)
        })))
    }

    /// The basis from which the Reed-Muller codes are taken: the values on all of GF(q)^m of the
    /// monomials in x1, …, xm with exponents below q, by rising total degree.
    pub(crate) fn affine_space(field: &Field, m: usize) -> Result<Self, BuildError> {
        space_size(field, m, MAX_SPACE)?;
        let names: Vec<String> = (1..=m).map(|i| format!("x{i}")).collect();
        let variables: Vec<_> = names.iter().map(|name| (name.as_str(), 1)).collect();
        Self::affine_variety(field, &variables, &[])
    }

    /// The field.
    pub fn field(&self) -> &Field {
        either!(&self.0, basis => basis.kernels.field())
    }

    /// The number of vectors, and their length.
    pub fn n(&self) -> usize {
        either!(&self.0, basis => basis.n)
    }

    /// The vectors, as rows.
    pub fn matrix(&self) -> Array2<u16> {
        either!(&self.0, basis => Array2::from_shape_fn((basis.n, basis.n), |(i, p)| basis.vector(i)[p].get()))
    }

    /// The vectors as functions. The list is empty unless the basis is that of an affine variety.
    pub fn monomials(&self) -> &[Monomial] {
        either!(&self.0, basis => &basis.functions)
    }

    /// The well-behaving pairs as (i, j, l), where b_l is the last vector needed to write b_i∗b_j.
    pub fn well_behaving_pairs(&self) -> impl Iterator<Item = (usize, usize, usize)> + '_ {
        let partners = either!(&self.0, basis => &basis.partners).iter().enumerate();
        partners
            .flat_map(|(i, partners)| partners.iter().map(move |&(j, l)| (i, j.into(), l.into())))
    }
}

impl fmt::Debug for OrderedBasis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "OrderedBasis({}, n = {})", self.field(), self.n())
    }
}
