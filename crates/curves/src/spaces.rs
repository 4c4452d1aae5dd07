//! The Riemann-Roch spaces of divisors on the named places, as modules over a polynomial ring.
//!
//! Fix a named place T, and let x be the function of least pole order a among those
//! with no other pole. L(G + ∞T) is a free `F[x]`-module of rank a. The *degree* of one
//! of its functions is that of the least G + iT whose space holds it; the module has
//! a basis with one degree in each class modulo a.

use alloc::{
    boxed::Box,
    format,
    string::{String, ToString},
    sync::Arc,
    vec,
    vec::Vec,
};

use agcodes_gf::sorting::sort_by;
use agcodes_semigroups::{Divisor, DivisorClasses, Place, Semigroup};

use crate::{
    BuildError, Curve, Monomial,
    error::BuildErrorInternals,
    generators::pole_order,
    model::{ClassGroup, Monomials, Spaces},
    monomial::MonomialInternals,
};

/// The most entries in a table of divisor classes.
const MAX_CLASS_TABLE: usize = 1 << 21;

/// An `F[x]`-basis of L(G + ∞T).
pub struct ModuleBasis {
    /// The function of least pole order at T.
    pub x: Monomial,
    /// The Apéry set: entry j is the least degree of a function in class j.
    pub apery: Vec<usize>,
    /// The basis, with one function for each class.
    pub functions: Vec<Monomial>,
}

impl ModuleBasis {
    /// The function of this degree: the basis function of its class, times a power of x.
    pub fn function(&self, degree: usize) -> Monomial {
        let a = self.apery.len();
        let class = degree % self.apery.len();
        self.functions[class].times(&self.x, ((degree - self.apery[class]) / a) as i64)
    }
}

impl Curve {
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

    /// The dimensions ℓ(G) of all divisors on the named places, from which the
    /// several-point bounds follow. `None` if that table would be too large.
    pub fn divisor_classes(&self) -> Option<&DivisorClasses> {
        self.0.classes.get_or_init(|| Box::new(self.tabulate_classes())).as_ref()
    }

    /// The functions f_0, …, f_`last` of a good basis in the sense of Carvalho, Munuera,
    /// Silva and Torres: f_i has pole order i at P, and the least possible one at Q.
    ///
    /// With the basis of L(mQ) they span the near-order code's space L(`last`·P + mQ),
    /// once m reaches the largest gap.
    pub fn good_basis(&self, last: usize) -> Result<Vec<Monomial>, BuildError> {
        BuildError::limit("the pole order", Some(last), 2 * Self::MAX_POINTS)?;
        let mut divisor = Divisor::at(Place::P, 0);
        self.pole_place(&divisor)?;
        let mut with_least_pole_at_q = |order: i64| {
            (0..).find_map(|pole| {
                divisor = divisor.with(Place::Q, pole);
                self.function(&divisor, Place::P, order)
            })
        };
        Ok((0..last as i64 + 1).filter_map(&mut with_least_pole_at_q).collect())
    }

    /// The indices of the points that a divisor names, ascending.
    pub(crate) fn named_points(&self, divisor: &Divisor) -> Vec<usize> {
        let is_named =
            |&index: &usize| self.points()[index].place().is_some_and(|place| divisor.names(place));
        (0..self.points().len()).filter(is_named).collect()
    }

    /// Whether a name may write this place by its letter.
    pub(crate) fn has_letter(&self, place: Place) -> bool {
        self.places().any(|named| named == place)
            && match &self.0.model.spaces {
                Spaces::Monomials(_) => true,
                Spaces::Computed(computed) => computed.has_q,
            }
    }

    /// The generators of a curve that is not computed.
    fn monomials(&self) -> &Monomials {
        match &self.0.model.spaces {
            Spaces::Monomials(monomials) => monomials,
            Spaces::Computed(_) => panic!("a computed curve has no basis of monomials"),
        }
    }

    /// A function in L(G + ∞T) with exactly this pole order at T, if there is one.
    fn function(&self, divisor: &Divisor, at: Place, order: i64) -> Option<Monomial> {
        let Monomials { generators, variables, propose } = self.monomials();
        let exponents = propose(at, order, divisor);
        let fits = self.0.model.classes.classes.iter().all(|&(place, _)| {
            let pole = pole_order(generators, &exponents, place);
            if place == at { pole == order } else { pole <= divisor.coefficient(place) }
        });
        fits.then(|| Monomial::new(variables.clone(), exponents))
    }

