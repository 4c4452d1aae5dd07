//! Constants and checks that the tests of streams share.

use agcodes_link::{Recovery, StreamError, protect, salvage};
use rand::RngExt;

use crate::Rng;

pub const LINK: &str = "hermitian:q=16,k=3584";
/// The length of the data in a full frame of the link code.
pub const FRAME_DATA: usize = 913_408;
/// The length of a full frame of the link code, with its headers.
pub const FRAME: usize = 1_054_712;

pub fn protected(code: &str, data: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    assert_eq!(protect(data, &mut stream, &code.parse().unwrap()).unwrap(), data.len() as u64);
    stream
}

#[track_caller]
pub fn assert_recovers(stream: &[u8], data: &[u8]) -> Recovery {
    let mut output = Vec::new();
    let recovery = agcodes_link::recover(stream, &mut output).unwrap();
    assert!(output == data);
    recovery
}

/// Checks that salvaging reports damage, and that it writes the data with zeros in exactly the
/// ranges that it reports as lost.
#[track_caller]
pub fn assert_damaged(stream: &[u8], data: &[u8]) -> Recovery {
    let mut output = Vec::new();
    let result = salvage(stream, &mut output);
    let Err(StreamError::Damaged(recovery)) = result else { panic!("{result:?}") };
    let mut expected = data[..recovery.data_len() as usize].to_vec();
    recovery
        .lost()
        .iter()
        .for_each(|lost| expected[lost.start as usize..lost.end as usize].fill(0));
    assert!(output == expected);
    assert!(output.len() == data.len() || recovery.is_truncated());
    *recovery
}

/// Changes each byte with probability `rate`.
pub fn scatter(bytes: &mut [u8], rate: f64, rng: &mut Rng) {
    for byte in bytes {
        if rng.random_bool(rate) {
            *byte ^= rng.random_range(1..=255);
        }
    }
}
