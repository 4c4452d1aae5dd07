//! A case as the reader types it, or as the page's address has it.

use std::collections::{BTreeMap, BTreeSet};

use agcodes::{Code, Error};
use agcodes_core::internal::{CodeTracing, ErrorInternals};
use agcodes_records::symbol;

/// Builds the code of this name, if its votes can be shown.
pub fn code(name: &str) -> Result<Code, String> {
    if name.trim().is_empty() {
        return Err("the code has no name yet: type one, such as hermitian:q=2,k=3".into());
    }
    // The library takes a name without a colon for a preset's, and so would list the presets. Most
    // of them are too long for this page, and the reader is better served by the families' keys.
    let as_family =
        |error| if name.contains(':') { Err(error) } else { format!("{name}:").parse() };
    let code = name.parse().or_else(as_family);
    code.and_then(|code: Code| code.check_traceable().map(|()| code)).map_err(|e| e.to_string())
}

/// Reads k symbols. An empty text stands for the message whose symbols are all 1.
pub fn message(code: &Code, text: &str) -> Result<Vec<u16>, String> {
    let symbols = items(text).into_iter().map(|item| symbol::parse(code.field(), &item));
    let symbols = symbols.collect::<Result<Vec<_>, _>>();
    let symbols = symbols.map_err(|reason| format!("in the message, {reason}"))?;
    if symbols.is_empty() {
        return Ok(vec![1; code.k()]);
    }
    Error::check_length("message", code.k(), symbols.len()).map_err(|error| error.to_string())?;
    Ok(symbols)
}

/// What the channel does to a word.
#[derive(Default)]
pub struct Damage {
    errors: BTreeMap<usize, u16>,
    erasures: BTreeSet<usize>,
    /// Each item that does not fit the code, with the reason.
    pub misfits: Vec<(String, String)>,
}

impl Damage {
    /// Reads items such as `0:1`, `3:α²` and `5:e`.
    pub fn read(code: &Code, text: &str) -> Self {
        let mut damage = Self::default();
        for item in items(text) {
            if let Err(reason) = damage.add(code, &item) {
                damage.misfits.push((symbol::excerpt(&item), reason));
            }
        }
        damage
    }

    fn add(&mut self, code: &Code, item: &str) -> Result<(), String> {
        let misread = || {
            let last = code.n() - 1;
            format!("expected a position up to {last} with a symbol or e, as in 0:1,3:e")
        };
        let (position, value) = item.split_once(':').ok_or_else(misread)?;
        let position = position.parse().ok().filter(|&p| p < code.n()).ok_or_else(misread)?;
        if matches!(value, "e" | "?") {
            self.erasures.insert(position);
        } else {
            self.errors.insert(position, symbol::parse(code.field(), value)?);
        }
        Ok(())
    }

    /// The error at each of the first `length` positions.
    pub fn error(&self, length: usize) -> Vec<u16> {
        (0..length).map(|position| self.errors.get(&position).copied().unwrap_or(0)).collect()
    }

    pub fn erasures(&self) -> Vec<usize> {
        self.erasures.iter().copied().collect()
    }

    /// Each damaged position once, in order, with its error as a number or with `e`.
    pub fn entries(&self) -> Vec<(usize, String)> {
        let errors = self.errors.iter().filter(|&(_, &error)| error != 0);
        let mut entries = BTreeMap::from_iter(errors.map(|(&at, error)| (at, error.to_string())));
        entries.extend(self.erasures.iter().map(|&position| (position, "e".into())));
        entries.into_iter().collect()
    }
}

/// Brackets and quotes are let pass, as a word is often copied with them. So is what NumPy and
/// others print around a word, as in `array([1, 2], dtype=uint8)`.
fn items(list: &str) -> Vec<String> {
    let is_separator = |letter: char| letter.is_whitespace() || ",;()[]{}\"'".contains(letter);
    let is_wrapping = |piece: &str| {
        let is_call = piece.strip_suffix('(').is_some_and(|name| {
            name.len() > 1 && name.starts_with(|letter: char| letter.is_ascii_alphabetic())
        });
        is_call || piece.starts_with("dtype=") || piece.starts_with("order=")
    };
    let list = symbol::close_up_operators(list);
    let pieces = list.split_inclusive(is_separator).filter(|piece| !is_wrapping(piece));
    let items = pieces.map(|piece| piece.trim_end_matches(is_separator));
    items.filter(|item| !item.is_empty()).map(String::from).collect()
}
