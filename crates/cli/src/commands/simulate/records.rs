//! Results for programs, as JSON and CSV, and reading them back to merge runs.

use std::{
    collections::{HashMap, hash_map::Entry},
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use agcodes::{Code, sim::Measurement};
use serde_json::Value;

use super::values::MAX_POINTS;
use crate::{failure::Failure, output};

const MAX_FILE_BYTES: u64 = 16 << 20;

/// The JSON keys as columns.
pub fn csv(results: &[Measurement]) -> String {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let records: Vec<Value> = results.iter().map(agcodes_records::measurement).collect();
    let objects = || records.iter().filter_map(Value::as_object);
    let heading = objects().take(1).map(|object| object.keys().cloned().collect());
    let rows = objects().map(|object| object.values().map(cell).collect());
    output::csv(&heading.chain(rows).collect::<Vec<Vec<String>>>())
}

/// Adds up files of the same points. An interrupted run may lack some of them.
pub fn merge(paths: &[PathBuf]) -> Result<Vec<Measurement>, Failure> {
    let mut codes = HashMap::new();
    let mut runs = Vec::new();
    for path in paths {
        runs.push((path, read(path, &mut codes).map_err(|failure| failure.at(path.display()))?));
    }
    runs.sort_by_key(|(_, results)| std::cmp::Reverse(results.len()));
    let (fullest, mut merged) = runs.remove(0);
    let names: Vec<String> = merged.iter().map(|result| result.experiment().to_string()).collect();
    for (path, results) in runs {
        for result in results {
            let name = result.experiment().to_string();
            let outcome = match names.iter().position(|other| *other == name) {
                Some(index) => merged[index].merge(&result).map_err(Failure::from),
                None => {
                    Err(Failure::input(format_args!("{} has no such point", fullest.display())))
                }
            };
            outcome.map_err(|failure| failure.at(name).at(path.display()))?;
        }
    }
    Ok(merged)
}

fn read(path: &Path, codes: &mut HashMap<String, Code>) -> Result<Vec<Measurement>, Failure> {
    let mut bytes = Vec::new();
    crate::words::as_utf8(File::open(path)?).take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    let refuse = |why: &dyn std::fmt::Display| {
        Failure::input(format_args!("expected the output of `simulate --json`: {why}"))
    };
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(refuse(&format_args!("the limit is {MAX_FILE_BYTES} bytes")));
    }
    if bytes.contains(&0) {
        return Err(refuse(&"text in UTF-8, or in UTF-16 with a byte-order mark"));
    }
    match serde_json::from_slice(&bytes).map_err(|error| refuse(&error))? {
        Value::Array(records) if (1..=MAX_POINTS).contains(&records.len()) => {
            records.iter().map(|record| measurement(record, codes)).collect()
        }
        _ => Err(refuse(&format_args!("a list of 1 to {MAX_POINTS} points"))),
    }
}

fn measurement(record: &Value, codes: &mut HashMap<String, Code>) -> Result<Measurement, Failure> {
    let name = record["code"].as_str().unwrap_or_default();
    let code = match codes.entry(name.to_owned()) {
        Entry::Occupied(known) => known.into_mut(),
        Entry::Vacant(new) => {
            new.insert(name.parse().map_err(|error| Failure::from(error).at("`code`"))?)
        }
    };
    agcodes_records::read_measurement(code, record).map_err(Failure::input)
}
