//! Writing results and notes. Nothing here panics on a closed pipe or a full disk.

use std::{
    fmt::Display,
    io::{self, Write},
};

use crate::{failure::Failure, progress};

/// Writes a result to standard output.
pub fn print(text: impl Display) -> Result<(), Failure> {
    let mut out = io::BufWriter::new(progress::stdout());
    write!(out, "{text}")
        .and_then(|()| out.flush())
        .map_err(|error| Failure::from(error).at("standard output"))
}

pub fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(format_args!("{value}\n"))
}

/// Writes a line to standard error, where a failure has nowhere left to be reported.
pub fn note(text: impl Display) {
    let _ = progress::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Rows as lines, with each column padded to its widest cell.
pub fn aligned<Row: AsRef<[String]>>(rows: &[Row]) -> String {
    let mut widths = Vec::new();
    for row in rows.iter().map(AsRef::as_ref) {
        widths.resize(widths.len().max(row.len()), 0);
        widths
            .iter_mut()
            .zip(row)
            .for_each(|(width, cell)| *width = cell.chars().count().max(*width));
    }
    let pad = |(cell, &width): (&String, &usize)| {
        cell.clone() + &" ".repeat(width + 2 - cell.chars().count())
    };
    let line = |row: &Row| {
        row.as_ref().iter().zip(&widths).map(pad).collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// Rows as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe.
pub fn csv<Row: AsRef<[String]>>(rows: &[Row]) -> String {
    let cell = |cell: &String| {
        let is_formula = cell.starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err();
        let cell = if is_formula { format!("'{cell}") } else { cell.clone() };
        if cell.contains([',', '"', '\n', '\r']) {
            format!("\"{}\"", cell.replace('"', "\"\""))
        } else {
            cell
        }
    };
    rows.iter()
        .map(|row| row.as_ref().iter().map(cell).collect::<Vec<_>>().join(",") + "\n")
        .collect()
}
