//! The C interface. The rules for its callers open `include/agcodes.h`; each function
//! here is unsafe only in that it trusts their pointers.
#![allow(unsafe_code)]
#![allow(clippy::missing_safety_doc, reason = "the header states one contract for all functions")]

mod boundary;
mod code;
mod codec;
mod corrector;
mod curve;
mod side_info;
mod words;
