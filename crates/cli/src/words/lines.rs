//! Lines of text without their comments, in any of the encodings and line endings that are read.

use std::io::{BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytes;

use super::{as_utf8, causes::counted};

/// Read as a comment, one of these in the first column would drop its word unnoticed.
const ERROR_CELLS: [&str; 7] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];

/// How the binary files start in which people keep arrays, and what to say of each.
const BINARY_FORMATS: [(&[u8], &str); 3] = [
    (b"\x93NUMPY", "this is NumPy's binary format: write text with numpy.savetxt"),
    (b"PK\x03\x04", "this is a ZIP archive, such as .xlsx or .npz: save the rows as CSV"),
    (b"MATLAB 5.0 MAT-file", "this is MATLAB's binary format: write text with writematrix"),
];

/// A line may have this many bytes, plus `BYTES_PER_SYMBOL` for each symbol of a word.
const LINE_BYTES: usize = 1 << 20;
const BYTES_PER_SYMBOL: usize = 128;

pub struct LineReader<R> {
    input: BufReader<DecodeReaderBytes<R, Vec<u8>>>,
    word_length: usize,
    after_carriage_return: bool,
}

impl<R: Read> LineReader<R> {
    pub fn new(input: R, word_length: usize) -> Self {
        Self { input: BufReader::new(as_utf8(input)), word_length, after_carriage_return: false }
    }

    /// A line that ends in LF, CR or CRLF, without its comment.
    pub fn next_line(
        &mut self,
        before_waiting: &mut dyn FnMut(),
    ) -> Result<Option<String>, String> {
        let mut line = Vec::new();
        let limit = LINE_BYTES + BYTES_PER_SYMBOL * self.word_length;
        loop {
            if self.input.buffer().is_empty() {
                before_waiting();
            }
            let buffer = self.input.fill_buf().map_err(|error| error.to_string())?;
            let skip = usize::from(
                std::mem::take(&mut self.after_carriage_return) && buffer.first() == Some(&b'\n'),
            );
            let end = buffer[skip..]
                .iter()
                .position(|&byte| byte == b'\n' || byte == b'\r')
                .map(|end| end + skip);
            let used = end.map_or(buffer.len(), |end| end + 1);
            let at_end = buffer.is_empty();
            line.extend_from_slice(&buffer[skip..end.unwrap_or(used)]);
            self.after_carriage_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.input.consume(used);
            if line.len() > limit {
                return Err(format!(
                    "the line is longer than {limit} bytes, the limit for {}",
                    counted(self.word_length, "value")
                ));
            }
            if at_end && line.is_empty() {
                return Ok(None);
            }
            if end.is_some() || at_end {
                return text_before_comment(line).map(Some);
            }
        }
    }
}

fn text_before_comment(mut line: Vec<u8>) -> Result<String, String> {
    if let Some((_, cause)) = BINARY_FORMATS.iter().find(|(start, _)| line.starts_with(start)) {
        return Err((*cause).to_owned());
    }
    // A comment may be in any code page.
    let comment = (0..line.len()).find(|&at| opens_comment(&line, at)).unwrap_or(line.len());
    if let Some(cell) = ERROR_CELLS.iter().find(|c| line[comment..].starts_with(c.as_bytes())) {
        return Err(format!("`{cell}` is a spreadsheet's error: write ? for an erased symbol"));
    }
    line.truncate(comment);
    let text = String::from_utf8(line).ok().filter(|text| !text.contains('\0'));
    text.ok_or_else(|| "this is not text in UTF-8, or in UTF-16 with a byte-order mark".to_owned())
}

/// `#`, MATLAB's `%` or Magma's `//`. The last two must stand apart, or `50%` would pass for 50.
fn opens_comment(line: &[u8], at: usize) -> bool {
    let stands_apart =
        || at == 0 || line[at - 1].is_ascii_whitespace() || b",;])".contains(&line[at - 1]);
    line[at] == b'#' || (line[at] == b'%' || line[at..].starts_with(b"//")) && stands_apart()
}
