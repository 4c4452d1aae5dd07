//! A code's name, read and written.

use alloc::{format, vec::Vec};
use core::fmt;

use agcodes_curves::{BuildError, Curve, Name};

use crate::recipe::{Design, Recipe, Source};

const REED_MULLER: &str = "reed-muller";

impl Recipe {
    pub fn parse(text: &str) -> Result<Self, BuildError> {
        let mut name = Name::parse(crate::presets::resolve(text)?)?;
        let (dual, shorten, puncture) =
            (name.flag("dual")?, name.number("shorten")?, name.number("puncture")?);
        let recipe = if name.family() == REED_MULLER {
            let (q, m, r) = (name.required("q")?, name.required("m")?, name.required("r")?);
            name.finish()?;
            Self::reed_muller(q, m, r)?
        } else {
            let curve = Curve::from_name(&mut name, &[REED_MULLER])?;
            let divisor = |text: alloc::string::String| {
                let expected = "multiples of P, Q and R within ±10^12, such as 40Q or -3P+40Q";
                text.parse()
                    .map(Design::Divisor)
                    .map_err(|_| BuildError::invalid("divisor G", text, expected))
            };
            let designs = [
                name.text("G")?.map(divisor).transpose()?,
                name.number("k")?.map(Design::Dimension),
                name.number("improved")?.map(Design::Improved),
                name.number("improved-dual")?.map(Design::ImprovedDual),
            ];
            let points = name.text("points")?.map(|text| parse_points(&text)).transpose()?;
            name.finish()?;
            let [design] = designs.into_iter().flatten().collect::<Vec<_>>()[..] else {
                return Err(BuildError::invalid(
                    "code",
                    text,
                    "exactly one of G=, k=, improved= and improved-dual=",
                ));
            };
            Self::new(Source::Curve(curve, points.map(Into::into)), design)?
        };
        Ok(Self { dual, shorten: shorten.unwrap_or(0), puncture: puncture.unwrap_or(0), ..recipe })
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

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let design = match self.design {
            Design::Divisor(divisor) => format!("G={divisor}"),
            Design::Dimension(k) => format!("k={k}"),
            Design::Improved(delta) => format!("improved={delta}"),
            Design::ImprovedDual(delta) => format!("improved-dual={delta}"),
        };
        match &self.source {
            Source::Curve(curve, points) => {
                let curve = format!("{curve}");
                write!(f, "{curve}{}{design}", if curve.contains(':') { ',' } else { ':' })?;
                write_points(f, points.as_deref().unwrap_or(&[]))?;
            }
            Source::Basis(basis, Some((m, r))) => {
                write!(f, "{REED_MULLER}:q={},m={m},r={r}", basis.field().order())?
            }
            Source::Basis(basis, None) => {
                write!(f, "custom:field={},n={},{design}", basis.field().order(), basis.n())?
            }
        }
        if self.dual {
            f.write_str(",dual")?;
        }
        let cuts = [("shorten", self.shorten), ("puncture", self.puncture)];
        cuts.iter().filter(|cut| cut.1 > 0).try_for_each(|(key, count)| write!(f, ",{key}={count}"))
    }
}
