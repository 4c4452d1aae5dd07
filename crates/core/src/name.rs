//! A code's name, read into a [`Recipe`] and written from one.
//!
//! [`Name`] splits the text into keys, and a curve's family takes its own keys from those. Reading
//! builds the curve and its divisor, but not the code, so that a stream's reader can refuse a huge
//! code first.

use alloc::{
    string::{String, ToString},
    vec::Vec,
};
use core::{fmt, str::FromStr};

use agcodes_codes::{Duality, FullDesign, cut::Cut};
use agcodes_curves::{
    BuildError, Curve,
    internal::{BuildErrorInternals, CurveFamilies, Name},
};

use crate::{
    notes,
    recipe::{Recipe, ReedMuller, Source},
};

const REED_MULLER: &str = "reed-muller";

impl FromStr for Recipe {
    type Err = BuildError;

    fn from_str(text: &str) -> Result<Self, BuildError> {
        let mut name = Name::parse(text)?;
        let keys: Vec<String> = name.keys().map(String::from).collect();
        let duality = if name.flag("dual")? { Duality::Dual } else { Duality::Primary };
        let subfield = name.number("subfield")?;
        let cut = Cut {
            shorten: name.number("shorten")?.unwrap_or(0),
            puncture: name.number("puncture")?.unwrap_or(0),
        };
        let mut recipe = Self { duality, subfield, cut, ..Self::new(parse_source(name, text)?) };
        recipe.notes = notes::on_name(&recipe, &keys);
        Ok(recipe)
    }
}

/// Reads the keys that are left in `name`, and refuses unknown ones. `text` is the whole name.
fn parse_source(mut name: Name, text: &str) -> Result<Source, BuildError> {
    if name.family() == REED_MULLER {
        let code = ReedMuller::new(name.required("q")?, name.required("m")?, name.required("r")?);
        return name.finish().map(|()| Source::ReedMuller(code));
    }
    let curve = Curve::from_name(&mut name, &[REED_MULLER])?;
    let designs = [
        name.text("G")?.map(|text| curve.divisor(&text)).transpose()?.map(FullDesign::Divisor),
        name.number("k")?.map(FullDesign::Dimension),
        name.number("improved")?.map(FullDesign::Improved),
        name.number("improved-dual")?.map(FullDesign::ImprovedDual),
    ];
    let points = name.text("points")?.map(|text| parse_points(&text)).transpose()?;
    name.finish()?;
    let mut given = designs.into_iter().flatten();
    let (Some(design), None) = (given.next(), given.next()) else {
        let expected = "exactly one of G=, k=, improved= and improved-dual=";
        return Err(BuildError::invalid("code", text, expected));
    };
    Ok(Source::Curve { curve, design, points: points.map(Into::into) })
}

/// Reads the value of `points=`: positions and inclusive ranges, rising or falling, joined by `+`.
fn parse_points(text: &str) -> Result<Vec<usize>, BuildError> {
    let mut points = Vec::new();
    for part in text.split('+') {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        let (Ok(first), Ok(last)) = (first.parse::<usize>(), last.parse::<usize>()) else {
            return Err(BuildError::invalid(
                "points",
                part,
                "positions and ranges joined by +, such as 0-9+12",
            ));
        };
        let count = first.abs_diff(last).checked_add(points.len() + 1);
        BuildError::limit("the number of points", count, Curve::MAX_POINTS)?;
        points.extend(
            (0..=first.abs_diff(last)).map(|i| if first <= last { first + i } else { first - i }),
        );
    }
    Ok(points)
}

fn write_points(f: &mut fmt::Formatter<'_>, points: &[usize]) -> fmt::Result {
    for (index, run) in points.chunk_by(|a, b| a.abs_diff(*b) == 1).enumerate() {
        write!(f, "{}{}", if index == 0 { ",points=" } else { "+" }, run[0])?;
        if let [_, .., last] = run {
            write!(f, "-{last}")?;
        }
    }
    Ok(())
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Curve { curve, design, points } => {
                let curve = curve.to_string();
                // A family without keys, such as `klein`, has no colon yet.
                let separator = if curve.contains(':') { ',' } else { ':' };
                write!(f, "{curve}{separator}{design}")?;
                write_points(f, points.as_deref().unwrap_or(&[]))
            }
            Self::Basis { basis, design } => {
                write!(f, "custom:field={},n={},{design}", basis.field().order(), basis.n())
            }
            Self::ReedMuller(ReedMuller { q, m, r, .. }) => {
                write!(f, "{REED_MULLER}:q={q},m={m},r={r}")
            }
        }
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.source)?;
        if self.duality == Duality::Dual {
            f.write_str(",dual")?;
        }
        let (subfield, Cut { shorten, puncture }) = (self.subfield.unwrap_or(0), self.cut);
        for (key, count) in [("subfield", subfield), ("shorten", shorten), ("puncture", puncture)] {
            if count > 0 {
                write!(f, ",{key}={count}")?;
            }
        }
        Ok(())
    }
}
