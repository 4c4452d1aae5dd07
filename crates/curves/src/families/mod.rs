//! One file for each family of curves, and the table of their names.

mod custom;
mod gen_hermitian;
mod klein;
mod line;
mod norm_trace;
mod suzuki;

use alloc::{format, vec::Vec};
use core::str::FromStr;

use agcodes_gf::Field;

use crate::{BuildError, Curve, Name};

type Constructor = fn(&mut Name) -> Result<Curve, BuildError>;

const FAMILIES: &[(&str, Constructor)] = &[
    ("hermitian", |name| Curve::hermitian(name.required("q")?)),
    ("norm-trace", |name| Curve::norm_trace(name.required("q")?, name.required("r")?)),
    ("gen-hermitian", |name| Curve::gen_hermitian(name.required("q")?, name.required("r")?)),
    ("suzuki", |name| Curve::suzuki(name.required("q")?)),
    ("klein", |_| Ok(Curve::klein())),
    ("line", |name| Curve::line(name.required("q")?)),
    ("plane", |name| {
        Curve::plane(&Field::new(name.required("field")?)?, &name.required_text("eq")?)
    }),
];

impl Curve {
    /// Builds the curve that a name starts with, and removes the curve's keys from it.
    /// An unknown family's error also lists the `other_families` that the caller knows.
    #[doc(hidden)]
    pub fn from_name(name: &mut Name, other_families: &[&str]) -> Result<Self, BuildError> {
        if let Some((_, build)) = FAMILIES.iter().find(|(family, _)| *family == name.family()) {
            return build(name);
        }
        let known: Vec<_> =
            FAMILIES.iter().map(|(family, _)| family).chain(other_families).copied().collect();
        let expected = format!(
            "one of {}, then a colon and its keys; Reed-Solomon codes are `line`",
            known.join(", ")
        );
        Err(BuildError::invalid("family", name.family(), expected))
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
