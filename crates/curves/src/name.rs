//! The grammar `family:key=value,flag,…` that curves and codes share.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};

use crate::{BuildError, error::BuildErrorInternals};

/// A name, split into its family and its keys. The code that understands a key removes it, and
/// [`finish`](Self::finish) refuses any key that is left.
pub struct Name {
    family: String,
    items: Vec<(String, Option<String>)>,
    /// The keys that were looked for, which an error lists as the valid ones.
    asked_for: Vec<&'static str>,
}

impl Name {
    /// The length of the longest name that is read.
    pub const MAX_BYTES: usize = 1 << 20;

    /// The text in lower case, without spaces and without a byte-order mark.
    pub fn normalize(text: &str) -> Result<String, BuildError> {
        BuildError::limit("the name's length in bytes", Some(text.len()), Self::MAX_BYTES)?;
        let visible = text.chars().filter(|&c| !c.is_whitespace() && c != '\u{FEFF}');
        Ok(visible.flat_map(char::to_lowercase).collect())
    }

    /// Splits a name into its family and its keys.
    pub fn parse(text: &str) -> Result<Self, BuildError> {
        let text = Self::normalize(text)?;
        let (family, rest) = text.split_once(':').unwrap_or((&text, ""));
        let mut items = Vec::<(String, _)>::new();
        for item in rest.split(',').filter(|item| !item.is_empty()) {
            let (key, value) = item.split_once('=').map_or((item, None), |(k, v)| (k, Some(v)));
            if items.iter().any(|(seen, _)| seen == key) {
                return Err(BuildError::invalid("repeated key", key, "each key once"));
            }
            BuildError::limit("the number of keys", Some(items.len() + 1), 16)?;
            items.push((key.to_string(), value.map(ToString::to_string)));
        }
        Ok(Self { family: family.to_string(), items, asked_for: Vec::new() })
    }

    /// The part of the name before the colon.
    pub fn family(&self) -> &str {
        &self.family
    }

    /// The keys that are left, in the order in which they were written.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.items.iter().map(|(key, _)| key.as_str())
    }

    fn take(&mut self, key: &'static str) -> Option<Option<String>> {
        self.asked_for.push(key);
        let index = self.items.iter().position(|(k, _)| k.eq_ignore_ascii_case(key))?;
        Some(self.items.remove(index).1)
    }

    /// Removes a key that takes no value, and returns whether the name had it.
    pub fn flag(&mut self, key: &'static str) -> Result<bool, BuildError> {
        match self.take(key) {
            Some(Some(value)) => {
                Err(BuildError::invalid(key, value, format!("`{key}` alone, with no value")))
            }
            found => Ok(found.is_some()),
        }
    }

    /// Removes an optional key, and gives its value.
    pub fn text(&mut self, key: &'static str) -> Result<Option<String>, BuildError> {
        let missing = || BuildError::invalid("key", key, format!("`{key}=` and a value"));
        self.take(key).map(|value| value.ok_or_else(missing)).transpose()
    }

    /// Removes an optional key, and gives its value as a number.
    pub fn number(&mut self, key: &'static str) -> Result<Option<usize>, BuildError> {
        let expected = format!("a whole number from 0 to {}, such as 16 or 2^4", u32::MAX);
        let parse = |text: String| {
            let size = text.strip_prefix("gf(").and_then(|rest| rest.strip_suffix(')'));
            let number = whole_number(size.filter(|_| key == "field").unwrap_or(&text));
            number.ok_or_else(|| BuildError::invalid(key, text, expected))
        };
        Ok(self.text(key)?.map(parse).transpose()?.map(|number| number as usize))
    }

    /// Removes a key that the name must have, and gives its value.
    pub fn required_text(&mut self, key: &'static str) -> Result<String, BuildError> {
        self.text(key)?.ok_or_else(|| self.missing(key))
    }

    /// Removes a key that the name must have, and gives its value as a number.
    pub fn required(&mut self, key: &'static str) -> Result<usize, BuildError> {
        self.number(key)?.ok_or_else(|| self.missing(key))
    }

    fn missing(&self, key: &str) -> BuildError {
        BuildError::invalid(
            "keys for the family",
            &self.family,
            format!("the key `{key}=` after `{}:`", self.family),
        )
    }

    /// Refuses the name if it has a key that nobody has removed.
    pub fn finish(self) -> Result<(), BuildError> {
        match self.items.first() {
            Some((key, _)) => Err(BuildError::invalid(
                "key",
                key,
                format!("one of {}", self.asked_for.join(", ")),
            )),
            None => Ok(()),
        }
    }
}

/// Reads a decimal number, or a power such as `2^4`, which is how a field's size is often written.
fn whole_number(text: &str) -> Option<u32> {
    match text.split_once('^').or_else(|| text.split_once("**")) {
        Some((base, exponent)) => base.parse::<u32>().ok()?.checked_pow(exponent.parse().ok()?),
        None => text.parse().ok(),
    }
}