    fn tabulate_classes(&self) -> Option<DivisorClasses> {
        let ClassGroup { period, classes: weights } = &self.0.model.classes;
        let degrees = 2 * self.genus();
        if period * degrees > MAX_CLASS_TABLE {
            return None;
        }
        let mut dimensions = vec![0u32; period * degrees];
        for (class, dimensions) in dimensions.chunks_mut(degrees.max(1)).enumerate() {
            let apery = self.apery_set(&Divisor::at(Place::P, class as i64), Place::Q);
            let mut dimension = 0;
            for (degree, entry) in dimensions.iter_mut().enumerate() {
                dimension += u32::from(degree >= apery[degree % apery.len()]);
                *entry = dimension;
            }
        }
        let dimension = |degree: usize, class: usize| dimensions[class * degrees + degree] as usize;
        DivisorClasses::new(self.genus(), *period, weights, dimension).ok()
    }
}

/// What codes and bounds ask about divisors on the named places: their coordinates, their spaces
/// and their semigroups.
#[easy_ext::ext(CurveSpaces)]
pub impl Curve {
    /// The text of a divisor in a name. The last point is written out if the name may not call it
    /// Q.
    fn spell(&self, divisor: Divisor) -> String {
        let text = divisor.to_string();
        match self.points().last().filter(|_| !self.has_letter(Place::Q)) {
            Some(last) => text.replace("Q", &last.name()),
            None => text,
        }
    }

    /// The place whose pole order grades L(G). It is an error unless the curve has G's places.
    fn pole_place(&self, divisor: &Divisor) -> Result<Place, BuildError> {
        let acceptable = |place| {
            let small =
                divisor.coefficient(place).unsigned_abs() <= Divisor::MAX_COEFFICIENT as u64;
            small && self.places().any(|known| known == place)
        };
        match divisor.places().next() {
            Some(_) if divisor.places().all(acceptable) && divisor.names(Place::Q) => Ok(Place::Q),
            Some(first) if divisor.places().all(acceptable) => Ok(first),
            _ if self.points().is_empty() => Err(BuildError::invalid(
                "curve",
                self,
                "at least one point, but it has no rational place",
            )),
            None => Err(BuildError::invalid(
                "divisor",
                divisor,
                "at least one place, such as 0Q, which then is no coordinate",
            )),
            _ => {
                let places: Vec<_> = self.places().map(|place| place.to_string()).collect();
                let places = places.join(", ");
                let most = Divisor::MAX_COEFFICIENT;
                let expected =
                    format!("multiples of {places} on {self}, with coefficients within ±{most}");
                Err(BuildError::invalid("divisor", divisor, expected))
            }
        }
    }

    /// A code's positions, as indices among the points: those that `support` does not name, or a
    /// `choice` among those.
    fn coordinates(
        &self,
        support: &Divisor,
        choice: Option<&[usize]>,
    ) -> Result<Arc<[usize]>, BuildError> {
        self.pole_place(support)?;
        self.coordinates_without(&self.named_points(support), choice)
    }

    /// A code's positions, as indices among the points: those that are not in the ascending list
    /// `named`, or a `choice` among those.
    fn coordinates_without(
        &self,
        named: &[usize],
        choice: Option<&[usize]>,
    ) -> Result<Arc<[usize]>, BuildError> {
        let mut points: Vec<usize> =
            (0..self.points().len()).filter(|index| named.binary_search(index).is_err()).collect();
        if let Some(choice) = choice {
            let mut is_free = vec![true; points.len()];
            for &position in choice {
                if is_free.get(position) != Some(&true) {
                    let expected = format!("distinct positions below {}", points.len());
                    return Err(BuildError::invalid("point", position, expected));
                }
                is_free[position] = false;
            }
            points = choice.iter().map(|&position| points[position]).collect();
        }
        if points.is_empty() {
            let expected =
                "at least one point, but the curve has none outside the divisor or none was chosen";
            return Err(BuildError::invalid("number of evaluation points", 0, expected));
        }
        Ok(points.into())
    }

