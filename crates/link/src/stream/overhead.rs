//! Choosing a stream's code by how much larger the stream may be.

use agcodes_core::{BuildError, Code, Error, internal::BuildErrorInternals};

use super::scheme::Scheme;

/// The least dimension of a Hermitian code over GF(256) that a stream may use.
const STRONGEST: usize = 128;
/// The greatest dimension at which a Hermitian code over GF(256) still corrects an error.
const WEAKEST: usize = 4093;

/// The strongest code `hermitian:q=16,k=…` with which a long stream is larger than its data by at
/// most the share `overhead`, headers and checksums included.
///
/// `overhead` must be at least 0.011. All values from 32 up give the same code, which is the
/// strongest that a stream may use.
///
/// ```
/// let code = agcodes_link::code_for_overhead(0.10)?;
/// assert_eq!((code.to_string(), code.radius()), ("hermitian:q=16,k=3762".into(), 107));
/// # Ok::<(), agcodes_core::Error>(())
/// ```
pub fn code_for_overhead(overhead: f64) -> Result<Code, Error> {
    let scheme = |k: usize| Scheme::from_name(&format!("hermitian:q=16,k={k}"));
    let mut fitting = (WEAKEST, scheme(WEAKEST)?);
    if !(fitting.1.overhead()..f64::INFINITY).contains(&overhead) {
        let percent = |share: f64| format!("{}%", (share * 1e8).round() / 1e6);
        let least = (fitting.1.overhead() * 1000.0).ceil() / 1000.0;
        let expected = format!("at least {}, as headers and checksums take 1%", percent(least));
        return Err(BuildError::invalid("overhead", percent(overhead), expected).into());
    }
    // The overhead falls as k grows, so a binary search finds the least k that fits.
    let mut too_strong = STRONGEST - 1;
    while too_strong + 1 < fitting.0 {
        let middle = too_strong.midpoint(fitting.0);
        match scheme(middle)? {
            scheme if scheme.overhead() <= overhead => fitting = (middle, scheme),
            _ => too_strong = middle,
        }
    }
    Ok(fitting.1.code)
}
