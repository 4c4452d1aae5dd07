//! The strategies for hard decisions, and interleaving.

use agcodes_core::{SoftDecoder, Strategy};
use agcodes_sim::Experiment;

use crate::{
    code, experiment,
    rates::{assert_measures, tail},
    refused,
};

const SMALL: &str = "hermitian:q=4,k=32";

fn with(experiment: &Experiment, strategy: &str) -> Experiment {
    experiment.clone().with_strategy(strategy.parse().unwrap()).unwrap()
}

fn lost(experiment: &Experiment) -> u64 {
    experiment.run(0..1000).unwrap().counts().frame_errors
}

/// Nearly all sets of 31 erasures can be filled, and 93.5% of those of 32.
#[test]
fn filling_loses_little_more_than_the_tail_past_the_redundancy() {
    let past = |erasures: usize| tail(64, erasures, 0.45);
    let fill = with(&experiment(SMALL, "erasure", 0.45), "fill");
    assert_measures(&fill, 3000, past(32) + 0.065 * (past(31) - past(32)));
    assert!(fill.exact_frame_error_rate().is_none());
}

#[test]
fn a_list_loses_the_tail_past_its_errors() {
    let list = with(&experiment("hermitian:q=4,k=10", "qsc", 0.4), "list:errors=26");
    assert_measures(&list, 600, tail(64, 26, 0.4));
}

#[test]
fn bursts_gain_on_solid_bursts_even_with_a_short_last_word() {
    let hard =
        experiment(SMALL, "gilbert-elliott:burst=8,bad=1", 0.06).with_payload_bits(132).unwrap();
    let [hard, bursts] = [lost(&hard), lost(&with(&hard, "bursts"))];
    assert!(hard > 100 && 4 * bursts < 3 * hard, "{hard}, {bursts}");
}

#[test]
fn deep_interleaving_makes_the_errors_independent() {
    let bursty = |depth: usize| {
        experiment(SMALL, &format!("gilbert-elliott:burst=3,interleave={depth}"), 0.16)
    };
    assert_measures(&bursty(24), 2000, tail(64, 13, 0.16));
    // Thirty words are a whole group and a part of the next.
    let frames = bursty(24).with_at(0.11).unwrap().with_payload_bits(30 * 128).unwrap();
    let together = frames.run(0..300).unwrap().frame_error_rate();
    assert!(together.low() < 1.0 - (1.0 - tail(64, 13, 0.11)).powi(30) && together.value() > 0.1);
    let [plain, deep] = [1, 24].map(|depth| lost(&bursty(depth).with_at(0.1).unwrap()));
    assert!(plain > 3 * deep, "{plain}, {deep}");
}

#[test]
fn strategies_print_as_they_parse_and_refuse_what_they_cannot_use() {
    for name in ["fill", "bursts", "list:errors=28", "osd:order=0", "osd:order=4"] {
        assert_eq!(name.parse::<Strategy>().unwrap().to_string(), name);
    }
    assert_eq!("OSD".parse(), Strategy::osd(2));
    refused("osd:order=5".parse::<Strategy>(), "0 to 4");
    refused("osd:trials=5".parse::<Strategy>(), "gmd or chase");
    refused("list".parse::<Strategy>(), "list:errors=T");
    for (name, channel, strategy, part) in [
        (SMALL, "qsc", "fill", "erasure channel"),
        (SMALL, "erasure", "bursts", "hard or fill"),
        (SMALL, "bsc", "osd", "soft decisions"),
        (SMALL, "qsc", "list:errors=16", "at most 14"),
        ("hermitian:q=2,G=3Q", "qsc", "bursts", "radius"),
        ("link", "awgn", "osd", "8192"),
    ] {
        refused(experiment(name, channel, 0.1).with_strategy(strategy.parse().unwrap()), part);
    }
    refused(SoftDecoder::try_new(&code(SMALL), Strategy::FILL), "no soft decisions");
    let mut unsuited = SoftDecoder::new(&code("line:q=7,k=3"), Strategy::osd(1).unwrap());
    refused(unsuited.correct(&mut [0u8; 7], &[1.0; 7]), "GF(2^m)");
}