    /// The Weierstrass semigroup at one of the named places.
    fn semigroup_at(&self, place: Place) -> Semigroup {
        if let Spaces::Computed(computed) = &self.0.model.spaces {
            return computed.semigroup.clone();
        }
        let generators = self.ring_generators(place);
        let orders: Vec<u64> = generators.iter().map(|&(order, _)| order as u64).collect();
        Semigroup::from_generators(&orders)
            .expect("curves are far smaller than the largest semigroup")
    }

    /// The least degree in each class of L(G + ∞T), for any named place T. For G = 0 this is the
    /// Apéry set of the Weierstrass semigroup at T.
    fn apery_set(&self, divisor: &Divisor, at: Place) -> Vec<usize> {
        match &self.0.model.spaces {
            Spaces::Monomials(_) => self.module_basis(divisor, at).apery,
            // The one named place is T, so every module is the ring.
            Spaces::Computed(computed) => {
                computed.semigroup.apery_set().iter().map(|&degree| degree as usize).collect()
            }
        }
    }

    /// An `F[x]`-basis of L(G + ∞T), for any named place T. The curve must not be a computed one.
    fn module_basis(&self, divisor: &Divisor, at: Place) -> ModuleBasis {
        let zero = Divisor::default();
        let least =
            (1..).find_map(|order| Some((order as usize, self.function(&zero, at, order)?)));
        let (a, x) = least.expect("every order from twice the genus on has a function");
        let elsewhere = divisor.degree() - divisor.coefficient(at);
        let lowest_in_class = |class| {
            let with_function =
                |degree| Some((degree, self.function(divisor, at, degree as i64 - elsewhere)?));
            let found = (class..2 * self.genus() + a).step_by(a).find_map(with_function);
            found.expect("by Riemann-Roch, every degree from twice the genus on has a function")
        };
        let (apery, functions) = (0..a).map(lowest_in_class).unzip();
        ModuleBasis { x, apery, functions }
    }

    /// The generators of L(∞T) as an algebra, by rising pole order; the first is x. The curve must
    /// not be a computed one.
    fn ring_generators(&self, at: Place) -> Vec<(usize, Monomial)> {
        let ModuleBasis { x, apery, functions } = self.module_basis(&Divisor::default(), at);
        let a = apery.len();
        let is_sum = |d: usize| apery[1..].iter().any(|&e| e < d && apery[(d - e) % a] == d - e);
        let mut generators = vec![(a, x)];
        for (&degree, function) in apery.iter().zip(functions).skip(1) {
            if !is_sum(degree) {
                generators.push((degree, function));
            }
        }
        sort_by(&mut generators, |left, right| left.0.cmp(&right.0));
        generators
    }

    /// A function's values at the points with these indices, where it has no pole. The curve must
    /// not be a computed one.
    fn values<'a>(
        &'a self,
        function: &'a Monomial,
        points: &'a [usize],
    ) -> impl Iterator<Item = u16> + 'a {
        let (field, generators) = (self.field(), &self.monomials().generators);
        let powers = generators.iter().zip(function.exponents()).filter(|&(_, &e)| e != 0);
        let power_table = |exponent: i64| -> Vec<u16> {
            let exponent = exponent % (field.order() as i64 - 1);
            let power = |a| field.log(a).map_or(0, |log| field.exp(i64::from(log) * exponent));
            field.elements().map(power).collect()
        };
        let factors: Vec<_> =
            powers.map(|(generator, &e)| (&generator.values, power_table(e))).collect();
        points.iter().map(move |&point| match self.points()[point].place() {
            // On every model here, a monomial of order 0 at a named place is 1 there.
            Some(place) => u16::from(pole_order(generators, function.exponents(), place) == 0),
            None => factors.iter().fold(1, |product, (values, powers)| {
                field.mul(product, powers[usize::from(values[point])])
            }),
        })
    }

    /// A divisor on G's places that is equivalent to W + D, for a canonical W and the
    /// sum D of all other rational points. It is `None` unless the curve has several named places.
    fn dual_sum(&self, divisor: &Divisor) -> Option<Divisor> {
        // W plus all points has a degree that the period divides, and is equivalent to that
        // multiple of any one named place.
        let degree = (self.points().len() + 2 * self.genus()) as i64 - 2;
        let whole = Divisor::at(divisor.places().next()?, degree);
        (self.places().count() > 1)
            .then(|| divisor.places().fold(whole, |sum, place| sum.plus(place, -1)))
    }
}
