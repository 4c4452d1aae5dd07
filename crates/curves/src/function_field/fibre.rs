//! The places over one place of the line of x.
//!
//! The place of the line is the fibre's *base*. It is either an irreducible polynomial p, with a
//! root x₀ in K = `F[x]/(p)` and the local parameter u = x − x₀, or infinity, with K = F and u =
//! 1/x. A place above it has a residue field that extends K, and a local parameter t of its own.
//! The order of u in t is its *ramification* e.

use alloc::{boxed::Box, vec, vec::Vec};

use agcodes_gf::{Field, sorting::sort_by};
use agcodes_poly::{Extension, Halt, Over, Series, Work};

use crate::point::Centre;

/// A place of the line. Infinity sorts last.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Base {
    /// The zeros of a monic irreducible polynomial.
    Finite(Vec<u16>),
    Infinity,
}

impl Base {
    /// The rational place where x has this value; `None` is infinity.
    pub fn at(field: &Field, x: Option<u16>) -> Self {
        x.map_or(Self::Infinity, |x| Self::Finite(vec![field.neg(x), 1]))
    }

    pub fn degree(&self) -> usize {
        match self {
            Self::Finite(polynomial) => polynomial.len() - 1,
            Self::Infinity => 1,
        }
    }

    /// The residue field K, and the root x₀ unless the base is infinity.
    pub fn root(&self, work: &Work) -> Result<(Extension, Option<Vec<u16>>), Halt> {
        let field = Extension::default();
        let Self::Finite(polynomial) = self else { return Ok((field, None)) };
        let (field, root) = Over { work, field: &field }.adjoin(polynomial)?;
        Ok((field, Some(root)))
    }
}

/// One place, given by series in its local parameter t.
#[derive(Clone)]
pub(crate) struct Expansion {
    /// The place's residue field, which holds the series' coefficients.
    pub field: Extension,
    pub u: Series,
    /// The series of x, and then those of the other variables.
    pub variables: Vec<Series>,
}

/// What is known of a place without its series.
#[derive(Clone, Default)]
pub(crate) struct PlaceAbove {
    /// The degree of the place's residue field over F.
    pub degree: usize,
    pub ramification: usize,
    /// The values of the variables, if they are all rational. A place needs them if it is to be
    /// found from a point or from a divisor's text.
    pub centre: Option<Centre>,
    /// Whether all variables are finite at the place.
    pub is_affine: bool,
    /// Whether the place is affine and the equations are smooth there.
    pub is_smooth: bool,
}

/// Expands some places of a fibre. Each is given by its index and by a precision, which is about
/// the number of powers of u that its series must reach.
type Expand = dyn Fn(&Work, &[(usize, usize)]) -> Result<Vec<Expansion>, Halt> + Send + Sync;

/// The places over one base.
pub(crate) struct Fibre {
    /// The field K and the root x₀, as [`Base::root`] gives them.
    pub field: Extension,
    pub root: Option<Vec<u16>>,
    pub places: Vec<PlaceAbove>,
    pub expand: Box<Expand>,
}

impl Fibre {
    /// Runs `attempt` on the series of all places, and again with more terms while they are too
    /// few.
    pub fn with_series<T>(
        &self,
        work: &Work,
        attempt: impl Fn(Vec<Expansion>) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        with_enough_terms(2, |precision| {
            let all: Vec<_> = (0..self.places.len()).map(|place| (place, precision)).collect();
            attempt((self.expand)(work, &all)?)
        })
    }
}

/// Calls `attempt` with `count`, and doubles that while the attempt returns [`Halt::TooFewTerms`].
pub(crate) fn with_enough_terms<T>(
    mut count: usize,
    mut attempt: impl FnMut(usize) -> Result<T, Halt>,
) -> Result<T, Halt> {
    /// The allowance of work runs out long before this count. The limit keeps sizes far from
    /// overflow.
    const MOST: usize = 1 << 20;
    while count <= MOST {
        match attempt(count) {
            Err(Halt::TooFewTerms) => count *= 2,
            result => return result,
        }
    }
    Err(Halt::TooMuchWork)
}

/// A root of each irreducible factor of a polynomial, with the field that the root generates. The
/// roots that lie in the polynomial's own field come first, ascending.
pub(crate) fn roots(over: Over, polynomial: &[u16]) -> Result<Vec<(Extension, Vec<u16>)>, Halt> {
    let mut roots = Vec::new();
    for factor in &over.factors(polynomial)? {
        roots.push(over.adjoin(factor)?);
    }
    sort_by(&mut roots, |a, b| (a.1.len(), &a.1).cmp(&(b.1.len(), &b.1)));
    Ok(roots)
}
