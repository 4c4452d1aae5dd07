//! `table`.

use std::{collections::BTreeMap, ops::RangeInclusive, path::PathBuf};

use agcodes::{
    Curve, Design, Divisor, Place,
    bounds::{self, Row},
    semigroups::DivisorClasses,
};
use agcodes_curves::internal::{CurveComputed, CurveSpaces};
use serde_json::{Value, json};

use super::report::{Format, add_point_bounds};
use crate::{
    chart::{Chart, ChartSeries, Scale},
    failure::Failure,
    output_file::{OutputFile, write_file},
};

/// The largest end of a range: above any length, and far from overflow.
const MAX_END: i64 = 1 << 22;
/// The most points of one line in a chart.
const MAX_CHART_POINTS: usize = 2048;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("family"))]
pub struct Table {
    /// The curve's name, such as suzuki:q=8; its one-point codes are listed unless told
    curve: String,
    /// List the dual codes; with --improved, the improved-dual codes
    #[arg(long)]
    dual: bool,
    /// List the improved code of each designed distance
    #[arg(long, group = "family")]
    improved: bool,
    /// List the codes of aP+bQ: every class whose Goppa bound is from 0 to 2g, unless -b is given
    #[arg(long, group = "family")]
    two_point: bool,
    /// The coefficients of P, such as 1 or -3..0 [default: one of each class]
    #[arg(short, value_name = "RANGE", requires = "b", value_parser = range, allow_hyphen_values = true)]
    a: Option<RangeInclusive<i64>>,
    /// The coefficients of Q in two-point codes, such as 25..39
    #[arg(short, value_name = "RANGE", value_parser = range, allow_hyphen_values = true,
          conflicts_with_all = ["improved", "multiples", "non_gaps"])]
    b: Option<RangeInclusive<i64>>,
    /// List the codes of 0G, G, 2G and so on, for a divisor such as P+Q+R
    #[arg(long, value_name = "G", group = "family", allow_hyphen_values = true)]
    multiples: Option<Divisor>,
    /// List instead the element that H(T; iU) adds to H(T; (i-1)U), for all named places T and U
    #[arg(long, group = "family", conflicts_with_all = ["dual", "svg"])]
    non_gaps: bool,
    /// Also draw distance against dimension, one line for each bound
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

fn range(text: &str) -> Result<RangeInclusive<i64>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let end = |text: &str| {
        text.trim_start_matches('=').parse().ok().filter(|end| (-MAX_END..=MAX_END).contains(end))
    };
    let range = end(first).zip(end(last)).map(|(first, last)| first..=last);
    range.filter(|range| !range.is_empty()).ok_or_else(|| {
        format!("expected a number or a rising range such as 25..39, within ±{MAX_END}")
    })
}

impl Table {
    pub fn run(self) -> Result<(), Failure> {
        let curve: Curve = self.curve.parse()?;
        self.svg.as_deref().map_or(Ok(()), OutputFile::probe)?;
        let q = curve.field().order();
        let semigroup = curve.semigroup();
        let mut facts = json!({
            "curve": curve.to_string(),
            "field": q,
            "genus": curve.genus(),
            "semigroup": semigroup.minimal_generators(),
            "castle": curve.is_castle(),
            "points": curve.place_count(),
        });
        add_point_bounds(&mut facts, &semigroup, q as u64)?;
        if self.non_gaps {
            return self.print_non_gaps(facts, several_places(&curve)?);
        }
        let table = self.tabulate(&curve)?;
        facts["n"] = json!(table.n());
        facts["dual"] = json!(self.dual);
        facts["skipped"] = agcodes_records::keys(table.skipped());
        if let Some(path) = &self.svg {
            write_file(path, &self.chart(&curve, &table).svg()?)?;
        }

        let plain = self.improved.then(|| self.plain_dimensions(&curve)).transpose()?;
        let has_counts = table.rows().iter().any(|row| row.count().is_some());
        let mut columns = vec![if self.improved { "delta" } else { "G" }.to_owned(), "k".into()];
        columns.extend(plain.as_ref().map(|_| "one_point_k".into()));
        columns.extend(has_counts.then(|| "count".into()));
        columns.extend(table.rules().iter().map(ToString::to_string));
        columns.extend(["best".into(), "singleton_defect".into()]);
        let cells = |(index, row): (usize, &Row)| {
            let label = match row.design() {
                Design::Divisor(divisor) => json!(curve.spell(divisor)),
                _ => json!(index + 1),
            };
            let mut cells = vec![label, json!(row.k())];
            cells.extend(plain.as_ref().map(|plain| json!(plain[index + 1])));
            cells.extend(has_counts.then(|| json!(row.count())));
            cells.extend(table.rules().iter().map(|&rule| json!(row.get(rule))));
            cells.extend([json!(row.best()), json!(table.n() + 1 - row.k() - row.best())]);
            cells
        };
        self.format.print(facts, &columns, table.rows().iter().enumerate().map(cells))
    }

