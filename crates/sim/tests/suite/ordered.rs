//! Ordered-statistics decoding, against plain twins.

use agcodes_core::{Backend, Certainty, Code, SoftDecoder, Strategy};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Random};

use crate::{
    code, experiment,
    soft::{llrs, noise},
};

type Bits = Vec<bool>;

fn bits_of(code: &Code, word: &[u16]) -> Bits {
    llrs(code, word, |_| 1.0).iter().map(|&llr| llr < 0.0).collect()
}

fn sum(a: &Bits, b: &Bits) -> Bits {
    a.iter().zip(b).map(|(a, b)| a ^ b).collect()
}

fn cost(bits: &Bits, llrs: &[f32]) -> f64 {
    bits.iter()
        .zip(llrs)
        .filter(|&(&bit, &llr)| bit != (llr < 0.0))
        .map(|(_, llr)| f64::from(llr.abs()))
        .sum()
}

/// The textbook's form: a generator matrix on the most reliable bits, and every pattern in full.
fn cheapest_of_order(code: &Code, llrs: &[f32], order: usize) -> f64 {
    let m = code.field().degree();
    let unit = |bit: usize| {
        (0..code.k()).map(|at| u16::from(at == bit / m) << (bit % m)).collect::<Vec<_>>()
    };
    let mut rows: Vec<Bits> =
        (0..code.k() * m).map(|bit| bits_of(code, &code.encode(&unit(bit)).unwrap())).collect();
    let mut by_reliability: Vec<usize> = (0..llrs.len()).collect();
    by_reliability.sort_by(|&a, &b| llrs[b].abs().total_cmp(&llrs[a].abs()));
    let mut pivots = Vec::new();
    for column in by_reliability {
        let rank = pivots.len();
        let Some(found) = (rank..rows.len()).find(|&row| rows[row][column]) else { continue };
        rows.swap(rank, found);
        for other in (0..rows.len()).filter(|&other| other != rank) {
            if rows[other][column] {
                rows[other] = sum(&rows[other], &rows[rank]);
            }
        }
        pivots.push(column);
    }
    fn search(word: &Bits, rows: &[Bits], flips: usize, llrs: &[f32]) -> f64 {
        let further = (0..rows.len()).filter(|_| flips > 0);
        further
            .map(|row| search(&sum(word, &rows[row]), &rows[..row], flips - 1, llrs))
            .fold(cost(word, llrs), f64::min)
    }
    let set = rows.iter().zip(&pivots).filter(|&(_, &pivot)| llrs[pivot] < 0.0);
    search(&set.fold(vec![false; llrs.len()], |word, (row, _)| sum(&word, row)), &rows, order, llrs)
}

fn received(code: &Code, deviation: f32, random: &mut Random) -> (Vec<u16>, Vec<f32>) {
    let sent = code.encode(&noise(code, code.k(), random)).unwrap();
    let mut gaussian = || (0..12).map(|_| random.random::<f32>()).sum::<f32>() - 6.0;
    let llrs = llrs(code, &sent, |_| 1.0 + deviation * gaussian());
    (sent, llrs)
}

#[test]
fn each_order_finds_what_the_full_search_does() {
    let mut random = Random::seed_from_u64(1);
    for (name, orders, deviation) in [
        ("line:q=8,k=3", 0..=4, 1.0),
        ("reed-muller:q=2,m=4,r=2", 0..=4, 0.8),
        ("hermitian:q=4,k=8,shorten=2,puncture=3", 0..=2, 1.4),
        ("hermitian:q=4,k=32", 0..=1, 0.75),
        ("line:q=512,k=3,points=1-9", 1..=2, 1.1),
        ("line:q=4,k=4", 0..=1, 1.0),
    ] {
        let code = code(name).with_backend(Backend::available().last().unwrap()).unwrap();
        for order in orders {
            let mut decoder = SoftDecoder::new(&code, Strategy::osd(order).unwrap());
            let (mut hard, mut found) = (SoftDecoder::new(&code, Strategy::HARD), 0);
            for _ in 0..20 {
                let (sent, llrs) = received(&code, deviation, &mut random);
                let mut word = vec![0; code.n()];
                let mut expected = cheapest_of_order(&code, &llrs, order);
                if hard.correct_llrs(&llrs, &mut word).is_ok() {
                    expected = expected.min(cost(&bits_of(&code, &word), &llrs));
                }
                if decoder.correct_llrs(&llrs, &mut word).is_ok() {
                    assert!(code.syndromes(&word).unwrap().iter().all(|&syndrome| syndrome == 0));
                    assert!(
                        (cost(&bits_of(&code, &word), &llrs) - expected).abs() < 1e-9,
                        "{name}, {order}"
                    );
                    found += 1;
                } else {
                    assert!(cost(&bits_of(&code, &sent), &llrs) != expected, "{name}, {order}");
                }
            }
            assert!(found >= 3, "{name}, {order}: {found}");
        }
    }
}

