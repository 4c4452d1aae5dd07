//! The likely causes of a line that is refused, worded for whoever saved the file.

use super::symbol::excerpt;

pub const HEADER_ADVICE: &str = "pandas leaves it out with to_csv(header=False, index=False)";

/// What programs write for a value that is missing.
const MISSING_VALUES: [&str; 8] = ["nan", "na", "n/a", "<na>", "none", "null", "--", "masked"];

/// `1 symbol` or `2 symbols`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Why the token stands where a value should, if it is a mark that programs are known to write.
pub fn of_mark(token: &str) -> Option<String> {
    if token == "..." || token == "…" {
        let advice = "print the array whole, or use numpy.savetxt";
        return Some(format!("`{token}` stands where NumPy left values out: {advice}"));
    }
    let is_missing = MISSING_VALUES.iter().any(|mark| token.eq_ignore_ascii_case(mark));
    is_missing.then(|| format!("`{token}` marks a missing value: write ? for an erased one"))
}

/// Whether the token could open a title or a row of column names.
pub fn may_be_title(token: &str) -> bool {
    token.starts_with(char::is_alphabetic)
        && token.chars().all(|c| c.is_alphanumeric() || "_:".contains(c))
        && of_mark(token).is_none()
}

/// Why a word that ends on this line has `found` values in place of `needed`.
pub fn of_length(line: &str, found: usize, needed: usize) -> Option<String> {
    let cells = line.trim();
    if let Some(cause) = comma_inside_number(line).filter(|_| found > needed) {
        return Some(cause);
    }
    let cause = if found == 1 && needed > 2 {
        "put all its values on one line or in one bracket, as numpy.savetxt(file, [row]) does"
    } else if found < needed && (cells.starts_with([',', ';']) || cells.ends_with([',', ';'])) {
        "if a field at the start or the end of the line is empty, write ? in it"
    } else if found == needed + 1 && cells.starts_with("0,") {
        "if the first column numbers the rows, pandas leaves it out with to_csv(index=False)"
    } else if found == 2 * needed && line.contains(',') && !line.contains(['.', '[', '(', ' ']) {
        "if these are decimal commas, write points, as a comma separates two values"
    } else {
        return None;
    };
    Some(cause.to_owned())
}

/// Points out a cell such as `1,5`, if something other than commas separates the line's cells and
/// each of their commas could be a decimal comma.
pub fn comma_inside_number(line: &str) -> Option<String> {
    let cells = line.split(|c: char| c.is_whitespace() || ";\"'[](){}".contains(c));
    let cells: Vec<_> =
        cells.map(|cell| cell.trim_matches(',')).filter(|c| !c.is_empty()).collect();
    let mut with_commas = cells.iter().filter(|cell| cell.contains(','));
    let is_number = |cell: &&str| cell.replace(',', ".").replace('−', "-").parse::<f64>().is_ok();
    let first = with_commas.next().filter(|cell| is_number(cell))?;
    (cells.len() > 1 && with_commas.all(is_number)).then(|| {
        format!(
            "`{}` was read as two values: write a point for a decimal comma, \
             and no comma between thousands",
            excerpt(first)
        )
    })
}
