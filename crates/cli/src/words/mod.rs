//! Words as text: lines of symbols, as people, spreadsheets and mathematical systems write them.
//!
//! A word ends with its line, or inside brackets with the closing bracket, so NumPy's
//! wrapped rows read as one word and a nested list as several. Inside brackets a semicolon
//! ends a whole word too, as between MATLAB's rows.

mod causes;
mod lines;
mod notation;
mod symbol;

use std::{
    collections::VecDeque,
    fmt::{self, Display},
    io::Read,
};

use agcodes::Field;
use causes::{HEADER_ADVICE, counted};
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use lines::LineReader;
use notation::Holds;

/// Text without its byte-order mark, and converted if that mark says UTF-16.
pub fn as_utf8<R: Read>(input: R) -> DecodeReaderBytes<R, Vec<u8>> {
    DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input)
}

/// Values separated by spaces, or with the flag set as a JSON list.
pub struct Line<'a, T>(pub &'a [T], pub bool);

impl<T: Display> Display for Line<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, separator, close) = if self.1 { ("[", ",", "]") } else { ("", " ", "") };
        f.write_str(open)?;
        self.0.iter().enumerate().try_for_each(|(i, value)| {
            write!(f, "{}{value}", if i == 0 { "" } else { separator })
        })?;
        f.write_str(close)
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct Word {
    /// The line on which the word starts, from 1.
    pub line: usize,
    /// With 0 for each erased symbol.
    pub symbols: Vec<u16>,
    pub erasures: Vec<usize>,
    /// For a line of real numbers, those. Its symbols are then all 0.
    pub reals: Vec<f64>,
}

/// What each line of a file holds.
#[derive(Clone, Copy)]
pub enum Entries<'a> {
    Symbols(&'a Field),
    Reals,
}

pub struct WordReader<R> {
    lines: LineReader<R>,
    /// `None` for real numbers.
    field: Option<Field>,
    what: &'static str,
    length: usize,
    line: usize,
    brackets: Vec<Bracket>,
    word: Word,
    /// Whether semicolons separate the word's symbols, and so cannot end it.
    has_semicolons: bool,
    ready: VecDeque<Word>,
    header: Header,
    warning: Option<String>,
}

/// A bracket that is open.
struct Bracket {
    holds: Holds,
    /// How many values the word had when the bracket opened.
    values_before: usize,
}

/// Whether the first line is 0, 1, 2, …, which pandas writes above the rows unless told not to.
#[derive(Clone, Copy, PartialEq)]
enum Header {
    Unseen,
    /// It is on this line, and is suspect if another follows.
    Possible(usize),
    Likely(usize),
    Settled,
}

impl<R: Read> WordReader<R> {
    /// Reads words of `length` symbols; errors call such a word `what`.
    pub fn new(input: R, entries: Entries, what: &'static str, length: usize) -> Self {
        Self {
            lines: LineReader::new(input, length),
            field: match entries {
                Entries::Symbols(field) => Some(field.clone()),
                Entries::Reals => None,
            },
            what,
            length,
            line: 0,
            brackets: Vec::new(),
            word: Word::default(),
            has_semicolons: false,
            ready: VecDeque::new(),
            header: Header::Unseen,
            warning: None,
        }
    }

    /// A warning about the words so far, given once.
    pub fn take_warning(&mut self) -> Option<String> {
        let Header::Likely(line) = self.header else { return self.warning.take() };
        self.header = Header::Settled;
        Some(format!(
            "line {line} looks like a header, but was read as a {}: {HEADER_ADVICE}",
            self.what
        ))
    }

    /// The next word, or a message that names the line and what is wrong with it.
    /// `before_waiting` runs each time that more input has to be read.
    pub fn next_word(&mut self, before_waiting: &mut dyn FnMut()) -> Result<Option<Word>, String> {
        while self.ready.is_empty() {
            self.line += 1;
            let number = self.line;
            let at_line = |message| format!("line {number}: {message}");
            match self.lines.next_line(before_waiting).map_err(at_line)? {
                Some(line) => self.parse_line(&line).map_err(at_line)?,
                None if self.word.symbols.is_empty() => return Ok(None),
                None => {
                    return Err(format!(
                        "line {}: the bracket opened here is never closed",
                        self.word.line
                    ));
                }
            }
        }
        Ok(self.ready.pop_front())
    }

    fn parse_line(&mut self, line: &str) -> Result<(), String> {
        let line = match self.field {
            Some(_) => symbol::close_up_operators(notation::without_assignment(line)),
            None => notation::without_assignment(line).into(),
        };
        let is_first_line = self.header == Header::Unseen;
        self.look_for_header(&line)?;
        self.parse_values(&line, is_first_line)?;
        // Numbers with decimal commas can happen to fall into as many values as a word has.
        if is_first_line
            && !line.contains(['[', '(', '{'])
            && let Some(cause) = causes::comma_inside_number(&line)
        {
            self.warning = Some(format!("line {}: {cause}", self.line));
        }
        Ok(())
    }

    fn look_for_header(&mut self, line: &str) -> Result<(), String> {
        let order = self.field.as_ref().map_or(0, Field::order);
        let counts_columns = || {
            let cells = line.split([',', ';', ' ', '\t', '"']).filter(|cell| !cell.is_empty());
            self.length > 1 && cells.map(str::parse).eq((0..self.length).map(Ok))
        };
        self.header = match self.header {
            header if line.trim().is_empty() || line.starts_with("sep=") => header,
            Header::Unseen if counts_columns() && self.length > order => {
                return Err(format!(
                    "this looks like a header, and not a {}: {HEADER_ADVICE}",
                    self.what
                ));
            }
            Header::Unseen if counts_columns() => Header::Possible(self.line),
            Header::Possible(line) | Header::Likely(line) => Header::Likely(line),
            _ => Header::Settled,
        };
        Ok(())
    }

