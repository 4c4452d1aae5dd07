use agcodes::{
    Code,
    bounds::{Bound, Rule, Witness},
    semigroups::Step,
};
use serde_json::{Value, json};

/// Every bound of a code, or null where one does not apply, and their witnesses.
pub fn bounds(code: &Code) -> Value {
    let bounds = code.bounds();
    let mut record = json!({ "code": code.to_string(), "n": code.n(), "k": code.k() });
    for &rule in Rule::ALL {
        record[rule.to_string()] = json!(bounds.get(rule).map(Bound::value));
    }
    record["best"] = json!(bounds.best());
    record["best_is_exact"] = json!(bounds.is_exact());
    record["singleton_defect"] = json!(bounds.singleton_defect());
    record["skipped"] = keys(bounds.skipped());
    record["witnesses"] =
        bounds.iter().map(|bound| (bound.rule().to_string(), witness(bound))).collect();
    record
}

/// The keys of some bounds, or null if there are none.
pub fn keys(rules: &[Rule]) -> Value {
    json!((!rules.is_empty()).then(|| rules.iter().map(ToString::to_string).collect::<Vec<_>>()))
}

fn witness(bound: &Bound) -> Value {
    let step = |step: &Step| {
        json!({
            "place": step.place().to_string(),
            "split": step.split().to_string(),
            "nu": step.nu(),
            "skipped": step.skipped(),
        })
    };
    let mut witness = match bound.witness() {
        Witness::Degree(divisor) | Witness::Formula(divisor) | Witness::DualFormula(divisor) => {
            json!({ "divisor": divisor.to_string() })
        }
        Witness::Gonality { abundance, gonality, .. } => {
            json!({ "abundance": abundance, "gonality": gonality })
        }
        Witness::Set { index, members, .. } => json!({ "index": index, "set": members }),
        Witness::Sequence { divisor, sequence, .. } => {
            let steps: Value = sequence.steps().iter().map(step).collect();
            json!({ "divisor": divisor.to_string(), "steps": steps })
        }
        Witness::Descent { from, nu, .. } => json!({ "from": from, "nu": nu }),
        Witness::Floor(floor) => {
            json!({ "a": floor.a().to_string(), "b": floor.b().to_string(), "z": floor.z().to_string() })
        }
        Witness::NearOrder { places: (first, second), l, m, r, .. } => {
            json!({ "places": [first.to_string(), second.to_string()], "l": l, "m": m, "r": r })
        }
        _ => json!({}),
    };
    witness["lost"] = json!(bound.lost());
    witness["text"] = json!(bound.witness().to_string());
    witness
}
