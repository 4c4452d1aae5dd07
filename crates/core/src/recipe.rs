//! What a code is made from, and the making.

use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};

use agcodes_codes::{
    AnyCode, Design, Duality,
    basis::BasisCode,
    curve::CurveCode,
    cut::Cut,
    internal::DesignInternals,
    subfield::{SubfieldCode, Supercode, degree_over},
};
use agcodes_curves::{
    BuildError, Curve, CurveDivisor,
    internal::{CurveLetters, CurveSpaces, DivisorNeighbours},
};
use agcodes_gf::{
    Backend, Field,
    kernels::{Element, Kernels},
};

use crate::{
    OrderedBasis,
    engine::{AnyEngine, Engine, both, kernels},
    name::{Base, CodeName, design_of},
};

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
    /// The divisor of [`Design::AnyDivisor`].
    pub divisor: Option<CurveDivisor>,
    /// `Dual` if the code is the dual of the design's.
    pub taken: Duality,
    pub subfield: Option<usize>,
    pub cut: Cut,
    pub backend: Backend,
    /// See [`Code::notes`](crate::Code::notes).
    pub notes: Vec<String>,
}

impl Recipe {
    pub fn new(source: Source, design: Design) -> Result<Self, BuildError> {
        let backend = Backend::detect()?;
        let (taken, cut) = (Duality::Primary, Cut::default());
        let notes = Vec::new();
        Ok(Self { source, design, divisor: None, taken, subfield: None, cut, backend, notes })
    }

    /// The same with this divisor for its design.
    pub fn with_divisor(self, divisor: &CurveDivisor) -> Self {
        let (design, divisor) = design_of(divisor);
        Self { design, divisor, ..self }
    }

    pub fn reed_muller(q: usize, m: usize, r: usize) -> Result<Self, BuildError> {
        let basis = OrderedBasis::affine_space(&Field::new(q)?, m)?;
        let degrees = basis.monomials().iter().map(|f| f.exponents().iter().sum::<i64>() as usize);
        let k = degrees.filter(|&degree| degree <= r).count();
        Self::new(Source::Basis(basis, Some((m, r))), Design::Dimension(k))
    }

    pub fn from_name(
        CodeName { base, divisor, taken, subfield, cut, notes }: CodeName,
    ) -> Result<Self, BuildError> {
        let recipe = match base {
            Base::Curve { curve, design, points } => {
                Self::new(Source::Curve(curve, points), design)
            }
            Base::ReedMuller { q, m, r } => Self::reed_muller(q, m, r),
        };
        Ok(Self { divisor, taken, subfield, cut, notes, ..recipe? })
    }

    /// `None` for a basis of the user's own.
    pub fn name(&self) -> Option<CodeName> {
        let base = match &self.source {
            Source::Curve(curve, points) => {
                Base::Curve { curve: curve.clone(), design: self.design, points: points.clone() }
            }
            Source::Basis(basis, reed_muller) => {
                let (m, r) = (*reed_muller)?;
                Base::ReedMuller { q: basis.field().order(), m, r }
            }
        };
        let Self { taken, subfield, cut, .. } = *self;
        Some(CodeName {
            divisor: self.divisor.clone(),
            taken,
            subfield,
            cut,
            ..CodeName::new(base)
        })
    }

    /// Builds the parent code.
    pub fn engine(&self) -> Result<AnyEngine, BuildError> {
        let Self { design, taken, backend, .. } = *self;
        Ok(match &self.source {
            Source::Curve(curve, choice) => both!(kernels(curve.field(), backend)?, kernels => {
                let kernels = kernels.in_working_form();
                self.finish(curve.field(), |recipe| recipe.on_curve(curve, choice.as_deref(), &kernels))?
            }),
            Source::Basis(basis, _) => both!(&basis.0, basis => {
                let kernels = Kernels::new(basis.kernels.field(), backend)?;
                self.finish(kernels.field(), |_| Ok(BasisCode::new(basis, design, taken, kernels.clone())?.into()))?
            }),
        })
    }

    fn on_curve<E: Element>(
        &self,
        curve: &Curve,
        choice: Option<&[usize]>,
        kernels: &Kernels<E>,
    ) -> Result<AnyCode<E>, BuildError> {
        if let Some(divisor) = &self.divisor {
            return AnyCode::of_divisor(divisor, choice, self.taken, kernels);
        }
        let points = curve.coordinates(&self.design.support(), choice)?;
        Ok(CurveCode::new(curve, &points, self.design, self.taken, kernels)?.into())
    }

    /// Builds the code over `field`, and passes to the subfield if there is one.
    fn finish<E: Element>(
        &self,
        field: &Field,
        build: impl Fn(&Self) -> Result<AnyCode<E>, BuildError>,
    ) -> Result<Arc<Engine<E>>, BuildError> {
        let Some(size) = self.subfield.filter(|&size| size != field.order()) else {
            return Ok(Arc::new(Engine::new(build(self)?)));
        };
        degree_over(field, size)?;
        let code = SubfieldCode::new(build(self)?, &Field::new(size)?)?;
        // More checks that leave the subcode as it is let it correct more. A binary Goppa code thus
        // corrects as many errors as its polynomial's degree, and not half that.
        let divisor = self.curve_divisor().filter(|_| self.taken == Duality::Dual);
        let rounded = divisor.and_then(|divisor| divisor.rounded_up(size)).and_then(|divisor| {
            let recipe = self.clone().with_divisor(&divisor);
            Some((code.within(build(&recipe).ok()?)?, recipe))
        });
        let (code, recipe) = rounded.unwrap_or_else(|| (code, self.clone()));
        let code = code.tightened(Buildable { recipe, build: &build });
        Ok(Arc::new(Engine::new(AnyCode::Subfield(Box::new(code)))))
    }

    /// The design's divisor, if it has one.
    pub fn curve_divisor(&self) -> Option<CurveDivisor> {
        let Source::Curve(curve, _) = &self.source else { return None };
        self.divisor.clone().or_else(|| curve.divisor_of_letters(self.design.divisor()?).ok())
    }
}

/// A recipe, and the way to build its code over the whole field.
struct Buildable<'a, E> {
    recipe: Recipe,
    build: &'a dyn Fn(&Recipe) -> Result<AnyCode<E>, BuildError>,
}

impl<E> Supercode<E> for Buildable<'_, E> {
    fn parts(&self) -> usize {
        self.recipe.curve_divisor().map_or(1, |divisor| divisor.parts())
    }

    fn stricter(&self, part: usize, steps: usize) -> Option<Self> {
        let mut recipe = self.recipe.clone();
        // A larger divisor or dimension gives a larger code, and a larger distance a smaller one.
        // The dual code changes the other way.
        let steps = isize::try_from(steps).ok()?;
        let growth = if recipe.taken == Duality::Dual { steps } else { -steps };
        match &mut recipe.design {
            Design::Dimension(k) => *k = k.checked_add_signed(growth)?,
            Design::Improved(distance) | Design::ImprovedDual(distance) => {
                *distance = distance.checked_add_signed(-growth)?;
            }
            _ => {
                let divisor = recipe.curve_divisor()?.moved(part, growth as i64)?;
                recipe = recipe.with_divisor(&divisor);
            }
        }
        Some(Self { recipe, build: self.build })
    }

    fn build(&self) -> Option<AnyCode<E>> {
        (self.build)(&self.recipe).ok()
    }
}
