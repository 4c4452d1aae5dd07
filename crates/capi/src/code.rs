//! Codes and their parameters.

use std::ffi::{CString, c_char};

use agcodes::{Code, Error};
use agcodes_core::internal::ErrorInternals;

use crate::boundary::*;

/// An immutable code.
pub struct CodeHandle {
    pub(crate) code: Code,
    name: CString,
}

/// Builds the code with this name, such as "hermitian:q=4,k=32", or that of a preset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_new(
    name: *const c_char,
    out: *mut *mut CodeHandle,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        create(out, || {
            let code: Code = text("name", name)?.parse()?;
            Ok(CodeHandle { name: CString::new(code.to_string()).unwrap_or_default(), code })
        })
    }
}

/// Frees a code. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_free(code: *mut CodeHandle) {
    // SAFETY: the caller keeps the header's rules.
    unsafe { destroy(code) }
}

/// The code's name in its standard spelling, valid until the code is freed; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_name(code: *const CodeHandle) -> *const c_char {
    // SAFETY: the caller keeps the header's rules.
    unsafe { shared("code", code).map_or(std::ptr::null(), |handle| handle.name.as_ptr()) }
}

/// The length of a codeword, in symbols; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_n(code: *const CodeHandle) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { property(code, |handle| handle.code.n()) }
}

/// The length of a message, in symbols; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_k(code: *const CodeHandle) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { property(code, |handle| handle.code.k()) }
}

/// The best known lower bound on the minimum distance; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_distance(code: *const CodeHandle) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { property(code, |handle| handle.code.distance()) }
}

/// The number of errors that are always corrected; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_radius(code: *const CodeHandle) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { property(code, |handle| handle.code.radius()) }
}

/// The most that 2 * errors + erasures may be: twice the radius, or one more; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_max_erasures(code: *const CodeHandle) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { property(code, |handle| handle.code.max_erasures()) }
}

/// The longest run of random errors that the strategy "bursts" mends wherever it lies; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_max_burst(code: *const CodeHandle) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { property(code, |handle| handle.code.max_burst()) }
}

/// The largest T that the strategy "list:errors=T" takes; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_list_radius(code: *const CodeHandle) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { property(code, |handle| handle.code.list_radius()) }
}

/// The size of the field: symbols run from 0 to one less; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_field(code: *const CodeHandle) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { property(code, |handle| handle.code.field().order()) }
}

/// Writes the k positions of a codeword that hold the message, ascending.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_code_message_positions(
    code: *const CodeHandle,
    positions: *mut usize,
    len: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        guard(|| {
            let code = &shared("code", code)?.code;
            Error::check_length("list of positions", code.k(), len)?;
            Buffers::default()
                .output("positions", positions, len)?
                .copy_from_slice(code.message_positions());
            Ok(())
        })
    }
}
