use std::ops::Range;

use agcodes::link::Recovery;
use serde_json::{Value, json};

/// What reading a stream has found.
pub fn recovery(recovery: &Recovery) -> Value {
    let report = recovery.report();
    let pairs =
        |ranges: &[Range<u64>]| Vec::from_iter(ranges.iter().map(|range| [range.start, range.end]));
    json!({
        "whole": recovery.is_whole(),
        "code": Some(recovery.code()).filter(|name| !name.is_empty()),
        "data_len": recovery.data_len(),
        "blocks": report.blocks(),
        "corrected_symbols": report.corrected_symbols(),
        "corrected_bits": report.corrected_bits(),
        "margin": report.margin(),
        "lost": pairs(recovery.lost()),
        "truncated": recovery.is_truncated(),
        "has_stray_bytes": recovery.has_stray_bytes(),
        "lost_headers": recovery.lost_headers(),
        "unreadable": pairs(recovery.unreadable()),
        "further_streams": recovery.further_streams(),
        "further_data": recovery.further_data(),
        "has_all_data": recovery.has_all_data(),
        "protection_left": recovery.protection_left(),
    })
}
