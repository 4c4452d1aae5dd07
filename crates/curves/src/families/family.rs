//! One entry in the table of families.

use crate::{BuildError, Curve, name::Name};

pub(super) struct CurveFamily {
    /// The part of a name before the colon, in lower case.
    pub name: &'static str,
    /// Takes the family's keys from a name. They must differ from a code's: `G`, `k`, `improved`,
    /// `improved-dual`, `points`, `dual`, `subfield`, `shorten` and `puncture`.
    pub build: fn(&mut Name) -> Result<Curve, BuildError>,
    /// The keys of some members with under a hundred points. The tests run every code on them.
    pub examples: &'static [&'static str],
}
