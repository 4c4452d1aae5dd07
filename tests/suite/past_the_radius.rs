//! Filling and bursts, against the parity-check matrix.

use agcodes::{Backend, Certainty, Code, Error, Refusal, ndarray::Axis};
use rand::{RngExt, seq::index::sample};

use crate::common::{Rng, code, distance, on_backend, random_symbols, rng, rounds};

fn codeword(code: &Code, rng: &mut Rng) -> Vec<u16> {
    code.encode(&random_symbols(code, code.k(), rng)).unwrap()
}

fn spoil(code: &Code, word: &mut [u16], positions: impl IntoIterator<Item = usize>, rng: &mut Rng) {
    let field = code.field();
    for position in positions {
        word[position] = field.add(word[position], rng.random_range(1..field.order()) as u16);
    }
}

fn refusal<T>(outcome: Result<T, Error>) -> Option<Refusal> {
    outcome.err().map(|error| match error {
        Error::Undecodable { refusal, .. } => refusal,
        other => panic!("{other}"),
    })
}

#[test]
fn filling_agrees_with_the_rank_of_the_columns() {
    let mut rng = rng(1);
    for name in [
        "hermitian:q=2,G=3Q",
        "hermitian:q=4,k=32",
        "hermitian:q=3,G=-2P+15Q",
        "hermitian:q=4,k=40,shorten=7,puncture=3",
        "hermitian:q=3,k=20,puncture=5",
        "suzuki:q=8,improved=9",
        "klein:improved=7",
        "klein:G=8P+0Q+0R,dual",
        "plane:field=13,eq=y^2=x^5+x+2,G=[x^2+2]+2poles(x)",
        "plane:field=11,eq=y^2=x^3+x+1,G=2[x^2+1]",
        "hermitian:q=4,k=50,subfield=2",
        "reed-muller:q=3,m=3,r=2",
        "hermitian:q=32,k=40,points=0-119",
    ] {
        let code = on_backend(&code(name), Backend::available().last().unwrap());
        let (n, redundancy, field) = (code.n(), code.n() - code.k(), code.field());
        let (checks, mut decoder) = (code.parity_check_matrix().unwrap(), code.decoder());
        let mut seen = Vec::new();
        for round in 0..120 * rounds() {
            let count = rng.random_range(code.max_erasures().saturating_sub(1)..=redundancy);
            let start = rng.random_range(0..=n - count);
            let mut erasures = sample(&mut rng, n, count + 1).into_vec();
            let other = erasures.pop().unwrap();
            if round % 4 == 0 {
                erasures = (start..start + count).collect();
            }
            let sent = codeword(&code, &mut rng);
            let mut received = sent.clone();
            spoil(&code, &mut received, erasures.iter().copied(), &mut rng);
            let rank = |positions: &[usize]| field.rank(checks.select(Axis(1), positions).view());
            let mut expected = (rank(&erasures) != Ok(count)).then_some(Refusal::Undetermined);
            if round % 4 == 1 {
                spoil(&code, &mut received, [other], &mut rng);
                if rank(&[&erasures[..], &[other]].concat()) != rank(&erasures) {
                    expected = Some(Refusal::Contradicted);
                }
            }
            let mut word = received.clone();
            assert_eq!(
                refusal(decoder.fill(&mut word, &erasures)),
                expected,
                "{name}, {erasures:?}"
            );
            match expected {
                Some(_) => assert_eq!(word, received),
                None if round % 4 != 1 => assert_eq!(word, sent, "{name}"),
                None => assert!(code.syndromes(&word).unwrap().iter().all(|&s| s == 0), "{name}"),
            }
            seen.push((expected, count > code.max_erasures()));
        }
        for case in [None, Some(Refusal::Contradicted), Some(Refusal::Undetermined)] {
            assert!(seen.contains(&(case, true)) || case.is_some() && n < 30, "{name}, {case:?}");
        }
        let too_many: Vec<usize> = (0..=redundancy).collect();
        assert_eq!(
            refusal(decoder.fill(&mut vec![0u16; n], &too_many)),
            Some(Refusal::Undetermined)
        );
    }
}

