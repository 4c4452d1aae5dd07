//! The search for the best codes over a field.
//!
//! Each family makes *offers* from counts alone. The best offer of each kind is then built from
//! its name, and only the figures of built codes are compared.

mod curves;
mod offers;

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::cmp::Ordering;

use agcodes_core::{BuildError, Code, Field, internal::BuildErrorInternals};
use agcodes_gf::sorting;

use crate::Error;

/// The largest length limit that [`design`] takes.
pub const MAX_DESIGN_LENGTH: usize = 1 << 16;

/// What a code must reach. [`design`] makes the other figure as large as it can.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// At least this distance, at the highest rate.
    Distance(usize),
    /// At least this rate k/n, with the largest distance.
    Rate(f64),
    /// At least this [`radius`](Code::radius), at the highest rate.
    Radius(usize),
    /// At least this rate k/n, with the largest radius.
    RateByRadius(f64),
}

/// A code's length and dimension, and the distance that counts: the best bound, or for a target on
/// the radius the one that the decoder reaches.
#[derive(Clone, Copy)]
struct Figures {
    n: usize,
    k: usize,
    distance: usize,
}

impl Target {
    fn is_by_radius(self) -> bool {
        matches!(self, Self::Radius(_) | Self::RateByRadius(_))
    }

    fn figures(self, code: &Code) -> Figures {
        let distance = if self.is_by_radius() { code.max_erasures() + 1 } else { code.distance() };
        Figures { n: code.n(), k: code.k(), distance }
    }

    fn floor(self) -> Floor {
        match self {
            Self::Distance(distance) => Floor::Distance(distance),
            Self::Radius(radius) => Floor::Distance(2 * radius + 1),
            Self::Rate(rate) | Self::RateByRadius(rate) => Floor::Rate(rate),
        }
    }

    fn is_met(self, Figures { n, k, distance }: Figures) -> bool {
        k > 0
            && match self.floor() {
                Floor::Distance(least) => distance >= least,
                Floor::Rate(least) => k as f64 / n as f64 >= least,
            }
    }

    /// Puts the better code first.
    fn compare(self, a: Figures, b: Figures) -> Ordering {
        let rate = (b.k as u64 * a.n as u64).cmp(&(a.k as u64 * b.n as u64));
        let distance = b.distance.cmp(&a.distance);
        let radius = |figures: Figures| figures.distance.saturating_sub(1) / 2;
        match self {
            Self::Distance(_) | Self::Radius(_) => rate.then(distance),
            Self::Rate(_) => distance.then(rate),
            Self::RateByRadius(_) => radius(b).cmp(&radius(a)).then(rate).then(distance),
        }
    }
}

/// The figure that a target fixes.
enum Floor {
    Distance(usize),
    Rate(f64),
}

/// The best code of each curve and Reed-Muller family over `field`, of length at most
/// `max_length`, best first. Each prints as its name. The list is empty if none meets the target.
///
/// It tries one-point, improved and two-point codes, shortened or on fewer points where the curve
/// is too long. It tries every family with a member over the field. Of the plane curves those are the
/// quotients y^q + y = x^m of the Hermitian curve, and one elliptic curve with many points.
///
/// ```
/// # use {agcodes_search::{Target, design}, agcodes_core::Field};
/// let codes = design(&Field::new(16)?, 64, Target::Distance(27))?;
/// assert_eq!(codes[0].to_string(), "hermitian:q=4,k=32");
/// # Ok::<(), agcodes_search::Error>(())
/// ```
///
/// # Errors
/// Unless the length is from 1 to [`MAX_DESIGN_LENGTH`], and the distance from 1 to the length,
/// the radius below half of that, or the rate above 0 and at most 1.
pub fn design(field: &Field, max_length: usize, target: Target) -> Result<Vec<Code>, Error> {
    BuildError::limit("the length", Some(max_length), MAX_DESIGN_LENGTH)?;
    match target {
        _ if max_length == 0 => Err(BuildError::invalid("length", 0, "at least 1")),
        Target::Distance(distance) if !(1..=max_length).contains(&distance) => {
            Err(BuildError::invalid(
                "distance",
                distance,
                format_args!("1 to {max_length}, the length"),
            ))
        }
        Target::Radius(radius) if radius > (max_length - 1) / 2 => {
            let expected = format!("0 to {}, below half the length", (max_length - 1) / 2);
            Err(BuildError::invalid("radius", radius, expected))
        }
        Target::Rate(rate) | Target::RateByRadius(rate) if !(rate > 0.0 && rate <= 1.0) => {
            Err(BuildError::invalid("rate", rate, "above 0 and at most 1"))
        }
        _ => Ok(()),
    }?;
    let request = offers::Wish { max_length, target };
    let compare = |a: &Code, b: &Code| {
        let simpler = || a.to_string().len().cmp(&b.to_string().len());
        let figures = target.compare(target.figures(a), target.figures(b));
        figures.then(b.radius().cmp(&a.radius())).then_with(simpler)
    };
    let curves = curves::over(field, max_length);
    let families = curves.iter().map(|curve| request.on_curve(curve));
    let best_built = |names: Vec<String>| {
        let built = names.iter().filter_map(|name| name.parse::<Code>().ok());
        built
            .filter(|code| code.n() <= max_length && target.is_met(target.figures(code)))
            .min_by(compare)
    };
    let families = families.chain([request.reed_muller(field.order())]);
    let mut codes: Vec<Code> = families.filter_map(best_built).collect();
    sorting::sort_by(&mut codes, compare);
    Ok(codes)
}
