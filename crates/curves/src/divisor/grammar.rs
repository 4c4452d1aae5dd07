//! The text of a divisor.
//!
//! ```text
//! divisor = ["+" | "-"] term {("+" | "-") term}        term = [number ["*"]] places
//! places  = "P" | "Q" | "R"
//!         | "(" coordinates ")" ["." number]
//!         | "[" function {";" function} "]"
//!         | "poles(" function ")"
//! ```
//!
//! The curve's family reads the coordinates and the functions, through [`GeneralDivisors`].
//! Coordinates that are separated by colons are homogeneous, and may also stand in square brackets.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};

use agcodes_semigroups::{Divisor, Place};

use crate::{
    BuildError, Curve,
    error::BuildErrorInternals,
    expression::Fraction,
    general_divisors::{GeneralDivisors, WrittenPoint},
    name::Name,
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

/// Splits a divisor into its terms. It does not look for their places on the curve.
pub(super) fn read(
    curve: &Curve,
    general: &dyn GeneralDivisors,
    text: &str,
) -> Result<Vec<Term>, BuildError> {
    BuildError::limit("the divisor's length in bytes", Some(text.len()), MAX_BYTES)?;
    let text = Name::normalize(text)?.replace("−", "-").replace("–", "-");
    if text.contains(',') {
        let expected = "`;` between coordinates or functions, as in (x;y) and [f;g]";
        return Err(BuildError::invalid("divisor G", text, expected));
    }
    let mut reader = Reader { curve, general, whole: &text, work: 0 };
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

/// The text of the terms in their order, each with its multiple in the shortest form.
pub(super) fn write(terms: &[Term]) -> String {
    let mut text = String::new();
    for term in terms {
        text += &signed(term.multiple, &term.text);
    }
    text.strip_prefix('+').unwrap_or(&text).into()
}

/// The text of one term, with its sign.
pub(super) fn signed(multiple: i64, places: &str) -> String {
    match multiple {
        1 => format!("+{places}"),
        -1 => format!("-{places}"),
        _ => format!("{multiple:+}{places}"),
    }
}

struct Reader<'a> {
    curve: &'a Curve,
    general: &'a dyn GeneralDivisors,
    /// The divisor's whole text, for errors.
    whole: &'a str,
    /// The products of terms in multiplying out the functions so far, which all share one limit.
    work: usize,
}

impl Reader<'_> {
    fn refusal(&self) -> BuildError {
        let has_zeros = self.whole.contains("zeros(");
        let hint = if has_zeros { "; the zero divisor of f is poles(1/f)" } else { "" };
        BuildError::invalid("divisor G", self.whole, format!("{EXPECTED}{hint}"))
    }

    /// Reads the places that start `text`, and returns them with the rest of the text.
    fn places<'t>(&mut self, text: &'t str) -> Result<(Places, &'t str), BuildError> {
        if let Some((function, after)) = text.strip_prefix("poles").and_then(split_brackets) {
            return Ok((Places::Poles(self.function(function)?), after));
        }
        if let Some((inside, after)) = text.strip_prefix('[').and_then(|rest| rest.split_once(']'))
        {
            if inside.contains(':') {
                return self.point(inside, after);
            }
            let mut functions = Vec::new();
            for function in inside.split(';') {
                functions.push(self.function(function)?);
            }
            return Ok((Places::Zeros(functions), after));
        }
        if let Some((inside, after)) = split_brackets(text) {
            return self.point(inside, after);
        }
        let mut letters = ['p', 'q', 'r'].into_iter().zip(Place::ALL);
        let letter = letters
            .find_map(|(letter, place)| Some((Places::Letter(place), text.strip_prefix(letter)?)));
        letter.ok_or_else(|| self.refusal())
    }

    /// Reads the number of a branch if `text` starts with one, and returns it with the rest of the
    /// text.
    fn branch<'t>(&self, text: &'t str) -> Result<(Option<usize>, &'t str), BuildError> {
        let Some((digits, after)) = text.strip_prefix('.').map(split_digits) else {
            return Ok((None, text));
        };
        Ok((Some(digits.parse().map_err(|_| self.refusal())?), after))
    }

    /// Reads the point with the coordinates `inside`, and its branch from the start of `after`.
    /// Returns the place with the rest of `after`.
    fn point<'t>(&mut self, inside: &str, after: &'t str) -> Result<(Places, &'t str), BuildError> {
        let point = self.general.read_point(inside, self.curve.points(), &mut self.work)?;
        let (branch, after) = self.branch(after)?;
        let places = match point {
            WrittenPoint::Centre(centre) => return Ok((Places::Point { centre, branch }, after)),
            WrittenPoint::Places(places) => places,
        };
        let chosen =
            branch.or((places.len() == 1).then_some(0)).and_then(|index| places.get(index));
        let Some(place) = chosen else {
            let expected = match places.len() {
                0 => "a point of the curve with a rational place".into(),
                1 => "the branch .0 or none, as there is one rational place at this point".into(),
                count => format!(
                    "a branch from .0 to .{}, as there are {count} rational places at this point",
                    count - 1
                ),
            };
            return Err(BuildError::invalid("point", format!("({inside})"), expected));
        };
        Ok((Places::Point { centre: place.centre(), branch: Some(place.branch()) }, after))
    }

    fn function(&mut self, text: &str) -> Result<Fraction, BuildError> {
        self.general.read_function(text, &mut self.work)
    }
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// Splits a text that starts with round brackets into what is inside them and what follows them.
fn split_brackets(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('(')?;
    let mut depth = 1;
    let closing = inside.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    })?;
    Some((&inside[..closing], &inside[closing + 1..]))
}