/// 25 whole fibres hold a codeword, and so does any run of 414.
#[test]
fn the_link_code_fills_nearly_its_redundancy() {
    let (code, mut rng) = (code("link"), rng(2));
    let (sent, mut decoder) = (codeword(&code, &mut rng), code.decoder());
    let mut fills = |erasures: Vec<usize>| {
        let mut word = sent.clone();
        erasures.iter().for_each(|&position| word[position] = 999);
        decoder.fill(&mut word, &erasures).is_ok() && word == sent
    };
    assert!((0..20).all(|_| fills(sample(&mut rng, 4096, 510).into_vec())));
    assert!((0..100).filter(|_| fills(sample(&mut rng, 4096, 512).into_vec())).count() >= 98);
    assert!(fills((1..400).collect()) && fills((1..414).collect()));
    assert!(!fills((16..416).collect()) && !fills((2..416).collect()));
}

#[test]
#[ignore = "15,000 fills and every offset of a burst"]
fn the_link_code_keeps_its_rates_over_many_words() {
    let (code, mut rng) = (code("link"), rng(8));
    let (sent, mut decoder) = (codeword(&code, &mut rng), code.decoder());
    for (count, least) in [(510, 5000), (511, 4995), (512, 4950)] {
        let fills = |_: &usize| {
            let (mut word, erasures) = (sent.clone(), sample(&mut rng, 4096, count).into_vec());
            spoil(&code, &mut word, erasures.iter().copied(), &mut rng);
            decoder.fill(&mut word, &erasures).is_ok() && word == sent
        };
        assert!((0..5000).filter(fills).count() >= least, "{count}");
    }
    for start in 0..=4096 - 377 {
        let mut word = sent.clone();
        spoil(&code, &mut word, start..start + 377, &mut rng);
        assert!(decoder.correct_bursts(&mut word, &[]).is_ok() && word == sent, "{start}");
    }
}

#[test]
fn a_burst_within_the_reach_is_mended_at_every_offset() {
    let mut rng = rng(3);
    // Where all fibres are full, the reach is the most erasures, less all but one symbol of a
    // fibre. Those with no figure must merely pass their radius.
    for (name, reach, step) in [
        ("link", Some(392 - 15), 37),
        ("hermitian:q=5,G=-2P+70Q", Some(55 - 4), 1),
        ("suzuki:q=32,k=700", Some(200 - 31), 29),
        // 25 symbols leave 7 checks, or 2²⁸ against the 64 starts.
        ("hermitian:q=4,k=32", Some(25 - 3), 1),
        // 28 bytes leave 4 checks, or 2³² against the 256 starts.
        ("short", Some(28), 3),
        ("frame", Some(264 - 15), 23),
        ("hermitian:q=4,k=24,shorten=6,puncture=2", None, 1),
        ("line:q=64,G=[x^2+x+32]+8[x^3+2]", None, 1),
        ("line:q=64,G=7[x^3+2]", None, 1),
        ("plane:field=11,eq=y^2=x^5+4,G=4Q", None, 1),
    ] {
        let code = code(name);
        let (length, mut decoder) = (code.max_burst(), code.decoder());
        assert!(reach.is_none_or(|reach| length == reach), "{name}: {length}");
        let last = code.n() - length;
        for start in (0..last).step_by(step).chain([last]) {
            let sent = codeword(&code, &mut rng);
            let mut word = sent.clone();
            spoil(&code, &mut word, start..start + length, &mut rng);
            let outcome = decoder.correct_bursts(&mut word, &[]);
            let (corrections, certainty) =
                outcome.unwrap_or_else(|e| panic!("{name}, {start}: {e}"));
            assert!(corrections.iter().map(|c| c.position()).eq(start..start + length), "{name}");
            assert_eq!((certainty, word), (Certainty::Likely, sent), "{name}");
        }
    }
}

