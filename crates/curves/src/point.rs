use alloc::{
    boxed::Box,
    format,
    string::{String, ToString},
    sync::Arc,
    vec::Vec,
};
use core::fmt;

use agcodes_semigroups::Place;

/// A rational place of a curve.
///
/// It prints as its coordinates, separated by spaces. On a typed plane curve several places may
/// share their coordinates at a singular point or at infinity, so a place there prints as its
/// [`name`](Self::name).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    coordinates: Storage,
    affine: bool,
    place: Option<Place>,
    label: Option<Box<Label>>,
}

/// The values of a curve's variables at a place, such as x and y; `None` is infinity.
pub(crate) type Centre = Vec<Option<u16>>;

/// What identifies a place whose coordinates may not do so: one at a singular point or at infinity.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub centre: Centre,
    /// The place's index among the rational places with this centre, if there are several.
    pub branch: Option<u8>,
}

/// A point's coordinates. Long codes have up to a million points, so up to three coordinates are
/// stored without an allocation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Storage {
    Few(u8, [u16; 3]),
    Many(Arc<Vec<u16>>),
}

impl Point {
    pub(crate) fn at_infinity(place: Place, coordinates: &[u16]) -> Self {
        Self::projective(coordinates).named(place)
    }

    pub(crate) fn projective(coordinates: &[u16]) -> Self {
        Self { affine: false, ..Self::affine(coordinates) }
    }

    pub(crate) fn labelled(self, label: Label) -> Self {
        Self { label: Some(Box::new(label)), ..self }
    }

    /// The value at this place of the variable of this index; `None` is infinity.
    pub(crate) fn value(&self, variable: usize) -> Option<u16> {
        match &self.label {
            Some(label) => label.centre[variable],
            // The line is the curve y = 0, and its points leave y out.
            None if self.affine => Some(*self.coordinates().get(variable).unwrap_or(&0)),
            // Of the built-in curves, only the line and the Klein quartic have y finite at
            // infinity.
            None => {
                let has_finite_y = self.coordinates().len() == 2 || self.place == Some(Place::R);
                (variable == 1 && has_finite_y).then_some(0)
            }
        }
    }

    /// The [`value`](Self::value)s of all variables. A place at infinity without a label has those
    /// of the first two.
    pub(crate) fn centre(&self) -> Centre {
        let count = match &self.label {
            Some(label) => label.centre.len(),
            None if self.affine => self.coordinates().len().max(2),
            None => 2,
        };
        (0..count).map(|variable| self.value(variable)).collect()
    }

    /// The place's index among the rational places with its centre.
    pub(crate) fn branch(&self) -> usize {
        self.label.as_ref().and_then(|label| label.branch).unwrap_or(0).into()
    }

    /// How a [divisor](crate::Curve::divisor) on a plane curve names the place: `(3;2)`, or with a
    /// branch `(inf;inf).0`. A built-in curve's place at infinity has its letter.
    pub fn name(&self) -> String {
        let spell = |value: &Option<u16>| value.map_or("inf".into(), |value| value.to_string());
        let values: Vec<String> = match (&self.label, self.place) {
            (Some(label), _) => label.centre.iter().map(spell).collect(),
            (None, Some(place)) if !self.affine => return place.to_string(),
            (None, _) => self.coordinates().iter().map(ToString::to_string).collect(),
        };
        let branch =
            self.label.as_ref().and_then(|label| label.branch).map(|branch| format!(".{branch}"));
        format!("({}){}", values.join(";"), branch.unwrap_or_default())
    }

    pub(crate) fn named(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    /// The coordinates: (x, y) for an affine point, and x alone on the line. A point at infinity
    /// has projective coordinates, which are one more in number and end in 0.
    pub fn coordinates(&self) -> &[u16] {
        match &self.coordinates {
            Storage::Few(count, few) => &few[..usize::from(*count)],
            Storage::Many(many) => many,
        }
    }

    /// Whether the point is not at infinity.
    pub fn is_affine(&self) -> bool {
        self.affine
    }

    /// The point's letter in a [`Divisor`](agcodes_semigroups::Divisor), if it is one of the
    /// curve's named [`places`](crate::Curve::places).
    pub fn place(&self) -> Option<Place> {
        self.place
    }
}

/// How the other crates make and print points.
#[easy_ext::ext(PointInternals)]
pub impl Point {
    /// The affine point with these coordinates.
    fn affine(coordinates: &[u16]) -> Self {
        let coordinates = if coordinates.len() <= 3 {
            let mut few = [0; 3];
            few[..coordinates.len()].copy_from_slice(coordinates);
            Storage::Few(coordinates.len() as u8, few)
        } else {
            Storage::Many(Arc::new(coordinates.to_vec()))
        };
        Self { coordinates, affine: true, place: None, label: None }
    }

    /// Whether the point prints as its name, because its coordinates may not identify it.
    fn is_labelled(&self) -> bool {
        self.label.is_some()
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_labelled() {
            return f.write_str(&self.name());
        }
        for (i, coordinate) in self.coordinates().iter().enumerate() {
            write!(f, "{}{coordinate}", if i == 0 { "" } else { " " })?;
        }
        Ok(())
    }
}
