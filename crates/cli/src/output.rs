//! Writing results, notes and files. Nothing here panics on a closed pipe or a full disk.

use std::{
    fmt::Display,
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use indicatif::{ProgressBar, ProgressStyle};
use tempfile::NamedTempFile;

use crate::failure::Failure;

/// Writes a result to standard output.
pub fn print(text: impl Display) -> Result<(), Failure> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    write!(out, "{text}")
        .and_then(|()| out.flush())
        .map_err(|error| Failure::from(error).at("standard output"))
}

pub fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(format_args!("{value}\n"))
}

/// Writes a line to standard error, where a failure has nowhere left to be reported.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr().lock(), "{text}");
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

/// A bar on standard error, drawn only if that is a terminal. `template` is indicatif's.
pub fn progress_bar(total: Option<u64>, template: &str) -> ProgressBar {
    let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new);
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}

/// A file that appears whole at `commit`, or not at all. A device or a named pipe is
/// written in place, and a symbolic link is followed.
pub enum OutputFile {
    Pending(NamedTempFile, PathBuf),
    Special(fs::File),
}

impl OutputFile {
    pub fn create(path: &Path) -> Result<Self, Failure> {
        Self::open(path).map_err(|error| Failure::from(error).at(path.display()))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self::Special(fs::OpenOptions::new().write(true).open(path)?));
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        // Opened as any new file is, so that it gets the usual permissions.
        let create = |path: &Path| fs::File::create_new(path);
        let file = tempfile::Builder::new().prefix(".agcodes-").make_in(folder, create)?;
        if let Some(metadata) = existing {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Self::Pending(file, target))
    }

    pub fn file(&self) -> &fs::File {
        match self {
            Self::Pending(file, _) => file.as_file(),
            Self::Special(file) => file,
        }
    }

    pub fn commit(self) -> Result<(), Failure> {
        let Self::Pending(file, target) = self else { return Ok(()) };
        let saved = file
            .as_file()
            .sync_all()
            .and_then(|()| file.persist(&target).map_err(|error| error.error));
        saved.map(drop).map_err(|error| Failure::from(error).at(target.display()))
    }
}

pub fn write_file(path: &Path, contents: &str) -> Result<(), Failure> {
    let file = OutputFile::create(path)?;
    file.file()
        .write_all(contents.as_bytes())
        .map_err(|error| Failure::from(error).at(path.display()))?;
    file.commit()
}
