//! The count of a round's votes.

use agcodes::{Field, Round};
use agcodes_decode::{internal::RoundInternals, subscript};

use crate::markup::escape;

/// The other values share one row.
const MOST_ROWS: usize = 6;
const MOST_DOTS: usize = 20;

/// A table of the first `cast` votes. Once they are final, it names the majority and the truth.
pub fn tally(field: &Field, round: &Round, cast: usize, is_final: bool) -> String {
    let mut counts: Vec<(u16, usize)> = Vec::new();
    for candidate in &round.candidates()[..cast] {
        match counts.iter_mut().find(|entry| entry.0 == candidate.vote()) {
            Some(entry) => entry.1 += 1,
            None => counts.push((candidate.vote(), 1)),
        }
    }
    let truth = round.truth().filter(|_| is_final);
    if is_final {
        counts.extend(truth.filter(|&t| counts.iter().all(|entry| entry.0 != t)).map(|t| (t, 0)));
        counts.sort_by_key(|&(value, count)| (Some(value) != truth, usize::MAX - count));
    }
    let others: usize = counts.iter().skip(MOST_ROWS).map(|entry| entry.1).sum();
    counts.truncate(MOST_ROWS);

    let row = |value: &str, count: usize, notes: &str| {
        format!(
            "<tr><th scope=\"row\" style=\"text-align:left\">{}</th><td style=\"text-align:left;\
             overflow-wrap:anywhere\">{count} <span aria-hidden=\"true\">{}</span></td>\
             <td style=\"text-align:left\">{notes}</td></tr>",
            escape(value),
            "●".repeat(count.min(MOST_DOTS)) + if count > MOST_DOTS { "…" } else { "" }
        )
    };
    let syndrome = format!("s{}", subscript(round.unknown()));
    let mut rows = String::new();
    for (value, count) in counts {
        let notes = match (is_final && round.result() == Some(value), truth == Some(value)) {
            (true, true) => "majority, and the true value",
            (true, false) => "majority",
            (false, true) => "the true value",
            (false, false) => "",
        };
        rows += &row(&format!("{syndrome} = {}", field.display(value)), count, notes);
    }
    if others > 0 {
        rows += &row("other values", others, "");
    }
    format!(
        "<table class=\"votes\"><caption style=\"text-align:left\">Votes</caption>{rows}</table>"
    )
}
