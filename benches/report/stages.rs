//! The link code's time in each stage, beside the time that its multiplications would
//! take at the raw rate of the multiply-accumulate kernel.

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

use agcodes::Curve;
use agcodes_codes::{
    Selection,
    curve::{CurveCode, Design},
};
use agcodes_decode::{
    Task,
    fast::{FastDecoder, Plan, Stage},
};
use agcodes_gf::kernels::{Buffer, Kernels};
use agcodes_trials::{Pattern, Timing, Workload};

use crate::{LINK, SLICE, code, heading, median};

pub fn report() {
    let link = code(LINK);
    let kernels = Kernels::<u8>::new(link.field(), link.backend()).unwrap();
    let (rows, mut target, coefficients) = (Buffer::new(64 * 256), Buffer::new(256), [0x53; 64]);
    let raw = Timing::of(100.0 * rows.len() as f64, 10 * SLICE, |_| {
        let start = Instant::now();
        (0..100).for_each(|_| kernels.combine(black_box(&mut target), &coefficients, &rows, 256));
        start.elapsed()
    });
    let products_per_us = 100.0 * rows.len() as f64 / raw.quantile_us(0.5);

    let design = Design::OnePoint(Selection::Dimension(link.k()));
    let engine = CurveCode::new(
        &Curve::hermitian(16).unwrap(),
        &(0..link.n()).collect(),
        design,
        false,
        &kernels,
    )
    .unwrap();
    let plan = Plan::new(&engine).unwrap();
    let (mut decoder, mut errors) = (FastDecoder::new(&plan), Vec::new());
    let work = Workload::<u8>::new(&link, 64, Pattern::Random, 196, 0);
    let mut samples = [const { Vec::new() }; 4];
    for word in work.received.chunks(link.n()).cycle().take(4096) {
        let (mut spent, mut last) = ([Duration::ZERO; 4], Instant::now());
        let mut lap = |stage: Stage| {
            spent[stage as usize] += std::mem::replace(&mut last, Instant::now()).elapsed()
        };
        assert!(decoder.decode_in_stages(
            &plan,
            Task { word, erasures: &[], max_errors: 196 },
            &mut errors,
            &mut lap
        ));
        samples
            .iter_mut()
            .zip(spent)
            .for_each(|(samples, spent)| samples.push(1e6 * spent.as_secs_f64()));
    }

    // A transform with m coefficients takes n·a + 256·m products; the locator has t + 1
    // of them, and w has t + 2g. Locator i starts at degree 17i and is updated at each
    // later step that is no gap, in its coefficients and in its discrepancies to come.
    let (n, a, t, g, checks) = (4096.0, 16.0, 196.0, 120.0, 512.0);
    let transform = |terms: f64| n * a + 256.0 * terms;
    let steps =
        (0..16).flat_map(|i| (17 * i + 120..632).map(move |r| (f64::from(17 * i), f64::from(r))));
    let locators: f64 = steps.map(|(start, r)| start.max(r / 2.0) + checks + g - r).sum();
    let values = transform(t) + n * a + t * (t + 3.0 * g) + transform(t + 2.0 * g);
    let products = [transform(checks), locators, transform(t), values + transform(checks)];
    println!("\nRaw multiply-accumulate: {:.0} GB/s", products_per_us / 1e3);
    heading(&["Stage, 196 errors", "Median µs", "Thousand products", "µs at the raw rate"]);
    for ((name, samples), products) in
        ["Syndromes", "Locators", "Zeros", "Values and recheck"].iter().zip(samples).zip(products)
    {
        println!(
            "| {name} | {:.1} | {:.0} | {:.1} |",
            median(samples),
            products / 1e3,
            products / products_per_us
        );
    }
}
