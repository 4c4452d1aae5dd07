//! Notes on names that are valid, but may not mean what their writer meant.
//!
//! A name keeps its code in every release, so a likely misreading cannot become an error. Each note
//! says how the name was read, and how to get the other meaning.

use alloc::{format, string::String, vec::Vec};

use agcodes_codes::{Duality, cut::Cut};
use agcodes_curves::Curve;

use crate::name::{Base, CodeName};

/// The notes on a name that was written with these keys, in this order.
pub(crate) fn on_name(name: &CodeName, keys: &[String]) -> Vec<String> {
    let of_curve = match &name.base {
        Base::Curve { curve, .. } => on_equation(curve),
        Base::ReedMuller { .. } => None,
    };
    on_late_dual(name, keys).into_iter().chain(on_late_subfield(keys)).chain(of_curve).collect()
}

/// Those of the `later_steps` that are written before `step`, though they are applied after it.
fn written_before<'a>(step: &str, later_steps: &[&'a str], keys: &[String]) -> Vec<&'a str> {
    let before = &keys[..keys.iter().position(|key| key == step).unwrap_or(0)];
    later_steps.iter().copied().filter(|later| before.iter().any(|key| key == later)).collect()
}

fn on_late_dual(name: &CodeName, keys: &[String]) -> Option<String> {
    let steps = written_before("dual", &["subfield", "shorten", "puncture"], keys);
    let first = steps.first()?;
    let count = |step: &str, count: usize| if steps.contains(&step) { count } else { 0 };
    let before_dual = CodeName {
        taken: Duality::Primary,
        subfield: name.subfield.filter(|_| steps.contains(&"subfield")),
        cut: Cut {
            shorten: count("shorten", name.cut.shorten),
            puncture: count("puncture", name.cut.puncture),
        },
        ..name.clone()
    };
    Some(format!(
        "`dual` applies before `{first}=`, wherever it stands. The dual of the code after that step \
         has no name, but its generator matrix is the parity-check matrix of {before_dual}"
    ))
}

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
