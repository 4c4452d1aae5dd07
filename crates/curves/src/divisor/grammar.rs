//! The text of a divisor.
//!
//! ```text
//! divisor = ["+" | "-"] term {("+" | "-") term}        term = [number ["*"]] places
//! places  = "P" | "Q" | "R"
//!         | "(" value [";" value] ")" ["." number]     value = "inf" | a constant
//!         | "(" value ":" value [":" value] ")" ["." number]
//!         | "[" function {";" function} "]"
//!         | "poles(" function ")"
//! ```
//!
//! The values between colons are homogeneous coordinates, and may also stand in square brackets. A
//! function is as a side of an [equation](crate::families::plane), and may also divide.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};

use agcodes_gf::Field;
use agcodes_semigroups::{Divisor, Place};

use crate::{
    BuildError, Curve, Name, Point,
    families::plane::{Fraction, read_function},
    internal::BuildErrorInternals,
    point::Centre,
};

const MAX_BYTES: usize = 1 << 16;

const EXPECTED: &str = "a sum of multiples within ±10^12 of Q, P, (x;y), (X:Y:Z), [f;g] or poles(f), \
    such as 40Q or 2(0;0)-3[x^2+1]";

#[derive(Clone)]
pub(super) struct Term {
    pub multiple: i64,
    pub places: Places,
    /// The places as they were written.
    pub text: String,
}

#[derive(Clone)]
pub(super) enum Places {
    Letter(Place),
    Point { centre: Centre, branch: Option<usize> },
    Zeros(Vec<Fraction>),
    Poles(Fraction),
}

pub(super) fn read(curve: &Curve, text: &str) -> Result<Vec<Term>, BuildError> {
    BuildError::limit("the divisor's length in bytes", Some(text.len()), MAX_BYTES)?;
    let text = Name::normalize(text)?.replace(['−', '–'], "-");
    if text.contains(',') {
        let expected = "`;` between coordinates or functions, as in (x;y) and [f;g]";
        return Err(BuildError::invalid("divisor G", text, expected));
    }
    let is_line = curve.points().first().is_some_and(|point| point.coordinates().len() == 1);
    let mut reader = Reader { curve, field: curve.field(), is_line, whole: &text, work: 0 };
    let (mut rest, mut terms) = (&text[..], Vec::new());
    while terms.is_empty() || !rest.is_empty() {
        let unsigned = rest.strip_prefix(['+', '-']);
        let sign = if rest.starts_with('-') { -1 } else { 1 };
        let unsigned =
            unsigned.or(terms.is_empty().then_some(rest)).ok_or_else(|| reader.refusal())?;
        let (digits, after) = split_digits(unsigned);
        let size = if digits.is_empty() { Some(1) } else { digits.parse().ok() };
        let size = size
            .filter(|&size| size <= Divisor::MAX_COEFFICIENT)
            .ok_or_else(|| reader.refusal())?;
        let start = after.strip_prefix('*').filter(|_| !digits.is_empty()).unwrap_or(after);
        let (places, after) = reader.places(start)?;
        let text = match places {
            Places::Letter(place) => place.to_string(),
            _ => start[..start.len() - after.len()].into(),
        };
        terms.push(Term { multiple: sign * size, places, text });
        rest = after;
    }
    Ok(terms)
}

/// The terms in their order, each with its multiple in the shortest form.
pub(super) fn write(terms: &[Term]) -> String {
    let terms = terms.iter().map(|term| signed(term.multiple, &term.text));
    terms.collect::<String>().trim_start_matches('+').into()
}

/// One term, with its sign.
pub(super) fn signed(multiple: i64, places: &str) -> String {
    match multiple {
        1 => format!("+{places}"),
        -1 => format!("-{places}"),
        _ => format!("{multiple:+}{places}"),
    }
}

struct Reader<'a> {
    curve: &'a Curve,
    field: &'a Field,
    /// Whether a point may be written without its y.
    is_line: bool,
    whole: &'a str,
    /// All functions share one limit on their expansion.
    work: usize,
}