#[test]
fn a_proven_answer_is_the_most_likely_codeword() {
    let (code, mut random) = (code("line:q=8,k=3"), Random::seed_from_u64(2));
    for strategy in ["hard", "chase", "osd:order=0", "osd:order=1", "osd:order=4"] {
        let (mut decoder, mut proven) = (SoftDecoder::new(&code, strategy.parse().unwrap()), 0);
        for _ in 0..150 {
            let (mut word, llrs) = received(&code, 0.8, &mut random);
            if decoder
                .correct_llrs(&llrs, &mut word)
                .is_ok_and(|found| found.certainty() == Certainty::Proven)
            {
                let least = cheapest_of_order(&code, &llrs, 9);
                assert!(cost(&bits_of(&code, &word), &llrs) < least + 1e-9, "{strategy}");
                proven += 1;
            }
        }
        assert!(proven > if strategy == "osd:order=4" { 140 } else { 3 }, "{strategy}: {proven}");
    }
}

#[test]
fn a_tie_is_never_proven() {
    let (code, mut random) = (code("hermitian:q=2,G=3Q"), Random::seed_from_u64(5));
    let message = |index: u16| [index % 4, index / 4 % 4, index / 16];
    let all: Vec<Bits> =
        (0..64).map(|i| bits_of(&code, &code.encode(&message(i)).unwrap())).collect();
    for strategy in ["hard", "gmd", "osd:order=1", "osd:order=4"] {
        let (mut decoder, mut ties) = (SoftDecoder::new(&code, strategy.parse().unwrap()), 0);
        for round in 0..400 {
            let level = |_| if round == 0 { 0.0 } else { random.random_range(-2..=2) as f32 };
            let (llrs, mut word): (Vec<f32>, _) = ((0..16).map(level).collect(), [0; 8]);
            let Ok(decision) = decoder.correct_llrs(&llrs, &mut word) else { continue };
            let own = cost(&bits_of(&code, &word), &llrs);
            let is_alone = all.iter().filter(|bits| cost(bits, &llrs) <= own).count() == 1;
            assert!(is_alone || decision.certainty() == Certainty::Likely, "{strategy}: {llrs:?}");
            ties += usize::from(!is_alone);
        }
        assert!(ties > 10, "{strategy}: {ties}");
    }
}

#[test]
fn scale_infinities_and_symbol_reliabilities_are_taken() {
    let (code, mut random) = (code("hermitian:q=4,k=32"), Random::seed_from_u64(3));
    let mut decoder = SoftDecoder::new(&code, Strategy::osd(2).unwrap());
    let (sent, llrs) = received(&code, 0.6, &mut random);
    let certain = |llr: f32| if llr.abs() > 1.5 { llr * f32::INFINITY } else { llr };
    for change in [|llr| llr * 1e-30, |llr| llr * 1e30, certain] {
        let mut word = vec![0; 64];
        decoder
            .correct_llrs(&llrs.iter().copied().map(change).collect::<Vec<_>>(), &mut word)
            .unwrap();
        assert_eq!(word, sent);
    }
    // 28 weak symbols are more than GMD can erase.
    let (mut word, mut reliabilities) = (sent.clone(), [1.0; 64]);
    for position in (0..28).map(|index| index * 7 % 64) {
        (word[position], reliabilities[position]) = (word[position] ^ 9, 0.01);
    }
    assert_eq!(decoder.correct(&mut word, &reliabilities).unwrap().corrected(), 28);
    assert_eq!(word, sent);
}

#[test]
fn noise_is_mostly_refused_and_a_long_code_takes_the_highest_order() {
    let mut random = Random::seed_from_u64(4);
    for (name, order, words) in [("hermitian:q=4,k=32", 2, 50), ("hermitian:q=8,k=448", 4, 1)] {
        let code = code(name);
        let mut decoder = SoftDecoder::new(&code, Strategy::osd(order).unwrap());
        let is_accepted = |_: &usize| {
            let (mut word, llrs) = received(&code, 1000.0, &mut random);
            decoder.correct_llrs(&llrs, &mut word).is_ok()
        };
        assert!((0..words).filter(is_accepted).count() <= words / 5, "{name}");
    }
}

#[test]
#[ignore = "300,000 frames"]
fn order_three_loses_one_frame_in_a_thousand_at_three_and_a_half_decibels() {
    let experiment = experiment("hermitian:q=4,k=32", "awgn", 3.5);
    let measured = experiment.with_strategy(Strategy::osd(3).unwrap()).unwrap().run(0..300_000);
    assert!(measured.unwrap().frame_error_rate().high() < 1e-3);
}
