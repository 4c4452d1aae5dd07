//! Riemann-Roch spaces on curves whose functions are not monomials.
//!
//! The curve covers the line of x, n times over. Every function is a combination, over F(x), of n
//! *monomials* m_0 = 1, …, m_(n−1) in the other variables: on a plane curve the powers of y. The
//! places over one place of the line are a [fibre]. All but a few *special* fibres are described by
//! the equations themselves, and there the monomials are a basis of the functions without a pole.
//!
//! | Step | File |
//! |---|---|
//! | The family expands each place of a fibre in series, through the trait [`Equations`] | `cover.rs` |
//! | The series become expansion [coefficients], on which x acts simply | `coefficients.rs` |
//! | Linear algebra on those turns the monomials into a basis of L(G), as a [lattice] | `lattice.rs` |
//! | Its functions are sorted by their pole at one place, into a [module](modules) | `modules.rs` |
//! | The functions are evaluated at the points, and printed | `functions.rs` |
//!
//! Nothing here knows a family of curves. No step needs a derivative or a root of x, so wild
//! ramification is no special case. The plan is van Hoeij's, *An algorithm for computing an
//! integral basis in an algebraic function field*, with blow-ups in place of Puiseux series.
//!
//! [`Equations`]: cover::Equations

pub(crate) mod by_base;
pub(crate) mod calculation;
pub(crate) mod coefficients;
pub(crate) mod cover;
pub(crate) mod fibre;
mod functions;
mod lattice;
pub(crate) mod modules;

use alloc::{format, vec};

use agcodes_gf::{Backend, Field, kernels::Kernels};
use agcodes_poly::{Extension, Halt, Work};

use calculation::Calculation;
use cover::Cover;
use lattice::Lattice;

use crate::BuildError;

/// The largest number n of monomials.
pub(crate) const MAX_RANK: usize = 128;
pub(crate) const MAX_GENUS: usize = 1024;

/// The steps allowed for each calculation on a curve that a user types: for the curve itself, for
/// reading one divisor, and for one basis.
pub(crate) const MAX_WORK: u64 = 500_000_000;

/// A cover that is known to be a curve, with what all calculations on it start from.
pub(crate) struct FunctionField {
    pub cover: Cover,
    pub genus: usize,
    /// The lattice of the divisor 0, from which all others start.
    integral: Lattice,
}

/// Why a cover is not a curve.
pub(crate) enum Reducible {
    OverItsField,
    /// It splits into this many conjugate curves, over the extension of that degree.
    OverAnExtension(usize),
}

impl FunctionField {
    /// Finds the lattice of the divisor 0, which gives the genus, unless the cover is reducible.
    pub fn new(cover: Cover, work: &Work) -> Result<Result<Self, Reducible>, Halt> {
        let mut calculation = Calculation::new(&cover, work);
        let mut integral = Lattice::of_monomials(cover.rank());
        for (base, fibre) in cover.special.iter() {
            integral.saturate(&mut calculation, base, &vec![0; fibre.places.len()])?;
        }
        // The functions without a pole are constant on each component of the cover, so their
        // dimension is the number of components over the algebraic closure.
        let constants = integral.dimension();
        if constants > 1 {
            // If none of them but 0 vanishes at one chosen place, they form a field. The components
            // are then conjugate, and the cover is irreducible over its own field.
            return Ok(Err(match integral.rank_at_one_place(&mut calculation)? == constants {
                true => Reducible::OverAnExtension(constants),
                false => Reducible::OverItsField,
            }));
        }
        Ok(Ok(Self { genus: integral.genus(), integral, cover }))
    }

    /// A fresh allowance of steps, for one calculation on this curve.
    pub fn allowance(&self) -> Work {
        Work::new(&self.cover.kernels, self.cover.equations.work_limit())
    }
}

/// The kernels that a function field over `field` calculates with.
pub(crate) fn kernels(field: &Field) -> Result<Kernels<u16>, BuildError> {
    Ok(Kernels::new(field, Backend::detect()?)?)
}

/// The error that says what has stopped a calculation. An implementation of `From` would make
/// `Halt` part of the public interface.
pub(crate) fn refusal(halt: Halt) -> BuildError {
    let (what, found, limit) = match halt {
        Halt::DegreeTooHigh(degree) => {
            ("the degree of a place", format!("{degree} or more"), Extension::MAX_DEGREE as u64)
        }
        Halt::TooMuchWork | Halt::TooFewTerms => (
            "the number of steps, which grows with the equation's degree and the divisor's coefficients,",
            format!("over {MAX_WORK}"),
            MAX_WORK,
        ),
    };
    BuildError::TooLarge { what, found, limit }
}
