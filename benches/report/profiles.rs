//! Cost against damage, length and back end, and the time to set a code up.

use std::time::Instant;

use agcodes::{Backend, Code, Symbol};
use agcodes_trials::{Pattern, Timing, Workload, worst_pattern};

use crate::{LINK, SLICE, code, heading, median};

pub fn latency() {
    heading(&["Link code", "Median µs", "99% µs"]);
    let link = code(LINK);
    let row = |name: &str, timing: Timing| {
        println!("| {name} | {:.1} | {:.1} |", timing.quantile_us(0.5), timing.quantile_us(0.99))
    };
    row(
        "encoding",
        Workload::<u8>::new(&link, 64, Pattern::Random, 0, 0).time_encoding(10 * SLICE),
    );
    let random = [0, 1, 16, 64, 128, 196, 197].map(|errors| (Pattern::Random, errors));
    for (pattern, errors) in
        random.into_iter().chain(Pattern::ALL[1..].iter().map(|&pattern| (pattern, 196)))
    {
        let timing = Workload::<u8>::new(&link, 512, pattern, errors, 0)
            .time_decoding(&mut link.decoder(), 10 * SLICE);
        let plural = if errors == 1 { "" } else { "s" };
        row(&format!("{errors} error{plural} on {}", pattern.name()), timing);
    }
    let (name, timing) = worst_pattern::<u8>(&link, 64, 60 * SLICE);
    row(&format!("worst known: {name}"), timing);
}

fn rates<S: Symbol + PartialEq>(name: &str, code: &Code) {
    let (words, mut decoder) = (((1 << 19) / code.n()).clamp(4, 1024), code.decoder());
    let [clean, damaged] = [0, code.radius()]
        .map(|errors| Workload::<S>::new(code, words, Pattern::Random, errors, 0));
    let [encode, clean, damaged] = [
        clean.time_encoding(5 * SLICE),
        clean.time_decoding(&mut decoder, 5 * SLICE),
        damaged.time_decoding(&mut decoder, 10 * SLICE),
    ];
    let (n, radius) = (code.n(), code.radius());
    println!(
        "| `{name}` | {n} | {radius} | {:.1} | {:.1} | {:.2} | {:.1} |",
        encode.mb_s(),
        clean.mb_s(),
        damaged.mb_s(),
        damaged.mean_us()
    );
}

const RATES: [&str; 7] =
    ["Code", "n", "Radius", "Encode MB/s", "Clean MB/s", "At the radius MB/s", "µs a word"];

pub fn lengths() {
    heading(&RATES);
    let narrow = [
        "hermitian:q=4,k=32",
        "hermitian:q=8,k=448",
        "hermitian:q=9,k=638",
        "suzuki:q=32,k=700",
        LINK,
        "line:q=256,k=224",
    ];
    narrow.into_iter().for_each(|name| rates::<u8>(name, &code(name)));
    let wide = ["line:q=4096,k=3584", "hermitian:q=32,k=28672", "hermitian:q=64,k=253952"];
    wide.into_iter().for_each(|name| rates::<u16>(name, &code(name)));
}

pub fn backends() {
    heading(&[&["Link code on"], &RATES[1..]].concat());
    Backend::available().for_each(|backend| {
        rates::<u8>(&backend.to_string(), &code(LINK).with_backend(backend).unwrap())
    });
}

pub fn setup() {
    heading(&["Name, encoder and decoder", "ms"]);
    let names = [
        "hermitian:q=4,k=32",
        LINK,
        "hermitian:q=16,G=-8P+3700Q",
        "suzuki:q=32,k=700",
        "hermitian:q=32,k=28672",
        "hermitian:q=64,k=253952",
    ];
    for name in names {
        let once = |_| {
            let (start, code) = (Instant::now(), code(name));
            drop((code.encoder(), code.decoder()));
            1e3 * start.elapsed().as_secs_f64()
        };
        println!("| `{name}` | {:.2} |", median((0..5).map(once).collect()));
    }
}
