//! Codes with plain names.

use std::{fmt, str::FromStr};

use agcodes_core::{BuildError, Code, Error};

/// A code over bytes, chosen for a kind of link. A preset means the same code in every release.
///
/// | Preset | Data + parity in a block | Corrects | Choose it for |
/// |---|---|---|---|
/// | `link` | 3,584 + 512 | 196 | files and long packets, up to 3% bad bytes |
/// | `strong` | 3,072 + 1,024 | 452 | the same, up to 8% bad bytes |
/// | `frame` | 1,088 + 384 | 132 | one UDP datagram in a 1,500-byte frame, up to 5% bad bytes |
/// | `short` | 224 + 32 | 16 | packets of a few hundred bytes or less, up to 1% bad bytes |
///
/// At those rates of independent errors, fewer than one full block in a million fails.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preset {
    /// `hermitian:q=16,k=3584`, the default for streams.
    #[default]
    Link,
    /// `hermitian:q=16,k=3072`.
    Strong,
    /// `hermitian:q=16,k=3712,shorten=2624`. A full block of 1,472 bytes leaves room for
    /// IPv4 and UDP headers in 1,500.
    Frame,
    /// `line:q=256,k=224`, a Reed-Solomon code.
    Short,
}

impl Preset {
    /// Every preset.
    pub const ALL: &[Self] = &[Self::Link, Self::Strong, Self::Frame, Self::Short];

    /// Builds the preset's code.
    pub fn code(self) -> Result<Code, Error> {
        self.names().1.parse()
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Link => ("link", "hermitian:q=16,k=3584"),
            Self::Strong => ("strong", "hermitian:q=16,k=3072"),
            Self::Frame => ("frame", "hermitian:q=16,k=3712,shorten=2624"),
            Self::Short => ("short", "line:q=256,k=224"),
        }
    }

    /// The name of the code that `name` stands for, be it a preset's or a code's.
    #[doc(hidden)]
    pub fn resolve(name: &str) -> Result<&str, Error> {
        if name.contains(':') { Ok(name) } else { Ok(name.parse::<Self>()?.names().1) }
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.names().0)
    }
}

impl FromStr for Preset {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|p| p.names().0.eq_ignore_ascii_case(name.trim()));
        found.copied().ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|preset| preset.names().0).collect();
            let expected =
                format!("one of {}, or a code name such as hermitian:q=4,k=32", known.join(", "));
            BuildError::invalid("preset", name, expected).into()
        })
    }
}
