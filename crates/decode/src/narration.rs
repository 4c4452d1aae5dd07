//! Prints a trace as text.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt;

use agcodes_gf::Field;

use crate::{Round, Trace};

/// Writes a number in subscript digits, such as `12` as `₁₂`.
pub fn subscript(number: usize) -> String {
    let lower = |digit: char| char::from_u32(digit as u32 - '0' as u32 + '₀' as u32);
    number.to_string().chars().filter_map(lower).collect()
}

/// Writes field elements as a tuple, such as `(1, α, α²)`.
pub fn tuple(field: &Field, elements: &[u16]) -> String {
    format!(
        "({})",
        elements.iter().map(|&element| field.display(element)).collect::<Vec<_>>().join(", ")
    )
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Known syndromes: {}", tuple(&self.field, &self.syndromes))?;
        self.rounds.iter().try_for_each(|round| write_round(f, &self.field, round))?;
        match &self.error {
            Some(error) => writeln!(f, "\nError e = {}", tuple(&self.field, error)),
            None => writeln!(f, "\nNo codeword lies within the radius."),
        }
    }
}

fn write_round(f: &mut fmt::Formatter<'_>, field: &Field, round: &Round) -> fmt::Result {
    let syndrome = format!("s{}", subscript(round.unknown));
    writeln!(
        f,
        "\nVoting on {syndrome}. The known part of the syndrome matrix, with * where {syndrome} enters:"
    )?;
    let entries = round.known_entries.iter().flatten();
    let width = entries.map(|&entry| field.display(entry).chars().count()).max().unwrap_or(1) + 2;
    for (index, row) in round.known_entries.iter().enumerate() {
        let unknown = round.pairs.contains(&(index + 1, row.len() + 1)).then(|| "*".to_string());
        let cells = row.iter().map(|&entry| field.display(entry)).chain(unknown);
        writeln!(
            f,
            "    {}",
            cells.map(|cell| format!("{cell:width$}")).collect::<String>().trim_end()
        )?;
    }
    for candidate in &round.candidates {
        let (i, j) = candidate.pair;
        let predicted = field.display(candidate.predicted);
        let vote = field.display(candidate.vote);
        writeln!(
            f,
            "  Candidate ({i}, {j}) predicts the entry {predicted} and votes for {syndrome} = {vote}"
        )?;
    }
    match round.result {
        Some(result) => {
            let votes =
                round.candidates.iter().filter(|candidate| candidate.vote == result).count();
            writeln!(
                f,
                "  So {syndrome} = {}, by {votes} of {} votes.",
                field.display(result),
                round.candidates.len()
            )
        }
        None => writeln!(f, "  No value has a majority."),
    }
}