    fn tabulate(&self, curve: &Curve) -> Result<bounds::Table, Failure> {
        Ok(if self.improved {
            bounds::Table::improved(curve, self.dual)?
        } else if let Some(divisor) = self.multiples {
            if divisor.degree() < 1 {
                return Err(Failure::input(format!(
                    "--multiples {divisor} needs a positive degree"
                )));
            }
            let n = curve.points().len().saturating_sub(divisor.places().count());
            let last =
                (n + 2 * curve.genus()).saturating_sub(1).div_ceil(divisor.degree() as usize);
            let zero = divisor.places().fold(divisor, |zero, place| zero.with(place, 0));
            let multiples = std::iter::successors(Some(zero), |&sum| Some(sum + divisor));
            bounds::Table::of_divisors(curve, multiples.take(last + 1), self.dual)?
        } else if let Some(b) = &self.b {
            let period = several_places(curve)?.period() as i64;
            let row = |a| b.clone().map(move |b| Divisor::at(Place::P, a).with(Place::Q, b));
            let divisors = self.a.clone().unwrap_or(0..=period - 1).flat_map(row);
            bounds::Table::of_divisors(curve, divisors, self.dual)?
        } else if self.two_point {
            several_places(curve)?;
            bounds::Table::two_point(curve, self.dual)?
        } else {
            bounds::Table::one_point(curve, self.dual)?
        })
    }

    /// For each δ, the largest dimension of a one-point code whose order bound reaches it.
    fn plain_dimensions(&self, curve: &Curve) -> Result<Vec<usize>, Failure> {
        let code = agcodes::Code::new(curve, Design::Dimension(0))?;
        let mut counts = if self.dual { code.nu_counts() } else { code.lambda_counts() };
        if self.dual {
            counts.reverse();
        }
        let mut dimensions = vec![0; code.n() + 1];
        let mut k = 0;
        for (delta, dimension) in dimensions.iter_mut().enumerate().rev() {
            k += counts[k..].iter().take_while(|&&count| count >= delta).count();
            *dimension = k;
        }
        Ok(dimensions)
    }

    fn print_non_gaps(&self, facts: Value, classes: &DivisorClasses) -> Result<(), Failure> {
        let pairs = classes.places().flat_map(|at| classes.places().map(move |other| (at, other)));
        let pairs: Vec<_> = pairs.filter(|(at, other)| at != other).collect();
        let mut rows = vec![];
        for i in 1..=classes.period() as i64 {
            let mut row = vec![json!(i)];
            for &(at, other) in &pairs {
                let [before, after] =
                    [i - 1, i].map(|i| classes.non_gaps(at, Divisor::at(other, i)));
                row.push(json!(
                    before?.zip(after?).find(|(old, new)| old != new).map(|pair| pair.1)
                ));
            }
            rows.push(row);
        }
        let names = pairs.iter().map(|(at, other)| format!("H({at};i{other})"));
        let columns: Vec<_> = ["i".to_owned()].into_iter().chain(names).collect();
        self.format.print(facts, &columns, rows.into_iter())
    }

    /// Where several codes have one dimension, each line takes the best of them. No line goes
    /// below 0.
    fn chart(&self, curve: &Curve, table: &bounds::Table) -> Chart {
        let line = |value: &dyn Fn(&Row) -> Option<i64>| {
            let mut best = BTreeMap::new();
            for row in table.rows().iter().filter(|row| row.k() > 0) {
                let entry = best.entry(row.k()).or_insert(None);
                *entry = value(row).map(|value| value.max(0)).max(*entry);
            }
            let points = best.iter().filter_map(|(&k, &value)| Some((k as f64, value? as f64)));
            points.step_by(best.len() / MAX_CHART_POINTS + 1).collect::<Vec<_>>()
        };
        let mut series = vec![];
        for &rule in table.rules() {
            let label = rule.to_string();
            let line = line(&|row| row.get(rule));
            // This one holds at scattered dimensions, so a line would claim too much.
            series.push(match rule {
                bounds::Rule::Castle => {
                    let marks = line.iter().map(|&(k, d)| (k, d, d, d)).collect();
                    ChartSeries { label, marks, ..ChartSeries::default() }
                }
                _ => ChartSeries { label, line, ..ChartSeries::default() },
            });
        }
        let all = line(&|row| Some(row.best() as i64));
        let (first, last) = all.first().zip(all.last()).map_or((0.0, 1.0), |(a, b)| (a.0, b.0));
        let highest = all.iter().map(|point| point.1).fold(1.0, f64::max);
        let kind = if self.dual { "dual codes" } else { "codes" };
        Chart {
            title: format!("{curve}: {kind} of length {}", table.n()),
            x_label: "dimension k".into(),
            y_label: "lower bound on the distance".into(),
            x_range: first - 1.0..last + 1.0,
            y_range: 0.0..highest * 1.05,
            scale: Scale::Linear,
            series,
        }
    }
}

/// The divisor classes of a curve with more named places than Q.
pub fn several_places(curve: &Curve) -> Result<&DivisorClasses, Failure> {
    if curve.places().count() < 2 {
        let families = "hermitian, norm-trace, suzuki, klein or line";
        return Err(Failure::input(format!(
            "for two places use {families}: on {curve} this takes only Q"
        )));
    }
    let too_large = || Failure::input(format!("{curve} has too many divisor classes to tabulate"));
    curve.divisor_classes().ok_or_else(too_large)
}
