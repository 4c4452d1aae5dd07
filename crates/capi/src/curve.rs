//! Curves, without a code.

use std::ffi::c_char;

use agcodes::{Curve, Error};

use crate::boundary::*;

/// Describes the curve with this name in JSON, as `agcodes curve --json` does: its genus, its
/// rational places, the Weierstrass semigroup at the place `at`, and a basis of L(G) for `divisor`.
/// Either of those two may be NULL.
///
/// `needed`, unless NULL, gets the size of the text with its NUL. If `len` is less, the status is
/// AGCODES_STATUS_INVALID_LENGTH; so a first call with `len` 0 tells the size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_curve_json(
    name: *const c_char,
    at: *const c_char,
    divisor: *const c_char,
    json: *mut c_char,
    len: usize,
    needed: *mut usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        guard(|| {
            let optional = |string: *const c_char| {
                (!string.is_null()).then(|| text("name", string)).transpose()
            };
            let (at, divisor) = (optional(at)?, optional(divisor)?);
            let describe =
                |curve: Curve| agcodes_records::curve(&curve, at.as_deref(), divisor.as_deref());
            let record = text("name", name)?.parse().and_then(describe).map_err(Error::from)?;
            let bytes = format!("{record}\0").into_bytes();
            deliver(needed, bytes.len());
            if len < bytes.len() {
                let message =
                    format!("`json` has room for {len} bytes, but the text needs {}", bytes.len());
                return Err(Failure::new(Status::InvalidLength, message));
            }
            Buffers::default().output("json", json.cast::<u8>(), len)?[..bytes.len()]
                .copy_from_slice(&bytes);
            Ok(())
        })
    }
}
