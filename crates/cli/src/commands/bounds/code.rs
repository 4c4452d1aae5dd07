//! `bounds`.

use agcodes::{
    Code,
    bounds::{Bound, Error, ExactDistance, Rule, exact_distance_with},
};
use serde_json::json;

use crate::{
    failure::Failure,
    output::{aligned, print, print_json},
    progress,
};

#[derive(clap::Args)]
pub struct Bounds {
    /// The code's name, such as suzuki:q=8,G=P+27Q,dual
    code: String,
    /// Also search for the true distance, and a word of that weight
    #[arg(long)]
    exact: bool,
    /// Refuse a search of more operations than this, such as 1e12
    #[arg(long, value_name = "N", requires = "exact", value_parser = operations,
          default_value_t = ExactDistance::DEFAULT_WORK_LIMIT)]
    work_limit: u64,
    /// Print one JSON object, with the witnesses in full
    #[arg(long)]
    json: bool,
}

/// The true distance, and a word of that weight unless only a theorem gives it.
struct Exact {
    distance: usize,
    word: Option<Vec<u16>>,
}

fn operations(text: &str) -> Result<u64, &'static str> {
    let number = text.parse::<f64>().ok().filter(|&number| number >= 0.0);
    number.map(|number| number as u64).ok_or("expected a number of operations, such as 1e12")
}

impl Bounds {
    pub fn run(self) -> Result<(), Failure> {
        let code: Code = self.code.parse()?;
        let exact = self.exact.then(|| self.search(&code)).transpose()?;
        if self.json {
            let mut report = agcodes_records::bounds(&code);
            report["exact"] = json!(exact.as_ref().map(|exact| exact.distance));
            report["word"] = json!(exact.and_then(|exact| exact.word));
            return print_json(&report);
        }
        let bounds = code.bounds();
        let row = |bound: &Bound| {
            let lost = (bound.lost() > 0)
                .then(|| format!("; less {} for positions left out", bound.lost()));
            let reason = format!("{}{}", bound.witness(), lost.unwrap_or_default());
            [bound.rule().to_string(), bound.value().to_string(), reason]
        };
        let mut rows: Vec<_> = bounds.iter().map(row).collect();
        let skipped = |rule: &Rule| [rule.to_string(), "-".into(), "skipped: too much work".into()];
        rows.extend(bounds.skipped().iter().map(skipped));
        let verdict = match bounds.is_exact() {
            true => "the true distance; Singleton defect",
            false => "Singleton defect at most",
        };
        let verdict = format!("{verdict} {}", bounds.singleton_defect());
        rows.push(["best".into(), bounds.best().to_string(), verdict]);
        if let Some(exact) = exact {
            let symbols =
                |word: &[u16]| word.iter().map(u16::to_string).collect::<Vec<_>>().join(" ");
            let no_word = match code.k() {
                0 => "no word but 0",
                _ => "by the bound above; finding a word of that weight is past the limits",
            };
            let word = exact.word.as_deref().map_or(no_word.into(), symbols);
            rows.push(["exact".into(), exact.distance.to_string(), word]);
        }
        let n = code.n();
        let k = code.k();
        let field = code.field();
        print(format_args!("{code} is a [{n}, {k}] code over {field}\n\n{}", aligned(&rows)))
    }

    fn search(&self, code: &Code) -> Result<Exact, Failure> {
        let bar = progress::bar(None, "{spinner} looking for a light word, {elapsed}");
        let found = exact_distance_with(code, self.work_limit, |at| {
            if bar.length().is_none() {
                progress::restyle(&bar, "{msg} {wide_bar} {percent}%, at most {eta} left");
            }
            bar.set_length(at.total);
            bar.set_message(format!("{} ≤ d ≤ {}", at.lower, at.upper));
            bar.set_position(at.done);
        });
        match found {
            Ok(found) => {
                Ok(Exact { distance: found.distance(), word: found.word().map(Vec::from) })
            }
            Err(_) if code.bounds().is_exact() => {
                Ok(Exact { distance: code.distance(), word: None })
            }
            Err(error @ Error::TooMuchWork { .. }) => {
                Err(Failure::input(format!("{error} (see --work-limit)")))
            }
            Err(error) => Err(error.into()),
        }
    }
}
