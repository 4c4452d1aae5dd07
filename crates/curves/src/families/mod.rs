//! One file for each family of curves, and the table of their names.
//!
//! To add a family, copy `gen_hermitian.rs`, declare the file below, and add it last in
//! [`FAMILIES`]. [`Model`](crate::model::Model) says what the file has to supply. A curve whose
//! spaces have no monomials implements [`Equations`](crate::function_field::cover::Equations), as
//! `tower.rs` does. With [`GeneralDivisors`](crate::general_divisors::GeneralDivisors) too, it
//! takes divisors on any places. A smooth plane curve gets both from [`plane::with_any_divisor`].

mod custom;
mod family;
mod gen_hermitian;
mod ggs;
mod klein;
mod line;
mod norm_trace;
mod plane;
mod suzuki;
mod tower;

use alloc::{format, string::String, vec::Vec};
use core::str::FromStr;

use family::CurveFamily;

use crate::{BuildError, Curve, error::BuildErrorInternals, name::Name};

const FAMILIES: &[CurveFamily] = &[
    norm_trace::HERMITIAN,
    norm_trace::FAMILY,
    gen_hermitian::FAMILY,
    suzuki::FAMILY,
    klein::FAMILY,
    line::FAMILY,
    plane::FAMILY,
    tower::FAMILY,
    ggs::GK,
    ggs::FAMILY,
];

/// The table of families, for reading names and for the tests.
#[easy_ext::ext(CurveFamilies)]
pub impl Curve {
    /// Builds the curve that a name starts with, and removes the curve's keys from it.
    /// An unknown family's error also lists the `other_families` that the caller knows.
    fn from_name(name: &mut Name, other_families: &[&str]) -> Result<Curve, BuildError> {
        if let Some(family) = FAMILIES.iter().find(|family| family.name == name.family()) {
            return (family.build)(name);
        }
        let known: Vec<_> = Self::families().chain(other_families.iter().copied()).collect();
        let expected = format!(
            "one of {}, then a colon and its keys; Reed-Solomon codes are `line`",
            known.join(", ")
        );
        Err(BuildError::invalid("family", name.family(), expected))
    }

    /// The name of each family.
    fn families<'a>() -> impl Iterator<Item = &'a str> {
        FAMILIES.iter().map(|family| family.name)
    }

    /// The names of small members of every family, for the tests. A code's keys may follow a comma.
    fn examples() -> impl Iterator<Item = String> {
        let of_family = |family: &'static CurveFamily| {
            family.examples.iter().map(|keys| format!("{}:{keys}", family.name))
        };
        FAMILIES.iter().flat_map(of_family)
    }
}

impl FromStr for Curve {
    type Err = BuildError;

    fn from_str(text: &str) -> Result<Self, BuildError> {
        let mut name = Name::parse(text)?;
        let curve = Self::from_name(&mut name, &[])?;
        name.finish().map(|()| curve)
    }
}
