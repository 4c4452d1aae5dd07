//! The syndrome matrix of one round, with as much of the round as has been told.

use agcodes::{Field, Round};
use agcodes_decode::internal::Extras;

use crate::{
    markup::{ICON_CENTRE, KNOWN, Shape, icon, label, typeset},
    medium::{Drawing, Medium},
};

/// Up to this size the entries are always written, and up to the next if they are asked for.
const SMALL: usize = 24;
const LARGEST_WITH_ENTRIES: usize = 128;
/// In a field of up to this size every symbol is short, and the cells can be narrow.
const MOST_SHORT_SYMBOLS: usize = 100;
/// A larger matrix is drawn about this wide.
const OVERVIEW: f32 = 560.0;
/// A matrix with entries does not shrink past this size of their text.
const LEAST_FONT: f32 = 8.1;
/// A longer name of a function gives way to its number.
const LONGEST_NAME: usize = 5;

/// What has been told so far. Each stage adds to the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Staircase,
    Discrepancies,
    Candidates,
    /// The candidate of this index votes.
    Vote(usize),
    Majority,
}

fn size(round: &Round) -> (usize, usize) {
    (round.known_entries().len(), round.pairs().first().map_or(0, |pair| pair.1))
}

/// Whether the entries are left out unless they are asked for.
pub fn has_optional_entries(round: &Round) -> bool {
    let (rows, columns) = size(round);
    (SMALL + 1..=LARGEST_WITH_ENTRIES).contains(&rows.max(columns))
}

pub struct Matrix<'a> {
    field: &'a Field,
    round: &'a Round,
    stage: Stage,
    has_entries: bool,
    /// The side of a cell, the size of the text, and the corner of cell (1, 1).
    pitch: f32,
    font: f32,
    origin: (f32, f32),
    row_names: Vec<String>,
    column_names: Vec<String>,
}

