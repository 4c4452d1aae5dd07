//! Divisors on any places of a plane curve: how its points and functions are written, and where a
//! polynomial in x and y vanishes.
//!
//! ```text
//! coordinates = value ";" value | value ":" value ":" value        value = "inf" | a constant
//! ```
//!
//! The second form is homogeneous, and may have `;` for `:`. On the line, both may leave y out.

use alloc::{boxed::Box, format, string::String, sync::Arc, vec, vec::Vec};

use agcodes_gf::Field;
use agcodes_poly::{Bivariate, Halt, Over, Series, Work};
use once_cell::race::OnceBox;

use super::{
    geometry::{Plane, PlaneField},
    reading,
};
use crate::{
    BuildError, Point,
    error::BuildErrorInternals,
    expression::{Fraction, Multivariate, parse_polynomial},
    function_field::{self, FunctionField, MAX_WORK, fibre::Expansion},
    general_divisors::{CurvePolynomial, GeneralDivisors, WrittenPoint},
    model::Model,
};

pub(super) struct PlaneDivisors {
    field: Field,
    equation: String,
    /// Whether the curve is the built-in line y = 0, whose points leave y out.
    is_line: bool,
    /// A curve with monomials fills this in for the first divisor that needs it.
    plane_field: OnceBox<Result<PlaneField, BuildError>>,
}

impl PlaneDivisors {
    /// The divisors of a model whose equation is one in x and y. A computed model passes the
    /// function field that it already has.
    pub fn new(model: &Model, plane_field: Option<PlaneField>) -> Self {
        let known = |plane_field| OnceBox::with_value(Box::new(Ok(plane_field)));
        Self {
            field: model.field.clone(),
            equation: model.equation.clone(),
            is_line: model.points.first().is_some_and(|point| point.coordinates().len() == 1),
            plane_field: plane_field.map_or_else(OnceBox::new, known),
        }
    }

    fn plane_field(&self) -> Result<&PlaneField, BuildError> {
        let build = || {
            let polynomial = parse_polynomial(&self.field, &["x", "y"], &self.equation)?;
            let work = Work::new(&function_field::kernels(&self.field)?, MAX_WORK);
            PlaneField::new(&work, &polynomial, &self.equation)
        };
        self.plane_field.get_or_init(|| Box::new(build())).as_ref().map_err(BuildError::clone)
    }

    /// Reads one coordinate; `None` is infinity.
    fn value(&self, text: &str, work: &mut usize) -> Result<Option<u16>, BuildError> {
        if text == "inf" || text == "∞" {
            return Ok(None);
        }
        let not_constant =
            || BuildError::invalid("coordinate", text, "an element of the field, or inf");
        let value = self.read_function(text, work).map_err(|error| match error {
            BuildError::Invalid { .. } => not_constant(),
            error => error,
        })?;
        value.constant(&self.field).map(Some).ok_or_else(not_constant)
    }

    /// Reads the point (X:Y:Z), or on the line also (X:Z).
    fn homogeneous_point<'a>(
        &self,
        text: &str,
        points: &'a [Point],
        work: &mut usize,
    ) -> Result<WrittenPoint<'a>, BuildError> {
        let (mut values, mut are_finite) = (Vec::new(), true);
        for value in text.split([':', ';']).take(4) {
            match self.value(value, work)? {
                Some(value) => values.push(value),
                None => are_finite = false,
            }
        }
        let point = self.in_the_plane(&values).filter(|&point| are_finite && point != [0; 3]);
        let [x, y, z] = point.ok_or_else(|| {
            let expected = "three elements of the field that are not all 0, as in (0:1:0)";
            BuildError::invalid("point", format!("({text})"), expected)
        })?;
        if z != 0 {
            return Ok(WrittenPoint::Centre(vec![self.field.div(x, z), self.field.div(y, z)]));
        }
        // The values of x and y do not separate the points at infinity, but the curve lists each
        // rational place there with its homogeneous coordinates.
        let is_there = |point: &&Point| {
            self.in_the_plane(point.coordinates()).is_some_and(|[own_x, own_y, _]| {
                self.field.mul(own_x, y) == self.field.mul(own_y, x)
            })
        };
        let at_infinity = &points[points.partition_point(Point::is_affine)..];
        Ok(WrittenPoint::Places(at_infinity.iter().filter(is_there).collect()))
    }

    /// Homogeneous coordinates as X, Y and Z. The line is the curve Y = 0, and may leave Y out.
    fn in_the_plane(&self, coordinates: &[u16]) -> Option<[u16; 3]> {
        match *coordinates {
            [x, z] if self.is_line => Some([x, 0, z]),
            _ => coordinates.try_into().ok(),
        }
    }
}

impl GeneralDivisors for PlaneDivisors {
    fn read_point<'a>(
        &self,
        text: &str,
        points: &'a [Point],
        work: &mut usize,
    ) -> Result<WrittenPoint<'a>, BuildError> {
        if text.contains(':') || text.matches(';').count() == 2 {
            return self.homogeneous_point(text, points, work);
        }
        let on_line = self.is_line.then_some((text, "0"));
        let (x, y) = text.split_once(';').or(on_line).ok_or_else(|| {
            let expected = "two coordinates, as in (x;y), or three, as in (X:Y:Z)";
            BuildError::invalid("point", format!("({text})"), expected)
        })?;
        Ok(WrittenPoint::Centre(vec![self.value(x, work)?, self.value(y, work)?]))
    }

    fn read_function(&self, text: &str, work: &mut usize) -> Result<Fraction, BuildError> {
        reading::function(&self.field, text, work)
    }

    fn function_field(&self) -> Result<&Arc<FunctionField>, BuildError> {
        Ok(&self.plane_field()?.field)
    }

    fn polynomial(&self, terms: &Multivariate) -> Result<Box<dyn CurvePolynomial>, BuildError> {
        let plane = self.plane_field()?.plane.clone();
        Ok(Box::new(PlanePolynomial { rows: plane.dense(terms)?, plane }))
    }
}

struct PlanePolynomial {
    plane: Arc<Plane>,
    /// The coefficient of each power of y, as a polynomial in x.
    rows: Bivariate,
}

impl CurvePolynomial for PlanePolynomial {
    /// Eliminates y between the polynomial and the curve's equation. If y remains, the equation
    /// divides the polynomial.
    fn below_zeros(&self, work: &Work) -> Result<Option<Vec<u16>>, Halt> {
        work.spend(self.rows.iter().map(|row| 8 + row.len() as u64).sum())?;
        let mut remainder = work.eliminate_y(&self.plane.polynomial, &self.rows)?;
        Ok(remainder.pop().filter(|_| remainder.is_empty()))
    }

    /// Applies Horner's rule in y, and within that in x.
    fn series(&self, work: &Work, place: &Expansion) -> Result<Series, Halt> {
        let over = Over { work, field: &place.field };
        let (x, y) = (&place.variables[0], &place.variables[1]);
        let count = over.known(&place.u).max(over.known(x));
        let mut sum = Series::ZERO;
        for row in self.rows.iter().rev() {
            let mut in_x = Series::ZERO;
            for &c in row.iter().rev() {
                in_x = over.times(&in_x, x)?;
                if c != 0 {
                    in_x = over.plus_multiple(&in_x, c, &over.power_of_t(0, count)?)?;
                }
            }
            sum = over.plus_multiple(&over.times(&sum, y)?, 1, &in_x)?;
        }
        Ok(sum)
    }
}
