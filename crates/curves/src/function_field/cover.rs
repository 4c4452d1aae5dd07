//! A curve as a cover of the line of x, and the trait by which a family describes it.

use alloc::{string::String, sync::Arc, vec::Vec};

use agcodes_gf::kernels::Kernels;
use agcodes_poly::{Halt, Work};

use super::{
    by_base::ByBase,
    fibre::{Base, Fibre},
};
use crate::Point;

/// What differs between the kinds of computed curve. Each kind implements it in its family's file.
///
/// The kind also lists its rational points and its special fibres, once, when it builds a curve. To
/// take divisors on any places, it implements `GeneralDivisors` too.
pub(crate) trait Equations: Send + Sync {
    /// The variable x, and then the others. Each [`Expansion`](super::fibre::Expansion) has their
    /// series in this order.
    fn variables(&self) -> Vec<Variable>;

    /// The places over `base`, in an order that never changes.
    fn fibre(&self, work: &Work, base: &Base) -> Result<Fibre, Halt>;

    /// The steps allowed for one calculation on the curve.
    fn work_limit(&self) -> u64;

    /// Whether a name may call the curve's last point Q, given its special fibres.
    fn has_q(&self, special: &ByBase<Arc<Fibre>>) -> bool;

    /// The number of rational places that the curve's list of points leaves out, given its special
    /// fibres.
    fn unlisted_places(&self, special: &ByBase<Arc<Fibre>>) -> usize;
}

/// One variable of a curve's equations.
pub(crate) struct Variable {
    pub name: String,
    /// Its index among a point's coordinates, and in a place's centre.
    pub coordinate: usize,
    /// Its degree over the field of the earlier variables. Its exponent in a monomial m_j is less
    /// than this, so x, which is in no m_j, has 1.
    pub degree: usize,
}

/// A curve's equations, with its variables and its special fibres worked out.
pub(crate) struct Cover {
    pub kernels: Kernels<u16>,
    pub equations: Arc<dyn Equations>,
    /// The variable x, and then the others. The exponents of m_j write j in the mixed radix of
    /// their degrees, with the earliest variable in the lowest position.
    pub variables: Vec<Variable>,
    /// The fibres on which the monomials may not be a basis. They include the one at infinity.
    pub special: ByBase<Arc<Fibre>>,
}

impl Cover {
    /// The cover whose special fibres are over infinity and over the places in `finite`. Those must
    /// include every place below a pole of a variable or a singular point of the equations.
    pub fn new(work: &Work, equations: Arc<dyn Equations>, finite: &[Base]) -> Result<Self, Halt> {
        let mut special = ByBase::new();
        for base in finite.iter().chain([&Base::Infinity]) {
            let fibre = equations.fibre(work, base)?;
            special.get_or_insert(base, || Arc::new(fibre));
        }
        Ok(Self {
            kernels: work.kernels().clone(),
            variables: equations.variables(),
            equations,
            special,
        })
    }

    /// The number n of monomials, which is the degree of the function x.
    pub fn rank(&self) -> usize {
        self.variables.iter().map(|variable| variable.degree).product()
    }

    /// Writes m_j, for 0 < j < n, as a product. Returns the index of an earlier monomial, and the
    /// index of the variable to multiply that by.
    pub(super) fn factors(&self, j: usize) -> (usize, usize) {
        let (mut variable, mut weight) = (0, 1);
        while j.is_multiple_of(weight * self.variables[variable].degree) {
            weight *= self.variables[variable].degree;
            variable += 1;
        }
        (j - weight, variable)
    }

    /// The value of x at a point; `None` is infinity.
    pub fn x_of(&self, point: &Point) -> Option<u16> {
        point.value(self.variables[0].coordinate)
    }
}
