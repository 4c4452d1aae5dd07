//! Presets: one-word names for some codes over bytes.

use alloc::{format, vec::Vec};

use agcodes_curves::{
    BuildError,
    internal::{BuildErrorInternals, Name},
};

/// Each preset's name, with the full name of its code. A preset means the same code in every
/// release.
pub const PRESETS: [(&str, &str); 4] = [
    ("link", "hermitian:q=16,k=3584"),
    ("strong", "hermitian:q=16,k=3072"),
    ("frame", "hermitian:q=16,k=3712,shorten=2624"),
    ("short", "line:q=256,k=224"),
];

/// The index of the preset with this name.
pub fn find(name: &str) -> Result<usize, BuildError> {
    let word = Name::normalize(name)?;
    PRESETS.iter().position(|preset| preset.0 == word).ok_or_else(|| {
        let known: Vec<_> = PRESETS.iter().map(|preset| preset.0).collect();
        let expected = format!(
            "one of {}, or a code name: a family and its keys, such as hermitian:q=4,k=32",
            known.join(", ")
        );
        BuildError::invalid("preset", name, expected)
    })
}

/// Expands a preset's name to the full name of its code, and fails on an unknown preset. A name
/// with a colon is already a full name, and is returned unchecked.
pub fn resolve(name: &str) -> Result<&str, BuildError> {
    if name.contains(':') { Ok(name) } else { Ok(PRESETS[find(name)?].1) }
}
