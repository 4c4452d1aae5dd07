//! Every batch call against the call for one word, on one thread and on several.

use agcodes::{
    Code, Decoder, DecoderKind, Encoder, Encoding, Error, SideInfo,
    soft::{SoftDecoder, Strategy},
};
use agcodes_core::internal::CorrectorInternals;
use rand::RngExt;

use crate::common::*;

/// Enough for several shares.
const SYMBOLS: usize = 36_000;

/// Codewords, of which some have more errors than the radius and some fewer.
fn damaged_words(code: &Code, symbols: usize, rng: &mut Rng) -> Vec<u16> {
    let messages: Vec<u16> = random_symbols(code, symbols / code.n() * code.k(), rng);
    let mut words = code.encode_batch(&messages).unwrap();
    assert_eq!(code.messages(&words).unwrap(), messages);
    let rate = code.radius() as f64 / code.n() as f64;
    words.iter_mut().for_each(|symbol| *symbol ^= u16::from(rng.random_bool(0.9 * rate)));
    words
}

fn has_both_outcomes<T>(reports: &[Option<T>]) -> bool {
    reports.iter().any(Option::is_none) && reports.iter().any(Option::is_some)
}

#[test]
fn both_decoders_correct_batches_as_they_do_single_words() {
    for name in ["hermitian:q=4,k=32", "hermitian:q=8,k=400,shorten=3", "line:q=512,k=500"] {
        let (code, mut rng) = (code(name), rng(5));
        let (n, received) = (code.n(), damaged_words(&code, SYMBOLS, &mut rng));
        for erasure_rate in [0.0, 0.3 * code.radius() as f64 / n as f64] {
            let erased: Vec<bool> =
                received.iter().map(|_| rng.random_bool(erasure_rate)).collect();
            let (mut expected, mut decoder) = (received.clone(), code.decoder());
            let one_by_one = expected.chunks_mut(n).zip(erased.chunks(n)).map(|(word, flags)| {
                let erasures: Vec<_> = (0..n).filter(|&position| flags[position]).collect();
                decoder.correct(word, &erasures).ok().map(<[_]>::len)
            });
            let reports: Vec<_> = one_by_one.collect();
            assert!(has_both_outcomes(&reports), "{name}");

            let check = |threads: usize, kind: Option<DecoderKind>| {
                let mut words = received.clone();
                let found = pool(threads).install(|| match kind {
                    Some(kind) => Decoder::new(&code, kind)?.correct_batch(&mut words, &erased),
                    None => code.correct_batch_with_erasures(&mut words, &erased),
                });
                assert!(found.unwrap() == reports && words == expected, "{name}, {kind:?}");
            };
            check(1, None);
            check(3, None);
            check(3, Some(DecoderKind::Fast));
            if n == 64 {
                check(if erasure_rate == 0.0 { 1 } else { 3 }, Some(DecoderKind::Matrix));
            }
        }
    }
}

#[test]
fn both_encodings_take_batches_there_and_back() {
    for name in ["hermitian:q=4,k=32", "klein:G=4P+4Q+4R,puncture=1", "line:q=16,k=5,shorten=2"] {
        let code = code(name);
        let messages: Vec<u16> = random_symbols(&code, SYMBOLS / code.n() * code.k(), &mut rng(1));
        for (encoding, threads) in [(Encoding::Systematic, 1), (Encoding::Evaluation, 3)] {
            let mut encoder = Encoder::new(&code, encoding);
            let mut expected = vec![0; messages.len() / code.k() * code.n()];
            for (message, word) in messages.chunks(code.k()).zip(expected.chunks_mut(code.n())) {
                encoder.encode(message, word).unwrap();
            }
            pool(threads).install(|| {
                assert!(encoder.encode_batch(&messages).unwrap() == expected, "{name}");
                assert!(encoder.messages(&expected).unwrap() == messages, "{name}");
            });
        }
    }
}

