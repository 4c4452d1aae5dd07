//! A code's name, read and written.
//!
//! [`Name`] splits the text, and a curve's family takes its own keys from that. A [`Design`]
//! writes its own key. Reading stops short of building the code, so that a stream's reader can
//! refuse a huge one first.

use alloc::{
    format,
    string::{String, ToString},
    sync::Arc,
    vec::Vec,
};
use core::fmt;

pub use agcodes_codes::Duality;
use agcodes_codes::{Design, cut::Cut, internal::DesignInternals};
use agcodes_curves::{
    BuildError, Curve, CurveDivisor,
    internal::{BuildErrorInternals, CurveComputed, CurveFamilies, DivisorInternals, Name},
};

use crate::{
    notes,
    recipe::{Recipe, Source},
};

const REED_MULLER: &str = "reed-muller";

/// A code's name, taken apart.
#[derive(Clone)]
pub struct CodeName {
    pub base: Base,
    /// The divisor, if the design is [`Design::AnyDivisor`].
    pub divisor: Option<CurveDivisor>,
    /// `Dual` if the name has the flag `dual`.
    pub taken: Duality,
    pub subfield: Option<usize>,
    pub cut: Cut,
    /// See [`Code::notes`](crate::Code::notes).
    pub notes: Vec<String>,
}

/// The code before `dual`, `subfield`, `shorten` and `puncture`.
#[derive(Clone)]
pub enum Base {
    Curve { curve: Curve, design: Design, points: Option<Arc<[usize]>> },
    ReedMuller { q: usize, m: usize, r: usize },
}

impl CodeName {
    pub fn new(base: Base) -> Self {
        let (divisor, subfield, cut, notes) = Default::default();
        Self { base, divisor, taken: Duality::Primary, subfield, cut, notes }
    }

    /// It knows no [presets](crate::presets).
    pub fn parse(text: &str) -> Result<Self, BuildError> {
        let name = Name::parse(text)?;
        let keys: Vec<String> = name.keys().map(String::from).collect();
        let mut parsed = Self::from_keys(name, text)?;
        parsed.notes = [notes::on_name(&parsed, &keys), parsed.notes].concat();
        Ok(parsed)
    }

    fn from_keys(mut name: Name, text: &str) -> Result<Self, BuildError> {
        let taken = if name.flag("dual")? { Duality::Dual } else { Duality::Primary };
        let subfield = name.number("subfield")?;
        let cut = Cut {
            shorten: name.number("shorten")?.unwrap_or(0),
            puncture: name.number("puncture")?.unwrap_or(0),
        };
        if name.family() == REED_MULLER {
            let q = name.required("q")?;
            let m = name.required("m")?;
            let r = name.required("r")?;
            name.finish()?;
            return Ok(Self { taken, subfield, cut, ..Self::new(Base::ReedMuller { q, m, r }) });
        }
        let curve = Curve::from_name(&mut name, &[REED_MULLER])?;
        let divisor = name.text("G")?.map(|text| curve.divisor(&text)).transpose()?;
        let notes = divisor.as_ref().map_or(Vec::new(), |divisor| divisor.notes().to_vec());
        let (of_divisor, divisor) = divisor.as_ref().map(design_of).unzip();
        let designs = [
            of_divisor,
            name.number("k")?.map(Design::Dimension),
            name.number("improved")?.map(Design::Improved),
            name.number("improved-dual")?.map(Design::ImprovedDual),
        ];
        let points = name.text("points")?.map(|text| parse_points(&text)).transpose()?;
        name.finish()?;
        let mut given = designs.into_iter().flatten();
        let (Some(design), None) = (given.next(), given.next()) else {
            let expected = "exactly one of G=, k=, improved= and improved-dual=";
            return Err(BuildError::invalid("code", text, expected));
        };
        let base = Base::Curve { curve, design, points: points.map(Into::into) };
        Ok(Self { base, divisor: divisor.flatten(), taken, subfield, cut, notes })
    }
}

/// A divisor's design, and the divisor itself if that cannot hold it.
pub(crate) fn design_of(divisor: &CurveDivisor) -> (Design, Option<CurveDivisor>) {
    match divisor.named() {
        Some(named) => (Design::Divisor(named), None),
        None => (Design::AnyDivisor, Some(divisor.clone())),
    }
}

/// Positions and inclusive ranges, rising or falling, joined by `+`.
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

/// The keys that follow the base.
fn write_steps(
    f: &mut fmt::Formatter<'_>,
    taken: Duality,
    subfield: Option<usize>,
    cut: Cut,
) -> fmt::Result {
    if taken == Duality::Dual {
        f.write_str(",dual")?;
    }
    for (key, count) in
        [("subfield", subfield.unwrap_or(0)), ("shorten", cut.shorten), ("puncture", cut.puncture)]
    {
        if count > 0 {
            write!(f, ",{key}={count}")?;
        }
    }
    Ok(())
}

impl fmt::Display for CodeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.base {
            Base::Curve { curve, design, points } => {
                let design = match (&self.divisor, design) {
                    (Some(divisor), _) => format!("G={divisor}"),
                    (None, Design::Divisor(divisor)) => format!("G={}", curve.spell(*divisor)),
                    (None, _) => design.to_key(),
                };
                let curve = curve.to_string();
                // A family without keys, such as `klein`, has no colon yet.
                let separator = if curve.contains(':') { ',' } else { ':' };
                write!(f, "{curve}{separator}{design}")?;
                write_points(f, points.as_deref().unwrap_or(&[]))?;
            }
            Base::ReedMuller { q, m, r } => write!(f, "{REED_MULLER}:q={q},m={m},r={r}")?,
        }
        write_steps(f, self.taken, self.subfield, self.cut)
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Source::Basis(basis, None) = &self.source {
            let order = basis.field().order();
            let n = basis.n();
            write!(f, "custom:field={order},n={n},{}", self.design.to_key())?;
            return write_steps(f, self.taken, self.subfield, self.cut);
        }
        self.name().map_or(Ok(()), |name| name.fmt(f))
    }
}
