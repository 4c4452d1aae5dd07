use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};
use core::fmt;

use agcodes_gf::Field;
use agcodes_semigroups::{DivisorClasses, Place, Semigroup};
use once_cell::race::OnceBox;

use crate::{
    BuildError, Point,
    function_field::FunctionField,
    internal::{CurveComputed, CurveSpaces},
    model::Model,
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
    pub variables: Arc<[String]>,
    reading: Option<String>,
    classes: OnceBox<Option<DivisorClasses>>,
    /// That of a built-in plane curve, made for the first divisor that needs it.
    pub function_field: OnceBox<Option<Result<Arc<FunctionField>, BuildError>>>,
}

impl Curve {
    /// The most affine points that a curve may have.
    pub const MAX_POINTS: usize = 1 << 20;
    /// The largest product of the number of affine points and the least pole order at Q.
    pub const MAX_TABLE: usize = 1 << 25;

    pub(crate) fn new(model: Model) -> Self {
        Self::with_reading(model, None)
    }

    pub(crate) fn with_reading(model: Model, reading: Option<String>) -> Self {
        Self(Arc::new(CurveParts {
            variables: model.generators.iter().map(|g| g.name.clone()).collect(),
            model,
            reading,
            classes: OnceBox::new(),
            function_field: OnceBox::new(),
        }))
    }

    /// The field of definition.
    pub fn field(&self) -> &Field {
        &self.0.model.field
    }

    /// The genus.
    pub fn genus(&self) -> usize {
        self.0.model.genus
    }

    /// The affine equation, such as `y^2+y=x^3`; or several, joined by `; `. It is empty for a custom
    /// curve.
    pub fn equation(&self) -> &str {
        &self.0.model.equation
    }

    /// How a typed equation was read, if it could be taken otherwise: it has Singular's exponents,
    /// a third variable, or an integer that other systems would reduce modulo p.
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

    /// The points that have a letter in every divisor class and bound. A [`divisor`](Self::divisor)
    /// on a plane curve may name any others.
    pub fn places(&self) -> impl Iterator<Item = Place> + '_ {
        let named = self.0.model.classes.classes.iter().map(|&(place, _)| place);
        named.filter(|_| !self.points().is_empty())
    }

    /// The Weierstrass semigroup at Q. For a curve with no rational place it is the one whose gaps
    /// are 1 to g.
    pub fn semigroup(&self) -> Semigroup {
        self.semigroup_at(Place::Q)
    }

    /// Whether the curve is Castle at Q: its semigroup is symmetric, and it has as
    /// many points as the Lewittes bound allows.
    pub fn is_castle(&self) -> bool {
        let semigroup = self.semigroup();
        let lewittes = self.field().order() as u64 * semigroup.multiplicity() + 1;
        semigroup.is_symmetric() && self.points().len() as u64 == lewittes
    }

    /// The degree, if the curve is known to be a smooth curve in the projective plane.
    pub fn plane_degree(&self) -> Option<usize> {
        self.0.model.plane_degree
    }

    /// The dimensions ℓ(G) of all divisors on the named places, from which the
    /// several-point bounds follow. `None` if that table would be too large.
    pub fn divisor_classes(&self) -> Option<&DivisorClasses> {
        self.0.classes.get_or_init(|| Box::new(self.tabulate_classes())).as_ref()
    }
}

/// The semigroups that the bounds need.
#[easy_ext::ext(CurveSemigroups)]
pub impl Curve {
    /// The Weierstrass semigroup at one of the named places.
    fn semigroup_at(&self, place: Place) -> Semigroup {
        let orders: Vec<u64> = if self.is_computed() {
            self.0.model.generators.iter().map(|g| g.poles.degree() as u64).collect()
        } else {
            self.ring_generators(place).iter().map(|&(order, _)| order as u64).collect()
        };
        Semigroup::from_generators(&orders)
            .expect("curves are far smaller than the largest semigroup")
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
