//! Results for reading.

use agcodes::sim::{Channel, Estimate, Measurement};

use super::{frame_size, series};
use crate::output::aligned;

const HEADINGS: [&str; 9] = [
    "at",
    "frames",
    "lost",
    "miscorrected",
    "FER",
    "95% interval",
    "exact FER",
    "BER",
    "95% interval",
];

pub fn text(results: &[Measurement]) -> String {
    series(results).map(block).collect::<Vec<_>>().join("\n")
}

fn block(results: &[Measurement]) -> String {
    let experiment = results[0].experiment();
    let (code, channel) = (experiment.code(), experiment.channel());
    let decoder = match channel {
        Channel::Awgn => format!(" (Eb/N0 in dB), {} decoding", experiment.strategy()),
        _ => String::new(),
    };
    let rows: Vec<_> =
        [HEADINGS.map(String::from)].into_iter().chain(results.iter().map(row)).collect();
    format!(
        "{code} on {channel}{decoder}, seed {}\n[{}, {}] with radius {}; a frame is {}, at rate {:.3}\n{}",
        experiment.seed(),
        code.n(),
        code.k(),
        code.radius(),
        frame_size(experiment),
        experiment.rate(),
        aligned(&rows)
    )
}

fn row(result: &Measurement) -> [String; 9] {
    let (frames, bits) = (result.frame_error_rate(), result.bit_error_rate());
    let interval =
        |estimate: Estimate| format!("{} to {}", rate(estimate.low()), rate(estimate.high()));
    let or_dash = |cell: Option<String>| cell.unwrap_or_else(|| "-".into());
    [
        format!("{:?}", result.experiment().at()),
        result.frames().to_string(),
        result.counts().frame_errors.to_string(),
        result.counts().miscorrections.to_string(),
        rate(frames.value()),
        interval(frames),
        or_dash(result.experiment().exact_frame_error_rate().map(rate)),
        or_dash(bits.map(|bits| rate(bits.value()))),
        or_dash(bits.map(interval)),
    ]
}

fn rate(value: f64) -> String {
    if value == 0.0 || value == 1.0 { value.to_string() } else { format!("{value:.2e}") }
}
