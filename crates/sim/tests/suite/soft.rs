//! Soft-decision decoding.

use agcodes_core::{Code, Error, SoftDecoder, Strategy};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Random};

use crate::{code, experiment, refused};

const REED_SOLOMON: &str = "line:q=256,k=224,shorten=1";

pub fn noise(code: &Code, length: usize, random: &mut Random) -> Vec<u16> {
    (0..length).map(|_| random.random_range(0..code.field().order()) as u16).collect()
}

/// A codeword, the same with `errors` errors, and all positions with the wrong ones first.
fn damaged(code: &Code, errors: usize, random: &mut Random) -> (Vec<u16>, Vec<u16>, Vec<usize>) {
    let sent = code.encode(&noise(code, code.k(), random)).unwrap();
    let mut order: Vec<usize> = (0..code.n()).collect();
    (1..code.n()).for_each(|i| order.swap(i, random.random_range(0..=i)));
    let mut word = sent.clone();
    for &at in &order[..errors] {
        word[at] = code.field().add(word[at], random.random_range(1..code.field().order()) as u16);
    }
    (sent, word, order)
}

pub fn llrs(code: &Code, word: &[u16], mut magnitude: impl FnMut(usize) -> f32) -> Vec<f32> {
    let bits = code.field().degree();
    let is_set = |i: usize| word[i / bits] >> (bits - 1 - i % bits) & 1 == 1;
    (0..word.len() * bits).map(|i| if is_set(i) { -magnitude(i) } else { magnitude(i) }).collect()
}

#[test]
fn gmd_meets_forneys_guarantee() {
    let mut random = Random::seed_from_u64(1);
    for name in [
        "hermitian:q=2,G=3Q",
        "hermitian:q=3,k=10",
        "hermitian:q=4,k=32,shorten=5,puncture=3",
        "line:q=13,k=5",
        "reed-muller:q=2,m=5,r=1",
        "line:q=256,k=56",
    ] {
        let code = code(name);
        let (t, mut decoder) = (code.radius(), SoftDecoder::new(&code, Strategy::GMD));
        let mut past_radius = 0;
        while past_radius < 25 {
            let errors = random.random_range(t..=2 * t);
            let (sent, mut word, order) = damaged(&code, errors, &mut random);
            let (doubted, spread) =
                (random.random_range(errors..=2 * t), random.random::<f32>().powi(2));
            let mut alphas = vec![1.0; code.n()];
            order[..doubted].iter().for_each(|&at| alphas[at] = spread * random.random::<f32>());
            let term =
                |at: usize| if word[at] == sent[at] { 1.0 - alphas[at] } else { 1.0 + alphas[at] };
            if (0..code.n()).map(term).sum::<f32>() < (2 * t) as f32 + 0.999 {
                assert_eq!(decoder.correct(&mut word, &alphas).unwrap().corrected(), errors);
                assert_eq!(word, sent, "{name}");
                past_radius += usize::from(errors > t);
            }
        }
    }
}

#[test]
fn gmd_keeps_its_guarantee_past_the_default_trials() {
    // Forney's sum is 194 + 6 × 0.6 + 2 < 201, but the steepest rise, at 200 erasures, fails.
    let code = code("line:q=256,k=56");
    let (sent, mut word, order) = damaged(&code, 195, &mut Random::seed_from_u64(2));
    let mut alphas = vec![1.0; 256];
    order[..194].iter().for_each(|&at| alphas[at] = 0.0);
    order[195..201].iter().for_each(|&at| alphas[at] = 0.4);
    let capped = Strategy::GMD.with_trials(Strategy::DEFAULT_TRIALS).unwrap();
    let mut guess = word.clone();
    assert!(SoftDecoder::new(&code, capped).correct(&mut guess, &alphas).is_err() || guess != sent);
    SoftDecoder::new(&code, Strategy::GMD).correct(&mut word, &alphas).unwrap();
    assert_eq!(word, sent);
}

#[test]
fn chase_over_every_bit_is_maximum_likelihood() {
    let (code, mut random) = (code("line:q=4,k=2"), Random::seed_from_u64(3));
    let codewords: Vec<_> = (0..16u16).map(|m| code.encode(&[m / 4, m % 4]).unwrap()).collect();
    let mut decoder = SoftDecoder::new(&code, Strategy::CHASE.with_trials(256).unwrap());
    for sent in codewords.iter().cycle().take(400) {
        let received = llrs(&code, sent, |_| random.random_range(-0.5..2.0));
        let correlation = |word: &[u16]| llrs(&code, word, |i| received[i]).iter().sum::<f32>();
        let likeliest = codewords.iter().max_by(|a, b| correlation(a).total_cmp(&correlation(b)));
        let mut found = vec![0; 4];
        decoder.correct_llrs(&received, &mut found).unwrap();
        assert_eq!(Some(&found), likeliest);
    }
}

#[test]
fn chase_reaches_past_the_radius_from_symbols() {
    let (code, mut random) = (code("hermitian:q=3,k=10"), Random::seed_from_u64(4));
    let (t, mut decoder) = (code.radius(), SoftDecoder::new(&code, Strategy::CHASE));
    for (extra, has_runners_up) in [(2, false), (4, true)] {
        let (sent, mut word, order) = damaged(&code, t + extra, &mut random);
        let mut reliabilities = vec![9.0; code.n()];
        order[..4].iter().for_each(|&at| reliabilities[at] = 2.0);
        reliabilities[order[20]] = 1.0;
        if has_runners_up {
            decoder.correct_with_runners_up(&mut word, &sent, &reliabilities).unwrap();
        } else {
            decoder.correct(&mut word, &reliabilities).unwrap();
        }
        assert_eq!(word, sent);
    }
}

