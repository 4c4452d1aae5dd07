//! Notes on names that are valid, but may not mean what their writer meant.
//!
//! A name keeps its code in every release, so a likely misreading cannot become an error. Each note
//! says how the name was read, and how to get the other meaning.

use alloc::{format, string::String, vec::Vec};

use agcodes_codes::{Duality, cut::Cut};
use agcodes_curves::{Curve, internal::DivisorInternals};

use crate::recipe::{Recipe, Source};

/// The notes on the name that `recipe` was read from, which had these keys in this order.
pub(crate) fn on_name(recipe: &Recipe, keys: &[String]) -> Vec<String> {
    let mut notes = Vec::new();
    notes.extend(on_late_dual(recipe, keys));
    notes.extend(on_late_subfield(keys));
    if let Source::Curve { curve, design, .. } = &recipe.source {
        notes.extend(on_equation(curve));
        notes.extend_from_slice(design.divisor().map_or(&[], |divisor| divisor.notes()));
    }
    notes
}

/// The keys among `later_steps` that are written before `step`, though they are applied after it.
fn written_before<'a>(step: &str, later_steps: &[&'a str], keys: &[String]) -> Vec<&'a str> {
    let before = &keys[..keys.iter().position(|key| key == step).unwrap_or(0)];
    later_steps.iter().copied().filter(|later| before.iter().any(|key| key == later)).collect()
}

/// A note if the name has `dual` after `subfield=`, `shorten=` or `puncture=`, although the dual is
/// taken before those steps.
fn on_late_dual(recipe: &Recipe, keys: &[String]) -> Option<String> {
    let steps = written_before("dual", &["subfield", "shorten", "puncture"], keys);
    let first = steps.first()?;
    let count = |step: &str, count: usize| if steps.contains(&step) { count } else { 0 };
    let before_dual = Recipe {
        duality: Duality::Primary,
        subfield: recipe.subfield.filter(|_| steps.contains(&"subfield")),
        cut: Cut {
            shorten: count("shorten", recipe.cut.shorten),
            puncture: count("puncture", recipe.cut.puncture),
        },
        ..recipe.clone()
    };
    Some(format!(
        "`dual` applies before `{first}=`, wherever it stands. The dual of the code after that step \
         has no name, but its generator matrix is the parity-check matrix of {before_dual}"
    ))
}

/// A note if the name has `subfield=` after `shorten=` or `puncture=`, although the subcode is
/// taken before those steps.
fn on_late_subfield(keys: &[String]) -> Option<String> {
    written_before("subfield", &["shorten", "puncture"], keys).first().map(|step| {
        format!(
            "`subfield=` applies before `{step}=`, wherever it stands, so the count is of the \
             subcode's symbols. To leave out symbols first, choose the others with `points=`"
        )
    })
}

/// A note if an equation has an integer that other systems would take modulo the characteristic.
fn on_equation(curve: &Curve) -> Option<String> {
    let p = curve.field().characteristic();
    curve.equation_as_read().filter(|reading| reading.contains('α')).map(|_| {
        format!(
            "an integer's base-{p} digits are coefficients in α, so {p} is α; it is not taken \
             modulo {p}"
        )
    })
}
