//! The decoders at their limits: every word of a small code, long codes, and threads.

use crate::common::*;
use agcodes::{Backend, Code, Decoder, DecoderKind, Error};
use agcodes_core::internal::CodeTracing;
use agcodes_decode::internal::{RoundInternals, TraceInternals};
use rand::RngExt;
use rayon::prelude::*;

const LINK: &str = "hermitian:q=16,k=3584";

#[test]
fn every_word_of_the_small_code_gets_its_nearest_codeword_or_fails() {
    let code = code("hermitian:q=2,G=3Q");
    let digits = |number: usize, count: usize| {
        (0..count).map(|i| (number >> (2 * i) & 3) as u16).collect::<Vec<_>>()
    };
    let codewords: Vec<_> =
        (0..64).map(|message| code.encode(&digits(message, 3)).unwrap()).collect();
    let mut decoders =
        [DecoderKind::Fast, DecoderKind::Matrix].map(|method| Decoder::new(&code, method).unwrap());
    let mut batch: Vec<u16> = (0..1 << 16).flat_map(|number| digits(number, 8)).collect();
    let reports = code.correct_batch(&mut batch).unwrap();
    for number in 0..1 << 16 {
        let received = digits(number, 8);
        let nearest = codewords.iter().find(|word| distance(word, &received) <= 2);
        let expected =
            (nearest.unwrap_or(&received).clone(), nearest.map(|word| distance(word, &received)));
        for decoder in &mut decoders {
            let mut word = received.clone();
            let count = decoder.correct(&mut word, &[]).ok().map(<[_]>::len);
            assert_eq!((word, count), expected);
        }
        assert_eq!((batch[8 * number..][..8].to_vec(), reports[number]), expected);
    }
    assert_eq!(reports.iter().flatten().count(), 64 * 277);
}

/// Words at mixed weights, patterns and erasure counts, many of them at the radius.
fn decode_many(code: &Code, words: usize, seed: u64) {
    let (mut rng, damage) = (rng(seed), Damage::new(code));
    let (mut encoder, mut decoder, mut sent) =
        (code.encoder(), code.decoder(), vec![0u16; code.n()]);
    for index in 0..words {
        encoder.encode(&random_symbols(code, code.k(), &mut rng), &mut sent).unwrap();
        let pattern = if index % 2 == 0 {
            Pattern::Random
        } else {
            Pattern::ALL[index / 2 % Pattern::ALL.len()]
        };
        let erased = if index % 5 == 4 { rng.random_range(0..=code.max_erasures()) } else { 0 };
        let most = (code.max_erasures() - erased) / 2;
        let errors = [most, most, rng.random_range(0..=most), most + 1][rng.random_range(0..4)];
        let (positions, mut word) = (damage.positions(pattern, &mut rng), sent.clone());
        damage.add_related(&mut word, &positions[..errors + erased], &mut rng);
        let received = word.clone();
        match decoder.correct(&mut word, &positions[..erased]) {
            Ok(_) if errors <= most => assert!(word == sent, "{code}, seed {seed}, word {index}"),
            Ok(_) => {
                assert!(word != sent && code.syndromes(&word).unwrap().iter().all(|&s| s == 0))
            }
            Err(_) => {
                assert!(errors > most && word == received, "{code}, seed {seed}, word {index}")
            }
        }
    }
}

#[test]
fn the_link_code_decodes_on_every_back_end() {
    for backend in Backend::available() {
        let words = if backend == Backend::Scalar { 12 } else { 240 };
        decode_many(&on_backend(&code(LINK), backend), words, backend as u64);
    }
}

#[test]
fn long_codes_of_every_kind_decode() {
    let names = [
        "hermitian:q=16,G=-8P+3700Q",
        "hermitian:q=16,G=-5P+4050Q",
        "hermitian:q=16,improved=100",
        "hermitian:q=16,improved-dual=60",
        "hermitian:q=16,k=3840,shorten=2596,puncture=10",
        "hermitian:q=9,k=500",
        "suzuki:q=32,k=700",
        "suzuki:q=32,G=7P+300Q,dual",
        "norm-trace:q=4,r=3,k=500",
        "gen-hermitian:q=2,r=5,k=200",
        "line:q=65536,k=65336",
        "line:q=4093,k=3993",
        "plane:field=4096,eq=y^3+xy=x^4+a,G=200Q,dual",
    ];
    names.par_iter().for_each(|name| decode_many(&code(name), 24, 1));
}

#[test]
fn the_decoders_agree_on_the_link_code() {
    let (code, mut rng) = (code(LINK), rng(3));
    let (damage, mut matrix) =
        (Damage::new(&code), Decoder::new(&code, DecoderKind::Matrix).unwrap());
    for (pattern, errors) in [(Pattern::Random, 196), (Pattern::Lines, 196), (Pattern::Random, 197)]
    {
        let sent: Vec<u8> = code.encode(&random_symbols(&code, code.k(), &mut rng)).unwrap();
        let mut received = sent.clone();
        damage.add_random(&mut received, &damage.positions(pattern, &mut rng)[..errors], &mut rng);
        for decoder in [&mut matrix, &mut code.decoder()] {
            let mut word = received.clone();
            let count = decoder.correct(&mut word, &[]).map(<[_]>::len);
            match errors {
                196 => assert!(count == Ok(196) && word == sent, "{pattern:?}"),
                _ => assert!(matches!(count, Err(Error::Undecodable { .. })) && word == received),
            }
        }
    }
}

#[test]
fn a_long_word_decodes_on_any_pool() {
    let code = code("hermitian:q=32,k=30400");
    for threads in [1, 3] {
        pool(threads).install(|| decode_many(&code, 5, 4));
    }
}