#[test]
fn scattered_fibres_and_erasures_are_mended_and_noise_is_not() {
    let (code, mut rng) = (code("link"), rng(4));
    let mut decoder = code.decoder();
    let mut outcome = |wrong: Vec<usize>, erasures: &[usize], rng: &mut Rng| {
        let sent = codeword(&code, rng);
        let mut received = sent.clone();
        spoil(&code, &mut received, wrong.into_iter().chain(erasures.iter().copied()), rng);
        let mut word = received.clone();
        let certainty = decoder.correct_bursts(&mut word, erasures).ok().map(|found| found.1);
        assert!(word == if certainty.is_some() { sent } else { received });
        certainty
    };
    let fibres = |count: usize, rng: &mut Rng| {
        sample(rng, 256, count).into_iter().flat_map(|f| 16 * f..16 * (f + 1)).collect::<Vec<_>>()
    };
    for _ in 0..5 {
        assert_eq!(outcome(fibres(12, &mut rng), &[], &mut rng), Some(Certainty::Proven));
        // No window holds these, so the recurrence found them.
        assert_eq!(outcome(fibres(24, &mut rng), &[], &mut rng), Some(Certainty::Likely));
        assert_eq!(outcome(fibres(25, &mut rng), &[], &mut rng), None);
        let with_strays = (1000..1241).chain((0..8).map(|i| 2000 + 100 * i)).collect();
        assert_eq!(outcome(with_strays, &[], &mut rng), Some(Certainty::Likely));
        let erasures = [5, 700, 1100, 3000, 4095];
        assert_eq!(outcome((1001..1340).collect(), &erasures, &mut rng), Some(Certainty::Likely));
        assert_eq!(outcome(sample(&mut rng, 4096, 197).into_vec(), &[], &mut rng), None);
        assert_eq!(outcome((0..4096).collect(), &[], &mut rng), None);
    }
}

/// Its errors are equal within a fibre, which only one row of syndromes sees.
#[test]
fn a_regular_burst_is_found_by_its_window() {
    let code = code("link");
    let sent = codeword(&code, &mut rng(5));
    let mut word = sent.clone();
    (1003..1259).for_each(|position| word[position] ^= 0xFF);
    code.decoder().correct_bursts(&mut word, &[]).unwrap();
    assert_eq!(distance(&word, &sent), 0);
}

/// Every one of its thousand windows explains the word, and the burst is the shortest explanation.
#[test]
fn a_long_code_mends_a_burst_that_is_constant_on_whole_fibres() {
    let code = code("hermitian:q=32,k=30720");
    let mut word = vec![0u16; code.n()];
    word[3 * 32..33 * 32].fill(1);
    assert_eq!(code.decoder().correct_bursts(&mut word, &[]).unwrap().0.len(), 30 * 32);
    assert!(word.iter().all(|&symbol| symbol == 0));
}

/// The number of solid bursts of this length, of 1,000, that are not mended.
fn failed_bursts(code: &Code, length: usize, rng: &mut Rng) -> usize {
    let (sent, mut decoder) = (codeword(code, rng), code.decoder());
    let fails = |_: &usize| {
        let (mut word, start) = (sent.clone(), rng.random_range(0..=code.n() - length));
        spoil(code, &mut word, start..start + length, rng);
        decoder.correct_bursts(&mut word, &[]).is_err() || word != sent
    };
    (0..1000).filter(fails).count()
}

/// The search covers these lengths, but other codewords often explain such a burst as well.
#[test]
fn a_length_that_often_fails_is_not_the_longest_burst() {
    let mut rng = rng(8);
    for (name, covered) in [
        ("line:q=256,G=199Q,subfield=2", 55),
        ("gk:q=2,G=24Q,dual,subfield=4", 3),
        ("line:q=256,k=246", 6),
    ] {
        let code = code(name);
        assert!((1..1000).contains(&failed_bursts(&code, covered, &mut rng)), "{name}");
        assert_eq!(code.max_burst(), code.radius(), "{name}");
    }
}

