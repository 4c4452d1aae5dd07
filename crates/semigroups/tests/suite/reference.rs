//! Reads the reference values in `tests/data`.

use serde_json::Value;

pub fn papers(section: &str) -> Value {
    let all: Value = serde_json::from_str(include_str!("../data/papers.json")).unwrap();
    all[section].clone()
}

pub fn gap_semigroups() -> Value {
    let all: Value = serde_json::from_str(include_str!("../data/semigroups.json")).unwrap();
    all["semigroups"].clone()
}

pub fn list(value: &Value) -> &[Value] {
    let items = value.as_array().unwrap();
    assert!(!items.is_empty());
    items
}

pub fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    let map = value.as_object().unwrap();
    assert!(!map.is_empty());
    map.iter()
}

pub fn int(value: &Value) -> i64 {
    value.as_i64().unwrap()
}

pub fn numbers<T: TryFrom<i64, Error: std::fmt::Debug>>(value: &Value) -> Vec<T> {
    list(value).iter().map(|v| int(v).try_into().unwrap()).collect()
}