impl Reader<'_> {
    fn refusal(&self) -> BuildError {
        let has_zeros = self.whole.contains("zeros(");
        let hint = if has_zeros { "; the zero divisor of f is poles(1/f)" } else { "" };
        BuildError::invalid("divisor G", self.whole, format!("{EXPECTED}{hint}"))
    }

    /// Returns what follows too.
    fn places<'t>(&mut self, text: &'t str) -> Result<(Places, &'t str), BuildError> {
        if let Some((function, after)) = text.strip_prefix("poles").and_then(split_brackets) {
            return Ok((Places::Poles(self.function(function)?), after));
        }
        if let Some((inside, after)) = text.strip_prefix('[').and_then(|rest| rest.split_once(']'))
        {
            if inside.contains(':') {
                return self.homogeneous_point(inside, after);
            }
            let functions = inside.split(';').map(|function| self.function(function));
            return Ok((Places::Zeros(functions.collect::<Result<_, _>>()?), after));
        }
        if let Some((inside, after)) = split_brackets(text) {
            if inside.contains(':') || inside.matches(';').count() == 2 {
                return self.homogeneous_point(inside, after);
            }
            // The line is the curve y = 0.
            let alone = self.is_line.then_some((inside, "0"));
            let (x, y) = inside.split_once(';').or(alone).ok_or_else(|| {
                let expected = "two coordinates, as in (x;y), or three, as in (X:Y:Z)";
                BuildError::invalid("point", format!("({inside})"), expected)
            })?;
            let centre = [self.value(x)?, self.value(y)?];
            let (branch, after) = self.branch(after)?;
            return Ok((Places::Point { centre, branch }, after));
        }
        let mut letters = ['p', 'q', 'r'].into_iter().zip(Place::ALL);
        let letter = letters
            .find_map(|(letter, place)| Some((Places::Letter(place), text.strip_prefix(letter)?)));
        letter.ok_or_else(|| self.refusal())
    }

    /// The number after a point, if there is one, and what follows.
    fn branch<'t>(&self, text: &'t str) -> Result<(Option<usize>, &'t str), BuildError> {
        let Some((digits, after)) = text.strip_prefix('.').map(split_digits) else {
            return Ok((None, text));
        };
        Ok((Some(digits.parse().map_err(|_| self.refusal())?), after))
    }

    /// The place at (X:Y:Z), or on the line also at (X:Z), and what follows it.
    fn homogeneous_point<'t>(
        &mut self,
        inside: &str,
        after: &'t str,
    ) -> Result<(Places, &'t str), BuildError> {
        let invalid =
            |expected: &str| BuildError::invalid("point", format!("({inside})"), expected);
        let values = inside.split([':', ';']).take(4).map(|text| self.value(text));
        let values: Option<Vec<u16>> = values.collect::<Result<_, _>>()?;
        let point = values.and_then(|values| self.in_the_plane(&values));
        let [x, y, z] = point.filter(|&point| point != [0; 3]).ok_or_else(|| {
            invalid("three elements of the field that are not all 0, as in (0:1:0)")
        })?;
        let (branch, after) = self.branch(after)?;
        if z != 0 {
            let centre = [x, y].map(|value| self.field.div(value, z));
            return Ok((Places::Point { centre, branch }, after));
        }
        // The values of x and y do not tell the points at infinity apart, but the curve lists each
        // rational place there with its direction.
        let is_there = |point: &&Point| {
            self.in_the_plane(point.coordinates()).is_some_and(|[own_x, own_y, _]| {
                self.field.mul(own_x, y) == self.field.mul(own_y, x)
            })
        };
        let at_infinity = self.curve.points().iter().rev().take_while(|point| !point.is_affine());
        let mut places: Vec<&Point> = at_infinity.filter(is_there).collect();
        places.reverse();
        let chosen =
            branch.or((places.len() == 1).then_some(0)).and_then(|index| places.get(index));
        let Some(place) = chosen else {
            return Err(invalid(&match places.len() {
                0 => "a point of the curve with a rational place".into(),
                1 => "the branch .0 or none, as there is one rational place at this point".into(),
                count => format!(
                    "a branch from .0 to .{}, as there are {count} rational places at this point",
                    count - 1
                ),
            }));
        };
        Ok((Places::Point { centre: place.centre(), branch: Some(place.branch()) }, after))
    }

    /// Homogeneous coordinates as X, Y and Z. The line is the curve Y = 0, and may omit that.
    fn in_the_plane(&self, coordinates: &[u16]) -> Option<[u16; 3]> {
        match *coordinates {
            [x, z] if self.is_line => Some([x, 0, z]),
            _ => coordinates.try_into().ok(),
        }
    }

    fn function(&mut self, text: &str) -> Result<Fraction, BuildError> {
        read_function(self.field, text, &mut self.work)
    }

    fn value(&mut self, text: &str) -> Result<Option<u16>, BuildError> {
        if ["inf", "∞"].contains(&text) {
            return Ok(None);
        }
        let not_constant =
            || BuildError::invalid("coordinate", text, "an element of the field, or inf");
        let value = self.function(text).map_err(|error| match error {
            BuildError::Invalid { .. } => not_constant(),
            error => error,
        })?;
        value.constant(self.field).map(Some).ok_or_else(not_constant)
    }
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// What is inside the round brackets that start the text, and what follows them.
fn split_brackets(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('(')?;
    let mut depth = 1;
    let closing = inside.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    })?;
    Some((&inside[..closing], &inside[closing + 1..]))
}