/// The search covers 49, but about one such run in 4,000 ties with a rival one fibre further on.
#[test]
fn the_longest_burst_has_no_overlapping_rival() {
    let code = code("plane:field=64,eq=y^2+y=x^9,k=73");
    assert_eq!((code.distance(), code.max_burst()), (52, 48));
    assert_eq!(failed_bursts(&code, 48, &mut rng(10)), 0);
}

#[test]
fn the_longest_burst_is_mended_on_short_codes_of_every_rate() {
    let mut rng = rng(9);
    let mut with_figure = 0;
    for curve in ["hermitian:q=3", "hermitian:q=4", "norm-trace:q=2,r=3", "suzuki:q=8", "line:q=32"]
    {
        let n = code(&format!("{curve},k=1")).n();
        for k in (1..n).step_by(if rounds() > 1 { 1 } else { 5 }) {
            let code = code(&format!("{curve},k={k}"));
            if code.max_burst() > code.radius() {
                with_figure += 1;
                assert_eq!(failed_bursts(&code, code.max_burst(), &mut rng), 0, "{code}");
            }
        }
    }
    assert!(with_figure > 10, "{with_figure}");
}

/// Their checks over GF(2) are what noise has to pass, and erasures use some up.
#[test]
fn noise_gives_no_guess_in_binary_codes_or_among_erasures() {
    let mut rng = rng(7);
    for (name, erased) in [
        ("line:q=32,k=5,points=1-22,subfield=2", 0),
        ("line:q=64,G=6[x^3+2]-Q,dual,subfield=2", 0),
        ("hermitian:q=4,k=10", 54),
    ] {
        let (code, erasures) = (code(name), Vec::from_iter(0..erased));
        let mut decoder = code.decoder();
        for _ in 0..5000 {
            let mut word: Vec<u16> = random_symbols(&code, code.n(), &mut rng);
            word[..erased].fill(0);
            let outcome = decoder.correct_bursts(&mut word, &erasures);
            assert!(!matches!(outcome, Ok((_, Certainty::Likely))), "{name}");
        }
    }
}

#[test]
fn codes_without_room_for_bursts_are_refused() {
    for name in
        ["reed-muller:q=4,m=3,r=2", "hermitian:q=2,G=3Q", "line:q=256,k=252", "line:q=4,k=4"]
    {
        let code = code(name);
        assert_eq!(code.max_burst(), code.radius(), "{name}");
        let error = code.decoder().correct_bursts(&mut vec![0u8; code.n()], &[]).unwrap_err();
        assert!(error.to_string().contains("none longer than its radius"), "{error}");
    }
}

#[test]
fn batches_give_the_answers_of_single_words() {
    let (code, mut rng) = (code("hermitian:q=4,k=32"), rng(6));
    let mut decoder = code.decoder();
    let (mut words, mut erased) = (Vec::new(), Vec::new());
    for index in 0..600 {
        let mut word = codeword(&code, &mut rng);
        spoil(&code, &mut word, 7..7 + index % 35, &mut rng);
        erased.extend((0..64).map(|at| index % 2 == 0 && (7..7 + index % 35).contains(&at)));
        words.extend(word);
    }
    let (mut filled, mut mended) = (words.clone(), words.clone());
    let counts = decoder.fill_batch(&mut filled, &erased).unwrap();
    let verdicts = decoder.correct_bursts_batch(&mut mended, &erased).unwrap();
    for index in 0..600 {
        let range = 64 * index..64 * (index + 1);
        let erasures: Vec<usize> = (0..64).filter(|at| erased[range.start + at]).collect();
        let mut word = words[range.clone()].to_vec();
        assert_eq!(decoder.fill(&mut word, &erasures).ok().map(<[_]>::len), counts[index]);
        assert_eq!(word, filled[range.clone()]);
        let mut word = words[range.clone()].to_vec();
        let verdict = decoder.correct_bursts(&mut word, &erasures).ok();
        assert_eq!(verdict.map(|(changes, certainty)| (changes.len(), certainty)), verdicts[index]);
        assert_eq!(word, mended[range]);
    }
    assert!(verdicts.contains(&Some((21, Certainty::Likely))) && counts.contains(&Some(28)));
}
