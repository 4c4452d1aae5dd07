//! A code's points on the grid of x and y, each with a symbol.
//!
//! There is a column for each value of x that occurs, and a row for each value of y. Where those
//! rows would be too many, or two points would coincide, each column's points are stacked instead.

use std::collections::BTreeSet;

use agcodes::{Code, Field, Point};
use agcodes_curves::internal::PointInternals;

use crate::{
    markup::{Shape, escape, label},
    medium::{Drawing, Medium},
};

const MOST_ROWS: usize = 32;
/// More columns go on in a band below.
const BAND: usize = 16;
/// A grid with so few cells across draws them large, and with their names.
const FEW: usize = 5;

/// How one point is drawn.
pub struct Mark {
    pub shape: Shape,
    pub symbol: String,
    /// What the shape means, for those who cannot see it.
    pub note: &'static str,
}

pub struct Grid {
    names: Vec<String>,
    columns: Vec<String>,
    /// Empty if the points are stacked.
    rows: Vec<String>,
    /// Each position's column and row.
    cells: Vec<(usize, usize)>,
    /// What the columns and the rows stand for.
    axes: (&'static str, &'static str),
}

/// Whether it is infinite, so that it sorts last, and otherwise its coordinates.
type Value = (bool, Vec<u16>);

impl Grid {
    pub fn new(code: &Code) -> Self {
        let (points, field) = (code.points(), code.curve().map_or(code.field(), |c| c.field()));
        let split = |point: &Point| -> (Value, Value) {
            match point.coordinates().split_first().filter(|_| point.is_affine()) {
                Some((&x, rest)) => ((false, vec![x]), (false, rest.to_vec())),
                None => ((true, Vec::new()), (true, Vec::new())),
            }
        };
        let places: Vec<(Value, Value)> = points.iter().map(split).collect();
        let distinct = |values: BTreeSet<&Value>| Vec::from_iter(values.into_iter().cloned());
        let xs = distinct(places.iter().map(|place| &place.0).collect());
        let ys = distinct(places.iter().map(|place| &place.1).collect());
        let dimension = places.iter().map(|place| 1 + place.1.1.len()).max().unwrap_or(1);
        let is_stacked = dimension == 1
            || ys.len() > MOST_ROWS
            || BTreeSet::from_iter(&places).len() < places.len();

        let mut heights = vec![0; xs.len()];
        let mut cell = |(x, y): &(Value, Value)| {
            let column = xs.partition_point(|other| other < x);
            heights[column] += 1;
            (column, if is_stacked { heights[column] - 1 } else { ys.partition_point(|o| o < y) })
        };
        let spell = |(is_infinite, values): &Value| match is_infinite {
            true => "∞".into(),
            false => list(field, values),
        };
        let name = |point: &Point| match point.is_affine() && !point.is_labelled() {
            true => format!("({})", list(field, point.coordinates())),
            false => point.name(),
        };
        Self {
            cells: places.iter().map(&mut cell).collect(),
            names: points.iter().map(name).collect(),
            columns: xs.iter().map(spell).collect(),
            rows: if is_stacked { Vec::new() } else { ys.iter().map(spell).collect() },
            axes: match (dimension, is_stacked) {
                (1, _) => ("x", ""),
                (2, false) => ("x", "y"),
                (2, true) => ("x; the points with one x are stacked", ""),
                (_, false) => ("first coordinate", "others"),
                (_, true) => ("first coordinate; the points that share it are stacked", ""),
            },
        }
    }

    /// A point's coordinates.
    pub fn name(&self, position: usize) -> &str {
        &self.names[position]
    }

    /// Each point is a group with `data-position`, for a page that makes them buttons.
    pub fn draw(&self, medium: Medium, mark: impl Fn(usize) -> Mark) -> String {
        let height = self.cells.iter().map(|cell| cell.1 + 1).max().unwrap_or(1);
        // One more column, such as that at infinity, is not worth a band.
        let across = if self.columns.len() <= BAND + 1 { self.columns.len() } else { BAND };
        let is_large = across.max(height) <= FEW;
        let (pitch, size) = if is_large { (68.0, 17.0) } else { (33.0, 11.5) };
        let longest = self.rows.iter().map(|row| row.chars().count()).max();
        let left = longest.map_or(4.0, |letters| 14.0 + 0.62 * size * letters as f32);
        let top = if self.axes.1.is_empty() { 4.0 } else { 1.6 * size };
        let band = height as f32 * pitch + 2.0 * size;
        let centre = |(column, row): (usize, usize)| {
            let x = left + ((column % across) as f32 + 0.5) * pitch;
            (x, top + (column / across) as f32 * band + ((height - row) as f32 - 0.5) * pitch)
        };

        let mut axes = String::new();
        let line = |(x, y): (f32, f32), to: String| {
            format!("<path d=\"M{x} {y}{to}\" stroke=\"currentColor\" opacity=\"0.13\"/>")
        };
        for (column, name) in self.columns.iter().enumerate() {
            let (x, y) = centre((column, 0));
            axes += &line((x, y + pitch / 2.0), format!("v-{}", height as f32 * pitch));
            axes += &label((x, y + pitch / 2.0 + 0.7 * size), size, "", name);
            for (row, name) in self.rows.iter().enumerate().filter(|_| column % across == 0) {
                let y = centre((column, row)).1;
                axes += &line((left, y), format!("h{}", across as f32 * pitch));
                axes += &label((left - 5.0, y), size, "text-anchor=\"end\"", name);
            }
        }
        let bands = self.columns.len().div_ceil(across) as f32;
        let caption = 0.55 * size * self.axes.0.len() as f32;
        let extent = ((left + across as f32 * pitch + 4.0).max(caption), top + bands * band + size);
        let italic = "font-style=\"italic\"";
        axes += &label(((left + extent.0) / 2.0, extent.1 - 0.7 * size), size, italic, self.axes.0);
        let start = format!("{italic} text-anchor=\"start\"");
        axes += &label((4.0, 0.6 * size), size, &start, self.axes.1);

        let mut body = format!("<g aria-hidden=\"true\">{axes}</g>");
        for (position, &cell) in self.cells.iter().enumerate() {
            let (Mark { shape, symbol, note }, at) = (mark(position), centre(cell));
            let number = agcodes_decode::subscript(position + 1);
            let comma = if note.is_empty() { "" } else { ", " };
            let title =
                escape(format!("P{number} = {}: {symbol}{comma}{note}", self.names[position]));
            let name = match is_large {
                true => label(
                    (at.0, at.1 + size),
                    0.62 * size,
                    "opacity=\"0.75\"",
                    format!("P{number}"),
                ),
                false => String::new(),
            };
            body += &format!(
                "<g data-position=\"{position}\"><title>{title}</title>{}{}{name}</g>",
                shape.draw(at, 0.42 * pitch),
                label(at, size, "", symbol)
            );
        }
        let least_scale = if is_large { 0.6 } else { 0.75 };
        let (description, attributes) = ("The code's points", "role=\"group\"");
        medium.picture(Drawing { body, extent, least_scale, description, attributes })
    }
}

fn list(field: &Field, values: &[u16]) -> String {
    values.iter().map(|&value| field.display(value)).collect::<Vec<_>>().join(", ")
}
