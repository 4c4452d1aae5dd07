//! The checks that every code must pass.

use std::{collections::BTreeSet, hint::black_box};

use agcodes::{
    Backend, Code, Decoder, DecoderKind, Encoder, Encoding, Error, Field, ndarray::Array2,
};
use agcodes_core::internal::{CodeExport, StrategyInternals};
pub use agcodes_trials::{Damage, Pattern, Rng, random_symbols, rng};
use rand::{RngExt, seq::SliceRandom};

pub fn code(name: &str) -> Code {
    let code: Code = name.parse().unwrap_or_else(|error| panic!("{name}: {error}"));
    assert!(code.has_name(), "{name}");
    code
}

pub fn on_backend(code: &Code, backend: Backend) -> Code {
    let moved = code.with_backend(backend).unwrap();
    assert_eq!(moved.backend(), backend);
    moved
}

/// `AGCODES_SWEEP_ROUNDS` lengthens the sweep and the random tests.
pub fn rounds() -> usize {
    std::env::var("AGCODES_SWEEP_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

pub fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

/// A corrector of each strategy that suits the code.
pub fn correctors(code: &Code) -> Vec<agcodes::Corrector> {
    let strategies =
        agcodes::Strategy::examples(code.list_radius().min(code.radius() + 3)).into_iter();
    strategies.filter_map(|strategy| agcodes::Corrector::new(code, strategy).ok()).collect()
}

pub fn distance(a: &[u16], b: &[u16]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a != b).count()
}

pub fn rows(matrix: &Array2<u16>) -> Vec<Vec<u16>> {
    matrix.rows().into_iter().map(|row| row.to_vec()).collect()
}

/// Asks for everything that `agcodes info` prints, and holds the figures against each other.
pub fn check_parameters(code: &Code) {
    let (n, k, radius) = (code.n(), code.k(), code.radius());
    assert!(code.max_erasures() < code.distance() && code.distance() <= n - k + 1, "{code}");
    assert!((radius..=n - k).contains(&code.max_burst()), "{code}");
    assert!((radius..=n).contains(&code.list_radius()), "{code}");
    assert_eq!(code.is_isometry_dual(), code.isometry_vector().is_some(), "{code}");
    assert!(code.notes().iter().all(|note| !note.is_empty()), "{code}");
    if let Some(curve) = code.curve() {
        // These have nothing to be held against, but they must not panic.
        black_box((curve.equation(), curve.equation_as_read(), curve.genus(), curve.is_castle()));
    }
}

/// The matrices, both encodings and the name, against plain linear algebra.
pub fn check_algebra(code: &Code, rng: &mut Rng) {
    let (field, n, k) = (code.field(), code.n(), code.k());
    let (g, h) = (code.generator_matrix().unwrap(), code.parity_check_matrix().unwrap());
    assert_eq!((g.dim(), h.dim()), ((k, n), (n - k, n)), "{code}");
    assert_eq!((field.rank(g.view()), field.rank(h.view())), (Ok(k), Ok(n - k)), "{code}");
    assert!(field.matmul(g.view(), h.t()).unwrap().iter().all(|&entry| entry == 0), "{code}");

    let message = random_symbols(code, k, rng);
    let row = Array2::from_shape_vec((1, k), message.clone()).unwrap();
    let reduced = field.echelon_form(g.view()).unwrap();
    for (encoding, generator) in [(Encoding::Systematic, &reduced), (Encoding::Evaluation, &g)] {
        let mut encoder = Encoder::new(code, encoding);
        let (mut word, mut back) = (vec![0; n], vec![0; k]);
        encoder.encode(&message, &mut word).unwrap();
        assert_eq!(
            word,
            rows(&field.matmul(row.view(), generator.view()).unwrap())[0],
            "{code}, {encoding:?}"
        );
        encoder.message(&word, &mut back).unwrap();
        assert_eq!(back, message, "{code}, {encoding:?}");
    }
    let noise = random_symbols(code, n, rng);
    let products =
        field.matmul(Array2::from_shape_vec((1, n), noise.clone()).unwrap().view(), h.t()).unwrap();
    assert_eq!(code.syndromes(&noise).unwrap(), rows(&products)[0], "{code}");
    if code.has_name() {
        assert_eq!(self::code(&code.to_string()).generator_matrix().unwrap(), g, "{code}");
    }
    check_parameters(code);
}

/// Both decoders and the batch: recovery within the radius, and agreement beyond it.
pub fn check_decoding(code: &Code, rounds: usize, rng: &mut Rng) {
    let (damage, n, radius) = (Damage::new(code), code.n(), code.radius());
    let most = code.max_erasures();
    let mut decoders =
        [DecoderKind::Fast, DecoderKind::Matrix].map(|method| Decoder::new(code, method).unwrap());
    let (mut batch, mut expected) = (Vec::new(), Vec::new());
    for pattern in Pattern::ALL.into_iter().cycle().take(rounds * Pattern::ALL.len()) {
        let sent = code.encode(&random_symbols(code, code.k(), rng)).unwrap();
        let positions = damage.positions(pattern, rng);
        let some = rng.random_range(0..=most);
        let excess = rng.random_range(radius + 1..=n.max(radius + 1));
        let cases = [
            (radius, 0),
            (some / 2, 0),
            ((most - some) / 2, some),
            (0, most),
            (radius + 1, 0),
            (excess, 0),
            ((most - some) / 2 + 1, some),
        ];
        for (errors, erased) in cases.into_iter().filter(|(errors, erased)| errors + erased <= n) {
            let mut damaged = positions[..errors + erased].to_vec();
            damaged.shuffle(rng);
            let erasures = &damaged[errors..];
            let mut received = sent.clone();
            damage.add_related(&mut received, &damaged[..errors + erased - erased / 4], rng);
            let context = format_args!(
                "{code}, {pattern:?}, {errors} errors, erasures {erasures:?}, word {received:?}"
            );

            let [fast, matrix] = decoders.each_mut().map(|decoder| {
                let mut word = received.clone();
                let report = decoder.correct(&mut word, erasures).map(<[_]>::to_vec);
                (word, report)
            });
            assert_eq!(fast, matrix, "{context}");
            let (word, report) = fast;
            if 2 * errors + erased <= most {
                assert_eq!(word, sent, "{context}");
                assert!(report.is_ok(), "{context}");
            }
            match &report {
                Ok(corrections) => {
                    assert!(
                        code.syndromes(&word).unwrap().iter().all(|&syndrome| syndrome == 0),
                        "{context}"
                    );
                    let changed = (0..n).filter(|&p| word[p] != received[p]);
                    let expected = changed
                        .clone()
                        .map(|p| (p, code.field().sub(received[p], word[p]), word[p]));
                    assert!(
                        corrections
                            .iter()
                            .map(|c| (c.position(), c.error(), c.symbol()))
                            .eq(expected),
                        "{context}"
                    );
                    assert!(
                        2 * changed.filter(|p| !erasures.contains(p)).count() + erased <= most,
                        "{context}"
                    );
                }
                Err(error) => assert!(
                    matches!(error, Error::Undecodable { .. }) && word == received,
                    "{context}"
                ),
            }
            if erased == 0 {
                batch.extend(received);
                expected.push((word, report.ok().map(|corrections| corrections.len())));
            }
        }
    }
    // Enough words for the decoder that takes one in each lane.
    let (mut batch, expected) = (batch.repeat(2), [expected.clone(), expected].concat());
    let reports = code.correct_batch(&mut batch).unwrap();
    assert_eq!(
        batch.chunks(n).map(<[_]>::to_vec).zip(reports).collect::<Vec<_>>(),
        expected,
        "{code}"
    );
}

/// The least weight, by listing all codewords or all small sets of columns; `None` if both are too
/// many.
pub fn brute_force_distance(code: &Code) -> Option<usize> {
    let (field, n, k, order) = (code.field(), code.n(), code.k(), code.field().order());
    if k == 0 {
        return None;
    }
    if let Some(count) = order.checked_pow(k as u32).filter(|&count| count <= 5000) {
        let messages = Array2::from_shape_fn((count - 1, k), |(i, j)| {
            ((i + 1) / order.pow(j as u32) % order) as u16
        });
        let words = field.matmul(messages.view(), code.generator_matrix().unwrap().view()).unwrap();
        return words
            .rows()
            .into_iter()
            .map(|word| word.iter().filter(|&&symbol| symbol != 0).count())
            .min();
    }
    let columns = rows(&code.parity_check_matrix().unwrap().reversed_axes());
    let affordable = (1..=n)
        .take_while(|&weight| (0..weight - 1).fold(1, |sets, i| sets * (n - i) / (i + 1)) <= 3000);
    affordable.into_iter().find(|&weight| has_dependent_columns(field, &columns, weight))
}

/// Whether up to `count` of the columns are dependent: some one is 0, or `count` − 1 of those after
/// it are dependent modulo it.
fn has_dependent_columns(field: &Field, columns: &[Vec<u16>], count: usize) -> bool {
    if columns.iter().any(|column| column.iter().all(|&entry| entry == 0)) {
        return true;
    }
    let lead = |column: &[u16]| column.iter().position(|&entry| entry != 0).unwrap();
    match count {
        1 => false,
        // Two are dependent if they agree once both start with 1.
        2 => {
            let monic = |column: &Vec<u16>| -> Vec<u16> {
                let inverse = field.div(1, column[lead(column)]).unwrap();
                column.iter().map(|&entry| field.mul(inverse, entry)).collect()
            };
            let mut seen = BTreeSet::new();
            !columns.iter().all(|column| seen.insert(monic(column)))
        }
        _ => columns.iter().enumerate().any(|(index, column)| {
            let pivot = lead(column);
            let reduce = |other: &Vec<u16>| {
                let factor = field.neg(field.div(other[pivot], column[pivot]).unwrap());
                other
                    .iter()
                    .zip(column)
                    .map(|(&a, &b)| field.add(a, field.mul(factor, b)))
                    .collect()
            };
            let rest: Vec<_> = columns[index + 1..].iter().map(reduce).collect();
            has_dependent_columns(field, &rest, count - 1)
        }),
    }
}

/// Everything above, on one code. Returns whether its true distance was within reach.
pub fn check_code(code: &Code, rounds: usize) -> bool {
    let mut rng = rng(code
        .to_string()
        .bytes()
        .fold(0u64, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())));
    check_algebra(code, &mut rng);
    check_decoding(code, rounds, &mut rng);
    if let Ok(tables) = code.export() {
        crate::micro::check_words(
            code,
            &agcodes_micro::Code::v1(tables.tables()),
            rounds,
            &mut rng,
        );
    }
    let Some(distance) = brute_force_distance(code) else { return false };
    assert!(
        code.distance() <= distance,
        "{code}: the bound {} exceeds {distance}",
        code.distance()
    );
    true
}
