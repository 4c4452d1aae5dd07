//! Code names: refused, or a code that works.
#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|name: &str| {
    // Long codes would only slow the search down.
    let is_long = |curve: agcodes::Curve| curve.points().len() > 600;
    let curve = name.split(',').take(3).scan(String::new(), |start, item| {
        *start += &format!("{item},");
        Some(start.parse().ok())
    });
    if !curve.flatten().any(is_long)
        && let Ok(code) = name.parse::<agcodes::Code>()
        && code.n() <= 600
    {
        common::check(&code);
    }
});
