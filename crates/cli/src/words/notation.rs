//! What programs print around their values: assignments, the names of types, and keyword arguments.

/// Like the integer and floating-point types, these names do not change the number that they wrap.
const NUMBER_WRAPPERS: [&str; 7] =
    ["double", "longdouble", "str_", "Decimal", "array", "tensor", "GF"];

/// What NumPy, `galois` and PyTorch print after an array's values, and Excel before them.
const KEYWORDS: [&str; 6] = ["dtype=", "order=", "device=", "grad_fn=", "requires_grad=", "sep="];

/// The line without a leading `name =`, `name :=` or `name <-` before its bracket.
pub fn without_assignment(line: &str) -> &str {
    let Some((name, value)) = line.split_once('=').or_else(|| line.split_once("<-")) else {
        return line;
    };
    let name = name.trim_end_matches(':').trim();
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let is_name = name.starts_with(char::is_alphabetic) && name.chars().all(is_in_name);
    let after_type = value.trim_start().trim_start_matches(|c| is_in_name(c) || c == '.');
    if is_name && after_type.starts_with(['[', '(']) { value } else { line }
}

/// Whether the token only names what the bracket after it holds, as in `array(`, R's `c(` or
/// Julia's `UInt8[`.
pub fn names_bracket(token: &str, separator: Option<char>) -> bool {
    match separator {
        Some('(') => token.starts_with(char::is_alphabetic) && token.len() > 1 || token == "c",
        Some('[') => is_sized_type(token),
        _ => false,
    }
}

/// What a pair of brackets may hold, as far as the name before it tells.
#[derive(Clone, Copy)]
pub enum Holds {
    Word,
    /// The brackets never end a word, as in `np.uint8(3)`. An array inside has its own.
    Number,
    /// One value inside is a number, as in `np.float64(1.5)`, and several are a word.
    Either,
}

impl Holds {
    /// For the brackets of `name(…)`.
    pub fn after(name: &str) -> Self {
        let bare = name.rsplit('.').next().unwrap_or(name);
        if name.starts_with(char::is_alphabetic) && name.contains("int") {
            Self::Number
        } else if is_sized_type(bare) || NUMBER_WRAPPERS.contains(&bare) {
            Self::Either
        } else {
            Self::Word
        }
    }
}

fn is_sized_type(name: &str) -> bool {
    let kind = name.trim_end_matches(|c: char| c.is_ascii_digit());
    ["int", "uint", "float"].iter().any(|known| kind.eq_ignore_ascii_case(known))
}

pub fn is_keyword(token: &str) -> bool {
    KEYWORDS.iter().any(|keyword| token.starts_with(keyword))
}

/// Whether the next token is a keyword's value, as in `dtype='>f4'`.
pub fn opens_quoted_value(token: &str, separator: Option<char>) -> bool {
    KEYWORDS.contains(&token) && matches!(separator, Some('\'' | '"'))
}