#[test]
fn soft_batches_decide_as_single_words_do() {
    let (code, mut rng) = (code("hermitian:q=4,k=32"), rng(2));
    let (n, received) = (code.n(), damaged_words(&code, 4000, &mut rng));
    let reliabilities: Vec<f32> = received.iter().map(|_| rng.random()).collect();
    let bits = received.iter().flat_map(|symbol| (0..4).rev().map(move |bit| symbol >> bit & 1));
    let llrs: Vec<f32> =
        bits.map(|bit| (0.5 - f32::from(bit)) * rng.random_range(0.1..1.0)).collect();

    let mut decoder = SoftDecoder::new(&code, Strategy::CHASE.with_trials(4).unwrap());
    let (mut by_symbols, mut by_bits) = (received.clone(), vec![9; received.len()]);
    let words = by_symbols.chunks_mut(n).zip(reliabilities.chunks(n));
    let from_symbols: Vec<_> =
        words.map(|(word, input)| decoder.correct(word, input).ok()).collect();
    let words = by_bits.chunks_mut(n).zip(llrs.chunks(4 * n));
    let from_bits: Vec<_> =
        words.map(|(word, input)| decoder.correct_llrs(input, word).ok()).collect();
    assert!(has_both_outcomes(&from_symbols) && has_both_outcomes(&from_bits));

    for threads in [1, 3] {
        pool(threads).install(|| {
            let mut words = received.clone();
            assert_eq!(decoder.correct_batch(&mut words, &reliabilities).unwrap(), from_symbols);
            assert!(words == by_symbols);
            words.fill(9);
            assert_eq!(decoder.correct_llrs_batch(&llrs, &mut words).unwrap(), from_bits);
            assert!(words == by_bits);
        });
    }
}

#[test]
fn bad_input_anywhere_changes_no_word() {
    let code = code("hermitian:q=2,G=3Q");
    let received = [1u16, 0, 0, 0, 0, 0, 0, 0].repeat(2);
    let (mut words, mut soft) = (received.clone(), SoftDecoder::new(&code, Strategy::GMD));
    let says = |error: Error, part: &str| assert!(error.to_string().contains(part), "{error}");

    let mut values = [1.0; 32];
    (values[11], values[31]) = (-1.0, f32::NAN);
    says(soft.correct_batch(&mut words, &values[..16]).unwrap_err(), "position 3 of word 1");
    says(soft.correct_batch(&mut words, &values[..8]).unwrap_err(), "has 8 symbols");
    says(soft.correct_batch(&mut words[..9], &values[..9]).unwrap_err(), "multiple of 8");
    says(soft.correct_llrs_batch(&values, &mut words).unwrap_err(), "bit 15 of word 1");
    let too_few = soft.correct_llrs_batch(&values[..16], &mut words);
    assert!(matches!(too_few, Err(Error::LlrCount { found: 16, expected: 32, each: 2, .. })));

    let mut matrix = Decoder::new(&code, DecoderKind::Matrix).unwrap();
    says(matrix.correct_batch(&mut words, &[false; 8]).unwrap_err(), "erasure flags");
    words[15] = 4;
    says(matrix.correct_batch(&mut words, &[]).unwrap_err(), "4 at position 15");
    says(Encoder::new(&code, Encoding::Evaluation).messages(&words).unwrap_err(), "position 15");
    assert_eq!(words[..15], received[..15]);
}

#[test]
fn a_batch_may_be_empty_and_so_may_its_messages() {
    let (code, zero) = (code("hermitian:q=2,G=3Q"), code("line:q=4,k=0"));
    let none: &mut [u16] = &mut [];
    assert_eq!(code.encoder().encode_batch(none), Ok(vec![]));
    assert_eq!(
        Decoder::new(&code, DecoderKind::Matrix).unwrap().correct_batch(none, &[]),
        Ok(vec![])
    );
    assert_eq!(SoftDecoder::new(&code, Strategy::GMD).correct_llrs_batch(&[], none), Ok(vec![]));
    assert_eq!(Encoder::new(&zero, Encoding::Evaluation).messages(&[0u16; 8]), Ok(vec![]));
}

#[test]
fn a_stopped_batch_decodes_no_further_word() {
    let (code, stop) = (code("hermitian:q=2,G=3Q"), agcodes_threads::Stop::settable());
    let mut correctors = correctors(&code);
    let received = [1u16, 0, 0, 0, 0, 0, 0, 0].repeat(SYMBOLS / 8);
    for corrector in &mut correctors {
        corrector.stop_on(stop.clone());
        assert!(corrector.correct_batch(&mut [0u16; 8], SideInfo::None).unwrap()[0].is_ok());
    }
    stop.set();
    for corrector in &mut correctors {
        let mut words = received.clone();
        let result = pool(3).install(|| corrector.correct_batch(&mut words, SideInfo::None));
        assert!(result == Err(Error::Interrupted) && words == received, "{corrector:?}");
    }
}
