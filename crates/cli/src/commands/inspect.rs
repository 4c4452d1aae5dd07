//! `example`, `info` and `show`.

use std::fmt::{self, Display};

use agcodes::{BuildError, Code, Curve, Error, Point, ndarray::Array2};
use agcodes_curves::internal::PointInternals;
use serde_json::json;

use crate::{
    failure::Failure,
    output::{aligned, note, print, print_json},
    words::Line,
};

pub fn example() -> Result<(), Failure> {
    let code: Code = "hermitian:q=2,G=3Q".parse()?;
    let story = code.explain(&[1, 1, 1], &[1, 0, 0, 2, 0, 0, 0, 0])?;
    print(format_args!(
        "Munuera and Olaya-León, An introduction to Algebraic Geometry codes, §6.5.\n\
         GF(4) = {{0, 1, α, α²}} with α² = α + 1; in word files α is 2 and α² is 3.\n\n{story}"
    ))
}

#[derive(clap::Args)]
pub struct Info {
    /// The code's name, such as hermitian:q=4,k=32
    code: String,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Info {
    pub fn run(self) -> Result<(), Failure> {
        let code: Code = self.code.parse()?;
        let curve = code.curve();
        let isometry_dual = code.is_isometry_dual();
        let rate = code.k() as f64 / code.n() as f64;
        if self.json {
            return print_json(&json!({
                "code": code.to_string(),
                "field": code.field().order(),
                "n": code.n(),
                "k": code.k(),
                "genus": curve.map(|curve| curve.genus()),
                "distance": code.distance(),
                "radius": code.radius(),
                "max_erasures": code.max_erasures(),
                "max_burst": code.max_burst(),
                "list_radius": code.list_radius(),
                "rate": rate,
                "equation": curve.map(|curve| curve.equation()),
                "equation_as_read": curve.and_then(|curve| curve.equation_as_read()),
                "castle": curve.map(|curve| curve.is_castle()),
                "isometry_dual": isometry_dual,
                "notes": code.notes(),
            }));
        }
        let yes_or_no = |flag| if flag { "yes" } else { "no" }.to_owned();
        let mut rows = vec![
            ("code", code.to_string()),
            ("field", code.field().to_string()),
            ("n", code.n().to_string()),
            ("k", format!("{} (rate {rate:.3})", code.k())),
            ("distance", format!("at least {}", code.distance())),
            (
                "radius",
                format!(
                    "{} error{}, or {} erasure{}",
                    code.radius(),
                    if code.radius() == 1 { "" } else { "s" },
                    code.max_erasures(),
                    if code.max_erasures() == 1 { "" } else { "s" },
                ),
            ),
        ];
        let further = [
            ("burst", code.max_burst(), "symbols in a row, with the strategy bursts"),
            ("list radius", code.list_radius(), "errors, with the strategy list"),
        ];
        for (key, most, unit) in further.into_iter().filter(|row| row.1 > code.radius()) {
            rows.push((key, format!("{most} {unit}")));
        }
        if let Some(curve) = curve {
            let over = Some(curve.field()).filter(|&field| field != code.field());
            let over = over.map_or(String::new(), |field| format!(" over {field}"));
            rows.push(("curve", format!("{}{over}", curve.equation())));
            rows.extend(curve.equation_as_read().map(|reading| ("read as", reading.to_owned())));
            rows.push(("genus", curve.genus().to_string()));
            rows.push(("Castle", yes_or_no(curve.is_castle())));
            rows.push(("isometry-dual", yes_or_no(isometry_dual)));
        }
        rows.extend(code.notes().iter().map(|note| ("note", note.clone())));
        print(aligned(
            &rows.into_iter().map(|(key, value)| [key.to_owned(), value]).collect::<Vec<_>>(),
        ))
    }
}

#[derive(clap::Args)]
pub struct Show {
    /// The code's name, such as hermitian:q=4,k=32; for points, a curve's will do
    code: String,
    /// What to print
    part: Part,
    /// Print one JSON list
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    /// The point of each position: x y, X Y Z at infinity, or a place's name such as (inf;inf).0
    Points,
    /// The functions that span the code, or the checks of a dual code, before any shortening
    Basis,
    /// A generator matrix
    Generator,
    /// A parity-check matrix
    ParityCheck,
    /// Where systematic encoding puts the message
    MessagePositions,
    /// The multiples of Q at which the evaluation code grows
    DimensionSet,
    /// The isometry vector of an isometry-dual chain
    Isometry,
}

impl Show {
    pub fn run(self) -> Result<(), Failure> {
        let code = match (self.code.parse::<Code>(), self.part) {
            // The name is well formed, but says nothing of a code.
            (
                Err(error @ Error::Build(BuildError::Invalid { what: "code" | "preset", .. })),
                Part::Points,
            ) => {
                return self.points(self.code.parse::<Curve>().map_err(|_| error)?.points());
            }
            (code, _) => code?,
        };
        let lacks = |what| Failure::input(format_args!("{code} has no {what}"));
        match self.part {
            Part::Points => self.points(&code.points()),
            Part::Basis => {
                if code.is_dual() {
                    note("These functions are the code's checks: it is the dual of their span.");
                }
                let quote = if self.json { "\"" } else { "" };
                self.list(code.basis().iter().map(|function| format!("{quote}{function}{quote}")))
            }
            Part::Generator => self.matrix(&code.generator_matrix()?),
            Part::ParityCheck => self.matrix(&code.parity_check_matrix()?),
            Part::MessagePositions => self.line(code.message_positions()),
            Part::DimensionSet => self.line(
                &code.dimension_set().ok_or_else(|| lacks("curve, and so no dimension set"))?,
            ),
            Part::Isometry => self.line(
                &code
                    .isometry_vector()
                    .ok_or_else(|| lacks("isometry-dual chain of one-point codes"))?,
            ),
        }
    }

    fn points(&self, points: &[Point]) -> Result<(), Failure> {
        self.list(points.iter().map(|point| match (point.is_labelled(), self.json) {
            (true, true) => format!("\"{point}\""),
            (true, false) => point.to_string(),
            (false, _) => Line(point.coordinates(), self.json).to_string(),
        }))
    }

    fn line<T: Display>(&self, values: &[T]) -> Result<(), Failure> {
        print(format_args!("{}\n", Line(values, self.json)))
    }

    fn matrix(&self, matrix: &Array2<u16>) -> Result<(), Failure> {
        let entries = matrix.as_standard_layout();
        self.list(
            entries
                .as_slice()
                .unwrap_or(&[])
                .chunks(matrix.ncols())
                .map(|row| Line(row, self.json)),
        )
    }

    fn list(&self, rows: impl Iterator<Item: Display> + Clone) -> Result<(), Failure> {
        print(List(rows, self.json))
    }
}

/// Rows, one a line or as a JSON list, written as they are made.
struct List<I>(I, bool);

impl<I: Iterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(rows, json) = self;
        if !json {
            return rows.clone().try_for_each(|row| writeln!(f, "{row}"));
        }
        f.write_str("[")?;
        rows.clone()
            .enumerate()
            .try_for_each(|(i, row)| write!(f, "{}{row}", if i == 0 { "" } else { "," }))?;
        f.write_str("]\n")
    }
}