impl<'a> Matrix<'a> {
    pub fn new(
        (field, extras): (&'a Field, &Extras),
        round: &'a Round,
        stage: Stage,
        wants_entries: bool,
    ) -> Self {
        let (rows, columns) = size(round);
        let side = rows.max(columns);
        let has_entries = side <= SMALL || wants_entries && has_optional_entries(round);
        let (pitch, font) = match (has_entries, side) {
            (true, ..=10) => (42.0, 15.0),
            (true, _) if field.order() <= MOST_SHORT_SYMBOLS => (24.0, 12.0),
            (true, _) => (30.0, 11.0),
            (false, _) => ((OVERVIEW / side as f32 * 4.0).round() / 4.0, 16.0),
        };
        let names = |all: &[String], count: usize| -> Vec<String> {
            let names = all.iter().take(count).map(|name| typeset(name));
            let names: Vec<_> = names.filter(|name| name.chars().count() <= LONGEST_NAME).collect();
            if has_entries && names.len() == count { names } else { Vec::new() }
        };
        let row_names = names(&extras.row_names, rows);
        let column_names = names(&extras.column_names, columns);
        let origin = (
            font * if row_names.is_empty() { 2.6 } else { 4.8 },
            font * if column_names.is_empty() { 1.6 } else { 3.0 },
        );
        Self { field, round, stage, has_entries, pitch, font, origin, row_names, column_names }
    }

    /// Rows and columns count from 1.
    fn centre(&self, (row, column): (usize, usize)) -> (f32, f32) {
        let along = |origin: f32, number: usize| origin + (number as f32 - 0.5) * self.pitch;
        (along(self.origin.0, column), along(self.origin.1, row))
    }

    fn shape(&self, shape: Shape, cell: (usize, usize)) -> String {
        shape.draw(self.centre(cell), (0.42 * self.pitch).max(2.5))
    }

    fn star(&self, cell: (usize, usize), attributes: &str) -> String {
        label(self.centre(cell), (0.55 * self.pitch).max(9.0), attributes, "∗")
    }

    pub fn draw(&self, medium: Medium) -> String {
        let (rows, columns) = size(self.round);
        let far = self.centre((rows + 1, columns + 1));
        let body = [self.headings(), self.staircase(), self.marks(), self.entries(), self.stars()];
        let least_scale = if self.has_entries { LEAST_FONT / self.font } else { 0.35 };
        let drawing = Drawing {
            body: body.concat(),
            extent: far,
            least_scale,
            description: "The syndrome matrix",
            attributes: "class=\"matrix\" role=\"img\"",
        };
        medium.picture(drawing) + &self.legend(medium)
    }

    fn headings(&self) -> String {
        let (rows, columns) = size(self.round);
        let every = if self.has_entries { 1 } else { 5 * (6.0 / self.pitch).ceil() as usize };
        let (faint, small, mut text) = ("opacity=\"0.7\"", 0.8 * self.font, String::new());
        let is_shown = |&number: &usize| number == 1 || number % every == 0;
        for row in (1..=rows).filter(is_shown) {
            let y = self.centre((row, 1)).1;
            text += &label((self.font, y), small, faint, row);
            if let Some(name) = self.row_names.get(row - 1) {
                let style = "font-style=\"italic\" text-anchor=\"end\"";
                text += &label((self.origin.0 - 6.0, y), 0.9 * self.font, style, name);
            }
        }
        for column in (1..=columns).filter(is_shown) {
            let x = self.centre((1, column)).0;
            text += &label((x, 0.7 * self.font), small, faint, column);
            if let Some(name) = self.column_names.get(column - 1) {
                let at = (x, self.origin.1 - 0.8 * self.font);
                let fitting = (self.pitch / (0.52 * name.chars().count() as f32)).floor();
                text += &label(at, fitting.min(0.9 * self.font), "font-style=\"italic\"", name);
            }
        }
        text
    }

    /// The outline of the known entries.
    fn staircase(&self) -> String {
        let (left, top) = self.origin;
        let stair =
            |row: &Vec<u16>| format!("H{}v{}", left + row.len() as f32 * self.pitch, self.pitch);
        let known = self.round.known_entries().iter().filter(|row| !row.is_empty());
        format!(
            "<path d=\"M{left} {top}{}H{left}z\" fill=\"{KNOWN}\" stroke=\"currentColor\" \
             stroke-opacity=\"0.5\"/>",
            known.map(stair).collect::<String>()
        )
    }

    /// The discrepancies and the rows that erasures have used up, each with a line to the stars
    /// that it silences.
    fn marks(&self) -> String {
        let mut marks = String::new();
        let line = |from: (usize, usize), to: (usize, usize), dashes: &str| {
            let ((x, y), (to_x, to_y)) = (self.centre(from), self.centre(to));
            format!(
                "<path d=\"M{x} {y}L{to_x} {to_y}\" stroke=\"currentColor\" opacity=\"0.35\" \
                 stroke-dasharray=\"{dashes}\"/>"
            )
        };
        if self.stage >= Stage::Discrepancies {
            for &row in self.round.erased_rows() {
                let known = self.round.known_entries().get(row - 1).map_or(0, Vec::len);
                marks += &line((row, 1), (row, known + 1), "4 3");
            }
            for &cell in self.round.discrepancies() {
                let in_line = |pair: &&(usize, usize)| pair.0 == cell.0 || pair.1 == cell.1;
                let silenced = self.round.pairs().iter().filter(in_line);
                let silenced = silenced.filter(|_| self.stage == Stage::Candidates);
                marks.extend(silenced.map(|&pair| line(cell, pair, "none")));
                marks += &self.shape(Shape::Square, cell);
            }
        }
        marks
    }

    fn entries(&self) -> String {
        let mut text = String::new();
        for (row, entries) in (1..).zip(self.round.known_entries()).filter(|_| self.has_entries) {
            for (column, &entry) in (1..).zip(entries) {
                let at = self.centre((row, column));
                text += &label(at, self.font, "", self.field.display(entry));
            }
        }
        text
    }

    /// The entries that need the unknown syndrome. A candidate that has voted shows its prediction.
    fn stars(&self) -> String {
        let (candidates, mut text) = (self.round.candidates(), String::new());
        for &pair in self.round.pairs() {
            let index = candidates.iter().position(|candidate| candidate.pair() == pair);
            let Some(index) = index.filter(|_| self.stage >= Stage::Candidates) else {
                let is_silenced = self.stage >= Stage::Candidates;
                text += &self.star(pair, if is_silenced { "opacity=\"0.45\"" } else { "" });
                continue;
            };
            let shape = match self.stage {
                Stage::Vote(voter) if voter == index => Shape::BoldDisc,
                Stage::Majority if self.is_outvoted(index) => Shape::Diamond,
                _ => Shape::Disc,
            };
            text += &match shape {
                // The page keeps this candidate in sight when the matrix scrolls.
                Shape::BoldDisc => format!("<g class=\"voter\">{}</g>", self.shape(shape, pair)),
                _ => self.shape(shape, pair),
            };
            text += &match (self.has_entries, self.stage >= Stage::Vote(index)) {
                (false, _) => String::new(),
                (true, false) => self.star(pair, ""),
                (true, true) => {
                    let predicted = self.field.display(candidates[index].predicted());
                    label(self.centre(pair), self.font, "font-weight=\"bold\"", predicted)
                }
            };
        }
        text
    }

    fn is_outvoted(&self, index: usize) -> bool {
        self.round.result().is_some_and(|result| result != self.round.candidates()[index].vote())
    }

    fn legend(&self, medium: Medium) -> String {
        let (round, stage) = (self.round, self.stage);
        let known = format!(
            "<path d=\"M2 2h16v6h-6v5h-5v5h-5z\" fill=\"{KNOWN}\" stroke=\"currentColor\" \
             stroke-opacity=\"0.5\"/>"
        );
        let dashes = "<path d=\"M0 10h20\" stroke=\"currentColor\" stroke-dasharray=\"4 3\"/>";
        let has_outvoted = (0..round.candidates().len()).any(|index| self.is_outvoted(index));
        let has_predictions = self.has_entries && stage > Stage::Candidates;
        let candidate = if has_predictions { "candidate, with its bet" } else { "candidate" };
        let is_reduced = stage >= Stage::Discrepancies;
        let entries = [
            (true, known, "known"),
            (true, label(ICON_CENTRE, 20.0, "", "∗"), "needs the unknown syndrome"),
            (is_reduced && !round.discrepancies().is_empty(), icon(Shape::Square), "discrepancy"),
            (is_reduced && !round.erased_rows().is_empty(), dashes.into(), "used by an erasure"),
            (stage >= Stage::Candidates, icon(Shape::Disc), candidate),
            (stage == Stage::Majority && has_outvoted, icon(Shape::Diamond), "outvoted"),
        ];
        let shown = entries.into_iter().filter(|entry| entry.0);
        medium.legend(&Vec::from_iter(shown.map(|(_, icon, meaning)| (icon, meaning))))
    }
}
