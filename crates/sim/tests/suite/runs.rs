//! Repeating, stopping, splitting and refusing runs.

use std::ops::ControlFlow;

use agcodes_core::{Backend, Strategy};
use agcodes_sim::{Channel, Counts, Experiment, Measurement};

use crate::{code, experiment, refused};

const SMALL: &str = "hermitian:q=4,k=32";

fn go_on(_: &Measurement) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// These are not derived: they record what a seed means, which must not change.
#[test]
fn a_seed_gives_the_same_counts_on_every_back_end() {
    for backend in Backend::available() {
        let code = code(SMALL).with_backend(backend).unwrap();
        for (channel, at, strategy, expected) in [
            ("qsc", 0.2, Strategy::HARD, (44, 739)),
            ("bsc", 0.05, Strategy::HARD, (29, 228)),
            ("erasure", 0.4, Strategy::HARD, (39, 1152)),
            ("gilbert-elliott", 0.15, Strategy::HARD, (26, 524)),
            ("awgn", 3.5, Strategy::GMD, (54, 540)),
            ("awgn", 3.5, Strategy::CHASE, (39, 398)),
        ] {
            let experiment = Experiment::new(&code, channel.parse().unwrap(), at).unwrap();
            let counts = experiment
                .with_seed(1)
                .with_strategy(strategy)
                .unwrap()
                .run(0..100)
                .unwrap()
                .counts();
            assert_eq!(
                (counts.frame_errors, counts.bit_errors),
                expected,
                "{channel} on {backend}"
            );
        }
    }
}

#[test]
fn threads_do_not_change_where_a_run_stops() {
    let experiment = experiment(SMALL, "gilbert-elliott", 0.08);
    let run = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| experiment.run_until(5..u64::MAX, Some(50), go_on)).unwrap()
    };
    let alone = run(1);
    assert_eq!(alone.counts().frame_errors, 50);
    assert!([2, 7].iter().all(|&threads| run(threads) == alone));
    let end = alone.ranges()[0].end;
    assert_eq!(experiment.run(5..end).unwrap(), alone);
    assert_eq!(experiment.run(5..end - 1).unwrap().counts().frame_errors, 49);
}

#[test]
fn a_stopped_run_keeps_its_frames() {
    let experiment = experiment(SMALL, "qsc", 0.2);
    let stop = |so_far: &Measurement| {
        if so_far.frames() < 100 { go_on(so_far) } else { ControlFlow::Break(()) }
    };
    let stopped = experiment.run_until(0..u64::MAX, None, stop).unwrap();
    assert_eq!(stopped, experiment.run(0..stopped.frames()).unwrap());
    assert_eq!(experiment.run(u64::MAX - 3..u64::MAX).unwrap().frames(), 3);
}

#[test]
fn parts_merge_exactly_in_any_order() {
    let experiment = experiment(SMALL, "bsc", 0.05).with_payload_bits(300).unwrap();
    let mut merged = Measurement::from_counts(&experiment, [], Counts::default()).unwrap();
    assert_eq!((merged.frame_error_rate().value(), merged.frame_error_rate().high()), (0.0, 1.0));
    for range in [200..300, 0..1, 1..200] {
        let part = experiment.run(range).unwrap();
        let rebuilt = Measurement::from_counts(&experiment, part.ranges().to_vec(), part.counts());
        merged.merge(&rebuilt.unwrap()).unwrap();
    }
    assert_eq!(merged, experiment.run(0..300).unwrap());
}

#[test]
fn merging_refuses_other_runs_and_overlaps() {
    let base = experiment(SMALL, "awgn", 4.0);
    let mut first = base.run(0..10).unwrap();
    let before = first.clone();
    refused(first.merge(&base.run(9..20).unwrap()), "no overlap with 0..10");
    for (other, part) in [
        (base.clone().with_seed(2), "seed `2`"),
        (base.clone().with_at(5.0).unwrap(), "at `5.0`"),
        (base.clone().with_strategy(Strategy::GMD).unwrap(), "strategy `gmd`"),
        (base.clone().with_payload_bits(8).unwrap(), "payload"),
        (experiment(SMALL, "qsc", 0.1), "channel `qsc`"),
        (experiment("hermitian:q=4,k=33", "awgn", 4.0), "code"),
    ] {
        refused(first.merge(&other.run(10..11).unwrap()), part);
    }
    assert_eq!(first, before);
    let mut counts = Counts::default();
    counts.frame_errors = 11;
    refused(Measurement::from_counts(&base, Some(0..10), counts), "at most 10");
}

#[test]
fn bad_settings_are_refused() {
    let new =
        |name: &str, channel: &str, at: f64| Experiment::new(&code(name), channel.parse()?, at);
    for at in [-0.1, 1.1, f64::NAN, f64::INFINITY] {
        refused(new(SMALL, "qsc", at), "0 to 1");
    }
    refused(new(SMALL, "awgn", f64::NAN), "-100 to 100");
    refused(new(SMALL, "gilbert-elliott", 0.49), "0 to 0.45");
    refused(new("line:q=11,k=5", "bsc", 0.1), "GF(11)");
    refused(new("line:q=4,k=2,shorten=2", "qsc", 0.1), "message symbol");
    for (name, part) in [
        ("rician", "`rician`"),
        ("qsc:x=1", "`qsc:x=1`"),
        ("gilbert-elliott:burst=0", "burst"),
        ("gilbert-elliott:bad=nan", "NaN"),
    ] {
        refused(name.parse::<Channel>(), part);
    }
    let base = experiment(SMALL, "qsc", 0.1);
    refused(base.run(5..5), "at least one frame");
    refused(base.run_until(0..5, Some(0), go_on), "at least 1");
    refused(base.clone().with_strategy(Strategy::CHASE), "awgn");
    refused(base.clone().with_payload_bits(0), "2 MiB");
    refused(base.with_payload_bits(u64::MAX), "2 MiB");
}
