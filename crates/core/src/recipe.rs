//! The description of a code, and how its parent code is built from that.
//!
//! A [`Recipe`] holds all that a code's name says. Making one builds no code and no ordered basis,
//! so a stream's reader can refuse a huge code from its recipe alone.

use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};

use agcodes_codes::{
    AnyCode,
    basis::BasisCode,
    cut::Cut,
    subfield::{SubfieldCode, degree_over},
};
pub use agcodes_codes::{Duality, FullDesign};
use agcodes_curves::{BuildError, Curve};
use agcodes_gf::{
    Backend, Field,
    kernels::{Element, Kernels},
};
use once_cell::race::OnceBox;

use crate::{
    OrderedBasis,
    engine::{AnyEngine, Engine, both, kernels},
};

/// All that a code's name says: the code to start from, and the steps that are applied to it. Those
/// come in the order of these fields: dual, subfield, and then shortening and puncturing.
///
/// It is parsed from a code's name, though not from a preset's, and prints as that name.
#[derive(Clone)]
pub struct Recipe {
    pub source: Source,
    /// `Dual` if the code is the dual of the source's, as with the flag `dual`.
    pub duality: Duality,
    /// The size of the subfield, for a subfield subcode.
    pub subfield: Option<usize>,
    pub cut: Cut,
    /// See [`Code::notes`](crate::Code::notes).
    pub notes: Vec<String>,
}

/// A code before `dual`, `subfield`, `shorten` and `puncture`.
#[derive(Clone)]
pub enum Source {
    Curve {
        curve: Curve,
        design: FullDesign,
        /// The value of `points=`: for each position of the code, the position that its point would
        /// have in the code without `points=`. `None` keeps all points in their usual order.
        points: Option<Arc<[usize]>>,
    },
    /// A code from a basis of the user's own, which no name can rebuild.
    Basis {
        basis: OrderedBasis,
        design: FullDesign,
    },
    ReedMuller(ReedMuller),
}

/// The code of the polynomials over GF(q) in m variables of degree at most r. The three numbers are
/// checked only when its basis is built.
#[derive(Clone)]
pub struct ReedMuller {
    pub q: usize,
    pub m: usize,
    pub r: usize,
    /// The basis, once it is built. Codes that are made from this one, such as its dual, share it.
    basis: OnceBox<OrderedBasis>,
}

impl ReedMuller {
    pub fn new(q: usize, m: usize, r: usize) -> Self {
        Self { q, m, r, basis: OnceBox::new() }
    }

    /// The ordered basis of all q^m monomials with exponents below q, whatever r is, by rising
    /// total degree. The first call builds it, and fails if q or m is not valid.
    pub(crate) fn basis(&self) -> Result<&OrderedBasis, BuildError> {
        let build = || OrderedBasis::affine_space(&Field::new(self.q)?, self.m).map(Box::new);
        self.basis.get_or_try_init(build)
    }

    /// The Reed-Muller code's dimension: the number of monomials in m variables with each exponent
    /// below q and with total degree at most r.
    pub(crate) fn dimension(&self) -> Result<usize, BuildError> {
        let monomials = self.basis()?.monomials().iter();
        let degrees = monomials.map(|f| f.exponents().iter().sum::<i64>() as usize);
        Ok(degrees.filter(|&degree| degree <= self.r).count())
    }
}

impl Recipe {
    /// The recipe of the source's own code, with no step applied.
    pub fn new(source: Source) -> Self {
        let (subfield, cut, notes) = Default::default();
        Self { source, duality: Duality::Primary, subfield, cut, notes }
    }

    /// Builds the parent code, which is the code before it is shortened and punctured, in the
    /// `Engine` that will also hold its decoders' tables.
    pub(crate) fn engine(&self, backend: Backend) -> Result<AnyEngine, BuildError> {
        match &self.source {
            Source::Curve { curve, design, points } => {
                Ok(both!(kernels(curve.field(), backend)?, kernels => {
                    let kernels = kernels.in_working_form();
                    self.finish(curve.field(), design, &|design| {
                        AnyCode::of_curve(curve, points.as_deref(), design, self.duality, &kernels)
                    })?
                }))
            }
            Source::Basis { basis, design } => self.engine_of_basis(basis, design, backend),
            Source::ReedMuller(code) => {
                let design = FullDesign::Dimension(code.dimension()?);
                self.engine_of_basis(code.basis()?, &design, backend)
            }
        }
    }

    fn engine_of_basis(
        &self,
        basis: &OrderedBasis,
        design: &FullDesign,
        backend: Backend,
    ) -> Result<AnyEngine, BuildError> {
        Ok(both!(&basis.0, basis => {
            let kernels = Kernels::new(basis.kernels.field(), backend)?;
            self.finish(kernels.field(), design, &|design| {
                Ok(BasisCode::new(basis, design, self.duality, kernels.clone())?.into())
            })?
        }))
    }

    /// Builds the design's code over `field`, and passes to the subfield if there is one. A
    /// subfield subcode calls `build` on other designs too, in its search for the best supercode.
    fn finish<E: Element>(
        &self,
        field: &Field,
        design: &FullDesign,
        build: &dyn Fn(&FullDesign) -> Result<AnyCode<E>, BuildError>,
    ) -> Result<Arc<Engine<E>>, BuildError> {
        let code = match self.subfield.filter(|&size| size != field.order()) {
            None => build(design)?,
            Some(size) => {
                degree_over(field, size)?;
                let code =
                    SubfieldCode::of_design(design, self.duality, &Field::new(size)?, build)?;
                AnyCode::Subfield(Box::new(code))
            }
        };
        Ok(Arc::new(Engine::new(code)))
    }
}
