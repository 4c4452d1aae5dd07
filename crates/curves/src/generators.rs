//! The functions whose monomials span the spaces of a built-in curve.

use alloc::{string::String, vec::Vec};

use agcodes_semigroups::{Divisor, Place};

use crate::Point;

/// A monomial in a curve's generators, as one exponent for each of them.
pub(crate) type Exponents = Vec<i64>;

/// A function on the curve. The generators' monomials span L(G) for every G on the named places.
pub(crate) struct Generator {
    pub name: String,
    /// The pole orders at the named places; a zero counts as negative.
    pub poles: Divisor,
    /// The values at the points. Those at named places are never read.
    pub values: Vec<u16>,
}

impl Generator {
    /// The function that `value` computes from the coordinates of each affine point.
    pub fn new(
        name: &str,
        poles: Divisor,
        points: &[Point],
        value: impl Fn(&[u16]) -> u16,
    ) -> Self {
        let value = |point: &Point| if point.is_affine() { value(point.coordinates()) } else { 0 };
        Self { name: name.into(), poles, values: points.iter().map(value).collect() }
    }

    /// The function that is the coordinate of this index.
    pub fn coordinate(name: &str, poles: Divisor, points: &[Point], index: usize) -> Self {
        Self::new(name, poles, points, |point| point[index])
    }
}

/// The pole order of a monomial at a named place.
pub(crate) fn pole_order(generators: &[Generator], exponents: &[i64], at: Place) -> i64 {
    let orders = generators.iter().map(|generator| generator.poles.coefficient(at));
    orders.zip(exponents).map(|(order, exponent)| order * exponent).sum()
}

/// The poles of a function on a curve whose one named place is Q.
pub(crate) fn pole_at_q(order: usize) -> Divisor {
    Divisor::at(Place::Q, order as i64)
}

/// A function's orders on a curve whose named places are P and Q.
pub(crate) fn orders(zero_at_p: usize, pole_at_q: usize) -> Divisor {
    Divisor::at(Place::P, -(zero_at_p as i64)).with(Place::Q, pole_at_q as i64)
}
