//! One entry of a word as text: a symbol, which all front ends read alike, or a real number.

pub use agcodes_records::symbol::{close_up_operators, excerpt, parse};

/// A log-likelihood ratio. That of an erased bit, `?`, is 0.
pub fn parse_real(token: &str) -> Result<f64, String> {
    let value = if token == "?" { Some(0.0) } else { token.replace('−', "-").parse().ok() };
    (value.filter(|value: &f64| !value.is_nan()))
        .ok_or_else(|| format!("`{}` is not a number, such as -0.4, 2e3 or inf", excerpt(token)))
}
