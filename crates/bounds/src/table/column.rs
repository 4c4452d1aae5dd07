//! One bound for many codes. A bound that needs a search depends only on the degree and class
//! of a divisor, so it is found once for all of them and looked up.

use alloc::vec::Vec;

use agcodes_core::bounds::{Family, Member, Rule};
use agcodes_semigroups::Error;

/// Up to so many codes, a search for each is cheaper than one for all classes.
const FEW: usize = 16;

pub(super) fn column(
    family: &Family,
    rule: Rule,
    members: &[Member],
    n: usize,
) -> Result<Vec<Option<i64>>, Error> {
    let alone = |&member: &Member| Ok(family.bound(rule, member)?.map(|bound| bound.value()));
    let options = family.options(rule);
    if members.len() <= FEW || (options.is_none() && rule != Rule::Floor) {
        return members.iter().map(alone).collect();
    }
    let classes = family.classes()?;
    // The tables of classes use every place of the curve, so none may be a coordinate.
    let names_all = classes.places().all(|place| members[0].divisor.names(place));
    if !names_all || family.checks(members[0])?.is_none() || alone(&members[0]) == Ok(None) {
        return members.iter().map(alone).collect();
    }
    let table =
        options.map_or_else(|| classes.floor_table(), |options| classes.sequence_table(options))?;
    let look_up = |&member: &Member| {
        let Some(checks) = family.checks(member)? else { return Ok(None) };
        let (degree, class) = (checks.degree(), classes.class(checks)?);
        Ok(Some(match (table.get(degree, class), rule) {
            (Some(value), _) => value as i64,
            (None, Rule::Floor) => family.dual_goppa(checks).max(0),
            _ if degree < 0 => 1,
            (None, Rule::Order | Rule::Coordinates) => n as i64 + 1,
            _ => family.dual_goppa(checks),
        }))
    };
    members.iter().map(look_up).collect()
}
