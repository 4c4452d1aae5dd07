use alloc::{
    format,
    string::{String, ToString},
    sync::Arc,
    vec::Vec,
};
use core::fmt;

use agcodes_semigroups::Place;

/// A rational place of a curve.
///
/// It prints as its coordinates, separated by spaces. On a typed plane curve those may not tell the
/// places at a singular point or at infinity apart, so such a place prints as its
/// [`name`](Self::name).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    coordinates: Storage,
    affine: bool,
    place: Option<Place>,
    label: Option<Label>,
}

/// The values of x and y at a place; `None` is infinity.
pub(crate) type Centre = [Option<u16>; 2];

/// Where a place is that its coordinates may not determine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub centre: Centre,
    /// Which of the rational places there it is, if there are several.
    pub branch: Option<u8>,
}

/// Long codes have up to a million points, so the usual ones avoid the heap.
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
        Self { label: Some(label), ..self }
    }

    pub(crate) fn centre(&self) -> Centre {
        match (self.label, self.affine, self.coordinates()) {
            (Some(label), ..) => label.centre,
            (None, true, coordinates) => {
                [coordinates[0], *coordinates.get(1).unwrap_or(&0)].map(Some)
            }
            // Of the built-in curves, only the line and the Klein quartic have y finite there.
            (None, false, [_, _]) => [None, Some(0)],
            (None, false, _) => [None, (self.place == Some(Place::R)).then_some(0)],
        }
    }

    pub(crate) fn branch(&self) -> usize {
        self.label.and_then(|label| label.branch).unwrap_or(0).into()
    }

    /// The order of a typed curve's places, which **may never change**: the affine ones, and then
    /// the others, each by x, y and branch. Infinity is the largest value.
    pub(crate) fn sort_key(&self) -> impl Ord + use<> {
        (!self.affine, self.centre().map(|value| value.map_or(u32::MAX, u32::from)), self.branch())
    }

    /// How a [divisor](crate::Curve::divisor) on a plane curve names the place: `(3;2)`, or with a
    /// branch `(inf;inf).0`. A built-in curve's place at infinity has its letter.
    pub fn name(&self) -> String {
        let spell = |value: Option<u16>| value.map_or("inf".into(), |value| value.to_string());
        let values: Vec<String> = match (self.label, self.place) {
            (Some(label), _) => label.centre.map(spell).into(),
            (None, Some(place)) if !self.affine => return place.to_string(),
            (None, _) => self.coordinates().iter().map(ToString::to_string).collect(),
        };
        let branch = self.label.and_then(|label| label.branch).map(|branch| format!(".{branch}"));
        format!("({}){}", values.join(";"), branch.unwrap_or_default())
    }

    pub(crate) fn named(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    /// (x, y) for an affine point, and x alone on the line. A point at infinity has
    /// projective coordinates, one more and ending in 0.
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

    /// The point's letter in a [`Divisor`](agcodes_semigroups::Divisor), if it is one of the curve's
    /// named [`places`](crate::Curve::places).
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

    /// Whether it prints as its name.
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
