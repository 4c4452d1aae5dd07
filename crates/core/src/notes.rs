//! Notes on names that are valid, but may not mean what their writer meant.
//!
//! A name keeps its code in every release, so a likely misreading cannot become an error. Each note
//! says how the name was read, and how to get the other meaning.

use alloc::{format, string::String, vec::Vec};

use agcodes_curves::{Curve, Name};

/// Notes on steps that stand in another order than they are applied in, where the order matters.
pub(crate) fn on_order(name: &Name) -> Vec<String> {
    let keys: Vec<&str> = name.keys().collect();
    let first_before = |step: &str, later_steps: &[&str]| {
        let before = &keys[..keys.iter().position(|&key| key == step)?];
        before.iter().find(|key| later_steps.contains(key)).copied()
    };
    let late_dual = first_before("dual", &["subfield", "shorten", "puncture"]).map(|step| {
        format!(
            "`dual` applies before `{step}=`, wherever it stands. The dual of the code after that \
             step has no name, but its generator matrix is the parity-check matrix of {}",
            name.spelled_before("dual", &["subfield", "shorten", "puncture"])
        )
    });
    let late_subfield = first_before("subfield", &["shorten", "puncture"]).map(|step| {
        format!(
            "`subfield=` applies before `{step}=`, wherever it stands, so the count is of the \
             subcode's symbols. To leave out symbols first, choose the others with `points=`"
        )
    });
    late_dual.into_iter().chain(late_subfield).collect()
}

/// A note if an equation has an integer that other systems would take modulo the characteristic.
pub(crate) fn on_equation(curve: &Curve) -> Option<String> {
    let p = curve.field().characteristic();
    curve.equation_as_read().filter(|reading| reading.contains('α')).map(|_| {
        format!(
            "an integer's base-{p} digits are coefficients in α, so {p} is α; it is not taken \
             modulo {p}"
        )
    })
}
