//! Results built as JSON, and the same as text.

use serde_json::{Value, json};

use crate::{
    failure::Failure,
    output::{self, aligned, print, print_json},
};

/// The most items of a list in a text report.
const MAX_SHOWN: usize = 64;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Form {
    Text,
    Csv,
    Json,
}

#[derive(clap::Args)]
pub struct Format {
    /// How to print the rows
    #[arg(long, value_enum, default_value = "text")]
    format: Form,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

impl Format {
    pub fn is_json(&self) -> bool {
        self.json || self.format == Form::Json
    }

    /// Prints rows under a heading of facts, which CSV leaves out.
    pub fn print(
        &self,
        facts: Value,
        columns: &[String],
        rows: impl Iterator<Item = Vec<Value>>,
    ) -> Result<(), Failure> {
        if self.is_json() {
            let object = |row| Value::Object(columns.iter().cloned().zip(row).collect());
            // As text the rows take a tenth of the memory.
            let rows: Vec<String> = rows.map(|row| object(row).to_string()).collect();
            let facts = facts.to_string();
            let opening = facts.strip_suffix('}').unwrap_or(&facts);
            return print(format_args!("{opening},\"rows\":[{}]}}\n", rows.join(",")));
        }
        let is_csv = self.format == Form::Csv;
        let text =
            |value: &Value| if is_csv && value.is_null() { String::new() } else { cell(value) };
        let rows = rows.map(|row| row.iter().map(text).collect());
        let lines: Vec<Vec<String>> = [columns.to_vec()].into_iter().chain(rows).collect();
        print(if is_csv { output::csv(&lines) } else { listing(&facts) + "\n" + &aligned(&lines) })
    }
}

/// Prints an object as it is, or one key a line.
pub fn print_facts(facts: &Value, as_json: bool) -> Result<(), Failure> {
    if as_json { print_json(facts) } else { print(listing(facts)) }
}

/// One line for each key that has a value.
fn listing(facts: &Value) -> String {
    let entries = facts.as_object().into_iter().flatten().filter(|entry| !entry.1.is_null());
    aligned(&entries.map(|(key, value)| [key.replace('_', " "), cell(value)]).collect::<Vec<_>>())
}

fn cell(value: &Value) -> String {
    let item = |item: &Value| match item.as_array().map(Vec::as_slice) {
        Some([key, list @ Value::Array(_)]) => format!("{}: {{{}}}", cell(key), cell(list)),
        Some([key, value]) => format!("{}:{}", cell(key), cell(value)),
        _ => cell(item),
    };
    match value {
        Value::Null => "-".into(),
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.into(),
        Value::String(text) => text.clone(),
        Value::Array(items) if items.is_empty() => "none".into(),
        Value::Array(items) => {
            let shown = items.iter().take(MAX_SHOWN).map(item).collect::<Vec<_>>().join(", ");
            match items.len() {
                ..=MAX_SHOWN => shown,
                count => format!("{shown}, … (--json lists all {count})"),
            }
        }
        _ => value.to_string(),
    }
}

/// A number, or past 64 bits its digits as a string.
pub fn wide(number: u128) -> Value {
    u64::try_from(number).map_or_else(|_| json!(number.to_string()), |number| json!(number))
}

/// The upper bounds on the number of points over GF(q) of a curve with this semigroup.
pub fn add_point_bounds(
    facts: &mut Value,
    semigroup: &agcodes::semigroups::Semigroup,
    q: u64,
) -> Result<(), Failure> {
    facts["hasse_weil_serre"] = json!(semigroup.hasse_weil_serre_bound(q)?);
    facts["lewittes"] = json!(semigroup.lewittes_bound(q)?);
    facts["geil_matsumoto"] = json!(semigroup.geil_matsumoto_bound(q).ok());
    Ok(())
}
