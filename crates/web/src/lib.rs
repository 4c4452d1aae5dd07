//! The library's side of the playground in `web/`.
//!
//! The C interface is one buffer. The page asks for room in it and writes a request, calls
//! `answer`, and reads the reply from the same place. Each is a line of JSON, followed by any raw
//! bytes. Exporting a function by name counts as `unsafe`, since names could clash; no code here
//! is.

mod picture;
mod typed;
mod voting;

use std::{error::Error, sync::Mutex};

use serde_json::{Value, json};

static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// The JSON and the bytes of a reply, or a message for the reader.
type Reply = Result<(Value, Vec<u8>), Box<dyn Error>>;

/// Sets the buffer's length, and returns its address.
#[expect(unsafe_code, reason = "the name is unique in the module")]
#[unsafe(no_mangle)]
pub extern "C" fn agcodes_buffer(len: usize) -> *mut u8 {
    let mut buffer = BUFFER.lock().expect("a panic ends the module");
    buffer.resize(len, 0);
    buffer.as_mut_ptr()
}

/// Replaces the request by its reply, and returns the length of that.
#[expect(unsafe_code, reason = "the name is unique in the module")]
#[unsafe(no_mangle)]
pub extern "C" fn agcodes_answer() -> usize {
    let mut buffer = BUFFER.lock().expect("a panic ends the module");
    let refusal = |error: Box<dyn Error>| (json!({ "error": error.to_string() }), Vec::new());
    let (json, bytes) = answer(&buffer).unwrap_or_else(refusal);
    *buffer = [format!("{json}\n").into_bytes(), bytes].concat();
    buffer.len()
}

fn answer(request: &[u8]) -> Reply {
    let end = request.iter().position(|&byte| byte == b'\n').ok_or("the request has no end")?;
    let json: Value = serde_json::from_slice(&request[..end])?;
    match json["view"].as_str() {
        Some("picture") => picture::answer(&json, &request[end + 1..]),
        _ => voting::answer(&json),
    }
}