#[test]
fn useless_reliabilities_do_no_harm() {
    let mut random = Random::seed_from_u64(5);
    for name in [REED_SOLOMON, "hermitian:q=4,k=32"] {
        let code = code(name);
        for strategy in [Strategy::GMD, Strategy::CHASE].repeat(15) {
            let (sent, mut word, _) = damaged(&code, code.radius(), &mut random);
            let reliabilities: Vec<f32> = word.iter().map(|_| random.random()).collect();
            let llrs = llrs(&code, &word, |_| random.random());
            let mut decoder = SoftDecoder::new(&code, strategy);
            decoder.correct(&mut word, &reliabilities).unwrap();
            assert_eq!(word, sent);
            word.fill(1);
            decoder.correct_llrs(&llrs, &mut word).unwrap();
            assert_eq!(word, sent);
        }
    }
}

#[test]
fn noise_is_refused_and_left_as_it_was() {
    let (code, mut random) = (code(REED_SOLOMON), Random::seed_from_u64(6));
    let mut decoder = SoftDecoder::new(&code, Strategy::GMD);
    let mut accepted = 0;
    for _ in 0..60 {
        let before = noise(&code, 255, &mut random);
        let reliabilities: Vec<f32> = before.iter().map(|_| random.random()).collect();
        let (mut word, llrs) = (before.clone(), llrs(&code, &before, |_| random.random()));
        assert!(matches!(decoder.correct_llrs(&llrs, &mut word), Err(Error::Undecodable { .. })));
        if decoder.correct(&mut word, &reliabilities).is_ok() {
            accepted += 1;
        } else {
            assert_eq!(word, before);
        }
    }
    // Every one of these words has a codeword at 32 erasures.
    assert!(accepted <= 5, "{accepted}");
}

#[test]
fn flagged_symbols_are_filled_in_within_the_default_trials() {
    let mut random = Random::seed_from_u64(7);
    for name in [REED_SOLOMON, "hermitian:q=16,k=3584"] {
        let code = code(name);
        let (sent, mut word, order) = damaged(&code, 2 * code.radius(), &mut random);
        let mut reliabilities: Vec<f32> =
            word.iter().map(|_| random.random_range(1.0..9.0)).collect();
        order[..2 * code.radius()]
            .iter()
            .for_each(|&at| reliabilities[at] = random.random_range(0.0..0.1));
        let decision =
            SoftDecoder::new(&code, Strategy::GMD).correct(&mut word, &reliabilities).unwrap();
        assert!(word == sent && decision.trials() <= Strategy::DEFAULT_TRIALS);
    }
}

#[test]
fn soft_decisions_gain_on_gaussian_noise() {
    let hard = experiment("hermitian:q=4,k=32", "awgn", 5.0);
    let rate = |strategy| {
        hard.clone().with_strategy(strategy).unwrap().run(0..1500).unwrap().frame_error_rate()
    };
    let exact = hard.exact_frame_error_rate().unwrap();
    assert!(rate(Strategy::GMD).high() < exact);
    assert!(rate(Strategy::CHASE).high() < exact / 2.0);
}

#[test]
fn extreme_values_and_codes_are_handled() {
    let mut random = Random::seed_from_u64(8);
    for name in
        ["hermitian:q=4,k=32", "line:q=4,k=4", "line:q=4,k=2,shorten=2", "line:q=2,k=2,shorten=1"]
    {
        let code = code(name);
        for strategy in [Strategy::HARD, Strategy::GMD, Strategy::CHASE] {
            let mut decoder = SoftDecoder::new(&code, strategy);
            for value in [f32::INFINITY, f32::MAX, 1e-44, 0.0, -0.0] {
                let (sent, mut word, _) = damaged(&code, code.radius(), &mut random);
                let llrs = llrs(&code, &word, |_| value);
                decoder.correct(&mut word, &vec![value; code.n()]).unwrap();
                assert_eq!(word, sent);
                word.fill(1);
                decoder.correct_llrs(&llrs, &mut word).unwrap();
                assert_eq!(word, if value == 0.0 { vec![0; code.n()] } else { sent });
            }
        }
    }
}

#[test]
fn bad_input_is_refused() {
    let mut decoder = SoftDecoder::new(&code("hermitian:q=2,G=3Q"), Strategy::CHASE);
    let mut word = [1u8; 8];
    refused(decoder.correct(&mut word, &[1.0; 7]), "7 symbols");
    refused(decoder.correct(&mut word, &[f32::NAN; 8]), "NaN");
    refused(decoder.correct(&mut word, &[-1.0; 8]), "0 or more");
    refused(decoder.correct(&mut [4u8; 8], &[1.0; 8]), "GF(4)");
    refused(decoder.correct_with_runners_up(&mut word, &[9; 8], &[1.0; 8]), "GF(4)");
    refused(decoder.correct_with_runners_up(&mut word, &[0; 3], &[1.0; 8]), "runners-up");
    refused(decoder.correct_llrs(&[1.0; 8], &mut word), "expected 16");
    refused(decoder.correct_llrs(&[f32::NAN; 16], &mut word), "NaN");
    refused(decoder.correct_llrs(&[1.0; 16], &mut word[1..]), "7 symbols");
    assert_eq!(word, [1; 8]);
    let mut odd = SoftDecoder::new(&code("line:q=3,k=1"), Strategy::GMD);
    refused(odd.correct_llrs(&[1.0; 3], &mut [0u8; 3]), "GF(2^m)");
    for name in ["chase:trials=0", "gmd:trials=65537", "chase:trials=99999999999999999999"] {
        refused(name.parse::<Strategy>(), "1 to 65536");
    }
}
