use alloc::{boxed::Box, string::String, sync::Arc};
use core::fmt;

use agcodes_gf::Field;
use agcodes_semigroups::{DivisorClasses, Place};
use once_cell::race::OnceBox;

use crate::{
    Point,
    general_divisors::GeneralDivisors,
    model::{self, Model},
};

/// A smooth projective curve. Cloning is cheap.
///
/// It has a named point Q, and perhaps P and R. On a [`plane`](Self::plane) curve, [`Place::Q`] is
/// the last of the rational [`points`](Self::points), if there are any.
///
/// Make one with a constructor or from its name, which is also how it prints.
///
/// ```
/// let curve: agcodes_curves::Curve = "suzuki:q=8".parse()?;
/// assert_eq!((curve.genus(), curve.points().len()), (14, 65));
/// assert!(curve.is_castle());
/// # Ok::<(), agcodes_curves::BuildError>(())
/// ```
#[derive(Clone)]
pub struct Curve(pub(crate) Arc<CurveParts>);

pub(crate) struct CurveParts {
    pub model: Model,
    /// `None` if the curve takes divisors on its named places only.
    pub general_divisors: Option<Box<dyn GeneralDivisors>>,
    /// See [`Curve::equation_as_read`].
    reading: Option<String>,
    /// See [`Curve::divisor_classes`].
    pub classes: OnceBox<Option<DivisorClasses>>,
}

// The limits are written out again below, so that the documentation does not show a private path.
const _: () =
    assert!(Curve::MAX_POINTS == model::MAX_POINTS && Curve::MAX_TABLE == model::MAX_TABLE);

impl Curve {
    /// The most affine points that a curve may have.
    pub const MAX_POINTS: usize = 1 << 20;
    /// The largest product of the number of affine points and the least pole order at Q.
    pub const MAX_TABLE: usize = 1 << 25;

    /// A curve that takes divisors on its named places only.
    pub(crate) fn new(model: Model) -> Self {
        Self::from_parts(model, None, None)
    }

    pub(crate) fn from_parts(
        model: Model,
        general_divisors: Option<Box<dyn GeneralDivisors>>,
        reading: Option<String>,
    ) -> Self {
        Self(Arc::new(CurveParts { model, general_divisors, reading, classes: OnceBox::new() }))
    }

    /// The field of definition.
    pub fn field(&self) -> &Field {
        &self.0.model.field
    }

    /// The genus.
    pub fn genus(&self) -> usize {
        self.0.model.genus
    }

    /// The affine equation, such as `y^2+y=x^3`; or several, joined by `; `. It is empty for a
    /// custom curve.
    pub fn equation(&self) -> &str {
        &self.0.model.equation
    }

    /// How a typed equation was read, if it could be read in another way: it has Singular's
    /// exponents, a third variable, or an integer that other systems would reduce modulo p.
    ///
    /// ```
    /// let curve: agcodes_curves::Curve = "plane:field=9,eq=y^2=x^3+4x+1".parse()?;
    /// assert_eq!(curve.equation_as_read(), Some("y^2=x^3+(α+1)x+1"));
    /// # Ok::<(), agcodes_curves::BuildError>(())
    /// ```
    pub fn equation_as_read(&self) -> Option<&str> {
        self.0.reading.as_deref()
    }

    /// The rational places: the affine ones ascending by (x, y), then those at infinity. Only a
    /// [`tower`](Self::tower) leaves some out.
    pub fn points(&self) -> &[Point] {
        &self.0.model.points
    }

    /// The named places, on which the divisor classes and the bounds are known. A
    /// [`divisor`](Self::divisor) on a plane curve may name any others.
    pub fn places(&self) -> impl Iterator<Item = Place> + '_ {
        let named = self.0.model.classes.classes.iter().map(|&(place, _)| place);
        named.filter(|_| !self.points().is_empty())
    }

    /// The degree, if the curve is known to be a smooth curve in the projective plane.
    pub fn plane_degree(&self) -> Option<usize> {
        self.0.model.plane_degree
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.model.name)
    }
}

impl fmt::Debug for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Curve").field(&self.0.model.name).finish()
    }
}
