use agcodes::{
    Code,
    bounds::{Bound, Rule},
};
use agcodes_bounds::internal::{Datum, WitnessInternals};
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
    let mut witness = to_json(Datum::Record(bound.witness().data()));
    witness["lost"] = json!(bound.lost());
    witness["text"] = json!(bound.witness().to_string());
    witness
}

fn to_json(datum: Datum) -> Value {
    match datum {
        Datum::Number(number) => json!(number),
        Datum::Flag(flag) => json!(flag),
        Datum::Text(text) => json!(text),
        Datum::List(items) => items.into_iter().map(to_json).collect(),
        Datum::Record(parts) => parts.into_iter().map(|(key, part)| (key, to_json(part))).collect(),
    }
}
