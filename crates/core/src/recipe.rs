//! What a code is made from, and the making.

use alloc::{format, sync::Arc, vec, vec::Vec};

use agcodes_codes::{Selection, basis::BasisCode, curve, curve::CurveCode};
use agcodes_curves::{BuildError, Curve};
use agcodes_gf::{Backend, Field, kernels::Kernels};
use agcodes_semigroups::Divisor;

use crate::{
    OrderedBasis,
    engine::{AnyEngine, Engine, Width, both},
};

/// Which code to take from a curve or an ordered basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Design {
    /// `G=`: the evaluation code of a divisor, on the points that it does not name.
    Divisor(Divisor),
    /// `k=`: the one-point code of this dimension, or the first k vectors of a basis.
    Dimension(usize),
    /// `improved=`: Andersen and Geil's improved code of at least this distance.
    Improved(usize),
    /// `improved-dual=`: Feng and Rao's improved code of at least this distance.
    ImprovedDual(usize),
}

impl Design {
    fn resolve(self) -> curve::Design {
        curve::Design::OnePoint(match self {
            Self::Divisor(divisor) => return curve::Design::Divisor(divisor),
            Self::Dimension(k) => Selection::Dimension(k),
            Self::Improved(delta) => Selection::Improved(delta),
            Self::ImprovedDual(delta) => Selection::ImprovedDual(delta),
        })
    }

    /// A divisor that names the places left out of the coordinates; 0Q for a one-point design.
    pub(crate) fn support(self) -> Divisor {
        self.resolve().support()
    }
}

#[derive(Clone)]
pub(crate) enum Source {
    /// A curve, and perhaps a choice among the usual coordinates.
    Curve(Curve, Option<Arc<[usize]>>),
    /// A basis; for a Reed-Muller code also its m and r.
    Basis(OrderedBasis, Option<(usize, usize)>),
}

#[derive(Clone)]
pub(crate) struct Recipe {
    pub source: Source,
    pub design: Design,
    pub dual: bool,
    pub shorten: usize,
    pub puncture: usize,
    pub backend: Backend,
}

impl Recipe {
    pub fn new(source: Source, design: Design) -> Result<Self, BuildError> {
        Ok(Self {
            source,
            design,
            dual: false,
            shorten: 0,
            puncture: 0,
            backend: Backend::detect()?,
        })
    }

    pub fn reed_muller(q: usize, m: usize, r: usize) -> Result<Self, BuildError> {
        let basis = OrderedBasis::affine_space(&Field::new(q)?, m)?;
        let k = basis
            .monomials()
            .iter()
            .filter(|f| f.exponents().iter().sum::<i64>() as usize <= r)
            .count();
        Self::new(Source::Basis(basis, Some((m, r))), Design::Dimension(k))
    }

    /// The parent's coordinates, as indices among the curve's points.
    pub fn coordinates(
        &self,
        curve: &Curve,
        choice: Option<&[usize]>,
    ) -> Result<Arc<[usize]>, BuildError> {
        let support = self.design.support();
        curve.pole_place(&support)?;
        let is_named = |&index: &usize| {
            curve.points()[index].place().is_some_and(|place| support.names(place))
        };
        let usual: Vec<usize> =
            (0..curve.points().len()).filter(|index| !is_named(index)).collect();
        let mut is_taken = vec![false; usual.len()];
        let mut take = |&position: &usize| match is_taken.get_mut(position) {
            Some(taken @ false) => {
                *taken = true;
                Ok(usual[position])
            }
            _ => Err(BuildError::invalid(
                "point",
                position,
                format!("distinct positions below {}", usual.len()),
            )),
        };
        let points: Arc<[usize]> = match choice {
            Some(choice) => choice.iter().map(&mut take).collect::<Result<_, _>>()?,
            None => usual.into(),
        };
        if points.is_empty() {
            return Err(BuildError::invalid(
                "number of evaluation points",
                0,
                "at least one point, but the curve has none outside the divisor or none was chosen",
            ));
        }
        Ok(points)
    }

    /// Builds the parent code.
    pub fn engine(&self) -> Result<AnyEngine, BuildError> {
        Ok(match (&self.source, self.design.resolve()) {
            (Source::Curve(curve, choice), design) => {
                let points = self.coordinates(curve, choice.as_deref())?;
                both!(kernels(curve.field(), self.backend)?, kernels => {
                    let kernels = kernels.in_working_form();
                    Arc::new(Engine::new(CurveCode::new(curve, &points, design, self.dual, &kernels)?))
                })
            }
            (Source::Basis(basis, _), curve::Design::OnePoint(selection)) => {
                both!(&basis.0, basis => {
                    let kernels = Kernels::new(basis.kernels.field(), self.backend)?;
                    Arc::new(Engine::new(BasisCode::new(basis, selection, self.dual, kernels)?))
                })
            }
            (Source::Basis(..), curve::Design::Divisor(divisor)) => {
                return Err(BuildError::invalid(
                    "design",
                    divisor,
                    "a dimension or a distance, as a basis has no divisors",
                ));
            }
        })
    }
}

pub(crate) fn kernels(
    field: &Field,
    backend: Backend,
) -> Result<Width<Kernels<u8>, Kernels<u16>>, BuildError> {
    Ok(if field.order() <= 256 {
        Width::Narrow(Kernels::new(field, backend)?)
    } else {
        Width::Wide(Kernels::new(field, backend)?)
    })
}