    fn parse_values(&mut self, line: &str, is_first_line: bool) -> Result<(), String> {
        let is_separator =
            |c: char| c.is_whitespace() || "[](){},;\"'\u{FEFF}\u{200B}\u{1A}".contains(c);
        let mut commas = 0_usize;
        let mut is_first = true;
        let mut follows_keyword = false;
        for piece in line.split_inclusive(is_separator) {
            let separator = piece.chars().next_back().filter(|&c| is_separator(c));
            let token = &piece[..piece.len() - separator.map_or(0, char::len_utf8)];
            let is_name = notation::names_bracket(token, separator);
            if notation::is_keyword(token) {
                // The comma before a keyword separates no values.
                commas = commas.saturating_sub(1);
            } else if !token.is_empty() && !is_name && !follows_keyword {
                if commas > 1 && !is_first {
                    return Err(format!(
                        "an empty field before `{}`: write ? for an erased symbol",
                        symbol::excerpt(token)
                    ));
                }
                let is_title = is_first_line && is_first && causes::may_be_title(token);
                let advice = if is_title { "; a title or a header needs # before it" } else { "" };
                self.push(token).map_err(|cause| cause + advice)?;
                commas = 0;
                is_first = false;
            }
            follows_keyword = notation::opens_quoted_value(token, separator);
            match separator {
                Some(';') if self.is_at_end_of_row() => {
                    self.finish_word(line)?;
                    is_first = true;
                }
                Some(mark @ (',' | ';')) => {
                    self.has_semicolons |= mark == ';' && !self.word.symbols.is_empty();
                    commas += 1;
                }
                Some('[' | '(' | '{') if self.brackets.len() >= 64 => {
                    return Err("more than 64 brackets are open".into());
                }
                Some(mark @ ('[' | '(' | '{')) => self.brackets.push(Bracket {
                    holds: if mark == '(' { Holds::after(token) } else { Holds::Word },
                    values_before: self.word.symbols.len(),
                }),
                Some(mark @ (']' | ')' | '}')) => {
                    let ends_word = self.close_bracket(mark, token)?;
                    if ends_word {
                        self.finish_word(line)?;
                        is_first = true;
                    }
                }
                _ => {}
            }
        }
        if self.brackets.is_empty() && !self.word.symbols.is_empty() {
            self.finish_word(line)
        } else {
            Ok(())
        }
    }

    /// Closes the innermost bracket, which `token` comes just before, and tells whether a word ends.
    fn close_bracket(&mut self, mark: char, token: &str) -> Result<bool, String> {
        let bracket = self.brackets.pop().ok_or_else(|| format!("`{mark}` closes no bracket"))?;
        // Where one value is a whole word, a list of wrapped values is a list of words.
        let holds_one_value =
            self.word.symbols.len() == bracket.values_before + 1 && self.length > 1;
        let groups = match bracket.holds {
            Holds::Word => true,
            Holds::Number => false,
            Holds::Either => !holds_one_value,
        };
        // A spreadsheet puts a negative number in brackets, and a function its argument.
        if groups && holds_one_value && mark == ')' && self.field.is_none() && !token.is_empty() {
            return Err(format!(
                "position {}: `({})` is not a plain number: write its value, with - if it is negative",
                bracket.values_before,
                symbol::excerpt(token)
            ));
        }
        Ok(groups && (!self.word.symbols.is_empty() || self.length == 0))
    }

    fn is_at_end_of_row(&self) -> bool {
        let is_whole = self.length > 0 && self.word.symbols.len() == self.length;
        is_whole && !self.brackets.is_empty() && !self.has_semicolons
    }

    fn push(&mut self, token: &str) -> Result<(), String> {
        let position = self.word.symbols.len();
        if position == 0 {
            self.word.line = self.line;
        } else if position > self.length && self.word.line < self.line {
            return Err(format!(
                "the bracket opened on line {} holds more than one {} of {}: \
                 end each with ; or give it brackets of its own",
                self.word.line,
                self.what,
                self.counted_values(self.length)
            ));
        }
        let at_position =
            |cause| format!("position {position}: {}", causes::of_mark(token).unwrap_or(cause));
        let mut symbol = 0;
        match (&self.field, token) {
            (Some(_), "?") => self.word.erasures.push(position),
            (Some(field), _) => symbol = symbol::parse(field, token).map_err(at_position)?,
            (None, _) => self.word.reals.push(symbol::parse_real(token).map_err(at_position)?),
        }
        self.word.symbols.push(symbol);
        Ok(())
    }

    fn finish_word(&mut self, line: &str) -> Result<(), String> {
        let word = std::mem::take(&mut self.word);
        self.has_semicolons = false;
        let (found, needed) = (word.symbols.len(), self.length);
        if found != needed {
            let cause = causes::of_length(line, found, needed);
            return Err(format!(
                "the {} has {}, but this code needs {needed}{}",
                self.what,
                self.counted_values(found),
                cause.map(|cause| format!(": {cause}")).unwrap_or_default()
            ));
        }
        self.ready.push_back(word);
        Ok(())
    }

    fn counted_values(&self, count: usize) -> String {
        counted(count, if self.field.is_some() { "symbol" } else { "number" })
    }
}
