//! Codes with plain names.

use core::{fmt, str::FromStr};

use agcodes_core::{Code, Error, presets};

/// A code over bytes, chosen for a kind of link. A preset means the same code in every release.
///
/// | Preset | Data + parity in a block | Corrects | Choose it for |
/// |---|---|---|---|
/// | `link` | 3,584 + 512 | 196 | files and long packets, up to 3% bad bytes |
/// | `strong` | 3,072 + 1,024 | 452 | files and long packets, up to 8% bad bytes |
/// | `frame` | 1,088 + 384 | 132 | one UDP datagram in a 1,500-byte frame, up to 5% bad bytes |
/// | `short` | 224 + 32 | 16 | packets of a few hundred bytes or less, up to 1% bad bytes |
///
/// "Corrects" is the number of wrong bytes that each block is sure to survive. At the rates in the
/// last column, if the errors are independent, fewer than one full block in a million fails.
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

    /// The preset's own name, and the name of its code. This relies on the variants being in the
    /// same order as `presets::PRESETS`.
    fn names(self) -> (&'static str, &'static str) {
        presets::PRESETS[self as usize]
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
        Ok(Self::ALL[presets::find(name)?])
    }
}
