//! The choice of instruction set, made at run time.

use alloc::{string::ToString, vec::Vec};
use core::{fmt, str::FromStr};

use crate::{FieldError, kernels::isa};

/// An instruction set for the slice kernels. Every back end gives the same results.
///
/// ```
/// use agcodes_gf::Backend;
/// assert_eq!("scalar".parse(), Ok(Backend::Scalar));
/// assert!(Backend::available().any(|backend| backend == Backend::Scalar));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Table look-ups, on any processor: `scalar`.
    Scalar,
    /// AArch64 byte shuffles: `neon`.
    Neon,
    /// x86-64 byte shuffles: `avx2`.
    Avx2,
    /// GFNI on 256-bit vectors: `avx2-gfni`.
    Avx2Gfni,
    /// GFNI on 512-bit vectors: `avx512-gfni`.
    Avx512Gfni,
}

impl Backend {
    const SLOWEST_FIRST: [Self; 5] =
        [Self::Scalar, Self::Neon, Self::Avx2, Self::Avx2Gfni, Self::Avx512Gfni];

    /// The back ends that this processor can run, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::SLOWEST_FIRST.into_iter().filter(|&backend| isa::supports(backend))
    }

    /// The back end named by the `AGCODES_SIMD` environment variable, or else the fastest.
    ///
    /// Without the `std` feature there is no environment, and only the
    /// instruction sets enabled at compile time count as available.
    pub fn detect() -> Result<Self, FieldError> {
        #[cfg(feature = "std")]
        if let Some(name) = std::env::var_os("AGCODES_SIMD").filter(|name| !name.is_empty()) {
            return name.to_string_lossy().parse();
        }
        Ok(Self::available().last().unwrap_or(Self::Scalar))
    }

    pub(crate) fn unavailable(name: &str) -> FieldError {
        let names: Vec<_> = Self::available().map(Self::name).collect();
        FieldError::Backend { name: name.to_string(), available: names.join(", ") }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx2Gfni => "avx2-gfni",
            Self::Avx512Gfni => "avx512-gfni",
        }
    }
}

impl FromStr for Backend {
    type Err = FieldError;

    fn from_str(name: &str) -> Result<Self, FieldError> {
        Self::available()
            .find(|backend| backend.name().eq_ignore_ascii_case(name.trim()))
            .ok_or_else(|| Self::unavailable(name))
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
