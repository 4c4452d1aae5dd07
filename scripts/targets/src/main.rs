//! Runs the calls, and those that need `std`. On WebAssembly they meet a `usize` of 32 bits.
#![forbid(unsafe_code)]

use agcodes::{Codec, link};

fn main() {
    agcodes_targets::decode();
    agcodes_targets::correct_a_packet();
    agcodes_targets::refuse_what_is_too_large();

    let codec = "frame".parse::<Codec>().unwrap().checked();
    assert_eq!(codec.encoded_len(usize::MAX - 7), usize::MAX);

    let mut data = Vec::new();
    link::recover(&include_bytes!("../../../crates/link/tests/data/v1-link.agc")[..], &mut data)
        .unwrap();
    assert_eq!(data, include_bytes!("../../../crates/link/tests/data/sample.txt"));
}
