//! Results for programs, as JSON and CSV, and reading them back to merge runs.

use std::{
    collections::{HashMap, hash_map::Entry},
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use agcodes::{
    Code,
    sim::{Counts, Experiment, Measurement},
};
use serde_json::{Value, json};

use super::values::MAX_POINTS;
use crate::{failure::Failure, output};

const MAX_FILE_BYTES: u64 = 16 << 20;

pub fn record(result: &Measurement) -> Value {
    let (experiment, counts) = (result.experiment(), result.counts());
    let (frames, bits) = (result.frame_error_rate(), result.bit_error_rate());
    json!({
        "code": experiment.code().to_string(),
        "channel": experiment.channel().to_string(),
        "decoder": experiment.strategy().to_string(),
        "at": experiment.at(),
        "words_per_frame": experiment.words(),
        "payload_bits": experiment.payload_bits(),
        "rate": experiment.rate(),
        "frames": result.frames(),
        "frame_errors": counts.frame_errors,
        "miscorrections": counts.miscorrections,
        "fer": frames.value(),
        "fer_low": frames.low(),
        "fer_high": frames.high(),
        "fer_exact": experiment.exact_frame_error_rate(),
        "symbol_errors": counts.symbol_errors,
        "bit_errors": bits.map(|_| counts.bit_errors),
        "bit_error_squares": bits.map(|_| counts.bit_error_squares),
        "ber": bits.map(|bits| bits.value()),
        "ber_low": bits.map(|bits| bits.low()),
        "ber_high": bits.map(|bits| bits.high()),
        "seed": experiment.seed(),
        "frame_ranges": result.ranges().iter().map(|range| [range.start, range.end]).collect::<Vec<_>>(),
    })
}

/// The JSON keys as columns.
pub fn csv(results: &[Measurement]) -> String {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let records: Vec<Value> = results.iter().map(record).collect();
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
    File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    let refuse = |why: &dyn std::fmt::Display| {
        Failure::input(format_args!("expected the output of `simulate --json`: {why}"))
    };
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(refuse(&format_args!("the limit is {MAX_FILE_BYTES} bytes")));
    }
    match serde_json::from_slice(&bytes).map_err(|error| refuse(&error))? {
        Value::Array(records) if (1..=MAX_POINTS).contains(&records.len()) => {
            records.iter().map(|record| measurement(record, codes)).collect()
        }
        _ => Err(refuse(&format_args!("a list of 1 to {MAX_POINTS} points"))),
    }
}

fn measurement(record: &Value, codes: &mut HashMap<String, Code>) -> Result<Measurement, Failure> {
    let bad = |key: &str| {
        Failure::input(format_args!("`{key}` is missing, or not as `simulate --json` writes it"))
    };
    let text = |key: &str| record[key].as_str().ok_or_else(|| bad(key));
    let count = |key: &str| record[key].as_u64().ok_or_else(|| bad(key));
    let code = match codes.entry(text("code")?.to_owned()) {
        Entry::Occupied(known) => known.into_mut(),
        Entry::Vacant(new) => new.insert(text("code")?.parse()?),
    };
    let at = record["at"].as_f64().ok_or_else(|| bad("at"))?;
    let experiment = Experiment::new(code, text("channel")?.parse()?, at)?
        .with_strategy(text("decoder")?.parse()?)?
        .with_payload_bits(count("payload_bits")?)?
        .with_seed(count("seed")?);
    let mut counts = Counts::default();
    counts.frame_errors = count("frame_errors")?;
    counts.miscorrections = count("miscorrections")?;
    counts.symbol_errors = count("symbol_errors")?;
    if code.field().characteristic() == 2 {
        counts.bit_errors = count("bit_errors")?;
        counts.bit_error_squares = count("bit_error_squares")?;
    }
    let ranges: Vec<(u64, u64)> =
        serde_json::from_value(record["frame_ranges"].clone()).map_err(|_| bad("frame_ranges"))?;
    let result = Measurement::from_counts(
        &experiment,
        ranges.iter().map(|&(start, end)| start..end),
        counts,
    )?;
    if result.frames() == count("frames")? { Ok(result) } else { Err(bad("frames")) }
}