/// With GFNI a code keeps GF(256) in another form, which must never show.
#[test]
fn every_back_end_shows_the_same_symbols() {
    let scalar = on_backend(&code("plane:field=256,eq=y^2+y=x^3,k=218"), Backend::Scalar);
    let mut word: Vec<u8> = scalar.encode(&random_symbols(&scalar, 218, &mut rng(6))).unwrap();
    (word[3], word[77]) = (!word[3], !word[77]);
    let show = |code: &Code| {
        let matrices =
            [code.generator_matrix(), code.parity_check_matrix(), code.syndrome_matrix(&word)];
        let trace = code.trace(&word, &[9]).unwrap();
        assert!(trace.error().is_some());
        let vectors = [code.syndromes(&word).unwrap(), code.isometry_vector().unwrap()];
        (matrices.map(Result::unwrap), vectors, trace)
    };
    for backend in Backend::available() {
        assert!(show(&on_backend(&scalar, backend)) == show(&scalar), "{backend}");
    }
}

#[test]
fn erasures_may_repeat_and_hold_anything() {
    let (code, mut rng) = (code("hermitian:q=3,k=10"), rng(7));
    for round in 0..256 {
        let sent: Vec<i32> = code.encode(&random_symbols(&code, 10, &mut rng)).unwrap();
        let erasures: Vec<usize> = (0..round % 40).map(|_| rng.random_range(0..27)).collect();
        let junk = [rng.random(), rng.random_range(-2..12)][round / 40 % 2];
        let mut word = sent.clone();
        erasures.iter().for_each(|&position| word[position] = junk);
        let (received, distinct) = (word.clone(), (0..27).filter(|p| erasures.contains(p)).count());
        match code.decoder().correct(&mut word, &erasures) {
            Ok(_) => assert!(distinct <= 14 && word == sent, "round {round}"),
            Err(Error::Undecodable { erasures, .. }) => {
                assert!(distinct > 14 && erasures == distinct && word == received, "round {round}")
            }
            Err(other) => panic!("round {round}: {other}"),
        }
    }
}

#[test]
#[ignore = "a long run"]
fn ten_million_words_of_the_link_code() {
    let code = code(LINK);
    (0..1000).into_par_iter().for_each(|seed| decode_many(&code, 10_000, seed));
}

#[test]
#[ignore = "a long run"]
fn the_longest_codes_decode() {
    for name in [
        "hermitian:q=64,k=253952",
        "suzuki:q=128,k=13000",
        "hermitian:q=27,k=18500",
        "norm-trace:q=2,r=7,k=3000",
    ] {
        decode_many(&code(name), 5, 1);
    }
}

/// The distances are those of Reed-Solomon codes, of Reed-Muller codes, and the Goppa bound.
#[test]
fn a_code_of_even_distance_fills_all_but_one_of_it() {
    for (name, distance) in [
        ("line:q=3,k=2", 2),
        ("line:q=16,k=13,shorten=3", 4),
        ("line:q=16,k=12,puncture=3", 2),
        ("reed-muller:q=2,m=4,r=1", 8),
        ("hermitian:q=4,k=33", 26),
        ("hermitian:q=16,k=3583", 394),
    ] {
        let code = code(name);
        assert_eq!(code.max_erasures(), distance - 1, "{name}");
        decode_many(&code, 10, 1);
        let message: Vec<u16> = random_symbols(&code, code.k(), &mut rng(2));
        let (mut word, erased) = (code.encode(&message).unwrap(), Vec::from_iter(0..distance));
        word[1..distance].fill(1);
        assert_eq!(code.decode_with_erasures(&word, &erased[1..]), Ok(message), "{name}");
        let refusal = code.decode_with_erasures(&word, &erased).unwrap_err().to_string();
        assert!(refusal.contains(&format!("at most {}", distance - 1)), "{refusal}");
    }
}

/// A discrepancy is where the rank of the corner grows, and not by the row or the column alone.
#[test]
fn a_traces_discrepancies_and_true_syndromes_are_those_of_the_errors_matrix() {
    let mut rng = rng(17);
    for name in ["hermitian:q=2,G=3Q", "hermitian:q=3,k=9", "klein:G=12Q", "suzuki:q=8,k=42,dual"] {
        let (code, mut rounds) = (code(name), 0);
        for pattern in Pattern::ALL {
            let (damage, mut error) = (Damage::new(&code), vec![0u16; code.n()]);
            let positions = damage.positions(pattern, &mut rng);
            damage.add_related(&mut error, &positions[..code.radius()], &mut rng);
            let matrix = code.syndrome_matrix(&error).unwrap();
            let rank =
                |i, j| code.field().rank(matrix.slice(agcodes::ndarray::s![..i, ..j])).unwrap();
            let rises = |&(i, j): &(usize, usize)| {
                rank(i, j) + rank(i - 1, j - 1) > rank(i - 1, j) + rank(i, j - 1)
            };
            let trace = code.trace_against(&error, &[], Some(&vec![0; code.n()])).unwrap();
            assert!(trace.rounds().iter().all(|round| round.truth() == round.result()), "{name}");
            for round in trace.rounds().iter().take(2) {
                let rows = (1..).zip(round.known_entries());
                let known = rows.flat_map(|(i, row)| (1..=row.len()).map(move |j| (i, j)));
                assert_eq!(round.discrepancies(), Vec::from_iter(known.filter(rises)), "{name}");
                rounds += 1;
            }
            let (zeros, row) = (&trace.extras().zeros, trace.extras().locator.len());
            assert!((0..code.n()).all(|p| error[p] == 0 || zeros.contains(&p)), "{name}");
            assert_eq!((rank(row - 1, code.n()), rank(row, code.n())), (row - 1, row - 1));
        }
        assert_eq!(rounds, 12);
    }
}
